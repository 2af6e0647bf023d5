/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The MLX75306 model's analogue half: light in, a voltage a pixel out.
 */
#ifndef SIM_MLX75306_SCENE_H
#define SIM_MLX75306_SCENE_H

#include "mlx75306-optics.h"

/* Levels are in 1/256 of the ADC's step. */
#define LINE_LSB	256

struct line_scene {
	struct line_optics optics;

	/* Settings in debugfs */
	u32 light_nw_cm2;
	u32 prnu_permille;
	u32 noise_millilsb;
	u32 dark_millilsb_ms;
	u32 bow_millilsb;
	u32 temperature_k;
	u32 dead_pixel;

	u32 random;
	s32 gain_error[LINE_PIXELS + 1];
	s32 dark_level[LINE_PIXELS + 1];
	/* The sampling capacitors, by pixel number */
	s32 level[LINE_PIXELS + 1];
};

u32 line_random(struct line_scene *scene);
void line_scene_init(struct line_scene *scene, struct dentry *dir, u32 seed);
void line_integrate(struct line_scene *scene, ktime_t start, u32 ns);
void line_add_pattern(struct line_scene *scene, bool odd, bool even);
void line_discharge(struct line_scene *scene);
void line_leak(struct line_scene *scene, s64 overdue_ns);
u8 line_convert(struct line_scene *scene, unsigned int pixel);
u8 line_temperature(struct line_scene *scene);

#endif
