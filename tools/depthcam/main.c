// SPDX-License-Identifier: GPL-2.0-only

#include <lib/cli/cli.h>

#include "commands.h"

static const struct command commands[] = {
	{ "capture", cmd_capture, "record frames, raw or as .npy" },
	{ "info", cmd_info, "list the frames in a raw capture" },
	{ "selftest", cmd_selftest, "check the address and ADC lines by the test patterns" },
	{ "depth", cmd_depth, "make distances and point clouds" },
	{ "view", cmd_view, "show distances live in the terminal" },
	{ "calibrate", cmd_calibrate, "learn the corrections from a flat wall" },
	{ "uniformity", cmd_uniformity, "give the data sheet's PDNU and PNNU" },
	{ }
};

int main(int argc, char **argv)
{
	return cli_main("depthcam", "Use an MLX75024 time-of-flight camera.", commands, argc, argv);
}
