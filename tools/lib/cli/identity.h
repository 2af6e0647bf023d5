/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Whether two names stand for one file, through any links.
 */
#ifndef CLI_IDENTITY_H
#define CLI_IDENTITY_H

#include "place.h"

struct file_identity {
	/* A pipe or a device has no identity, since a write to one destroys nothing. */
	bool known;
	/* The file's inode; for a file that does not exist yet, that of its directory */
	dev_t device;
	ino_t inode;
	const char *base;
};

struct file_identity identify_open_file(int fd);
/* The result points into @place. */
struct file_identity identify_place(const struct place *place);
bool same_file(const struct file_identity *a, const struct file_identity *b);

#endif
