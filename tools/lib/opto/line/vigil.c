// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <lib/opto/device/reprobe.h>

#include "vigil.h"

/* The longest exposure smears a moving lump, and lets a room's light pass for the lamp's. */
#define LONGEST_NS	(20 * NSEC_PER_MSEC)
/* A capture's blocks are sized for its period, and still serve one that differs by this factor. */
#define PERIOD_SLACK	5

/* A wait for a line looks this often at how long it has taken. */
#define SLICE_NS	(100 * NSEC_PER_MSEC)
/* Lines that are so much overdue mean that the sensor is away. */
#define SILENCE_NS	(500 * NSEC_PER_MSEC)
/* Each failed probe is logged, so the tries get rarer: to a tenth of the time away, within these */
#define SOONEST_TRY_NS	((s64)NSEC_PER_SEC)
#define LATEST_TRY_NS	(10LL * NSEC_PER_SEC)

static void note_absence(struct vigil *v, const char *cause)
{
	/* A reading is one line of text. */
	int len = min((int)strcspn(cause, "\n"), CAUSE_SIZE - 1);

	if (!vigil_is_away(v))
		v->away_since_ns = monotonic_ns();

	if (strncmp(v->cause, cause, len))
		ctx_warn(v->source->ctx, OPTO_WARNING_DEVICE, "%s", cause);
	snprintf(v->cause, sizeof(v->cause), "%.*s", len, cause);
}

/* Give the sensor up for now, because of @error. Return: -EINTR if that is the error, or 0. */
static int let_go(struct vigil *v, int error)
{
	struct line_source *s = v->source;
	s64 now = monotonic_ns();

	if (error == -EINTR)
		return error;

	note_absence(v, s->ctx->message);
	sensor_close(s->sensor);
	s->sensor = NULL;
	v->is_started = false;
	v->retry_at_ns = now + clamp((now - v->away_since_ns) / 10, SOONEST_TRY_NS, LATEST_TRY_NS);

	return 0;
}

static void take_configuration(struct vigil *v)
{
	double seconds = v->config.integration ?: mlx75306_default_settings().integration_ns / 1e9;
	u32 longest_ns = LONGEST_NS;

	v->config = *v->source->config;
	v->follows = !v->config.integration;
	if (v->config.rate)
		longest_ns = min(longest_ns, longest_integration_at(v->config.rate));

	v->follower.longest_ns = longest_ns;
	if (v->follows)
		v->config.integration = min(seconds, longest_ns / 1e9);
}

/*
 * While the sensor is away, another must not stand in for it. The only one of a board is not held
 * to its name, since it can come back with another number.
 */
static int remember_sensor(struct vigil *v)
{
	struct line_source *s = v->source;
	struct string_list names = { };
	struct kept_text *kept = NULL;
	int ret;

	if (v->was_found || v->config.device || v->config.spidev)
		return 0;

	ret = connection_list(s->ctx, v->config.uri, "mlx75306", &names, &kept);
	kept_free(kept);
	if (ret)
		return ret;

	v->was_found = true;
	if (names.count > 1)
		snprintf(v->name, sizeof(v->name), "%s", s->sensor->name);

	return 0;
}

static int connect_sensor(struct vigil *v)
{
	struct line_source *s = v->source;
	int ret;

	if (*v->name)
		v->config.device = v->name;

	ret = sensor_open(s->ctx, &v->config, &s->sensor) ?: remember_sensor(v);
	if (ret == -ENODEV && !v->config.uri && !v->config.spidev)
		reprobe_spi_devices("mlx75306");

	return ret;
}

static bool needs_the_user(const struct context *ctx, int error)
{
	return ctx->bad_option || error == -EACCES || error == -EPERM || error == -EBUSY ||
	       error == -ERANGE || error == -EOPNOTSUPP || error == -EPROTONOSUPPORT;
}

int vigil_open(struct vigil *v, struct line_source *source)
{
	int ret;

	*v = (struct vigil) { .source = source };
	take_configuration(v);

	ret = connect_sensor(v);
	if (!ret || needs_the_user(source->ctx, ret))
		return ret;

	return let_go(v, ret);
}

int vigil_set_up(struct vigil *v)
{
	take_configuration(v);

	return v->source->sensor ? sensor_set_up(v->source->sensor, &v->config) : 0;
}

static int begin_capture(struct vigil *v)
{
	struct line_source *s = v->source;
	s64 deadline_ns = s->ctx->deadline_ns;
	int ret;

	/* Neither step can be given up and taken up again. */
	s->ctx->deadline_ns = 0;
	ret = s->sensor ? 0 : connect_sensor(v);
	if (!ret)
		ret = line_source_start(s, false, s->lines + s->lost);
	s->ctx->deadline_ns = deadline_ns;
	if (ret)
		return let_go(v, ret);

	v->is_started = true;
	v->planned_period_ns = sensor_period_ns(s->sensor);
	stopwatch_reset(&v->silence);

	return 0;
}

static int start_afresh(struct vigil *v)
{
	v->follower = (struct follower) { v->follower.longest_ns, .is_settled = !v->follows };
	v->restarted_after_ns = 0;

	return begin_capture(v);
}

int vigil_start(struct vigil *v)
{
	return v->source->sensor ? start_afresh(v) : 0;
}

void vigil_stop(struct vigil *v)
{
	int ret = v->is_started ? sensor_stop(v->source->sensor) : 0;

	v->is_started = false;
	if (ret)
		let_go(v, ret);
}

static int await_return(struct vigil *v)
{
	const struct awaited next_try = { .fd = -1, .until_ns = v->retry_at_ns };
	int ret;

	ret = ctx_await(v->source->ctx, next_try);
	if (ret > 0)
		ret = start_afresh(v);

	return ret ?: -EAGAIN;
}

static int change_integration(struct vigil *v, u32 ns)
{
	struct sensor *sensor = v->source->sensor;
	s64 period_ns;
	int ret;

	v->config.integration = ns / 1e9;
	sensor->settings.integration_ns = ns;

	period_ns = sensor_period_ns(sensor);
	if (period_ns < v->planned_period_ns * PERIOD_SLACK &&
	    period_ns > v->planned_period_ns / PERIOD_SLACK) {
		ret = sensor->ops->retime(sensor);
		return ret ? let_go(v, ret) : 0;
	}

	vigil_stop(v);

	return v->source->sensor ? begin_capture(v) : 0;
}

/* What passes the gauge during a restart is not seen, and that must show. */
static void count_restart(struct vigil *v)
{
	struct line_source *s = v->source;
	s64 gap_ns = clamp(s->scan.timestamp_ns - v->restarted_after_ns, 0, SILENCE_NS);

	s->lost += max(gap_ns / v->planned_period_ns - 1, 0);
	v->restarted_after_ns = 0;
}

static int follow_light(struct vigil *v)
{
	struct line_source *s = v->source;
	u32 ns = s->sensor->settings.integration_ns, better;
	s64 planned_ns = v->planned_period_ns;
	int ret;

	if (v->restarted_after_ns)
		count_restart(v);

	/* The buffers still hold lines from before the last change. */
	if (s->raw.integration_ns != ns)
		return 0;

	better = follower_judge(&v->follower, ns, s->light);
	if (better == ns)
		return 0;

	ret = change_integration(v, better);
	if (v->follower.is_settled && v->planned_period_ns != planned_ns)
		v->restarted_after_ns = s->scan.timestamp_ns;

	return ret;
}

static void look_at_silence(struct vigil *v)
{
	if (v->has_heard)
		stopwatch_reset(&v->silence);
	v->has_heard = false;

	if (stopwatch_look(&v->silence) > SILENCE_NS + 2 * sensor_period_ns(v->source->sensor) &&
	    !vigil_is_away(v))
		note_absence(v, "no line comes from mlx75306; dmesg tells why");
}

static int read_for_a_slice(struct line_source *s)
{
	s64 deadline_ns = s->ctx->deadline_ns, slice_end_ns = monotonic_ns() + SLICE_NS;
	int ret;

	s->ctx->deadline_ns = min(deadline_ns ?: slice_end_ns, slice_end_ns);
	ret = line_source_next(s);
	s->ctx->deadline_ns = deadline_ns;

	return ret;
}

int vigil_next(struct vigil *v)
{
	bool is_of_use;
	int ret;

	do {
		if (!v->is_started)
			return await_return(v);

		ret = read_for_a_slice(v->source);
		if (ret == -EAGAIN)
			look_at_silence(v);
		if (ret < 0)
			return ret == -EAGAIN ? ret : let_go(v, ret) ?: -EAGAIN;

		v->has_heard = true;
		is_of_use = v->follower.is_settled;

		ret = v->follows ? follow_light(v) : 0;
		if (ret)
			return ret;
	} while (!is_of_use);

	if (vigil_is_away(v) && v->is_started) {
		ctx_warn(v->source->ctx, OPTO_WARNING_DEVICE, "the sensor is back");
		*v->cause = '\0';
	}

	return 1;
}
