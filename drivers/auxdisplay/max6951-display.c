// SPDX-License-Identifier: GPL-2.0-only
/*
 * Maxim MAX6950/MAX6951: keeping the chip's registers as the picture needs them
 */

#include <linux/cleanup.h>
#include <linux/clk.h>
#include <linux/completion.h>
#include <linux/device.h>
#include <linux/jiffies.h>
#include <linux/spi/spi.h>

#include "max6951.h"

#define MAX6951_WORD_BYTES	2

/* Taken before any display's own lock */
static DEFINE_MUTEX(max6951_list_lock);
static LIST_HEAD(max6951_list);

static bool max6951_is_lit(const struct max6951_regs *regs)
{
	return regs->config & MAX6951_CONFIG_ON || regs->test;
}

static void max6951_transfer_done(void *done)
{
	complete(done);
}

/*
 * spi_sync() would hold the bus in the caller's task. On a busy CPU that task
 * can then wait for many milliseconds, and a line sensor on the same bus loses
 * its frames. The controller's thread runs at the priority that the bus needs.
 */
static int max6951_transfer(struct max6951_state *st)
{
	struct spi_transfer xfer = { .tx_buf = st->word, .len = MAX6951_WORD_BYTES };
	struct spi_device *spi = to_spi_device(st->dev);
	DECLARE_COMPLETION_ONSTACK(done);
	struct spi_message msg;
	int ret;

	spi_message_init_with_transfers(&msg, &xfer, 1);
	msg.complete = max6951_transfer_done;
	msg.context = &done;

	ret = spi_async(spi, &msg);
	/* Another device has locked the bus, as an SD card does. Only spi_sync() waits for it. */
	if (ret == -EBUSY)
		return spi_sync(spi, &msg);
	if (ret)
		return ret;

	wait_for_completion(&done);

	return msg.status;
}

/* No regmap: its cache could not know that one address sets two planes. */
static int max6951_write(struct max6951_state *st, u8 reg, u8 value)
{
	int ret;

	st->word[0] = reg;
	st->word[1] = value;

	ret = max6951_transfer(st);
	if (ret) {
		/* Half a word may have gone to any register. */
		st->regs_valid = false;
		dev_err_ratelimited(st->dev, "SPI transfer failed: %pe\n", ERR_PTR(ret));
	}

	return ret;
}

static int max6951_send(struct max6951_state *st, const struct max6951_picture *picture)
{
	struct max6951_regs want = max6951_render(&st->layout, picture);
	u16 words[MAX6951_MAX_WORDS];
	unsigned int count, i;
	int ret = 0;

	lockdep_assert_held(&st->lock);

	/* Nothing has refreshed it while it was dark. */
	if (max6951_is_lit(&want) && !max6951_is_lit(&st->regs))
		st->regs_valid = false;

	count = max6951_plan(st->regs_valid ? &st->regs : NULL, &want, words);
	st->regs = want;
	st->regs_valid = true;

	for (i = 0; i < count && !ret; i++)
		ret = max6951_write(st, words[i] >> 8, words[i] & 0xff);

	return ret;
}

/* Whatever the chip holds, as it keeps its registers across a warm reboot */
static int max6951_go_dark(struct max6951_state *st)
{
	static const struct max6951_picture dark;

	st->regs_valid = false;

	return max6951_send(st, &dark);
}

static int max6951_wake(struct max6951_state *st)
{
	int ret;

	st->regs_valid = false;

	ret = clk_prepare_enable(st->clk);
	if (ret)
		return ret;

	st->running = true;

	return max6951_go_dark(st);
}

/* A refresh that is already due keeps its time, or a busy display would get none. */
static void max6951_schedule_refresh(struct max6951_state *st)
{
	if (st->refresh_ms && (max6951_is_lit(&st->regs) || !st->regs_valid))
		queue_delayed_work(system_freezable_wq, &st->refresh,
				   msecs_to_jiffies(st->refresh_ms));
}

/* Show st->picture. After an error, the next call or refresh still shows it. */
int max6951_update(struct max6951_state *st)
{
	struct max6951_picture picture = st->picture;
	u8 trigger_rate = READ_ONCE(st->trigger_rate);
	int ret = 0;

	if (st->suspended)
		return 0;

	if (trigger_rate) {
		picture.brightness = st->lit_brightness;
		picture.blink_rate = trigger_rate;
		picture.blink_all = true;
	}

	if (!st->running)
		ret = max6951_wake(st);
	if (!ret)
		ret = max6951_send(st, &picture);
	max6951_schedule_refresh(st);

	return ret;
}

int max6951_start(struct max6951_state *st)
{
	guard(mutex)(&st->lock);

	st->suspended = false;

	return max6951_update(st);
}

/* The supply stays on, so the chip saves power by its shutdown mode. */
void max6951_stop(struct max6951_state *st)
{
	guard(mutex)(&st->lock);

	if (st->running) {
		/* Try twice: a stopped clock would leave one digit lit at eight times its duty. */
		if (max6951_go_dark(st))
			max6951_go_dark(st);
		clk_disable_unprepare(st->clk);
	}

	st->running = false;
	st->suspended = true;
}

/* For callers that may not sleep */
void max6951_update_soon(struct max6951_state *st)
{
	mod_delayed_work(system_freezable_wq, &st->refresh, 0);
}

static void max6951_refresh(struct work_struct *work)
{
	struct max6951_state *st = container_of(work, struct max6951_state, refresh.work);

	guard(mutex)(&st->lock);

	/* The chip cannot be read, so assume that interference has changed it. */
	if (max6951_is_lit(&st->regs))
		st->regs_valid = false;

	max6951_update(st);
}

static bool max6951_scrolls(struct max6951_state *st)
{
	return st->text.active && st->text.count > st->layout.num_digits && st->scroll_step_ms;
}

void max6951_schedule_scroll(struct max6951_state *st)
{
	if (max6951_scrolls(st))
		mod_delayed_work(system_freezable_wq, &st->scroll,
				 msecs_to_jiffies(st->scroll_step_ms));
}

int max6951_draw_text(struct max6951_state *st)
{
	struct max6951_text *text = &st->text;

	seg7_draw(&st->font, text->cells, text->count, text->position, st->picture.segments,
		  st->layout.num_digits);
	st->picture.decoded = 0;

	return max6951_update(st);
}

static void max6951_scroll(struct work_struct *work)
{
	struct max6951_state *st = container_of(work, struct max6951_state, scroll.work);

	guard(mutex)(&st->lock);

	/* Pending again means that a new message came while this waited for the lock. */
	if (!max6951_scrolls(st) || delayed_work_pending(&st->scroll))
		return;

	st->text.position = (st->text.position + 1) % st->text.count;
	max6951_draw_text(st);
	max6951_schedule_scroll(st);
}

/* Restart every display's blink period. Nothing else does, as it flickers. */
int max6951_sync_all(void)
{
	struct max6951_state *st;
	int ret = 0;

	guard(mutex)(&max6951_list_lock);

	list_for_each_entry(st, &max6951_list, node) {
		mutex_lock(&st->lock);
		if (st->running)
			ret = max6951_write(st, MAX6951_REG_CONFIG,
					    st->regs.config | MAX6951_CONFIG_SYNC) ?: ret;
		mutex_unlock(&st->lock);
	}

	return ret;
}

static void max6951_remove_display(void *data)
{
	struct max6951_state *st = data;

	max6951_stop(st);

	mutex_lock(&max6951_list_lock);
	list_del(&st->node);
	mutex_unlock(&max6951_list_lock);

	/* In this order, since scrolling schedules refreshes. */
	cancel_delayed_work_sync(&st->scroll);
	cancel_delayed_work_sync(&st->refresh);
}

int max6951_setup_display(struct max6951_state *st)
{
	static const SEG7_DEFAULT_MAP(default_font);

	st->word = devm_kmalloc(st->dev, MAX6951_WORD_BYTES, GFP_KERNEL);
	if (!st->word)
		return -ENOMEM;

	st->font = default_font;
	st->scroll_step_ms = SEG7_DEFAULT_SCROLL_MS;
	st->refresh_ms = MAX6951_DEFAULT_REFRESH_MS;
	st->picture.brightness = MAX6951_DEFAULT_BRIGHTNESS;
	st->lit_brightness = MAX6951_DEFAULT_BRIGHTNESS;
	INIT_DELAYED_WORK(&st->scroll, max6951_scroll);
	INIT_DELAYED_WORK(&st->refresh, max6951_refresh);

	mutex_lock(&max6951_list_lock);
	list_add_tail(&st->node, &max6951_list);
	mutex_unlock(&max6951_list_lock);

	return devm_add_action_or_reset(st->dev, max6951_remove_display, st);
}
