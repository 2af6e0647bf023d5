/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Writing NumPy's .npy files, with the notes that <lib/opto/npy.h> describes.
 */
#ifndef CLI_NPY_WRITE_H
#define CLI_NPY_WRITE_H

#include <lib/opto/npy.h>

#include "outfile.h"

/* The caller then writes the values, in C order. @type is "u1", "f4" or the like. */
void npy_write_header(struct outfile *out, const char *type, const size_t *shape,
		      unsigned int dimensions);

/* Start the notes, after the array's last value. The caller then writes its records. */
void npy_begin_notes(struct outfile *out, const char *tool);

#endif
