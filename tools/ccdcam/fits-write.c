// SPDX-License-Identifier: GPL-2.0-only
/*
 * CFITSIO makes the header. The data go straight to the file, which keeps it
 * whole or absent, and spares them two more passes.
 */

#include <endian.h>
#include <fitsio.h>
#include <time.h>

#include <lib/cli/cli.h>

#include "fits.h"
#include "rows.h"

#define FITS_BLOCK	2880
#define MJD_OF_1970	40587
#define PIXEL_UM	5.5

static const char * const output_names[] = { KAI29050_OUTPUT_NAMES };
static const char * const filter_names[] = { KAI29050_COLOUR_NAMES };

struct header {
	fitsfile *file;
	int status;
};

static void put_text(struct header *h, const char *key, const char *value, const char *comment)
{
	if (!value)
		return;

	/* CFITSIO doubles quotes, and continues what is too long for one card. */
	if (strlen(value) > 30)
		fits_write_key_longwarn(h->file, &h->status);
	fits_write_key_longstr(h->file, key, value, strlen(value) > 18 ? "" : comment, &h->status);
}

static void put_int(struct header *h, const char *key, long value, const char *comment)
{
	fits_write_key_lng(h->file, key, value, comment, &h->status);
}

static void put_real(struct header *h, const char *key, double value, const char *comment)
{
	fits_write_key_dbl(h->file, key, value, -12, comment, &h->status);
}

static void put_section(struct header *h, const struct image *im, const char *key, struct box b,
			const char *comment)
{
	struct box shown = box_overlap(b, im->view);
	int x = shown.x - im->view.x, y = shown.y - im->view.y;
	char text[64];

	if (shown.width <= 0 || shown.height <= 0)
		return;

	snprintf(text, sizeof(text), "[%d:%d,%d:%d]", x + 1, x + shown.width, y + 1,
		 y + shown.height);
	fits_write_key_str(h->file, key, text, comment, &h->status);
}

static struct box with_rows_of(struct box columns, struct box rows)
{
	return (struct box) { columns.x, rows.y, columns.width, rows.height };
}

/* Return: @stem and then an output's letter, in @key. */
static const char *output_key(char key[FLEN_KEYWORD], const char *stem, int half, int side)
{
	sprintf(key, "%s%c", stem, 'A' + 2 * half + side);

	return key;
}

/* The columns that give a side's black level, as far as they are in the window */
static struct box dark_columns(const struct image *im, int side)
{
	struct box window = image_window(im), dark = window;

	dark.x = side ? KAI29050_WIDTH - 1 - BLACK_COLUMNS : 1;
	dark.width = BLACK_COLUMNS;

	return box_overlap(dark, window);
}

static void put_output(struct header *h, const struct image *im, int half, int side)
{
	struct box window = image_window(im);
	int left = window.x + side * im->columns;
	struct box all = { left, half * im->lines, im->columns, im->lines };
	struct box data = box_overlap(all, image_active_area(im)), overscan = all;
	struct box dark = with_rows_of(dark_columns(im, side), all);
	char key[FLEN_KEYWORD];

	overscan.x = window.x + window.width + side * im->overscan_x;
	overscan.width = im->overscan_x;

	put_section(h, im, output_key(key, "DATASEC", half, side), data,
		    "this output's active pixels");
	put_section(h, im, output_key(key, "BIASSEC", half, side), dark, "its dark columns");
	put_section(h, im, output_key(key, "OVERSEC", half, side), overscan, "its overscan");

	/* A correction row by row, as ccdproc makes it, needs the same rows on both sides. */
	put_section(h, im, output_key(key, "ROWBIAS", half, side), with_rows_of(dark, data),
		    "its dark columns, in the active rows");
	put_section(h, im, output_key(key, "ROWOVER", half, side), with_rows_of(overscan, data),
		    "its overscan, in the active rows");
	if (!im->corrected)
		return;

	put_real(h, output_key(key, "BLACK", half, side), im->black[half][side],
		 "[adu] subtracted from it");
	put_real(h, output_key(key, "SCALE", half, side), im->gain[half][side],
		 "then multiplied by this");
}

static void put_exposure(struct header *h, const struct frame *frame)
{
	time_t seconds = frame->time_ns / NSEC_PER_SEC;
	bool stalled = frame->trailer.status & OPTO_FRAME_STALLED;
	char date[64];
	struct tm utc;

	if (frame->time_ns >= 0 && gmtime_r(&seconds, &utc)) {
		sprintf(date + strftime(date, 40, "%Y-%m-%dT%H:%M:%S", &utc), ".%06lld",
			frame->time_ns % NSEC_PER_SEC / 1000);
		fits_write_key_str(h->file, "DATE-OBS", date, "UTC at the start", &h->status);
		/* Astropy warns of a header that has the date in only one of these forms. */
		put_real(h, "MJD-OBS", MJD_OF_1970 + frame->time_ns / 1e9 / 86400, "the same");
	}
	put_real(h, "EXPTIME", image_exposure(frame), "[s]");
	if (!isnan(image_temperature(frame)))
		fits_write_key_fixdbl(h->file, "CCD-TEMP", image_temperature(frame), 2,
				      "[degC] of the sensor", &h->status);
	put_int(h, "FRAMENUM", frame->header.sequence, "in its series, from 0");
	fits_write_key_log(h->file, "STALLED", stalled, "the read-out waited for the computer",
			   &h->status);
	put_real(h, "STALLTIM", frame_seconds(frame, frame->trailer.stalled_ticks),
		 "[s] which adds dark current");
}

static void put_geometry(struct header *h, const struct image *im)
{
	char pattern[BAYER_PATTERN_SIZE];

	put_int(h, "XBINNING", 1, "");
	put_int(h, "YBINNING", im->binning, "");
	put_real(h, "XPIXSZ", PIXEL_UM, "[um]");
	put_real(h, "YPIXSZ", PIXEL_UM * im->pitch, "[um] with binning");
	if (im->pitch > im->binning)
		put_int(h, "YSKIP", im->pitch - im->binning, "rows dumped between lines");
	put_int(h, "XORGSUBF", im->view.x, "the first column in the whole array");
	put_int(h, "YORGSUBF", image_first_row(im), "the first row, unbinned");
	put_text(h, "ROWORDER", "TOP-DOWN", "the first row is output a's");
	put_text(h, "OUTPUTS", output_names[im->frame->set[KAI29050_SET_OUTPUTS]], "");
	put_text(h, "CFATYPE", filter_names[image_filter(im)], "colour filter");
	put_text(h, "BAYERPAT", image_bayer_pattern(im, pattern), "from the first pixel");

	put_section(h, im, "DATASEC", image_active_area(im), "active pixels");
	put_section(h, im, "TRIMSEC", image_active_area(im), "");
	if (im->sides == 1)
		put_section(h, im, "BIASSEC", dark_columns(im, 0), "");
	for (int half = 0; half < im->halves; half++)
		for (int side = 0; side < im->sides; side++)
			put_output(h, im, half, side);
}

static int pixel_type(const struct image *im, const struct fits_notes *notes)
{
	if (notes->floats)
		return FLOAT_IMG;

	return im->zero ? SHORT_IMG : USHORT_IMG;
}

static void write_header(const struct image *im, const struct fits_notes *notes,
			 struct outfile *out)
{
	struct header h = { };
	char *cards = NULL, why[FLEN_STATUS];
	int count;

	fits_create_file(&h.file, "mem://", &h.status);
	fits_create_img(h.file, pixel_type(im, notes), 2, (long[]) { 1, 1 }, &h.status);
	put_text(&h, "INSTRUME", FITS_INSTRUMENT, "");
	put_text(&h, "SWCREATE", "ccdcam " OPTO_VERSION, "");
	put_text(&h, "IMAGETYP", notes->type, "");
	put_text(&h, "OBJECT", notes->object, "");
	put_text(&h, "OBSERVER", notes->observer, "");
	put_text(&h, "TELESCOP", notes->telescope, "");
	put_text(&h, "BUNIT", "adu", "");
	put_exposure(&h, im->frame);
	put_geometry(&h, im);
	if (im->defects)
		fits_write_history(h.file, FITS_REPAIRED, &h.status);

	/* At its true size only while it is copied, or CFITSIO would make room for data. */
	for (int real = 1; real >= 0; real--) {
		fits_modify_key_lng(h.file, "NAXIS1", real ? im->view.width : 1, "&", &h.status);
		fits_modify_key_lng(h.file, "NAXIS2", real ? im->view.height : 1, "&", &h.status);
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

/* FITS has only signed integers, big-endian. */
static VECTORISED void encode_integers(void *restrict out, const u16 *restrict row,
				       const struct image *im)
{
	int width = im->view.width;
	u16 *pixels = out;

	for (int x = 0; x < width; x++)
		pixels[x] = htobe16(row[x] ^ 0x8000);
}

static void encode_floats(void *restrict out, const u16 *restrict row, const struct image *im)
{
	u32 *pixels = out;

	for (int x = 0; x < im->view.width; x++) {
		union { float value; u32 bits; } pixel = { row[x] - im->zero };

		pixels[x] = htobe32(pixel.bits);
	}
}

void fits_write(struct image *im, const struct fits_notes *notes, struct outfile *out)
{
	static const struct row_format integers = { sizeof(u16), encode_integers };
	static const struct row_format floats = { sizeof(float), encode_floats };
	static const u8 zeros[FITS_BLOCK];
	const struct row_format *format = notes->floats ? &floats : &integers;
	size_t bytes = format->pixel_size * im->view.width * im->view.height;

	write_header(im, notes, out);
	write_rows(im, format, out);
	outfile_write(out, zeros, (FITS_BLOCK - bytes % FITS_BLOCK) % FITS_BLOCK);
}
