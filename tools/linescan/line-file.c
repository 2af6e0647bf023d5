// SPDX-License-Identifier: GPL-2.0-only

#include <limits.h>

#include "line-file.h"

/* The longest that a line waits, which is what SIGKILL can cost */
#define BATCH_NS	(50 * NSEC_PER_MSEC)
/* A header and a row of CSV, either of which has under 10 bytes a column */
#define MAX_LINE_BYTES	(2 * 10 * (MLX75306_NUM_PIXELS + 8))

static struct {
	bool is_npy;
	/* CSV uses only the base. */
	struct npy_recorder recorder;
	/* The lines so far, the batch's too */
	u64 lines;
	/* What a .npy's next line is taken to have, unless a note says otherwise */
	u64 next_count;
	double integration_us;
} file;

/* A pipe takes one of up to PIPE_BUF bytes whole or not at all. */
static struct {
	char bytes[PIPE_BUF + MAX_LINE_BYTES];
	size_t len;
	unsigned int lines;
	char notes[NPY_NOTE_SIZE];
} batch;

static int write_batch(void)
{
	unsigned int lines = batch.lines;
	size_t len = batch.len;
	int ret;

	tool_context()->deadline_ns = 0;
	batch.lines = 0;
	batch.len = 0;
	if (!lines)
		return 0;

	if (!file.is_npy)
		return recorder_try_write(&file.recorder.base, batch.bytes, len, lines);

	ret = npy_recorder_add(&file.recorder, batch.bytes, len, lines, batch.notes);
	*batch.notes = '\0';

	return ret;
}

void line_file_flush(void)
{
	recorder_check(&file.recorder.base, write_batch());
}

static void save(struct recorder *recorder)
{
	write_batch();
	npy_recorder_finish(&file.recorder);
}

void line_file_open(const char *name, bool npy)
{
	file.is_npy = npy;

	if (npy)
		npy_recorder_open(&file.recorder, name, "line");
	else
		recorder_open(&file.recorder.base, name, "line");

	file.recorder.base.save = save;
}

static void add_to_batch(const void *line, size_t len)
{
	if (batch.lines && batch.len + len > PIPE_BUF)
		line_file_flush();
	if (!batch.lines)
		tool_context()->deadline_ns = monotonic_ns() + BATCH_NS;

	memcpy(batch.bytes + batch.len, line, len);
	batch.len += len;
	batch.lines++;
	file.lines++;
}

/* Each of the format_*() functions returns the new end of the text. */
static char *format_csv_header(char *end, const struct line_source *source)
{
	end = stpcpy(end, CSV_HEADER_START "integration_us,temperature_c");
	for (int i = source->correction.first; i <= source->correction.last; i++)
		end += sprintf(end, ",pixel%d", i);

	return stpcpy(end, "," CSV_VERSION_COLUMN "\n");
}

/* printf() cannot keep up with a million pixels a second on a small board. */
static char *format_raw_levels(char *end, const u8 *levels, int count)
{
	for (int i = 0; i < count; i++) {
		u8 level = levels[i];

		*end++ = ',';
		if (level >= 100)
			*end++ = '0' + level / 100;
		if (level >= 10)
			*end++ = '0' + level / 10 % 10;
		*end++ = '0' + level % 10;
	}

	return end;
}

static void add_to_csv(const struct line_source *source)
{
	const struct scan *scan = &source->scan;
	int width = line_source_pixels(source);
	char text[MAX_LINE_BYTES], *end = text;

	if (!file.lines)
		end = format_csv_header(end, source);

	end += sprintf(end, "%llu,%lld,%.1f,%.1f", scan->count, scan->timestamp_ns,
		       scan->integration_us, scan->celsius);

	if (source->correction.active)
		for (int i = 0; i < width; i++)
			end += sprintf(end, ",%.2f", line_source_levels(source)[i]);
	else
		end = format_raw_levels(end, source->raw.pixel + source->correction.first, width);

	end += sprintf(end, ",%d\n", CSV_VERSION);
	add_to_batch(text, end - text);
}

static void begin_npy(const struct line_source *source)
{
	file.recorder.writer = &npy_linescan;
	file.recorder.shape = (struct npy_shape) {
		source->correction.active ? "f4" : "u1", 2, { 0, line_source_pixels(source) },
	};

	file.integration_us = source->scan.integration_us;
	sprintf(batch.notes, "first_pixel %d\nintegration_us %.1f\n", source->correction.first,
		file.integration_us);
}

static void note_any_change(const struct scan *scan)
{
	if (scan->count != file.next_count || scan->integration_us != file.integration_us) {
		line_file_flush();
		sprintf(strchr(batch.notes, '\0'), "from_line %llu %llu %.1f\n", file.lines,
			scan->count, scan->integration_us);
	}

	file.next_count = scan->count + 1;
	file.integration_us = scan->integration_us;
}

static void add_to_npy(const struct line_source *source)
{
	size_t width = line_source_pixels(source);

	if (!file.lines)
		begin_npy(source);
	note_any_change(&source->scan);

	if (source->correction.active)
		add_to_batch(line_source_levels(source), width * sizeof(float));
	else
		add_to_batch(source->raw.pixel + source->correction.first, width);
}

void line_file_add(const struct line_source *source)
{
	if (file.is_npy)
		add_to_npy(source);
	else
		add_to_csv(source);
}

u64 line_file_finish(void)
{
	line_file_flush();
	recorder_check(&file.recorder.base, npy_recorder_finish(&file.recorder));

	return file.is_npy ? file.recorder.records : file.recorder.base.records;
}
