// SPDX-License-Identifier: GPL-2.0-only

#include <ctype.h>
#include <stdlib.h>

#include <lib/cli.h>
#include <lib/picture.h>

#include "defects.h"
#include "export.h"
#include "fits.h"
#include "npy.h"
#include "preview.h"

static const char * const types[] = { "light", "dark", "flat", "bias", NULL };
static const char * const fits_types[] = {
	"Light Frame", "Dark Frame", "Flat Field", "Bias Frame",
};

static const char *output, *preview, *map_name;
static bool black, match_gains, trim, force, numbered;
static enum { FITS, PNG, NPY, RAW } format;
static struct defect_map map;
static struct fits_notes notes;
static int type;

const struct opt export_options[] = {
	{ "output", 'o', "FILE", ".fits, 16-bit .png, .npy or .raw; a series gets numbers",
	  .string = &output },
	{ "preview", 'p', "FILE.png", "also a small, stretched picture", .string = &preview },
	{ "force", 'f', NULL, "overwrite files", .flag = &force },
	{ "black", 0, NULL, "subtract each output's black level", .flag = &black },
	{ "match-gains", 0, NULL, "that, and match the outputs across the seams",
	  .flag = &match_gains },
	{ "trim", 0, NULL, "keep only the active area", .flag = &trim },
	{ "defect-map", 0, "FILE.csv", "repair these pixels; grade writes one",
	  .string = &map_name },
	{ "float", 0, NULL, "32-bit FITS, which Siril needs after --black", .flag = &notes.floats },
	{ "type", 0, "KIND", "for IMAGETYP", .choice = &type, .choices = types },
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

/* "a.fits" becomes "a-0002.fits". */
static char *name_of(const char *name, u64 number)
{
	const char *dot = strrchr(name, '.');

	if (number == 1 && !numbered)
		return xasprintf("%s", name);

	return xasprintf("%.*s-%04llu%s", (int)(dot - name), name, number, dot);
}

static void check_names(const char *name, int series)
{
	for (int number = 1; name && !force && number <= clamp(series, 1, 9999); number++) {
		char *path = name_of(name, number);

		outfile_refuse_existing(path);
		free(path);
	}
}

void export_prepare(int series)
{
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

	if (output && format == RAW && (black || match_gains || trim || map_name))
		die_usage("a raw file is not corrected or trimmed; convert it afterwards");

	if (notes.floats && format != FITS)
		die_usage("--float is for FITS");

	check_note(notes.object);
	check_note(notes.observer);
	check_note(notes.telescope);
	notes.type = fits_types[type];

	numbered = series > 1;
	check_names(output, series);
	check_names(preview, series);
	if (map_name)
		defects_read(&map, map_name);
}

static void write_rows(const struct image *im, struct outfile *out)
{
	const struct box *view = &im->view;
	struct picture *png = NULL;
	u16 buffer[IMAGE_MAX_WIDTH];

	if (format == PNG)
		png = picture_begin(out, PICTURE_GREY16, view->width, view->height);
	else
		npy_write_header(out, im->zero ? "i2" : "u2",
				 (size_t[]) { view->height, view->width }, 2);

	for (int y = 0; y < view->height; y++) {
		u16 *row = image_row(im, y, buffer);

		/* A PNG has no room below black. */
		for (int x = 0; x < view->width; x++)
			row[x] = png ? max(row[x] - im->zero, 0) : row[x] - im->zero;

		if (png)
			picture_row(png, row);
		else
			outfile_write(out, row, view->width * sizeof(*row));
		die_if_interrupted();
	}

	if (png)
		picture_end(png);
	else
		npy_write_notes(im, out);
}

static void write_image(const struct image *im, struct outfile *out)
{
	if (format == FITS)
		fits_write(im, &notes, out);
	else if (format == RAW)
		outfile_write(out, im->frame->header, im->frame->set[OPTO_SET_FRAME_BYTES]);
	else
		write_rows(im, out);
}

static void check_exposure(const struct frame *frame)
{
	double exposure = image_exposure(frame), wanted = image_wanted_exposure(frame);

	if (exposure > 1.01 * wanted)
		warning("frame %u was exposed for %g s, not %g s, while it waited for the reader",
			frame->header->sequence, exposure, wanted);
	else if (exposure == wanted && frame->trailer->status & OPTO_FRAME_OVEREXPOSED)
		warning("frame %u was exposed for longer than its header says",
			frame->header->sequence);
}

static void prepare_image(struct image *im, const struct frame *frame)
{
	const char *problem = NULL;

	check_exposure(frame);
	image_init(im, frame);
	im->defects = map_name ? &map : NULL;

	if (black || match_gains)
		image_subtract_black(im);
	if (match_gains)
		problem = image_match_gains(im);
	if (problem)
		warning("frame %u has %s; its gains stay as they are", frame->header->sequence,
			problem);
	if (trim)
		im->view = image_active_area(im);
	if (im->view.height <= 0 || im->view.width <= 0)
		die("--trim leaves nothing: these %s are outside the active area",
		    im->view.height <= 0 ? "rows" : "columns");
	if (preview && box_overlap(im->view, image_window(im)).width < PREVIEW_SHRINK)
		die("--preview needs at least %d columns", PREVIEW_SHRINK);
}

int export_frames(struct frame_reader *reader, int count)
{
	const char * const names[2] = { output, preview };
	struct frame frame;
	struct image im;

	for (bool more = true; more && (!count || reader->good < (u64)count);) {
		struct outfile *out[2] = { };
		char *paths[2] = { };

		/* A folder that cannot be written should not cost an hour's exposure. */
		for (int i = 0; i < 2; i++) {
			paths[i] = names[i] ? name_of(names[i], reader->good + 1) : NULL;
			out[i] = paths[i] ? outfile_open(paths[i]) : NULL;
		}

		more = frames_next(reader, &frame);
		if (more) {
			prepare_image(&im, &frame);
			if (out[0])
				write_image(&im, out[0]);
			if (out[1])
				write_preview(&im, out[1]);
			die_if_interrupted();
			progress("frames", reader->good, count);
		}

		for (int i = 0; i < 2; i++) {
			if (out[i] && !more)
				outfile_discard(out[i]);
			else if (out[i] && force)
				outfile_commit(out[i]);
			else if (out[i])
				outfile_commit_new(out[i]);
			free(paths[i]);
		}
	}
	if (count)
		die_if_interrupted();

	return frames_close(reader);
}
