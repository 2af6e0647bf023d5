/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The SPI analyser's exports from Saleae Logic 1 and 2: tables with a byte a row.
 */
#ifndef LINESCAN_SALEAE_H
#define LINESCAN_SALEAE_H

#include <lib/opto/formats/csv.h>

#include "splitter.h"

bool is_saleae_header(const char *line);
/* Read the table below @header from csv->text. A bad row is fatal. */
void saleae_read(struct csv_reader *csv, char *header, struct splitter *splitter);

#endif
