// SPDX-License-Identifier: GPL-2.0-only

#include <limits.h>
#include <math.h>
#include <stdlib.h>

#include <lib/cli/library.h>
#include <lib/cli/picture.h>
#include <lib/opto/line/mean.h>

#include "commands.h"
#include "line-file.h"

#define MAX_ZOOM	16

struct capture {
	const char *name;
	int count, zoom;
	enum { CSV, NPY, PNG } format;

	/* For a PNG */
	struct outfile *out;
	struct picture *picture;
	/* Saturated lines are counted under a correction, where 255 does not stand out. */
	u64 saturated_lines;
};

static void write_png_row(struct capture *c, const struct opto_line *line)
{
	u8 row[MLX75306_NUM_PIXELS * MAX_ZOOM];

	if (!c->picture)
		c->picture = picture_begin(c->out, PICTURE_GREY8, line->pixels * c->zoom, c->count);

	for (int i = 0; i < line->pixels; i++)
		memset(row + i * c->zoom, clamp(lrintf(line->levels[i]), 0, 255), c->zoom);
	picture_row(c->picture, row);
}

static bool next_line(void)
{
	int ret;

	while ((ret = opto_next(device(), line_file_ms_to_flush())) == -EAGAIN)
		line_file_flush();

	return checked_wait(ret);
}

/* Return: how many lines there were. */
static u64 record(struct capture *c)
{
	bool is_corrected = lines_are_corrected();
	u64 lines = 0;

	while ((!c->count || lines < (u64)c->count) && next_line()) {
		const struct opto_line *line = opto_line(device());

		lines++;
		if (is_corrected && line->saturated)
			c->saturated_lines++;

		if (c->format == PNG)
			write_png_row(c, line);
		else
			line_file_add(line);

		if (strcmp(c->name, "-"))
			progress("lines", lines, c->count);
	}

	return lines;
}

/* Return: how many of the @lines have been written. */
static u64 finish(struct capture *c, u64 lines)
{
	if (c->format != PNG)
		return line_file_finish();
	if (lines < (u64)c->count)
		return 0;

	picture_end(c->picture);
	outfile_commit(c->out);

	return lines;
}

static void choose_format(struct capture *c)
{
	if (has_extension(c->name, ".npy"))
		c->format = NPY;
	else if (has_extension(c->name, ".png"))
		c->format = PNG;
	else if (strcmp(c->name, "-") && !has_extension(c->name, ".csv"))
		die_usage("%s: the name must end in .csv, .npy or .png", c->name);

	if (!c->count && c->format == PNG)
		die_usage("--count 0 works only for CSV and .npy");
	if (c->format == PNG && c->count > PICTURE_MAX_SIDE)
		die_usage("a PNG holds at most %d lines; use .npy", PICTURE_MAX_SIDE);
	if (c->zoom > 1 && c->format != PNG)
		die_usage("--zoom works only for PNG");
}

static void take_integration_of(const char *name)
{
	struct mean_line mean;

	if (option_given("integration") || option_given("auto-exposure"))
		die_usage("--like goes with neither --integration nor --auto-exposure");

	or_die(mean_read(tool_context(), &mean, name, 0, 0));
	if (!mean.integration_us)
		die("%s does not tell its integration", name);

	device_set_number("integration", mean.integration_us / 1e6);
}

int cmd_capture(int argc, char **argv)
{
	static const struct usage usage = {
		.description =
		"Record lines, a row each. A .csv or .npy keeps what has come, however the run ends.",
	};
	struct capture c = { .name = "-", .count = 256, .zoom = 1 };
	const char *like = NULL;
	const struct opt options[] = {
		{ "output", 'o', "FILE", ".csv, .npy or .png (default: CSV on standard output)",
		  .string = &c.name },
		FORCE_OPTION(0),
		{ "count", 'n', "N", "lines to record (default 256; 0: until Ctrl-C)",
		  .integer = &c.count, .max = INT_MAX },
		{ "zoom", 0, "N", "draw each pixel N wide in a PNG", .integer = &c.zoom,
		  .min = 1, .max = MAX_ZOOM },
		{ "like", 0, "FILE", "use the integration time of this capture", .string = &like },
		{ .device_group = "correction" },
		{ .device_group = "device" },
		{ .device_group = "connection" },
		{ }
	};
	u64 lines;

	device_new(OPTO_LINE_SENSOR);
	parse_options(argc, argv, &usage, options);
	choose_format(&c);
	if (like)
		take_integration_of(like);

	if (c.format == PNG)
		c.out = outfile_open(c.name);
	else
		line_file_open(c.name, c.format == NPY);

	start_lines();
	lines = finish(&c, record(&c));
	device_stop();

	if (c.saturated_lines)
		warning("%llu lines had saturated pixels, which stay at 255: shorten the integration",
			c.saturated_lines);

	report_interruption(lines, c.count);

	return EXIT_SUCCESS;
}
