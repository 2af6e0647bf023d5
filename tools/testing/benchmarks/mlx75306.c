// SPDX-License-Identifier: GPL-2.0-only
/*
 * The line sensor's frame rate against the wire, on the board under --icount.
 */

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "../selftests/lib/board.h"

#define MODEL		SIM "/line0"
#define FRAMES		(80 * 256)
#define SCAN_BYTES	160
#define BUSY_PROCESSES	4
/* The read-out, the next command at 12 MHz, the chip's latency, and the shortest integration */
#define WIRE_LIMIT_US(bytes, mhz)	(8.0 * (bytes) / (mhz) + 2 + 2.5 + 10)
#define LIMIT_US			WIRE_LIMIT_US(159, 12)

#define READDEV		"iio_readdev -s %d mlx75306 >/tmp/scans 2>/dev/null"
#define SPIDEV		"linescan capture -n %d -t 10us --force -o /tmp/lines.npy " \
			"--spidev /dev/spidev0.3"
#define GAUGE		"linescan gauge -t 10us -i 100ms -l 1.7mm,1.8mm --flat flat.csv -n %d " \
			"--json >/tmp/readings"
#define READINGS	30

struct cost {
	double wall_us, cpu_us;
};

/* The chip model's time is taken out: a real chip does that work itself. */
static struct cost snapshot(void)
{
	double now = now_ns() / 1e3, idle = atof(strchr(get("/proc", "uptime"), ' ')) * 1e6;

	return (struct cost) { now, now - idle - get_int(SIM, "spi/model_ns") / 1e3 };
}

static struct cost run(const char *command)
{
	struct cost before = snapshot(), after;

	if (system(command))
		fail("%s failed", command);
	after = snapshot();

	return (struct cost) { after.wall_us - before.wall_us, after.cpu_us - before.cpu_us };
}

/* The difference of a long run and a short one leaves the start-up out. */
static struct cost per_frame(const char *brief, const char *full)
{
	struct cost a = run(brief), b = run(full);

	return (struct cost) { (b.wall_us - a.wall_us) / FRAMES, (b.cpu_us - a.cpu_us) / FRAMES };
}

/* Return: the frames missing from /tmp/scans, and their mean period in @us. */
static unsigned int inspect_scans(double *us)
{
	struct { u8 pixels[148]; u32 count; s64 timestamp; } first, last;
	FILE *file = fopen("/tmp/scans", "r");
	long frames;

	if (!file || !fread(&first, SCAN_BYTES, 1, file) || fseek(file, -SCAN_BYTES, SEEK_END) ||
	    !fread(&last, SCAN_BYTES, 1, file))
		fail("cannot read the scans");
	frames = ftell(file) / SCAN_BYTES;
	fclose(file);

	*us = (last.timestamp - first.timestamp) / 1e3 / (frames - 1);

	return last.count + 1 - frames;
}

static void report(const char *path, double us, double limit_us)
{
	printf("  %-30s %6.1f us a frame, %5.1f %% of the wire limit", path, us,
	       100 * limit_us / us);
}

static void measure_driver(const char *path)
{
	unsigned int gaps;
	struct cost cost;
	double us;

	cost = per_frame(format(READDEV, 256), format(READDEV, 256 + FRAMES));
	gaps = inspect_scans(&us);
	report(path, us, LIMIT_US);
	printf(", %u lost, %.0f us of CPU\n", gaps, cost.cpu_us);
}

static void measure_spidev(void)
{
	struct cost cost = per_frame(format(SPIDEV, 256), format(SPIDEV, 256 + FRAMES));

	report("linescan --spidev", cost.wall_us, LIMIT_US);
	printf(", %.0f us of CPU\n", cost.cpu_us);
}

/* Return: the sum of that key in the gauge's readings. */
static double sum_of_readings(const char *key)
{
	FILE *file = fopen("/tmp/readings", "r");
	char line[1024];
	double sum = 0;

	while (file && fgets(line, sizeof(line), file))
		sum += atof(strstr(line, key) + strlen(key));
	if (!file || fclose(file))
		fail("cannot read the readings");

	return sum;
}

/* Every line must have the @state, since a dark one would be quick to judge. */
static void measure_gauge(const char *path, int penumbra_um, int width_um, const char *state)
{
	struct cost brief, full;
	double lines;

	set(MODEL, "wire_width_um", "0");
	run("linescan capture -t 10us --force -o flat.csv");

	set_int(MODEL, "blur_um", penumbra_um);
	set_int(MODEL, "wire_width_um", width_um);
	brief = run(format(GAUGE, 1));
	full = run(format(GAUGE, READINGS));

	lines = sum_of_readings("\"lines\":");
	if (sum_of_readings(format("\"%s\":", state)) != lines)
		fail("not every line was %s", state);

	report(path, READINGS * 1e5 / lines, LIMIT_US);
	printf(", %.0f lost, %.0f us of CPU\n", sum_of_readings("\"lost\":"),
	       (full.cpu_us - brief.cpu_us) / lines * READINGS / (READINGS - 1));
}

static void measure_gauges(void)
{
	set(MODEL, "light_nw_cm2", "2200000");
	set(MODEL, "prnu_permille", "120");
	set(MODEL, "wire_swing_um", "1000");

	measure_gauge("gauge, penumbra of 80 um", 80, 1750, "ok");
	measure_gauge("gauge, penumbra of 350 um", 350, 1750, "ok");
	measure_gauge("gauge, empty", 350, 0, "empty");
}

static void measure_rate(const char *path, double limit_us)
{
	unsigned int gaps;
	double us;

	run(format(READDEV, FRAMES));
	gaps = inspect_scans(&us);
	report(path, us, limit_us);
	printf(", %u lost\n", gaps);
}

static void measure_under_load(void)
{
	pid_t busy[BUSY_PROCESSES];

	for (int i = 0; i < BUSY_PROCESSES; i++)
		busy[i] = start_busy_process(NULL);

	measure_rate("driver, 4 busy processes", LIMIT_US);

	for (int i = 0; i < BUSY_PROCESSES; i++)
		end_process(busy[i]);
}

static void measure_polling_controller(void)
{
	s64 usual = get_int(SIM "/spi", "poll_us");

	set(SIM "/spi", "poll_us", "1000");
	measure_driver("driver, polling controller");
	set_int(SIM "/spi", "poll_us", usual);
}

/* The BeagleBone's controller polls through a read-out, and pauses after each word. */
static void measure_mcspi(int word_bits)
{
	set(SIM "/spi", "mcspi", "1");
	set_int(SIM "/spi", "longest_word", word_bits);

	measure_rate(format("McSPI, words of %d bits", word_bits), LIMIT_US);

	set(SIM "/spi", "mcspi", "0");
	set(SIM "/spi", "longest_word", "8");
}

static void measure_resolutions(const char *dir)
{
	static const struct {
		const char *name, *bits, *accuracy;
		int bytes, mhz;
	} modes[] = {
		{ "4 bits", "4", "full", 83, 12 },
		{ "1.5 bits", "2", "full", 48, 6 },
		{ "1.5 bits, coarse thresholds", "2", "coarse", 48, 12 },
		{ "1 bit", "1", "full", 30, 3 },
		{ "1 bit, coarse thresholds", "1", "coarse", 30, 12 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(modes); i++) {
		set(dir, "resolution", modes[i].bits);
		set(dir, "threshold_accuracy", modes[i].accuracy);
		measure_rate(modes[i].name, WIRE_LIMIT_US(modes[i].bytes, modes[i].mhz));
	}
}

int main(void)
{
	const char *dir = find_named("/sys/bus/iio/devices/iio:device*", "mlx75306");

	/* Let the kernel finish what it does after booting. */
	sleep_ms(10000);
	set(dir, "in_intensity_integration_time", "0.00001");

	measure_driver("driver and iio_readdev");
	measure_spidev();
	measure_under_load();
	measure_polling_controller();
	measure_mcspi(8);
	measure_mcspi(32);
	measure_resolutions(dir);
	measure_gauges();

	return 0;
}
