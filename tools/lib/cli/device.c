// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "caveat.h"
#include "device.h"
#include "outfile.h"

static struct opto *handle;
static const char *input = "the sensor";
/* The input is a regular file. */
static bool has_own_end;
static void (*show_wait)(void);

static void print_warnings(void)
{
	const char *text;

	while ((text = opto_warning(handle)))
		pass_on_warning(opto_warning_code(handle), text);
}

static void cancel_waits(void)
{
	opto_cancel(handle);
}

/* This runs within exit(), which must not be called again. */
static void put_device_back(void)
{
	int ret = opto_stop(handle);

	print_warnings();
	if (!ret)
		return;

	warning("%s", opto_error(handle));
	fflush(stdout);
	_exit(EXIT_FAILURE);
}

void device_new(enum opto_kind kind)
{
	handle = opto_new(kind);
	if (!handle)
		die("out of memory");

	/* A recording must have every exposure that the buffers hold. */
	if (kind != OPTO_DISPLAY)
		device_set_number("max-age", 0);

	on_interrupt(cancel_waits);
	atexit(put_device_back);
}

struct opto *device(void)
{
	return handle;
}

int checked(int ret)
{
	print_warnings();
	if (ret < 0)
		die_of_error(ret, opto_error(handle), opto_error_is_usage(handle));

	return ret;
}

bool checked_wait(int ret)
{
	return checked(ret == -EINTR && interrupted() ? 0 : ret);
}

static bool names_input(const char *name)
{
	const struct opto_option *option;

	for (int i = 0; (option = opto_option(handle, i)); i++)
		if (!strcmp(option->name, name))
			return !strncmp(option->argument ?: "", "FILE", strlen("FILE"));

	return false;
}

void device_set(const char *option, const char *value)
{
	checked(opto_set(handle, option, value));
	if (!names_input(option))
		return;

	if (strcmp(value, "-"))
		outfile_protect_later_input(value);
	else
		outfile_protect_input("standard input", STDIN_FILENO);
}

void device_set_number(const char *option, double value)
{
	checked(opto_set_number(handle, option, value));
}

static void choose_file(const char *file)
{
	bool is_stdin = !strcmp(file, "-");
	struct stat st;

	device_set("file", file);
	input = is_stdin ? "standard input" : file;

	if (!(is_stdin ? fstat(STDIN_FILENO, &st) : stat(file, &st)))
		has_own_end = S_ISREG(st.st_mode);
}

void device_open(const char *file)
{
	if (file)
		choose_file(file);

	/* libiio repeats each error in its own words, and warns on every mainline kernel. */
	mute_libraries();
	checked(opto_open(handle));
}

void device_start(const char *file)
{
	device_open(file);
	checked(opto_start(handle));
}

void device_stop(void)
{
	checked(opto_stop(handle));
}

void device_on_wait(void (*show)(void))
{
	show_wait = show;
}

/* Return: the outcome of the wait that has so far given @ret. */
static int wait_on(int ret, int (*wait)(struct opto *handle, int timeout_ms))
{
	while (ret == -EAGAIN) {
		print_warnings();
		if (show_wait)
			show_wait();
		ret = wait(handle, WAIT_SLICE_MS);
	}

	return ret;
}

bool device_next(void)
{
	return checked_wait(wait_on(-EAGAIN, opto_next));
}

bool device_next_unchecked(void)
{
	return checked_wait(wait_on(-EAGAIN, opto_next_unchecked));
}

void device_snap(void)
{
	checked(wait_on(opto_snap(handle, WAIT_SLICE_MS), opto_next));
}

const char *device_input(void)
{
	return input;
}

int device_loss_status(void)
{
	device_stop();

	return opto_tally(handle)->lost ? EXIT_FAILURE : EXIT_SUCCESS;
}

int device_status(u64 done, int wanted, const char *results)
{
	/* A file has an end of its own, which a signal keeps the run from reaching. */
	if (has_own_end)
		die_if_interrupted();
	report_interruption(done, wanted);

	if (done < (u64)wanted)
		warning("%s gave only %llu of the %d %s that were asked for", input, done, wanted,
			results);

	return device_loss_status();
}
