// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>

#include <lib/cli/caveat.h>
#include <lib/cli/json.h>
#include <lib/cli/library.h>
#include <lib/cli/options.h>
#include <lib/opto/line/config.h>
#include <lib/opto/line/recording.h>
#include <opto/mlx75306-frame.h>

#include "commands.h"
#include "trace.h"

struct decoding {
	/* The resolution, or 0 to take it from each read-out */
	u8 bits;
	int tolerant;
	bool json;

	const char *name;
	bool from_stdin;
	unsigned long good, failed;
	/* The transfer before the present one, if MOSI showed its command */
	u8 previous[MLX75306_CMD_LEN];
	bool has_previous;
};

/*
 * Return: the resolutions at which @t is an intact read-out, as a set of bits.
 * There can be several, since the shortest windows have the same length.
 */
static u8 fitting_resolutions(const struct transfer *t)
{
	u8 fitting = 0;

	for (u8 bits = 8; bits; bits /= 2)
		if (is_intact(t->miso, t->len, bits))
			fitting |= bits;

	return fitting;
}

/* Return: the highest resolution that has this length for its window, or 0. */
static u8 resolution_by_length(const struct transfer *t)
{
	u8 bits = 8;

	while (bits && t->len != readout_length(t->miso, bits))
		bits /= 2;

	return bits;
}

static void print_json(const struct mlx75306_frame *frame, u8 bits)
{
	double temperature = frame->has_temp ? celsius(frame->temp) : NAN;
	json_t *o = json_object(), *pixels = json_array();

	for (int i = frame->first; i <= frame->last; i++)
		json_array_append_new(pixels, json_integer(frame->pixel[i]));

	json_object_set_new(o, "frame", json_integer(frame->counter));
	json_object_set_new(o, "bits", json_integer(bits));
	json_object_set_new(o, "first", json_integer(frame->first));
	json_object_set_new(o, "last", json_integer(frame->last));
	json_object_set_new(o, "reverse", json_boolean(frame->reverse));
	json_object_set_new(o, "zebra", json_integer(frame->pixel[MLX75306_ZEBRA_PIXEL]));
	json_object_set_new(o, "dark", json_integer(frame->pixel[MLX75306_DARK_PIXEL]));
	if (bits == 8)
		json_object_set_new(o, "temperature_c", json_rounded(temperature, 1));
	json_object_set_new(o, "pixels", pixels);
	json_print(o);
}

static void print_text(const struct mlx75306_frame *frame, u8 bits)
{
	printf("frame %u, %u bit, zebra %u, dark %u, ", frame->counter, bits,
	       frame->pixel[MLX75306_ZEBRA_PIXEL], frame->pixel[MLX75306_DARK_PIXEL]);
	if (frame->has_temp)
		printf("%.1f C, ", celsius(frame->temp));

	printf("pixels %u-%u:", frame->first, frame->last);
	for (int i = frame->first; i <= frame->last; i++)
		printf(" %u", frame->pixel[i]);
	putchar('\n');
}

static __printf(3, 4) void reject(struct decoding *d, const struct transfer *t,
				  const char *fmt, ...)
{
	char cause[160];
	va_list args;

	va_start(args, fmt);
	vsnprintf(cause, sizeof(cause), fmt, args);
	va_end(args);

	warning("%s: line %lu: %s", d->name, t->line, cause);
	d->failed++;
}

/* Return: whether the chip's echoes agree with MOSI, as far as the trace has that. */
static bool echoes_match(const struct decoding *d, const struct transfer *t, u8 bits)
{
	if (!t->has_command)
		return true;
	if (readout_bits(t->command[0]) != bits)
		return false;
	if (memcmp(t->miso + MLX75306_AT_WINDOW, t->command + 1, 2))
		return false;

	return !d->has_previous ||
	       !memcmp(t->miso + MLX75306_AT_PREVIOUS, d->previous, MLX75306_CMD_LEN);
}

/* The command counter never returns below 16, so frame 0 with less follows a reset. */
static bool is_dummy(const struct transfer *t, const struct mlx75306_frame *frame)
{
	u8 commands = t->miso[MLX75306_AT_SANITY] & MLX75306_SANITY_COUNTER;

	return !frame->counter && commands < MLX75306_COUNTER_WRAPPED;
}

static void show(struct decoding *d, const struct transfer *t,
		 const struct mlx75306_frame *frame, u8 bits)
{
	if (frame->tolerated)
		caveat("%s: line %lu: %s; decoded all the same", d->name, t->line,
		       mlx75306_fault_info(frame->tolerated)->text);
	if (is_dummy(t, frame))
		caveat("%s: line %lu: the first frame after a reset is a dummy; ignore its pixels",
		       d->name, t->line);

	(d->json ? print_json : print_text)(frame, bits);
	d->good++;
}

static void decode_readout(struct decoding *d, const struct transfer *t)
{
	u8 fitting = fitting_resolutions(t), by_length = resolution_by_length(t), bits = d->bits;
	struct mlx75306_frame frame;
	enum mlx75306_fault fault;

	if (!bits && t->has_command)
		bits = fitting & readout_bits(t->command[0]);
	if (!bits && fitting & (fitting - 1)) {
		reject(d, t, "fits several resolutions; give --bits");
		return;
	}
	if (!bits)
		bits = fitting ?: by_length ?: 8;

	fault = mlx75306_parse(t->miso, t->len, bits, &frame);
	if (d->tolerant)
		fault = mlx75306_tolerate(fault, &frame);
	if (!fault && !echoes_match(d, t, bits))
		fault = MLX75306_FAULT_ECHO;

	if (!fault)
		show(d, t, &frame, bits);
	else if (readout_bits(t->miso[0]) && mlx75306_is_silent(t->miso + 3, t->len - 3))
		reject(d, t, "these are the bytes on MOSI, and a read-out is on MISO");
	else if (!by_length && fault == MLX75306_FAULT_CRC)
		reject(d, t, "CRC mismatch, and %u bytes is the wrong length for its window",
		       t->len);
	else if (fitting && !(fitting & bits))
		reject(d, t, "wrong length for --bits %u; it was read out at %u", bits,
		       fitting & -fitting);
	else
		reject(d, t, "%s", mlx75306_fault_info(fault)->text);
}

/* Every command but a read-out has three bytes, and its answer holds nothing to decode. */
static bool is_short_command(const struct transfer *t)
{
	return t->len == MLX75306_CMD_LEN && !(t->has_command && readout_bits(t->command[0]));
}

static int status_of(const struct decoding *d)
{
	return d->failed ? EXIT_FAILURE : EXIT_SUCCESS;
}

static void take_transfer(const struct transfer *t, void *data)
{
	struct decoding *d = data;

	if (is_short_command(t)) {
		memcpy(d->previous, t->command, sizeof(d->previous));
		d->has_previous = t->has_command;
		return;
	}

	if (t->cut)
		warning("%s: line %lu: %u bytes are skipped, since the trace starts or ends within their transfer",
			d->name, t->line, t->len);
	else if (t->len < MLX75306_FRAME_MIN_LEN || t->len > MLX75306_FRAME_MAX_LEN)
		reject(d, t, "wrong length: %u bytes, and a read-out has %d to %d", t->len,
		       MLX75306_FRAME_MIN_LEN, MLX75306_FRAME_MAX_LEN);
	else
		decode_readout(d, t);
	d->has_previous = false;

	if ((d->from_stdin || ferror(stdout)) && !flush_stdout())
		exit(status_of(d));
}

int cmd_decode(int argc, char **argv)
{
	static const struct usage usage = {
		"FILE", 1, 1,
		"Check and decode the read-outs in FILE (- for standard input). It has a transfer's\n"
		"MISO bytes in hex on each line, or is the SPI decoder's output from sigrok or\n"
		"Saleae Logic. A bad read-out is named, and the rest still decode.",
	};
	const char *bits_text = NULL;
	unsigned long bad_lines;
	struct decoding d = { };
	const struct opt options[] = {
		{ "bits", 'b', "N", "resolution: 8, 4, 2 or 1 (default: as each read-out shows)",
		  .string = &bits_text },
		{ "analog-checks", 0, "NAME", "for a frame with test levels out of limits",
		  .choice = &d.tolerant, .choices = line_check_names },
		{ "json", 0, NULL, "print a JSON object a read-out", .flag = &d.json },
		{ }
	};

	parse_options(argc, argv, &usage, options);
	if (bits_text)
		d.bits = or_die(line_parse_bits(tool_context(), bits_text));

	d.from_stdin = !strcmp(argv[0], "-");
	d.name = d.from_stdin ? "standard input" : argv[0];

	bad_lines = trace_read(argv[0], take_transfer, &d);
	d.failed += bad_lines;
	die_if_interrupted();

	if (!d.good && !d.failed)
		die("%s has no read-outs", d.name);

	return status_of(&d);
}
