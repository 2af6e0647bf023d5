/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A .npy recording, which grows along its first dimension and is good whenever it stops.
 *
 * The header counts a record only once its values and its notes are in the file. The notes
 * belong after the values, so they keep ahead of those, across a gap. The gap is closed at the
 * end; a killed program leaves it, and readers pass over it.
 */
#ifndef CLI_NPY_RECORDER_H
#define CLI_NPY_RECORDER_H

#include "npy-write.h"
#include "recorder.h"

struct npy_recorder {
	struct recorder base;
	/* The caller sets these before the first record. The first size is not used. */
	struct npy_shape shape;
	/* Whose notes the file has, or NULL */
	const struct npy_writer *writer;
	/* An array of one record lacks the first dimension. */
	bool squeeze;

	/* The file; for a pipe, a temporary one, since the header comes first and is known last */
	int fd;
	u64 records;
	off_t values_end;
	/* Where the notes start, and their length without the last line */
	off_t notes_at, notes_len;
	bool finished;
};

/* As recorder_open() */
void npy_recorder_open(struct npy_recorder *r, const char *name, const char *record);

/*
 * Add @count records, and the whole lines @notes that go with them.
 * Return: 0, or a negative errno for recorder_check().
 */
int npy_recorder_add(struct npy_recorder *r, const void *values, size_t len, unsigned int count,
		     const char *notes);

/* A fatal error does this too. Return: as above. */
int npy_recorder_finish(struct npy_recorder *r);

#endif
