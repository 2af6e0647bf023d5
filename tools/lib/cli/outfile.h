/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Output files that appear whole or not at all.
 */
#ifndef CLI_OUTFILE_H
#define CLI_OUTFILE_H

#include <stdio.h>

#include <opto/types.h>

#include <lib/opto/filekind.h>

#include "identity.h"

struct outfile {
	FILE *stream;
	const char *name;
	/* Both NULL for a pipe or a device, which cannot be replaced */
	char *target;
	char *temporary;
	struct file_identity identity;
	/* Set by the writer of an endless capture, once the file could end after any record */
	bool can_end;
	struct outfile *next;
};

/* Make it fatal for any output, earlier or later, to be the input that is open as @fd. */
void outfile_protect_input(const char *name, int fd);

/*
 * "-" is standard output. Unless it is committed, the file goes at exit. It is fatal
 * if the file is an input, or another output.
 */
struct outfile *outfile_open(const char *name);
void outfile_write(struct outfile *out, const void *data, size_t len);
/* Leave with the cause if a write to the stream has failed. */
void outfile_check(struct outfile *out);
/* Let the reader of a pipe have all that has been written. */
void outfile_flush(struct outfile *out);
/* These need a regular file. outfile_write_at() leaves the position as it is. */
off_t outfile_position(struct outfile *out);
void outfile_seek(struct outfile *out, off_t position);
void outfile_write_at(struct outfile *out, off_t position, const void *data, size_t len);
void outfile_commit(struct outfile *out);
/* The same, but it is fatal if the name is taken; and that check alone */
void outfile_commit_new(struct outfile *out);
void outfile_refuse_existing(const char *name);
void outfile_discard(struct outfile *out);
/*
 * For a tool that must end between two records: commit the file that can end there, and
 * remove the others. Return: the name of that file, or NULL.
 */
const char *outfile_cut_off(void);

/* Return: "a-0002.png" for "a.png" and 2, for the caller to free. @name has an extension. */
char *numbered_name(const char *name, u64 number);

#endif
