// SPDX-License-Identifier: GPL-2.0-only
/*
 * Melexis MLX75306: tidying up after the sensor's owner
 */

#include <linux/spinlock.h>
#include <linux/string.h>

#include "mlx75306.h"

static void mlx75306_save_settings(struct iio_dev *indio_dev)
{
	struct mlx75306_state *st = iio_priv(indio_dev);
	struct mlx75306_unclaimed *old = &st->unclaimed;

	old->clock = iio_device_get_clock(indio_dev);
	old->millihertz = READ_ONCE(st->millihertz);

	spin_lock(&st->settings_lock);
	old->settings = st->settings;
	strscpy(old->trigger, st->trigger.name, sizeof(old->trigger));
	spin_unlock(&st->settings_lock);
}

static void mlx75306_restore_settings(struct iio_dev *indio_dev)
{
	struct mlx75306_state *st = iio_priv(indio_dev);
	const struct mlx75306_unclaimed *old = &st->unclaimed;

	spin_lock(&st->settings_lock);
	st->settings = old->settings;
	spin_unlock(&st->settings_lock);

	WRITE_ONCE(st->millihertz, old->millihertz);

	/* Only a capture makes these two fail, and none can start now. */
	iio_device_set_clock(indio_dev, old->clock);
	mlx75306_choose_trigger(indio_dev, old->trigger);
}

static const struct opto_owner_ops mlx75306_owner_ops = {
	.save_settings = mlx75306_save_settings,
	.restore_settings = mlx75306_restore_settings,
};

ssize_t mlx75306_read_owner(struct iio_dev *indio_dev, uintptr_t private,
			    const struct iio_chan_spec *chan, char *buf)
{
	struct mlx75306_state *st = iio_priv(indio_dev);

	return opto_owner_show(&st->owner, buf);
}

ssize_t mlx75306_write_owner(struct iio_dev *indio_dev, uintptr_t private,
			     const struct iio_chan_spec *chan, const char *buf, size_t len)
{
	struct mlx75306_state *st = iio_priv(indio_dev);

	return opto_owner_store(&st->owner, buf) ?: len;
}

ssize_t mlx75306_read_owner_time(struct iio_dev *indio_dev, uintptr_t private,
				 const struct iio_chan_spec *chan, char *buf)
{
	struct mlx75306_state *st = iio_priv(indio_dev);

	return opto_owner_time_show(&st->owner, buf);
}

ssize_t mlx75306_write_owner_time(struct iio_dev *indio_dev, uintptr_t private,
				  const struct iio_chan_spec *chan, const char *buf, size_t len)
{
	struct mlx75306_state *st = iio_priv(indio_dev);

	return opto_owner_time_store(&st->owner, buf) ?: len;
}

int mlx75306_setup_owner(struct device *dev, struct iio_dev *indio_dev)
{
	struct mlx75306_state *st = iio_priv(indio_dev);

	return devm_opto_owner_init(dev, &st->owner, indio_dev, &mlx75306_owner_ops);
}
