// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "frames.h"

#define HUGE_PAGE	(2 * 1024 * 1024)
#define CACHE_LINE	64

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "frames are used in place");
_Static_assert(sizeof(struct opto_header) == OPTO_HEADER_BYTES, "");
_Static_assert(sizeof(struct opto_trailer) == OPTO_TRAILER_BYTES, "");

static const u32 head[] = { OPTO_MAGIC_LO, OPTO_MAGIC_HEAD };
static const u32 tail[] = { OPTO_MAGIC_LO, OPTO_MAGIC_TAIL };

/* What can be found of a frame. A function that gives one of these can also give an error. */
enum verdict {
	FRAME_GOOD,
	/* The input ends within the frame, as a capture may. */
	FRAME_UNFINISHED,
	FRAME_UNKNOWN_FORMAT,
	FRAME_OTHER_SENSOR,
	FRAME_BAD_HEADER,
	FRAME_CUT_SHORT,
	FRAME_BAD_CHECKSUM,
};

static const char * const damage[] = {
	[FRAME_UNKNOWN_FORMAT] = "is damaged, or in a newer format",
	[FRAME_OTHER_SENSOR] = "is from another kind of sensor",
	[FRAME_BAD_HEADER] = "has a damaged header",
	[FRAME_CUT_SHORT] = "is cut short",
	[FRAME_BAD_CHECKSUM] = "has a bad checksum",
};

static size_t buffered(const struct frame_reader *r)
{
	return r->end - r->start;
}

static void compact(struct frame_reader *r)
{
	memmove(r->buffer, r->buffer + r->start, buffered(r));
	r->end -= r->start;
	r->start = 0;
}

/* Faulting a CCD frame in by small pages takes longer than converting it. */
static int grow(struct frame_reader *r, size_t size)
{
	void *buffer;

	if (posix_memalign(&buffer, size >= HUGE_PAGE ? HUGE_PAGE : CACHE_LINE, size))
		return ctx_no_memory(r->ctx);
	if (size >= HUGE_PAGE)
		madvise(buffer, size, MADV_HUGEPAGE);

	if (r->buffer)
		memcpy(buffer, r->buffer, r->end);
	free(r->buffer);
	r->buffer = buffer;
	r->size = size;

	return 0;
}

/*
 * Have @bytes in the buffer, and read no further: more may be long in coming.
 * Return: 1, or 0 if the input ends first, or an error.
 */
static int have(struct frame_reader *r, size_t bytes)
{
	/* The spare room keeps a run of false headers from moving it all each time. */
	size_t room = bytes + bytes / 8;
	ssize_t ret;

	if (r->start && (!buffered(r) || r->start + bytes > r->size))
		compact(r);

	if (room > r->size) {
		ret = grow(r, room);
		if (ret)
			return ret;
	}

	while (buffered(r) < bytes) {
		ret = ctx_check_cancelled(r->ctx);
		if (ret)
			return ret;

		ret = r->fill(r, r->buffer + r->end, bytes - buffered(r));
		if (ret <= 0)
			return ret;

		r->end += ret;
	}

	return 1;
}

void frames_restart(struct frame_reader *r)
{
	r->start = 0;
	r->end = 0;
	r->in_capture = false;
	r->next_sequence = 0;
}

int frames_start_with(struct frame_reader *r, const char *mark)
{
	int ret = have(r, strlen(mark));

	return ret > 0 ? !memcmp(r->buffer + r->start, mark, strlen(mark)) : ret;
}

static void skip(struct frame_reader *r, size_t bytes)
{
	r->start += bytes;
	r->skipped_bytes += bytes;
}

/* Skip to the next header's magic. Return: 1, or 0 if the input ends first, or an error. */
static int find_magic(struct frame_reader *r)
{
	for (size_t wanted = OPTO_HEADER_BYTES; ; wanted = OPTO_MIN_BLOCK) {
		const u8 *found;
		int more, ret;

		more = have(r, wanted);
		if (more < 0)
			return more;

		found = memmem(r->buffer + r->start, buffered(r), head, sizeof(head));
		if (found) {
			skip(r, found - (r->buffer + r->start));
			return 1;
		}

		if (!more)
			return 0;

		/* The last few bytes may be the start of a magic. */
		skip(r, buffered(r) - (sizeof(head) - 1));

		ret = ctx_check_patience(r->ctx);
		if (ret)
			return ret;
	}
}

/* Return: 1, or 0 if the input ends first, or an error. */
static int find_header(struct frame_reader *r, struct opto_header *header)
{
	int ret;

	ret = find_magic(r);
	if (ret > 0)
		ret = have(r, OPTO_HEADER_BYTES);

	if (ret > 0)
		memcpy(header, r->buffer + r->start, sizeof(*header));
	else if (!ret)
		skip(r, buffered(r));

	return ret;
}

static bool sizes_fit(const u32 *set, u32 header_bytes)
{
	u32 bytes = set[OPTO_SET_FRAME_BYTES], adc_bits = set[OPTO_SET_ADC_BITS];

	if (!bytes || bytes > OPTO_MAX_FRAME_BYTES || bytes % OPTO_MIN_BLOCK)
		return false;
	if (set[OPTO_SET_PAYLOAD_BYTES] > bytes - header_bytes - OPTO_TRAILER_BYTES)
		return false;

	return set[OPTO_SET_CLOCK_HZ] && adc_bits >= 8 && adc_bits <= 16;
}

static int check_header(struct frame_reader *r, struct frame *frame)
{
	size_t settings_at = offsetof(struct opto_header, settings);
	size_t header_bytes = frame_samples_offset(frame);

	if (!frame->header.version || frame->header.version > OPTO_FRAME_VERSION)
		return FRAME_UNKNOWN_FORMAT;
	if (frame->header.sensor != r->sensor)
		return FRAME_OTHER_SENSOR;

	memcpy(frame->set, frame->header.settings, header_bytes - settings_at);
	if (!sizes_fit(frame->set, header_bytes) || !r->plausible(frame->set))
		return FRAME_BAD_HEADER;

	return FRAME_GOOD;
}

static int locate_in_memory(struct frame_reader *r, struct frame *frame)
{
	int ret;

	ret = have(r, frame->set[OPTO_SET_FRAME_BYTES]);
	if (ret <= 0)
		return ret ?: FRAME_UNFINISHED;

	frame->bytes = r->buffer + r->start;

	return FRAME_GOOD;
}

static int locate_in_file(struct frame_reader *r, struct frame *frame)
{
	off_t position = lseek(r->fd, 0, SEEK_CUR);
	struct stat st;

	if (position < 0 || fstat(r->fd, &st))
		return ctx_errno(r->ctx, "cannot read %s: %m", r->name);

	frame->offset = position - buffered(r);
	if (st.st_size - frame->offset < frame->set[OPTO_SET_FRAME_BYTES])
		return FRAME_UNFINISHED;

	return FRAME_GOOD;
}

static int check_trailer(struct frame_reader *r, struct frame *frame)
{
	size_t trailer_at = frame->set[OPTO_SET_FRAME_BYTES] - OPTO_TRAILER_BYTES;
	struct opto_trailer spare;
	const void *trailer;
	int ret;

	if (r->leave_in_file && r->is_regular)
		ret = locate_in_file(r, frame);
	else
		ret = locate_in_memory(r, frame);
	if (ret)
		return ret;

	trailer = frame_part(frame, trailer_at, sizeof(spare), &spare);
	if (!trailer)
		return -EIO;

	memcpy(&frame->trailer, trailer, sizeof(frame->trailer));
	if (memcmp(frame->trailer.magic, tail, sizeof(tail)))
		return FRAME_CUT_SHORT;

	/* Samples are used in place, so they must be aligned. */
	if (frame->bytes && r->start % sizeof(u64)) {
		compact(r);
		frame->bytes = r->buffer;
	}

	return FRAME_GOOD;
}

static bool may_defer(const struct frame_reader *r, const struct frame *frame)
{
	if (r->defer != DEFER_IF_UNCHANGED)
		return r->defer == DEFER_ALWAYS;

	return r->in_capture && frame->header.sequence == r->next_sequence &&
	       !(frame->trailer.status & ~OPTO_FRAME_STALLED) &&
	       !memcmp(frame->set, r->last_set, sizeof(frame->set));
}

static int check_frame(struct frame_reader *r, struct frame *frame)
{
	int ret;

	ret = check_header(r, frame);
	if (ret)
		return ret;

	ret = check_trailer(r, frame);
	if (ret)
		return ret;

	frame->unconfirmed = may_defer(r, frame);
	if (frame->unconfirmed)
		return FRAME_GOOD;

	ret = frame_checksum_fits(frame, &(struct checksum) { });
	if (ret < 0)
		return ret;

	return ret ? FRAME_GOOD : FRAME_BAD_CHECKSUM;
}

/* The next good frame can start anywhere within this one. */
static void reject(struct frame_reader *r, const struct frame *frame, enum verdict verdict)
{
	u32 sequence = frame->header.sequence;

	skip(r, sizeof(head));
	if (verdict == FRAME_UNFINISHED)
		return;

	if (++r->damaged <= MAX_FRAME_WARNINGS)
		ctx_loss(r->ctx, "%s: frame %u %s", r->name, sequence, damage[verdict]);
	if (sequence == r->next_sequence)
		r->next_sequence++;
}

static void follow_sequence(struct frame_reader *r, struct frame *frame)
{
	u32 sequence = frame->header.sequence;

	/* The epoch tells of a second capture that has been cut to start with a later frame. */
	frame->is_first = !r->in_capture || sequence < r->next_sequence ||
			  (opto_epoch(frame->set) - opto_epoch(r->last_set)) % OPTO_EPOCH_STEP_NS;

	if (r->in_capture && frame->is_first) {
		ctx_caveat(r->ctx, STARTS_ANEW, r->name, r->next_sequence - 1);
	} else if (r->in_capture && sequence > r->next_sequence) {
		ctx_loss(r->ctx, "%s: frames %u to %u are missing", r->name, r->next_sequence,
			 sequence - 1);
		r->missing += sequence - r->next_sequence;
	}

	r->next_sequence = sequence + 1;
}

static void accept(struct frame_reader *r, struct frame *frame)
{
	size_t bytes = frame->set[OPTO_SET_FRAME_BYTES];

	if (bytes <= buffered(r)) {
		r->start += bytes;
	} else {
		r->start = r->end;
		lseek(r->fd, frame->offset + bytes, SEEK_SET);
	}

	follow_sequence(r, frame);
	memcpy(r->last_set, frame->set, sizeof(r->last_set));
	r->in_capture = true;
	r->good++;
}

static s64 start_time_ns(const struct frame *frame)
{
	return opto_epoch(frame->set) + opto_ticks_to_ns(frame->set, frame->header.ticks);
}

int frames_next(struct frame_reader *r, struct frame *frame)
{
	int ret;

	for (;;) {
		*frame = (struct frame) { .reader = r };

		ret = find_header(r, &frame->header);
		if (ret <= 0)
			return ret;

		ret = check_frame(r, frame);
		if (ret < 0)
			return ret;
		if (ret == FRAME_GOOD)
			break;

		reject(r, frame, ret);

		ret = ctx_check_patience(r->ctx);
		if (ret)
			return ret;
	}

	frame->time_ns = start_time_ns(frame);
	if (!frame->unconfirmed)
		accept(r, frame);

	return 1;
}

int frames_confirm(struct frame *frame, const struct checksum *samples)
{
	int ret;

	if (!frame->unconfirmed)
		return 1;

	ret = frame_checksum_fits(frame, samples);
	if (ret < 0)
		return ret;

	frame->unconfirmed = false;
	if (ret)
		accept(frame->reader, frame);
	else
		reject(frame->reader, frame, FRAME_BAD_CHECKSUM);

	return ret;
}

/* A capture can start with any bytes, so its kind is judged only once it has failed. */
static int explain_no_frames(const struct frame_reader *r)
{
	enum file_kind own = r->sensor == OPTO_SENSOR_MLX75024 ? FILE_TOF_FRAMES : FILE_CCD_FRAMES;
	int ret;

	ret = ctx_check_cancelled(r->ctx);
	if (ret)
		return ret;

	ret = refuse_other_head(r->ctx, r->name, r->head, r->head_len, BIT(own), r->takes);
	if (ret)
		return ret;

	return ctx_bad_input(r->ctx, "%s has no whole, good frame", r->name);
}

int frames_finish(struct frame_reader *r)
{
	if (!r->good)
		return explain_no_frames(r);

	if (r->skipped_bytes && !r->ctx->cancelled)
		ctx_loss(r->ctx, "%s: %llu bytes were in no whole, good frame", r->name,
			 r->skipped_bytes);

	return 0;
}

void frames_close(struct frame_reader *r)
{
	if (r->owns_fd)
		close(r->fd);
	r->owns_fd = false;

	free(r->buffer);
	r->buffer = NULL;
}
