/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The parts of NumPy's .npy files, with the notes that <lib/opto/formats/npy.h> describes.
 */
#ifndef CLI_NPY_WRITE_H
#define CLI_NPY_WRITE_H

#include <lib/opto/formats/npy.h>

/* Enough for any shape that the tools write, and a multiple of 64 */
#define NPY_HEADER_SIZE		128
#define NPY_WRITE_DIMENSIONS	5

struct npy_shape {
	/* "u1", "f4" or the like */
	const char *type;
	unsigned int dimensions;
	u64 size[NPY_WRITE_DIMENSIONS];
};

/* The values follow this, in C order. */
void npy_format_header(const struct npy_shape *shape, char header[NPY_HEADER_SIZE]);

/* Return: @line, which is now the first of the notes. The @writer's own records follow it. */
char *npy_format_first_note(const struct npy_writer *writer, char line[NPY_NOTE_SIZE]);

#endif
