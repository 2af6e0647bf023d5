/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * PNG files, written a row at a time.
 */
#ifndef CLI_PICTURE_H
#define CLI_PICTURE_H

#include "outfile.h"

/* libpng's default limit on either side, so the most that others will open */
#define PICTURE_MAX_SIDE	1000000

enum picture_format {
	PICTURE_GREY8,
	/* In the host's byte order */
	PICTURE_GREY16,
	PICTURE_RGB8,
};

struct picture;

struct picture *picture_begin(struct outfile *out, enum picture_format format,
			      unsigned int width, unsigned int height);
void picture_row(struct picture *picture, const void *row);
/* The caller then commits the file. */
void picture_end(struct picture *picture);

#endif
