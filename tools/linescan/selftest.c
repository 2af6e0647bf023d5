// SPDX-License-Identifier: GPL-2.0-only

#include <stdio.h>
#include <stdlib.h>

#include <lib/cli/caveat.h>
#include <lib/cli/json.h>
#include <opto/mlx75306-frame.h>

#include "commands.h"
#include "lines.h"

#define TOO_BRIGHT	"pixels read too high, as they do in light: cover the sensor and try again"

static const char * const names[] = { MLX75306_PATTERN_NAMES };

struct verdict {
	/* By the pixels' numbers */
	int level[MLX75306_NUM_PIXELS + 1];
	int bad[MLX75306_NUM_PIXELS];
	int num_bad;
	bool too_bright;
};

static bool should_be_high(enum mlx75306_pattern pattern, int pixel)
{
	return pattern == MLX75306_PATTERN_ZEBRA12 ||
	       pattern == (pixel % 2 ? MLX75306_PATTERN_ZEBRA1 : MLX75306_PATTERN_ZEBRA2);
}

static void take_levels(const struct opto_line *line, struct verdict *v)
{
	v->level[MLX75306_ZEBRA_PIXEL] = line->zebra_level;
	v->level[MLX75306_DARK_PIXEL] = line->dark_level;

	for (int i = 0; i < line->pixels; i++)
		v->level[line->first_pixel + i] = line->levels[i];
}

static void judge(enum mlx75306_pattern pattern, struct verdict *v)
{
	for (int i = 1; i <= MLX75306_NUM_PIXELS; i++) {
		bool high = should_be_high(pattern, i);

		if (v->level[i] > (high ? MLX75306_TZ_HIGH_MAX : MLX75306_TZ_LOW_MAX))
			v->too_bright = true;
		else if (!high || v->level[i] >= MLX75306_TZ_HIGH_MIN)
			continue;

		v->bad[v->num_bad++] = i;
	}
}

static void print_text(enum mlx75306_pattern pattern, const struct verdict *v)
{
	printf("%-8s %s", names[pattern], v->num_bad ? "FAIL" : "pass");
	for (int i = 0; i < min(v->num_bad, 4); i++)
		printf("%s pixel %d is %d, not %s", i ? ";" : ":", v->bad[i],
		       v->level[v->bad[i]], should_be_high(pattern, v->bad[i]) ? "high" : "low");
	if (v->num_bad > 4)
		printf("; and %d more", v->num_bad - 4);
	putchar('\n');
}

static void print_json(enum mlx75306_pattern pattern, const struct verdict *v)
{
	json_t *bad = json_array();

	for (int i = 0; i < v->num_bad; i++)
		json_array_append_new(bad, json_integer(v->bad[i]));

	json_print(json_pack("{ss sb so}", "pattern", names[pattern], "pass", !v->num_bad,
			     "bad_pixels", bad));
}

int cmd_selftest(int argc, char **argv)
{
	static const struct usage usage = {
		.description =
		"Judge every pixel of the four test patterns: low is 0 to 40, high 140 to 240.\n"
		"Cover the sensor first, since light adds to the patterns.",
	};
	bool json = false, failed = false;
	const struct opt options[] = {
		{ "json", 0, NULL, "print a JSON object a pattern", .flag = &json },
		{ .device_group = "connection" },
		{ }
	};

	device_new(OPTO_LINE_SENSOR);
	parse_options(argc, argv, &usage, options);

	/* A marginal chip gets its verdict, and not a capture that drops every frame. */
	device_set("analog-checks", "count");
	device_open(NULL);

	for (int p = MLX75306_PATTERN_ZEBRA0; p <= MLX75306_PATTERN_ZEBRA12; p++) {
		struct verdict verdict = { };

		device_set("pattern", names[p]);
		device_snap();
		take_levels(opto_line(device()), &verdict);
		judge(p, &verdict);

		if (verdict.too_bright)
			caveat_once(TOO_BRIGHT);

		if (json)
			print_json(p, &verdict);
		else
			print_text(p, &verdict);
		failed |= verdict.num_bad;
	}

	return failed || opto_tally(device())->marginal ? EXIT_FAILURE : EXIT_SUCCESS;
}
