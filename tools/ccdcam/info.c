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
	json_t *o;

	or_die(cut_read(frame, &cut));
	image_init(&im, frame);
	image_cut(&im, cut);

	if (!json) {
		frame_start_line(frame);
		printf("%dx%d from row %d, ", im.width, im.height, image_first_row(&im));
		if (im.shown.x)
			printf("column %d, ", im.shown.x);
		if (skip)
			printf("skip %d, ", skip);
		printf("binning %d, overscan %d,%d, outputs %s, %g s, %s\n", im.binning,
		       im.overscan_x, im.overscan_y, output, image_exposure(frame), filter);
		return;
	}

	o = frame_start_object(frame);
	json_object_set_new(o, "width", json_integer(im.width));
	json_object_set_new(o, "height", json_integer(im.height));
	json_object_set_new(o, "first_row", json_integer(image_first_row(&im)));
	json_object_set_new(o, "binning", json_integer(im.binning));
	json_object_set_new(o, "overscan", json_pack("[ii]", im.overscan_x, im.overscan_y));
	json_object_set_new(o, "outputs", json_string(output));
	json_object_set_new(o, "exposure_s", json_rounded(image_exposure(frame), 9));
	json_object_set_new(o, "filter", json_string(filter));
	json_object_set_new(o, "first_column", json_integer(im.shown.x));
	json_object_set_new(o, "skip", json_integer(skip));
	json_object_set_new(o, "temperature_c", json_rounded(image_temperature(frame), 2));
	json_print(o);
}

int cmd_info(int argc, char **argv)
{
	struct frame_reader reader = image_reader(tool_context());

	return frames_info(argc, argv, &reader, describe);
}
