/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Signs that a .npy without notes is not what the options say.
 */
#ifndef LIBOPTO_DEPTH_PLAUSIBLE_H
#define LIBOPTO_DEPTH_PLAUSIBLE_H

#include "array-values.h"

/* Read all of @array, to give a caveat for each such sign and to set its scale. */
int survey_bare_array(struct depth_array *array);

#endif
