/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * What a gauge makes of one line.
 */
#ifndef LIBOPTO_LINE_VERDICT_H
#define LIBOPTO_LINE_VERDICT_H

#include "source.h"

struct gauge_rules {
	double low_um, high_um;
	/* A narrower shadow gives no width, and one under @dust_um leaves the gauge empty. */
	double thinnest_um, dust_um;
};

struct verdict {
	enum opto_state state;
	/* Only for a state up to OPTO_STATE_HIGH */
	double width_um, position_um;
	/* NULL, or a constant that says why there is no width */
	const char *remark;
	float light;
};

/* @limits is the option's text, or NULL. @source has its calibration. */
int gauge_rules_make(struct gauge_rules *rules, const struct line_source *source,
		     const char *limits);

/* Judge the line that @source has last read. */
struct verdict judge_line(const struct gauge_rules *rules, const struct line_source *source);

#endif
