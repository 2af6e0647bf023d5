// SPDX-License-Identifier: GPL-2.0-only

#include <stdio.h>
#include <stdlib.h>

#include <lib/cli/cli.h>
#include <lib/cli/json.h>

#include "commands.h"
#include "target.h"

static int brightness(void)
{
	return opto_get_number(device(), "brightness");
}

static const char *blink_rate(void)
{
	return opto_get_text(device(), "blink", 0);
}

static bool is_lamp_test(void)
{
	return !strcmp(opto_get_text(device(), "lamp-test", 0), "on");
}

static void draw(const struct opto_digits *digits)
{
	/* Where each segment is, with h for the dot, and what it looks like */
	static const char places[3][5] = { " a  ", "fgb ", "edch" };
	static const char strokes[3][5] = { " _  ", "|_| ", "|_|." };

	for (int row = 0; row < 3; row++) {
		for (int i = 0; i < 4 * digits->count; i++) {
			u8 lit = is_lamp_test() ? 0xff : digits->segments[i / 4];
			char place = places[row][i % 4];

			putchar(place != ' ' && lit & BIT(place - 'a') ? strokes[row][i % 4] : ' ');
		}
		putchar('\n');
	}

	printf("brightness %d%s, blink %s%s\n", brightness(), brightness() ? "" : " (shut down)",
	       blink_rate(), is_lamp_test() ? ", lamp test" : "");
}

static void print_json(const struct opto_digits *digits)
{
	json_t *segments = json_array();

	for (int i = 0; i < digits->count; i++)
		json_array_append_new(segments, json_integer(digits->segments[i]));

	json_print(json_pack("{so si ss sb}", "segments", segments, "brightness", brightness(),
			     "blink_rate", blink_rate(), "lamp_test", is_lamp_test()));
}

int cmd_show(int argc, char **argv)
{
	static const struct usage usage = {
		.description = "Draw what the display was last told to show; the chip cannot be read.",
	};
	bool json = false;
	const struct opt options[] = {
		{ "json", 0, NULL, "print the segments and settings as JSON", .flag = &json },
		{ .group = display_options },
		{ }
	};

	parse_options(argc, argv, &usage, options);
	if (json)
		print_json(open_display());
	else
		draw(open_display());

	return EXIT_SUCCESS;
}
