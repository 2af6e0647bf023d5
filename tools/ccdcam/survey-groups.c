// SPDX-License-Identifier: GPL-2.0-only
/*
 * Clusters, columns and the grade. Contiguous means in any of eight directions.
 */

#include <stdlib.h>

#include <lib/cli/cli.h>
#include <opto/kai29050.h>

#include "survey.h"

/* A column defect has more pixels than this. */
#define COLUMN_RUN	10
/* Good pixels that must part two groups */
#define SPACING		2

/* Return: the length of the run that starts at @d and goes by (@dx, @dy), or 0 if none does. */
static int run_from(const struct defect_map *map, const struct defect *d, int dx, int dy)
{
	int length = 1;

	if (defects_find(map, d->x - dx, d->y - dy))
		return 0;
	while (defects_find(map, d->x + length * dx, d->y + length * dy))
		length++;

	return length;
}

static void find_columns(struct survey *s, u32 *groups)
{
	const struct defect_map *map = &s->major;

	for (struct defect *d = map->list; d < map->list + map->count; d++) {
		int length = run_from(map, d, 0, 1);

		if (length <= COLUMN_RUN)
			continue;

		s->columns++;
		s->column_pixels += length;
		++*groups;
		for (int i = 0; i < length; i++) {
			struct defect *member = defects_find(map, d->x, d->y + i);

			member->in_column = true;
			member->group = *groups;
		}
	}
}

/* Return: how many pixels hang together with @seed. They are left in @queue. */
static int flood(const struct defect_map *map, struct defect *seed, u32 group,
		 struct defect **queue)
{
	int count = 1;

	queue[0] = seed;
	seed->group = group;
	for (int i = 0; i < count; i++) {
		for (int k = 0; k < 9; k++) {
			struct defect *d = defects_find(map, queue[i]->x + k % 3 - 1,
							queue[i]->y + k / 3 - 1);

			if (d && !d->group) {
				d->group = group;
				queue[count++] = d;
			}
		}
	}

	return count;
}

static void find_clusters(struct survey *s, u32 *groups)
{
	const struct defect_map *map = &s->major;
	struct defect **queue = xcalloc(map->count, sizeof(*queue));

	for (struct defect *d = map->list; d < map->list + map->count; d++) {
		int size = d->group ? 0 : flood(map, d, ++*groups, queue);

		if (size == 1)
			d->group = 0;
		if (size < 2)
			continue;

		s->clusters++;
		s->largest_cluster = max(s->largest_cluster, size);
		for (int i = 0; i < size; i++)
			s->widest_cluster = max(s->widest_cluster, run_from(map, queue[i], 1, 0));
	}
	free(queue);
}

static bool is_crowded(const struct defect_map *map, const struct defect *d)
{
	for (int dy = 0; dy <= SPACING; dy++) {
		for (int dx = -SPACING; dx <= SPACING; dx++) {
			const struct defect *other = defects_find(map, d->x + dx, d->y + dy);

			if (other && other->group && other->group != d->group)
				return true;
		}
	}

	return false;
}

void survey_groups(struct survey *s)
{
	const struct defect_map *map = &s->major;
	u32 groups = 0;

	if (!map->count)
		return;

	find_columns(s, &groups);
	find_clusters(s, &groups);

	for (const struct defect *d = map->list; d < map->list + map->count; d++) {
		s->major_bright += d->kind == DEFECT_BRIGHT;
		s->major_dark += d->kind == DEFECT_DARK;
		s->crowded += d->group && is_crowded(map, d);
	}
}

static bool meets_grade(const struct survey *s, int grade, char *why, size_t size)
{
	bool first = grade == 1;
	const struct { const char *what; double value, limit; } rules[] = {
		{ "dark-field non-uniformity in mV", s->dsnu_mvpp, 5 },
		{ "global non-uniformity in %", s->global_rms, 5 },
		{ "peak-to-peak non-uniformity in %", s->global_pp, 30 },
		{ "centre non-uniformity in %", s->center_rms, 2 },
		/* One whole column has more pixels than grade 2 allows, yet it allows seven. */
		{ "major defects outside columns", s->major.count - s->column_pixels,
		  first ? 270 : 540 },
		{ "minor defects", s->minor_bright, first ? 2700 : 5400 },
		{ "columns", s->columns, first ? 0 : s->filter == KAI29050_MONO ? 7 : 27 },
		{ "clusters", s->clusters, first ? 20 : 50 },
		{ "pixels in a cluster", s->largest_cluster, first ? 19 : 38 },
		{ "pixels side by side in a cluster", s->widest_cluster, first ? 4 : 5 },
		{ "pixels of a cluster or column within two of another", s->crowded, 0 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rules); i++) {
		if (rules[i].value <= rules[i].limit)
			continue;

		snprintf(why, size, "%s: %.6g, and grade %d allows %g", rules[i].what,
			 rules[i].value, grade, rules[i].limit);
		return false;
	}

	return true;
}

int survey_grade(const struct survey *s, char *why, size_t size)
{
	for (int grade = 1; grade <= 2; grade++)
		if (meets_grade(s, grade, why, size))
			return grade;

	return 0;
}
