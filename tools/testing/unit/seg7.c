// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>

#include <lib/opto/display/format.h>
#include <seg7/values.h>

#include "unit.h"

static void numbers(void **state)
{
	static const char * const cases[][2] = {
		{ "7", "   7" }, { "-7.50", "-7.50" }, { "3.14159", "3.142" }, { "3,5", "  3.5" },
		{ "99.996", "100.0" }, { "9999.4", "9999" }, { "9999.5", "~~~~" },
		{ "-999", "-999" }, { "-1000", "____" }, { "-0.00001", "0.000" },
		{ "1.5e2", " 150" }, { "25e-2", " 0.25" }, { "1e300", "~~~~" }, { "-inf", "____" },
		{ "NaN", "----" }, { "\u22125", "  -5" }, { "+.5", "  0.5" },
		{ "0,125", "0.125" }, { "-0,125", "-0.13" }, { "1234,567", "1235" },
		{ "1.0005", "1.001" }, { "-2.675", "-2.68" }, { "1000.5", "1001" },
		{ "1.00049999", "1.000" },
	};
	static const char * const bad[] = { "", "-", "1,234", "1 234", "0x10", "1.2.3", "5V" };
	char text[NUMBER_TEXT_SIZE];
	int decimals;
	double value;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_true(parse_number(cases[i][0], &value, &decimals));
		format_number(text, value, decimals, 4);
		assert_string_equal(text, cases[i][1]);
	}
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_false(parse_number(bad[i], &value, &decimals));
}

static void a_number_always_fills_the_display(void **state)
{
	char text[NUMBER_TEXT_SIZE];
	u16 cells[NUMBER_TEXT_SIZE];

	for (int i = 0; i < 20000; i++) {
		int digits = random_in(1, i % 2 ? 8 : MAX_DIGITS);

		format_number(text, random_in(-9999, 9999) * pow(10, random_in(-10, i % 300)),
			      random_in(0, MAX_DIGITS), digits);
		assert_int_equal(seg7_parse(text, strlen(text), cells), digits);
	}
}

static void bars(void **state)
{
	u8 segments[2];

	format_bar(segments, -3, 2);
	assert_memory_equal(segments, "\x00\x00", 2);
	format_bar(segments, 0.75, 2);
	assert_memory_equal(segments, "\x36\x30", 2);
	format_bar(segments, INFINITY, 2);
	assert_memory_equal(segments, "\x36\x36", 2);
	format_bar(segments, NAN, 2);
	assert_memory_equal(segments, "\x40\x40", 2);
}

static void any_bytes_are_text(void **state)
{
	for (int i = 0; i < 50000; i++) {
		int len = random_in(1, 6);
		u16 *cells = malloc(len * sizeof(*cells));
		char *text = malloc(len);

		for (int k = 0; k < len; k++)
			text[k] = random_in(i % 2 ? 0x80 : 0, 0xff);
		assert_in_range(seg7_parse(text, len, cells), 0, len);
		free(cells);
		free(text);
	}
}

static struct max6951_regs random_regs(void)
{
	struct max6951_regs regs;

	for (size_t i = 0; i < sizeof(regs); i++)
		((u8 *)&regs)[i] = random_in(0, 2);

	return regs;
}

static void a_plan_reaches_its_state(void **state)
{
	for (int i = 0; i < 20000; i++) {
		struct max6951_regs chip = random_regs(), want = random_regs();
		u8 *control[8] = { [1] = &chip.decode, &chip.intensity, &chip.scan_limit,
				   &chip.config, [7] = &chip.test };
		u16 words[MAX6951_MAX_WORDS];
		unsigned int count = max6951_plan(i % 2 ? &chip : NULL, &want, words);

		for (unsigned int k = 0; k < count; k++) {
			u8 address = words[k] >> 8;

			if (address & 0x20)
				chip.plane[0][address & 7] = words[k];
			if (address & 0x40)
				chip.plane[1][address & 7] = words[k];
			if (address < 8)
				*control[address] = words[k];
		}
		assert_memory_equal(&chip, &want, sizeof(want));
		assert_int_equal(max6951_plan(&chip, &want, words), 0);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(numbers),
		cmocka_unit_test(a_number_always_fills_the_display),
		cmocka_unit_test(bars),
		cmocka_unit_test(any_bytes_are_text),
		cmocka_unit_test(a_plan_reaches_its_state),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
