/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Recordings of the bus: lines of hex, and the exports of sigrok and Saleae Logic.
 */
#ifndef LINESCAN_TRACE_H
#define LINESCAN_TRACE_H

#include "transfer.h"

/*
 * Call @take for each transfer in the file @name, of whichever format.
 * Return: how many lines could not be read. Each has been named on standard error.
 */
unsigned long trace_read(const char *name, transfer_fn take, void *data);

#endif
