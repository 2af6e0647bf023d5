/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Which MQTT broker the command line names, and how to log in to it.
 */
#ifndef LINESCAN_BROKER_H
#define LINESCAN_BROKER_H

#include <mosquitto.h>

#include <lib/cli/options.h>

struct broker {
	/* As the user has given it */
	const char *url;
	char host[256];
	int port;
	char *reading_topic, *status_topic;
	/* With its login, its TLS and its last will, but not yet connected */
	struct mosquitto *client;
};

extern const struct opt broker_options[];

/* After parse_options(). Return: false if no broker is named. A bad option is fatal. */
bool broker_prepare(struct broker *broker);

#endif
