/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The four drivers on the simulated board, for tests that treat them alike.
 */
#ifndef SELFTESTS_SUBJECT_H
#define SELFTESTS_SUBJECT_H

#include <sys/types.h>

#include "board.h"

/**
 * struct subject - a driver and its device
 * @driver: also the module's name
 * @bus: in sysfs
 * @device: on that bus
 * @class_dir: a pattern for its IIO device or LED, from the device's directory
 * @model: the model's directory
 * @supplies: a pattern for its supplies' directories
 * @tool: reads its frame stream, if it has one
 * @quick: attributes and values that make it busy and its frames small
 */
struct subject {
	const char *driver;
	const char *bus;
	const char *device;
	const char *class_dir;
	const char *model;
	const char *supplies;
	const char *tool;
	const char * const *quick;
};

extern const struct subject mlx75306, max6951;
/* These have the bus and the device that the board was started with. */
extern struct subject mlx75024, kai29050;

char *subject_path(const struct subject *s, const char *name);
/* Return: its IIO device's or LED's directory, or NULL if it is not bound. */
char *subject_dir(const struct subject *s);
bool subject_has_buffer(const struct subject *s);
/* Its settings that can be written, without the directory or its owner's; ends with NULL. */
char **subject_attributes(const struct subject *s);

/* Return: 0, or the probe's error number. */
int subject_try_bind(const struct subject *s);
void subject_unbind(const struct subject *s);
/* Remove its SPI controller and add that again, which leaves every device there unbound. */
void subject_replug_controller(const struct subject *s);
/* Bind it anew, with its quick settings. */
void subject_rebind(const struct subject *s);
/* Whether a camera has a supply on, or an SPI chip is out of its low-power mode */
bool subject_powered(const struct subject *s);

/* Capture or scroll. Return: the open buffer, or -1 for a display. */
int subject_start(const struct subject *s);
/* The same with no reader, whose leaving would end the capture */
void subject_start_unread(const struct subject *s);
void subject_stop(const struct subject *s, int fd);
/* A process that reads @fd, and exits with 0 once its device has gone */
pid_t subject_drain(int fd);
/* Whether a frame arrives whole, or a text is shown */
bool subject_works(const struct subject *s);

/* Return: the exit status of the child @pid, or -1 if a signal ended it. */
int reap(pid_t pid);

#endif
