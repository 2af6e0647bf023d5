/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The tool's one handle of libopto. Its warnings are printed, its errors are fatal, Ctrl-C ends
 * its waits, and its device is put back at exit.
 */
#ifndef CLI_DEVICE_H
#define CLI_DEVICE_H

#include <lib/opto/libopto.h>

#include "cli.h"

/* A long wait stops this often to print its warnings. */
#define WAIT_SLICE_MS	250

/* Call this once, before the options are parsed. */
void device_new(enum opto_kind kind);
struct opto *device(void);

/* Print the warnings, and leave with the handle's message if @ret is an error. Return: @ret. */
int checked(int ret);
/* The same for a wait. Return: whether it got something; Ctrl-C counts as the end. */
bool checked_wait(int ret);

void device_set(const char *option, const char *value);
void device_set_number(const char *option, double value);

/* @file is NULL for the device itself. No output can replace a file that the handle reads. */
void device_open(const char *file);
/* The same, and begin the capture. */
void device_start(const char *file);
void device_stop(void);

/* Have @show called again and again for as long as any of the waits below lasts. */
void device_on_wait(void (*show)(void));

/* These wait as long as it takes. Return: as checked_wait(). */
bool device_next(void);
bool device_next_unchecked(void);

/* Take a result with the settings as they stand. Ctrl-C is fatal. */
void device_snap(void);

/* Return: what messages call the file or the device. */
const char *device_input(void);

/* End the capture. Return: the exit status, which tells whether anything was lost. */
int device_loss_status(void);

/*
 * The same when the results have ended, and @done of the @wanted ones have been written; 0 wants
 * all. A signal that has cut the run short is fatal.
 */
int device_status(u64 done, int wanted, const char *results);

#endif
