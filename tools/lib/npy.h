/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * NumPy's .npy files.
 *
 * The header has no room for what the values mean. So the tools append notes after the
 * values, where numpy.load() does not look: the line "opto-drivers TOOL VERSION", and
 * then records that are the tool's own.
 */
#ifndef LIB_NPY_H
#define LIB_NPY_H

#include "outfile.h"
#include "text.h"

#define NPY_MAGIC		"\x93NUMPY"
#define NPY_NOTES_VERSION	1

/* The caller then writes the values, in C order. @type is "u1", "f4" or the like. */
void npy_write_header(struct outfile *out, const char *type, const size_t *shape,
		      unsigned int dimensions);
/* Start the notes, after the array's last value. The caller then writes its records. */
void npy_begin_notes(struct outfile *out, const char *tool);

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
/*
 * Read the file @name, where anything wrong is fatal, as notes from another tool are.
 * Return: whether it has notes from @tool. The caller then reads and closes @notes.
 */
bool npy_load(const char *name, const char *tool, struct npy_array *array,
	      struct text_reader *notes);
/* Read the record @name from @notes; it is fatal if another comes. */
void npy_take_note(struct text_reader *notes, const char *name, double *values, int count);
__noreturn void npy_die_of_notes(const struct text_reader *notes, const char *record);

#endif
