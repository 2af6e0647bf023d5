// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "filekind.h"
#include "npy.h"
#include "record.h"

#define CHUNK_VALUES	4096

const struct npy_writer npy_linescan = { "linescan", 2 };
const struct npy_writer npy_depthcam = { "depthcam", 1 };
const struct npy_writer npy_ccdcam = { "ccdcam", 2 };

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

	if (h->count > NPY_MAX_VALUES)
		return refuse(npy, "it claims over 2^27 values, as only an array in C order may");

	ret = npy_require_whole(npy);
	if (ret)
		return ret;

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

static int cannot_read(const struct npy_file *npy)
{
	return ctx_errno(npy->ctx, "cannot read %s: %m", npy->name);
}

bool npy_is_cut(const struct npy_file *npy)
{
	const struct npy_layout *l = &npy->layout;

	return (u64)(l->values_end - l->values_at) < npy->header.count * npy->header.size;
}

int npy_require_whole(struct npy_file *npy)
{
	return npy_is_cut(npy) ? refuse(npy, "it is cut short") : 0;
}

void npy_keep_whole_items(struct npy_file *npy, const char *items)
{
	struct npy_header *h = &npy->header;
	u64 item_values = h->count / h->shape[0];
	size_t whole = (npy->layout.values_end - npy->layout.values_at) / h->size / item_values;

	if (!npy_is_cut(npy))
		return;

	ctx_loss(npy->ctx, "%s is cut short: %zu of its %zu %s are whole", npy->name, whole,
		 h->shape[0], items);
	h->shape[0] = whole;
	h->count = whole * item_values;
}

static int open_notes(struct npy_file *npy)
{
	const struct npy_layout *l = &npy->layout;
	const char *tool = npy->writer->tool;
	char line[64] = "", writer[16];
	int version = 0;

	if (l->notes_end > l->notes_at) {
		if (fseeko(npy->notes.stream, l->notes_at, SEEK_SET) ||
		    !fgets(line, sizeof(line), npy->notes.stream))
			return cannot_read(npy);
	}

	if (sscanf(line, NPY_NOTES_START "%15[a-z] %4d", writer, &version) != 2 || version < 1) {
		if (l->values_end < l->next_at)
			ctx_caveat(npy->ctx, "%s has more data after an array, which is not used",
				   npy->name);
		return 0;
	}

	if (strcmp(writer, tool))
		return ctx_bad_input(npy->ctx,
				     "%s is an array from %s; this command takes one from %s",
				     npy->name, writer, tool);
	if (version > npy->writer->version)
		return ctx_bad_input(npy->ctx, "%s is in a newer format; update %s", npy->name,
				     tool);

	npy->notes_version = version;

	return 0;
}

/* The file stands after the array's header. */
static int open_array(struct npy_file *npy)
{
	const struct npy_header *h = &npy->header;
	FILE *stream = npy->notes.stream;
	int ret;

	if (!npy_find_layout(fileno(stream), npy->size, ftello(stream), h->count * h->size,
			     &npy->layout))
		return cannot_read(npy);

	if (h->fortran) {
		ret = read_whole(npy);
		if (ret)
			return ret;
	}

	return open_notes(npy);
}

/* The notes come last and are needed first, so a pipe goes into a temporary file. */
static int spool(struct npy_file *npy, size_t taken)
{
	FILE *pipe = npy->notes.stream, *copy = tmpfile();
	char chunk[BUFSIZ];
	size_t len;
	int ret = 0;

	if (!copy)
		return ctx_errno(npy->ctx, "cannot make a temporary file for %s: %m", npy->name);

	fwrite(NPY_MAGIC, 1, taken, copy);
	while (!npy->ctx->cancelled && !ferror(copy) && (len = fread(chunk, 1, BUFSIZ, pipe)))
		fwrite(chunk, 1, len, copy);

	if (ferror(pipe))
		ret = cannot_read(npy);
	else if (fflush(copy) || ferror(copy))
		ret = ctx_errno(npy->ctx, "cannot write a temporary file for %s: %m", npy->name);

	if (pipe != stdin)
		fclose(pipe);
	npy->notes.stream = copy;

	return ctx_check_cancelled(npy->ctx) ?: ret;
}

int npy_take_over(struct npy_file *npy, struct text_reader *in, size_t taken,
		  const struct npy_writer *writer)
{
	const char *problem;
	struct stat st;
	int ret;

	*npy = (struct npy_file) { .ctx = in->ctx, .name = in->name, .writer = writer };
	npy->notes = *in;
	*in = (struct text_reader) { };

	if (fstat(fileno(npy->notes.stream), &st) || !S_ISREG(st.st_mode)) {
		ret = spool(npy, taken);
		if (ret)
			return ret;
	}

	if (fstat(fileno(npy->notes.stream), &st) || fseeko(npy->notes.stream, 0, SEEK_SET))
		return cannot_read(npy);

	npy->size = st.st_size;

	problem = npy_read_header(npy->notes.stream, &npy->header);
	if (problem)
		return refuse(npy, problem);

	return open_array(npy);
}

int npy_open(struct context *ctx, struct npy_file *npy, const char *name,
	     const struct npy_writer *writer)
{
	struct text_reader in;
	int ret;

	*npy = (struct npy_file) { .ctx = ctx, .name = name };

	ret = refuse_other_kinds(ctx, name, BIT(FILE_NPY),
				 "a .npy file holds one array, from numpy.save()");
	if (ret)
		return ret;

	ret = text_open(ctx, &in, name);
	if (!ret)
		ret = npy_take_over(npy, &in, 0, writer);
	text_close(&in);

	return ret;
}

int npy_next_array(struct npy_file *npy)
{
	struct npy_header header;
	const char *problem;

	if (npy->layout.next_at >= npy->size)
		return 0;

	if (fseeko(npy->notes.stream, npy->layout.next_at, SEEK_SET))
		return cannot_read(npy);

	problem = npy_read_header(npy->notes.stream, &header);
	if (problem) {
		ctx_caveat(npy->ctx, "%s has a further array, which is not used: %s", npy->name,
			   problem);
		npy->layout.next_at = npy->size;
		return 0;
	}

	free(npy->whole);
	npy->whole = NULL;
	npy->notes_version = 0;
	npy->header = header;

	return open_array(npy) ?: 1;
}

static int read_chunk(struct npy_file *npy, u64 first, size_t count, float *values)
{
	size_t len = count * npy->header.size;
	u64 bytes[CHUNK_VALUES];
	ssize_t got;

	got = pread(fileno(npy->notes.stream), bytes, len,
		    npy->layout.values_at + first * npy->header.size);
	if (got < 0)
		return cannot_read(npy);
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

bool npy_notes_are_over(const struct npy_file *npy)
{
	return ftello(npy->notes.stream) >= npy->layout.notes_end;
}

int npy_take_note_or_end(struct npy_file *npy, const char *name, double *values, int count)
{
	int ret;

	if (npy_notes_are_over(npy))
		return npy_bad_note(npy, name);

	ret = record_take(&npy->notes, name, values, count);
	if (ret)
		return ret;

	return strcmp(npy->notes.line, "end") ? npy_bad_note(npy, name) : 0;
}

int npy_take_note(struct npy_file *npy, const char *name, double *values, int count)
{
	int ret = npy_take_note_or_end(npy, name, values, count);

	return ret ? min(ret, 0) : npy_bad_note(npy, name);
}

void npy_close(struct npy_file *npy)
{
	text_close(&npy->notes);

	free(npy->whole);
	npy->whole = NULL;
}
