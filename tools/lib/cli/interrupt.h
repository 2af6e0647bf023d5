/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Stopping cleanly on SIGINT, SIGTERM and SIGHUP. A second signal does no more than the first,
 * since timeout(1) and a closing terminal each send two.
 */
#ifndef CLI_INTERRUPT_H
#define CLI_INTERRUPT_H

#include <opto/types.h>

void catch_interruptions(void);

/* Whether the user has asked to stop */
bool interrupted(void);
/* Return: the first signal's name, such as "SIGINT", or NULL. */
const char *interruption(void);

/* Have the signal handler call @cancel, to break a wait that ignores signals. Two fit. */
void on_interrupt(void (*cancel)(void));

/* While @hold is set, any signal waits, so that work which cannot be repeated gets done. */
void hold_interruptions(bool hold);

#endif
