/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * A connection's buffer. These functions return what libiio does, or BOARD_SILENT.
 */
#ifndef LIBOPTO_STREAM_H
#define LIBOPTO_STREAM_H

#include "connection.h"

/* The error of a refill that iiod has ended, because another client shortened its time-out */
#define TIMEOUT_SHORTENED	(-ETIME)

/* Start the enabled channels. */
int stream_start(struct connection *c, const struct stream_plan *plan);

/* Return: the bytes now in the buffer; or an error, as that of ctx_check_patience(). */
ssize_t stream_refill(struct connection *c);

/* Return: where the channel @id is in each sample of the buffer. */
ptrdiff_t stream_offset(const struct connection *c, const char *id);

int stream_stop(struct connection *c);

#endif
