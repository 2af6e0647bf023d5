// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <lib/opto/formats/filekind.h>
#include <lib/opto/formats/record.h>

#include "wavelengths.h"

#define FORMAT	"linescan-wavelengths"
#define VERSION	1

double wavelength_at(const struct wavelengths *w, double pixel)
{
	double nm = 0;

	for (int i = WAVELENGTH_TERMS - 1; i >= 0; i--)
		nm = nm * (pixel - MIDDLE_PIXEL) + w->term[i];

	return nm;
}

bool wavelengths_are_usable(const struct wavelengths *w)
{
	for (int i = MLX75306_FIRST_PIXEL; i < MLX75306_LAST_PIXEL; i++) {
		double nm = wavelength_at(w, i), next = wavelength_at(w, i + 1);

		if (!(nm > 0 && next > 0 && (next - nm) * w->term[1] > 0))
			return false;
	}

	return true;
}

void wavelengths_write(const struct wavelengths *w, FILE *stream)
{
	fprintf(stream, FORMAT " %d\n", VERSION);
	fprintf(stream, "# The terms of a polynomial in (pixel - %g), from the constant up\n",
		MIDDLE_PIXEL);

	fputs("terms_nm", stream);
	for (int i = 0; i < WAVELENGTH_TERMS; i++)
		fprintf(stream, " %.9g", w->term[i]);

	/* This last line keeps a file that is cut within its last number from passing. */
	fputs("\nend\n", stream);
}

static int read_terms(struct text_reader *in, struct wavelengths *w)
{
	int ret;

	ret = record_expect(in, "terms_nm", w->term, WAVELENGTH_TERMS,
			    "expected terms_nm with four numbers");
	if (ret || wavelengths_are_usable(w))
		return ret;

	return record_refuse(in, "these terms do not give each pixel a wavelength of its own");
}

int wavelengths_read(struct context *ctx, struct wavelengths *w, const char *name)
{
	struct text_reader in = { };
	int ret;

	ret = refuse_other_kinds(ctx, name, BIT(FILE_WAVELENGTHS),
				 "--wavelengths takes what 'linescan wavelengths' writes") ?:
	      text_open(ctx, &in, name) ?:
	      record_expect_format(&in, FORMAT, VERSION, "linescan wavelengths") ?:
	      read_terms(&in, w) ?:
	      record_expect(&in, "end", NULL, 0, "expected end; is the file cut short?");
	text_close(&in);

	return ret;
}
