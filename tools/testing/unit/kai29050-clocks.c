// SPDX-License-Identifier: GPL-2.0-only

#include <opto/kai29050-resolve.h>
#include <opto/kai29050-table.h>

#include "unit.h"

static struct kai29050_clocks clocks;
static unsigned int line;

/* The default table with the first @old made @new */
static const char *parse_changed(const char *old, const char *new)
{
	const char *text = KAI29050_FORWARD_CLOCKS, *at = strstr(text, old);
	char changed[1024];

	snprintf(changed, sizeof(changed), "%.*s%s%s", (int)(at - text), text, new,
		 at + strlen(old));

	return kai29050_parse_clocks(changed, strlen(changed), &clocks, &line) ?: "";
}

static void version_1_sample_opens(void **state)
{
	FILE *file = fopen(SAMPLES "kai29050-clocks-v1.txt", "r");
	struct kai29050_clocks sample;
	char text[1024];
	size_t size = fread(text, 1, sizeof(text), file);

	assert_null(kai29050_parse_clocks(text, size, &sample, &line));
	fclose(file);

	assert_string_equal(parse_changed("kai29050-clocks 1\nline 0011 0011",
					  "\ufeffKAI29050-Clocks\t1 \r\rLINE,0011;\t0011"), "");
	/* It differs from the default in that V4 stays high during the transfer. */
	clocks.step[1][2].levels |= KAI29050_V4 << 8 | KAI29050_V4;
	assert_memory_equal(sample.count, clocks.count, sizeof(clocks.count));
	for (int i = 0; i < 32; i++) {
		assert_int_equal(sample.step[i / 16][i % 16].levels,
				 clocks.step[i / 16][i % 16].levels);
		assert_int_equal(sample.step[i / 16][i % 16].ns, clocks.step[i / 16][i % 16].ns);
	}
}

static void each_rule(void **state)
{
	static const char * const cases[][3] = {
		{ "clocks 1", "clocks 2", "version" }, { "kai", "\xff\xfek", "ASCII or UTF-8" },
		{ "line 0011", "row 0011", "neither" }, { "0011 0011", "0021 0011", "levels are" },
		{ "4000", "4000 x", "expected" }, { "4000", "-4000", "lasts from" },
		{ "4000", "3999", "t_d" }, { "4000", "400", "t_v" },
		{ "2000 6000", "2000 5999", "t_pd" }, { "1001 16000", "1001 15999", "t_3p" },
		{ "16000\nframe 1100", "11999\nframe 1100", "t_3d" },
		{ "line 1001 1001", "line 1001 1100", "spills" },
		{ "line 1001 1001", "line 1111 1001", "spills" },
		{ "2000 2000", "1001 1001", "third level once" },
		{ "frame 0110 0110", "frame 0100 0110", "same levels" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		if (!strstr(parse_changed(cases[i][0], cases[i][1]), cases[i][2]))
			fail_msg("%s: '%s'", cases[i][2], parse_changed(cases[i][0], cases[i][1]));

	parse_changed("line 1100", "line 11");
	assert_int_equal(line, 4);
}

static const char *parse_long_line(int step_ns)
{
	static const char * const levels[] = { "0011", "1001", "1100", "0110" };
	char steps[600], *end = steps;

	for (int i = 0; i < KAI29050_MAX_STEPS; i++)
		end += sprintf(end, "line %s %s %d\n", levels[i / 4], levels[i / 4], step_ns);

	return parse_changed("line 0011 0011 4000\nline 1001 1001 4000\n"
			     "line 1100 1100 4000\nline 0110 0110 4000\n", steps);
}

static void the_longest_line_still_flushes(void **state)
{
	u32 set[OPTO_NUM_SETTINGS] = { };
	struct kai29050_table table;
	u64 want[KAI29050_NUM_PARAMS], achieved[KAI29050_NUM_PARAMS];
	const int step_ns = KAI29050_T_LINE_MAX_NS / KAI29050_MAX_STEPS;

	assert_non_null(strstr(parse_long_line(step_ns + 1), "lasts over"));
	assert_string_equal(parse_long_line(step_ns), "");

	kai29050_defaults(want);
	want[KAI29050_OUTPUTS] = 0;
	opto_set_clock(set, OPTO_MAX_CLOCK_HZ);
	kai29050_compile_clocks(&clocks, KAI29050_MAX_EDGE_NS, set, &table);
	set[KAI29050_SET_STEPS] = table.steps;
	kai29050_resolve(want, table.words, achieved, set);
	assert_true(opto_ticks_to_ns(set, set[KAI29050_SET_FLUSH_TICKS]) >
		    (u64)KAI29050_HEIGHT * KAI29050_T_LINE_MAX_NS);
}

static void edge_order_is_doubted_but_not_refused(void **state)
{
	static const char * const cases[][3] = {
		{ "kai", "kai", "no doubt" },
		{ "2000 2000", "2001 2000", "V4 does not rise" },
		{ "2000 2000", "2000 2001", "V4 does not rise" },
		{ "2000 6000", "2000 8000\nframe 2001 2001 500", "no doubt" },
		{ "2000 6000", "2000 8000\nframe 2001 2001 4000", "V4 does not rise" },
		{ "line 1100 1100 4000", "line 1101 1101 500\nline 1100 1100 4000", "no doubt" },
		{ "line 1100 1100 4000", "line 1100 1000 500\nline 1100 1100 4000", "just after" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const char *doubt;

		assert_string_equal(parse_changed(cases[i][0], cases[i][1]), "");
		doubt = kai29050_doubt_clocks(&clocks) ?: "no doubt";
		if (!strstr(doubt, cases[i][2]))
			fail_msg("case %zu: '%s'", i, doubt);
	}
}

static bool compile(u32 edge_ns, struct kai29050_table *table)
{
	u32 set[OPTO_NUM_SETTINGS] = { };

	opto_set_clock(set, OPTO_MAX_CLOCK_HZ);

	return kai29050_compile_clocks(&clocks, edge_ns, set, table);
}

static void leads_are_added_where_there_is_room(void **state)
{
	struct kai29050_table table;

	assert_string_equal(parse_changed("kai", "kai"), "");
	assert_true(compile(0, &table));
	assert_int_equal(table.steps, 6 << 8 | 4);
	assert_int_equal(table.words[0], 160 << 16 | 0x0c0c);

	assert_true(compile(800, &table));
	assert_int_equal(table.steps, 12 << 8 | 8);
	assert_int_equal(table.words[0], 20 << 16 | 0x0e0e);
	assert_int_equal(table.words[1], 168 << 16 | 0x0c0c);

	assert_string_equal(parse_long_line(1000), "");
	assert_false(compile(800, &table));
	assert_int_equal(table.steps, 12 << 8 | 16);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(version_1_sample_opens),
		cmocka_unit_test(each_rule),
		cmocka_unit_test(leads_are_added_where_there_is_room),
		cmocka_unit_test(the_longest_line_still_flushes),
		cmocka_unit_test(edge_order_is_doubted_but_not_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
