// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <lib/opto/base/units.h>

#include "emptiness.h"
#include "measure.h"
#include "shadow.h"
#include "verdict.h"

/* With less light over the dark level, noise moves an edge by a fifth of a pixel. */
#define LEAST_LIGHT	24
/* A speck of dust covers up to so many pixels. */
#define DUST_PIXELS	5
/* A shadow under this share of the lower limit, or of the thinnest pin, is not the object's. */
#define THINNEST_SHARE	0.25

#define TOO_DARK	"there is too little light"
#define TOO_BRIGHT	"there is too much light"

static int parse_limits(struct gauge_rules *rules, const struct line_source *source,
			const char *text)
{
	const struct setting rule = { .kind = VALUE_METRES, .max = 1e4 };
	double metres[2], view_um = line_source_pixels(source) * pitch_um(source);
	char low[UNITS_TEXT_SIZE];
	int count;

	count = value_parse_list(source->ctx, "--limits", &rule, text, metres, 2);
	if (count < 0)
		return count;

	if (count != 2 || metres[0] >= metres[1])
		return ctx_bad_option(source->ctx,
				      "--limits: '%s' is not a lower and a higher width, as in 1.7mm,1.8mm",
				      text);

	rules->low_um = metres[0] * 1e6;
	rules->high_um = metres[1] * 1e6;
	if (rules->low_um > view_um)
		return ctx_bad_option(source->ctx,
				      "--limits: %s is more than the %.1f mm that the gauge sees; is a unit missing?",
				      format_quantity(&quantity_length, metres[0], low),
				      view_um / 1e3);

	return 0;
}

int gauge_rules_make(struct gauge_rules *rules, const struct line_source *source,
		     const char *limits)
{
	int ret;

	*rules = (struct gauge_rules) { .high_um = INFINITY };

	ret = limits ? parse_limits(rules, source, limits) : 0;
	if (ret)
		return ret;

	rules->dust_um = DUST_PIXELS * pitch_um(source);
	rules->thinnest_um = THINNEST_SHARE * (rules->low_um ?: source->scale.thinnest_um) ?:
			     rules->dust_um;
	rules->dust_um = min(rules->dust_um, rules->thinnest_um);

	if (source->config->min_metres != SETTING_UNSET) {
		rules->thinnest_um = source->config->min_metres * 1e6;
		rules->dust_um = rules->thinnest_um;
	}

	return 0;
}

/* A hot sensor's dark current must not pass for light. A recording lacks the covered pixel. */
static bool is_dark(const struct line_source *s)
{
	const struct correction *c = &s->correction;
	float dark = s->raw.pixel[MLX75306_DARK_PIXEL];

	if (!s->is_live)
		dark = dark_level(&c->dark, (c->first + c->last) / 2, s->scan.integration_us);

	return s->light <= MAX_DARK_LEVEL || s->light < dark + LEAST_LIGHT;
}

static enum opto_state state_of_width(const struct gauge_rules *rules, double um)
{
	if (um < rules->low_um)
		return OPTO_STATE_LOW;

	return um > rules->high_um ? OPTO_STATE_HIGH : OPTO_STATE_OK;
}

static struct verdict without_width(const struct line_source *s, enum opto_state state,
				    const char *remark)
{
	return (struct verdict) { .state = state, .remark = remark, .light = s->light };
}

struct verdict judge_line(const struct gauge_rules *rules, const struct line_source *s)
{
	struct opto_shadow shadow;
	const char *in_view;

	if (is_dark(s))
		return without_width(s, OPTO_STATE_DARK, TOO_DARK);

	shadow = measure_shadow(s);
	if (!shadow.remark && shadow.width_um >= rules->thinnest_um)
		return (struct verdict) {
			.state = state_of_width(rules, shadow.width_um),
			.width_um = shadow.width_um,
			.position_um = shadow.centroid_um,
			.light = s->light,
		};

	/* Saturation can hide a pale object, unless it is that of one stuck pixel. */
	if (s->saturated && s->light >= TOP_LEVEL_4_BITS)
		return without_width(s, OPTO_STATE_SATURATED, TOO_BRIGHT);

	in_view = check_emptiness(line_source_levels(s), line_source_pixels(s),
				  rules->dust_um / pitch_um(s),
				  correction_has_flat(&s->correction));
	if (!in_view)
		return without_width(s, OPTO_STATE_EMPTY, NULL);

	if (shadow.remark && !strcmp(shadow.remark, SATURATED_EDGES))
		return without_width(s, OPTO_STATE_SATURATED, TOO_BRIGHT);

	if (shadow.remark && strcmp(shadow.remark, NO_CONTRAST))
		in_view = shadow.remark;

	return without_width(s, OPTO_STATE_UNCLEAR, in_view);
}
