// SPDX-License-Identifier: GPL-2.0-only

#include <lib/cli/frames-info.h>
#include <lib/cli/json.h>
#include <lib/cli/library.h>
#include <lib/opto/ccd/cut.h>

#include "commands.h"

static void describe(const struct frame *frame, bool json)
{
	static const char * const outputs[] = { KAI29050_OUTPUT_NAMES };
	static const char * const filters[] = { KAI29050_COLOUR_NAMES };
	const char *output = outputs[frame->set[KAI29050_SET_OUTPUTS]];
	const char *filter = filters[frame->set[KAI29050_SET_COLOUR] & 0xff];
	int skip = frame->set[KAI29050_SET_BETWEEN_ROWS];
	struct box cut = { 0, 0, KAI29050_WIDTH, KAI29050_HEIGHT };
	struct image im;

	or_die(cut_read(frame, &cut));
	image_init(&im, frame);
	image_cut(&im, cut);

	frame_describe(frame, json);
	if (!json) {
		printf("%dx%d from row %d, ", im.width, im.height, image_first_row(&im));
		if (im.shown.x)
			printf("column %d, ", im.shown.x);
		if (skip)
			printf("skip %d, ", skip);
		printf("binning %d, overscan %d,%d, outputs %s, %g s, %s\n", im.binning,
		       im.overscan_x, im.overscan_y, output, image_exposure(frame), filter);
		return;
	}

	printf("\"width\": %d, \"height\": %d, \"first_row\": %d, \"binning\": %d, ",
	       im.width, im.height, image_first_row(&im), im.binning);
	printf("\"overscan\": [%d, %d], \"outputs\": \"%s\", ", im.overscan_x, im.overscan_y,
	       output);
	printf("\"exposure_s\": %.9g, \"filter\": \"%s\", ", image_exposure(frame), filter);
	printf("\"first_column\": %d, \"skip\": %d, ", im.shown.x, skip);
	json_number("temperature_c", image_temperature(frame), 2);
	json_end();
}

int cmd_info(int argc, char **argv)
{
	struct frame_reader reader = image_reader(tool_context());

	return frames_info(argc, argv, &reader, describe);
}
