// SPDX-License-Identifier: GPL-2.0-only

#include <lib/cli/cli.h>

#include "commands.h"

static const struct command commands[] = {
	{ "capture", cmd_capture, "record lines as CSV, .npy or a PNG waterfall" },
	{ "view", cmd_view, "show the line live in the terminal" },
	{ "measure", cmd_measure, "find a shadow's edges, width and centroid" },
	{ "calibrate", cmd_calibrate, "learn a gauge's scale from pins of known size" },
	{ "gauge", cmd_gauge, "watch an object's width, with a reading an interval" },
	{ "wavelengths", cmd_wavelengths, "learn a spectrometer's scale from a lamp's lines" },
	{ "spectrum", cmd_spectrum, "give intensity, transmittance or absorbance" },
	{ "selftest", cmd_selftest, "judge the chip's test patterns" },
	{ "dump", cmd_dump, "record raw read-outs, bad ones too" },
	{ "decode", cmd_decode, "decode read-outs from dump or a logic analyser" },
	{ }
};

int main(int argc, char **argv)
{
	return cli_main("linescan", "Use an MLX75306 line sensor.", commands, argc, argv);
}
