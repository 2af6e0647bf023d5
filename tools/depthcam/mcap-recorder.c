// SPDX-License-Identifier: GPL-2.0-only

#include <unistd.h>

#include "mcap-recorder.h"

/* The gap is this many times what it must hold, so that moving the summary costs little. */
#define GAP_FACTOR	16
/* More than a chunk's index, and the records round the gap and the summary, take together */
#define SPARE_BYTES	512
#define PIECE_BYTES	65536

static int fd_of(const struct mcap_recorder *r)
{
	return fileno(r->base.out->stream);
}

static int write_pending(struct mcap_recorder *r, off_t at)
{
	size_t len = r->pending.len;

	r->pending.len = 0;

	return write_all_at(fd_of(r), at, r->pending.data, len);
}

static int write_gap(struct mcap_recorder *r, off_t from, off_t to)
{
	mcap_put_gap(&r->pending, to - from);

	return write_pending(r, from);
}

static int write_data_end(struct mcap_recorder *r, off_t summary_at)
{
	mcap_put_data_end(&r->pending);

	return write_pending(r, summary_at - MCAP_DATA_END_BYTES);
}

static int write_footer(struct mcap_recorder *r, off_t at, off_t summary_at)
{
	mcap_put_footer(&r->pending, summary_at);

	return write_pending(r, at);
}

static int end_after_footer(const struct mcap_recorder *r, off_t footer_at)
{
	return ftruncate(fd_of(r), footer_at + MCAP_FOOTER_BYTES) ? -errno : 0;
}

/* End the summary with what is pending, the @statistics and the footer, in one write. */
static int write_tail(struct mcap_recorder *r, const struct mcap_statistics *statistics)
{
	off_t statistics_at = r->statistics_at + r->pending.len, footer_at;
	int ret;

	mcap_put_statistics(&r->pending, r->contents, statistics);
	footer_at = r->statistics_at + r->pending.len;
	mcap_put_footer(&r->pending, r->summary_at);

	ret = write_pending(r, r->statistics_at);
	if (ret)
		return ret;

	r->statistics = *statistics;
	r->statistics_at = statistics_at;
	r->footer_at = footer_at;

	return 0;
}

static off_t summary_len(const struct mcap_recorder *r)
{
	return r->footer_at - r->summary_at;
}

static off_t gap_end(const struct mcap_recorder *r)
{
	return r->summary_at - MCAP_DATA_END_BYTES;
}

static int copy_summary(const struct mcap_recorder *r, off_t to)
{
	static char piece[PIECE_BYTES];

	for (off_t done = 0; done < summary_len(r); done += sizeof(piece)) {
		size_t len = min(summary_len(r) - done, (off_t)sizeof(piece));
		int ret;

		ret = read_all_at(fd_of(r), r->summary_at + done, piece, len) ?:
		      write_all_at(fd_of(r), to + done, piece, len);
		if (ret)
			return ret;
	}

	return 0;
}

/* The file must end with a footer at every step, so the new one comes first. */
static int move_summary(struct mcap_recorder *r, off_t to)
{
	off_t by = to - r->summary_at, footer_at = r->footer_at + by;
	int ret;

	ret = write_footer(r, footer_at, r->summary_at) ?: write_gap(r, r->footer_at, footer_at);
	if (ret)
		return ret;

	ret = write_data_end(r, to) ?: copy_summary(r, to) ?: write_footer(r, footer_at, to);
	if (ret)
		return ret;

	r->summary_at += by;
	r->statistics_at += by;
	r->footer_at += by;

	return write_gap(r, r->gap_at, gap_end(r));
}

/* The file has no name yet, so the order of these writes does not matter. Its gap is empty. */
static int begin_file(struct mcap_recorder *r)
{
	mcap_put_header(&r->pending);
	mcap_put_contents(&r->pending, r->contents);

	r->gap_at = r->pending.len;
	mcap_put_gap(&r->pending, MCAP_PREFIX_BYTES);
	mcap_put_data_end(&r->pending);

	r->summary_at = r->pending.len;
	mcap_put_contents(&r->pending, r->contents);

	return write_tail(r, &r->statistics);
}

/* The gap always has room for the summary, so that closing it overwrites nothing that counts. */
static int make_room(struct mcap_recorder *r, size_t chunk_len)
{
	off_t needed = chunk_len + summary_len(r) + SPARE_BYTES;

	if (r->gap_at + needed <= gap_end(r))
		return 0;

	return move_summary(r, r->gap_at + GAP_FACTOR * needed);
}

static int write_chunk(struct mcap_recorder *r, const struct bytes *b)
{
	int ret;

	ret = write_all_at(fd_of(r), r->gap_at + MCAP_PREFIX_BYTES, b->data + MCAP_PREFIX_BYTES,
			   b->len - MCAP_PREFIX_BYTES);
	if (ret)
		return ret;

	return write_gap(r, r->gap_at + b->len, gap_end(r)) ?:
	       write_all_at(fd_of(r), r->gap_at, b->data, MCAP_PREFIX_BYTES);
}

static int add_chunk(struct mcap_recorder *r, const struct mcap_chunk *chunk)
{
	/* A clock can be set back. */
	const struct mcap_statistics next = {
		.chunks = r->statistics.chunks + 1,
		.first_ns = min(r->statistics.first_ns, chunk->time_ns),
		.last_ns = max(r->statistics.last_ns, chunk->time_ns),
	};
	int ret;

	ret = make_room(r, chunk->bytes.len) ?: write_chunk(r, &chunk->bytes);
	if (ret)
		return ret;

	mcap_put_chunk_index(&r->pending, chunk, r->gap_at);
	ret = write_tail(r, &next);
	if (ret)
		return ret;

	r->gap_at += chunk->bytes.len;

	return 0;
}

void mcap_recorder_add(struct mcap_recorder *r, const struct mcap_chunk *chunk)
{
	if (!r->base.records)
		recorder_check(&r->base, begin_file(r));

	recorder_check(&r->base, add_chunk(r, chunk));
	recorder_count(&r->base, 1);
}

static int close_gap(struct mcap_recorder *r)
{
	off_t to = r->gap_at + MCAP_DATA_END_BYTES, footer_at = to + summary_len(r);
	int ret;

	/* A write that failed may have left a part of a chunk, or of a new end of the file. */
	ret = write_gap(r, r->gap_at, gap_end(r)) ?: write_tail(r, &r->statistics) ?:
	      end_after_footer(r, r->footer_at);
	if (ret)
		return ret;

	/* On a full disk the gap may have to stay, and the file is good with it. */
	if (copy_summary(r, to) || write_footer(r, footer_at, to))
		return 0;

	return write_data_end(r, to) ?: end_after_footer(r, footer_at);
}

static int finish(struct mcap_recorder *r)
{
	if (r->finished || !r->base.records)
		return 0;

	r->finished = true;

	return close_gap(r);
}

static void save(struct recorder *base)
{
	finish(container_of(base, struct mcap_recorder, base));
}

void mcap_recorder_open(struct mcap_recorder *r, const char *name,
			const struct mcap_contents *contents)
{
	recorder_open(&r->base, name, "picture");
	if (!r->base.out->is_regular)
		die("%s: a bag must be a regular file, since its summary is kept up to date", name);

	r->base.save = save;
	r->contents = contents;
	r->statistics.first_ns = UINT64_MAX;
}

void mcap_recorder_finish(struct mcap_recorder *r)
{
	recorder_check(&r->base, finish(r));
}
