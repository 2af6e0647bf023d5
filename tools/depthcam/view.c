// SPDX-License-Identifier: GPL-2.0-only

#include <limits.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "colour.h"
#include "commands.h"
#include "input.h"

#define REDRAW_NS	(100 * NSEC_PER_MSEC)

/* Two pixels a character. Return: the number of terminal rows used. */
static int draw(const struct opto_depth *p, struct colour_scale scale)
{
	struct winsize size;
	int step, rows = 0;
	u8 upper[3], lower[3];

	if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) || size.ws_col < 2 || size.ws_row < 4)
		size = (struct winsize) { .ws_col = 80, .ws_row = 26 };
	step = max(DIV_ROUND_UP(p->width, size.ws_col),
		   DIV_ROUND_UP(p->height, 2 * size.ws_row - 4));

	for (size_t y = 0; y < (size_t)p->height; y += 2 * step, rows++) {
		size_t below = min(y + step, p->height - 1U);

		for (int x = 0; x < p->width; x += step) {
			colour_of(scale, p->mm[y * p->width + x], upper);
			colour_of(scale, p->mm[below * p->width + x], lower);
			printf("\033[38;2;%u;%u;%u;48;2;%u;%u;%um\u2580", upper[0], upper[1],
			       upper[2], lower[0], lower[1], lower[2]);
		}
		puts("\033[0m");
	}
	printf("red %d mm, blue %d mm; centre %5u mm\n", scale.near, scale.far,
	       p->mm[(size_t)(p->height / 2) * p->width + p->width / 2]);

	return rows + 1;
}

int cmd_view(int argc, char **argv)
{
	static const struct usage usage = {
		"[IN]", 0, 1,
		"Draw the camera's distances, or those of IN, until Ctrl-C; into a pipe, once.",
	};
	bool live = isatty(STDOUT_FILENO);
	int count = !live, rows = 0;
	const struct opt options[] = {
		{ "count", 'n', "N", "stop after N pictures", .integer = &count, .max = INT_MAX },
		{ .group = colour_options },
		{ .group = pipeline_options },
		{ .group = camera_options },
		{ }
	};
	struct colour_scale scale = { };
	bool from_file;
	s64 due = 0;

	device_new(OPTO_DEPTH_CAMERA);
	from_file = parse_options(argc, argv, &usage, options);
	device_start(from_file ? argv[0] : NULL);

	while (device_next()) {
		if (monotonic_ns() < due)
			continue;
		due = monotonic_ns() + REDRAW_NS;

		/* From the first picture only, so that a colour keeps its meaning */
		if (!rows)
			scale = colour_scale(opto_depth(device()));
		else if (live)
			printf("\r\033[%dA", rows);
		rows = draw(opto_depth(device()), scale);
		if (!flush_stdout() || (count && !--count))
			break;
	}

	if (!rows)
		die_if_interrupted();

	return device_loss_status();
}
