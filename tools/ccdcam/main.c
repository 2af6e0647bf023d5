// SPDX-License-Identifier: GPL-2.0-only

#include <lib/cli/device.h>

#include "commands.h"

static const struct command commands[] = {
	{ "capture", cmd_capture, "take a frame or a series, as FITS, PNG, .npy or raw" },
	{ "convert", cmd_convert, "make images from a raw capture" },
	{ "info", cmd_info, "list the frames in a raw capture" },
	{ "grade", cmd_grade, "test a sensor as its data sheet does" },
	{ "transfer", cmd_transfer, "measure the gain and the noise by photon transfer" },
	{ "power", cmd_power, "keep the sensor powered between captures, or not" },
	{ "selftest", cmd_selftest, "find the direction of the vertical clocks" },
	{ }
};

int main(int argc, char **argv)
{
	device_new(OPTO_CCD_CAMERA);

	return cli_main("ccdcam", "Use a KAI-29050 CCD camera.", commands, argc, argv);
}
