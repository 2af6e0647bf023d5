/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Telling bare light from an object that is too pale, or too far out of view, to be measured.
 */
#ifndef LIBOPTO_LINE_EMPTINESS_H
#define LIBOPTO_LINE_EMPTINESS_H

#include <opto/types.h>

/*
 * Return: NULL if the @count (at most 144) @levels show only the lamp, and specks of dust that are
 * under @dust_pixels wide; otherwise what else they show. @is_flat: a flat has evened the lamp out.
 */
const char *check_emptiness(const float *levels, int count, double dust_pixels, bool is_flat);

#endif
