/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * NumPy's .npy files.
 */
#ifndef LIB_NPY_H
#define LIB_NPY_H

#include "outfile.h"

#define NPY_MAGIC	"\x93NUMPY"

/* The caller then writes the values, in C order. @type is "u1", "f4" or the like. */
void npy_write_header(struct outfile *out, const char *type, const size_t *shape,
		      unsigned int dimensions);

#define NPY_MAX_DIMENSIONS	5
#define NPY_MAX_VALUES		(128 * 1024 * 1024)

struct npy_array {
	unsigned int dimensions;
	size_t shape[NPY_MAX_DIMENSIONS];
	/* In C order, whatever the file's; all finite */
	float *values;
};

/* By its name or, for a regular file, its first bytes */
bool is_npy(const char *name);
/* Return: NULL, or what is wrong. The caller frees the values either way. */
const char *npy_read(FILE *file, struct npy_array *array);
/* The same from the file @name, where anything wrong is fatal */
void npy_load(const char *name, struct npy_array *array);

#endif
