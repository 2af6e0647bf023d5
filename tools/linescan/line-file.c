// SPDX-License-Identifier: GPL-2.0-only

#include <inttypes.h>
#include <limits.h>

#include <lib/opto/line/recording.h>

#include "line-file.h"

/* The longest that a line waits, which is what SIGKILL can cost */
#define BATCH_NS	(50 * NSEC_PER_MSEC)
/* A header and a row of CSV, either of which has under 10 bytes a column */
#define MAX_LINE_BYTES	(2 * 10 * (MLX75306_NUM_PIXELS + 8))

static struct {
	bool is_npy, is_corrected;
	/* CSV uses only the base. */
	struct npy_recorder recorder;
	/* The lines so far, the batch's too */
	u64 lines;
	/* What a .npy's next line is taken to have, unless a note says otherwise */
	u64 next_count;
	double integration_s;
} file;

/* A pipe takes one of up to PIPE_BUF bytes whole or not at all. */
static struct {
	char bytes[PIPE_BUF + MAX_LINE_BYTES];
	size_t len;
	unsigned int lines;
	s64 due_ns;
	char notes[NPY_NOTE_SIZE];
} batch;

static int write_batch(void)
{
	unsigned int lines = batch.lines;
	size_t len = batch.len;
	int ret;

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

int line_file_ms_to_flush(void)
{
	if (!batch.lines)
		return WAIT_SLICE_MS;

	return DIV_ROUND_UP(max(batch.due_ns - monotonic_ns(), 0), NSEC_PER_MSEC);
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
	file.is_corrected = lines_are_corrected();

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
		batch.due_ns = monotonic_ns() + BATCH_NS;

	memcpy(batch.bytes + batch.len, line, len);
	batch.len += len;
	batch.lines++;
	file.lines++;
}

/* Each of the format_*() functions returns the new end of the text. */
static char *format_csv_header(char *end, const struct opto_line *line)
{
	end = stpcpy(end, CSV_HEADER_START "integration_us,temperature_c");
	for (int i = 0; i < line->pixels; i++)
		end += sprintf(end, ",pixel%d", line->first_pixel + i);

	return stpcpy(end, "," CSV_VERSION_COLUMN "\n");
}

/* printf() cannot keep up with a million pixels a second on a small board. */
static char *format_raw_levels(char *end, const float *levels, int count)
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

static void add_to_csv(const struct opto_line *line)
{
	const struct opto_stamp *stamp = line->stamp;
	char text[MAX_LINE_BYTES], *end = text;

	if (!file.lines)
		end = format_csv_header(end, line);

	end += sprintf(end, "%" PRIu64 ",%" PRId64 ",%.1f,%.1f", stamp->sequence,
		       stamp->timestamp_ns, stamp->integration_s * 1e6, stamp->temperature_c);

	if (file.is_corrected)
		for (int i = 0; i < line->pixels; i++)
			end += sprintf(end, ",%.2f", line->levels[i]);
	else
		end = format_raw_levels(end, line->levels, line->pixels);

	end += sprintf(end, ",%d\n", CSV_VERSION);
	add_to_batch(text, end - text);
}

static void begin_npy(const struct opto_line *line)
{
	file.recorder.writer = &npy_linescan;
	file.recorder.shape = (struct npy_shape) {
		file.is_corrected ? "f4" : "u1", 2, { 0, line->pixels },
	};

	file.integration_s = line->stamp->integration_s;
	sprintf(batch.notes, "first_pixel %d\nintegration_us %.1f\n", line->first_pixel,
		file.integration_s * 1e6);
}

static void note_any_change(const struct opto_stamp *stamp)
{
	if (stamp->sequence != file.next_count || stamp->integration_s != file.integration_s) {
		line_file_flush();
		sprintf(strchr(batch.notes, '\0'), "from_line %llu %" PRIu64 " %.1f\n", file.lines,
			stamp->sequence, stamp->integration_s * 1e6);
	}

	file.next_count = stamp->sequence + 1;
	file.integration_s = stamp->integration_s;
}

static void add_to_npy(const struct opto_line *line)
{
	u8 bytes[MLX75306_NUM_PIXELS];

	if (!file.lines)
		begin_npy(line);
	note_any_change(line->stamp);

	if (file.is_corrected) {
		add_to_batch(line->levels, line->pixels * sizeof(*line->levels));
		return;
	}

	for (int i = 0; i < line->pixels; i++)
		bytes[i] = line->levels[i];
	add_to_batch(bytes, line->pixels);
}

void line_file_add(const struct opto_line *line)
{
	if (file.is_npy)
		add_to_npy(line);
	else
		add_to_csv(line);
}

u64 line_file_finish(void)
{
	line_file_flush();
	recorder_check(&file.recorder.base, npy_recorder_finish(&file.recorder));

	return file.is_npy ? file.recorder.records : file.recorder.base.records;
}
