// SPDX-License-Identifier: GPL-2.0-only
/*
 * CFITSIO makes the header. The data go straight to the file, which keeps it
 * whole or absent, and spares them two more passes.
 */

#include <ctype.h>
#include <endian.h>
#include <fitsio.h>
#include <time.h>

#include <lib/cli/cli.h>
#include <lib/opto/vector/clones.h>

#include "fits.h"
#include "rows.h"

#define FITS_BLOCK	2880
#define MJD_OF_1970	40587
#define PIXEL_UM	(KAI29050_PITCH_NM / 1e3)
/* The characters between a card's quotes */
#define CARD_TEXT	68

struct header {
	fitsfile *file;
	int status;
};

/*
 * Copy as much of *@text as fits one card to @out, with its apostrophes doubled, and move past it.
 * Return: whether another card must follow, which a closing ampersand then says.
 */
static bool quote_part(char *out, const char **text)
{
	const char *c = *text;
	int len = 0;
	bool more;

	for (; *c && len + 1 + (*c == '\'') < CARD_TEXT; c++) {
		out[len++] = *c;
		if (*c == '\'')
			out[len++] = *c;
	}

	/* An ampersand of the text's own must not be the last character of any card. */
	more = *c || (len && out[len - 1] == '&');
	strcpy(out + len, more ? "&" : "");
	*text = c;

	return more;
}

/* CFITSIO's own long strings can part the two halves of a doubled apostrophe. */
static void put_text(struct header *h, const char *key, const char *text, const char *comment)
{
	char part[CARD_TEXT + 1], card[2 * FLEN_CARD];
	const char *rest = text;
	bool more;

	if (!text)
		return;

	more = quote_part(part, &rest);
	if (!more) {
		fits_write_key_str(h->file, key, text, comment, &h->status);
		return;
	}

	fits_write_key_longwarn(h->file, &h->status);
	snprintf(card, sizeof(card), "%-8s= '%s'", key, part);
	fits_write_record(h->file, card, &h->status);

	while (more) {
		more = quote_part(part, &rest);
		snprintf(card, sizeof(card), "CONTINUE  '%s'", part);
		fits_write_record(h->file, card, &h->status);
	}
}

static void put_int(struct header *h, const char *key, long value, const char *comment)
{
	fits_write_key_lng(h->file, key, value, comment, &h->status);
}

static void put_real(struct header *h, const char *key, double value, const char *comment)
{
	fits_write_key_dbl(h->file, key, value, -12, comment, &h->status);
}

static void put_section(struct header *h, const char *key, struct opto_area b, const char *comment)
{
	char text[64];

	if (b.width <= 0 || b.height <= 0)
		return;

	snprintf(text, sizeof(text), "[%d:%d,%d:%d]", b.x + 1, b.x + b.width, b.y + 1,
		 b.y + b.height);
	fits_write_key_str(h->file, key, text, comment, &h->status);
}

static void put_gain(struct header *h, const char *key, double value)
{
	fits_write_key_fixdbl(h->file, key, value, 5, "[e-/adu] gain", &h->status);
}

static void put_noise(struct header *h, const char *key, double value)
{
	fits_write_key_fixdbl(h->file, key, value, 3, "[e-] read noise", &h->status);
}

/* Other programs know only one gain. IRAF's kin look for GAIN, and MaxIm's for EGAIN. */
static void put_mean_gain(struct header *h)
{
	const struct opto_output *output;
	double gain = 0, noise = 0;
	int count;

	for (count = 0; (output = opto_output(device(), count)); count++) {
		if (!output->electrons_per_count)
			return;

		gain += output->electrons_per_count;
		noise += output->read_noise_e;
	}

	put_gain(h, "GAIN", gain / count);
	put_gain(h, "EGAIN", gain / count);
	put_noise(h, "RDNOISE", noise / count);
}

/* Return: @stem and then the output's letter, in @key. */
static const char *output_key(char key[FLEN_KEYWORD], const char *stem,
			      const struct opto_output *output)
{
	sprintf(key, "%s%c", stem, toupper(output->letter));

	return key;
}

/* ccdproc subtracts row by row, so each output's three sections have the same rows. */
static void put_output(struct header *h, const struct opto_output *o, bool is_corrected)
{
	char key[FLEN_KEYWORD];

	put_section(h, output_key(key, "DATASEC", o), o->active, "this output's active pixels");
	put_section(h, output_key(key, "BIASSEC", o), o->dark, "its dark columns, in those rows");
	put_section(h, output_key(key, "OVERSEC", o), o->overscan, "its overscan, in those rows");
	if (o->electrons_per_count) {
		put_gain(h, output_key(key, "GAIN", o), o->electrons_per_count);
		put_noise(h, output_key(key, "RDNOISE", o), o->read_noise_e);
	}
	if (!is_corrected)
		return;

	put_real(h, output_key(key, "BLACK", o), o->black,
		 "[adu] subtracted from it, as a mean over its rows");
	put_real(h, output_key(key, "SCALE", o), o->gain, "then multiplied by this");
}

/* ccdproc subtracts this from whole rows, which is right only if they have one output. */
static void put_whole_bias(struct header *h, const struct opto_image *im)
{
	const struct opto_output *output = opto_output(device(), 0);
	struct opto_area bias;

	if (!output || strchr(im->outputs, 'b'))
		return;

	bias = output->dark.width ? output->dark : output->overscan;
	put_section(h, "BIASSEC", (struct opto_area) { bias.x, 0, bias.width, im->height }, "");
}

static void put_sections(struct header *h, const struct opto_image *im)
{
	const struct opto_output *output;

	put_section(h, "DATASEC", im->active, "active pixels");
	put_section(h, "TRIMSEC", im->active, "");
	put_whole_bias(h, im);

	for (int i = 0; (output = opto_output(device(), i)); i++)
		put_output(h, output, im->is_signed || im->pedestal);
	put_mean_gain(h);

	/* Some programs would subtract a PEDESTAL, and then the bias again. */
	if (im->pedestal)
		put_int(h, "BIASLEVL", im->pedestal, "[adu] then added to every output");
}

static void put_exposure(struct header *h, const struct opto_frame *frame)
{
	const struct opto_stamp *stamp = frame->stamp;
	s64 time_ns = stamp->timestamp_ns;
	time_t seconds = time_ns / NSEC_PER_SEC;
	char date[64];
	struct tm utc;

	if (time_ns >= 0 && gmtime_r(&seconds, &utc)) {
		sprintf(date + strftime(date, 40, "%Y-%m-%dT%H:%M:%S", &utc), ".%06lld",
			time_ns % NSEC_PER_SEC / 1000);
		fits_write_key_str(h->file, "DATE-OBS", date, "UTC at the start", &h->status);
		/* Astropy warns of a header that has the date in only one of these forms. */
		put_real(h, "MJD-OBS", MJD_OF_1970 + time_ns / 1e9 / 86400, "the same");
	}
	put_real(h, "EXPTIME", stamp->integration_s, "[s]");
	if (!isnan(stamp->temperature_c))
		fits_write_key_fixdbl(h->file, "CCD-TEMP", stamp->temperature_c, 2,
				      "[degC] of the sensor", &h->status);
	put_int(h, "FRAMENUM", stamp->sequence, "in its series, from 0");
	fits_write_key_log(h->file, "STALLED", frame->has_stalled,
			   "the read-out waited for the computer", &h->status);
	put_real(h, "STALLTIM", frame->stalled_s, "[s] which adds dark current");
}

static void put_geometry(struct header *h, const struct opto_image *im)
{
	put_int(h, "XBINNING", im->column_binning, "");
	put_int(h, "YBINNING", im->binning, "");
	put_real(h, "XPIXSZ", PIXEL_UM * im->column_binning, "[um] with binning");
	put_real(h, "YPIXSZ", PIXEL_UM * (im->binning + im->skip), "[um] with binning");
	if (im->skip)
		put_int(h, "YSKIP", im->skip, "rows dumped between lines");
	put_int(h, "XORGSUBF", im->first_column, "the first column in the whole array");
	put_int(h, "YORGSUBF", im->first_row, "the first row, unbinned");
	put_text(h, "ROWORDER", "TOP-DOWN", "the first row is output a's");
	put_text(h, "OUTPUTS", im->outputs, "");
	put_text(h, "CFATYPE", im->filter, "colour filter");
	put_text(h, "BAYERPAT", im->bayer_pattern, "from the first pixel");
}

static void write_header(const struct opto_image *im, const struct fits_notes *notes,
			 struct outfile *out)
{
	struct header h = { };
	char *cards = NULL, why[FLEN_STATUS];
	int count;

	fits_create_file(&h.file, "mem://", &h.status);
	fits_create_img(h.file, im->is_signed || notes->floats ? FLOAT_IMG : USHORT_IMG, 2,
			(long[]) { 1, 1 }, &h.status);
	put_text(&h, "INSTRUME", FITS_INSTRUMENT, "");
	put_text(&h, "SWCREATE", "ccdcam " OPTO_VERSION, "");
	put_text(&h, "IMAGETYP", notes->type, "");
	put_text(&h, "OBJECT", notes->object, "");
	put_text(&h, "OBSERVER", notes->observer, "");
	put_text(&h, "TELESCOP", notes->telescope, "");
	put_text(&h, "BUNIT", "adu", "");
	put_exposure(&h, opto_frame(device()));
	put_geometry(&h, im);
	put_sections(&h, im);
	if (im->is_repaired)
		fits_write_history(h.file, FITS_REPAIRED, &h.status);

	/* At its true size only while it is copied, or CFITSIO would make room for data. */
	for (int real = 1; real >= 0; real--) {
		fits_modify_key_lng(h.file, "NAXIS1", real ? im->width : 1, "&", &h.status);
		fits_modify_key_lng(h.file, "NAXIS2", real ? im->height : 1, "&", &h.status);
		if (real)
			fits_hdr2str(h.file, 0, NULL, 0, &cards, &count, &h.status);
	}
	if (fits_close_file(h.file, &h.status)) {
		fits_get_errstatus(h.status, why);
		die("cannot make the header of %s: %s", out->name, why);
	}

	fprintf(out->stream, "%-*s", (int)DIV_ROUND_UP(strlen(cards), FITS_BLOCK) * FITS_BLOCK,
		cards);
	fits_free_memory(cards, &h.status);
}

/* FITS has only signed integers, and all its numbers are big-endian. */
static VECTORISED void encode_integers(void *restrict out, const void *restrict row, int width)
{
	const u16 *counts = row;
	u16 *pixels = out;

	for (int x = 0; x < width; x++)
		pixels[x] = htobe16(counts[x] ^ 0x8000);
}

static __always_inline u32 big_endian(float value)
{
	union { float value; u32 bits; } pixel = { value };

	return htobe32(pixel.bits);
}

static VECTORISED void encode_floats(void *restrict out, const void *restrict row, int width)
{
	const float *levels = row;
	u32 *pixels = out;

	for (int x = 0; x < width; x++)
		pixels[x] = big_endian(levels[x]);
}

static void encode_as_floats(void *restrict out, const void *restrict row, int width)
{
	const u16 *counts = row;
	u32 *pixels = out;

	for (int x = 0; x < width; x++)
		pixels[x] = big_endian(counts[x]);
}

static struct row_format format_of(const struct opto_image *im, const struct fits_notes *notes)
{
	if (im->is_signed)
		return (struct row_format) { sizeof(float), encode_floats };
	if (notes->floats)
		return (struct row_format) { sizeof(float), encode_as_floats };

	return (struct row_format) { sizeof(u16), encode_integers };
}

void fits_write(const struct opto_image *im, const struct fits_notes *notes, struct outfile *out)
{
	static const u8 zeros[FITS_BLOCK];
	struct row_format format = format_of(im, notes);
	size_t bytes = format.pixel_size * im->width * im->height;

	write_header(im, notes, out);
	write_rows(im, &format, out);
	outfile_write(out, zeros, (FITS_BLOCK - bytes % FITS_BLOCK) % FITS_BLOCK);
}
