/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A series of whole files: a-0001.png, a-0002.png and so on, for the name a.png. It never mixes
 * two runs: an earlier one is refused, continued or, with --force, removed.
 */
#ifndef CLI_SERIES_H
#define CLI_SERIES_H

#include "cli.h"
#include "outfile.h"

extern bool series_continue;

/* For a command's table of options */
#define CONTINUE_OPTION \
	{ "continue", 0, NULL, "number the files on from the last that exists", \
	  .flag = &series_continue }

enum numbering {
	/* There is one file, with the name as it is given. */
	NUMBER_NONE,
	/* The same, until a second file comes */
	NUMBER_IF_SEVERAL,
	NUMBER_ALL,
};

/* It must last until the program ends, since an error's message tells what it holds. */
struct series {
	const char *name;
	enum numbering numbering;
	struct place place;
	/* The numbers of the earlier run's files that are still to be removed */
	u64 *old;
	size_t num_old;
	/* The files of this run */
	u64 count;
	struct rescue rescue;
};

/*
 * @name has an extension. --continue numbers every file, whatever @numbering says. All of a
 * program's series have the same numbers, so it opens them all before it starts a file.
 */
void series_open(struct series *series, const char *name, enum numbering numbering);

/* Return: the next file, for series_commit() or outfile_close(). */
struct outfile *series_next(struct series *series);
void series_commit(struct series *series, struct outfile *out);

#endif
