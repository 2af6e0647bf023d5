// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include "notes.h"

enum {
	SEQUENCE, LEFT, TOP, FLIP, MIRROR, HZ, SECONDS, KELVIN, ADC_BITS, SATURATION, PAIRED,
	LIGHT_CUT, TEST_PATTERN, FIELDS
};

void notes_describe_frame(const struct exposure *e, char note[NPY_NOTE_SIZE])
{
	snprintf(note, NPY_NOTE_SIZE, "frame %u %d %d %d %d %.17g %.17g %.3f %d %d %d %d %d\n",
		 e->sequence, e->w.left, e->w.top, e->w.flip, e->w.mirror, e->hz, e->seconds,
		 e->kelvin, e->adc_bits, e->saturation, e->paired, e->light_cut, e->test_pattern);
}

static bool is_plausible(const double *v, int width, int height)
{
	for (int i = 0; i < FIELDS; i++)
		if (v[i] < 0)
			return false;

	if (width % MLX75024_COLUMN_STEP || v[LEFT] + width > MLX75024_WIDTH)
		return false;
	/* The test rows lie below the array. */
	if (height > MLX75024_HEIGHT || v[TOP] > MLX75024_HEIGHT)
		return false;

	return v[SEQUENCE] <= UINT32_MAX && v[HZ] >= 1 && v[SECONDS] > 0 && v[ADC_BITS] <= 16 &&
	       v[SATURATION] <= 0xffff;
}

int notes_read_frame(struct npy_file *npy, struct exposure *e)
{
	int width = e->w.width, height = e->w.height;
	double v[FIELDS];
	int ret;

	ret = npy_take_note(npy, "frame", v, FIELDS);
	if (ret)
		return ret;

	if (!is_plausible(v, width, height))
		return npy_bad_note(npy, "frame");

	*e = (struct exposure) {
		.sequence = v[SEQUENCE],
		.w = { v[LEFT], v[TOP], width, height, !!v[FLIP], !!v[MIRROR] },
		.hz = v[HZ],
		.seconds = v[SECONDS],
		.kelvin = v[KELVIN],
		.adc_bits = v[ADC_BITS],
		.saturation = v[SATURATION],
		.iq = e->iq,
		.paired = v[PAIRED],
		.light_cut = v[LIGHT_CUT],
		.test_pattern = v[TEST_PATTERN],
	};

	return 0;
}
