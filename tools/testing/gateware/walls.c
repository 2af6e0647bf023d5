// SPDX-License-Identifier: GPL-2.0-only
/*
 * walls HZ BLUR-PS MM...
 *
 * Write MM.raw, a frame of a flat wall at each distance, from the core and the model.
 * There is no noise, so that what is left after calibration is the waveforms' doing.
 */

#include <stdlib.h>

#include <lib/cli/cli.h>
#include <lib/cli/outfile.h>

#include "bench.h"

static void capture_wall(struct bench *b, int mm)
{
	char *name = xasprintf("%d.raw", mm);
	struct outfile *out = outfile_open(name);

	*knob(b, "wall_mm") = mm;
	b->want[MLX75024_INTEGRATION] = min(mm * mm / 3000, 1500) * NSEC_PER_USEC;
	bench_resolve(b);
	bench_start(b);
	if (!bench_frame(b) || b->rig->model->violations)
		die("the core failed: %s", b->rig->model->last_violation);

	outfile_write(out, b->frame.bytes, b->frame.set[OPTO_SET_FRAME_BYTES]);
	outfile_commit(out);
	bench_stop(b);
	free(name);
}

int main(int argc, char **argv)
{
	struct bench *b = bench_create(OPTO_SENSOR_MLX75024);

	if (argc < 4)
		die("expected HZ BLUR-PS MM...");

	b->want[MLX75024_MODULATION] = atoi(argv[1]);
	b->want[MLX75024_LEFT] = 96;
	b->want[MLX75024_TOP] = 90;
	b->want[MLX75024_COLUMNS] = 128;
	b->want[MLX75024_ROWS] = 60;
	*knob(b, "blur_ps") = atoi(argv[2]);
	*knob(b, "noise") = 0;

	/* The suite writes the same walls again for each frequency. */
	outfile_force = true;
	for (int i = 3; i < argc; i++)
		capture_wall(b, atoi(argv[i]));

	return 0;
}
