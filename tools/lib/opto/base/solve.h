/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * The normal equations of a small fit by least squares.
 */
#ifndef LIBOPTO_SOLVE_H
#define LIBOPTO_SOLVE_H

#include <opto/types.h>

#define MAX_UNKNOWNS	6

/* Solve @n equations, each with its right side in column @n. Return: false if singular. */
bool solve(double a[][MAX_UNKNOWNS + 1], int n, double *x);

#endif
