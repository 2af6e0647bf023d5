// SPDX-License-Identifier: GPL-2.0-only
/*
 * The MLX75306 model's analogue half: its pixels, their dark current, and its ADC.
 */

#include <linux/bug.h>
#include <linux/fixp-arith.h>
#include <linux/math64.h>
#include <linux/minmax.h>

#include "mlx75306-scene.h"

#define ONE		LINE_ONE

#define FULL_SIGNAL	(214 * LINE_LSB)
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
		.prnu_permille = 20,
		.noise_millilsb = 700,
		.dark_millilsb_ms = 5,
		.temperature_k = 298,
		.random = seed,
	};

	for (pixel = 1; pixel <= LINE_PIXELS; pixel++) {
		scene->gain_error[pixel] = (s32)(line_random(scene) % 2049) - 1024;
		scene->dark_level[pixel] = DARK_LEVEL - LINE_LSB +
					   line_random(scene) % (2 * LINE_LSB);
	}

	line_optics_init(&scene->optics, dir);
	debugfs_create_u32("light_nw_cm2", 0644, dir, &scene->light_nw_cm2);
	debugfs_create_u32("prnu_permille", 0644, dir, &scene->prnu_permille);
	debugfs_create_u32("noise_millilsb", 0644, dir, &scene->noise_millilsb);
	debugfs_create_u32("dark_millilsb_ms", 0644, dir, &scene->dark_millilsb_ms);
	debugfs_create_u32("bow_millilsb", 0644, dir, &scene->bow_millilsb);
	debugfs_create_u32("temperature_k", 0644, dir, &scene->temperature_k);
	debugfs_create_u32("dead_pixel", 0644, dir, &scene->dead_pixel);
}

/* The nonlinearity lifts the middle of the range, and leaves its ends alone. */
static s32 bowed(const struct line_scene *scene, s32 signal)
{
	s32 bow = min(scene->bow_millilsb, 20000U) * LINE_LSB / 1000, share;

	if (!bow)
		return signal;

	share = min(signal, FULL_SIGNAL) * 1024 / FULL_SIGNAL;

	return signal + ((s64)bow * share * (1024 - share) >> 18);
}

void line_integrate(struct line_scene *scene, ktime_t start, u32 ns)
{
	s32 prnu = min(scene->prnu_permille, 1000U) * ONE / 1000, dark;
	unsigned int pixel;
	s64 full;

	/* 56 uW/cm2 for 0.5 ms give 220 LSB, 6 of them the dark level. */
	full = div64_u64((u64)scene->light_nw_cm2 * ns, 56000ULL * 500000 / FULL_SIGNAL);
	full = min_t(s64, full, 1 << 24);
	dark = div_u64((u64)min(scene->dark_millilsb_ms, 50000U) * ns, NSEC_PER_SEC / LINE_LSB);

	line_optics_shine(&scene->optics, start + ns / 2, scene->level);

	for (pixel = 2; pixel < LINE_PIXELS; pixel++) {
		s32 gain = ONE + scene->gain_error[pixel] * prnu / 1024;
		s32 signal = full * scene->level[pixel] * gain >> 32;

		/* Dark currents differ by up to a quarter, in another pattern than the gains. */
		signal += dark + dark * scene->gain_error[LINE_PIXELS + 1 - pixel] / 4096;
		scene->level[pixel] = scene->dark_level[pixel] + bowed(scene, signal);
	}

	scene->level[1] = ZEBRA_LEVEL;
	scene->level[LINE_PIXELS] = DARK_PIXEL + dark;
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
