// SPDX-License-Identifier: GPL-2.0-only
/*
 * The depth camera's choice of its integration, for a camera whose pictures come late.
 */

#include <lib/opto/depth/autoexposure.h>

#include "unit.h"

#define LONGEST	(1.2 / 1e3)

struct camera {
	struct autoexposure rule;
	/* Of the picture that is on its way, and of the one after it */
	double coming, asked;
	/* The times in which the modulated light alone, or the ambient, would fill a pixel */
	double lit_s, ambient_s;
	/* I and Q do not show the ambient light. */
	bool iq;
};

static struct camera settled_in_the_dark(bool iq)
{
	return (struct camera) {
		.rule = { .shortest = 1 / 1e6, .longest = LONGEST },
		.coming = LONGEST, .asked = LONGEST, .lit_s = 1, .ambient_s = 1, .iq = iq,
	};
}

/* Return: how full the picture truly was. */
static double take_picture(struct camera *c)
{
	double seconds = c->coming, lit = seconds / c->lit_s, fill = lit + seconds / c->ambient_s;

	c->coming = c->asked;
	c->asked = autoexposure_choose(&c->rule, seconds, fill >= 1 ? 1 : c->iq ? lit : fill);

	return fill;
}

static double nth_picture(struct camera *c, int n)
{
	while (--n)
		take_picture(c);

	return take_picture(c);
}

static void the_fifth_picture_is_right_after_any_change(void **state)
{
	for (double from = 80 / 1e6; from < 0.1; from *= 1.37) {
		for (double to = 80 / 1e6; to < 0.1; to *= 1.29) {
			struct camera c = settled_in_the_dark(false);
			double fill;

			c.lit_s = from;
			nth_picture(&c, 9);
			c.lit_s = to;
			fill = nth_picture(&c, 5);

			assert_true(fill <= 0.88 && (fill >= 0.45 || c.coming > LONGEST / 1.1));
			assert_near(nth_picture(&c, 50), fill, 0.001);
		}
	}
}

static void an_object_that_comes_nearer_never_saturates(void **state)
{
	struct camera c = settled_in_the_dark(false);

	for (c.lit_s = 0.01; c.lit_s > 10 / 1e6; c.lit_s /= 1.05)
		assert_true(take_picture(&c) < 1);
}

static void ambient_light_that_cannot_be_seen_seldom_saturates(void **state)
{
	for (double ambient_s = 90 / 1e6; ambient_s < LONGEST; ambient_s *= 1.3) {
		struct camera c = settled_in_the_dark(true);
		int saturated = 0;

		c.ambient_s = ambient_s;
		nth_picture(&c, 10);
		for (int i = 0; i < 10000; i++) {
			double fill = take_picture(&c);

			saturated += fill >= 1;
			assert_true(fill > 0.4);
		}
		assert_in_range(saturated, 2, 40);

		c.ambient_s = 1;
		nth_picture(&c, 1300);
		assert_near(c.coming, LONGEST, LONGEST / 10);
	}
}

static void what_always_saturates_keeps_the_shortest_time_until_it_goes(void **state)
{
	struct camera c = settled_in_the_dark(false);

	c.lit_s = 1 / 1e9;
	nth_picture(&c, 100);
	assert_near(c.coming * 1e6, 1, 0.1);

	c.lit_s = 1;
	nth_picture(&c, 5);
	assert_near(c.coming, LONGEST, LONGEST / 10);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_fifth_picture_is_right_after_any_change),
		cmocka_unit_test(an_object_that_comes_nearer_never_saturates),
		cmocka_unit_test(ambient_light_that_cannot_be_seen_seldom_saturates),
		cmocka_unit_test(what_always_saturates_keeps_the_shortest_time_until_it_goes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
