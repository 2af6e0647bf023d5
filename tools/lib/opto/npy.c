// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "filekind.h"
#include "npy.h"
#include "record.h"

#define CHUNK_VALUES	4096

bool is_npy(const char *name)
{
	return has_extension(name, ".npy") || file_kind(name) == FILE_NPY;
}

static int refuse(const struct npy_file *npy, const char *problem)
{
	return ctx_bad_input(npy->ctx, "%s: %s", npy->name, problem);
}

static int decode(const struct npy_file *npy, const void *bytes, size_t count, float *values)
{
	if (!npy_decode(&npy->header, bytes, count, values))
		return refuse(npy, "it holds NaN or infinity; put 0 in their place");

	return 0;
}

/* The place in C order of the file's @n-th value */
static size_t place_of(const struct npy_header *h, size_t n)
{
	size_t place = 0;

	if (!h->fortran)
		return n;

	for (unsigned int i = 0; i < h->dimensions; i++) {
		place = place * h->shape[i] + n % h->shape[i];
		n /= h->shape[i];
	}

	return place;
}

static int read_whole(struct npy_file *npy)
{
	const struct npy_header *h = &npy->header;
	float values[CHUNK_VALUES];
	u64 bytes[CHUNK_VALUES];
	size_t got;
	int ret;

	npy->whole = malloc(h->count * sizeof(*npy->whole));
	if (!npy->whole)
		return ctx_no_memory(npy->ctx);

	for (size_t done = 0; done < h->count; done += got) {
		got = fread(bytes, h->size, min(h->count - done, (u64)CHUNK_VALUES),
			    npy->notes.stream);
		if (!got)
			return refuse(npy, "it is cut short");

		ret = decode(npy, bytes, got, values);
		if (ret)
			return ret;

		for (size_t i = 0; i < got; i++)
			npy->whole[place_of(h, done + i)] = values[i];
	}

	return 0;
}

/* Move on to whatever follows the values, and read them only if they cannot be read later. */
static int pass_values(struct npy_file *npy)
{
	const struct npy_header *h = &npy->header;
	FILE *stream = npy->notes.stream;
	bool regular, complete;
	struct stat st;
	off_t end;

	regular = !fstat(fileno(stream), &st) && S_ISREG(st.st_mode);
	npy->values_at = ftello(stream);
	end = npy->values_at + h->count * h->size;
	complete = regular && st.st_size >= end;

	if (complete && !h->fortran) {
		if (fseeko(stream, end, SEEK_SET))
			return ctx_errno(npy->ctx, "cannot read %s: %m", npy->name);

		return 0;
	}

	if (h->count > NPY_MAX_VALUES)
		return refuse(npy, "it claims over 2^27 values, as only a whole file in C order may");
	if (regular && !complete)
		return refuse(npy, "it is cut short");

	return read_whole(npy);
}

static int find_notes(struct npy_file *npy, const char *tool)
{
	char line[64], writer[16];
	int version;

	if (!fgets(line, sizeof(line), npy->notes.stream))
		return 0;

	if (sscanf(line, "opto-drivers %15[a-z] %4d", writer, &version) != 2) {
		ctx_caveat(npy->ctx,
			   "%s has more data after its first array, and only that array is used",
			   npy->name);
		return 0;
	}

	if (strcmp(writer, tool))
		return ctx_bad_input(npy->ctx,
				     "%s is an array from %s; this command takes one from %s",
				     npy->name, writer, tool);
	if (version != NPY_NOTES_VERSION)
		return ctx_bad_input(npy->ctx, "%s is in a newer format; update %s", npy->name,
				     tool);

	npy->has_notes = true;

	return 0;
}

int npy_open(struct context *ctx, struct npy_file *npy, const char *name, const char *tool)
{
	const char *problem;
	int ret;

	*npy = (struct npy_file) { .ctx = ctx, .name = name };

	ret = refuse_other_kinds(ctx, name, BIT(FILE_NPY),
				 "a .npy file holds one array, from numpy.save()");
	if (ret)
		return ret;

	ret = text_open(ctx, &npy->notes, name);
	if (ret)
		return ret;

	problem = npy_read_header(npy->notes.stream, &npy->header);
	if (problem)
		return refuse(npy, problem);

	ret = pass_values(npy);
	if (ret)
		return ret;

	return find_notes(npy, tool);
}

static int read_chunk(struct npy_file *npy, u64 first, size_t count, float *values)
{
	size_t len = count * npy->header.size;
	u64 bytes[CHUNK_VALUES];
	ssize_t got;

	got = pread(fileno(npy->notes.stream), bytes, len,
		    npy->values_at + first * npy->header.size);
	if (got < 0)
		return ctx_errno(npy->ctx, "cannot read %s: %m", npy->name);
	if ((size_t)got < len)
		return refuse(npy, "it is cut short");

	return decode(npy, bytes, count, values);
}

int npy_read(struct npy_file *npy, u64 first, size_t count, float *values)
{
	size_t per_chunk = CHUNK_VALUES * sizeof(u64) / npy->header.size;
	int ret;

	ret = ctx_check_cancelled(npy->ctx);
	if (ret)
		return ret;

	if (npy->whole) {
		memcpy(values, npy->whole + first, count * sizeof(*values));
		return 0;
	}

	for (size_t done = 0; done < count; done += per_chunk) {
		ret = read_chunk(npy, first + done, min(count - done, per_chunk), values + done);
		if (ret)
			return ret;
	}

	return 0;
}

int npy_bad_note(struct npy_file *npy, const char *record)
{
	return ctx_bad_input(npy->ctx,
			     "%s: the notes after its array are cut short or damaged, at %s",
			     npy->name, record);
}

int npy_take_note(struct npy_file *npy, const char *name, double *values, int count)
{
	int ret;

	ret = record_take(&npy->notes, name, values, count);
	if (ret < 0)
		return ret;
	if (!ret)
		return npy_bad_note(npy, name);

	return 0;
}

void npy_close(struct npy_file *npy)
{
	text_close(&npy->notes);

	free(npy->whole);
	npy->whole = NULL;
}
