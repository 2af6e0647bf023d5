// SPDX-License-Identifier: GPL-2.0-only
/*
 * Frame capture from the opto-drivers FPGA cores: starting and stopping, through the registers
 */

#include <linux/delay.h>
#include <linux/export.h>
#include <linux/regmap.h>

#include "capture.h"

/* A core answers within a millisecond; this only has to tell stuck from slow. */
#define OPTO_TIMEOUT_US		(3 * USEC_PER_SEC)
#define OPTO_POLL_US		200

/* Return: 0 once the @bits of STATUS are as @wanted, or -ECONNRESET if the core has failed safe. */
static int opto_await(struct opto_capture *cap, u32 bits, u32 wanted)
{
	/* A fault ends every wait but that for a stop, which clears it. */
	u32 fatal = OPTO_STATUS_FAULT & ~bits, status;
	int ret;

	ret = regmap_read_poll_timeout(cap->bus.regmap, OPTO_REG_STATUS, status,
				       (status & bits) == wanted || status & fatal,
				       OPTO_POLL_US, OPTO_TIMEOUT_US);
	if (ret == -ETIMEDOUT)
		dev_err(cap->dev, "the core is stuck (status %#x, not %#x): check its sensor clock and reset\n",
			status, wanted);
	if (ret)
		return ret;

	return status & fatal ? -ECONNRESET : 0;
}

static int opto_clear_run(struct opto_capture *cap)
{
	int ret;

	ret = regmap_write(cap->bus.regmap, OPTO_REG_CONTROL, 0);
	if (ret)
		return ret;

	return opto_await(cap, OPTO_STATUS_RUNNING | OPTO_STATUS_FAULT, 0);
}

static int opto_set_run(struct opto_capture *cap)
{
	int ret;

	ret = regmap_write(cap->bus.regmap, OPTO_REG_CONTROL, OPTO_CONTROL_RUN);
	if (ret)
		return ret;

	ret = opto_await(cap, OPTO_STATUS_RUNNING, OPTO_STATUS_RUNNING);
	if (ret == -ECONNRESET) {
		dev_err(cap->dev, "the core does not start: check its sensor clock and reset\n");
		return -EIO;
	}

	return ret;
}

static int opto_hold(struct opto_capture *cap, bool hold)
{
	int ret;

	ret = regmap_write(cap->bus.regmap, OPTO_REG_HOLD, hold);
	if (ret)
		return ret;

	return opto_await(cap, OPTO_STATUS_HELD, hold ? OPTO_STATUS_HELD : 0);
}

/* Write those of @settings that the core lacks. It has @old, unless that is NULL. */
static int opto_write_settings(struct opto_capture *cap, const u32 *settings, const u32 *old)
{
	unsigned int i;
	int ret;

	for (i = 0; i < OPTO_NUM_SETTINGS; i++) {
		if (old && old[i] == settings[i])
			continue;

		ret = regmap_write(cap->bus.regmap, OPTO_REG_SETTINGS + i * sizeof(u32),
				   settings[i]);
		if (ret)
			return ret;
	}

	return 0;
}

/* A core that does not answer may well be running. */
static bool opto_still_running(struct opto_capture *cap)
{
	u32 status;
	int ret;

	if (!cap->running)
		return false;

	ret = regmap_read(cap->bus.regmap, OPTO_REG_STATUS, &status);
	if (ret == -ECONNRESET || (!ret && (status & ~OPTO_STATUS_HELD) != OPTO_STATUS_RUNNING)) {
		dev_err(cap->dev, "the core has stopped itself after a reset or the loss of its clock: restart the capture\n");
		cap->running = false;
		cap->failed = true;
	}

	return cap->running;
}

/* Whether a capture is under way whose core has failed safe, or whose stream has broken off */
bool opto_capture_has_failed(struct opto_capture *cap)
{
	lockdep_assert_held(&cap->lock);

	if (!cap->capturing)
		return false;

	if (READ_ONCE(cap->blocks.error))
		cap->failed = true;
	else
		opto_still_running(cap);

	return cap->failed;
}

/*
 * Give a running core @settings. If that fails, the core is left holding its old ones,
 * or else it is not known which it has; the next change then writes them all again.
 */
static int opto_update_core(struct opto_capture *cap, const u32 *settings)
{
	const u32 *old = cap->unsettled ? NULL : cap->settings;
	int ret;

	ret = opto_hold(cap, true);
	if (ret) {
		if (!cap->unsettled)
			regmap_write(cap->bus.regmap, OPTO_REG_HOLD, 0);
		return ret;
	}

	cap->unsettled = true;

	ret = opto_write_settings(cap, settings, old);
	if (ret)
		return ret;

	ret = opto_hold(cap, false);
	if (ret)
		return ret;

	cap->unsettled = false;

	return 0;
}

/* Make @settings the core's, from the next frame on. If that fails, @cap keeps the old ones. */
int opto_change_settings(struct opto_capture *cap, const u32 *settings)
{
	bool changed = cap->unsettled || memcmp(settings, cap->settings, sizeof(cap->settings));
	int ret;

	if (opto_still_running(cap) && changed) {
		ret = opto_update_core(cap, settings);
		if (ret)
			return ret;
	}

	memcpy(cap->settings, settings, sizeof(cap->settings));

	return 0;
}

/* Make @want the request, from the next frame on. If it is refused, nothing changes. */
int opto_capture_apply(struct opto_capture *cap, const u64 *want)
{
	u32 settings[OPTO_NUM_SETTINGS];
	u64 achieved[OPTO_MAX_PARAMS] = { };
	int ret;

	lockdep_assert_held(&cap->lock);

	memcpy(settings, cap->settings, sizeof(settings));
	ret = cap->sensor->resolve(cap, want, achieved, settings);
	if (ret)
		return ret;

	ret = opto_change_settings(cap, settings);
	if (ret)
		return ret;

	memmove(cap->want, want, sizeof(cap->want));
	memcpy(cap->achieved, achieved, sizeof(achieved));

	return 0;
}
EXPORT_SYMBOL_GPL(opto_capture_apply);

/* Return: whether the core's pins are known to be low. */
static bool opto_stop_core(struct opto_capture *cap)
{
	int ret;

	if (!cap->running)
		return true;

	/* STATUS cannot spare this: a core that was slow to start could still do so. */
	cap->running = false;
	ret = opto_clear_run(cap);
	if (ret == -ECONNRESET)
		return true;

	/* A core that cannot be told must stop by itself before its sensor's supplies go. */
	if (ret && cap->bus.silence_ms)
		msleep(cap->bus.silence_ms);

	return !ret;
}

/* Return: as opto_stop_core(). */
static bool opto_stop_streaming(struct opto_capture *cap)
{
	bool stopped;

	if (cap->bus.stop_stream)
		cap->bus.stop_stream(cap->bus.data);

	stopped = opto_stop_core(cap);

	if (cap->bus.unprepare_stream)
		cap->bus.unprepare_stream(cap->bus.data);

	return stopped;
}

void opto_power_down(struct opto_capture *cap)
{
	opto_stop_streaming(cap);
	opto_supplies_off(cap);
}

void opto_stop(struct opto_capture *cap)
{
	bool keep = cap->keep_powered || (cap->claimed && !cap->failed);

	/* A stuck core is safer with the sensor's supplies off, whatever the user prefers. */
	if (!opto_stop_streaming(cap) || !keep)
		opto_supplies_off(cap);
}

static int opto_read_identity(struct opto_capture *cap, struct opto_identity *identity)
{
	struct regmap *regmap = cap->bus.regmap;
	int ret;

	ret = regmap_read(regmap, OPTO_REG_ID, &identity->id);
	if (ret)
		return ret;

	ret = regmap_read(regmap, OPTO_REG_VERSION, &identity->version);
	if (ret)
		return ret;

	ret = regmap_read(regmap, OPTO_REG_LIMIT, &identity->limit);
	if (ret)
		return ret;

	return regmap_read(regmap, OPTO_REG_FEATURES, &identity->features);
}

/* The FPGA may have been loaded anew since the last capture, and with anything. */
static int opto_reconnect(struct opto_capture *cap)
{
	struct opto_identity identity;
	int ret;

	if (!cap->bus.connect)
		return 0;

	ret = cap->bus.connect(cap->bus.data);
	if (ret)
		return ret;

	ret = opto_read_identity(cap, &identity);
	if (ret)
		return ret;

	if (memcmp(&identity, &cap->identity, sizeof(identity))) {
		dev_err(cap->dev, "the FPGA has another design now: load the right one, or bind the driver again\n");
		return -ENODEV;
	}

	return 0;
}

int opto_power_up(struct opto_capture *cap)
{
	int ret;

	if (cap->halted)
		return -ESHUTDOWN;

	ret = opto_reconnect(cap);
	if (ret)
		goto supplies_off;

	/* If it would not stop last time, it must not be clocking while the supplies rise. */
	ret = opto_clear_run(cap);
	if (ret)
		goto supplies_off;

	return opto_supplies_on(cap, cap->sensor->num_supplies);

supplies_off:
	opto_supplies_off(cap);

	return ret;
}

/* Switch the supplies on now and leave them on, or let them follow the captures again. */
int opto_keep_powered(struct opto_capture *cap, bool keep)
{
	int ret = 0;

	lockdep_assert_held(&cap->lock);

	if (!cap->capturing)
		ret = keep ? opto_power_up(cap) : opto_supplies_off(cap);
	if (ret)
		return ret;

	cap->keep_powered = keep;

	return 0;
}
EXPORT_SYMBOL_GPL(opto_keep_powered);

static int opto_start_core(struct opto_capture *cap)
{
	int ret;

	if (cap->table) {
		ret = regmap_bulk_write(cap->bus.regmap, OPTO_REG_TABLE, cap->table,
					OPTO_TABLE_WORDS);
		if (ret)
			return ret;
	}

	if (cap->bus.prepare_stream)
		cap->bus.prepare_stream(cap->bus.data, &cap->blocks,
					cap->settings[OPTO_SET_FRAME_BYTES]);

	opto_begin_epoch(cap);
	ret = opto_write_settings(cap, cap->settings, NULL);
	if (ret)
		return ret;

	/* The last capture may have ended in the middle of a change. */
	ret = regmap_write(cap->bus.regmap, OPTO_REG_HOLD, 0);
	if (ret)
		return ret;

	cap->unsettled = false;
	cap->running = true;
	ret = opto_set_run(cap);
	if (ret)
		return ret;

	if (!cap->bus.start_stream)
		return 0;

	return cap->bus.start_stream(cap->bus.data, &cap->blocks);
}

int opto_start(struct opto_capture *cap)
{
	int ret;

	ret = opto_power_up(cap);
	if (ret)
		return ret;

	ret = opto_start_core(cap);
	if (ret) {
		cap->failed = true;
		opto_stop(cap);
	}

	return ret;
}

/* Check that the core is the sensor's, and stop it. */
int opto_identify(struct opto_capture *cap)
{
	struct opto_identity *found = &cap->identity;
	int ret;

	ret = opto_read_identity(cap, found);
	if (ret)
		return dev_err_probe(cap->dev, ret, "cannot read the core's registers\n");

	if (!found->id || found->id == U32_MAX)
		return dev_err_probe(cap->dev, -ENODEV,
				     "no core answers: load the bitstream, and check the address\n");
	if (found->id != OPTO_ID_BASE + cap->sensor->id)
		return dev_err_probe(cap->dev, -ENODEV, "the core with ID %#x is not the %s's\n",
				     found->id, cap->sensor->name);
	if (upper_16_bits(found->version) != upper_16_bits(OPTO_CORE_VERSION))
		return dev_err_probe(cap->dev, -ENODEV,
				     "the core is version %u.%u, and this driver knows only %u: %s\n",
				     upper_16_bits(found->version), lower_16_bits(found->version),
				     upper_16_bits(OPTO_CORE_VERSION),
				     found->version < OPTO_CORE_VERSION ?
				     "build the bitstream anew" : "update the driver");

	/* It may have run on through a warm reboot. */
	return opto_clear_run(cap);
}
