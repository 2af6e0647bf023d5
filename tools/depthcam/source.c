// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdlib.h>

#include <lib/cli.h>

#include "camera.h"
#include "source.h"

/* The output stops at 0.2 V, and is no longer straight just above. */
#define SATURATION_MV	250

static const char *frequencies, *phases, *intrinsics, *distortion;

const struct opt source_options[] = {
	{ "frequency", 'f', "FREQ[,FREQ]", "of a .npy; two for eight planes",
	  .string = &frequencies },
	{ "phases", 0, "A,B,C,D", "delays of a .npy in degrees (default 45,225,135,315)",
	  .string = &phases },
	{ }
};

const struct opt lens_options[] = {
	{ "lens", 0, "FX[,FY[,CX,CY]]", "focal length and centre, in pixels of the whole array",
	  .string = &intrinsics },
	{ "distortion", 0, "K1,K2,P1,P2,K3", "as OpenCV has them; later ones can be left out",
	  .string = &distortion },
	{ }
};

static void load_npy(struct source *s)
{
	const struct opt hz_opt = { .hertz = s->npy_hz, .min = 1e5, .max = 1e10 };
	const size_t *shape = s->npy.shape;
	bool taps;

	if (!frequencies)
		die_usage("a .npy does not tell its modulation: give --frequency, as in 20MHz");
	s->paired = parse_values("--frequency", &hz_opt, frequencies, 2) == 2;

	npy_load(s->name, "depthcam", &s->npy, &(struct text_reader) { });

	taps = s->npy.dimensions == 5 && shape[1] == 4 && shape[2] == 2;
	if (!taps && (s->npy.dimensions != 3 || (shape[0] != 4 && shape[0] != 8)))
		die("%s has the wrong shape: it must be (4, H, W), (8, H, W), or as capture writes it",
		    s->name);
	if (!taps && shape[0] != (s->paired ? 8 : 4))
		die("%s has the shape (%zu, H, W), which takes %s", s->name, shape[0],
		    s->paired ? "one --frequency" : "--frequency F1,F2");

	s->npy_count = taps ? shape[0] : shape[0] / 4;
	s->w.height = shape[s->npy.dimensions - 2];
	s->w.width = shape[s->npy.dimensions - 1];
}

void source_open(struct source *s, const char *name)
{
	double degrees[] = { 45, 225, 135, 315 };
	const struct opt degrees_opt = { .real = degrees, .min = -720, .max = 720 };

	*s = (struct source) { .name = name ?: "the camera", .reader = RAW_READER };

	if ((phases && parse_values("--phases", &degrees_opt, phases, 4) != 4) ||
	    !phase_weights(degrees, s->cosine, s->sine))
		die_usage("--phases takes four delays, of which at least three differ");

	if (name && is_npy(name)) {
		load_npy(s);
		return;
	}

	s->reader.takes = "this command takes a raw capture from depthcam, or one array as .npy";
	if (name && (frequencies || phases))
		refuse_other_kinds(name, BIT(FILE_FRAMES), s->reader.takes);
	if (frequencies || phases)
		die_usage("--frequency and --phases are for a .npy; raw frames tell their own");

	s->planes = xcalloc(RAW_PLANES * RAW_MAX_PIXELS, sizeof(*s->planes));
	if (name) {
		frames_open_file(&s->reader, name);
	} else {
		camera_open();
		camera_start(&s->reader);
	}
}

static bool next_from_npy(struct source *s)
{
	size_t planes = s->npy.dimensions == 5 ? RAW_PLANES : MLX75024_PHASES;

	if (s->npy_next == s->npy_count)
		return false;

	s->sequence = s->npy_next++;
	s->odd = s->paired && s->sequence % 2;
	s->hz = s->npy_hz[s->odd];
	s->seconds = 1;
	s->values = s->npy.values + s->sequence * planes * s->w.width * s->w.height;

	return true;
}

bool source_next(struct source *s)
{
	struct frame frame;
	const u32 *set;

	if (!s->planes)
		return next_from_npy(s);
	if (!frames_next(&s->reader, &frame))
		return false;

	set = frame.set;
	if (frame.trailer->status & OPTO_FRAME_LIGHT_CUT)
		warning("frame %u: the core cut the light, so its distances are wrong",
			frame.header->sequence);

	s->w = raw_window(&frame);
	s->hz = raw_frequency(&frame);
	s->seconds = raw_integration(&frame);
	s->kelvin = set[MLX75024_SET_MILLIKELVIN] / 1e3;
	s->sequence = frame.header->sequence;
	s->paired = set[MLX75024_SET_DIVIDER] != set[MLX75024_SET_DIVIDER + 1] ||
		    set[MLX75024_SET_INTEGRATION] != set[MLX75024_SET_INTEGRATION + 1];
	s->odd = s->paired && s->sequence % 2;
	s->adc_bits = set[OPTO_SET_ADC_BITS];
	s->saturation = (SATURATION_MV << s->adc_bits) / set[MLX75024_SET_FULL_SCALE_MV];
	raw_unpack(&frame, s->planes);

	return true;
}

/* Tap A less tap B, of one phase */
static float difference(const struct source *s, size_t pixels, int phase, size_t i)
{
	size_t a = 2 * phase * pixels + i, b = a + pixels;

	if (s->planes)
		return min(s->planes[a], s->planes[b]) <= s->saturation ? NAN :
		       (float)(s->planes[b] - s->planes[a]);

	return s->npy.dimensions == 5 ? s->values[b] - s->values[a] : s->values[phase * pixels + i];
}

void source_add(const struct source *s, struct phasors *sum)
{
	size_t pixels = (size_t)s->w.width * s->w.height;

	if (!sum->count) {
		free(sum->x);
		*sum = (struct phasors) { .w = s->w, .hz = s->hz, .seconds = s->seconds };
		sum->x = xcalloc(2 * pixels, sizeof(*sum->x));
		sum->y = sum->x + pixels;
	}
	if (memcmp(&sum->w, &s->w, sizeof(s->w)) || sum->hz != s->hz || sum->seconds != s->seconds)
		die("%s: the settings change at frame %u, among frames to be averaged", s->name,
		    s->sequence);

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
	sum->kelvin += (s->kelvin - sum->kelvin) / ++sum->count;
}

int source_close(struct source *s)
{
	bool raw = s->planes;

	free(s->npy.values);
	free(s->planes);

	return raw ? frames_close(&s->reader) : EXIT_SUCCESS;
}

float *source_rays(const struct source *s, const char *needed_for)
{
	double v[4] = {
		[2] = ((s->npy.dimensions ? s->w.width : MLX75024_WIDTH) - 1) / 2.0,
		[3] = ((s->npy.dimensions ? s->w.height : MLX75024_HEIGHT) - 1) / 2.0,
	};
	struct lens lens = { };
	const struct opt lens_opt = { .real = v, .min = -1e6, .max = 1e6 };
	const struct opt distortion_opt = { .real = lens.distortion, .min = -100, .max = 100 };
	float *rays, *ray;

	if (!intrinsics)
		die_usage("%s needs --lens: the focal length in pixels, which are 15 um",
			  needed_for);
	if (parse_values("--lens", &lens_opt, intrinsics, 4) == 3 || v[0] <= 0 || v[1] < 0)
		die_usage("--lens takes FX, or FX,FY, or FX,FY,CX,CY");
	if (distortion)
		parse_values("--distortion", &distortion_opt, distortion, 5);
	lens.fx = v[0];
	lens.fy = v[1] ?: v[0];
	lens.cx = v[2];
	lens.cy = v[3];

	rays = xcalloc((size_t)s->w.width * s->w.height, 3 * sizeof(*rays));
	ray = rays;
	for (int y = 0; y < s->w.height; y++) {
		for (int x = 0; x < s->w.width; x++, ray += 3) {
			lens_ray(&lens, window_x(&s->w, x), window_y(&s->w, y), ray);
			if (!(ray[2] > 0))
				die_usage("--distortion cannot be undone at pixel %d,%d", x, y);
		}
	}

	return rays;
}
