// SPDX-License-Identifier: GPL-2.0-only
/*
 * The sensor with no module: the driver's protocol code over spidev.
 */

#include <ctype.h>
#include <linux/spi/spidev.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <time.h>

#include <lib/cli.h>
#include <lib/gpio.h>
#include <lib/permission.h>
#include <lib/spidev.h>

#include "sensor.h"

#define MAX_FAILURES	50

static struct spidev spi;
static struct gpio_edges *frame_ready;
static u32 bus_hz;

static struct mlx75306_link link_state;
static struct mlx75306_timing timing;
static bool in_step, exposing;
static u8 rx[MLX75306_FRAME_MAX_LEN];
static u8 last_temp;
static u32 count;

/* Unlike sleep_until(), not cut short by Ctrl-C: the chip needs its time. */
static void wait_until(s64 deadline)
{
	for (s64 now = monotonic_ns(); now < deadline; now = monotonic_ns())
		if (deadline - now > MLX75306_SPIN_NS)
			sleep_until(deadline);
}

static bool transfer(const u8 *cmd, size_t len, u32 hz)
{
	static u8 tx[MLX75306_FRAME_MAX_LEN];

	memcpy(tx, cmd, MLX75306_CMD_LEN);
	mlx75306_link_sent(&link_state, cmd);

	return spidev_transfer(&spi, tx, rx, len, hz);
}

static bool command(u8 op, u16 arg)
{
	u8 cmd[MLX75306_CMD_LEN];

	mlx75306_encode(cmd, op, arg);

	return transfer(cmd, sizeof(cmd), bus_hz);
}

static bool expose(const struct mlx75306_settings *set)
{
	s64 before = monotonic_ns();
	u8 cmd[MLX75306_CMD_LEN];

	mlx75306_encode_exposure(cmd, set);
	exposing = transfer(cmd, sizeof(cmd), bus_hz);
	timing = mlx75306_timing(cmd, before, monotonic_ns());

	return exposing;
}

/* Return: when FrameReady rose, or 0 if the clock had to tell. */
static s64 wait_ready(void)
{
	s64 give_up = timing.latest + MLX75306_IRQ_LATENCY_NS, now = monotonic_ns(), edge;

	if (!frame_ready || timing.latest - timing.earliest < MLX75306_SPIN_NS) {
		wait_until(timing.latest);
		return 0;
	}

	for (;; now = monotonic_ns()) {
		edge = gpio_edges_next(frame_ready, max(give_up - now, 0));
		if (edge >= timing.earliest)
			return edge;
		if (!edge && now >= give_up)
			return 0;
	}
}

static bool read_out(const struct mlx75306_settings *set)
{
	u8 cmd[MLX75306_CMD_LEN];

	exposing = false;
	mlx75306_encode_readout(cmd, set);

	return transfer(cmd, mlx75306_frame_len(set->bits, set->first, set->last),
			mlx75306_readout_hz(set, bus_hz));
}

static enum mlx75306_fault take(const struct mlx75306_settings *set, bool chain,
				struct mlx75306_frame *frame, s64 *end)
{
	struct mlx75306_timing exposure;
	struct mlx75306_link before;
	enum mlx75306_fault fault;
	u8 answer[sizeof(rx)];
	s64 edge, done;

	if (!exposing && !expose(set))
		return MLX75306_FAULT_SPI;

	edge = wait_ready();
	exposure = timing;
	before = link_state;
	if (!read_out(set))
		return MLX75306_FAULT_SPI;
	done = monotonic_ns();

	/* Let the chip integrate while this frame is checked and used. */
	memcpy(answer, rx, sizeof(rx));
	if (chain && !expose(set))
		return MLX75306_FAULT_SPI;

	fault = mlx75306_verify(&before, set, answer, frame);
	if (mlx75306_needs_reset(fault, &before, answer))
		in_step = false;
	if (fault)
		return fault;

	*end = mlx75306_integration_end(&exposure, edge);
	if (frame->has_temp)
		last_temp = frame->temp;

	return mlx75306_is_late(&exposure, edge, done) ? MLX75306_FAULT_LATE : MLX75306_OK;
}

static enum mlx75306_fault reset(const struct mlx75306_settings *set)
{
	struct mlx75306_settings first = mlx75306_short_frame();
	struct mlx75306_frame frame;
	struct mlx75306_link fresh;
	enum mlx75306_fault fault;
	s64 end;

	wait_until(monotonic_ns() + MLX75306_T_STARTUP_US * NSEC_PER_USEC);
	/* Twice, as the driver does: the first command in a new SPI mode can be garbled. */
	for (int i = 0; i < 2; i++)
		if (!command(MLX75306_CMD_CR, 0))
			return MLX75306_FAULT_SPI;
	wait_until(monotonic_ns() + MLX75306_T_WAKEUP_US * NSEC_PER_USEC);

	fresh = link_state;
	if (!command(MLX75306_CMD_RT, 0))
		return MLX75306_FAULT_SPI;
	if (!mlx75306_link_answers(&fresh, rx))
		return MLX75306_FAULT_SILENT;

	while (frame_ready && gpio_edges_next(frame_ready, 0))
		;

	/* The dummy frame, then one for its temperature, whose test bytes stop nothing */
	first.tolerant = true;
	if (!command(MLX75306_CMD_WT, mlx75306_thresholds(set) << 8) || !expose(&first))
		return MLX75306_FAULT_SPI;
	wait_ready();
	if (!read_out(&first))
		return MLX75306_FAULT_SPI;

	fault = take(&first, false, &frame, &end);
	in_step = !fault;

	return fault;
}

static __noreturn void give_up(enum mlx75306_fault fault)
{
	if (fault == MLX75306_FAULT_SPI)
		die("transfer on %s failed: %m", spi.path);
	if (fault == MLX75306_FAULT_LATE)
		die("%s: every frame is read out too late; check --gpio, or the system's load",
		    spi.path);

	if (mlx75306_is_analog(fault))
		die("%s: %s; linescan dump shows the bytes, and --analog-checks count accepts them",
		    spi.path, mlx75306_fault_info(fault)->text);

	die("%s: %s; check the wiring and the supply, or lower --speed", spi.path,
	    mlx75306_fault_info(fault)->text);
}

static bool spidev_read(struct sensor *sensor, struct line *line)
{
	const struct mlx75306_settings *set = &sensor->settings;
	struct mlx75306_frame frame = { };
	enum mlx75306_fault fault;
	struct timespec now;
	s64 end = 0;

	for (int failures = 1; ; failures++) {
		line->count = count++;
		fault = in_step ? MLX75306_OK : reset(set);
		if (!fault)
			fault = take(set, true, &frame, &end);
		if (!fault)
			break;

		if (fault == MLX75306_FAULT_SPI)
			in_step = false;
		if (interrupted())
			return false;
		if (failures == MAX_FAILURES)
			give_up(fault);
	}

	if (frame.tolerated)
		sensor->tolerated++;

	clock_gettime(CLOCK_REALTIME, &now);
	line->timestamp_ns = (s64)now.tv_sec * NSEC_PER_SEC + now.tv_nsec - (monotonic_ns() - end);
	line->temp = last_temp;
	memcpy(line->pixel, frame.pixel, sizeof(line->pixel));

	return true;
}

/* A chip that does not answer the reset is read out all the same, to show what comes. */
static unsigned int spidev_dump(struct sensor *sensor, u8 *bytes)
{
	const struct mlx75306_settings *set = &sensor->settings;
	unsigned int len = mlx75306_frame_len(set->bits, set->first, set->last);
	struct mlx75306_frame frame;
	s64 end;

	if (!in_step && reset(set) == MLX75306_FAULT_SPI)
		give_up(MLX75306_FAULT_SPI);
	if (take(set, false, &frame, &end) == MLX75306_FAULT_SPI)
		give_up(MLX75306_FAULT_SPI);

	memcpy(bytes, rx, len);

	return len;
}

static void spidev_start(struct sensor *sensor)
{
	count = 0;
	in_step = false;
}

/* A reset is the one command that may cut an exposure short. */
static void put_to_sleep(void)
{
	if (link_state.asleep || !command(MLX75306_CMD_CR, 0))
		return;

	wait_until(monotonic_ns() + MLX75306_T_WAKEUP_US * NSEC_PER_USEC);
	command(MLX75306_CMD_SM, 0);
}

static void spidev_stop(struct sensor *sensor)
{
	put_to_sleep();
}

static void open_gpio(const char *spec)
{
	const char *colon = strrchr(spec, ':');
	char *path;
	int line;

	if (!colon || colon == spec)
		die_usage("--gpio: '%s' is not CHIP:LINE, as in gpiochip0:25", spec);
	parse_value("--gpio", &(struct opt) { .integer = &line, .max = 65535 }, colon + 1);

	path = xasprintf("%s%.*s",
			 *spec == '/'	    ? "" :
			 isdigit((u8)*spec) ? "/dev/gpiochip" :
					      "/dev/",
			 (int)(colon - spec), spec);
	frame_ready = gpio_edges_open(path, line, "linescan");
	if (!frame_ready && errno == EACCES)
		die("cannot open %s: permission denied; %s", path, permission_advice(path, false));
	if (!frame_ready)
		die("cannot watch line %d of %s: %m; gpioinfo lists the lines and their users",
		    line, path);
	free(path);
}

struct sensor *sensor_open_spidev(const char *path, const char *gpio, u32 hz)
{
	static struct sensor sensor = {
		.start = spidev_start, .read = spidev_read, .stop = spidev_stop,
		.start_dump = spidev_start, .dump = spidev_dump,
	};

	if (gpio)
		open_gpio(gpio);
	spidev_open(&spi, path, SPI_MODE_3);
	bus_hz = hz;
	link_state.asleep = true;
	atexit(put_to_sleep);

	/* The default slack is half as long as a whole read-out. */
	prctl(PR_SET_TIMERSLACK, 1);

	sensor.settings = mlx75306_default_settings();
	sensor.max_integration_ns = gpio ? MLX75306_T_INT_MAX_NS : MLX75306_T_INT_TIMED_MAX_NS;

	return &sensor;
}
