// SPDX-License-Identifier: GPL-2.0-only
/*
 * A gauge has a backlight with a wire swinging in front of it; positions count from the outer
 * edge of pixel 2. A spectrometer spreads a lamp's light over the pixels, through a dye.
 */

#include <linux/bug.h>
#include <linux/fixp-arith.h>
#include <linux/math64.h>
#include <linux/minmax.h>

#include "mlx75306-optics.h"

#define PITCH_UM	50
#define APERTURE_UM	47
/* Positions are in 1/16 um. */
#define UM		16
#define ONE		LINE_ONE

/* Wavelengths are in picometres. The slit's image is 6 nm wide at half its height. */
#define SLIT_PM		2550
#define DYE_PM		520000
#define DYE_WIDTH_PM	30000
/* ln(10), as a fraction */
#define LN_10		150902

/* A Gaussian band. @width_pm is its standard deviation, with the slit's. A list ends with zeros. */
struct band {
	s32 pm, permille, width_pm;
};

static const struct band white_led[] = {
	{ 450000, 700, 12000 }, { 545000, 800, 45000 }, { 610000, 400, 35000 }, { }
};

static const struct band mercury_and_cadmium[] = {
	{ 404660, 350, SLIT_PM }, { 435830, 800, SLIT_PM }, { 467820, 300, SLIT_PM },
	{ 479990, 650, SLIT_PM }, { 508580, 1000, SLIT_PM }, { 546070, 900, SLIT_PM },
	{ 576960, 150, SLIT_PM }, { 579070, 150, SLIT_PM }, { 643850, 600, SLIT_PM }, { }
};

static const struct band mercury[] = {
	{ 404660, 400, SLIT_PM }, { 407780, 30, SLIT_PM }, { 435830, 850, SLIT_PM },
	{ 546070, 1000, SLIT_PM }, { 576960, 130, SLIT_PM }, { 579070, 130, SLIT_PM }, { }
};

/* Mercury's lines, with the bands of terbium and europium, and a blue phosphor */
static const struct band fluorescent[] = {
	{ 404660, 100, SLIT_PM }, { 435830, 330, SLIT_PM }, { 450000, 60, 22000 },
	{ 487700, 220, 4500 }, { 542400, 600, 3200 }, { 546070, 480, SLIT_PM },
	{ 578000, 110, 2800 }, { 587600, 180, 4000 }, { 599700, 70, 3000 },
	{ 611600, 1000, 2800 }, { 625700, 90, 3500 }, { 631100, 140, 3000 },
	{ 650800, 40, 3000 }, { 709000, 70, 4000 }, { }
};

/* By the setting "lamp". The first is the gauge's backlight. */
static const struct band * const lamps[] = {
	NULL, white_led, mercury_and_cadmium, mercury, fluorescent,
};

void line_optics_init(struct line_optics *o, struct dentry *dir)
{
	*o = (struct line_optics) {
		.wire_width_um = 1234,
		.wire_centre_um = 3550,
		.wire_swing_um = 2000,
		.wire_period_ms = 400,
		.lump_lines = 4,
		.lump_period_lines = 1000,
		.blur_um = 80,
		.magnification_permille = 1000,
		.dust_centre_um = 5800,
	};

	debugfs_create_u32("wire_width_um", 0644, dir, &o->wire_width_um);
	debugfs_create_u32("wire_centre_um", 0644, dir, &o->wire_centre_um);
	debugfs_create_u32("wire_swing_um", 0644, dir, &o->wire_swing_um);
	debugfs_create_u32("wire_period_ms", 0644, dir, &o->wire_period_ms);
	debugfs_create_u32("wire_clarity_permille", 0644, dir, &o->wire_clarity_permille);
	debugfs_create_u32("lump_um", 0644, dir, &o->lump_um);
	debugfs_create_u32("lump_lines", 0644, dir, &o->lump_lines);
	debugfs_create_u32("lump_period_lines", 0644, dir, &o->lump_period_lines);
	debugfs_create_u32("blur_um", 0644, dir, &o->blur_um);
	debugfs_create_u32("magnification_permille", 0644, dir, &o->magnification_permille);
	debugfs_create_u32("dust_width_um", 0644, dir, &o->dust_width_um);
	debugfs_create_u32("dust_centre_um", 0644, dir, &o->dust_centre_um);
	debugfs_create_u32("lamp", 0644, dir, &o->lamp);
	debugfs_create_u32("dye_milli", 0644, dir, &o->dye_milli);
	debugfs_create_u32("mirrored", 0644, dir, &o->mirrored);
}

static s32 wire_centre(const struct line_optics *o, ktime_t when)
{
	u32 period_us = clamp(o->wire_period_ms, 1U, 1000000U) * 1000, phase_us, angle;

	div_u64_rem(ktime_to_us(when), period_us, &phase_us);
	angle = div_u64((u64)phase_us * 36000, period_us);

	return o->wire_centre_um * UM +
	       ((s64)o->wire_swing_um * UM * fixp_sin32_rad(angle, 36000) >> 31);
}

/* The integral up to @x of a step at 0 that is smeared over @blur */
static s32 step_integral(s32 x, s32 blur)
{
	if (x <= -blur / 2)
		return 0;
	if (x >= blur / 2)
		return x;

	return div_s64((s64)(x + blur / 2) * (x + blur / 2), 2 * blur);
}

/* The share of the pixel centred on @x that lies beyond an edge at 0 */
static s32 beyond_edge(s32 x, s32 blur)
{
	s32 half = APERTURE_UM * UM / 2;

	if (abs(x) >= blur / 2 + half)
		return x > 0 ? ONE : 0;

	return (step_integral(x + half, blur) - step_integral(x - half, blur)) * ONE / (2 * half);
}

/* The share of the pixel centred on @x that a band of @width, centred on 0, hides */
static s32 hidden_by(s32 x, s32 width, s32 blur)
{
	return beyond_edge(x + width / 2, blur) - beyond_edge(x - width / 2, blur);
}

static void shine_backlight(struct line_optics *o, ktime_t when, s32 *lit)
{
	bool has_lump = o->exposures++ % max(o->lump_period_lines, 1U) < o->lump_lines;
	u64 wire_um = o->wire_width_um + (has_lump ? o->lump_um : 0);
	s32 width = div_u64(wire_um * UM * o->magnification_permille, 1000);
	s32 opacity = ONE - min(o->wire_clarity_permille, 1000U) * ONE / 1000;
	s32 centre = wire_centre(o, when);
	unsigned int pixel;

	for (pixel = 2; pixel < LINE_PIXELS; pixel++) {
		s32 x = ((pixel - 2) * PITCH_UM + PITCH_UM / 2) * UM;
		s64 hidden = hidden_by(x - centre, width, o->blur_um * UM);

		lit[pixel] = ONE - (hidden * opacity >> 16);
		if (!o->dust_width_um)
			continue;

		/* Dust lies on the glass, so it has no penumbra. */
		hidden = hidden_by(x - o->dust_centre_um * UM, o->dust_width_um * UM, 0);
		lit[pixel] -= lit[pixel] * hidden >> 16;
	}
}

/* exp(-@x), as the 4096th power of 1 - @x / 4096 */
static s32 decay(u64 x)
{
	u64 power = BIT(30) - 4 * x;
	int i;

	if (x > 12 * ONE)
		return 0;

	for (i = 0; i < 12; i++)
		power = power * power >> 30;

	return power >> 14;
}

static s32 gaussian(s32 off_pm, s32 width_pm)
{
	s64 sigmas = div_s64((s64)off_pm * ONE, width_pm);

	return decay(sigmas * sigmas >> 17);
}

static void shine_lamp(const struct line_optics *o, const struct band *lamp, s32 *lit)
{
	const struct band *band;
	unsigned int pixel;

	for (pixel = 2; pixel < LINE_PIXELS; pixel++) {
		s32 n = o->mirrored ? LINE_PIXELS - 1 - pixel : pixel - 2;
		s32 pm = 385000 + 2250 * n + n * n, light = 0;
		u64 dye = gaussian(pm - DYE_PM, DYE_WIDTH_PM);
		u64 absorbance = div_u64(dye * o->dye_milli, 1000);

		for (band = lamp; band->pm; band++)
			light += gaussian(pm - band->pm, band->width_pm) * band->permille / 1000;

		lit[pixel] = (s64)light * decay(absorbance * LN_10 >> 16) >> 16;
	}
}

void line_optics_shine(struct line_optics *o, ktime_t when, s32 lit[LINE_PIXELS])
{
	u32 lamp = READ_ONCE(o->lamp);

	if (lamp && lamp < ARRAY_SIZE(lamps))
		shine_lamp(o, lamps[lamp], lit);
	else
		shine_backlight(o, when, lit);
}
