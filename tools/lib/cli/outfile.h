/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Output files, which appear whole or not at all, and replace nothing unless --force is given.
 */
#ifndef CLI_OUTFILE_H
#define CLI_OUTFILE_H

#include <stdio.h>

#include <lib/opto/formats/filekind.h>

#include "identity.h"

extern bool outfile_force;

/* For a command's table of options. @key is its letter, or 0. */
#define FORCE_OPTION(key) \
	{ "force", key, NULL, "replace files that exist", .flag = &outfile_force }

struct outfile {
	FILE *stream;
	char *name;
	/* Only a regular file has a @place. A pipe or a device is written to directly. */
	bool is_regular;
	struct place place;
	struct file_identity identity;
	struct outfile *next;
};

/* Make it fatal for any output, earlier or later, to be the input that is open as @fd. */
void outfile_protect_input(const char *name, int fd);
/* The same for an input that will be opened only after the outputs */
void outfile_protect_later_input(const char *name);
/* It is fatal if the file @name, at @place, is such an input. */
void outfile_spare_inputs(const struct place *place, const char *name);

/*
 * "-" is standard output. Unless it is committed, the file goes at exit. It is fatal
 * if the file is an input, or another output.
 */
struct outfile *outfile_open(const char *name);
/* The same for a @name whose directory is open as @dir */
struct outfile *outfile_open_in(int dir, const char *name);

void outfile_write(struct outfile *out, const void *data, size_t len);
/* Leave with the cause if a write to the stream has failed. */
void outfile_check(struct outfile *out);
/* Leave because a write has failed with the negative errno @error. */
__noreturn void outfile_fail(const struct outfile *out, int error);

/* These need a regular file. outfile_write_at() leaves the position as it is. */
off_t outfile_position(struct outfile *out);
void outfile_seek(struct outfile *out, off_t position);
void outfile_write_at(struct outfile *out, off_t position, const void *data, size_t len);

/* Put all that has been written on the disk. After this, a commit hardly fails. */
void outfile_sync(struct outfile *out);
/* Give the file its name while it is still open, as only a recording may. */
void outfile_publish(struct outfile *out);
/* Sync, publish and close. */
void outfile_commit(struct outfile *out);
/* A file that has not been published goes. */
void outfile_close(struct outfile *out);

/* Return: 0 once all @len bytes are at @position in @fd, or a negative errno. */
int write_all_at(int fd, off_t position, const void *data, size_t len);
/* Return: 0 once all @len bytes at @position in the regular file @fd are read, or -errno. */
int read_all_at(int fd, off_t position, void *data, size_t len);

#endif
