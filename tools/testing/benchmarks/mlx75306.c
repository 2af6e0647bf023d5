// SPDX-License-Identifier: GPL-2.0-only
/*
 * The line sensor's frame rate against the wire, on the board under --icount.
 */

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "../selftests/lib/board.h"

#define FRAMES		(80 * 256)
#define SCAN_BYTES	160
#define BUSY_PROCESSES	4
/* 162 bytes at 12 MHz, 2.5 us of chip latency, and the shortest integration */
#define LIMIT_US	(110.5 + 10)

#define READDEV		"iio_readdev -s %d mlx75306 >/tmp/scans 2>/dev/null"
#define SPIDEV		"linescan capture -n %d -t 10us -o /tmp/lines.npy " \
			"--spidev /dev/spidev0.3"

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

static void report(const char *path, double us)
{
	printf("  %-30s %6.1f us a frame, %5.1f %% of the wire limit", path, us,
	       100 * LIMIT_US / us);
}

int main(void)
{
	const char *dir = find_named("/sys/bus/iio/devices/iio:device*", "mlx75306");
	pid_t busy[BUSY_PROCESSES];
	unsigned int gaps;
	struct cost cost;
	double us;

	/* Let the kernel finish what it does after booting. */
	sleep_ms(10000);
	set(dir, "in_intensity_integration_time", "0.00001");

	cost = per_frame(format(READDEV, 256), format(READDEV, 256 + FRAMES));
	gaps = inspect_scans(&us);
	report("driver and iio_readdev", us);
	printf(", %u lost, %.0f us of CPU\n", gaps, cost.cpu_us);

	cost = per_frame(format(SPIDEV, 256), format(SPIDEV, 256 + FRAMES));
	report("linescan --spidev", cost.wall_us);
	printf(", %.0f us of CPU\n", cost.cpu_us);

	for (int i = 0; i < BUSY_PROCESSES; i++) {
		busy[i] = fork();
		if (busy[i] < 0)
			fail("cannot fork: %m");
		while (!busy[i])
			;
	}

	run(format(READDEV, FRAMES));
	gaps = inspect_scans(&us);
	report("driver, 4 busy processes", us);
	printf(", %u lost\n", gaps);

	for (int i = 0; i < BUSY_PROCESSES; i++)
		kill(busy[i], SIGKILL);

	return 0;
}
