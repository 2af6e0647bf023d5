// SPDX-License-Identifier: GPL-2.0-only

#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "series.h"

/* After a wider gap, a number may well be a year or a date, as in m31-2024.fits. */
#define MAX_GAP		1000
#define MAX_NUMBER	(ULLONG_MAX / 2)

bool series_continue;

static u64 first_number = 1;

static int stem_length(const char *name)
{
	return strrchr(name, '.') - name;
}

/* Return: @text, which is now "a-0002.png" for the @name "a.png" and 2. */
static char *numbered(const char *name, u64 number, char text[PATH_MAX])
{
	snprintf(text, PATH_MAX, "%.*s-%04llu%s", stem_length(name), name, number,
		 name + stem_length(name));

	return text;
}

/* Return: the number of the directory's @entry in the series, or 0 if it has none. */
static u64 number_of(const struct series *s, const char *entry)
{
	size_t digits_at = stem_length(s->place.base) + 1;
	char name[PATH_MAX];
	u64 number;

	if (strlen(entry) < digits_at)
		return 0;

	number = strtoull(entry + digits_at, NULL, 10);
	if (number > MAX_NUMBER || strcmp(entry, numbered(s->place.base, number, name)))
		return 0;

	return number;
}

static int compare_numbers(const void *a, const void *b)
{
	const u64 *x = a, *y = b;

	return (*x > *y) - (*x < *y);
}

static void find_old_files(struct series *s)
{
	struct dirent **entries;
	int count;

	count = scandirat(s->place.dir, ".", &entries, NULL, NULL);
	if (count < 0)
		die("cannot list the directory of %s: %m", s->name);

	s->old = xcalloc(count, sizeof(*s->old));
	for (int i = 0; i < count; i++) {
		s->old[s->num_old] = number_of(s, entries[i]->d_name);
		s->num_old += !!s->old[s->num_old];
		free(entries[i]);
	}
	free(entries);

	qsort(s->old, s->num_old, sizeof(*s->old), compare_numbers);
}

static struct place place_of(const struct series *s, u64 number)
{
	struct place place = { .dir = s->place.dir };
	char name[PATH_MAX];

	snprintf(place.base, sizeof(place.base), "%.*s", NAME_MAX,
		 numbered(s->place.base, number, name));

	return place;
}

static void check_old_files_may_go(const struct series *s)
{
	char name[PATH_MAX];

	for (size_t i = 0; i < s->num_old; i++) {
		struct place place = place_of(s, s->old[i]);

		numbered(s->name, s->old[i], name);
		outfile_spare_inputs(&place, name);

		if (s->old[i] - (i ? s->old[i - 1] : 0) >= MAX_GAP)
			die("%s may be of no series, so --force leaves it; remove it, or give another name",
			    name);
	}
}

static void deal_with_old_files(struct series *s)
{
	char name[PATH_MAX], next[PATH_MAX];
	u64 last;

	find_old_files(s);
	if (!s->num_old)
		return;

	last = s->old[s->num_old - 1];

	if (series_continue) {
		first_number = max(first_number, last + 1);
		s->num_old = 0;
	} else if (outfile_force) {
		check_old_files_may_go(s);
	} else {
		die("%s exists; --continue goes on at %s, and --force replaces the series",
		    numbered(s->name, s->old[0], name), numbered(s->name, last + 1, next));
	}
}

static void tell_what_is_kept(struct rescue *rescue, FILE *message)
{
	struct series *s = container_of(rescue, struct series, rescue);
	char first[PATH_MAX], last[PATH_MAX];

	numbered(s->name, first_number, first);
	numbered(s->name, first_number + s->count - 1, last);

	if (s->count > 1)
		fprintf(message, "; %s to %s are saved", first, last);
	else if (s->count)
		fprintf(message, "; %s is saved", s->numbering == NUMBER_ALL ? first : s->name);
}

void series_open(struct series *s, const char *name, enum numbering numbering)
{
	int ret;

	*s = (struct series) {
		.name = name,
		.numbering = series_continue ? NUMBER_ALL : numbering,
		.rescue.run = tell_what_is_kept,
	};

	ret = place_open(&s->place, AT_FDCWD, name);
	if (ret)
		die("cannot write %s: %s", name, strerror(-ret));

	if (s->numbering != NUMBER_NONE)
		deal_with_old_files(s);

	rescue_add(&s->rescue);
}

static bool next_is_numbered(const struct series *s)
{
	return s->numbering == NUMBER_ALL || s->count;
}

struct outfile *series_next(struct series *s)
{
	char name[PATH_MAX];

	if (!next_is_numbered(s))
		return outfile_open_in(s->place.dir, s->name);

	return outfile_open_in(s->place.dir, numbered(s->name, first_number + s->count, name));
}

static void remove_old_files(struct series *s)
{
	char name[PATH_MAX];

	/* An input may have been opened since the first check. */
	check_old_files_may_go(s);

	for (; s->num_old; s->num_old--) {
		u64 number = s->old[s->num_old - 1];
		struct place place = place_of(s, number);

		if (unlinkat(place.dir, place.base, 0) && errno != ENOENT)
			die("cannot remove %s: %m", numbered(s->name, number, name));
	}
}

static void number_first_file(struct series *s)
{
	struct place place = place_of(s, first_number);
	struct stat st;
	int ret;

	if (!fstatat(s->place.dir, s->place.base, &st, 0) && !S_ISREG(st.st_mode))
		die("%s is no regular file, so it takes one picture and no series; give --count 1",
		    s->name);

	ret = place_move_in(&place, s->place.base, false);
	if (ret)
		die("cannot rename %s to %s: %s", s->name, place.base, strerror(-ret));

	s->numbering = NUMBER_ALL;
}

void series_commit(struct series *s, struct outfile *out)
{
	/* The earlier run goes only once this one has a whole file to put in its place. */
	outfile_sync(out);

	if (next_is_numbered(s))
		remove_old_files(s);
	if (s->count && s->numbering != NUMBER_ALL)
		number_first_file(s);

	outfile_publish(out);
	outfile_close(out);
	s->count++;
}
