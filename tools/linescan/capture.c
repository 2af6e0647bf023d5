// SPDX-License-Identifier: GPL-2.0-only

#include <limits.h>
#include <math.h>
#include <stdlib.h>

#include <lib/cli.h>
#include <lib/npy.h>
#include <lib/picture.h>

#include "commands.h"
#include "correction.h"

#define MAX_ZOOM	16

struct capture {
	const char *name;
	int count, zoom;
	enum { CSV, NPY, PNG } format;

	struct sensor *sensor;
	struct correction correction;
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
		npy_write_header(c->out, c->correction.active ? "f4" : "u1",
				 (size_t[]) { c->count, c->width }, 2);
		break;
	case PNG:
		c->picture = picture_begin(c->out, PICTURE_GREY8, c->width * c->zoom, c->count);
		break;
	}
}

static void write_csv(struct capture *c, const struct line *line, const float *values)
{
	char text[4 * MLX75306_NUM_PIXELS], *p = text;
	FILE *stream = c->out->stream;

	fprintf(stream, "%u,%lld,%.1f,%.1f", line->count, line->timestamp_ns,
		c->sensor->settings.integration_ns / 1e3, celsius(line->temp));

	for (int i = c->first; i < c->first + c->width; i++) {
		u8 value = line->pixel[i];

		if (c->correction.active) {
			fprintf(stream, ",%.2f", values[i]);
			continue;
		}

		/* printf() cannot keep up with a million pixels a second on a small board. */
		*p++ = ',';
		if (value >= 100)
			*p++ = '0' + value / 100;
		if (value >= 10)
			*p++ = '0' + value / 10 % 10;
		*p++ = '0' + value % 10;
	}

	fprintf(stream, "%.*s,%d\n", (int)(p - text), text, CSV_VERSION);
	outfile_check(c->out);
}

static void write_line(struct capture *c, const struct line *line)
{
	u8 row[MLX75306_NUM_PIXELS * MAX_ZOOM];
	struct scan scan;
	const float *values = scan.level;

	scan_from_line(&scan, line, &c->sensor->settings);
	if (c->correction.active && correction_sees_saturation(&c->correction, &scan))
		c->saturated_lines++;
	correction_apply(&c->correction, &scan);

	if (c->format == CSV) {
		write_csv(c, line, values);
	} else if (c->format == PNG) {
		for (int i = 0; i < c->width; i++)
			memset(row + i * c->zoom, clamp(lrintf(values[c->first + i]), 0, 255),
			       c->zoom);
		picture_row(c->picture, row);
	} else if (c->correction.active) {
		outfile_write(c->out, values + c->first, c->width * sizeof(*values));
	} else {
		outfile_write(c->out, line->pixel + c->first, c->width);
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
	const struct opt options[] = {
		{ "output", 'o', "FILE", ".csv, .npy or .png (default: CSV on standard output)",
		  .string = &c.name },
		{ "count", 'n', "N", "lines to record (default 256; 0: until Ctrl-C)",
		  .integer = &c.count, .max = INT_MAX },
		{ "zoom", 0, "N", "draw each pixel N wide in a PNG", .integer = &c.zoom,
		  .min = 1, .max = MAX_ZOOM },
		{ .group = correction_options },
		{ .group = setting_options },
		{ .group = connection_options },
		{ }
	};
	struct line line;
	u64 lines = 0;

	parse_options(argc, argv, &usage, options);
	choose_format(&c);

	c.sensor = sensor_open();
	correction_load(&c.correction, &c.sensor->settings);
	c.first = c.sensor->settings.first;
	c.width = c.sensor->settings.last - c.first + 1;
	c.out = outfile_open(c.name);

	sensor_start(c.sensor);
	begin(&c);
	while ((!c.count || lines < (u64)c.count) && sensor_read(c.sensor, &line)) {
		write_line(&c, &line);
		c.out->can_end = !c.count;
		if (c.out->stream != stdout)
			progress("lines", lines + 1, c.count);
		else if (c.sensor->settings.integration_ns >= NSEC_PER_MSEC)
			fflush(stdout);
		lines++;
	}
	if (c.count)
		die_if_interrupted();

	if (c.picture)
		picture_end(c.picture);
	if (c.format == NPY)
		recording_write_notes(c.out, &c.sensor->settings);

	/* The file comes first, so that a board that goes silent now does not cost it. */
	outfile_commit(c.out);
	sensor_stop(c.sensor);

	if (c.saturated_lines)
		warning("%llu lines had saturated pixels, which the correction hides: shorten the integration",
			c.saturated_lines);
	if (c.sensor->lost)
		warning("%llu exposures were lost between these %llu lines%s", c.sensor->lost,
			lines, c.format == CSV ? "; the count column shows where" : "");

	return EXIT_SUCCESS;
}
