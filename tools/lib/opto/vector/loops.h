/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Every loop, for a file that has defined the operations of one instruction set.
 */
#ifndef LIBOPTO_LOOPS_H
#define LIBOPTO_LOOPS_H

#include "checksum-loop.h"
#include "distance-loops.h"
#include "meter-loops.h"
#include "phasor-loops.h"
#include "picture-loops.h"
#include "unwrap-loops.h"

#define VECTOR_OPS(ops_name) {				\
	.name = (ops_name),				\
	.checksum = checksum,				\
	.demodulate_raw = demodulate_raw,		\
	.demodulate_planes = demodulate_planes,		\
	.add = add,					\
	.measure = measure,				\
	.measure_times = measure_times,			\
	.measure_frequencies = measure_frequencies,	\
	.meter = meter,					\
	.fullest = fullest,				\
	.find_steps = find_steps,			\
	.blend = blend,					\
	.smooth = smooth,				\
	.scale = scale,					\
}

#endif
