// SPDX-License-Identifier: GPL-2.0-only
/*
 * The MLX75306 model's analogue half. The scene is a backlight with a wire
 * swinging in front of it; positions count from the outer edge of pixel 2.
 */

#include <linux/bug.h>
#include <linux/fixp-arith.h>
#include <linux/math64.h>
#include <linux/minmax.h>

#include "mlx75306-scene.h"

#define PITCH_UM	50
#define APERTURE_UM	47
/* Positions are in 1/16 um, fractions in 1/65536. */
#define UM		16
#define ONE		65536

#define ZEBRA_LEVEL	(200 * LINE_LSB)
#define DARK_PIXEL	(15 * LINE_LSB)
#define DARK_LEVEL	(6 * LINE_LSB)
#define PATTERN_CHARGE	(183 * LINE_LSB)

u32 line_random(struct line_scene *scene)
{
	scene->random ^= scene->random << 13;
	scene->random ^= scene->random >> 17;
	scene->random ^= scene->random << 5;

	return scene->random;
}

void line_scene_init(struct line_scene *scene, struct dentry *dir, u32 seed)
{
	unsigned int pixel;

	*scene = (struct line_scene) {
		.light_nw_cm2 = 50000,
		.wire_width_um = 1234,
		.wire_centre_um = 3550,
		.wire_swing_um = 2000,
		.wire_period_ms = 400,
		.blur_um = 80,
		.prnu_permille = 20,
		.noise_millilsb = 700,
		.temperature_k = 298,
		.random = seed,
	};

	for (pixel = 1; pixel <= LINE_PIXELS; pixel++) {
		scene->gain_error[pixel] = (s32)(line_random(scene) % 2049) - 1024;
		scene->dark_level[pixel] = DARK_LEVEL - LINE_LSB +
					   line_random(scene) % (2 * LINE_LSB);
	}

	debugfs_create_u32("light_nw_cm2", 0644, dir, &scene->light_nw_cm2);
	debugfs_create_u32("wire_width_um", 0644, dir, &scene->wire_width_um);
	debugfs_create_u32("wire_centre_um", 0644, dir, &scene->wire_centre_um);
	debugfs_create_u32("wire_swing_um", 0644, dir, &scene->wire_swing_um);
	debugfs_create_u32("wire_period_ms", 0644, dir, &scene->wire_period_ms);
	debugfs_create_u32("blur_um", 0644, dir, &scene->blur_um);
	debugfs_create_u32("prnu_permille", 0644, dir, &scene->prnu_permille);
	debugfs_create_u32("noise_millilsb", 0644, dir, &scene->noise_millilsb);
	debugfs_create_u32("temperature_k", 0644, dir, &scene->temperature_k);
	debugfs_create_u32("dead_pixel", 0644, dir, &scene->dead_pixel);
}

static s32 wire_centre(struct line_scene *scene, ktime_t when)
{
	u32 period_us = clamp(scene->wire_period_ms, 1U, 1000000U) * 1000, phase_us, angle;

	div_u64_rem(ktime_to_us(when), period_us, &phase_us);
	angle = div_u64((u64)phase_us * 36000, period_us);

	return scene->wire_centre_um * UM +
	       ((s64)scene->wire_swing_um * UM * fixp_sin32_rad(angle, 36000) >> 31);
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

void line_integrate(struct line_scene *scene, ktime_t start, u32 ns)
{
	s32 centre = wire_centre(scene, start + ns / 2), half = scene->wire_width_um * UM / 2;
	s32 prnu = min(scene->prnu_permille, 1000U) * ONE / 1000, blur = scene->blur_um * UM;
	unsigned int pixel;
	s64 full;

	/* 56 uW/cm2 for 0.5 ms give 220 LSB, 6 of them the dark level. */
	full = div64_u64((u64)scene->light_nw_cm2 * ns, 56000ULL * 500000 / (214 * LINE_LSB));
	full = min_t(s64, full, 1 << 24);

	for (pixel = 2; pixel < LINE_PIXELS; pixel++) {
		s32 x = ((pixel - 2) * PITCH_UM + PITCH_UM / 2) * UM - centre;
		s32 lit = ONE - beyond_edge(x + half, blur) + beyond_edge(x - half, blur);
		s32 gain = ONE + scene->gain_error[pixel] * prnu / 1024;

		scene->level[pixel] = scene->dark_level[pixel] + (full * lit * gain >> 32);
	}

	scene->level[1] = ZEBRA_LEVEL;
	scene->level[LINE_PIXELS] = DARK_PIXEL;
}

/* A pattern's charge comes on top of what light gave meanwhile. */
void line_add_pattern(struct line_scene *scene, bool odd, bool even)
{
	unsigned int pixel;

	scene->level[1] = DARK_LEVEL;
	scene->level[LINE_PIXELS] = DARK_LEVEL;

	for (pixel = 1; pixel <= LINE_PIXELS; pixel++)
		if (pixel % 2 ? odd : even)
			scene->level[pixel] += PATTERN_CHARGE;
}

void line_discharge(struct line_scene *scene)
{
	memcpy(scene->level, scene->dark_level, sizeof(scene->level));
}

/*
 * The data sheet gives no rate. This one is slow enough for a late frame to
 * pass every other check, so that only the clock can reject it.
 */
void line_leak(struct line_scene *scene, s64 overdue_ns)
{
	s32 tau_us = 50000, left = div64_s64((s64)ONE * tau_us, tau_us + div_s64(overdue_ns, 1000));
	unsigned int pixel;

	for (pixel = 1; pixel <= LINE_PIXELS; pixel++)
		scene->level[pixel] = (s64)scene->level[pixel] * left >> 16;
}

u8 line_convert(struct line_scene *scene, unsigned int pixel)
{
	u32 r = line_random(scene);
	/* Four uniform bytes add up to nearly a Gaussian, of deviation 147.8. */
	s32 gauss = (r & 0xff) + (r >> 8 & 0xff) + (r >> 16 & 0xff) + (r >> 24) - 510;
	s32 noise = gauss * (s32)min(scene->noise_millilsb, 100000U) / (147800 / LINE_LSB);

	if (pixel == scene->dead_pixel)
		return 0;

	return clamp((scene->level[pixel] + noise + LINE_LSB / 2) / LINE_LSB, 0, 255);
}

u8 line_temperature(struct line_scene *scene)
{
	static const int kelvin[] = { 233, 298, 358, 398 }, byte[] = { 204, 136, 73, 31 };
	int t = clamp_t(u32, scene->temperature_k, kelvin[0], kelvin[3]), i = 0;

	while (t > kelvin[i + 1])
		i++;

	return fixp_linear_interpolate(kelvin[i], byte[i], kelvin[i + 1], byte[i + 1], t);
}
