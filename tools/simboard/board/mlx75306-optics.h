/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What is in front of the MLX75306's model: a gauge's backlight, or a spectrometer's lamp.
 */
#ifndef SIM_MLX75306_OPTICS_H
#define SIM_MLX75306_OPTICS_H

#include <linux/debugfs.h>
#include <linux/ktime.h>

#define LINE_PIXELS	144
/* Fractions are in 1/65536. */
#define LINE_ONE	65536

/* All but the last are settings in debugfs. */
struct line_optics {
	u32 wire_width_um;
	u32 wire_centre_um;
	u32 wire_swing_um;
	u32 wire_period_ms;
	u32 wire_clarity_permille;
	u32 lump_um, lump_lines, lump_period_lines;
	u32 blur_um;
	u32 magnification_permille;
	u32 dust_width_um, dust_centre_um;

	u32 lamp;
	u32 dye_milli;
	u32 mirrored;

	u32 exposures;
};

void line_optics_init(struct line_optics *optics, struct dentry *dir);
/* Give each active pixel its share of the full light, in an exposure around the time @when. */
void line_optics_shine(struct line_optics *optics, ktime_t when, s32 lit[LINE_PIXELS]);

#endif
