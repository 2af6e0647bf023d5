// SPDX-License-Identifier: GPL-2.0-only

#include <limits.h>
#include <math.h>
#include <stdlib.h>

#include <lib/cli/npy-write.h>
#include <lib/cli/options.h>
#include <lib/cli/picture.h>

#include "commands.h"
#include "lines.h"

#define MAX_ZOOM	16

struct capture {
	const char *name;
	int count, zoom;
	enum { CSV, NPY, PNG } format;

	struct line_source *source;
	bool corrected;
	struct outfile *out;
	struct picture *picture;
	int first, width;
	/* Saturated lines are counted under a correction, after which no 255 shows them. */
	u64 saturated_lines;
};

static void begin(struct capture *c)
{
	switch (c->format) {
	case CSV:
		fputs("count,timestamp_ns,integration_us,temperature_c", c->out->stream);
		for (int i = 0; i < c->width; i++)
			fprintf(c->out->stream, ",pixel%d", c->first + i);
		fputs("," CSV_VERSION_COLUMN "\n", c->out->stream);
		break;
	case NPY:
		npy_write_header(c->out, c->corrected ? "f4" : "u1",
				 (size_t[]) { c->count, c->width }, 2);
		break;
	case PNG:
		c->picture = picture_begin(c->out, PICTURE_GREY8, c->width * c->zoom, c->count);
		break;
	}
}

/* printf() cannot keep up with a million pixels a second on a small board. */
static void write_raw_levels(FILE *stream, const u8 *levels, int count)
{
	char text[4 * MLX75306_NUM_PIXELS], *end = text;

	for (int i = 0; i < count; i++) {
		u8 level = levels[i];

		*end++ = ',';
		if (level >= 100)
			*end++ = '0' + level / 100;
		if (level >= 10)
			*end++ = '0' + level / 10 % 10;
		*end++ = '0' + level % 10;
	}

	fwrite(text, 1, end - text, stream);
}

static void write_csv(struct capture *c)
{
	const struct scan *scan = &c->source->scan;
	FILE *stream = c->out->stream;

	fprintf(stream, "%u,%lld,%.1f,%.1f", scan->count, scan->timestamp_ns, scan->integration_us,
		scan->celsius);

	if (c->corrected)
		for (int i = 0; i < c->width; i++)
			fprintf(stream, ",%.2f", scan->level[c->first + i]);
	else
		write_raw_levels(stream, c->source->raw.pixel + c->first, c->width);

	fprintf(stream, ",%d\n", CSV_VERSION);
	outfile_check(c->out);
}

static void write_png_row(struct capture *c)
{
	const float *levels = line_source_levels(c->source);
	u8 row[MLX75306_NUM_PIXELS * MAX_ZOOM];

	for (int i = 0; i < c->width; i++)
		memset(row + i * c->zoom, clamp(lrintf(levels[i]), 0, 255), c->zoom);
	picture_row(c->picture, row);
}

static void write_line(struct capture *c)
{
	if (c->corrected && c->source->saturated)
		c->saturated_lines++;

	if (c->format == CSV)
		write_csv(c);
	else if (c->format == PNG)
		write_png_row(c);
	else if (c->corrected)
		outfile_write(c->out, line_source_levels(c->source), c->width * sizeof(float));
	else
		outfile_write(c->out, c->source->raw.pixel + c->first, c->width);
}

/* Return: how many lines there were. */
static u64 record(struct capture *c)
{
	bool slow = c->source->sensor->settings.integration_ns >= NSEC_PER_MSEC;
	u64 lines = 0;

	while ((!c->count || lines < (u64)c->count) && more_or_die(line_source_next(c->source))) {
		write_line(c);
		c->out->can_end = !c->count;
		lines++;

		if (c->out->stream != stdout)
			progress("lines", lines, c->count);
		else if (slow)
			fflush(stdout);
	}

	return lines;
}

static void end(struct capture *c)
{
	const struct mlx75306_settings *set = &c->source->sensor->settings;

	if (c->format == PNG)
		picture_end(c->picture);

	if (c->format == NPY) {
		npy_begin_notes(c->out, "linescan");
		fprintf(c->out->stream, "first_pixel %u\nintegration_us %.1f\nend\n", set->first,
			set->integration_ns / 1e3);
	}
}

static void choose_format(struct capture *c)
{
	if (has_extension(c->name, ".npy"))
		c->format = NPY;
	else if (has_extension(c->name, ".png"))
		c->format = PNG;
	else if (strcmp(c->name, "-") && !has_extension(c->name, ".csv"))
		die_usage("%s: the name must end in .csv, .npy or .png", c->name);

	if (!c->count && c->format != CSV)
		die_usage("--count 0 works only for CSV");
	if (c->format == PNG && c->count > PICTURE_MAX_SIDE)
		die_usage("a PNG holds at most %d lines; use .npy", PICTURE_MAX_SIDE);
	if (c->zoom > 1 && c->format != PNG)
		die_usage("--zoom works only for PNG");
}

int cmd_capture(int argc, char **argv)
{
	static const struct usage usage = {
		.description =
		"Record lines, a row each. Settings that are not given stay as the driver has them.",
	};
	struct capture c = { .name = "-", .count = 256, .zoom = 1 };
	struct line_config config = line_defaults;
	const struct opt options[] = {
		{ "output", 'o', "FILE", ".csv, .npy or .png (default: CSV on standard output)",
		  .string = &c.name },
		{ "count", 'n', "N", "lines to record (default 256; 0: until Ctrl-C)",
		  .integer = &c.count, .max = INT_MAX },
		{ "zoom", 0, "N", "draw each pixel N wide in a PNG", .integer = &c.zoom,
		  .min = 1, .max = MAX_ZOOM },
		{ .settings = line_correction_settings, .config = &config },
		{ .settings = line_sensor_settings, .config = &config },
		{ .settings = line_connection_settings, .config = &config },
		{ }
	};
	struct sensor *sensor;
	u64 lines;

	parse_options(argc, argv, &usage, options);
	choose_format(&c);

	c.source = open_lines(&config, NULL);
	sensor = c.source->sensor;
	c.corrected = c.source->correction.active;
	c.first = sensor->settings.first;
	c.width = line_source_pixels(c.source);
	c.out = outfile_open(c.name);

	or_die(sensor_start(sensor));
	begin(&c);
	lines = record(&c);
	if (c.count)
		die_if_interrupted();
	end(&c);

	/* The file comes first, so that a board that goes silent now does not cost it. */
	outfile_commit(c.out);
	or_die(sensor_stop(sensor));

	if (c.saturated_lines)
		warning("%llu lines had saturated pixels, which the correction hides: shorten the integration",
			c.saturated_lines);
	if (sensor->lost)
		warning("%llu exposures were lost between these %llu lines%s", sensor->lost,
			lines, c.format == CSV ? "; the count column shows where" : "");

	return EXIT_SUCCESS;
}
