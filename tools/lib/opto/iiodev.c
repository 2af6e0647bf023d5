// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <stdarg.h>
#include <stdlib.h>
#include <unistd.h>

#include "iiodev.h"
#include "permission.h"

#define MAX_SAVED		32
#define CONTROL_TIMEOUT_MS	5000
#define CHANGES_SIZE		1024
#define EXPLANATION_SIZE	(ADVICE_SIZE + 64)

struct saved_attr {
	struct iio_channel *channel;
	const char *attr;
	char value[IIODEV_VALUE_SIZE];
	/* The device has, or may have, another value now. */
	bool changed;
};

struct iiodev {
	struct context *ctx;
	struct connection *connection;
	const char *driver;
	struct saved_attr saved[MAX_SAVED];
	unsigned int num_saved;
	/* True from the request to start a capture until the device is known to have stopped */
	bool may_be_capturing;
	bool silence_reported;
};

static const char *access_advice(const struct iiodev *dev, char text[ADVICE_SIZE])
{
	const char *id = iio_device_get_id(dev->connection->device);
	char path[80];

	if (dev->connection->uri)
		return "on the board, run iiod as root or in the group " OPTO_GROUP;

	snprintf(path, sizeof(path), "/sys/bus/iio/devices/%s/buffer/enable", id);
	if (!access(path, W_OK))
		snprintf(path, sizeof(path), "/dev/%s", id);

	return permission_advice(path, true, text);
}

static const char *explain(const struct iiodev *dev, int error, char text[EXPLANATION_SIZE])
{
	char advice[ADVICE_SIZE];

	switch (-error) {
	case EACCES:
	case EPERM:
		snprintf(text, EXPLANATION_SIZE, "permission denied; %s",
			 access_advice(dev, advice));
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
		iio_strerror(-error, text, EXPLANATION_SIZE);
		return text;
	}
}

/* List the settings that still differ, each with its old value. Return: whether there is any. */
static bool list_changes(const struct iiodev *dev, char text[CHANGES_SIZE])
{
	size_t len = 0;

	for (unsigned int i = 0; i < dev->num_saved && len < CHANGES_SIZE; i++)
		if (dev->saved[i].changed)
			len += snprintf(text + len, CHANGES_SIZE - len, "%s%s was %s",
					len ? ", " : "", dev->saved[i].attr, dev->saved[i].value);

	return len;
}

static int report_silence(struct iiodev *dev)
{
	const char *capture = dev->may_be_capturing ? ", and may still be capturing" : "";
	const char *uri = dev->connection->uri;
	char changes[CHANGES_SIZE];

	dev->silence_reported = true;

	if (!list_changes(dev, changes))
		return ctx_error(dev->ctx, BOARD_SILENT,
				 "the board at %s has gone silent%s; no setting is left to put back",
				 uri, capture);

	return ctx_error(dev->ctx, BOARD_SILENT,
			 "the board at %s has gone silent%s; its settings were not put back: %s",
			 uri, capture, changes);
}

/* Leave the message that what @fmt describes has failed with @error. Return: the error. */
static __printf(3, 4) int failure(struct iiodev *dev, int error, const char *fmt, ...)
{
	char what[2 * IIODEV_VALUE_SIZE], why[EXPLANATION_SIZE];
	va_list args;

	if (error == BOARD_SILENT)
		return report_silence(dev);

	va_start(args, fmt);
	vsnprintf(what, sizeof(what), fmt, args);
	va_end(args);

	return ctx_error(dev->ctx, error, "%s: %s", what, explain(dev, error, why));
}

int iiodev_open(struct context *ctx, const char *uri, const char *driver, const char *which,
		struct iiodev **result)
{
	struct iiodev *dev;
	int ret;

	dev = calloc(1, sizeof(*dev));
	if (!dev)
		return ctx_no_memory(ctx);

	ret = connection_open(ctx, uri, driver, which, &dev->connection);
	if (ret) {
		free(dev);
		return ret;
	}

	dev->ctx = ctx;
	dev->driver = driver;
	*result = dev;

	return 0;
}

/* Return: 0, or the last refusal. */
static int write_old_values(struct iiodev *dev)
{
	int error = 0;

	for (unsigned int i = dev->num_saved; i--;) {
		struct saved_attr *old = &dev->saved[i];
		ssize_t ret;

		ret = connection_write(dev->connection, old->channel, old->attr, old->value);
		if (ret < 0)
			error = ret;
		else
			old->changed = false;
	}

	return error;
}

static int restore_settings(struct iiodev *dev)
{
	char changes[CHANGES_SIZE], why[EXPLANATION_SIZE];
	int error;

	/* Restore twice: one value may be refused, or cut to fit, until another is back. */
	write_old_values(dev);
	error = write_old_values(dev);
	if (error == BOARD_SILENT)
		return report_silence(dev);

	/* A device that has gone has taken its settings along. */
	if (error != -ENODEV && error != -ENOENT && list_changes(dev, changes))
		ctx_warn(dev->ctx, "the settings of %s were not put back (%s): %s", dev->driver,
			 explain(dev, error, why), changes);

	return 0;
}

static int put_back(struct iiodev *dev)
{
	int ret;

	if (dev->silence_reported)
		return 0;

	ret = iiodev_stop(dev);
	if (ret)
		return ret;

	return restore_settings(dev);
}

int iiodev_close(struct iiodev *dev)
{
	int ret;

	if (!dev)
		return 0;

	ret = put_back(dev);
	connection_close(dev->connection);
	free(dev);

	return ret;
}

int iiodev_find_channel(struct iiodev *dev, const char *id, struct iio_channel **channel)
{
	*channel = NULL;
	if (!id)
		return 0;

	*channel = iio_device_find_channel(dev->connection->device, id, false);
	if (!*channel)
		return ctx_error(dev->ctx, -EOPNOTSUPP,
				 "%s has no channel %s; is the module from another release?",
				 dev->driver, id);

	return 0;
}

int iiodev_enable_channel(struct iiodev *dev, const char *id, bool enable)
{
	struct iio_channel *channel;
	int ret;

	ret = iiodev_find_channel(dev, id, &channel);
	if (ret)
		return ret;

	if (enable)
		iio_channel_enable(channel);
	else
		iio_channel_disable(channel);

	return 0;
}

bool iiodev_has_channel(const struct iiodev *dev, const char *id)
{
	return iio_device_find_channel(dev->connection->device, id, false);
}

bool iiodev_has_attr(const struct iiodev *dev, const char *attr)
{
	return iio_device_find_attr(dev->connection->device, attr);
}

int iiodev_require_attr(struct iiodev *dev, const char *attr, const char *what)
{
	if (!iiodev_has_attr(dev, attr))
		return ctx_error(dev->ctx, -EOPNOTSUPP,
				 "%s needs a newer driver than the one that is loaded", what);

	return 0;
}

int iiodev_read(struct iiodev *dev, const char *channel, const char *attr,
		char value[IIODEV_VALUE_SIZE])
{
	struct iio_channel *owner;
	ssize_t ret;

	ret = iiodev_find_channel(dev, channel, &owner);
	if (ret)
		return ret;

	ret = connection_read(dev->connection, owner, attr, value);
	if (ret < 0)
		return failure(dev, ret, "cannot read %s of %s", attr, dev->driver);

	return 0;
}

int iiodev_offers(struct iiodev *dev, const char *attr, const char *value)
{
	char name[80], list[IIODEV_VALUE_SIZE], *rest = list;
	int ret;

	snprintf(name, sizeof(name), "%s_available", attr);
	if (!iiodev_has_attr(dev, name))
		return 0;

	ret = iiodev_read(dev, NULL, name, list);
	if (ret)
		return ret;

	while (rest)
		if (!strcmp(strsep(&rest, " "), value))
			return 1;

	return 0;
}

int iiodev_read_number(struct iiodev *dev, const char *channel, const char *attr, double *number)
{
	char value[IIODEV_VALUE_SIZE];
	int ret;

	ret = iiodev_read(dev, channel, attr, value);
	if (ret)
		return ret;

	*number = strtod(value, NULL);

	return 0;
}

int iiodev_read_max(struct iiodev *dev, const char *channel, const char *attr, double *number)
{
	char value[IIODEV_VALUE_SIZE];
	int ret;

	ret = iiodev_read(dev, channel, attr, value);
	if (ret)
		return ret;

	*number = strtod(strrchr(value, ' ') ?: value, NULL);

	return 0;
}

int iiodev_has_trigger(struct iiodev *dev)
{
	int ret = connection_has_trigger(dev->connection);

	return ret < 0 ? report_silence(dev) : ret;
}

/*
 * iiod hides the buffer's "enable", so try something harmless that a capture forbids. Only a
 * choice is safe to write back. A number such as window_top reads as the other settings allow,
 * and writing that would replace the value that was asked for. Each camera's module has had its
 * choice below since the first release.
 */
static ssize_t try_remote_device(struct connection *c)
{
	struct iio_channel *temp = iio_device_find_channel(c->device, "temp", false);
	const char *choice = "test_pattern";
	char value[IIODEV_VALUE_SIZE];
	ssize_t ret;

	if (temp)
		return connection_read(c, temp, "raw", value);

	if (!iio_device_find_attr(c->device, choice))
		choice = "outputs";

	ret = connection_read(c, NULL, choice, value);
	if (ret <= 0)
		return ret;

	return connection_write(c, NULL, choice, value);
}

/* Return: -EBUSY if the device is capturing, BOARD_SILENT, or 0. */
static int check_idle(struct connection *c)
{
	bool enabled = false;
	ssize_t ret;

	if (!c->uri) {
		iio_device_buffer_attr_read_bool(c->device, "enable", &enabled);
		return enabled ? -EBUSY : 0;
	}

	ret = try_remote_device(c);

	return ret == -EBUSY || ret == BOARD_SILENT ? ret : 0;
}

/* A program that wrote first and met EBUSY later would spoil the other capture. */
static int refuse_if_capturing(struct iiodev *dev)
{
	int ret;

	if (dev->connection->buffer)
		return 0;

	ret = check_idle(dev->connection);
	if (ret)
		return failure(dev, ret, "cannot use %s", dev->driver);

	return 0;
}

/* Return: the index of the record of what @attr was before the first write to it. */
static int save_attr(struct iiodev *dev, const char *channel, const char *attr)
{
	struct saved_attr *old = &dev->saved[dev->num_saved];
	int ret;

	ret = refuse_if_capturing(dev);
	if (ret)
		return ret;

	for (unsigned int i = 0; i < dev->num_saved; i++)
		if (!strcmp(dev->saved[i].attr, attr))
			return i;

	if (dev->num_saved == MAX_SAVED)
		return ctx_error(dev->ctx, -E2BIG, "more than %d settings to put back", MAX_SAVED);

	*old = (struct saved_attr) { .attr = attr };
	ret = iiodev_find_channel(dev, channel, &old->channel);
	if (ret)
		return ret;

	ret = iiodev_read(dev, channel, attr, old->value);
	if (ret)
		return ret;

	return dev->num_saved++;
}

int iiodev_remember(struct iiodev *dev, const char * const *attrs, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		int ret = save_attr(dev, NULL, attrs[i]);

		if (ret < 0)
			return ret;
	}

	return 0;
}

int iiodev_write(struct iiodev *dev, const char *channel, const char *attr, const char *fmt, ...)
{
	unsigned int saved_before = dev->num_saved;
	char value[IIODEV_VALUE_SIZE];
	struct saved_attr *old;
	va_list args;
	ssize_t ret;

	va_start(args, fmt);
	vsnprintf(value, sizeof(value), fmt, args);
	va_end(args);

	ret = save_attr(dev, channel, attr);
	if (ret < 0)
		return ret;

	/* A write counts from when it is sent: it may arrive though its answer does not. */
	old = &dev->saved[ret];
	if (strcmp(value, old->value))
		old->changed = true;

	ret = connection_write(dev->connection, old->channel, attr, value);
	if (ret >= 0)
		return 0;

	/* A write that was refused has changed nothing. */
	if (ret != BOARD_SILENT)
		dev->num_saved = saved_before;

	return failure(dev, ret, "cannot set %s of %s to %s", attr, dev->driver, value);
}

int iiodev_write_all(struct iiodev *dev, const struct attr_value *values, size_t count)
{
	int ret;

	for (size_t i = 0; i < count; i++) {
		ret = iiodev_remember(dev, &values[i].attr, 1);
		if (ret)
			return ret;
	}

	for (size_t i = 0; i < count; i++) {
		ret = iiodev_write(dev, NULL, values[i].attr, "%s", values[i].value);
		if (ret)
			return ret;
	}

	return 0;
}

void iiodev_keep_settings(struct iiodev *dev)
{
	dev->num_saved = 0;
}

int iiodev_start(struct iiodev *dev, size_t samples, unsigned int blocks, unsigned int timeout_ms)
{
	int ret;

	ret = refuse_if_capturing(dev);
	if (ret)
		return ret;

	ret = connection_start(dev->connection, samples, blocks, timeout_ms);
	dev->may_be_capturing = !ret || ret == BOARD_SILENT;
	if (ret)
		return failure(dev, ret, "cannot start %s", dev->driver);

	return 0;
}

struct iio_buffer *iiodev_buffer(const struct iiodev *dev)
{
	return dev->connection->buffer;
}

ssize_t iiodev_refill(struct iiodev *dev)
{
	ssize_t ret;

	ret = ctx_check_cancelled(dev->ctx);
	if (ret)
		return ret;

	ret = connection_refill(dev->connection);
	if (ret > 0 || ret == -EAGAIN || ret == -EINTR)
		return ret;

	return failure(dev, ret ?: -ETIMEDOUT, "capture from %s failed", dev->driver);
}

/* iiod answers a request to stop before it has stopped the buffer. */
static int await_remote_stop(struct connection *c)
{
	for (int ms = 0; ms < CONTROL_TIMEOUT_MS; ms += TICK_MS) {
		int ret = check_idle(c);

		if (ret != -EBUSY)
			return ret;

		usleep(TICK_MS * 1000);
	}

	/* By now the capture is another program's. */
	return 0;
}

int iiodev_stop(struct iiodev *dev)
{
	struct connection *c = dev->connection;
	int ret;

	if (!c->buffer)
		return 0;

	ret = connection_stop(c, CONTROL_TIMEOUT_MS);
	if (!ret && c->uri)
		ret = await_remote_stop(c);
	if (ret)
		return failure(dev, ret, "cannot stop %s", dev->driver);

	dev->may_be_capturing = false;

	return 0;
}
