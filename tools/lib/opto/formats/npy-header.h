/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The header of a .npy file, and the types of value that it can name.
 */
#ifndef LIBOPTO_NPY_HEADER_H
#define LIBOPTO_NPY_HEADER_H

#include <opto/types.h>

#define NPY_MAGIC		"\x93NUMPY"
#define NPY_MAX_DIMENSIONS	5

struct npy_header {
	/* 'i', 'u' or 'f', of @size bytes */
	char kind;
	unsigned int size;
	bool big_endian, fortran;
	unsigned int dimensions;
	size_t shape[NPY_MAX_DIMENSIONS];
	/* The product of the shape */
	u64 count;
};

/* Return: NULL, or what is wrong. */
const char *npy_read_header(FILE *file, struct npy_header *header);

/* Turn @count values of the header's type into floats. Return: whether all are finite. */
bool npy_decode(const struct npy_header *header, const void *bytes, size_t count, float *values);

#endif
