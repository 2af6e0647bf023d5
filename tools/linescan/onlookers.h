/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A gauge has its sensor to itself, so it shows its line to 'linescan view' over a local socket.
 *
 * Each side serves only root, its own user, and the group that may use the sensor.
 */
#ifndef LINESCAN_ONLOOKERS_H
#define LINESCAN_ONLOOKERS_H

#include <lib/opto/libopto.h>

/* Offer the line of the gauge that has been opened. */
void onlookers_invite(void);
/* Give that line to each that has asked for it. This never waits. */
void onlookers_serve(void);

/*
 * Ask the gauge that has the sensor of this command line. Return: false if there is none.
 * Otherwise *@line is valid until the next call; or NULL, if the gauge has none at present.
 */
bool look_at_gauge(const struct opto_line **line);

#endif
