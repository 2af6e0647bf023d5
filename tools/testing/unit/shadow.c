// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>

#include <lib/opto/line/shadow.h>

#include "unit.h"

#define COUNT	142

/* Darken @left to @right, through a Gaussian blur of @sigma pixels. */
static void cast(float *values, double left, double right, double sigma)
{
	for (int i = 0; i < COUNT; i++) {
		double covered = 0;

		for (int k = 0; k < 200; k++) {
			double x = i + (k + 0.5) / 200, s = sigma * M_SQRT2;

			covered += (erf((x - left) / s) - erf((x - right) / s)) / 400;
		}
		values[i] = 6 + (values[i] - 6) * (1 - covered);
	}
}

static void light(float *values, double slope)
{
	for (int i = 0; i < COUNT; i++)
		values[i] = 200 + slope * (i - COUNT / 2);
}

static void edges_sharp_or_blurred(void **state)
{
	static const double sigmas[] = { 0.001, 0.2, 0.5, 1, 1.5 };
	float values[COUNT];
	struct shadow s;

	for (int i = 0; i < 300; i++) {
		double left = random_in(12000, 60000) / 1e3;
		double right = left + random_in(12000, 65000) / 1e3;

		light(values, random_in(-20, 20) / 100.0);
		cast(values, left, right, sigmas[i % ARRAY_SIZE(sigmas)]);

		assert_null(find_shadow(values, COUNT, SHADOW_USUAL_WIDTH, &s));
		assert_near(s.left, left, 0.04);
		assert_near(s.right, right, 0.04);
		assert_near(s.centroid, (left + right) / 2, 0.1);
	}
}

static void widest_of_several(void **state)
{
	float values[COUNT];
	struct shadow s;

	light(values, 0);
	cast(values, -5, 40, 0.3);
	cast(values, 50, 54, 0.3);
	cast(values, 70.25, 80.5, 0.3);

	assert_null(find_shadow(values, COUNT, SHADOW_USUAL_WIDTH, &s));
	assert_near(s.right - s.left, 10.25, 0.04);
}

static void nothing_to_measure(void **state)
{
	float values[COUNT];
	struct shadow s;

	light(values, 0.3);
	assert_string_equal(find_shadow(values, COUNT, SHADOW_USUAL_WIDTH, &s),
			    "the line has too little contrast");
	cast(values, 120, 150, 0.3);
	assert_string_equal(find_shadow(values, COUNT, SHADOW_USUAL_WIDTH, &s),
			    "the shadow runs off the end of the window");
}

static void noise_stays_in_bounds(void **state)
{
	int found = 0;
	struct shadow s;

	for (int i = 0; i < 50000; i++) {
		int count = random_in(1, i % 2 ? 8 : COUNT);
		float *values = malloc(count * sizeof(*values));

		for (int k = 0; k < count; k++)
			values[k] = i % 3 ? random_in(-20, 300) : random_in(0, 2) * 64;
		if (!find_shadow(values, count, 0, &s)) {
			assert_true(s.left >= -1 && s.left <= s.right && s.right <= count + 1);
			assert_true(isfinite(s.centroid));
			found++;
		}
		free(values);
	}

	assert_true(found > 10000);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(edges_sharp_or_blurred),
		cmocka_unit_test(widest_of_several),
		cmocka_unit_test(nothing_to_measure),
		cmocka_unit_test(noise_stays_in_bounds),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
