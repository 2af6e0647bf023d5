// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * The file is text, with a line for each name and its numbers, in this order.
 */

#include <lib/opto/formats/filekind.h>
#include <lib/opto/formats/record.h>

#include "gains.h"

#define FORMAT		"ccdcam-gains"
#define VERSION		1
#define MOST_ELECTRONS	10000

void gains_write(const struct gains *gains, FILE *stream)
{
	fprintf(stream, FORMAT " %d\n# Electrons a count, and the read noise in electrons\n",
		VERSION);

	for (int i = 0; i < CCD_OUTPUTS; i++)
		fprintf(stream, "%c %.5f %.3f\n", 'a' + i, gains->of[i].electrons_per_count,
			gains->of[i].noise_electrons);

	/* This last line keeps a file that is cut within its last number from passing. */
	fputs("end\n", stream);
}

static int read_output(struct text_reader *in, char letter, struct output_gain *gain)
{
	const char name[] = { letter, '\0' };
	char problem[128];
	double values[2];
	int ret;

	snprintf(problem, sizeof(problem),
		 "expected %c with a gain and a read noise, each from 0 to %d", letter,
		 MOST_ELECTRONS);
	ret = record_expect(in, name, values, 2, problem);
	if (ret)
		return ret;

	if (min(values[0], values[1]) < 0 || max(values[0], values[1]) > MOST_ELECTRONS)
		return record_refuse(in, problem);

	*gain = (struct output_gain) { values[0], values[1] };

	return 0;
}

int gains_read(struct context *ctx, struct gains *gains, const char *name)
{
	struct text_reader in = { };
	int ret;

	ret = refuse_other_kinds(ctx, name, BIT(FILE_CCD_GAINS),
				 "--gains takes what 'ccdcam transfer -o' writes") ?:
	      text_open(ctx, &in, name) ?:
	      record_expect_format(&in, FORMAT, VERSION, "ccdcam transfer");

	for (int i = 0; !ret && i < CCD_OUTPUTS; i++)
		ret = read_output(&in, 'a' + i, &gains->of[i]);
	if (!ret)
		ret = record_expect(&in, "end", NULL, 0, "expected end; is the file cut short?");
	text_close(&in);

	return ret;
}
