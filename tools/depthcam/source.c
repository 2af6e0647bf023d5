// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdlib.h>

#include <lib/caveat.h>
#include <lib/cli.h>

#include "camera.h"
#include "notes.h"
#include "plausible.h"
#include "source.h"

/* "13.3MHz" still means a third of 40 MHz. */
#define FREQUENCY_TOLERANCE	0.01

static const char *frequencies, *phases;

const struct opt source_options[] = {
	{ "frequency", 'f', "FREQ[,FREQ]", "of a .npy that does not tell; two for pairs",
	  .string = &frequencies },
	{ "phases", 0, "A,B,C,D", "delays of a .npy in degrees (default 45,225,135,315)",
	  .string = &phases },
	{ }
};

static bool has_shape_of_iq(const struct npy_array *npy)
{
	return npy->dimensions == 4 && npy->shape[1] == IQ_PLANES;
}

static void check_shape(const struct source *s)
{
	const size_t *shape = s->npy.shape;
	bool paired = s->given_frequencies == 2;

	if (s->npy.dimensions == 2)
		die("%s has the wrong shape: it is one picture, and distances take four phases, as (4, H, W)",
		    s->name);
	if (has_shape_of_iq(&s->npy))
		die("%s has the wrong shape, unless it is I and Q without their notes: then let 'depthcam capture' write it again",
		    s->name);
	if (s->npy.dimensions != 3 || (shape[0] != 4 && shape[0] != 8))
		die("%s has the wrong shape: it must be (4, H, W), (8, H, W), or as capture writes it",
		    s->name);
	if (s->given_frequencies && shape[0] != (paired ? 8 : 4))
		die("%s has the shape (%zu, H, W), which takes %s", s->name, shape[0],
		    paired ? "one --frequency" : "--frequency F1,F2");
}

static void open_npy(struct source *s)
{
	const struct opt hz_opt = { .hertz = s->given_hz, .min = 1e5, .max = 1e10 };
	const size_t *shape = s->npy.shape;
	bool has_notes;

	if (frequencies)
		s->given_frequencies = parse_values("--frequency", &hz_opt, frequencies, 2);

	has_notes = npy_load(s->name, "depthcam", &s->npy, &s->notes);
	if (s->npy.dimensions == 5 && shape[1] == MLX75024_PHASES && shape[2] == 2) {
		s->kind = has_notes ? SOURCE_NOTED : SOURCE_BARE_TAPS;
		s->npy_count = shape[0];
	} else if (has_shape_of_iq(&s->npy) && has_notes) {
		if (phases)
			die_usage("--phases cannot change the I and Q of %s", s->name);
		s->kind = SOURCE_NOTED;
		s->npy_count = shape[0];
		s->exposure.iq = true;
	} else {
		check_shape(s);
		s->kind = SOURCE_DIFFERENCES;
		s->npy_count = shape[0] / MLX75024_PHASES;
	}
	if (s->kind != SOURCE_NOTED && !frequencies)
		die_usage("%s does not tell its modulation: give --frequency, as in 20MHz",
			  s->name);

	s->exposure.w.height = shape[s->npy.dimensions - 2];
	s->exposure.w.width = shape[s->npy.dimensions - 1];

	if (s->kind == SOURCE_BARE_TAPS)
		check_bare_taps(s);
	if (s->kind == SOURCE_DIFFERENCES)
		check_differences(s);
}

static void open_frames(struct source *s, const char *name)
{
	s->reader.takes = "this command takes a raw capture from depthcam, or one array as .npy";
	if (name && (frequencies || phases))
		refuse_other_kinds(name, BIT(FILE_TOF_FRAMES), s->reader.takes);
	if (frequencies || phases)
		die_usage("--frequency and --phases are for a .npy; raw frames tell their own");

	if (name) {
		frames_open_file(&s->reader, name);
	} else {
		camera_open();
		camera_start(&s->reader);
	}
}

void source_open(struct source *s, const char *name)
{
	const struct opt degrees_opt = { .real = s->degrees, .min = -720, .max = 720 };

	*s = (struct source) {
		.name = name ?: "the camera",
		.reader = RAW_READER,
		.degrees = { 45, 225, 135, 315 },
		.default_phases = !phases,
	};

	if ((phases && parse_values("--phases", &degrees_opt, phases, 4) != 4) ||
	    !phase_weights(s->degrees, s->cosine, s->sine))
		die_usage("--phases takes four delays, of which at least three differ");

	if (name && is_npy(name))
		open_npy(s);
	else
		open_frames(s, name);

	if (source_has_settings(s))
		s->planes = xcalloc(RAW_PLANES * RAW_MAX_PIXELS, sizeof(*s->planes));
}

/* A given frequency stands if it is near enough, since calibrations were made with it. */
static double agreed_frequency(const struct source *s)
{
	double noted = s->exposure.hz;

	if (!s->given_frequencies)
		return noted;

	for (int i = 0; i < s->given_frequencies; i++)
		if (fabs(s->given_hz[i] / noted - 1) <= FREQUENCY_TOLERANCE)
			return s->given_hz[i];

	die("%s says that frame %u has %g MHz, which --frequency %s contradicts; leave that out",
	    s->name, s->exposure.sequence, noted / 1e6, frequencies);
}

static void take_noted(struct source *s)
{
	struct exposure *e = &s->exposure;
	u32 expected = e->sequence + 1;
	int least, most;

	notes_read_frame(&s->notes, e);
	e->hz = agreed_frequency(s);
	if (s->npy_next && e->sequence > expected)
		caveat("%s: frames %u to %u are missing", s->name, expected, e->sequence - 1);

	least = e->iq ? INT16_MIN : 0;
	most = e->iq ? INT16_MAX : (1 << e->adc_bits) - 1;
	for (size_t i = 0; i < exposure_planes(e) * window_pixels(&e->w); i++)
		s->planes[i] = (int)clamp(s->values[i], least, most);
}

static bool next_from_npy(struct source *s)
{
	struct exposure *e = &s->exposure;
	size_t planes = s->kind == SOURCE_DIFFERENCES ? MLX75024_PHASES : exposure_planes(e);

	if (s->npy_next == s->npy_count)
		return false;

	s->values = s->npy.values + s->npy_next * planes * window_pixels(&e->w);
	if (s->kind == SOURCE_NOTED) {
		take_noted(s);
	} else {
		e->sequence = s->npy_next;
		e->paired = s->given_frequencies == 2;
		e->hz = s->given_hz[s->npy_next % s->given_frequencies];
		e->seconds = 1;
	}
	s->npy_next++;

	return true;
}

static bool next_from_frames(struct source *s)
{
	struct frame frame;

	if (!frames_next(&s->reader, &frame))
		return false;

	s->exposure = raw_exposure(&frame);
	raw_unpack(&frame, s->planes);

	return true;
}

bool source_next(struct source *s)
{
	const struct exposure *e = &s->exposure;
	bool more = s->kind == SOURCE_FRAMES ? next_from_frames(s) : next_from_npy(s);

	if (!more)
		return false;

	if (e->light_cut)
		caveat("%s: frame %u: the core cut the light, so its distances are wrong", s->name,
		       e->sequence);
	if (e->test_pattern && !s->warned_of_pattern) {
		caveat("%s: frame %u shows a test pattern, whose values are no distances", s->name,
		       e->sequence);
		s->warned_of_pattern = true;
	}

	return true;
}

/* I and Q each stand for two opposite phases, so the first of those can take it all. */
static float difference_from_iq(const struct source *s, size_t pixels, int phase, size_t i)
{
	u16 value = s->planes[phase / 2 * pixels + i];

	if (value == MLX75024_IQ_SATURATED)
		return NAN;

	return phase % 2 ? 0 : (s16)value;
}

/* Tap A less tap B, of one phase; NaN if either is known to be saturated */
static float difference(const struct source *s, size_t pixels, int phase, size_t i)
{
	size_t a = 2 * phase * pixels + i, b = a + pixels;

	if (s->kind == SOURCE_DIFFERENCES)
		return s->values[phase * pixels + i];
	if (s->kind == SOURCE_BARE_TAPS)
		return s->values[b] - s->values[a];
	if (s->exposure.iq)
		return difference_from_iq(s, pixels, phase, i);
	if (min(s->planes[a], s->planes[b]) <= s->exposure.saturation)
		return NAN;

	return s->planes[b] - s->planes[a];
}

void source_add(const struct source *s, struct phasors *sum)
{
	const struct exposure *e = &s->exposure;
	size_t pixels = window_pixels(&e->w);

	if (!sum->count) {
		free(sum->x);
		*sum = (struct phasors) { .w = e->w, .hz = e->hz, .seconds = e->seconds };
		sum->x = xcalloc(2 * pixels, sizeof(*sum->x));
		sum->y = sum->x + pixels;
	}
	if (memcmp(&sum->w, &e->w, sizeof(e->w)) || sum->hz != e->hz || sum->seconds != e->seconds)
		die("%s: the settings change at frame %u, among frames to be averaged", s->name,
		    e->sequence);

	for (size_t i = 0; i < pixels; i++) {
		double x = 0, y = 0;

		for (int phase = 0; phase < MLX75024_PHASES; phase++) {
			float d = difference(s, pixels, phase, i);

			x += d * s->cosine[phase];
			y += d * s->sine[phase];
		}
		sum->x[i] += x;
		sum->y[i] += y;
	}
	sum->kelvin += (e->kelvin - sum->kelvin) / ++sum->count;
}

int source_close(struct source *s)
{
	free(s->npy.values);
	free(s->planes);
	if (s->notes.stream)
		text_close(&s->notes);

	return s->kind == SOURCE_FRAMES ? frames_close(&s->reader) : EXIT_SUCCESS;
}
