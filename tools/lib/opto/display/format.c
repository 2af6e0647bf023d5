// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <math.h>
#include <stdio.h>

#include "format.h"

#define LEFT_STROKE	(BIT(BIT_SEG7_E) | BIT(BIT_SEG7_F))
#define RIGHT_STROKE	(BIT(BIT_SEG7_B) | BIT(BIT_SEG7_C))

/*
 * A half rounds away from zero, as on a meter. printf() would round the binary value,
 * which for 21.45 lies just under the half, so move that by the least possible step.
 */
static double past_the_half(double value, int decimals)
{
	bool step_would_show = fabs(value) * pow(10, decimals) >= 1e14;

	if (step_would_show)
		return value;

	return nextafter(value, copysign(INFINITY, value));
}

void format_number(char *text, double value, int decimals, int digits)
{
	char number[NUMBER_TEXT_SIZE];

	for (decimals = min(decimals, digits); isfinite(value) && decimals >= 0; decimals--) {
		double nudged = past_the_half(value, decimals);
		int len = snprintf(number, sizeof(number), "%.*f", decimals, nudged);
		/* What rounds to zero has no sign. */
		int skip = number[0] == '-' && !strpbrk(number, "123456789");
		int used = len - skip - !!decimals;

		if (used <= digits) {
			memset(text, ' ', digits - used);
			strcpy(text + digits - used, number + skip);
			return;
		}
	}

	memset(text, isnan(value) ? '-' : value > 0 ? '~' : '_', digits);
	text[digits] = '\0';
}

void format_bar(u8 *segments, double fraction, int digits)
{
	int strokes = isnan(fraction) ? 0 : lround(clamp(fraction, 0.0, 1.0) * 2 * digits);

	for (int i = 0; i < digits; i++, strokes -= 2)
		segments[i] = isnan(fraction) ? BIT(BIT_SEG7_G) :
			      (strokes >= 1 ? LEFT_STROKE : 0) | (strokes >= 2 ? RIGHT_STROKE : 0);
}
