/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A recording that is good whenever it stops. It gets its name with its first records, so a run
 * that fails to start replaces nothing. From then on it grows by whole records, with no buffer.
 */
#ifndef CLI_RECORDER_H
#define CLI_RECORDER_H

#include "cli.h"
#include "outfile.h"

/* It must last until the program ends, since an error's message tells what it holds. */
struct recorder {
	struct outfile *out;
	/* What a record is, such as "line" */
	const char *record;
	u64 records;
	off_t size;
	/* If set, this adds what its owner still holds, before a fatal error is reported. */
	void (*save)(struct recorder *recorder);
	struct rescue rescue;
};

/* As outfile_open() */
void recorder_open(struct recorder *recorder, const char *name, const char *record);

/* Add @count whole records. A header goes with the first of them. Failure is fatal. */
void recorder_write(struct recorder *recorder, const void *data, size_t len, unsigned int count);

/* The same. Return: 0, or a negative errno for recorder_check(). */
int recorder_try_write(struct recorder *recorder, const void *data, size_t len, unsigned int count);
void recorder_check(const struct recorder *recorder, int ret);

/* For a writer that has put @count further records into a regular file by itself */
void recorder_count(struct recorder *recorder, unsigned int count);

#endif
