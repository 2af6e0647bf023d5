// SPDX-License-Identifier: GPL-2.0-only

#include <sys/stat.h>

#include "identity.h"

static struct file_identity identity_of(const struct stat *st, const char *base)
{
	return (struct file_identity) { true, st->st_dev, st->st_ino, base };
}

struct file_identity identify_open_file(int fd)
{
	struct stat st;

	if (fstat(fd, &st) || !S_ISREG(st.st_mode))
		return (struct file_identity) { };

	return identity_of(&st, "");
}

struct file_identity identify_place(const struct place *place)
{
	struct stat st;

	if (!fstatat(place->dir, place->base, &st, 0))
		return identity_of(&st, "");
	if (!fstat(place->dir, &st))
		return identity_of(&st, place->base);

	return (struct file_identity) { };
}

bool same_file(const struct file_identity *a, const struct file_identity *b)
{
	return a->known && b->known && a->device == b->device && a->inode == b->inode &&
	       !strcmp(a->base, b->base);
}
