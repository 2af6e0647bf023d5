/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Reading NumPy's .npy files.
 *
 * The header has no room for what the values mean. So the tools append notes after the
 * values, where numpy.load() does not look: the line "opto-drivers TOOL VERSION", and
 * then records that are the tool's own. Files that have been joined give one array after another.
 */
#ifndef LIBOPTO_NPY_H
#define LIBOPTO_NPY_H

#include <sys/types.h>

#include "npy-header.h"
#include "npy-layout.h"
#include "text.h"

/* The most values that are held in memory at once */
#define NPY_MAX_VALUES		(128 * 1024 * 1024)

/* Whose notes, and the newest version of them */
struct npy_writer {
	const char *tool;
	int version;
};

extern const struct npy_writer npy_linescan, npy_depthcam, npy_ccdcam;

struct npy_file {
	struct context *ctx;
	const char *name;
	const struct npy_writer *writer;
	/* This reader has the file, of this size. It stands at the first record of any notes. */
	struct text_reader notes;
	off_t size;

	/* The present array. Its values are read as they are asked for, so it can be any length. */
	struct npy_header header;
	struct npy_layout layout;
	/* The version of its notes; 0 if it has none */
	int notes_version;
	/* Only an array in Fortran order is read whole, into this. */
	float *whole;
};

/* By its name or, for a regular file, its first bytes */
bool is_npy(const char *name);

/*
 * Move to the first array. Notes from another @writer are an error. The caller closes @npy
 * whatever comes of it, and must deal with an array that is cut short.
 */
int npy_open(struct context *ctx, struct npy_file *npy, const char *name,
	     const struct npy_writer *writer);

/* The same for the file that @in has open, and loses. Its first @taken bytes have been read. */
int npy_take_over(struct npy_file *npy, struct text_reader *in, size_t taken,
		  const struct npy_writer *writer);

/* Return: 1 if the file has a further array, which is now the present one; 0; or an error. */
int npy_next_array(struct npy_file *npy);

bool npy_is_cut(const struct npy_file *npy);

/* Fail if the array is cut short. */
int npy_require_whole(struct npy_file *npy);

/* Shorten a cut array to the whole @items of its first dimension, such as "lines". */
void npy_keep_whole_items(struct npy_file *npy, const char *items);

/* Read @count values from the one numbered @first, in C order. All must be finite. */
int npy_read(struct npy_file *npy, u64 first, size_t count, float *values);

/* Whether the notes have no further record, as happens early only if they are cut short */
bool npy_notes_are_over(const struct npy_file *npy);

/* Read the record @name from the notes. It is an error if another comes. */
int npy_take_note(struct npy_file *npy, const char *name, double *values, int count);

/* The same, but the notes' last line may come instead. Return: 1, 0 for that line, or an error. */
int npy_take_note_or_end(struct npy_file *npy, const char *name, double *values, int count);

/* Return: the error for notes whose @record makes no sense. */
int npy_bad_note(struct npy_file *npy, const char *record);

void npy_close(struct npy_file *npy);

#endif
