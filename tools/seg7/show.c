// SPDX-License-Identifier: GPL-2.0-only

#include <stdio.h>
#include <stdlib.h>

#include <lib/cli/cli.h>
#include <lib/cli/json.h>

#include "commands.h"
#include "target.h"

static void draw(const struct display *display)
{
	/* Where each segment is, with h for the dot, and what it looks like */
	static const char places[3][5] = { " a  ", "fgb ", "edch" };
	static const char strokes[3][5] = { " _  ", "|_| ", "|_|." };
	const struct max6951_picture *first = &display->chip[0]->picture;

	for (int row = 0; row < 3; row++) {
		for_each_chip(display) {
			for (unsigned int i = 0; i < 4 * chip->digits; i++) {
				u8 lit = chip->picture.segments[i / 4];
				char place = places[row][i % 4];
				bool on = place != ' ' &&
					  (chip->picture.lamp_test || lit & BIT(place - 'a'));

				putchar(on ? strokes[row][i % 4] : ' ');
			}
		}
		putchar('\n');
	}

	printf("brightness %u%s, blink %s%s\n", first->brightness,
	       first->brightness ? "" : " (shut down)", display_blink_names[first->blink_rate],
	       first->lamp_test ? ", lamp test" : "");
}

static void print_json(const struct display *display)
{
	const struct max6951_picture *first = &display->chip[0]->picture;
	json_t *segments = json_array();

	for_each_chip(display)
		for (unsigned int i = 0; i < chip->digits; i++)
			json_array_append_new(segments, json_integer(chip->picture.segments[i]));

	json_print(json_pack("{so si ss sb}", "segments", segments, "brightness", first->brightness,
			     "blink_rate", display_blink_names[first->blink_rate],
			     "lamp_test", first->lamp_test));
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
