// SPDX-License-Identifier: GPL-2.0-only
/*
 * The SDRAM's model notices what a controller can do wrong.
 */

#include <gateware/sim/ulx3s/sdram.h>

#include "../unit/unit.h"

#define PERIOD_PS	10000
#define POWER_UP	"20000. "
#define INITIALISE	POWER_UP "P.. F...... F...... F...... F...... F...... F...... F...... F...... M. "

static struct model model;
static struct sdram sdram;

static struct sdram_pins pins_for(char letter)
{
	static const char letters[] = "MFPAWRS.";
	struct sdram_pins pins = { .cke = 1 };

	/* B opens another bank, and w writes with the data pins left alone. */
	pins.bank = letter == 'B';
	pins.fpga_drives = letter == 'W';
	pins.from_fpga = 0x1234;
	if (letter == 'B')
		letter = 'A';
	if (letter == 'w')
		letter = 'W';

	pins.command = strchr(letters, letter) - letters;
	if (letter == 'M')
		pins.address = 0x030;
	if (letter == 'P')
		pins.address = 0x400;

	return pins;
}

/* Play a letter a period, and repeat any that follows a number. Return: the last violation. */
static const char *play(const char *script)
{
	s64 now = 0;

	model.last_violation[0] = '\0';
	sdram_restart(&sdram, now);

	while (*script) {
		char *letter;
		long count = strtol(script, &letter, 10) ?: 1;

		while (*letter == ' ')
			letter++;
		for (struct sdram_pins pins = pins_for(*letter); count--;) {
			now += PERIOD_PS;
			sdram_clock(&sdram, &pins, now);
		}
		script = letter + 1;
	}

	return model.last_violation;
}

static void a_word_is_there_only_in_its_window(void **state)
{
	s64 edge;

	assert_string_equal(play(INITIALISE "A.. W.. R"), "");
	edge = sdram.now + 2 * PERIOD_PS;

	assert_int_not_equal(sdram_output(&sdram, edge + 5300), 0x1234);
	assert_int_equal(sdram_output(&sdram, edge + 5400), 0x1234);
	assert_int_equal(sdram_output(&sdram, edge + PERIOD_PS + 2500), 0x1234);
	assert_int_not_equal(sdram_output(&sdram, edge + PERIOD_PS + 2600), 0x1234);
}

static void each_rule_is_noticed(void **state)
{
	static const char * const cases[][2] = {
		{ "19000. P", "the power-up" },
		{ POWER_UP "F", "before the first precharge" },
		{ POWER_UP "P.. F...... M. A", "before the initialisation" },
		{ POWER_UP "P. F", "t_RP" },
		{ POWER_UP "P.. F..... F", "t_RFC" },
		{ POWER_UP "P.. M F", "t_MRD" },
		{ INITIALISE "A. W", "t_RCD" },
		{ INITIALISE "A... P", "t_RAS" },
		{ INITIALISE "A.... W P", "t_WR" },
		{ INITIALISE "A...... P. A", "t_RP" },
		{ INITIALISE "A B", "t_RRD" },
		{ INITIALISE "A...... A", "beside another" },
		{ INITIALISE "A...... F", "with a row open" },
		{ INITIALISE "R", "no row open" },
		{ INITIALISE "A.. w", "no data" },
		{ INITIALISE "A.. R... W", "both sides drive" },
		{ INITIALISE "A 10001. P", "over 100 us" },
		{ INITIALISE "6400000.", "no refresh for 64 ms" },
	};

	assert_string_equal(play(INITIALISE "A.. R.... W. P.. A. B.... P.. F"), "");

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		if (!strstr(play(cases[i][0]), cases[i][1]))
			fail_msg("expected '%s', got '%s'", cases[i][1], model.last_violation);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_word_is_there_only_in_its_window),
		cmocka_unit_test(each_rule_is_noticed),
	};

	sdram_init(&sdram, &model);

	return cmocka_run_group_tests(tests, NULL, NULL);
}
