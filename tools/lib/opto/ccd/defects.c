// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <math.h>
#include <stdlib.h>

#include <lib/opto/base/units.h>
#include <lib/opto/formats/csv.h>
#include <lib/opto/formats/filekind.h>
#include <opto/kai29050.h>

#include "defects.h"

/* From the array's numbering to the data sheet's */
#define ORIGIN		(KAI29050_DARK - 1)
/* Version 1 has none, which keeps it to the three columns that others expect. */
#define VERSION_COLUMN	"ccdcam_format"

int defects_add(struct defect_map *map, int x, int y, enum defect_kind kind)
{
	if (map->count == MAX_DEFECTS)
		return -E2BIG;

	/* Only the pages that are used cost memory. */
	if (!map->list)
		map->list = calloc(MAX_DEFECTS, sizeof(*map->list));
	if (!map->list)
		return -ENOMEM;

	map->list[map->count++] = (struct defect) { .x = x, .y = y, .kind = kind };

	return 0;
}

static int place(int x, int y)
{
	return y * 8192 + x;
}

static int compare(const void *one, const void *other)
{
	const struct defect *a = one, *b = other;

	return place(a->x, a->y) - place(b->x, b->y) ?: a->kind - b->kind;
}

void defects_sort(struct defect_map *map)
{
	size_t kept = 0;

	if (map->count)
		qsort(map->list, map->count, sizeof(*map->list), compare);

	for (size_t i = 0; i < map->count; i++)
		if (!kept || map->list[i].x != map->list[kept - 1].x ||
		    map->list[i].y != map->list[kept - 1].y)
			map->list[kept++] = map->list[i];
	map->count = kept;
}

/* Return: the index of the first defect at or after (@x, @y). */
static size_t first_from(const struct defect_map *map, int x, int y)
{
	size_t lo = 0, hi = map->count;

	while (lo < hi) {
		size_t middle = (lo + hi) / 2;

		if (place(map->list[middle].x, map->list[middle].y) < place(x, y))
			lo = middle + 1;
		else
			hi = middle;
	}

	return lo;
}

struct defect *defects_find(const struct defect_map *map, int x, int y)
{
	size_t i = first_from(map, x, y);

	return i < map->count && map->list[i].x == x && map->list[i].y == y ? &map->list[i] : NULL;
}

struct map_reader {
	struct context *ctx;
	const char *name;
	struct csv_reader csv;
	int x_column, y_column, version_column;
	/* "3.000" is 3 from a program that prints decimals, and 3000 from a German spreadsheet. */
	unsigned long first_doubtful_line;
	bool marks_decimals;
};

/* Return: the coordinate in the whole array, or an error. */
static int read_coordinate(struct map_reader *r, int column, int array_size)
{
	const char *field = r->csv.field[column], *point = strchr(field, '.');
	int highest = array_size - 2 * KAI29050_DARK, ret;
	double value;

	ret = csv_number(&r->csv, column, 1, highest, &value);
	if (ret)
		return ret;

	if (value != floor(value))
		return ctx_bad_input(r->ctx,
				     "%s: line %lu: x and y must be whole numbers, without thousands marks",
				     r->csv.text.name, r->csv.text.number);

	if (point && (!may_mark_thousands(field, point) || 1000 * value > highest))
		r->marks_decimals = true;
	else if (point && !r->first_doubtful_line)
		r->first_doubtful_line = r->csv.text.number;

	return value + ORIGIN;
}

static int check_version(struct map_reader *r)
{
	double version;
	int ret;

	if (r->version_column < 0)
		return 0;

	ret = csv_number(&r->csv, r->version_column, 1, 1e6, &version);
	if (ret)
		return ret;

	if (version != 1)
		return ctx_bad_input(r->ctx, "%s is in a newer format; update ccdcam", r->name);

	return 0;
}

static int read_row(struct map_reader *r, struct defect_map *map)
{
	int x, y, ret;

	x = read_coordinate(r, r->x_column, KAI29050_WIDTH);
	if (x < 0)
		return x;

	y = read_coordinate(r, r->y_column, KAI29050_HEIGHT);
	if (y < 0)
		return y;

	ret = check_version(r);
	if (ret)
		return ret;

	ret = defects_add(map, x, y, DEFECT_BRIGHT);
	if (ret == -E2BIG)
		return ctx_bad_input(r->ctx, "%s has over %d defects", r->name, MAX_DEFECTS);
	if (ret)
		return ctx_no_memory(r->ctx);

	return 0;
}

static int read_header(struct map_reader *r)
{
	int ret;

	ret = csv_open(r->ctx, &r->csv, r->name, "x");
	if (ret < 0)
		return ret;

	if (!ret || csv_column(&r->csv, "y") < 0)
		return ctx_bad_input(r->ctx, "%s has no header with the columns x and y", r->name);

	r->x_column = csv_column(&r->csv, "x");
	r->y_column = csv_column(&r->csv, "y");
	r->version_column = csv_column(&r->csv, VERSION_COLUMN);
	r->csv.required = max(max(r->x_column, r->y_column), r->version_column) + 1;

	return 0;
}

static int read_table(struct map_reader *r, struct defect_map *map)
{
	int ret;

	ret = read_header(r);
	if (ret)
		return ret;

	while ((ret = csv_next_row(&r->csv)) > 0) {
		ret = read_row(r, map);
		if (ret)
			break;
	}

	return ret;
}

int defects_read(struct context *ctx, struct defect_map *map, const char *name)
{
	struct map_reader r = { .ctx = ctx, .name = name };
	int ret;

	ret = refuse_other_kinds(ctx, name, BIT(FILE_DEFECT_MAP),
				 "--defect-map takes a CSV file with the columns x and y");
	if (ret)
		return ret;

	ret = read_table(&r, map);
	csv_close(&r.csv);
	if (ret)
		return ret;

	if (r.first_doubtful_line && !r.marks_decimals)
		return ctx_bad_input(ctx,
				     "%s: line %lu: a point may mark thousands or decimals there; save x and y as whole numbers, without thousands marks",
				     name, r.first_doubtful_line);

	defects_sort(map);

	return 0;
}

void defects_write(const struct defect_map *map, FILE *stream)
{
	fputs("x,y,kind\n", stream);

	for (size_t i = 0; i < map->count; i++) {
		const struct defect *d = &map->list[i];

		fprintf(stream, "%d,%d,%s\n", d->x - ORIGIN, d->y - ORIGIN,
			d->kind == DEFECT_DARK ? "dark" : "bright");
	}
}

static void mend(const struct defect_line *line, int x, int one, int other)
{
	if (line->raw)
		line->raw[x] = (line->raw[one] + line->raw[other] + 1) / 2;
	else
		line->corrected[x] = (line->corrected[one] + line->corrected[other]) / 2;
}

void defects_repair(const struct defect_map *map, const struct defect_line *line)
{
	struct box place = line->place;
	size_t from = first_from(map, 0, place.y), to = first_from(map, 0, place.y + place.height);
	/* Neighbours must have been read, and must see light. */
	int first = max(place.x, KAI29050_DARK);
	int end = min(place.x + place.width, KAI29050_WIDTH - KAI29050_DARK);
	bool bad[KAI29050_WIDTH];

	if (from == to)
		return;

	memset(bad, 0, sizeof(bad));
	for (size_t i = from; i < to; i++)
		bad[map->list[i].x] = true;

	for (size_t i = from; i < to; i++) {
		int x = map->list[i].x, left = x, right = x;

		if (x < first || x >= end)
			continue;

		/* The dark columns are never listed, so both searches end. */
		while (bad[left])
			left -= line->step;
		while (bad[right])
			right += line->step;

		if (left >= first && right < end)
			mend(line, x, left, right);
		else if (left >= first)
			mend(line, x, left, left);
		else if (right < end)
			mend(line, x, right, right);
	}
}
