// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <unistd.h>

#include "npy-header.h"
#include "npy-layout.h"

#define CHUNK_BYTES	16384

/* Return: where the first @mark from @from on starts; @to if there is none before that; or -1. */
static off_t find_mark(int fd, off_t from, off_t to, const char *mark)
{
	size_t len = strlen(mark);
	char chunk[CHUNK_BYTES];

	/* The chunks overlap, so that no mark is split. */
	for (off_t at = from; at < to; at += sizeof(chunk) - len) {
		ssize_t got = pread(fd, chunk, min(to - at, (off_t)sizeof(chunk)), at);
		const char *found;

		if (got < 0)
			return -1;

		found = memmem(chunk, got, mark, len);
		if (found)
			return at + (found - chunk);
	}

	return to;
}

static bool has_mark(int fd, off_t at, const char *mark)
{
	return find_mark(fd, at, at + strlen(mark), mark) == at;
}

static bool find_end_of_notes(int fd, struct npy_layout *l)
{
	off_t from = max(l->notes_at, l->next_at - NPY_NOTE_SIZE);
	char tail[NPY_NOTE_SIZE];
	const char *newline;
	ssize_t got;

	got = pread(fd, tail, l->next_at - from, from);
	if (got < 0)
		return false;

	newline = memrchr(tail, '\n', got);
	l->notes_end = newline ? from + (newline + 1 - tail) : from;
	l->notes_are_cut = !has_mark(fd, l->notes_end - strlen(NPY_NOTES_END), NPY_NOTES_END);

	return true;
}

bool npy_find_layout(int fd, off_t size, off_t values_at, off_t bytes, struct npy_layout *l)
{
	off_t end = values_at + bytes, notes_at;
	bool ends_cleanly;

	*l = (struct npy_layout) { .values_at = values_at };

	/* Only an array that may have been cut needs its values searched for another's header. */
	ends_cleanly = end == size || has_mark(fd, end, NPY_NOTES_START) ||
		       has_mark(fd, end, NPY_MAGIC);
	l->next_at = find_mark(fd, ends_cleanly ? end : values_at, size, NPY_MAGIC);
	if (l->next_at < 0)
		return false;

	l->values_end = min(end, l->next_at);

	notes_at = find_mark(fd, l->values_end, l->next_at, NPY_NOTES_START);
	if (notes_at < 0)
		return false;
	if (notes_at == l->next_at)
		return true;

	l->notes_at = notes_at;

	return find_end_of_notes(fd, l);
}
