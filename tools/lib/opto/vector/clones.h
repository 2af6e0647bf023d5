/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
#ifndef LIBOPTO_VECTOR_CLONES_H
#define LIBOPTO_VECTOR_CLONES_H

/* For loops over every pixel: x86-64's baseline cannot shuffle 16-bit lanes. */
#if defined(__x86_64__) && !defined(__clang__)
#define VECTORISED	__attribute__((target_clones("avx2", "default")))
#else
#define VECTORISED
#endif

#endif
