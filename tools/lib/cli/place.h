/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Where a regular file goes: a name in a directory that is held open, and so may be renamed.
 * The file is made as a draft, which no other program sees until it is published.
 *
 * A function that fails returns a negative errno.
 */
#ifndef CLI_PLACE_H
#define CLI_PLACE_H

#include <limits.h>
#include <sys/types.h>

#include <opto/types.h>

struct place {
	int dir;
	char base[NAME_MAX + 1];
	/* The draft's name while it has one, or else empty */
	char draft[NAME_MAX + 1];
};

/* Split @name, which is relative to the directory @from. The caller closes a place it got. */
int place_open(struct place *place, int from, const char *name);

/* If the place holds a symbolic link, move to what that points at, which need not exist. */
int place_follow_links(struct place *place);

/* Return: a descriptor of the empty draft. */
int place_make_draft(struct place *place);

/* Give the draft, which is open as @fd, its name. Unless @replace, a taken one gives -EEXIST. */
int place_publish(struct place *place, int fd, bool replace);

/* Rename @from, in the same directory, to the place's name; with -EEXIST as above. */
int place_move_in(const struct place *place, const char *from, bool replace);

/* Remove a draft that has not been published. */
void place_drop_draft(struct place *place);
void place_close(struct place *place);

#endif
