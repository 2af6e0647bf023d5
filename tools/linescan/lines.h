/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The tool's one source of lines, which is put back at exit.
 */
#ifndef LINESCAN_LINES_H
#define LINESCAN_LINES_H

#include <lib/cli/library.h>
#include <lib/opto/line/source.h>

/* @name is NULL for the sensor, which is not started yet. */
struct line_source *open_lines(const struct line_config *config, const char *name);

#endif
