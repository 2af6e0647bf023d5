// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>

#include <lib/cli.h>
#include <lib/iiodev.h>

#include "camera.h"

#define SLOWEST_HZ	0.1
#define FASTEST_HZ	10000

static const char * const gains[] = { MLX75024_GAIN_NAMES, NULL };
static const char * const patterns[] = { MLX75024_PATTERN_NAMES, NULL };

static const char *uri, *device, *times, *frequencies, *window;
static int gain = -1, pattern = -1;
static bool flip, mirror, external, iq;
static double rate;

const struct opt camera_connection_options[] = {
	{ "uri", 'u', "URI", "use a board's iiod, as in ip:192.168.1.20", .string = &uri },
	{ "device", 'd', "NAME", "which camera, by label or as iio:deviceN", .string = &device },
	{ }
};

const struct opt camera_options[] = {
	{ "integration", 't', "TIME[,TIME]", "a phase's integration; two alternate",
	  .string = &times },
	{ "modulation", 'm', "FREQ[,FREQ]", "as in 24MHz; two alternate", .string = &frequencies },
	{ "rate", 'r', "FREQ", "frames a second", .hertz = &rate, .min = SLOWEST_HZ,
	  .max = FASTEST_HZ },
	{ "external", 0, NULL, "start each frame on the trigger input", .flag = &external },
	{ "iq", 0, NULL, "I and Q in place of taps: a quarter of the bytes", .flag = &iq },
	{ "gain", 'g', "MODE", "gain mode", .choice = &gain, .choices = gains },
	{ "window", 'w', "X,Y,W,H", "pixels to read; X and W in sixteens", .string = &window },
	{ "flip", 0, NULL, "upside down", .flag = &flip },
	{ "mirror", 0, NULL, "left to right", .flag = &mirror },
	{ "pattern", 0, "NAME", "test pattern", .choice = &pattern, .choices = patterns },
	{ .group = camera_connection_options },
	{ }
};

static void parse_window(int *box)
{
	const struct opt opt = { .integer = box, .max = 999 };

	if (parse_values("--window", &opt, window, 4) != 4 ||
	    box[0] % MLX75024_COLUMN_STEP || box[2] % MLX75024_COLUMN_STEP || !box[2] || !box[3] ||
	    box[0] + box[2] > MLX75024_WIDTH || box[1] + box[3] > MLX75024_HEIGHT)
		die_usage("--window: '%s' is not X,Y,W,H within 320x240, with X and W in sixteens",
			  window);
}

/* 6.67MHz and 13.3MHz are near enough to a divided clock; 13MHz is not. */
static bool is_near(double made, double hz)
{
	return fabs(made - hz) <= 0.01 * hz;
}

/* Whether version 1 frames miss @hz, and version 2 frames come closer */
static bool needs_fine_steps(u32 clock, double hz)
{
	u32 divided = mlx75024_nearest_hz(clock, 1, hz);

	return hz && !is_near(divided, hz) && mlx75024_nearest_hz(clock, 2, hz) != divided;
}

static void set_frequency(const char *attr, u32 clock, double hz, const char *advice)
{
	double made;

	iiodev_write(NULL, attr, "%.0f", hz > clock && is_near(clock, hz) ? clock : hz);
	made = iiodev_read_number(NULL, attr);
	if (!is_near(made, hz))
		warning("the nearest modulation to %g MHz is %g MHz%s", hz / 1e6, made / 1e6,
			advice);
}

static void set_frequencies(const double *hz)
{
	static const char * const attrs[] = {
		"modulation_frequency", "modulation_frequency_alternate",
	};
	u32 clock = iiodev_read_max(NULL, "modulation_frequency_available");
	const char *advice = "";

	/* Writing frame_version changes what both frequencies read back. */
	for (int i = 0; i < 2; i++)
		iiodev_remember(attrs[i]);

	if (needs_fine_steps(clock, hz[0]) || needs_fine_steps(clock, hz[1])) {
		if (frames_device_is_extended())
			iiodev_write(NULL, "frame_version", "2");
		else
			advice = "; finer steps need version 1.1 of the FPGA core, and its driver";
	}

	for (int i = 0; i < 2; i++)
		set_frequency(attrs[i], clock, hz[i], advice);
}

static void choose_iq(void)
{
	iiodev_require_attr("sample_format", "--iq");
	frames_require_extended("--iq");
	iiodev_write(NULL, "frame_version", "2");

	if (!iiodev_offers("sample_format", "iq"))
		die("--iq needs a bitstream whose IQ_BITS cover the ADCs' bits; a ULX3S needs a 45F or 85F for that");
	iiodev_write(NULL, "sample_format", "iq");
}

/* The frames a second that the illumination's duty allows, with a little to spare */
static double highest_rate(void)
{
	double duty = iiodev_read_number(NULL, "illumination_duty_limit") / 100;
	double even = iiodev_read_number("intensity0", "integration_time");
	double odd = iiodev_read_number("intensity0", "integration_time_alternate");

	return 0.99 * duty / MLX75024_PHASES / max(even, odd);
}

static void set_rate(double rate_before)
{
	double wanted = rate_before, made;

	/* With a trigger, the rate only limits how soon an edge is taken after the last. */
	if (rate)
		wanted = rate;
	else if (external)
		wanted = min(highest_rate(), (double)FASTEST_HZ);
	else if (times)
		wanted = min(highest_rate(), rate_before);
	iiodev_write(NULL, "sampling_frequency", "%.9f", wanted);

	if (!rate)
		return;

	made = iiodev_read_number(NULL, "sampling_frequency");
	if (made < 0.99 * rate)
		warning("these settings give %g frames a second, not %g", made, rate);
}

void camera_open(void)
{
	static const char * const edges[] = {
		"window_left", "window_top", "window_width", "window_height",
	};
	double seconds[2] = { }, hz[2] = { }, rate_before;
	const struct opt time_opt = { .seconds = seconds, .min = MLX75024_MIN_INTEGRATION_NS / 1e9,
				      .max = MLX75024_MAX_INTEGRATION_NS / 1e9 };
	const struct opt hz_opt = { .hertz = hz, .min = 1e5, .max = OPTO_MAX_CLOCK_HZ };
	int box[4];

	if (times)
		parse_values("--integration", &time_opt, times, 2);
	if (frequencies)
		parse_values("--modulation", &hz_opt, frequencies, 2);
	if (window)
		parse_window(box);

	iiodev_open(uri, "mlx75024", device);
	rate_before = iiodev_read_number(NULL, "sampling_frequency");
	if (external) {
		frames_require_extended("--external");
		iiodev_write(NULL, "trigger_mode", "external");
	}
	if (iq)
		choose_iq();

	/* Slowly for now, so that no step on the way exceeds the illumination's duty */
	iiodev_write(NULL, "sampling_frequency", "%g", SLOWEST_HZ);
	if (times) {
		iiodev_write("intensity0", "integration_time", "%.9f", seconds[0]);
		iiodev_write("intensity0", "integration_time_alternate", "%.9f", seconds[1]);
	}
	if (frequencies)
		set_frequencies(hz);
	/* The driver cuts the size to what fits beside the new corner. */
	for (int i = 0; window && i < 4; i++)
		iiodev_remember(edges[i]);
	for (int i = 0; window && i < 4; i++)
		iiodev_write(NULL, edges[i], "%d", box[i]);
	if (gain >= 0)
		iiodev_write(NULL, "gain_mode", "%s", gains[gain]);
	if (pattern >= 0)
		iiodev_write(NULL, "test_pattern", "%s", patterns[pattern]);
	if (flip)
		iiodev_write(NULL, "flip", "1");
	if (mirror)
		iiodev_write(NULL, "mirror", "1");

	set_rate(rate_before);
}

static bool waits_for_trigger(void)
{
	char mode[IIODEV_VALUE_SIZE];

	return iiodev_has_attr("trigger_mode") &&
	       !strcmp(iiodev_read(NULL, "trigger_mode", mode), "external");
}

void camera_start(struct frame_reader *reader)
{
	double period = 1 / iiodev_read_number(NULL, "sampling_frequency");

	frames_open_device(reader, waits_for_trigger() ? 0 : period);
}

void camera_not_used(const char *name)
{
	if (any_option_given(camera_options, NULL))
		warning("%s is used as it was captured; the camera's options do not change it",
			name);
}
