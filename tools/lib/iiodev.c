// SPDX-License-Identifier: GPL-2.0-only

#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli.h"
#include "diagnose.h"
#include "iiodev.h"
#include "permission.h"

#define MAX_SAVED	32
#define CONTROL_TIMEOUT_MS	5000
#define POLL_MS		20

struct saved_attr {
	const char *channel;
	const char *attr;
	char value[IIODEV_VALUE_SIZE];
};

static struct iio_context *context;
static struct iio_device *device;
static struct iio_buffer *buffer;
static const char *driver_name;
/* NULL for the devices of this machine */
static const char *remote;
static struct saved_attr saved[MAX_SAVED];
static unsigned int num_saved;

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

static ssize_t write_attr(const char *channel, const char *attr, const char *value)
{
	if (channel)
		return iio_channel_attr_write(iiodev_channel(channel), attr, value);

	return iio_device_attr_write(device, attr, value);
}

static void iiodev_close(void)
{
	iiodev_stop();

	/* Twice, since one value may be refused until another is back. */
	for (int pass = 0; pass < 2; pass++)
		for (unsigned int i = num_saved; i--;)
			write_attr(saved[i].channel, saved[i].attr, saved[i].value);

	iio_context_destroy(context);
}

static struct iio_context *open_context(const char *uri)
{
	struct iio_context *ctx;

	/* With no host, libiio would search the network for one. */
	if (uri && !strcmp(uri, "ip:"))
		die_usage("--uri needs a host, as in ip:192.168.1.20");

	ctx = uri ? iio_create_context_from_uri(uri) : iio_create_local_context();
	if (!ctx && uri)
		die("cannot reach %s: %m; the form is ip:HOST[:PORT], and iiod must run there",
		    uri);
	if (!ctx && errno != ENOENT)
		die("cannot list the IIO devices: %m");

	return ctx;
}

struct iio_device *iiodev_open(const char *uri, const char *driver, const char *which)
{
	const char *name;

	driver_name = driver;
	remote = uri && strcmp(uri, "local:") ? uri : NULL;
	context = open_context(remote);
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

const char *iiodev_read(const char *channel, const char *attr, char *value)
{
	ssize_t ret;

	if (channel)
		ret = iio_channel_attr_read(iiodev_channel(channel), attr, value,
					    IIODEV_VALUE_SIZE);
	else
		ret = iio_device_attr_read(device, attr, value, IIODEV_VALUE_SIZE);
	if (ret < 0)
		die("cannot read %s of %s: %s", attr, driver_name, explain(-ret));

	return value;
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
	char value[IIODEV_VALUE_SIZE];
	bool enabled;

	if (!remote)
		return !iio_device_buffer_attr_read_bool(device, "enable", &enabled) && enabled;

	/* iiod hides that file, so try something harmless that a capture forbids. */
	if (temp)
		return iio_channel_attr_read(temp, "raw", value, sizeof(value)) == -EBUSY;

	return iio_device_attr_read(device, "window_top", value, sizeof(value)) > 0 &&
	       write_attr(NULL, "window_top", value) == -EBUSY;
}

/* A tool that wrote first and met EBUSY later would spoil the other capture. */
static void refuse_if_capturing(void)
{
	if (!buffer && is_capturing())
		die("cannot use %s: %s", driver_name, explain(EBUSY));
}

void iiodev_write(const char *channel, const char *attr, const char *fmt, ...)
{
	struct saved_attr old = { .channel = channel, .attr = attr };
	char value[IIODEV_VALUE_SIZE];
	unsigned int i = 0;
	va_list args;
	ssize_t ret;

	va_start(args, fmt);
	vsnprintf(value, sizeof(value), fmt, args);
	va_end(args);

	iiodev_read(channel, attr, old.value);
	refuse_if_capturing();
	ret = write_attr(channel, attr, value);
	if (ret < 0)
		die("cannot set %s of %s to %s: %s", attr, driver_name, value, explain(-ret));

	while (i < num_saved && strcmp(saved[i].attr, attr))
		i++;
	if (i == num_saved && i < MAX_SAVED)
		saved[num_saved++] = old;
}

bool iiodev_has_trigger(void)
{
	const struct iio_device *trigger;

	return !iio_device_get_trigger(device, &trigger) && trigger;
}

static void cancel_refill(void)
{
	iio_buffer_cancel(buffer);
}

/* libiio warns on every mainline kernel that it lacks a vendor's extension. */
static struct iio_buffer *create_buffer_quietly(size_t samples)
{
	int saved_stderr = dup(STDERR_FILENO), null = open("/dev/null", O_WRONLY), error;
	struct iio_buffer *created;

	if (saved_stderr >= 0)
		dup2(null, STDERR_FILENO);
	created = iio_device_create_buffer(device, samples, false);
	error = errno;

	dup2(saved_stderr, STDERR_FILENO);
	close(saved_stderr);
	close(null);
	errno = error;

	return created;
}

struct iio_buffer *iiodev_start(size_t samples, unsigned int blocks, unsigned int timeout_ms)
{
	refuse_if_capturing();
	iio_device_set_kernel_buffers_count(device, blocks);
	iio_context_set_timeout(context, timeout_ms);

	buffer = create_buffer_quietly(samples);
	if (!buffer)
		die("cannot start %s: %s", driver_name, explain(errno));

	on_interrupt(cancel_refill);

	return buffer;
}

size_t iiodev_refill(void)
{
	ssize_t ret = interrupted() ? 0 : iio_buffer_refill(buffer);

	if (interrupted())
		return 0;
	if (ret <= 0)
		die("capture from %s failed: %s", driver_name, explain(ret ? -ret : ETIMEDOUT));

	return ret;
}

void iiodev_stop(void)
{
	if (!buffer)
		return;

	on_interrupt(NULL);
	iio_buffer_destroy(buffer);
	buffer = NULL;
	iio_context_set_timeout(context, CONTROL_TIMEOUT_MS);

	/* iiod answers before it has stopped the buffer. */
	for (int ms = 0; remote && ms < CONTROL_TIMEOUT_MS && is_capturing(); ms += POLL_MS)
		usleep(POLL_MS * 1000);
}
