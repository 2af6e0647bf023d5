/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * An MCAP recording that has its summary and its footer whenever it stops.
 *
 * Those two belong after the chunks, so they keep ahead of them, across a gap:
 *
 *     header, contents | chunks | gap | end of data | contents, chunk indexes, statistics | footer
 *
 * The gap is a record that readers pass over. A chunk is written into it, and then takes effect by
 * two small writes: over the gap's prefix, and over the statistics and the footer. The gap is
 * closed at the end; a killed program leaves it.
 */
#ifndef DEPTHCAM_MCAP_RECORDER_H
#define DEPTHCAM_MCAP_RECORDER_H

#include <lib/cli/recorder.h>

#include "mcap-records.h"

struct mcap_recorder {
	struct recorder base;
	const struct mcap_contents *contents;
	struct mcap_statistics statistics;
	off_t gap_at, summary_at, statistics_at, footer_at;
	/* What is about to be written */
	struct bytes pending;
	bool finished;
};

/* As recorder_open(), but only for a regular file */
void mcap_recorder_open(struct mcap_recorder *r, const char *name,
			const struct mcap_contents *contents);

/* Add a whole @chunk. Failure is fatal, and leaves the chunks before it. */
void mcap_recorder_add(struct mcap_recorder *r, const struct mcap_chunk *chunk);

/* A fatal error does this too. */
void mcap_recorder_finish(struct mcap_recorder *r);

#endif
