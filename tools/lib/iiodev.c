// SPDX-License-Identifier: GPL-2.0-only

#include <netdb.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli.h"
#include "diagnose.h"
#include "iiodev.h"
#include "outfile.h"
#include "permission.h"
#include "watchdog.h"

#define MAX_SAVED	32
#define CONTROL_TIMEOUT_MS	5000
#define POLL_MS		20

struct saved_attr {
	const char *channel;
	const char *attr;
	char value[IIODEV_VALUE_SIZE];
	/* The device has, or may have, another value now. */
	bool changed;
};

static struct iio_context *context;
static struct iio_device *device;
static struct iio_buffer *buffer;
static const char *driver_name;
/* NULL for the devices of this machine */
static const char *remote;
static struct saved_attr saved[MAX_SAVED];
static unsigned int num_saved;
/* True from the request to start a capture until the device is known to have stopped */
static bool may_be_capturing;

static const char *access_advice(void)
{
	const char *id = iio_device_get_id(device);
	char path[80];

	if (remote)
		return "on the board, run iiod as root or in the group " OPTO_GROUP;

	snprintf(path, sizeof(path), "/sys/bus/iio/devices/%s/buffer/enable", id);
	if (!access(path, W_OK))
		snprintf(path, sizeof(path), "/dev/%s", id);

	return permission_advice(path, true);
}

static const char *explain(int error)
{
	static char text[320];

	switch (error) {
	case EACCES:
	case EPERM:
		snprintf(text, sizeof(text), "permission denied; %s", access_advice());
		return text;
	case EBUSY:
		return "another program is capturing from it";
	case ENODEV:
		return "the device has gone";
	case ETIMEDOUT:
		return "no good data came in time; dmesg tells why";
	case EINVAL:
		return "the driver refuses that; see its _available attribute, and dmesg";
	case ENOMEM:
		return "too little memory for the buffer; dmesg tells more";
	case EIO:
		return "the chip does not answer properly; dmesg tells why";
	default:
		iio_strerror(error, text, sizeof(text));
		return text;
	}
}

static ssize_t read_attr(const char *channel, const char *attr, char *value)
{
	struct iio_channel *of;

	if (!channel)
		return watched(iio_device_attr_read(device, attr, value, IIODEV_VALUE_SIZE));

	of = iiodev_channel(channel);

	return watched(iio_channel_attr_read(of, attr, value, IIODEV_VALUE_SIZE));
}

static ssize_t write_attr(const char *channel, const char *attr, const char *value)
{
	struct iio_channel *of;

	if (!channel)
		return watched(iio_device_attr_write(device, attr, value));

	of = iiodev_channel(channel);

	return watched(iio_channel_attr_write(of, attr, value));
}

/* Return: the settings that still differ, each with its old value; "" if there is none. */
static const char *list_changes(void)
{
	static char text[1024];
	size_t len = 0;

	text[0] = '\0';
	for (unsigned int i = 0; i < num_saved && len < sizeof(text); i++)
		if (saved[i].changed)
			len += snprintf(text + len, sizeof(text) - len, "%s%s was %s",
					len ? ", " : "", saved[i].attr, saved[i].value);

	return text;
}

static void report_silence(void)
{
	const char *capture = may_be_capturing ? ", and may still be capturing" : "";
	const char *changes = list_changes(), *kept = outfile_cut_off();
	const char *settings = "no setting is left to put back", *data = "";

	if (*changes)
		settings = xasprintf("its settings were not put back: %s", changes);
	if (kept)
		data = xasprintf("; %s has what came until then", kept);

	warning("the board at %s has gone silent%s; %s%s", remote, capture, settings, data);
}

static void restore_settings(void)
{
	ssize_t error = 0;

	/* Restore twice: one value may be refused, or cut to fit, until another is back. */
	for (int pass = 0; pass < 2; pass++) {
		for (unsigned int i = num_saved; i--;) {
			ssize_t ret = write_attr(saved[i].channel, saved[i].attr, saved[i].value);

			if (ret < 0)
				error = ret;
			else
				saved[i].changed = false;
		}
	}

	/* A device that has gone has taken its settings along. */
	if (*list_changes() && error != -ENODEV && error != -ENOENT)
		warning("the settings of %s were not put back (%s): %s", driver_name,
			explain(-error), list_changes());
}

static void iiodev_close(void)
{
	iiodev_stop();
	restore_settings();
	watchdog_stop();
	iio_context_destroy(context);
}

/* With no host, libiio would search the network for one. */
static bool lacks_host(const char *uri)
{
	const char *address;

	if (strncmp(uri, "ip:", strlen("ip:")))
		return false;

	address = uri + strlen("ip:");

	return !*address || strrchr(address, ':') == address || !strncmp(address, "[]", 2);
}

static struct iio_context *open_remote_context(const char *uri)
{
	struct iio_context *ctx;
	char *copy;

	if (lacks_host(uri))
		die_usage("--uri needs a host, as in ip:192.168.1.20");

	/* libiio cuts the port off the string that it is given. */
	copy = xasprintf("%s", uri);
	ctx = iio_create_context_from_uri(copy);
	free(copy);

	/* libiio gives EPIPE for a time-out, and the resolver's own codes for a bad name. */
	if (!ctx && errno == EPIPE)
		die("the board at %s is silent; no setting was changed", uri);
	if (!ctx && errno == -EAI_NONAME)
		die("cannot reach %s: no such host, or not of the form ip:HOST[:PORT]", uri);
	if (!ctx)
		die("cannot reach %s: %m; the form is ip:HOST[:PORT], and iiod must run there",
		    uri);

	return ctx;
}

static struct iio_context *open_local_context(void)
{
	struct iio_context *ctx = iio_create_local_context();

	if (!ctx && errno != ENOENT)
		die("cannot list the IIO devices: %m");

	return ctx;
}

struct iio_device *iiodev_open(const char *uri, const char *driver, const char *which)
{
	s64 began = monotonic_ns();
	const char *name;

	/* libiio repeats each error in its own words, and warns on every mainline kernel. */
	mute_libraries();

	driver_name = driver;
	remote = uri && strcmp(uri, "local:") ? uri : NULL;
	context = remote ? open_remote_context(remote) : open_local_context();
	if (context) {
		atexit(iiodev_close);
		device = iio_context_find_device(context, which ?: driver);
	}

	if (!device && context && iio_context_find_device(context, driver))
		die("no IIO device is called '%s'; iio_info lists them", which);
	if (!device && remote)
		die("no %s found at %s: restart iiod there if it started before the driver; or run this on the board, without --uri, to see why",
		    driver, remote);
	if (!device)
		die_no_device(driver, driver);

	name = iio_device_get_name(device);
	if (!name || strcmp(name, driver))
		die("%s is not a %s", which, driver);

	/* In its last step of connecting, libiio waits for a silent board and then goes on. */
	if (remote)
		watchdog_start(device, report_silence, (monotonic_ns() - began) / NSEC_PER_MSEC);

	return device;
}

struct iio_channel *iiodev_channel(const char *id)
{
	struct iio_channel *channel = iio_device_find_channel(device, id, false);

	if (!channel)
		die("%s has no channel %s; is the module from another release?", driver_name, id);

	return channel;
}

bool iiodev_has_attr(const char *attr)
{
	return iio_device_find_attr(device, attr);
}

void iiodev_require_attr(const char *attr, const char *what)
{
	if (!iiodev_has_attr(attr))
		die("%s needs a newer driver than the one that is loaded", what);
}

bool iiodev_has_channel(const char *id)
{
	return iio_device_find_channel(device, id, false);
}

const char *iiodev_read(const char *channel, const char *attr, char *value)
{
	ssize_t ret = read_attr(channel, attr, value);

	if (ret < 0)
		die("cannot read %s of %s: %s", attr, driver_name, explain(-ret));

	return value;
}

bool iiodev_offers(const char *attr, const char *value)
{
	char name[80], list[IIODEV_VALUE_SIZE], *rest = list;

	snprintf(name, sizeof(name), "%s_available", attr);
	if (!iiodev_has_attr(name))
		return false;

	iiodev_read(NULL, name, list);
	while (rest)
		if (!strcmp(strsep(&rest, " "), value))
			return true;

	return false;
}

double iiodev_read_number(const char *channel, const char *attr)
{
	char value[IIODEV_VALUE_SIZE];

	return strtod(iiodev_read(channel, attr, value), NULL);
}

double iiodev_read_max(const char *channel, const char *attr)
{
	char value[IIODEV_VALUE_SIZE];
	const char *last = strrchr(iiodev_read(channel, attr, value), ' ');

	return strtod(last ?: value, NULL);
}

static bool is_capturing(void)
{
	struct iio_channel *temp = iio_device_find_channel(device, "temp", false);
	const char *choice = "test_pattern";
	char value[IIODEV_VALUE_SIZE];
	bool enabled;

	if (!remote)
		return !iio_device_buffer_attr_read_bool(device, "enable", &enabled) && enabled;

	/*
	 * iiod hides that file, so try something harmless that a capture forbids. Only a choice is
	 * safe to write back: a number such as window_top reads as the other settings allow.
	 */
	if (temp)
		return read_attr("temp", "raw", value) == -EBUSY;

	if (!iio_device_find_attr(device, choice))
		choice = "vertical_clocks";

	return read_attr(NULL, choice, value) > 0 && write_attr(NULL, choice, value) == -EBUSY;
}

/* A tool that wrote first and met EBUSY later would spoil the other capture. */
static void refuse_if_capturing(void)
{
	if (!buffer && is_capturing())
		die("cannot use %s: %s", driver_name, explain(EBUSY));
}

/* Return: the record of what @attr was before the tool first wrote to it. */
static struct saved_attr *save_attr(const char *channel, const char *attr)
{
	struct saved_attr *old = saved;

	for (; old < saved + num_saved; old++)
		if (!strcmp(old->attr, attr))
			return old;

	if (num_saved == MAX_SAVED)
		abort();

	*old = (struct saved_attr) { .channel = channel, .attr = attr };
	iiodev_read(channel, attr, old->value);
	num_saved++;

	return old;
}

void iiodev_remember(const char *attr)
{
	refuse_if_capturing();
	save_attr(NULL, attr);
}

void iiodev_write(const char *channel, const char *attr, const char *fmt, ...)
{
	unsigned int saved_before = num_saved;
	char value[IIODEV_VALUE_SIZE];
	struct saved_attr *old;
	va_list args;
	ssize_t ret;

	va_start(args, fmt);
	vsnprintf(value, sizeof(value), fmt, args);
	va_end(args);

	refuse_if_capturing();

	/* A write counts from when it is sent: it may arrive though its answer does not. */
	old = save_attr(channel, attr);
	if (strcmp(value, old->value))
		old->changed = true;

	ret = write_attr(channel, attr, value);
	if (ret < 0) {
		num_saved = saved_before;
		die("cannot set %s of %s to %s: %s", attr, driver_name, value, explain(-ret));
	}
}

void iiodev_keep_settings(void)
{
	num_saved = 0;
}

bool iiodev_has_trigger(void)
{
	const struct iio_device *trigger;

	return !watched(iio_device_get_trigger(device, &trigger)) && trigger;
}

static void cancel_refill(void)
{
	iio_buffer_cancel(buffer);
}

static int create_buffer(size_t samples)
{
	buffer = iio_device_create_buffer(device, samples, false);

	return buffer ? 0 : -errno;
}

struct iio_buffer *iiodev_start(size_t samples, unsigned int blocks, unsigned int timeout_ms)
{
	int ret;

	refuse_if_capturing();
	watched(iio_device_set_kernel_buffers_count(device, blocks));
	watched(iio_context_set_timeout(context, timeout_ms));

	may_be_capturing = true;
	ret = watched(create_buffer(samples));
	if (ret < 0) {
		may_be_capturing = false;
		die("cannot start %s: %s", driver_name, explain(-ret));
	}

	on_interrupt(cancel_refill);

	return buffer;
}

size_t iiodev_refill(void)
{
	ssize_t ret;

	if (interrupted())
		return 0;

	ret = watched(iio_buffer_refill(buffer));
	if (interrupted())
		return 0;
	if (ret <= 0) {
		/* Closing the buffer would otherwise wait for the same time-out again. */
		iio_buffer_cancel(buffer);
		die("capture from %s failed: %s", driver_name, explain(ret ? -ret : ETIMEDOUT));
	}

	return ret;
}

void iiodev_stop(void)
{
	if (!buffer)
		return;

	on_interrupt(NULL);
	watchdog_begin_wait();
	iio_buffer_destroy(buffer);
	watchdog_end_wait(0);
	buffer = NULL;

	watched(iio_context_set_timeout(context, CONTROL_TIMEOUT_MS));

	/* iiod answers before it has stopped the buffer. */
	for (int ms = 0; remote && ms < CONTROL_TIMEOUT_MS && is_capturing(); ms += POLL_MS)
		usleep(POLL_MS * 1000);
	may_be_capturing = false;
}
