/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A gauge's readings by MQTT. A thread of its own keeps a broker that is away or slow from holding
 * the gauge up. Readings that have waited too long for it are dropped, and counted.
 */
#ifndef LINESCAN_PUBLISHER_H
#define LINESCAN_PUBLISHER_H

#include "broker.h"

/* This takes @broker over. */
void publisher_open(const struct broker *broker);
/* This takes over @text, which is from malloc(). */
void publisher_send(char *text);
/* Send what still waits, and say goodbye. A fatal error does this too. */
void publisher_close(void);

#endif
