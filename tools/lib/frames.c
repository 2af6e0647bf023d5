// SPDX-License-Identifier: GPL-2.0-only

#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "caveat.h"
#include "cli.h"
#include "frames.h"
#include "outfile.h"

#define MAX_WARNINGS	20
#define HUGE_PAGE	(2 * 1024 * 1024)

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "frames are used in place");
_Static_assert(sizeof(struct opto_header) == OPTO_HEADER_BYTES, "");
_Static_assert(sizeof(struct opto_trailer) == OPTO_TRAILER_BYTES, "");

static const u32 head[] = { OPTO_MAGIC_LO, OPTO_MAGIC_HEAD };
static const u32 tail[] = { OPTO_MAGIC_LO, OPTO_MAGIC_TAIL };

static size_t fill_from_file(struct frame_reader *reader, u8 *data, size_t size)
{
	ssize_t got = read(reader->fd, data, size);
	size_t for_head;

	if (got < 0 && !interrupted())
		die("cannot read %s: %m", reader->name);
	if (got <= 0)
		return 0;

	for_head = min((size_t)got, sizeof(reader->head) - reader->head_len);
	memcpy(reader->head + reader->head_len, data, for_head);
	reader->head_len += for_head;

	return got;
}

void frames_open_file(struct frame_reader *reader, const char *name)
{
	bool is_stdin = !strcmp(name, "-");

	reader->name = is_stdin ? "standard input" : name;
	reader->fill = fill_from_file;
	reader->fd = is_stdin ? STDIN_FILENO : open(name, O_RDONLY);
	if (reader->fd < 0)
		die("cannot open %s: %m", name);

	outfile_protect_input(reader->name, reader->fd);
}

static void compact(struct frame_reader *r)
{
	memmove(r->buffer, r->buffer + r->start, r->end - r->start);
	r->end -= r->start;
	r->start = 0;
}

/* Faulting a CCD frame in by small pages takes longer than converting it. */
static void grow(struct frame_reader *r, size_t size)
{
	void *buffer;

	if (posix_memalign(&buffer, size >= HUGE_PAGE ? HUGE_PAGE : sizeof(u64), size))
		die("out of memory");
	if (size >= HUGE_PAGE)
		madvise(buffer, size, MADV_HUGEPAGE);

	if (r->buffer)
		memcpy(buffer, r->buffer, r->end);
	free(r->buffer);
	r->buffer = buffer;
	r->size = size;
}

/* Have @bytes in the buffer, and read no further: more may be long in coming. */
static bool have(struct frame_reader *r, size_t bytes)
{
	if (r->start && (r->start == r->end || r->start + bytes > r->size))
		compact(r);

	/* The spare room keeps a run of false headers from moving it all each time. */
	if (bytes + bytes / 8 > r->size)
		grow(r, bytes + bytes / 8);

	while (r->end - r->start < bytes) {
		size_t got = interrupted() ? 0 :
			     r->fill(r, r->buffer + r->end, r->start + bytes - r->end);

		if (!got)
			return false;
		r->end += got;
	}

	return true;
}

static void skip(struct frame_reader *r, size_t bytes)
{
	r->start += bytes;
	r->skipped_bytes += bytes;
}

static bool find_header(struct frame_reader *r, struct opto_header *header)
{
	for (size_t wanted = OPTO_HEADER_BYTES; ; wanted = OPTO_MIN_BLOCK) {
		bool more = have(r, wanted);
		u8 *from = r->buffer + r->start;
		u8 *found = memmem(from, r->end - r->start, head, sizeof(head));

		if (found) {
			skip(r, found - from);
			more = have(r, OPTO_HEADER_BYTES);
			if (more) {
				memcpy(header, r->buffer + r->start, sizeof(*header));
				return true;
			}
		}

		skip(r, r->end - r->start - (more ? sizeof(head) - 1 : 0));
		if (!more)
			return false;
	}
}

static bool sizes_fit(const u32 *set, u32 header_bytes)
{
	u32 bytes = set[OPTO_SET_FRAME_BYTES];

	return bytes && bytes <= OPTO_MAX_FRAME_BYTES && !(bytes % OPTO_MIN_BLOCK) &&
	       set[OPTO_SET_PAYLOAD_BYTES] <= bytes - header_bytes - OPTO_TRAILER_BYTES &&
	       set[OPTO_SET_CLOCK_HZ] && set[OPTO_SET_ADC_BITS] >= 8 &&
	       set[OPTO_SET_ADC_BITS] <= 16;
}

static bool checksum_fits(const u64 *words, size_t bytes)
{
	size_t count = bytes / sizeof(*words) - 2;
	u64 sum = 0, sums = 0;

	for (size_t i = 0; i < count; i++) {
		sum += words[i];
		sums += sum;
	}

	return words[count] == sum && words[count + 1] == sums;
}

/* The frame that starts here has a header of @header_bytes in the buffer. */
static void copy_settings(const struct frame_reader *r, u32 header_bytes, u32 *set)
{
	size_t offset = offsetof(struct opto_header, settings);

	memset(set, 0, OPTO_NUM_SETTINGS * sizeof(*set));
	memcpy(set, r->buffer + r->start + offset, header_bytes - offset);
}

/*
 * Check the frame that starts here, and copy its settings to @set.
 * Return: NULL, or what is wrong with it; "" if the input ends in it.
 */
static const char *check_frame(struct frame_reader *r, const struct opto_header *header, u32 *set)
{
	size_t bytes = header->settings[OPTO_SET_FRAME_BYTES];
	u32 header_bytes = opto_header_bytes(header->version);

	if (!header->version || header->version > OPTO_NEWEST_FORMAT)
		return "is damaged, or in a newer format";
	if (header->sensor != r->sensor)
		return "is from another kind of sensor";
	if (!have(r, header_bytes))
		return "";

	copy_settings(r, header_bytes, set);
	if (!sizes_fit(set, header_bytes) || !r->plausible(set))
		return "has a damaged header";
	if (!have(r, bytes))
		return "";
	if (memcmp(r->buffer + r->start + bytes - OPTO_TRAILER_BYTES, tail, sizeof(tail)))
		return "is cut short";

	if (r->start % sizeof(u64))
		compact(r);

	return checksum_fits((const u64 *)(r->buffer + r->start), bytes) ? NULL :
	       "has a bad checksum";
}

static void follow_sequence(struct frame_reader *r, u32 sequence)
{
	if (r->good && sequence > r->next_sequence) {
		caveat("%s: frames %u to %u are missing", r->name, r->next_sequence, sequence - 1);
		r->missing += sequence - r->next_sequence;
	} else if (r->good && sequence < r->next_sequence) {
		caveat("%s: the capture starts anew after frame %u", r->name,
		       r->next_sequence - 1);
	}
	r->next_sequence = sequence + 1;
}

bool frames_next(struct frame_reader *r, struct frame *frame)
{
	struct opto_header header;
	const char *problem;
	const u8 *at;

	for (;;) {
		if (!find_header(r, &header))
			return false;
		problem = check_frame(r, &header, frame->set);
		if (!problem)
			break;

		if (*problem && ++r->damaged <= MAX_WARNINGS)
			caveat("%s: frame %u %s", r->name, header.sequence, problem);
		r->next_sequence += *problem && header.sequence == r->next_sequence;
		skip(r, sizeof(head));
	}

	at = r->buffer + r->start;
	r->start += header.settings[OPTO_SET_FRAME_BYTES];
	follow_sequence(r, header.sequence);
	r->good++;

	frame->header = (const struct opto_header *)at;
	frame->samples = (const u16 *)(at + opto_header_bytes(header.version));
	frame->trailer = (const struct opto_trailer *)(r->buffer + r->start) - 1;
	frame->time_ns =
		((u64)frame->set[OPTO_SET_EPOCH_HI] << 32 | frame->set[OPTO_SET_EPOCH_LO]) +
		opto_ticks_to_ns(frame->set, header.ticks);

	return true;
}

/* A capture can start with any bytes, so its kind is judged only once it has failed. */
static __noreturn void die_without_frames(const struct frame_reader *r)
{
	enum file_kind own = r->sensor == OPTO_SENSOR_MLX75024 ? FILE_TOF_FRAMES : FILE_CCD_FRAMES;

	refuse_other_head(r->name, r->head, r->head_len, BIT(own), r->takes);
	die("%s has no whole, good frame", r->name);
}

int frames_close(struct frame_reader *r)
{
	free(r->buffer);
	r->buffer = NULL;

	if (!r->good) {
		die_if_interrupted();
		die_without_frames(r);
	}
	if (r->skipped_bytes && !interrupted())
		caveat("%s: %llu bytes were in no whole, good frame", r->name, r->skipped_bytes);

	return r->damaged || r->missing ? EXIT_FAILURE : EXIT_SUCCESS;
}

void frame_describe(const struct frame *frame, bool json)
{
	double stalled = frame_seconds(frame, frame->trailer->stalled_ticks);

	if (json)
		printf("{\"sequence\": %u, \"timestamp_ns\": %lld, \"stalled_s\": %.9f, ",
		       frame->header->sequence, frame->time_ns, stalled);
	else
		printf("frame %u at %.6f s, stalled %.3f ms: ", frame->header->sequence,
		       frame_seconds(frame, frame->header->ticks), stalled * 1e3);
}
