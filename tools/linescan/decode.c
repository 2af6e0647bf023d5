// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdlib.h>

#include <lib/cli.h>
#include <lib/json.h>
#include <lib/text.h>

#include "commands.h"
#include "hex.h"
#include "sensor.h"

struct decoding {
	/* The resolution, or 0 to take it from each line */
	u8 bits;
	int tolerant;
	bool json;
};

/*
 * Return: the resolutions at which @rx is an intact read-out, as a set of bits.
 * There can be several, since the shortest windows have the same length.
 */
static u8 fitting_resolutions(const u8 *rx, unsigned int len)
{
	struct mlx75306_frame frame;
	u8 fitting = 0;

	for (u8 bits = 8; bits; bits /= 2) {
		enum mlx75306_fault fault = mlx75306_parse(rx, len, bits, &frame);

		if (!fault || mlx75306_is_analog(fault))
			fitting |= bits;
	}

	return fitting;
}

/* Return: the highest resolution that has this length for its window, or 0. */
static u8 resolution_by_length(const u8 *rx, unsigned int len)
{
	struct mlx75306_frame frame;
	u8 bits = 8;

	mlx75306_parse_window(rx, &frame);
	while (bits && len != mlx75306_frame_len(bits, frame.first, frame.last))
		bits /= 2;

	return bits;
}

static void print_frame(const struct mlx75306_frame *frame, u8 bits, bool json)
{
	u8 zebra = frame->pixel[MLX75306_ZEBRA_PIXEL], dark = frame->pixel[MLX75306_DARK_PIXEL];
	double temperature = frame->has_temp ? celsius(frame->temp) : NAN;

	if (json) {
		printf("{\"frame\": %u, \"bits\": %u, \"first\": %u, \"last\": %u, \"reverse\": %s, ",
		       frame->counter, bits, frame->first, frame->last,
		       frame->reverse ? "true" : "false");
		printf("\"zebra\": %u, \"dark\": %u, ", zebra, dark);
		if (bits == 8) {
			json_number("temperature_c", temperature, 1);
			printf(", ");
		}
		printf("\"pixels\": [");
	} else {
		printf("frame %u, %u bit, zebra %u, dark %u, ", frame->counter, bits, zebra, dark);
		if (frame->has_temp)
			printf("%.1f C, ", temperature);
		printf("pixels %u-%u: ", frame->first, frame->last);
	}

	for (int i = frame->first; i <= frame->last; i++)
		printf("%s%u", i == frame->first ? "" : json ? ", " : " ", frame->pixel[i]);
	puts(json ? "]}" : "");
}

/* Return: whether @rx was a good read-out. */
static bool decode(const struct text_reader *in, const u8 *rx, int len,
		   const struct decoding *how)
{
	u8 bits = how->bits, fitting, by_length;
	struct mlx75306_frame frame;
	enum mlx75306_fault fault;

	if (len < MLX75306_FRAME_MIN_LEN || len > MLX75306_FRAME_MAX_LEN) {
		warning("%s: line %lu: wrong length: %d bytes, and a read-out has %d to %d",
			in->name, in->number, len, MLX75306_FRAME_MIN_LEN, MLX75306_FRAME_MAX_LEN);
		return false;
	}

	fitting = fitting_resolutions(rx, len);
	if (!bits && fitting & (fitting - 1)) {
		warning("%s: line %lu: fits several resolutions; give --bits", in->name,
			in->number);
		return false;
	}

	by_length = resolution_by_length(rx, len);
	bits = bits ?: fitting ?: by_length ?: 8;
	fault = mlx75306_parse(rx, len, bits, &frame);
	if (how->tolerant)
		fault = mlx75306_tolerate(fault, &frame);
	if (!fault) {
		if (frame.tolerated)
			warning("%s: line %lu: %s; decoded all the same", in->name, in->number,
				mlx75306_fault_info(frame.tolerated)->text);
		print_frame(&frame, bits, how->json);
		return true;
	}

	if (!by_length && fault == MLX75306_FAULT_CRC)
		warning("%s: line %lu: CRC mismatch, and %d bytes is the wrong length for its window",
			in->name, in->number, len);
	else if (fitting && !(fitting & bits))
		warning("%s: line %lu: wrong length for --bits %u; it was read out at %u",
			in->name, in->number, bits, fitting & -fitting);
	else
		warning("%s: line %lu: %s", in->name, in->number, mlx75306_fault_info(fault)->text);

	return false;
}

int cmd_decode(int argc, char **argv)
{
	static const struct usage usage = {
		"FILE", 1, 1,
		"Check and decode FILE (- for standard input), which has one read-out a line:\n"
		"its MISO bytes in hex. A bad line is named, and the rest still decode.",
	};
	const char *bits_text = NULL, *bad, *text;
	struct decoding how = { };
	const struct opt options[] = {
		{ "bits", 'b', "N", "resolution: 8, 4, 2 or 1 (default: as each line shows)",
		  .string = &bits_text },
		{ "analog-checks", 0, "NAME", "for a frame with test levels out of limits",
		  .choice = &how.tolerant, .choices = check_names },
		{ "json", 0, NULL, "print a JSON object a line", .flag = &how.json },
		{ }
	};
	unsigned long good = 0, failed = 0;
	u8 rx[MLX75306_FRAME_MAX_LEN];
	struct text_reader in;
	int len;

	parse_options(argc, argv, &usage, options);
	if (bits_text)
		how.bits = parse_bits(bits_text);

	text_open(&in, argv[0]);
	while ((text = text_read_line(&in))) {
		len = parse_hex(text, rx, sizeof(rx), &bad);
		if (!len)
			continue;

		if (len < 0)
			warning("%s: line %lu: not bytes in hex at '%s'", in.name, in.number,
				text_excerpt(bad));
		if (len > 0 && decode(&in, rx, len, &how))
			good++;
		else
			failed++;

		if ((in.stream == stdin || ferror(stdout)) && !flush_stdout())
			break;
	}
	text_close(&in);
	die_if_interrupted();

	if (!good && !failed)
		die("%s has no read-outs", in.name);

	return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
