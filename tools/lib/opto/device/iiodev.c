// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <stdarg.h>
#include <stdlib.h>
#include <unistd.h>

#include <lib/opto/base/clock.h>
#include <lib/opto/base/settings.h>

#include "iiodev.h"
#include "owner-name.h"
#include "permission.h"

#define EXPLANATION_SIZE	(ADVICE_SIZE + 64)
/* How long a capture that is not ours may take to end, and one that is */
#define CLAIM_TICKS		(1000 / TICK_MS)
#define STOP_TICKS		(5000 / TICK_MS)
/* A remote board's clock that is so far behind has not been set. */
#define UNSET_CLOCK_NS		(60LL * NSEC_PER_SEC)
/* Such a board is told the time this often, since its crystal drifts. */
#define TELL_TIME_NS		(60LL * NSEC_PER_SEC)
#define NEVER			INT64_MAX

struct iiodev {
	struct context *ctx;
	struct connection *connection;
	const char *driver;
	/* The process that opened the device, and its name as the owner */
	pid_t pid;
	char name[OWNER_NAME_SIZE];
	bool claimed, silence_reported;
	/* On the monotonic clock, when the board is next to be told the time */
	s64 tell_time_at;
	/* A trigger whose frequency is to be put back, or NULL; and that frequency */
	struct iio_device *borrowed_trigger;
	char trigger_hz[IIODEV_VALUE_SIZE];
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
	case ECANCELED:
		return "another program, such as iio_readdev, has stopped it";
	case ENODEV:
	case ENOENT:
		if (dev->connection->uri)
			return "the device has gone; if it is back, restart iiod on the board";
		return "the device has gone";
	case -TIMEOUT_SHORTENED:
		return "another client has just shortened iiod's time-out";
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

static int report_silence(struct iiodev *dev)
{
	dev->silence_reported = true;

	return ctx_error(dev->ctx, BOARD_SILENT, "the board at %s has gone silent",
			 dev->connection->uri);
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

/* The driver says EAGAIN while a capture runs or is ending, so ask again for up to @ticks. */
static int write_claim(struct iiodev *dev, int ticks)
{
	ssize_t ret;

	for (;;) {
		ret = connection_write_owner(dev->connection, dev->name);
		if (ret != -EAGAIN || !ticks--)
			return min(ret, 0);

		usleep(TICK_MS * 1000);
	}
}

static int refuse_as_busy(struct iiodev *dev)
{
	char owner[IIODEV_VALUE_SIZE] = "";

	connection_read(dev->connection, (struct attr_site) { }, "owner", owner);

	if (!*owner || (dev->claimed && !strcmp(owner, dev->name)))
		return ctx_error(dev->ctx, -EBUSY, "%s is in use by another program", dev->driver);
	if (!strcmp(owner, dev->name))
		return ctx_error(dev->ctx, -EBUSY,
				 "%s is in use by this program itself: close it there first",
				 dev->driver);

	return ctx_error(dev->ctx, -EBUSY, "%s is in use by another program: %s", dev->driver,
			 owner);
}

/* The first claim takes the device. Each later one lets one capture start. */
static int claim(struct iiodev *dev)
{
	int ret = write_claim(dev, CLAIM_TICKS);

	if (ret == -EBUSY || ret == -EAGAIN)
		return refuse_as_busy(dev);
	if (ret)
		return failure(dev, ret, "cannot use %s", dev->driver);

	dev->claimed = true;

	return 0;
}

/* Have a remote board stamp its data by this computer's clock, unless its own has been set. */
static int tell_time(struct iiodev *dev)
{
	double ahead_ns;
	int ret;

	ret = iiodev_write(dev, NULL, "owner_time", "%lld", clock_ns(CLOCK_REALTIME));
	if (ret)
		return ret;

	ret = iiodev_read_number(dev, NULL, "owner_time", &ahead_ns);
	if (ret)
		return ret;

	if (ahead_ns >= UNSET_CLOCK_NS) {
		dev->tell_time_at = monotonic_ns() + TELL_TIME_NS;
		return 0;
	}

	dev->tell_time_at = NEVER;

	return iiodev_write(dev, NULL, "owner_time", "0");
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
	dev->pid = getpid();
	dev->tell_time_at = NEVER;
	owner_name(dev->name);
	*result = dev;

	if (!iio_device_find_attr(dev->connection->device, "owner_time"))
		return ctx_error(ctx, -EOPNOTSUPP,
				 "the %s driver that is loaded is older than this program: load the modules of the same release",
				 driver);

	ret = claim(dev);
	if (ret)
		return ret;

	return dev->connection->uri ? tell_time(dev) : 0;
}

static void return_trigger(struct iiodev *dev)
{
	const struct attr_site site = { .trigger = dev->borrowed_trigger };

	if (dev->borrowed_trigger)
		connection_write(dev->connection, site, "sampling_frequency", dev->trigger_hz);
	dev->borrowed_trigger = NULL;
}

static int give_up(struct iiodev *dev)
{
	int ret;

	if (!dev->claimed || dev->silence_reported)
		return 0;

	ret = iiodev_stop(dev);
	if (ret)
		return ret;

	return_trigger(dev);

	/* Closing would end the claim too, but the next program might not find it over yet. */
	if (connection_write_owner(dev->connection, "") == BOARD_SILENT)
		return report_silence(dev);

	return 0;
}

int iiodev_close(struct iiodev *dev)
{
	int ret;

	/* A forked child has neither the claim nor the threads, and must not stop its parent. */
	if (!dev || dev->pid != getpid())
		return 0;

	ret = give_up(dev);
	connection_close(dev->connection);
	free(dev);

	return ret;
}

const char *iiodev_name(const struct iiodev *dev)
{
	return device_name(dev->connection->device);
}

static int find_channel(struct iiodev *dev, const char *id, struct iio_channel **channel)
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

bool iiodev_has_channel(const struct iiodev *dev, const char *id)
{
	return iio_device_find_channel(dev->connection->device, id, false);
}

int iiodev_enable_channel(struct iiodev *dev, const char *id, bool enable)
{
	struct iio_channel *channel;
	int ret;

	ret = find_channel(dev, id, &channel);
	if (ret)
		return ret;

	if (enable)
		iio_channel_enable(channel);
	else
		iio_channel_disable(channel);

	return 0;
}

int iiodev_read(struct iiodev *dev, const char *channel, const char *attr,
		char value[IIODEV_VALUE_SIZE])
{
	struct attr_site site = { };
	ssize_t ret;

	ret = find_channel(dev, channel, &site.channel);
	if (ret)
		return ret;

	ret = connection_read(dev->connection, site, attr, value);
	if (ret < 0)
		return failure(dev, ret, "cannot read %s of %s", attr, dev->driver);

	return 0;
}

int iiodev_offers(struct iiodev *dev, const char *attr, const char *value)
{
	char name[80], list[IIODEV_VALUE_SIZE], *rest = list;
	int ret;

	snprintf(name, sizeof(name), "%s_available", attr);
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

int iiodev_write(struct iiodev *dev, const char *channel, const char *attr, const char *fmt, ...)
{
	char value[IIODEV_VALUE_SIZE];
	struct attr_site site = { };
	va_list args;
	ssize_t ret;

	va_start(args, fmt);
	vsnprintf(value, sizeof(value), fmt, args);
	va_end(args);

	ret = find_channel(dev, channel, &site.channel);
	if (ret)
		return ret;

	ret = connection_write(dev->connection, site, attr, value);
	if (ret < 0)
		return failure(dev, ret, "cannot set %s of %s to %s", attr, dev->driver, value);

	return 0;
}

static int refuse_unknown_trigger(struct iiodev *dev, const char *name)
{
	const struct iio_context *context = dev->connection->context;
	const char *known[STRING_LIST_MAX + 1] = { };
	char list[CHOICES_TEXT_SIZE] = "none";
	unsigned int count = 0;

	for (unsigned int i = 0; i < iio_context_get_devices_count(context); i++) {
		const struct iio_device *device = iio_context_get_device(context, i);

		if (iio_device_is_trigger(device) && count < STRING_LIST_MAX)
			known[count++] = iio_device_get_name(device);
	}

	return ctx_error(dev->ctx, -ENODEV, "no trigger is called '%s'; this board has: %s", name,
			 list_choices(known, list));
}

static int retune_trigger(struct iiodev *dev, struct iio_device *trigger, double hz)
{
	const char *name = iio_device_get_name(trigger), *attr = "sampling_frequency";
	const struct attr_site site = { .trigger = trigger };
	char value[IIODEV_VALUE_SIZE];
	ssize_t ret;

	if (!iio_device_find_attr(trigger, attr))
		return ctx_error(dev->ctx, -EOPNOTSUPP,
				 "the trigger %s has no frequency that --rate could set", name);

	ret = connection_read(dev->connection, site, attr, dev->trigger_hz);
	if (ret < 0)
		return failure(dev, ret, "cannot read %s of %s", attr, name);

	snprintf(value, sizeof(value), "%.9g", hz);
	ret = connection_write(dev->connection, site, attr, value);
	if (ret < 0)
		return failure(dev, ret, "cannot set %s of %s to %s", attr, name, value);

	dev->borrowed_trigger = trigger;

	return 0;
}

int iiodev_set_trigger(struct iiodev *dev, const char *name, double hz)
{
	struct iio_device *trigger = NULL;
	int ret;

	if (name) {
		trigger = iio_context_find_device(dev->connection->context, name);
		if (!trigger || !iio_device_is_trigger(trigger))
			return refuse_unknown_trigger(dev, name);
	}

	return_trigger(dev);

	ret = connection_set_trigger(dev->connection, trigger);
	if (ret)
		return failure(dev, ret, "cannot choose the trigger of %s", dev->driver);

	return trigger && hz ? retune_trigger(dev, trigger, hz) : 0;
}

int iiodev_start(struct iiodev *dev, const struct stream_plan *plan)
{
	int ret;

	ret = claim(dev);
	if (ret)
		return ret;

	ret = stream_start(dev->connection, plan);
	if (ret)
		return failure(dev, ret, "cannot start %s", dev->driver);

	return 0;
}

const u8 *iiodev_data(const struct iiodev *dev)
{
	return iio_buffer_start(dev->connection->buffer);
}

ptrdiff_t iiodev_offset(const struct iiodev *dev, const char *id)
{
	return stream_offset(dev->connection, id);
}

ssize_t iiodev_refill(struct iiodev *dev)
{
	ssize_t ret;

	ret = ctx_check_cancelled(dev->ctx);
	if (ret)
		return ret;

	if (!dev->connection->refilling && monotonic_ns() > dev->tell_time_at) {
		ret = tell_time(dev);
		if (ret)
			return ret;
	}

	ret = stream_refill(dev->connection);
	if (ret > 0 || ret == -EAGAIN || ret == -EINTR)
		return ret;

	/* For a second reader iiod starts anew. The driver refuses that, and iiod drops both. */
	if (!ret || ret == -EBUSY || ret == -EBADF)
		ret = -ECANCELED;

	return failure(dev, ret, "capture from %s failed", dev->driver);
}

int iiodev_stop(struct iiodev *dev)
{
	struct connection *c = dev->connection;
	int ret;

	if (!c->buffer || dev->pid != getpid())
		return 0;

	ret = stream_stop(c);
	if (ret)
		return failure(dev, ret, "cannot stop %s", dev->driver);

	/* iiod answers before it has stopped the buffer, and a claim goes through only after. */
	if (c->uri && write_claim(dev, STOP_TICKS) == BOARD_SILENT)
		return report_silence(dev);

	return 0;
}
