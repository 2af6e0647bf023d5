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

	frame_describe(frame, json);
	if (!json) {
		printf("%dx%d at %d,%d%s%s, %g MHz, %g us, gain %s%s%s\n", w.width, w.height,
		       w.left, w.top, w.flip ? ", flipped" : "", w.mirror ? ", mirrored" : "",
		       raw_frequency(frame) / 1e6, raw_integration(frame) * 1e6, gain,
		       iq ? ", I and Q" : "",
		       cut ? ", light cut by the core's duty limit" : "");
		return;
	}

	printf("\"window\": [%d, %d, %d, %d], \"flip\": %s, \"mirror\": %s, ", w.left, w.top,
	       w.width, w.height, w.flip ? "true" : "false", w.mirror ? "true" : "false");
	printf("\"frequency_hz\": %.0f, \"integration_s\": %.9f, \"gain\": \"%s\", ",
	       raw_frequency(frame), raw_integration(frame), gain);
	json_number("temperature_c", frame_celsius(millikelvin), 2);
	printf(", \"light_cut\": %s", cut ? "true" : "false");
	printf(", \"sample_format\": \"%s\"", samples[iq]);
	json_end();
}

int cmd_info(int argc, char **argv)
{
	struct frame_reader reader = raw_reader(tool_context());

	return frames_info(argc, argv, &reader, describe);
}
