// SPDX-License-Identifier: GPL-2.0-only

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>

#include <lib/cli/picture.h>

#include "export.h"
#include "fits.h"
#include "npy.h"
#include "preview.h"
#include "rows.h"
#include "waiting.h"

#define RAW_BYTES_A_WRITE	(256 * 1024)

enum { LIGHT, DARK, FLAT, BIAS };

static const char * const types[] = { "light", "dark", "flat", "bias", NULL };
static const char * const fits_types[] = { FITS_LIGHT, FITS_DARK, FITS_FLAT, FITS_BIAS };

static const char *output, *preview;
static struct series images, previews;
/* For the next frame; NULL where none is wanted */
static struct outfile *image_file, *preview_file;
static enum { FITS, PNG, NPY, RAW } format;
static struct fits_notes notes;
static int type = SETTING_UNSET;

const struct opt export_options[] = {
	{ "output", 'o', "FILE", ".fits, 16-bit .png, .npy or .raw; a series gets numbers",
	  .string = &output },
	{ "preview", 'p', "FILE.png", "also a small, stretched picture", .string = &preview },
	CONTINUE_OPTION,
	FORCE_OPTION('f'),
	{ .device_group = "correction" },
	{ "float", 0, NULL, "32-bit floats in the FITS of a raw image too", .flag = &notes.floats },
	{ "type", 0, "KIND", "for IMAGETYP (default light); a bias has the shortest exposure",
	  .choice = &type, .choices = types },
	{ "object", 0, "TEXT", "for the FITS header", .string = &notes.object },
	{ "observer", 0, "TEXT", "for the FITS header", .string = &notes.observer },
	{ "telescope", 0, "TEXT", "for the FITS header", .string = &notes.telescope },
	{ }
};

static void check_note(const char *text)
{
	for (const char *c = text; c && *c; c++)
		if (!isprint((u8)*c) || c - text == FITS_MAX_NOTE)
			die_usage("a FITS header takes only printable ASCII, up to %d characters",
				  FITS_MAX_NOTE);
}

static void check_notes(void)
{
	bool given = type != SETTING_UNSET || notes.object || notes.observer || notes.telescope;

	if (given && format != FITS)
		die_usage("only FITS has a header for --type, --object, --observer and --telescope");
	if (notes.floats && format != FITS)
		die_usage("--float is for FITS");
	if (option_given("gains") && format != FITS)
		die_usage("only FITS has a header for --gains");

	check_note(notes.object);
	check_note(notes.observer);
	check_note(notes.telescope);
	notes.type = fits_types[max(type, 0)];
}

void export_check_options(void)
{
	bool alters = option_given("black") || option_given("match-gains") ||
		      option_given("level") || option_given("square") || option_given("trim") ||
		      option_given("defect-map");

	if (!output && !preview)
		die_usage("give -o FILE");
	if (preview && (!has_extension(preview, ".png") || (output && !strcmp(preview, output))))
		die_usage("--preview takes a .png file of its own");

	if (!output || has_extension(output, ".raw"))
		format = RAW;
	else if (has_extension(output, ".png"))
		format = PNG;
	else if (has_extension(output, ".npy"))
		format = NPY;
	else if (!has_extension(output, ".fits") && !has_extension(output, ".fit") &&
		 !has_extension(output, ".fts"))
		die_usage("%s: the name must end in .fits, .png, .npy or .raw", output);

	if (output && format == RAW && alters)
		die_usage("a raw file is not corrected or trimmed; convert it afterwards");

	check_notes();
}

bool export_is_bias(void)
{
	return type == BIAS;
}

static void begin_files(void)
{
	image_file = output ? series_next(&images) : NULL;
	preview_file = preview ? series_next(&previews) : NULL;
}

/* A folder that cannot be written should not cost an hour's exposure. */
void export_open(enum numbering numbering)
{
	if (output)
		series_open(&images, output, numbering);
	if (preview)
		series_open(&previews, preview, numbering);

	begin_files();
}

static void write_png(const struct opto_image *im, struct outfile *out)
{
	struct picture *png = picture_begin(out, PICTURE_GREY16, im->width, im->height);

	for (int y = 0; y < im->height; y++) {
		const void *row = image_row_at(y);
		const float *levels = row;
		u16 counts[MAX_ROW_PIXELS];

		/* A PNG has only whole counts, and none below black. */
		for (int x = 0; im->is_signed && x < im->width; x++)
			counts[x] = clamp(levels[x] + 0.5f, 0.0f, (float)UINT16_MAX);

		picture_row(png, im->is_signed ? counts : row);
		die_if_interrupted();
	}

	picture_end(png);
}

static void write_raw(struct outfile *out)
{
	size_t size = opto_frame(device())->size;
	static u8 bytes[RAW_BYTES_A_WRITE];

	for (size_t at = 0; at < size; at += sizeof(bytes)) {
		size_t len = min(size - at, sizeof(bytes));

		checked(opto_copy_frame(device(), at, len, bytes));
		outfile_write(out, bytes, len);
	}
}

static void write_image(const struct opto_image *im, struct outfile *out)
{
	switch (format) {
	case FITS:
		fits_write(im, &notes, out);
		break;
	case PNG:
		write_png(im, out);
		break;
	case NPY:
		npy_write_image(im, out);
		break;
	case RAW:
		write_raw(out);
		break;
	}
}

static void write_files(const struct opto_image *im)
{
	if (preview && !im->thumbnail_width)
		die("--preview needs at least 8 columns");

	if (type == BIAS && !im->is_bias)
		die("frame %" PRIu64 " is no bias frame: it was exposed for %g s",
		    im->stamp->sequence, im->stamp->integration_s);

	if (output)
		write_image(im, image_file);
	if (preview)
		write_preview(im, preview_file);

	die_if_interrupted();
}

static void end_file(struct series *series, struct outfile *out, bool keep)
{
	if (out && keep)
		series_commit(series, out);
	else if (out)
		outfile_close(out);
}

/* A frame is summed while it is written, where a bad one's file can be discarded in good time. */
static bool can_check_later(void)
{
	return output && image_file->is_regular && !preview && type != BIAS &&
	       (format == FITS || format == NPY);
}

/* A frame that the camera has given cannot be had again, so a signal waits until it is saved. */
static bool outlasts_signals(void)
{
	return opto_info(device())->is_live && (!output || image_file->is_regular) &&
	       (!preview || preview_file->is_regular);
}

/* Return: whether there was a frame, good or bad. */
static bool export_frame(void)
{
	bool got_frame = can_check_later() ? device_next_unchecked() : device_next();
	bool good = false;

	if (got_frame) {
		hold_interruptions(outlasts_signals());
		write_files(opto_image(device()));
		good = checked_wait(opto_check(device()));
	}

	end_file(&images, image_file, good);
	end_file(&previews, preview_file, good);
	hold_interruptions(false);

	return got_frame;
}

int export_frames(int count)
{
	bool is_live = opto_info(device())->is_live;

	if (is_live)
		waiting_is_for(1, count);

	while (export_frame()) {
		u64 done = opto_tally(device())->results;

		if (count && done == (u64)count)
			break;

		if (is_live)
			waiting_is_for(done + 1, count);
		else
			progress("frames", done, count);
		begin_files();
	}

	return device_status(max(images.count, previews.count), count, "frames");
}
