// SPDX-License-Identifier: GPL-2.0-only
/*
 * The CCD's cluster, column and grade rules, from both sides of each limit.
 */

#include <ccdcam/survey.h>
#include <lib/opto/base/median.h>

#include "unit.h"

static struct survey s;

static void plant(int left, int top, int width, int height)
{
	for (int i = 0; i < width * height; i++)
		defects_add(&s.major, left + i % width, top + i / width, DEFECT_DARK);
}

/* Return: the grade, or 0. The defects go; the counts stay until the next. */
static int grade(void)
{
	char why[160];
	int result;

	s = (struct survey) { .major = s.major, .filter = s.filter };
	defects_sort(&s.major);
	survey_groups(&s);
	result = survey_grade(&s, why, sizeof(why));
	s.major.count = 0;

	return result;
}

static void counts(void **state)
{
	static const struct { int count, width, height, filter, grade; } cases[] = {
		{ 270, 1, 1, 0, 1 }, { 271, 1, 1, 0, 2 }, { 540, 1, 1, 0, 2 }, { 541, 1, 1, 0, 0 },
		{ 20, 2, 1, 0, 1 }, { 21, 2, 1, 0, 2 }, { 50, 2, 1, 0, 2 }, { 51, 2, 1, 0, 0 },
		{ 1, 4, 1, 0, 1 }, { 1, 5, 1, 0, 2 }, { 1, 6, 1, 0, 0 },
		{ 1, 1, 10, 0, 1 }, { 1, 1, 11, 0, 2 }, { 7, 1, 4000, 0, 2 }, { 8, 1, 11, 0, 0 },
		{ 27, 1, 11, 1, 2 }, { 28, 1, 11, 1, 0 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		s.filter = cases[i].filter;
		for (int n = 0; n < cases[i].count; n++)
			plant(100 + 10 * n, 100, cases[i].width, cases[i].height);
		assert_int_equal(grade(), cases[i].grade);
	}
}

static void cluster_sizes_along_a_diagonal(void **state)
{
	static const int cases[][2] = { { 19, 1 }, { 20, 2 }, { 38, 2 }, { 39, 0 } };

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		for (int n = 0; n < cases[i][0]; n++)
			plant(190 - n, 160 + n, 1, 1);
		assert_int_equal(grade(), cases[i][1]);
		assert_int_equal(s.clusters, 1);
	}
}

static void spacing(void **state)
{
	for (int gap = 1; gap <= 2; gap++) {
		plant(100, 100, 2, 2);
		plant(102 + gap, 102 + gap, 2, 2);
		assert_int_equal(grade(), gap == 2);

		plant(100, 100, 1, 50);
		plant(98 - gap, 120, 2, 1);
		assert_int_equal(grade(), gap == 2 ? 2 : 0);
	}

	/* Single pixels may be anywhere. */
	plant(100, 100, 2, 2);
	plant(103, 100, 1, 1);
	assert_int_equal(grade(), 1);
}

static int compare(const void *a, const void *b)
{
	return *(const float *)a - *(const float *)b;
}

static void medians(void **state)
{
	float values[300], sorted[300];

	for (int i = 0; i < 3000; i++) {
		int count = random_in(1, 300);

		for (int k = 0; k < count; k++)
			values[k] = random_in(0, i % 2 ? i % 7 : 9999);
		qsort(memcpy(sorted, values, sizeof(values)), count, sizeof(*sorted), compare);
		assert_true(median(values, count) ==
			    (sorted[count / 2] + sorted[(count - 1) / 2]) / 2);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(counts),
		cmocka_unit_test(cluster_sizes_along_a_diagonal),
		cmocka_unit_test(spacing),
		cmocka_unit_test(medians),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
