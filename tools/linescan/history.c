// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>

#include <lib/cli/device.h>
#include <lib/cli/plot.h>

#include "history.h"

#define POINTS		640
/* A longer wait from one reading to the next is taken for a step of the clock. */
#define LONGEST_GAP_S	600

static struct {
	struct outfile *out;
	double interval, limits_m[OPTO_MOST_NUMBERS];
	bool has_limits;

	/* Each point stands for @stride readings. */
	u64 readings, stride;
	s64 last_start_ns;
	double now, seconds[POINTS];
	struct span {
		double least_mm, most_mm, sum_mm, widths;
	} span[POINTS];
} h = { .stride = 1 };

static struct span join(struct span a, struct span b)
{
	return (struct span) {
		fmin(a.least_mm, b.least_mm), fmax(a.most_mm, b.most_mm), a.sum_mm + b.sum_mm,
		a.widths + b.widths,
	};
}

static void halve(void)
{
	for (int i = 0; i < POINTS / 2; i++) {
		h.seconds[i] = h.seconds[2 * i];
		h.span[i] = join(h.span[2 * i], h.span[2 * i + 1]);
	}

	h.stride *= 2;
}

void history_add(const struct opto_reading *r)
{
	double gap = (r->start_ns - h.last_start_ns) / 1e9;
	bool has_width = !isnan(r->mean_um);
	const struct span span = {
		r->min_um / 1e3, r->max_um / 1e3, has_width ? r->mean_um / 1e3 : 0, has_width,
	};
	int at;

	if (h.readings)
		h.now += gap > 0 && gap < h.interval + LONGEST_GAP_S ? gap : h.interval;
	h.last_start_ns = r->start_ns;

	if (h.readings == POINTS * h.stride)
		halve();

	at = h.readings / h.stride;
	if (h.readings++ % h.stride) {
		h.span[at] = join(h.span[at], span);
	} else {
		h.span[at] = span;
		h.seconds[at] = h.now;
	}
}

void history_finish(void)
{
	double least[POINTS], most[POINTS], mean[POINTS], low[POINTS], high[POINTS];
	const struct plot plot = {
		"time (s)", "width (mm)", h.seconds, DIV_ROUND_UP(h.readings, h.stride),
		{
			{ h.has_limits ? low : NULL, .rgb = PLOT_RED },
			{ h.has_limits ? high : NULL, .rgb = PLOT_RED },
			{ least, .rgb = PLOT_PALE_BLUE },
			{ most, .rgb = PLOT_PALE_BLUE },
			{ mean, .rgb = PLOT_BLUE },
		},
	};
	struct outfile *out = h.out;

	if (!out || !h.readings)
		return;

	for (int i = 0; i < plot.points; i++) {
		least[i] = h.span[i].least_mm;
		most[i] = h.span[i].most_mm;
		mean[i] = h.span[i].widths ? h.span[i].sum_mm / h.span[i].widths : NAN;
		low[i] = h.limits_m[0] * 1e3;
		high[i] = h.limits_m[1] * 1e3;
	}

	h.out = NULL;
	plot_write(&plot, out);
	outfile_commit(out);
}

static void rescue_plot(struct rescue *rescue, FILE *message)
{
	history_finish();
}

void history_open(struct outfile *out)
{
	static struct rescue rescue = { .run = rescue_plot };

	h.out = out;
	h.interval = opto_get_number(device(), "interval");
	h.has_limits = opto_get_numbers(device(), "limits", h.limits_m) == 2;
	rescue_add(&rescue);
}
