// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * The sensor with no module: the driver's protocol code over spidev.
 */

#include <ctype.h>
#include <limits.h>
#include <stdlib.h>

#include <lib/opto/base/clock.h>
#include <lib/opto/base/settings.h>
#include <lib/opto/device/gpio.h>
#include <lib/opto/device/permission.h>
#include <lib/opto/device/spidev.h>

#include "backend.h"

#define MAX_FAILURES	50

struct spi_sensor {
	struct sensor sensor;
	struct spidev spi;
	u32 bus_hz;
	/* FrameReady's edges; NULL if it is not wired */
	struct gpio_edges *frame_ready;

	struct mlx75306_link link;
	struct mlx75306_timing timing;
	/* The chip is known to be where @link has it; an exposure has been started. */
	bool in_step, exposing;
	u8 tx[MLX75306_FRAME_MAX_LEN], rx[MLX75306_FRAME_MAX_LEN];
	u8 last_temp;
	u32 count;
	/* When the next line of a paced capture is due */
	s64 due;
	/* Exposures that have failed since the last good one */
	int failures;
};

static struct spi_sensor *to_spi(struct sensor *sensor)
{
	return container_of(sensor, struct spi_sensor, sensor);
}

/* Unlike sleep_until(), this is not cut short by a signal: the chip needs its time. */
static void wait_until(s64 deadline)
{
	for (s64 now = monotonic_ns(); now < deadline; now = monotonic_ns())
		if (deadline - now > MLX75306_SPIN_NS)
			sleep_until(deadline);
}

static void wait_us(s64 us)
{
	wait_until(monotonic_ns() + us * NSEC_PER_USEC);
}

/* Send the command in s->tx, and as many zeros as make @len bytes. */
static bool transfer(struct spi_sensor *s, size_t len, u32 hz)
{
	mlx75306_link_sent(&s->link, s->tx);

	return spidev_transfer(&s->spi, s->tx, s->rx, len, hz);
}

static bool command(struct spi_sensor *s, u8 op, u16 arg)
{
	mlx75306_encode(s->tx, op, arg);

	return transfer(s, MLX75306_CMD_LEN, s->bus_hz);
}

static bool expose(struct spi_sensor *s, const struct mlx75306_settings *set)
{
	s64 before = monotonic_ns();

	mlx75306_encode_exposure(s->tx, set);
	s->exposing = transfer(s, MLX75306_CMD_LEN, s->bus_hz);
	s->timing = mlx75306_timing(s->tx, before, monotonic_ns());

	return s->exposing;
}

/* Return: when FrameReady rose, or 0 if the clock had to tell. */
static s64 wait_ready(const struct spi_sensor *s)
{
	const struct mlx75306_timing *timing = &s->timing;
	s64 give_up = timing->latest + MLX75306_IRQ_LATENCY_NS;

	if (!s->frame_ready || timing->latest - timing->earliest < MLX75306_SPIN_NS) {
		wait_until(timing->latest);
		return 0;
	}

	for (;;) {
		s64 now = monotonic_ns();
		s64 edge = gpio_edges_next(s->frame_ready, max(give_up - now, 0));

		if (edge >= timing->earliest)
			return edge;
		if (!edge && now >= give_up)
			return 0;
	}
}

static bool read_out(struct spi_sensor *s, const struct mlx75306_settings *set)
{
	s->exposing = false;
	mlx75306_encode_readout(s->tx, set);

	return transfer(s, mlx75306_frame_len(set->bits, set->first, set->last),
			mlx75306_readout_hz(set, s->bus_hz));
}

/* Take a @frame, whose integration ended at @end. With @chain, start the next exposure too. */
static enum mlx75306_fault take(struct spi_sensor *s, const struct mlx75306_settings *set,
				bool chain, struct mlx75306_frame *frame, s64 *end)
{
	u8 answer[MLX75306_FRAME_MAX_LEN];
	struct mlx75306_timing exposure;
	struct mlx75306_link before;
	enum mlx75306_fault fault;
	s64 edge, done;

	if (!s->exposing && !expose(s, set))
		return MLX75306_FAULT_SPI;

	edge = wait_ready(s);
	exposure = s->timing;
	before = s->link;
	if (!read_out(s, set))
		return MLX75306_FAULT_SPI;
	done = monotonic_ns();

	/* Let the chip integrate while this frame is checked and used. */
	memcpy(answer, s->rx, sizeof(answer));
	if (chain && !expose(s, set))
		return MLX75306_FAULT_SPI;

	fault = mlx75306_verify(&before, set, answer, frame);
	if (mlx75306_needs_reset(fault, &before, answer))
		s->in_step = false;
	if (fault)
		return fault;

	*end = mlx75306_integration_end(&exposure, edge);
	if (frame->has_temp)
		s->last_temp = frame->temp;

	return mlx75306_is_late(&exposure, edge, done) ? MLX75306_FAULT_LATE : MLX75306_OK;
}

static enum mlx75306_fault reset_and_greet(struct spi_sensor *s)
{
	struct mlx75306_link fresh;

	wait_us(MLX75306_T_STARTUP_US);

	/* Twice, as the driver does: the first command in a new SPI mode can be garbled. */
	for (int i = 0; i < 2; i++)
		if (!command(s, MLX75306_CMD_CR, 0))
			return MLX75306_FAULT_SPI;
	wait_us(MLX75306_T_WAKEUP_US);

	fresh = s->link;
	if (!command(s, MLX75306_CMD_RT, 0))
		return MLX75306_FAULT_SPI;

	return mlx75306_link_answers(&fresh, s->rx) ? MLX75306_OK : MLX75306_FAULT_SILENT;
}

static enum mlx75306_fault reset(struct spi_sensor *s)
{
	struct mlx75306_settings first = mlx75306_short_frame();
	struct mlx75306_frame frame;
	enum mlx75306_fault fault;
	s64 end;

	fault = reset_and_greet(s);
	if (fault)
		return fault;

	while (s->frame_ready && gpio_edges_next(s->frame_ready, 0))
		;

	if (!command(s, MLX75306_CMD_WT, mlx75306_thresholds(&s->sensor.settings) << 8))
		return MLX75306_FAULT_SPI;

	/* The dummy frame, then one for its temperature, whose test bytes stop nothing */
	first.tolerant = true;
	if (!expose(s, &first))
		return MLX75306_FAULT_SPI;

	wait_ready(s);
	if (!read_out(s, &first))
		return MLX75306_FAULT_SPI;

	fault = take(s, &first, false, &frame, &end);
	s->in_step = !fault;

	return fault;
}

static int explain_fault(const struct spi_sensor *s, enum mlx75306_fault fault)
{
	struct context *ctx = s->sensor.ctx;
	const char *path = s->spi.path;

	if (fault == MLX75306_FAULT_SPI)
		return ctx_errno(ctx, "transfer on %s failed: %m", path);

	if (fault == MLX75306_FAULT_LATE)
		return ctx_error(ctx, -ETIMEDOUT,
				 "%s: every frame is read out too late; check --gpio, or the system's load",
				 path);

	if (mlx75306_is_analog(fault))
		return ctx_error(ctx, -EIO,
				 "%s: %s; linescan dump shows the bytes, and --analog-checks count accepts them",
				 path, mlx75306_fault_info(fault)->text);

	return ctx_error(ctx, -EIO, "%s: %s; check the wiring and the supply, or lower --speed",
			 path, mlx75306_fault_info(fault)->text);
}

/* A line for which there was no time leaves a gap in the count, as it does in the driver. */
static int await_turn(struct spi_sensor *s)
{
	s64 period = s->sensor.period_ns, missed;

	if (!period)
		return 0;

	if (!s->due)
		s->due = monotonic_ns();

	while (monotonic_ns() < s->due) {
		const struct awaited turn = { .fd = -1, .until_ns = s->due };
		int ret = ctx_await(s->sensor.ctx, turn);

		if (ret < 0)
			return ret;
	}

	missed = (monotonic_ns() - s->due) / period;
	s->count += missed;
	s->due += (missed + 1) * period;

	return 0;
}

static int take_good_frame(struct spi_sensor *s, struct mlx75306_frame *frame, s64 *end)
{
	for (;;) {
		enum mlx75306_fault fault = s->in_step ? MLX75306_OK : reset(s);
		int ret;

		ret = await_turn(s);
		if (ret)
			return ret;

		if (!fault)
			fault = take(s, &s->sensor.settings, !s->sensor.period_ns, frame, end);
		if (!fault)
			return 0;

		s->count++;
		if (fault == MLX75306_FAULT_SPI)
			s->in_step = false;
		if (++s->failures >= MAX_FAILURES)
			return explain_fault(s, fault);

		ret = ctx_check_patience(s->sensor.ctx);
		if (ret)
			return ret;
	}
}

static int spi_read(struct sensor *sensor, struct line *line)
{
	struct spi_sensor *s = to_spi(sensor);
	struct mlx75306_frame frame = { };
	struct timespec now;
	s64 end = 0;
	int ret;

	ret = take_good_frame(s, &frame, &end);
	if (ret)
		return ret;

	s->failures = 0;
	if (frame.tolerated)
		sensor->tolerated++;

	clock_gettime(CLOCK_REALTIME, &now);
	line->timestamp_ns = timespec_to_ns(now) - (monotonic_ns() - end);
	line->count = s->count++;
	line->integration_ns = sensor->settings.integration_ns;
	line->temp = s->last_temp;
	memcpy(line->pixel, frame.pixel, sizeof(line->pixel));

	return 0;
}

/* A chip that does not answer the reset is read out all the same, to show what comes. */
static int spi_dump(struct sensor *sensor, u8 *bytes)
{
	const struct mlx75306_settings *set = &sensor->settings;
	unsigned int len = mlx75306_frame_len(set->bits, set->first, set->last);
	struct spi_sensor *s = to_spi(sensor);
	struct mlx75306_frame frame;
	s64 end;

	if (!s->in_step && reset(s) == MLX75306_FAULT_SPI)
		return explain_fault(s, MLX75306_FAULT_SPI);
	if (take(s, set, false, &frame, &end) == MLX75306_FAULT_SPI)
		return explain_fault(s, MLX75306_FAULT_SPI);

	memcpy(bytes, s->rx, len);

	return len;
}

static int spi_start(struct sensor *sensor)
{
	struct spi_sensor *s = to_spi(sensor);

	s->count = 0;
	s->due = 0;
	s->in_step = false;

	return 0;
}

/* A reset is the one command that may cut an exposure short. */
static int spi_stop(struct sensor *sensor)
{
	struct spi_sensor *s = to_spi(sensor);

	if (s->link.asleep || !command(s, MLX75306_CMD_CR, 0))
		return 0;

	wait_us(MLX75306_T_WAKEUP_US);
	command(s, MLX75306_CMD_SM, 0);

	return 0;
}

/* The exposure that is under way has the old time, so a reset ends it. */
static int spi_retime(struct sensor *sensor)
{
	struct spi_sensor *s = to_spi(sensor);

	s->count += s->exposing;
	s->in_step = false;

	return 0;
}

static int spi_close(struct sensor *sensor)
{
	struct spi_sensor *s = to_spi(sensor);

	if (s->spi.fd >= 0) {
		spi_stop(sensor);
		spidev_close(&s->spi);
	}

	gpio_edges_close(s->frame_ready);
	free(s);

	return 0;
}

static const struct sensor_ops spi_ops = {
	.start = spi_start,
	.read = spi_read,
	.stop = spi_stop,
	.retime = spi_retime,
	.start_dump = spi_start,
	.dump = spi_dump,
	.close = spi_close,
};

/* A GPIO chip is named as /dev/gpiochip0, as gpiochip0 or as 0. */
static const char *missing_prefix(const char *chip)
{
	if (*chip == '/')
		return "";

	return isdigit((u8)*chip) ? "/dev/gpiochip" : "/dev/";
}

static int open_gpio(struct spi_sensor *s, const char *spec)
{
	const struct setting number = { .kind = VALUE_INTEGER, .max = 65535 };
	const char *colon = strrchr(spec, ':');
	char path[PATH_MAX], advice[ADVICE_SIZE];
	struct context *ctx = s->sensor.ctx;
	int line, ret;

	if (!colon || colon == spec)
		return ctx_bad_option(ctx, "--gpio: '%s' is not CHIP:LINE, as in gpiochip0:25",
				      spec);

	ret = value_parse(ctx, "--gpio", &number, colon + 1, &line);
	if (ret)
		return ret;

	snprintf(path, sizeof(path), "%s%.*s", missing_prefix(spec), (int)(colon - spec), spec);
	s->frame_ready = gpio_edges_open(path, line, "linescan");
	if (s->frame_ready)
		return 0;

	if (errno == EPROTONOSUPPORT)
		return ctx_errno(ctx,
				 "this kernel lacks CONFIG_GPIO_CDEV_V1, which libgpiod 1.6 needs; build the tools with libgpiod 2, or leave --gpio out");

	if (errno == EACCES)
		return ctx_error(ctx, -EACCES, "cannot open %s: permission denied; %s", path,
				 permission_advice(path, false, advice));

	return ctx_errno(ctx,
			 "cannot watch line %d of %s: %m; gpioinfo lists the lines and their users",
			 line, path);
}

int sensor_open_spidev(struct context *ctx, const char *path, const char *gpio, u32 hz,
		       struct sensor **result)
{
	struct spi_sensor *s;
	int ret;

	s = malloc(sizeof(*s));
	if (!s)
		return ctx_no_memory(ctx);

	*s = (struct spi_sensor) {
		.sensor = {
			.ctx = ctx,
			.ops = &spi_ops,
			.name = path,
			.board_max_integration_ns = gpio ? MLX75306_T_INT_MAX_NS :
							   MLX75306_T_INT_TIMED_MAX_NS,
		},
		.spi.fd = -1,
		.bus_hz = hz,
		.link.asleep = true,
	};
	*result = &s->sensor;

	if (gpio) {
		ret = open_gpio(s, gpio);
		if (ret)
			return ret;
	}

	return spidev_open(ctx, &s->spi, path, SPI_MODE_3);
}
