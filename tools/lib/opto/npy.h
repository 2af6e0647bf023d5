/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Reading NumPy's .npy files.
 *
 * The header has no room for what the values mean. So the tools append notes after the
 * values, where numpy.load() does not look: the line "opto-drivers TOOL VERSION", and
 * then records that are the tool's own.
 */
#ifndef LIBOPTO_NPY_H
#define LIBOPTO_NPY_H

#include <sys/types.h>

#include "npy-header.h"
#include "text.h"

#define NPY_NOTES_VERSION	1
/* The most values that are held in memory at once */
#define NPY_MAX_VALUES		(128 * 1024 * 1024)

struct npy_file {
	struct context *ctx;
	const char *name;
	struct npy_header header;
	/* This reader has the file. With @has_notes, it stands at their first record. */
	struct text_reader notes;
	bool has_notes;
	/* Values are read from here as they are asked for, so a series can have any length. */
	off_t values_at;
	/* Only a pipe, or an array in Fortran order, is read whole into this. */
	float *whole;
};

/* By its name or, for a regular file, its first bytes */
bool is_npy(const char *name);

/* Notes from another @tool are an error. The caller closes @npy whatever comes of it. */
int npy_open(struct context *ctx, struct npy_file *npy, const char *name, const char *tool);

/* Read @count values from the one numbered @first, in C order. All must be finite. */
int npy_read(struct npy_file *npy, u64 first, size_t count, float *values);

/* Read the record @name from the notes. It is an error if another comes. */
int npy_take_note(struct npy_file *npy, const char *name, double *values, int count);

/* Return: the error for notes whose @record makes no sense. */
int npy_bad_note(struct npy_file *npy, const char *record);

void npy_close(struct npy_file *npy);

#endif
