// SPDX-License-Identifier: GPL-2.0-only

#include <lib/cli/frames-info.h>

#include "commands.h"

static void print_line(const struct opto_image *im)
{
	frame_start_line();
	printf("%dx%d from row %d, ", im->width, im->height, im->first_row);
	if (im->first_column)
		printf("column %d, ", im->first_column);
	if (im->skip)
		printf("skip %d, ", im->skip);
	printf("binning %d, overscan %d,%d, outputs %s, %g s, %s\n", im->binning,
	       im->overscan_pixels, im->overscan_lines, im->outputs, im->stamp->integration_s,
	       im->sensor_filter);
}

static void print_json(const struct opto_image *im)
{
	json_t *o = frame_start_object();

	json_object_set_new(o, "width", json_integer(im->width));
	json_object_set_new(o, "height", json_integer(im->height));
	json_object_set_new(o, "first_row", json_integer(im->first_row));
	json_object_set_new(o, "binning", json_integer(im->binning));
	json_object_set_new(o, "overscan",
			    json_pack("[ii]", im->overscan_pixels, im->overscan_lines));
	json_object_set_new(o, "outputs", json_string(im->outputs));
	json_object_set_new(o, "exposure_s", json_rounded(im->stamp->integration_s, 9));
	json_object_set_new(o, "filter", json_string(im->sensor_filter));
	json_object_set_new(o, "first_column", json_integer(im->first_column));
	json_object_set_new(o, "skip", json_integer(im->skip));
	json_object_set_new(o, "temperature_c", json_rounded(im->stamp->temperature_c, 2));
	json_print(o);
}

static void describe(bool json)
{
	if (json)
		print_json(opto_image(device()));
	else
		print_line(opto_image(device()));
}

int cmd_info(int argc, char **argv)
{
	return frames_info(argc, argv, describe);
}
