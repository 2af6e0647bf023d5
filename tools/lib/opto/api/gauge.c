// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * The gauge's part of the public interface.
 */

#include <lib/opto/line/intervals.h>
#include <lib/opto/line/vigil.h>

#include "kinds.h"
#include "line-common.h"

#define USUAL_INTERVAL	1.0
/* Even a wait of no time takes lines for this long, so that a program that polls keeps up. */
#define LEAST_WORK_NS	(2 * NSEC_PER_MSEC)

struct gauge_handle {
	struct opto handle;
	struct gauge_config config;
	struct line_source source;
	struct vigil vigil;
	struct gauge_rules rules;
	struct intervals intervals;

	/* Of the last line that has been judged; its sequence goes on through absences. */
	struct opto_stamp last;
	bool has_line;
	/* On the monotonic clock, when the intervals were last moved on without a sensor */
	s64 moved_at_ns;
	bool was_away;
	/* The line that has been read waits for the readings of the time before it. */
	bool holds_line;
	/* The source's losses up to the last judged line, and all losses up to the last reading */
	u64 lost, lost_told;
	/* The lines have ended, with this status, and only an unfinished interval was left. */
	bool has_ended;
	int end;

	struct opto_reading reading;
	char remark[REMARK_SIZE];
	struct opto_line line;
	struct opto_stamp line_stamp;
};

static struct gauge_handle *to_gauge(struct opto *handle)
{
	return container_of(handle, struct gauge_handle, handle);
}

static double interval_of(const struct gauge_handle *g)
{
	return g->config.interval == SETTING_UNSET ? USUAL_INTERVAL : g->config.interval;
}

static void begin_intervals(struct gauge_handle *g)
{
	g->intervals = (struct intervals) { .length = llround(interval_of(g) * NSEC_PER_SEC) };
	g->was_away = false;
	g->holds_line = false;
}

static int take_rules(struct gauge_handle *g)
{
	if (g->source.is_live && interval_of(g) < 0.001)
		return ctx_bad_option(&g->handle.ctx, "--interval: a sensor needs at least 1ms");

	return gauge_rules_make(&g->rules, &g->source, g->config.limits);
}

static int gauge_open(struct opto *handle)
{
	struct gauge_handle *g = to_gauge(handle);
	const struct line_config *config = &g->config.line;
	const char *file = handle->config.file;

	g->vigil = (struct vigil) { };
	g->last = (struct opto_stamp) { .temperature_c = NAN };
	g->has_line = false;
	g->has_ended = false;
	g->lost = 0;
	g->lost_told = 0;
	begin_intervals(g);

	if (file)
		return line_source_open(&handle->ctx, &g->source, config, file) ?: take_rules(g);

	return line_source_prepare(&handle->ctx, &g->source, config) ?: take_rules(g) ?:
	       vigil_open(&g->vigil, &g->source);
}

static int gauge_set_up(struct opto *handle)
{
	return vigil_set_up(&to_gauge(handle)->vigil);
}

static int gauge_reload(struct opto *handle)
{
	struct gauge_handle *g = to_gauge(handle);

	/* The lines so far were judged by the old settings. */
	handle->progress.skipped += g->intervals.sums.lines;
	g->has_line = false;
	begin_intervals(g);

	return line_source_load_corrections(&g->source) ?: take_rules(g);
}

static int gauge_read_back(struct opto *handle)
{
	struct gauge_handle *g = to_gauge(handle);
	const struct correction *c = &g->source.correction;
	const double limits[] = { g->rules.low_um / 1e6, g->rules.high_um / 1e6 };
	struct options *options = &handle->options;

	options_took(options, "window", (double []) { c->first, c->last }, 2);
	options_took(options, "interval", &(double) { interval_of(g) }, 1);
	options_took(options, "limits", limits, g->config.limits ? 2 : 0);
	if (!g->source.is_live)
		return 0;

	snprintf(handle->name, sizeof(handle->name), "%s", handle->info.chip);
	if (g->source.sensor)
		line_read_sensor_back(handle, g->source.sensor);
	if (g->vigil.follows)
		options_find(options, "integration")->num_taken = 0;

	handle->period = g->config.line.rate ? 1 / g->config.line.rate :
			 g->vigil.config.integration + LINE_READOUT_NS / 1e9;

	return 0;
}

static int gauge_start(struct opto *handle, bool single)
{
	struct gauge_handle *g = to_gauge(handle);

	g->last.sequence = 0;
	g->has_line = false;
	begin_intervals(g);

	return vigil_start(&g->vigil);
}

static int gauge_halt(struct opto *handle)
{
	struct gauge_handle *g = to_gauge(handle);

	vigil_stop(&g->vigil);
	begin_intervals(g);

	return 0;
}

/* Return: 1, for the result. */
static int give_reading(struct gauge_handle *g, bool skips_none)
{
	struct opto *handle = &g->handle;
	u64 lost = g->lost + handle->progress.skipped;

	intervals_close(&g->intervals, &g->reading, g->remark, skips_none);
	g->reading.stamp = &handle->stamp;
	g->reading.lost = lost - g->lost_told;
	g->lost_told = lost;

	handle->progress.tally.lost = g->lost;
	handle->stamp = g->last;
	if (g->reading.counts[OPTO_STATE_ABSENT])
		handle->stamp.timestamp_ns = g->intervals.now;

	return 1;
}

/* A step of the clock shows only against the monotonic one, which stands in for missing lines. */
static void bridge_to(struct gauge_handle *g, s64 time)
{
	s64 now = monotonic_ns();

	intervals_bridge(&g->intervals, time, now - g->moved_at_ns);
	g->moved_at_ns = now;
}

static int reach_line(struct gauge_handle *g)
{
	const struct line_source *s = &g->source;
	s64 time = s->scan.timestamp_ns;

	if (!time && g->config.interval > 0)
		return ctx_bad_input(s->ctx, "%s has no exact times, which --interval needs",
				     s->recording.name);

	if (g->was_away)
		bridge_to(g, time);
	else if (time)
		intervals_reach(&g->intervals, time);

	return 0;
}

/* Return: 1 if the line that has been read ends an interval, 0 if not, or an error. */
static int take_line(struct gauge_handle *g)
{
	const struct line_source *s = &g->source;
	u64 sequence = g->has_line ? g->last.sequence + 1 + s->lost - g->lost : g->last.sequence;
	struct verdict verdict = judge_line(&g->rules, s);
	int ret;

	ret = g->holds_line ? 0 : reach_line(g);
	if (ret)
		return ret;

	/* Setting a sensor up again can take several intervals. */
	if (g->was_away) {
		intervals_add_absence(&g->intervals, "the sensor was away");
		g->holds_line = intervals_is_over(&g->intervals);
		if (g->holds_line)
			return give_reading(g, true);
	}

	if (intervals_is_over(&g->intervals))
		ret = give_reading(g, false);

	intervals_add_line(&g->intervals, &verdict);

	g->last = line_stamp(s);
	if (s->is_live)
		g->last.sequence = sequence;
	g->lost = s->lost;
	g->has_line = true;
	g->was_away = false;

	return ret;
}

/* Return: whether the sensor's absence has now lasted past an interval. */
static bool take_absence(struct gauge_handle *g)
{
	g->was_away = true;
	bridge_to(g, clock_ns(CLOCK_REALTIME));
	intervals_add_absence(&g->intervals, g->vigil.cause);

	return intervals_is_over(&g->intervals) && give_reading(g, true);
}

/* Return: 1 with a reading, 0 at the end of the lines, or an error. */
static int work_to_reading(struct gauge_handle *g)
{
	struct context *ctx = &g->handle.ctx;
	s64 busy_until_ns = monotonic_ns() + LEAST_WORK_NS;
	bool is_live = g->source.is_live;
	int ret;

	for (;;) {
		if (g->holds_line)
			ret = 1;
		else
			ret = is_live ? vigil_next(&g->vigil) : line_source_next(&g->source);
		if (ret == -EAGAIN && is_live) {
			if (vigil_is_away(&g->vigil) && take_absence(g))
				return 1;
			if (!ctx->deadline_ns || monotonic_ns() < ctx->deadline_ns)
				continue;
		}
		if (ret <= 0)
			return ret;

		ret = take_line(g);
		g->moved_at_ns = monotonic_ns();
		if (!ret && g->moved_at_ns > busy_until_ns)
			ret = ctx_check_patience(ctx);
		if (ret)
			return ret;
	}
}

static bool gauge_has_rest(struct opto *handle)
{
	struct gauge_handle *g = to_gauge(handle);

	return !g->has_ended && intervals_has_content(&g->intervals);
}

static int gauge_next(struct opto *handle)
{
	struct gauge_handle *g = to_gauge(handle);
	int ret;

	if (g->has_ended)
		return g->end;

	ret = ctx_check_cancelled(&handle->ctx) ?: work_to_reading(g);
	if (ret > 0 || ret == -EAGAIN || !gauge_has_rest(handle))
		return ret;

	g->has_ended = true;
	g->end = ret;

	return give_reading(g, false);
}

static int gauge_release(struct opto *handle)
{
	struct gauge_handle *g = to_gauge(handle);

	vigil_stop(&g->vigil);

	return line_source_close(&g->source);
}

static const struct setting_group gauge_groups[] = {
	LINE_CONNECTION_GROUP,
	{ "device", gauge_sensor_settings, .for_device = true, .except = "window" },
	{ "correction", .table = gauge_correction_settings },
	{ "scale", .table = gauge_scale_settings },
	{ "reading", .table = gauge_reading_settings },
	{ }
};

const struct kind gauge_kind = {
	.name = "a gauge",
	.info = LINE_SENSOR_INFO,
	.size = sizeof(struct gauge_handle),
	.config_at = offsetof(struct gauge_handle, config),
	.config_size = sizeof(struct gauge_config),
	.defaults = &gauge_defaults,
	.groups = gauge_groups,
	.open = gauge_open,
	.set_up = gauge_set_up,
	.reload = gauge_reload,
	.read_back = gauge_read_back,
	.start = gauge_start,
	.halt = gauge_halt,
	.next = gauge_next,
	.has_rest = gauge_has_rest,
	.release = gauge_release,
};

const struct opto_reading *opto_reading(struct opto *handle)
{
	if (handle_require_result(handle, &gauge_kind, RESULT_SINGLE))
		return NULL;

	return &to_gauge(handle)->reading;
}

const struct opto_line *opto_last_line(struct opto *handle)
{
	struct gauge_handle *g = to_gauge(handle);

	if (handle_require_kind(handle, &gauge_kind))
		return NULL;

	if (!g->has_line || g->was_away) {
		ctx_error(&handle->ctx, -ENODATA, "the gauge has no line at present");
		return NULL;
	}

	g->line_stamp = g->last;
	g->line_stamp.sequence += handle->progress.first_sequence;
	g->line_stamp.lost = g->lost + handle->progress.skipped;
	g->line_stamp.settings = handle->settings;
	g->line = line_view(&g->source);
	g->line.stamp = &g->line_stamp;

	return &g->line;
}

const char *opto_state_name(enum opto_state state)
{
	static const char * const names[OPTO_STATES] = {
		"ok", "low", "high", "empty", "unclear", "dark", "saturated", "absent",
	};

	return (unsigned int)state < OPTO_STATES ? names[state] : NULL;
}
