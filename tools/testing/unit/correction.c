// SPDX-License-Identifier: GPL-2.0-only
/*
 * Dark and flat files: released samples, and what spreadsheets make of them.
 */

#include <lib/cli/library.h>
#include <lib/opto/line/correction.h>

#include "unit.h"

#define HEADER	"count,pixel2,pixel3,linescan_format\n"

static void load_dark(const void *text)
{
	const struct correction_files files = { .darks = { { file_with(text) }, 1 } };
	struct correction c;

	or_die(correction_load(tool_context(), &c, &files, 2, 3));
	assert_near(c.dark.level[2], 5.5, 0);
	assert_near(c.dark.level[3], 7.25, 0);
}

static void version_1_samples(void **state)
{
	const struct correction_files files = {
		.darks = { { SAMPLES "linescan-v1-dark.csv" }, 1 },
		.flat = SAMPLES "linescan-v1-flat.csv",
	};
	struct scan scan = { .level = { [2] = 100, [3] = 100 } };
	struct correction c;

	or_die(correction_load(tool_context(), &c, &files, 2, 3));
	correction_apply(&c, &scan, TOP_LEVEL);
	assert_near(scan.level[2], (100 - 6) * 200.0 / 190, 0.0001);
	assert_near(scan.level[3], (100 - 5) * 200.0 / 210, 0.0001);
}

static void saved_again(void **state)
{
	load_dark(HEADER "0,5,7\t,1\n1,6,7.5,1");
	load_dark("\ufeffPIXEL3;Pixel2;linescan_format;\r\n7,25;5,5;1;\r\n;;;\r\n");
	load_dark("sep=,\rDark frames, Monday\r\r\"pixel2\",\"pixel3\",\"linescan_format\"\r"
		  "\"5,5\",\" 7.25 \",\"1.0\"\r");
	load_dark("pixel2;pixel3;linescan_format\n5,500;7,250;1\n");
	load_dark("\tpixel2\tpixel3\tlinescan_format\n0\t5.5\t7.25\t1\n");
}

static void refused_with_the_cause(void **state)
{
	assert_dies(load_dark, "", "has no column linescan_format");
	assert_dies(load_dark, HEADER, "has a header but no whole line");
	assert_dies(load_dark, "pixel2,linescan_format\n1,1\n", "has no column pixel3");
	assert_dies(load_dark, HEADER "0,5,7,1\n1,6\n", "line 3 has 2 fields");
	assert_dies(load_dark, HEADER "0,5,nan,1\n", "line 2, column 3: 'nan'");
	assert_dies(load_dark, "pixel2,pixel3,linescan_format\n#N/A,7,1\n", "'#N/A'");
	assert_dies(load_dark, HEADER "0,5,256,1\n", "from 0 to 255");
	assert_dies(load_dark, HEADER "0,5,7,2\n", "newer format");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(version_1_samples),
		cmocka_unit_test(saved_again),
		cmocka_unit_test(refused_with_the_cause),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
