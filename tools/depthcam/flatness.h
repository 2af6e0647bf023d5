/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The data sheet's figures for the non-uniformity of depth (PDNU) and of amplitude (PNNU).
 */
#ifndef DEPTHCAM_FLATNESS_H
#define DEPTHCAM_FLATNESS_H

#include <lib/opto/libopto.h>
#include <opto/types.h>

struct uniformity {
	double pdnu_global_cm, pdnu_local_cm, pnnu_global_percent, pnnu_local_percent;
	/* Blocks of 10 by 10 pixels; those with an invalid pixel are not used. */
	int blocks, blocks_used;
};

/* Return: false if no block of 10 by 10 is wholly valid. */
bool measure_uniformity(const struct opto_depth *picture, struct uniformity *u);

#endif
