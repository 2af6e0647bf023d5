// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdlib.h>

#include <lib/cli.h>
#include <lib/csv.h>
#include <lib/filekind.h>
#include <lib/units.h>
#include <opto/kai29050.h>

#include "defects.h"

/* From the array's numbering to the data sheet's */
#define ORIGIN		(KAI29050_DARK - 1)
/* Version 1 has none, which keeps it to the three columns that others expect. */
#define VERSION_COLUMN	"ccdcam_format"

bool defects_add(struct defect_map *map, int x, int y, enum defect_kind kind)
{
	if (map->count == MAX_DEFECTS)
		return false;

	map->list = map->list ?: xcalloc(MAX_DEFECTS, sizeof(*map->list));
	map->list[map->count++] = (struct defect) { .x = x, .y = y, .kind = kind };

	return true;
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

/* "3.000" is 3 from a program that prints three decimals, and 3000 from a German spreadsheet. */
struct points {
	unsigned long first_doubtful_line;
	bool marks_decimals;
};

static int read_coordinate(struct csv_reader *csv, int column, int highest, struct points *points)
{
	double value = csv_number(csv, column, 1, highest);
	const char *field = csv->field[column], *point = strchr(field, '.');

	if (value != floor(value))
		die("%s: line %lu: x and y must be whole numbers, without thousands marks",
		    csv->text.name, csv->text.number);
	if (!point)
		return value;

	if (!may_mark_thousands(field, point) || 1000 * value > highest)
		points->marks_decimals = true;
	else if (!points->first_doubtful_line)
		points->first_doubtful_line = csv->text.number;

	return value;
}

void defects_read(struct defect_map *map, const char *name)
{
	struct points points = { };
	struct csv_reader csv;
	int x_at, y_at, version_at;

	refuse_other_kinds(name, BIT(FILE_DEFECT_MAP),
			   "--defect-map takes a CSV file with the columns x and y");
	if (!csv_open(&csv, name, "x") || csv_column(&csv, "y") < 0)
		die("%s has no header with the columns x and y", name);
	x_at = csv_column(&csv, "x");
	y_at = csv_column(&csv, "y");
	version_at = csv_column(&csv, VERSION_COLUMN);
	csv.required = max(max(x_at, y_at), version_at) + 1;

	while (csv_next_row(&csv)) {
		int x = read_coordinate(&csv, x_at, KAI29050_WIDTH - 2 * KAI29050_DARK, &points);
		int y = read_coordinate(&csv, y_at, KAI29050_HEIGHT - 2 * KAI29050_DARK, &points);

		if (version_at >= 0 && csv_number(&csv, version_at, 1, 1e6) != 1)
			die("%s is in a newer format; update ccdcam", name);
		if (!defects_add(map, x + ORIGIN, y + ORIGIN, DEFECT_BRIGHT))
			die("%s has over %d defects", name, MAX_DEFECTS);
	}
	if (points.first_doubtful_line && !points.marks_decimals)
		die("%s: line %lu: a point may mark thousands or decimals there; save x and y as whole numbers, without thousands marks",
		    name, points.first_doubtful_line);

	csv_close(&csv);
	defects_sort(map);
}

void defects_write(const struct defect_map *map, struct outfile *out)
{
	fputs("x,y,kind\n", out->stream);
	for (size_t i = 0; i < map->count; i++)
		fprintf(out->stream, "%d,%d,%s\n", map->list[i].x - ORIGIN, map->list[i].y - ORIGIN,
			map->list[i].kind == DEFECT_DARK ? "dark" : "bright");
}

void defects_repair(const struct defect_map *map, u16 *line, struct box place, int step)
{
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
			left -= step;
		while (bad[right])
			right += step;

		if (left >= first && right < end)
			line[x] = (line[left] + line[right] + 1) / 2;
		else if (left >= first)
			line[x] = line[left];
		else if (right < end)
			line[x] = line[right];
	}
}
