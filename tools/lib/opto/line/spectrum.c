// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include "spectrum.h"

/* In counts over the dark level. The chip's nonlinearity alone can be 2. */
#define LEAST_REFERENCE	16
#define LEAST_SAMPLE	2
/* A faint sample must lose its dark current almost exactly. */
#define DARK_TOLERANCE	0.02
/* More pixels than this, so far below their dark level, are not noise. */
#define MOST_UNDER_DARK	4
#define UNDER_DARK	5

static int check_pixels(struct context *ctx, const char *name, int first, int last,
			const struct mean_line *sample)
{
	if (first <= sample->first && last >= sample->last)
		return 0;

	return ctx_bad_input(ctx,
			     "%s has the pixels %d-%d: record it with a window of at least %d-%d",
			     name, first, last, sample->first, sample->last);
}

static double signal_of(const struct mean_line *m, const struct dark *dark, int pixel)
{
	return m->level[pixel] - (dark ? dark_level(dark, pixel, m->integration_us) : 0);
}

static int check_against_dark(struct context *ctx, const struct mean_line *m,
			      const struct dark *dark)
{
	int under = 0, ret;

	if (m->is_corrected)
		return ctx_bad_input(ctx, "%s is corrected already, so --dark would count twice",
				     m->name);

	if (!m->integration_us && dark_has_slope(dark))
		return ctx_bad_input(ctx,
				     "%s does not tell its integration, so give only its own --dark",
				     m->name);

	ret = dark_check_integration(ctx, dark, m->name, m->integration_us, DARK_TOLERANCE);
	if (ret)
		return ret;

	for (int i = max(m->first, dark->first); i <= min(m->last, dark->last); i++)
		under += signal_of(m, dark, i) < -UNDER_DARK;
	if (under > MOST_UNDER_DARK)
		return ctx_bad_input(ctx, "%s is brighter than %s; was the sensor covered for it?",
				     dark->name, m->name);

	return 0;
}

static int check_reference(struct context *ctx, const struct mean_line *sample,
			   const struct mean_line *reference, const struct dark *dark)
{
	double us = sample->integration_us, reference_us = reference->integration_us;
	int ret, lit = 0;

	ret = check_pixels(ctx, reference->name, reference->first, reference->last, sample) ?:
	      check_against_dark(ctx, reference, dark);
	if (ret)
		return ret;

	if (!us != !reference_us)
		return ctx_bad_input(ctx,
				     "%s does not tell its integration, so it cannot go with %s",
				     us ? reference->name : sample->name,
				     us ? sample->name : reference->name);

	if (!dark->us && integrations_differ(us, reference_us, DARK_TOLERANCE))
		return ctx_bad_input(ctx,
				     "%s and %s have different integrations, and %s tells none",
				     sample->name, reference->name, dark->name);

	for (int i = sample->first; i <= sample->last; i++)
		lit += signal_of(reference, dark, i) >= LEAST_REFERENCE;
	if (!lit)
		return ctx_bad_input(ctx, "%s has almost no light; record it with the lamp on",
				     reference->name);

	return 0;
}

static int check_bits(struct context *ctx, const struct mean_line *m)
{
	for (int i = m->first; m->top != TOP_LEVEL && i <= m->last; i++)
		if (m->highest[i])
			return ctx_bad_input(ctx,
					     "%s has fewer than the 8 bits that a spectrum needs",
					     m->name);

	return 0;
}

static int check_parts(struct context *ctx, const struct mean_line *sample,
		       const struct spectrum_parts *parts)
{
	const struct mean_line *reference = parts->reference;
	const struct dark *dark = parts->dark;
	int ret;

	ret = check_bits(ctx, sample);
	if (ret || !dark)
		return ret;

	ret = check_pixels(ctx, dark->name, dark->first, dark->last, sample) ?:
	      check_against_dark(ctx, sample, dark);
	if (ret || !reference)
		return ret;

	return check_bits(ctx, reference) ?: check_reference(ctx, sample, reference, dark);
}

/* One clipped line already lowers the mean. */
static bool is_saturated(const struct mean_line *m, int pixel)
{
	return m->highest[pixel] >= TOP_LEVEL;
}

static void compare_pixel(struct spectrum *s, int n, const struct mean_line *sample,
			  const struct spectrum_parts *parts)
{
	const struct mean_line *reference = parts->reference;
	double light = signal_of(reference, parts->dark, s->pixel[n]), longer = 1;

	if (sample->integration_us)
		longer = sample->integration_us / reference->integration_us;

	if (is_saturated(reference, s->pixel[n]))
		s->status[n] |= OPTO_PIXEL_REFERENCE_SATURATED;
	if (light < LEAST_REFERENCE)
		s->status[n] |= OPTO_PIXEL_UNLIT;
	s->transmittance[n] = s->status[n] ? NAN : s->intensity[n] / longer / light;

	if (!s->status[n] && s->intensity[n] < LEAST_SAMPLE)
		s->status[n] |= OPTO_PIXEL_OPAQUE;
	s->absorbance[n] = s->status[n] ? NAN : log10(1 / s->transmittance[n]);
}

int spectrum_make(struct context *ctx, struct spectrum *s, const struct mean_line *sample,
		  const struct spectrum_parts *parts)
{
	const struct wavelengths *wavelengths = parts->wavelengths;
	bool falls = wavelengths && wavelengths->term[1] < 0;
	bool compares = parts->dark && parts->reference;
	int ret;

	ret = check_parts(ctx, sample, parts);
	if (ret)
		return ret;

	s->view = (struct opto_spectrum) {
		.wavelength_nm = wavelengths ? s->wavelength_nm : NULL,
		.intensity = s->intensity,
		.transmittance = compares ? s->transmittance : NULL,
		.absorbance = compares ? s->absorbance : NULL,
		.pixel = s->pixel,
		.status = s->status,
		.lines = sample->lines,
		.pixels = sample->last - sample->first + 1,
	};

	for (int n = 0; n < s->view.pixels; n++) {
		int pixel = falls ? sample->last - n : sample->first + n;

		s->pixel[n] = pixel;
		s->status[n] = is_saturated(sample, pixel) ? OPTO_PIXEL_SATURATED : 0;
		s->intensity[n] = s->status[n] ? NAN : signal_of(sample, parts->dark, pixel);
		if (wavelengths)
			s->wavelength_nm[n] = wavelength_at(wavelengths, pixel);
		if (compares)
			compare_pixel(s, n, sample, parts);
	}

	return 0;
}
