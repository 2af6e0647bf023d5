/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Signs that a .npy without notes is not what the options say. Each gives a caveat.
 */
#ifndef DEPTHCAM_PLAUSIBLE_H
#define DEPTHCAM_PLAUSIBLE_H

#include "source.h"

void check_bare_taps(const struct source *s);
void check_differences(const struct source *s);

#endif
