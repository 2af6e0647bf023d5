/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Noticing that a remote board has gone silent.
 *
 * libiio's time-outs cannot do that. They must outlast an exposure of an hour or the
 * wait for a trigger, and each call that follows a failure waits for its own. So one
 * thread keeps asking iiod a harmless question, and another counts the silence.
 */
#ifndef LIB_WATCHDOG_H
#define LIB_WATCHDOG_H

#include <iio.h>

/*
 * Once the board is silent, @report is called from another thread, and the tool ends
 * without exit(). That happens only while the main thread waits for the board, so @report
 * may use whatever the main thread owns. The board may have been silent for @quiet_ms already.
 */
void watchdog_start(struct iio_device *remote_device, void (*report)(void), unsigned int quiet_ms);
void watchdog_stop(void);

/*
 * These go around each call that talks to the board, and do nothing unless the watchdog
 * runs. After a negative @result, watchdog_end_wait() returns only if the board still
 * answers: the error is then the board's own. Return: @result.
 */
void watchdog_begin_wait(void);
ssize_t watchdog_end_wait(ssize_t result);

#define watched(call)	(watchdog_begin_wait(), watchdog_end_wait(call))

#endif
