// SPDX-License-Identifier: GPL-2.0-only

#include <unistd.h>

#include "npy-recorder.h"

/* The gap is this many times the notes' length, so that moving them costs little. */
#define GAP_FACTOR	16
#define CHUNK_BYTES	65536
#define END_LEN		((off_t)strlen(NPY_NOTES_END))

static void save(struct recorder *base)
{
	npy_recorder_finish(container_of(base, struct npy_recorder, base));
}

void npy_recorder_open(struct npy_recorder *r, const char *name, const char *record)
{
	FILE *file;

	recorder_open(&r->base, name, record);

	file = r->base.out->is_regular ? r->base.out->stream : tmpfile();
	if (!file)
		die("cannot make a temporary file for %s: %m", name);

	r->base.save = save;
	r->fd = fileno(file);
	r->values_end = NPY_HEADER_SIZE;
}

/* The copy goes backwards, so that it has the mark which readers seek only when it is whole. */
static int copy_notes(const struct npy_recorder *r, off_t to)
{
	static char chunk[CHUNK_BYTES];

	for (off_t left = r->notes_len + END_LEN; left; ) {
		size_t len = min(left, (off_t)sizeof(chunk));
		int ret;

		left -= len;
		ret = read_all_at(r->fd, r->notes_at + left, chunk, len);
		if (ret)
			return ret;

		ret = write_all_at(r->fd, to + left, chunk, len);
		if (ret)
			return ret;
	}

	return 0;
}

/* Readers take the first notes that they find, so a copy that is not to count loses its mark. */
static int drop_mark(const struct npy_recorder *r, off_t notes_at)
{
	return write_all_at(r->fd, notes_at, "", 1);
}

static int append_notes(struct npy_recorder *r, const char *notes)
{
	char text[2 * NPY_NOTE_SIZE];
	int len, ret;

	len = snprintf(text, sizeof(text), "%s" NPY_NOTES_END, notes);
	ret = write_all_at(r->fd, r->notes_at + r->notes_len, text, len);
	if (ret)
		return ret;

	r->notes_len += len - END_LEN;

	return 0;
}

/* The gap always has room for the notes, so that closing it overwrites none of them. */
static int make_room(struct npy_recorder *r, off_t values_end, size_t new_notes)
{
	off_t len = r->notes_len + new_notes + NPY_NOTE_SIZE;
	off_t from = r->notes_at, to = values_end + GAP_FACTOR * len;
	char first[NPY_NOTE_SIZE];
	int ret;

	if (!r->notes_len) {
		r->notes_at = to;
		return append_notes(r, npy_format_first_note(r->writer, first));
	}

	if (values_end + len <= r->notes_at)
		return 0;

	ret = copy_notes(r, to);
	if (ret)
		return ret;

	r->notes_at = to;

	return drop_mark(r, from);
}

static int write_header(const struct npy_recorder *r, u64 records)
{
	struct npy_shape shape = r->shape;
	char header[NPY_HEADER_SIZE];

	shape.size[0] = records;
	if (records == 1 && r->squeeze)
		memmove(shape.size, shape.size + 1, --shape.dimensions * sizeof(*shape.size));

	npy_format_header(&shape, header);

	return write_all_at(r->fd, 0, header, sizeof(header));
}

static int write_records(struct npy_recorder *r, const void *values, size_t len, unsigned int count,
			 const char *notes)
{
	int ret;

	ret = *notes ? append_notes(r, notes) : 0;
	if (ret)
		return ret;

	ret = write_all_at(r->fd, r->values_end, values, len);
	if (ret)
		return ret;

	return write_header(r, r->records + count);
}

int npy_recorder_add(struct npy_recorder *r, const void *values, size_t len, unsigned int count,
		     const char *notes)
{
	off_t notes_len;
	int ret;

	ret = r->writer ? make_room(r, r->values_end + len, strlen(notes)) : 0;
	if (ret)
		return ret;

	notes_len = r->notes_len;
	ret = write_records(r, values, len, count, notes);
	if (ret) {
		r->notes_len = notes_len;
		return ret;
	}

	r->records += count;
	r->values_end += len;
	if (r->base.out->is_regular)
		recorder_count(&r->base, count);

	return 0;
}

static int cut_off_at(const struct npy_recorder *r, off_t size)
{
	return ftruncate(r->fd, size) ? -errno : 0;
}

static int close_gap(struct npy_recorder *r)
{
	off_t len = r->notes_len + END_LEN;
	int ret;

	/* A write that failed may have left a part of a note, or of a copy of them all. */
	ret = cut_off_at(r, r->notes_at + len) ?: append_notes(r, "");
	if (ret)
		return ret;

	/* On a full disk the gap may have to stay, and the file is good with it. */
	if (copy_notes(r, r->values_end)) {
		drop_mark(r, r->values_end);
		return 0;
	}

	return cut_off_at(r, r->values_end + len);
}

static int send_to_pipe(struct npy_recorder *r)
{
	off_t size = lseek(r->fd, 0, SEEK_END);
	static char chunk[CHUNK_BYTES];

	for (off_t at = 0; at < size; at += sizeof(chunk)) {
		size_t len = min(size - at, (off_t)sizeof(chunk));
		int ret;

		ret = read_all_at(r->fd, at, chunk, len);
		if (ret)
			return ret;

		ret = recorder_try_write(&r->base, chunk, len, 0);
		if (ret)
			return ret;
	}

	return 0;
}

int npy_recorder_finish(struct npy_recorder *r)
{
	int ret;

	if (r->finished || !r->records)
		return 0;

	r->finished = true;

	ret = r->writer ? close_gap(r) : cut_off_at(r, r->values_end);
	if (ret || r->base.out->is_regular)
		return ret;

	return send_to_pipe(r);
}
