// SPDX-License-Identifier: GPL-2.0-only

#include <limits.h>
#include <stdlib.h>

#include <lib/cli/recorder.h>
#include <opto/mlx75306-frame.h>

#include "commands.h"
#include "lines.h"

#define DUMP_VERSION	1
#define COMMENTS_SIZE	256

/* Return: whether the read-out is good, as far as its own bytes can tell. */
static bool write_readout(struct recorder *out, const u8 *bytes, unsigned int len, u8 bits)
{
	char text[3 * MLX75306_FRAME_MAX_LEN + COMMENTS_SIZE], *end = text;
	struct mlx75306_frame frame;
	enum mlx75306_fault fault;

	fault = mlx75306_parse(bytes, len, bits, &frame);
	if (!fault)
		fault = frame.tolerated;

	if (!out->records)
		end += sprintf(end, "# linescan dump %d\n", DUMP_VERSION);
	for (unsigned int i = 0; i < len; i++)
		end += sprintf(end, "%s%02x", i ? " " : "", bytes[i]);
	if (fault)
		end += sprintf(end, " # %.200s", mlx75306_fault_info(fault)->text);
	*end++ = '\n';

	recorder_write(out, text, end - text, 1);

	return !fault;
}

int cmd_dump(int argc, char **argv)
{
	static const struct usage usage = {
		.description =
		"Record read-outs as the chip sends them, bad ones too: one a line, in hex.\n"
		"A comment names what is wrong with each. linescan decode reads the result.",
	};
	const char *name = "-";
	int count = 16, bad = 0;
	const struct opt options[] = {
		{ "output", 'o', "FILE", "where to (default: standard output)", .string = &name },
		FORCE_OPTION(0),
		{ "count", 'n', "N", "read-outs to record (default 16)", .integer = &count,
		  .min = 1, .max = INT_MAX },
		{ .device_group = "device" },
		{ .device_group = "connection" },
		{ }
	};
	static struct recorder out;

	device_new(OPTO_LINE_SENSOR);
	parse_options(argc, argv, &usage, options);
	if (option_given("rate") || option_given("trigger"))
		die_usage("read-outs are dumped one by one, so --rate and --trigger do not apply");

	recorder_open(&out, name, "read-out");
	device_open(NULL);

	for (int i = 0; i < count; i++) {
		u8 bytes[MLX75306_FRAME_MAX_LEN];
		unsigned int len;

		len = checked(opto_read_out(device(), bytes, sizeof(bytes)));
		die_if_interrupted();

		if (!write_readout(&out, bytes, len, opto_get_number(device(), "bits")))
			bad++;
	}

	if (bad)
		warning("%d of these %d read-outs fail a check", bad, count);

	return EXIT_SUCCESS;
}
