/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The SPI decoder's annotations, as sigrok-cli prints and PulseView exports them.
 */
#ifndef LINESCAN_SIGROK_H
#define LINESCAN_SIGROK_H

#include <lib/opto/formats/text.h>

#include "splitter.h"

bool is_sigrok_line(const char *line);
/* Read @line and the rest of @in. Return: how many lines were bad. */
unsigned long sigrok_read(struct text_reader *in, const char *line, struct splitter *splitter);

#endif
