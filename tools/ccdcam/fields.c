// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>

#include <lib/cli/caveat.h>
#include <lib/cli/cli.h>
#include <lib/opto/ccd/image.h>

#include "fields.h"
#include "fits.h"
#include "npy.h"
#include "outputs.h"
#include "survey.h"

#define COLD_DARK_SECONDS	3.25
#define HOT_DARK_SECONDS	1.66
/* Dark current grows by some 40 % over this many kelvin. */
#define MAX_KELVIN_OFF		3
#define TEST_SIGNAL_MV		476
#define SIRIL_SCALE		65535
/* A --mv-per-count this high fits no ADC's count, and is meant for values up to 1. */
#define WHOLE_RANGE_MV		100
/* The highest dark current that the data sheet allows gives under 20 mV. */
#define MAX_DARK_MV		50
/* A read-out that stalls this long at 40 C can gain 1 mV in the vertical register. */
#define MAX_STALL_SECONDS	0.07
#define MAX_CLIPPED		0.01
/* The step between sampled rows is odd, so that they have every colour. */
#define ROW_STEP		31

static void object(struct fields *f, const char *objection)
{
	if (!f->objection)
		f->objection = objection;
}

static double ratio_of(double a, double b)
{
	return max(a, b) / min(a, b);
}

/* Whether @pixels are scaled from 0 to 1, which a stack can exceed a little */
static bool is_normalised(const float *pixels)
{
	bool has_fractions = false;

	for (int i = 0; i < ARRAY_PIXELS; i++) {
		if (pixels[i] > 1.5f)
			return false;
		has_fractions |= pixels[i] != floorf(pixels[i]);
	}

	return has_fractions;
}

/* Return: false if the values need a scale that is unknown. */
static bool scale_to_counts(const struct fields *f, struct field *field)
{
	float *pixels = field->array.pixels, scale = field->given_scale;

	if (!scale && f->mv_per_count < WHOLE_RANGE_MV && is_normalised(pixels)) {
		if (!field->array.from_siril)
			return false;
		scale = SIRIL_SCALE;
	}

	for (int i = 0; scale && i < ARRAY_PIXELS; i++)
		pixels[i] *= scale;

	return true;
}

/* Statistics of every ROW_STEP-th row of the active area */
struct sample {
	double mean;
	float top;
	/* The share of the pixels that are at or above the level asked for */
	double share;
};

static struct sample sample_pixels(const float *pixels, float level)
{
	struct sample sample = { .top = -INFINITY };
	double sum = 0, count = 0, reaching = 0;

	for (int y = KAI29050_BORDER; y < KAI29050_HEIGHT - KAI29050_BORDER; y += ROW_STEP) {
		for (int x = KAI29050_BORDER; x < KAI29050_WIDTH - KAI29050_BORDER; x++) {
			float value = pixels[y * KAI29050_WIDTH + x];

			sample.top = max(sample.top, value);
			reaching += value >= level;
			sum += value;
			count++;
		}
	}

	sample.mean = sum / count;
	sample.share = reaching / count;

	return sample;
}

static bool dark_columns_have_noise(const float *pixels)
{
	const float *row = pixels + KAI29050_BORDER * KAI29050_WIDTH;

	return memcmp(row + 1, row + 2, (BLACK_COLUMNS - 1) * sizeof(*row));
}

/*
 * Return: the share of the pixels that saturation has cut off. Noise thins out towards its
 * top, so only a limit piles pixels up there.
 */
static double clipped_share(const float *pixels)
{
	float top = sample_pixels(pixels, 0).top;
	int exponent;
	bool at_full_scale = top >= 255 && frexpf(top + 1, &exponent) == 0.5f;
	double at_top, just_below;

	if (!at_full_scale && !dark_columns_have_noise(pixels))
		return 0;

	at_top = sample_pixels(pixels, top).share;
	just_below = sample_pixels(pixels, top - 3).share - at_top;

	return at_top > just_below ? at_top : 0;
}

static void load(const struct fields *f, struct field *field, const char *scale_option)
{
	struct array *array = &field->array;

	if (is_npy(array->name))
		npy_read_array(array);
	else
		fits_read_array(array);

	if (array->repaired)
		die("%s has had its defects repaired; grade takes frames without --defect-map",
		    array->name);
	if (array->eight_bits && !field->given_scale)
		die("%s has only 8 bits; use the raw frame, or give its counts a step with %s",
		    array->name, scale_option);
	if (array->in_electrons && !field->given_scale)
		die("%s is in electrons; give the counts an electron with %s", array->name,
		    scale_option);

	if (!scale_to_counts(f, field))
		die("%s has no value over 1, so its scale is unknown; give the counts that 1 stands for with %s, as 65535 for Siril's",
		    array->name, scale_option);
}

static int outputs_of(const struct array *array)
{
	return array->outputs == NOT_TOLD ? KAI29050_RIGHT | KAI29050_TOP : array->outputs;
}

static void remove_black(struct field *field)
{
	const struct array *array = &field->array;

	field->black = subtract_black(array->pixels, outputs_of(array),
				      array->stalled_s > MAX_STALL_SECONDS);
	field->signal = sample_pixels(array->pixels, 0).mean;
}

/* The data sheet has limits for two temperatures. The user's word goes before the header's. */
static void choose_limits(struct fields *f)
{
	const struct array *dark = &f->dark.array;
	double midway = (survey_celsius(false) + survey_celsius(true)) / 2.0;
	bool given = f->given_hot != NOT_TOLD;

	f->hot = given ? f->given_hot : dark->celsius > midway;
	if (!(fabs(dark->celsius - survey_celsius(f->hot)) > MAX_KELVIN_OFF))
		return;

	caveat("%s was taken at %.1f C, and the limits are for %d C", dark->name, dark->celsius,
	       survey_celsius(f->hot));
	if (!given)
		object(f, "dark frame's temperature, for which the data sheet has no limits");
}

/* A hot pixel's level grows with the exposure, and the limits on it are for one exposure. */
static void check_exposure(struct fields *f)
{
	const struct array *dark = &f->dark.array;
	double wanted = f->hot ? HOT_DARK_SECONDS : COLD_DARK_SECONDS;
	double other = f->hot ? COLD_DARK_SECONDS : HOT_DARK_SECONDS;
	const char *hint = "";

	if (dark->exposure_s == NOT_TOLD) {
		object(f, "dark frame's unknown exposure; give that with --exposure");
		return;
	}

	if (ratio_of(dark->exposure_s, wanted) <= 1.02)
		return;

	if (dark->exposure_s < wanted / 10)
		die("%s has an exposure of %g s, too short to show hot pixels; a dark frame takes %g s",
		    dark->name, dark->exposure_s, wanted);

	if (ratio_of(dark->exposure_s, other) <= 1.1)
		hint = "; is --temperature right?";
	caveat("%s has an exposure of %g s, and the limits on hot pixels are for %g s%s",
	       dark->name, dark->exposure_s, wanted, hint);

	if (ratio_of(dark->exposure_s, wanted) > 1.1)
		object(f, "dark frame's exposure, for which the data sheet has no limits");
}

void fields_load_dark(struct fields *f)
{
	struct array *dark = &f->dark.array;

	load(f, &f->dark, "--dark-scale");
	dark->exposure_s = f->given_exposure ?: dark->exposure_s;
	remove_black(&f->dark);

	if (f->dark.signal * f->mv_per_count > MAX_DARK_MV)
		die("%s is no dark frame: it has %.0f mV of signal; check for light, and that --dark and --flat are not swapped or the same",
		    dark->name, f->dark.signal * f->mv_per_count);
	choose_limits(f);
	check_exposure(f);

	if (!f->dark.black && !f->dark.signal)
		object(f, "dark frame, which has no black level or noise, as if rounded to 0");
}

/* One camera has one black level, so a difference shows a sum, or another scale. */
static void compare_black_levels(struct fields *f)
{
	double higher = max(f->dark.black, f->flat.black);
	double lower = min(f->dark.black, f->flat.black);
	bool subtracted = lower < higher / 100 || higher * f->mv_per_count < 2;

	if (subtracted || higher < 1.2 * lower)
		return;

	caveat("the black level is %.0f counts in %s and %.0f in %s; if one is a sum or has another scale, give --dark-scale or --flat-scale",
	       f->dark.black, f->dark.array.name, f->flat.black, f->flat.array.name);

	if (higher > 1.8 * lower && !f->dark.given_scale && !f->flat.given_scale)
		object(f, "frames, which seem to have different scales");
}

static bool contradict(int one, int other)
{
	return one != NOT_TOLD && other != NOT_TOLD && one != other;
}

void fields_load_flat(struct fields *f)
{
	const struct array *dark = &f->dark.array, *flat = &f->flat.array;
	double clipped;

	load(f, &f->flat, "--flat-scale");
	clipped = clipped_share(flat->pixels);
	remove_black(&f->flat);
	match_gains(flat->pixels, outputs_of(flat));

	if (clipped > MAX_CLIPPED && f->flat.signal * f->mv_per_count > MAX_DARK_MV)
		die("%s is no flat: %.0f %% of it is saturated, which hides every defect there",
		    flat->name, 100 * clipped);
	if (contradict(dark->filter, flat->filter))
		die("%s and %s have different colour filters, so they are not of one sensor",
		    dark->name, flat->name);
	if (contradict(dark->top_down, flat->top_down))
		die("%s and %s differ in ROWORDER, so one of them may be upside down", dark->name,
		    flat->name);

	compare_black_levels(f);
}

void fields_check_signal(struct fields *f, double signal_mv)
{
	if (fabs(signal_mv / TEST_SIGNAL_MV - 1) > 0.15)
		caveat("%s has %.0f mV of signal, and the tests assume about %d mV; check the light and --mv-per-count",
		       f->flat.array.name, signal_mv, TEST_SIGNAL_MV);

	/* A signal far off may mean a wrong --mv-per-count, which also sets the dark limits. */
	if (ratio_of(signal_mv, TEST_SIGNAL_MV) > 1.9)
		object(f, "flat's signal, which is far from that of the data sheet's tests");
}
