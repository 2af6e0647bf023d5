/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Output files that appear whole or not at all.
 */
#ifndef LIB_OUTFILE_H
#define LIB_OUTFILE_H

#include <stdio.h>

#include <opto/types.h>

struct outfile {
	FILE *stream;
	const char *name;
	/* Both NULL for a pipe or a device, which cannot be replaced */
	char *target;
	char *temporary;
	struct outfile *next;
};

/* "-" is standard output. Unless it is committed, the file goes at exit. */
struct outfile *outfile_open(const char *name);
void outfile_write(struct outfile *out, const void *data, size_t len);
/* Leave with the cause if a write to the stream has failed. */
void outfile_check(struct outfile *out);
/* To write the header again, once the size is known */
void outfile_rewind(struct outfile *out);
void outfile_commit(struct outfile *out);
/* The same, but it is fatal if the name is taken; and that check alone */
void outfile_commit_new(struct outfile *out);
void outfile_refuse_existing(const char *name);
void outfile_discard(struct outfile *out);

/* In any case. @extension includes the dot. */
bool has_extension(const char *name, const char *extension);

#endif
