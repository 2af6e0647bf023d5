// SPDX-License-Identifier: GPL-2.0-only

#include <lib/cli/frames-info.h>
#include <lib/cli/json.h>
#include <lib/cli/library.h>
#include <lib/opto/depth/raw.h>

#include "commands.h"

static void describe(const struct frame *frame, bool json)
{
	static const char * const gains[] = { MLX75024_GAIN_NAMES };
	static const char * const samples[] = { MLX75024_SAMPLE_NAMES };
	u32 iq = frame->set[MLX75024_SET_IQ];
	const char *gain = gains[frame->set[MLX75024_SET_LATCHES] >> MLX75024_LATCH_GAIN_SHIFT & 3];
	u32 millikelvin = frame->set[MLX75024_SET_MILLIKELVIN];
	bool cut = frame->trailer.status & OPTO_FRAME_LIGHT_CUT;
	struct window w = raw_window(frame);
	json_t *o;

	if (!json) {
		frame_start_line(frame);
		printf("%dx%d at %d,%d%s%s, %g MHz, %g us, gain %s%s%s\n", w.width, w.height,
		       w.left, w.top, w.flip ? ", flipped" : "", w.mirror ? ", mirrored" : "",
		       raw_frequency(frame) / 1e6, raw_integration(frame) * 1e6, gain,
		       iq ? ", I and Q" : "",
		       cut ? ", light cut by the core's duty limit" : "");
		return;
	}

	o = frame_start_object(frame);
	json_object_set_new(o, "window", json_pack("[iiii]", w.left, w.top, w.width, w.height));
	json_object_set_new(o, "flip", json_boolean(w.flip));
	json_object_set_new(o, "mirror", json_boolean(w.mirror));
	json_object_set_new(o, "frequency_hz", json_integer(llround(raw_frequency(frame))));
	json_object_set_new(o, "integration_s", json_rounded(raw_integration(frame), 9));
	json_object_set_new(o, "gain", json_string(gain));
	json_object_set_new(o, "temperature_c", json_rounded(frame_celsius(millikelvin), 2));
	json_object_set_new(o, "light_cut", json_boolean(cut));
	json_object_set_new(o, "sample_format", json_string(samples[iq]));
	json_print(o);
}

int cmd_info(int argc, char **argv)
{
	struct frame_reader reader = raw_reader(tool_context());

	return frames_info(argc, argv, &reader, describe);
}
