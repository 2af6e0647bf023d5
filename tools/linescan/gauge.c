// SPDX-License-Identifier: GPL-2.0-only

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <systemd/sd-daemon.h>
#include <time.h>

#include <lib/cli/caveat.h>
#include <lib/cli/json.h>

#include "commands.h"
#include "history.h"
#include "lines.h"
#include "onlookers.h"
#include "panel.h"
#include "publisher.h"

/* Onlookers are served this often. */
#define TURN_MS		50
#define WATCHDOG_NS	((s64)NSEC_PER_SEC)

struct outputs {
	bool json, changes_only, shows, publishes;
	const char *display, *plot;

	u64 readings;
	enum opto_state last_state;
};

static json_t *json_of(const struct opto_reading *r)
{
	json_t *o = json_object(), *counts = json_object();
	double integration_us = r->stamp->integration_s * 1e6;

	for (int state = 0; state < OPTO_STATES; state++)
		json_object_set_new(counts, opto_state_name(state), json_integer(r->counts[state]));

	json_object_set_new(o, "timestamp_ns",
			    r->start_ns ? json_integer(r->start_ns) : json_null());
	json_object_set_new(o, "state", json_string(opto_state_name(r->state)));
	json_object_set_new(o, "min_um", json_rounded(r->min_um, 2));
	json_object_set_new(o, "mean_um", json_rounded(r->mean_um, 2));
	json_object_set_new(o, "max_um", json_rounded(r->max_um, 2));
	json_object_set_new(o, "scatter_um", json_rounded(r->scatter_um, 2));
	json_object_set_new(o, "position_um", json_rounded(r->position_um, 1));
	json_object_set_new(o, "light", json_rounded(r->light, 1));
	json_object_set_new(o, "integration_us",
			    json_rounded(r->lines && integration_us ? integration_us : NAN, 1));
	json_object_set_new(o, "lines", json_integer(r->lines));
	json_object_set_new(o, "lost", json_integer(r->lost));
	json_object_set_new(o, "counts", counts);
	json_object_set_new(o, "remark", json_text(r->remark));

	return o;
}

static void print_text(const struct opto_reading *r)
{
	time_t seconds = r->start_ns / NSEC_PER_SEC;
	struct tm local;
	char clock[16];

	if (r->start_ns && localtime_r(&seconds, &local) &&
	    strftime(clock, sizeof(clock), "%T", &local))
		printf("%s.%03d  ", clock, (int)(r->start_ns % NSEC_PER_SEC / NSEC_PER_MSEC));

	printf("%-9s  ", opto_state_name(r->state));
	if (!isnan(r->mean_um))
		printf("mean %.1f um, %.1f to %.1f, ", r->mean_um, r->min_um, r->max_um);

	printf("%" PRIu64 " lines, %" PRIu64 " lost%s%s\n", r->lines, r->lost,
	       r->remark ? ": " : "", r->remark ?: "");
}

static void publish(const struct opto_reading *r)
{
	json_t *object = json_of(r);
	char *text = json_line(object);

	json_decref(object);
	if (!text)
		die("out of memory");

	publisher_send(text);
}

/* Return: false if the reader of standard output has gone. */
static bool hand_out(struct outputs *out, const struct opto_reading *r)
{
	bool is_change = !out->readings++ || r->state != out->last_state;

	out->last_state = r->state;
	if (out->shows)
		panel_show(r);
	if (out->publishes)
		publish(r);
	if (out->plot)
		history_add(r);

	if (out->changes_only && !is_change)
		return true;

	if (out->json)
		json_print(json_of(r));
	else
		print_text(r);

	return flush_stdout();
}

/* A sensor that is away is no reason to be restarted, but a loop that has stopped is. */
static void feed_watchdog(void)
{
	static s64 due_ns;

	if (monotonic_ns() < due_ns)
		return;

	due_ns = monotonic_ns() + WATCHDOG_NS;
	sd_notify(0, "WATCHDOG=1");
}

static void run_gauge(struct outputs *out)
{
	for (;;) {
		int ret = opto_next(device(), TURN_MS);

		if (ret == -EAGAIN)
			checked(0);
		else if (!checked_wait(ret) || !hand_out(out, opto_reading(device())))
			return;

		onlookers_serve();
		feed_watchdog();
	}
}

int cmd_gauge(int argc, char **argv)
{
	static const struct usage usage = {
		"[FILE]", 0, 1,
		"Measure every line of the sensor until Ctrl-C, or of the capture FILE, and give a\n"
		"reading for each interval. Its state is the worst that any line had: ok, low, high,\n"
		"empty, unclear, dark, saturated, or absent while there is no sensor.",
	};
	struct outputs out = { };
	int count = 0;
	const struct opt options[] = {
		{ .device_group = "reading" },
		{ "count", 'n', "N", "stop after N readings", .integer = &count, .max = INT_MAX },
		{ "json", 0, NULL, "print a JSON object a reading", .flag = &out.json },
		{ "changes-only", 0, NULL, "print a reading only if its state is a new one",
		  .flag = &out.changes_only },
		{ "plot", 0, "FILE.png", "at the end, draw the widths over time",
		  .string = &out.plot },
		FORCE_OPTION(0),
		{ "show", 0, NULL, "show millimetres or the fault on the LED display",
		  .flag = &out.shows },
		{ "display", 0, "NAME", "the same, on the display of this LED's name",
		  .string = &out.display },
		{ .group = broker_options },
		{ .device_group = "scale" },
		{ .device_group = "correction" },
		{ .device_group = "device" },
		{ .device_group = "connection" },
		{ }
	};
	struct broker broker;
	const char *file;

	device_new(OPTO_GAUGE);
	file = parse_options(argc, argv, &usage, options) ? argv[0] : NULL;
	if (out.plot && !has_extension(out.plot, ".png"))
		die_usage("%s: the name must end in .png", out.plot);

	out.publishes = broker_prepare(&broker);
	out.shows |= !!out.display;
	device_set_number("count", count);
	tighten_timers();
	device_open(file);
	if (out.plot)
		history_open(outfile_open(out.plot));

	/* What the files have shown holds for every reading. */
	caveats_keep();
	if (!file)
		onlookers_invite();
	if (out.shows)
		panel_open(out.display);
	if (out.publishes)
		publisher_open(&broker);

	checked(opto_start(device()));
	sd_notify(0, "READY=1");
	run_gauge(&out);
	history_finish();
	device_stop();
	if (out.publishes)
		publisher_close();

	/* A gauge that is left running ends by a signal. */
	if (file || out.readings < (u64)count)
		die_if_interrupted();

	return EXIT_SUCCESS;
}
