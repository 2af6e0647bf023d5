// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli.h"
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

struct file_identity identify_output(const char *name)
{
	struct file_identity identity = { };
	const char *base = basename(name);
	char *directory;
	struct stat st;

	if (!strcmp(name, "-"))
		return identify_open_file(STDOUT_FILENO);
	if (!stat(name, &st))
		return S_ISREG(st.st_mode) ? identity_of(&st, "") : identity;

	directory = xasprintf("%.*s.", (int)(base - name), name);
	if (!stat(directory, &st))
		identity = identity_of(&st, base);
	free(directory);

	return identity;
}

bool same_file(const struct file_identity *a, const struct file_identity *b)
{
	return a->known && b->known && a->device == b->device && a->inode == b->inode &&
	       !strcmp(a->base, b->base);
}
