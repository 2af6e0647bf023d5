// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>

#include <lib/cli/frames-info.h>
#include <opto/mlx75024.h>

#include "commands.h"

static void print_line(const struct opto_taps *taps, bool is_iq)
{
	const struct opto_area *w = &taps->window;

	frame_start_line();
	printf("%dx%d at %d,%d%s%s, %g MHz, %g us, gain %s%s%s\n", w->width, w->height, w->x, w->y,
	       taps->is_flipped ? ", flipped" : "", taps->is_mirrored ? ", mirrored" : "",
	       taps->frequency_hz / 1e6, taps->stamp->integration_s * 1e6, taps->gain,
	       is_iq ? ", I and Q" : "",
	       taps->is_unlit ? ", light cut by the core's duty limit" : "");
}

static void print_json(const struct opto_taps *taps, bool is_iq)
{
	static const char * const samples[] = { MLX75024_SAMPLE_NAMES };
	const struct opto_area *w = &taps->window;
	json_t *o = frame_start_object();

	json_object_set_new(o, "window", json_pack("[iiii]", w->x, w->y, w->width, w->height));
	json_object_set_new(o, "flip", json_boolean(taps->is_flipped));
	json_object_set_new(o, "mirror", json_boolean(taps->is_mirrored));
	json_object_set_new(o, "frequency_hz", json_integer(llround(taps->frequency_hz)));
	json_object_set_new(o, "integration_s", json_rounded(taps->stamp->integration_s, 9));
	json_object_set_new(o, "gain", json_string(taps->gain));
	json_object_set_new(o, "temperature_c", json_rounded(taps->stamp->temperature_c, 2));
	json_object_set_new(o, "light_cut", json_boolean(taps->is_unlit));
	json_object_set_new(o, "sample_format", json_string(samples[is_iq]));
	json_print(o);
}

static void describe(bool json)
{
	const struct opto_taps *taps = opto_taps(device());
	bool is_iq = taps->planes == 2;

	if (json)
		print_json(taps, is_iq);
	else
		print_line(taps, is_iq);
}

int cmd_info(int argc, char **argv)
{
	device_new(OPTO_RAW_DEPTH_CAMERA);

	return frames_info(argc, argv, describe);
}
