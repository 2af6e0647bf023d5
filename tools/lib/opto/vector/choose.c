// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * This file is built for the oldest CPU of its kind, since it runs before anything is known.
 */

#include <sys/auxv.h>

#include "vector.h"

#define HWCAP_ARM_HAS_NEON	BIT(12)

const struct vector_ops *vector_fastest(void)
{
#if defined(__x86_64__)
	if (vector_avx2.name && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
		return &vector_avx2;
#elif defined(__aarch64__)
	if (vector_neon.name)
		return &vector_neon;
#elif defined(__arm__)
	if (vector_neon.name && getauxval(AT_HWCAP) & HWCAP_ARM_HAS_NEON)
		return &vector_neon;
#endif

	return &vector_portable;
}
