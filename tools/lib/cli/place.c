// SPDX-License-Identifier: GPL-2.0-only

#include <fcntl.h>
#include <stdio.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <unistd.h>

#include "place.h"

/* The kernel's own limit */
#define MAX_LINKS	40

int place_open(struct place *place, int from, const char *name)
{
	const char *base = basename(name);
	char directory[PATH_MAX];

	if (strlen(base) > NAME_MAX || strlen(name) >= PATH_MAX)
		return -ENAMETOOLONG;
	if (!*base)
		return -ENOENT;

	snprintf(directory, sizeof(directory), "%.*s.", (int)(base - name), name);
	*place = (struct place) { .dir = openat(from, directory, O_PATH | O_DIRECTORY) };
	if (place->dir < 0)
		return -errno;

	strcpy(place->base, base);

	return 0;
}

int place_follow_links(struct place *place)
{
	for (int i = 0; i < MAX_LINKS; i++) {
		char target[PATH_MAX] = "";
		struct place next;
		int ret;

		if (readlinkat(place->dir, place->base, target, sizeof(target) - 1) < 0)
			return errno == EINVAL || errno == ENOENT ? 0 : -errno;

		ret = place_open(&next, place->dir, target);
		if (ret)
			return ret;

		place_close(place);
		*place = next;
	}

	return -ELOOP;
}

static void name_draft(struct place *place)
{
	u32 tag = getpid();

	(void)!getrandom(&tag, sizeof(tag), GRND_NONBLOCK);
	snprintf(place->draft, sizeof(place->draft), ".%.64s.%08x", place->base, tag);
}

static int no_draft_name(struct place *place)
{
	*place->draft = '\0';

	return -errno;
}

int place_make_draft(struct place *place)
{
	int fd;

	/* A draft with no name leaves nothing behind a killed program. FAT and NFS have none. */
	fd = openat(place->dir, ".", O_TMPFILE | O_RDWR, 0666);
	if (fd >= 0)
		return fd;

	name_draft(place);
	fd = openat(place->dir, place->draft, O_CREAT | O_EXCL | O_RDWR, 0666);

	return fd < 0 ? no_draft_name(place) : fd;
}

int place_move_in(const struct place *place, const char *from, bool replace)
{
	struct stat st;

	if (!replace) {
		if (!renameat2(place->dir, from, place->dir, place->base, RENAME_NOREPLACE))
			return 0;

		/* NFS cannot check and rename in one step. */
		if (!fstatat(place->dir, place->base, &st, AT_SYMLINK_NOFOLLOW))
			return -EEXIST;
	}

	return renameat(place->dir, from, place->dir, place->base) ? -errno : 0;
}

int place_publish(struct place *place, int fd, bool replace)
{
	char path[32];
	int ret;

	if (!*place->draft) {
		name_draft(place);
		snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
		if (linkat(AT_FDCWD, path, place->dir, place->draft, AT_SYMLINK_FOLLOW))
			return no_draft_name(place);
	}

	ret = place_move_in(place, place->draft, replace);
	if (ret)
		return ret;

	*place->draft = '\0';

	return 0;
}

void place_drop_draft(struct place *place)
{
	if (*place->draft)
		unlinkat(place->dir, place->draft, 0);
	*place->draft = '\0';
}

void place_close(struct place *place)
{
	place_drop_draft(place);
	close(place->dir);
}
