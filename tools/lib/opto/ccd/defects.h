/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Defective pixels, and the CSV file that lists them.
 */
#ifndef LIBOPTO_CCD_DEFECTS_H
#define LIBOPTO_CCD_DEFECTS_H

#include <lib/opto/base/context.h>

#include "box.h"

#define MAX_DEFECTS	1000000

enum defect_kind { DEFECT_BRIGHT, DEFECT_DARK };

/* In the whole array, from 0. The file counts from 1, past the dark pixels. */
struct defect {
	u16 x, y;
	u8 kind;
	/* For grading: part of a column defect, and the column or cluster it is in */
	bool in_column;
	u32 group;
};

/* In the order of rows, then columns, once sorted */
struct defect_map {
	struct defect *list;
	size_t count;
};

/* Return: 0; or -E2BIG or -ENOMEM, with no message. */
int defects_add(struct defect_map *map, int x, int y, enum defect_kind kind);
/* Of a pixel that is listed twice, the bright entry stays. */
void defects_sort(struct defect_map *map);
struct defect *defects_find(const struct defect_map *map, int x, int y);

/* The caller frees map->list whatever comes of it. */
int defects_read(struct context *ctx, struct defect_map *map, const char *name);
void defects_write(const struct defect_map *map, FILE *stream);

/* A line that is indexed by the array's columns, and holds those of @place, binned from its rows */
struct defect_line {
	struct box place;
	/* Pixels of one colour are so far apart. */
	int step;
	/* One of these is NULL. */
	u16 *raw;
	float *corrected;
};

void defects_repair(const struct defect_map *map, const struct defect_line *line);

#endif
