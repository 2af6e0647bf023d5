// SPDX-License-Identifier: GPL-2.0-only
/*
 * CFITSIO makes the header. The data go straight to the file, which keeps it
 * whole or absent, and spares them two more passes.
 */

#include <endian.h>
#include <fitsio.h>
#include <time.h>

#include <lib/cli.h>

#include "fits.h"

#define FITS_BLOCK	2880
#define PIXEL_UM	5.5
#define ROWS_A_WRITE	16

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

/* As much of @b as is in the view, if any */
static void put_section(struct header *h, const struct image *im, const char *key, struct box b,
			const char *comment)
{
	int x0 = max(b.x - im->view.x, 0), x1 = min(b.x + b.width - im->view.x, im->view.width);
	int y0 = max(b.y - im->view.y, 0), y1 = min(b.y + b.height - im->view.y, im->view.height);
	char text[64];

	snprintf(text, sizeof(text), "[%d:%d,%d:%d]", x0 + 1, x1, y0 + 1, y1);
	if (x0 < x1 && y0 < y1)
		fits_write_key_str(h->file, key, text, comment, &h->status);
}

static void put_output(struct header *h, const struct image *im, int half, int side)
{
	struct box active = image_active_area(im), data;
	int y = half * im->lines;
	char key[FLEN_KEYWORD], letter = 'A' + 2 * half + side;

	data.x = max(active.x, side * im->columns);
	data.y = max(active.y, y);
	data.width = min(active.x + active.width, (side + 1) * im->columns) - data.x;
	data.height = min(active.y + active.height, y + im->lines) - data.y;
	sprintf(key, "DATASEC%c", letter);
	put_section(h, im, key, data, "this output's active pixels");

	sprintf(key, "BIASSEC%c", letter);
	data = (struct box) { side ? KAI29050_WIDTH - 1 - BLACK_COLUMNS : 1, y, BLACK_COLUMNS,
			      im->lines };
	put_section(h, im, key, data, "its dark columns");

	sprintf(key, "OVERSEC%c", letter);
	data.x = KAI29050_WIDTH + side * im->overscan_x;
	data.width = im->overscan_x;
	put_section(h, im, key, data, "its overscan");
	if (!im->corrected)
		return;

	sprintf(key, "BLACK%c", letter);
	put_real(h, key, im->black[half][side], "[adu] subtracted from it");
	sprintf(key, "SCALE%c", letter);
	put_real(h, key, im->gain[half][side], "then multiplied by this");
}

static void put_exposure(struct header *h, const struct frame *frame)
{
	time_t seconds = frame->time_ns / NSEC_PER_SEC;
	bool stalled = frame->trailer->status & OPTO_FRAME_STALLED;
	char date[64];
	struct tm utc;

	if (frame->time_ns >= 0 && gmtime_r(&seconds, &utc)) {
		sprintf(date + strftime(date, 40, "%Y-%m-%dT%H:%M:%S", &utc), ".%06lld",
			frame->time_ns % NSEC_PER_SEC / 1000);
		fits_write_key_str(h->file, "DATE-OBS", date, "UTC at the start", &h->status);
	}
	put_real(h, "EXPTIME", image_exposure(frame), "[s]");
	put_int(h, "FRAMENUM", frame->header->sequence, "in its series, from 0");
	fits_write_key_log(h->file, "STALLED", stalled, "the read-out waited for the computer",
			   &h->status);
	put_real(h, "STALLTIM", frame_seconds(frame, frame->trailer->stalled_ticks),
		 "[s] which adds dark current");
}

static void put_geometry(struct header *h, const struct image *im)
{
	char pattern[] = { image_colour(im, 0, 0), image_colour(im, 1, 0), image_colour(im, 0, 1),
			   image_colour(im, 1, 1), '\0' };

	put_int(h, "XBINNING", 1, "");
	put_int(h, "YBINNING", im->binning, "");
	put_real(h, "XPIXSZ", PIXEL_UM, "[um]");
	put_real(h, "YPIXSZ", PIXEL_UM * im->binning, "[um] with binning");
	put_int(h, "XORGSUBF", im->view.x, "the first column in the whole array");
	put_int(h, "YORGSUBF", im->first_row + im->view.y * im->binning, "the first row, unbinned");
	put_text(h, "ROWORDER", "TOP-DOWN", "the first row is output a's");
	put_text(h, "OUTPUTS", output_names[im->frame->set[KAI29050_SET_OUTPUTS]], "");
	put_text(h, "CFATYPE", filter_names[image_filter(im)], "colour filter");
	if (image_filter(im) == KAI29050_BAYER)
		put_text(h, "BAYERPAT", pattern, "from the first pixel");

	put_section(h, im, "DATASEC", image_active_area(im), "active pixels");
	put_section(h, im, "TRIMSEC", image_active_area(im), "");
	if (im->sides == 1)
		put_section(h, im, "BIASSEC",
			    (struct box) { 1, 0, BLACK_COLUMNS, im->halves * im->lines }, "");
	for (int half = 0; half < im->halves; half++)
		for (int side = 0; side < im->sides; side++)
			put_output(h, im, half, side);
}

static void write_header(const struct image *im, const struct fits_notes *notes,
			 struct outfile *out)
{
	struct header h = { };
	char *cards = NULL, why[FLEN_STATUS];
	int count;

	fits_create_file(&h.file, "mem://", &h.status);
	fits_create_img(h.file, im->zero ? SHORT_IMG : USHORT_IMG, 2, (long[]) { 1, 1 }, &h.status);
	put_text(&h, "INSTRUME", "KAI-29050", "");
	put_text(&h, "SWCREATE", "ccdcam " OPTO_VERSION, "");
	put_text(&h, "IMAGETYP", notes->type, "");
	put_text(&h, "OBJECT", notes->object, "");
	put_text(&h, "OBSERVER", notes->observer, "");
	put_text(&h, "TELESCOP", notes->telescope, "");
	put_text(&h, "BUNIT", "adu", "");
	put_exposure(&h, im->frame);
	put_geometry(&h, im);
	if (im->defects)
		fits_write_history(h.file, "Defects were repaired from a map.", &h.status);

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
static VECTORISED void encode(u16 *restrict out, const u16 *restrict row, int width)
{
	for (int x = 0; x < width; x++)
		out[x] = htobe16(row[x] ^ 0x8000);
}

void fits_write(const struct image *im, const struct fits_notes *notes, struct outfile *out)
{
	static u16 chunk[ROWS_A_WRITE * IMAGE_MAX_WIDTH];
	static const u8 zeros[FITS_BLOCK];
	size_t bytes = sizeof(u16) * im->view.width * im->view.height;
	int width = im->view.width;
	u16 buffer[IMAGE_MAX_WIDTH], *next = chunk;

	write_header(im, notes, out);

	for (int y = 0; y < im->view.height; y++) {
		encode(next, image_row(im, y, buffer), width);
		next += width;

		if (y % ROWS_A_WRITE == ROWS_A_WRITE - 1 || y == im->view.height - 1) {
			outfile_write(out, chunk, (next - chunk) * sizeof(*chunk));
			next = chunk;
		}
	}

	outfile_write(out, zeros, (FITS_BLOCK - bytes % FITS_BLOCK) % FITS_BLOCK);
}
