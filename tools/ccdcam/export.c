// SPDX-License-Identifier: GPL-2.0-only

#include <ctype.h>
#include <stdlib.h>

#include <lib/cli/frames-info.h>
#include <lib/cli/picture.h>

#include "export.h"
#include "fits.h"
#include "npy.h"
#include "preview.h"
#include "rows.h"

#define RAW_BYTES_A_WRITE	(256 * 1024)

static const char * const types[] = { "light", "dark", "flat", "bias", NULL };
static const char * const fits_types[] = {
	"Light Frame", "Dark Frame", "Flat Field", "Bias Frame",
};

static const char *output, *preview;
static bool force, numbered;
static enum { FITS, PNG, NPY, RAW } format;
static struct fits_notes notes;
static int type;

const struct opt export_options[] = {
	{ "output", 'o', "FILE", ".fits, 16-bit .png, .npy or .raw; a series gets numbers",
	  .string = &output },
	{ "preview", 'p', "FILE.png", "also a small, stretched picture", .string = &preview },
	{ "force", 'f', NULL, "overwrite files", .flag = &force },
	{ .group = correction_options },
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

/* The first of a series that may be of one alone keeps the name as it was given. */
static char *name_of(const char *name, u64 number)
{
	if (number == 1 && !numbered)
		return xasprintf("%s", name);

	return numbered_name(name, number);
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
	const struct ccd_config *config = ccd_config();
	bool alters = config->black || config->match_gains || config->trim || config->defect_map;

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

	if (notes.floats && format != FITS)
		die_usage("--float is for FITS");

	check_note(notes.object);
	check_note(notes.observer);
	check_note(notes.telescope);
	notes.type = fits_types[type];

	numbered = series > 1;
	check_names(output, series);
	check_names(preview, series);
}

static void write_png(const struct image *im, struct outfile *out)
{
	struct picture *png = picture_begin(out, PICTURE_GREY16, im->view.width, im->view.height);
	u16 buffer[IMAGE_MAX_WIDTH];

	for (int y = 0; y < im->view.height; y++) {
		u16 *row = row_or_die(im, y, buffer);

		/* A PNG has no room below black. */
		for (int x = 0; x < im->view.width; x++)
			row[x] = max(row[x] - im->zero, 0);

		picture_row(png, row);
		die_if_interrupted();
	}

	picture_end(png);
}

static void write_raw(const struct frame *frame, struct outfile *out)
{
	size_t bytes = frame->set[OPTO_SET_FRAME_BYTES];
	static u8 spare[RAW_BYTES_A_WRITE];

	for (size_t at = 0; at < bytes; at += sizeof(spare)) {
		size_t len = min(bytes - at, sizeof(spare));
		const void *part = frame_part(frame, at, len, spare);

		or_die(part ? 0 : -EIO);
		outfile_write(out, part, len);
	}
}

static void write_image(struct image *im, struct outfile *out)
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
		write_raw(im->frame, out);
		break;
	}
}

/* A file for one frame; all NULL if it is not wanted */
struct target {
	char *path;
	struct outfile *out;
};

static struct target open_target(const char *name, u64 number)
{
	struct target target = { };

	if (name) {
		target.path = name_of(name, number);
		target.out = outfile_open(target.path);
	}

	return target;
}

static void close_target(struct target target, bool keep)
{
	if (!target.out)
		return;

	if (!keep)
		outfile_discard(target.out);
	else if (force)
		outfile_commit(target.out);
	else
		outfile_commit_new(target.out);
	free(target.path);
}

static void write_files(struct image *im, struct outfile *image, struct outfile *small)
{
	if (small && box_overlap(im->view, image_window(im)).width < PREVIEW_SHRINK)
		die("--preview needs at least %d columns", PREVIEW_SHRINK);

	if (image)
		write_image(im, image);
	if (small)
		write_preview(im, small);

	die_if_interrupted();
}

/* A frame is summed while it is written, where a bad one's file can be discarded in good time. */
static bool can_check_later(const struct outfile *image)
{
	return image && image->temporary && !preview && (format == FITS || format == NPY);
}

/* Return: whether there was a frame, good or bad. */
static bool export_frame(struct ccd_source *source)
{
	/* A folder that cannot be written should not cost an hour's exposure. */
	struct target image = open_target(output, source->reader.good + 1);
	struct target small = open_target(preview, source->reader.good + 1);
	bool got_frame, good = false;

	source->reader.defer = can_check_later(image.out) ? DEFER_ALWAYS : DEFER_NEVER;

	got_frame = more_or_die(ccd_source_next(source));
	if (got_frame) {
		write_files(&source->image, image.out, small.out);
		good = more_or_die(ccd_source_confirm(source));
	}

	close_target(image, good);
	close_target(small, good);

	return got_frame;
}

int export_frames(struct ccd_source *source, int count)
{
	struct frame_reader *reader = &source->reader;

	while ((!count || reader->good < (u64)count) && export_frame(source))
		progress("frames", reader->good, count);

	if (count)
		die_if_interrupted();

	return frames_status(reader);
}
