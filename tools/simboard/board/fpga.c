// SPDX-License-Identifier: GPL-2.0-only
/*
 * What the simulated board has around its FPGA cores: the sensors' supplies,
 * an ADC, and the way to the models that run on the host.
 */

#include <linux/iio/iio.h>
#include <linux/io.h>

#include "mailbox.h"
#include "simboard.h"

enum { TOF, CCD };

struct sim_rail {
	const char *name;
	int core;
	/* By index, the rails that must be on while this one is */
	u32 needs;
	/* The sensor works without it. */
	bool extra;
};

static const struct sim_rail sim_rails[] = {
	{ "tof-vddd", TOF },
	{ "tof-vdda", TOF },
	{ "tof-arraybias", TOF, BIT(0) | BIT(1) },
	{ "tof-mixh", TOF, BIT(0) | BIT(1) },
	{ "ccd-esd", CCD },
	{ "ccd-sub", CCD, BIT(4) },
	{ "ccd-vdd", CCD, BIT(4) | BIT(5) },
	{ "ccd-rd", CCD, BIT(4) | BIT(5) },
	{ "ccd-og", CCD, BIT(4) | BIT(5) },
	{ "ccd-clock-drivers", CCD, BIT(4) | BIT(5) },
	{ "ccd-devid", CCD, BIT(4) | BIT(5), true },
};

#define SIM_RAIL_DEVID	10

static const char * const sim_core_names[SIM_NUM_CORES] = { "tof", "ccd" };
static struct sim_mailbox *sim_boxes[SIM_NUM_CORES];
static unsigned long sim_rails_on;
/* A rail that is switched off stays up for so long. */
static u32 sim_fall_us;
static ktime_t sim_switched_at[ARRAY_SIZE(sim_rails)];

static void sim_switch_rail(void *load, bool on)
{
	const struct sim_rail *rail = load;
	bool powered = true;
	size_t i;

	assign_bit(rail - sim_rails, &sim_rails_on, on);
	sim_switched_at[rail - sim_rails] = ktime_get();

	for (i = 0; i < ARRAY_SIZE(sim_rails); i++) {
		if (sim_rails[i].core != rail->core)
			continue;
		if (!on && sim_rails[i].needs & BIT(rail - sim_rails) &&
		    ktime_us_delta(ktime_get(), sim_switched_at[i]) < sim_fall_us)
			sim_violation(rail->name, "%s has not fallen yet", sim_rails[i].name);
		if (!test_bit(i, &sim_rails_on))
			powered &= sim_rails[i].extra;
		else if (sim_rails[i].needs & ~sim_rails_on)
			sim_violation(rail->name, "%s is on without the supplies that protect it",
				      sim_rails[i].name);
	}

	WRITE_ONCE(sim_boxes[rail->core]->powered, powered);
	if (powered && rail->core == CCD)
		sim_clock_follow(sim_boxes[CCD]);
}

/* Bring the host's violations into the board's count. */
void sim_fpga_collect(void)
{
	static u32 seen[SIM_NUM_CORES];
	int i;

	for (i = 0; i < SIM_NUM_CORES && sim_boxes[i]; i++) {
		/* The text is in place once the count says so. */
		u32 count = virt_load_acquire(&sim_boxes[i]->violations);

		if (count != seen[i])
			sim_violation(sim_core_names[i], "%.127s (the last of %u)",
				      sim_boxes[i]->last_violation, count - seen[i]);
		seen[i] = count;
	}
}

void sim_fpga_halt(void)
{
	pr_info("simboard: %u of the FPGA sensors' supplies are on at power-off\n",
		hweight32(sim_rails_on));
}

static u32 sim_knob(int core, const char *name)
{
	struct sim_mailbox *box = sim_boxes[core];
	int i;

	for (i = 0; i < SIM_NUM_KNOBS; i++)
		if (!strcmp(box->knob[i].name, name))
			return READ_ONCE(box->knob[i].value);

	return 0;
}

static int sim_adc_read(struct iio_dev *indio_dev, const struct iio_chan_spec *chan, int *val,
			int *val2, long mask)
{
	if (chan->type == IIO_TEMP)
		*val = sim_knob(chan->address, "temperature_k") * 1000 - 273150;
	else
		*val = test_bit(SIM_RAIL_DEVID, &sim_rails_on) ? sim_knob(CCD, "devid_ohms") : 0;

	return IIO_VAL_INT;
}

static int sim_adc_register(struct device *dev)
{
	static const struct iio_chan_spec channels[] = {
		{ .type = IIO_TEMP, .address = TOF,
		  .info_mask_separate = BIT(IIO_CHAN_INFO_PROCESSED) },
		{ .type = IIO_RESISTANCE, .info_mask_separate = BIT(IIO_CHAN_INFO_PROCESSED) },
		{ .type = IIO_TEMP, .address = CCD, .indexed = 1, .channel = 1,
		  .info_mask_separate = BIT(IIO_CHAN_INFO_PROCESSED) },
	};
	static const struct iio_info info = { .read_raw = sim_adc_read };
	struct iio_dev *adc = devm_iio_device_alloc(dev, 0);

	if (!adc)
		return -ENOMEM;

	adc->name = "simboard-adc";
	adc->info = &info;
	adc->channels = channels;
	adc->num_channels = ARRAY_SIZE(channels);

	return devm_iio_device_register(dev, adc);
}

/* Return: the directory of its faults. */
static struct dentry *sim_expose_mailbox(const char *name, struct sim_mailbox *box)
{
	struct dentry *dir = debugfs_create_dir(name, sim_debugfs);
	struct dentry *faults = debugfs_create_dir("faults", dir);
	int i;

	for (i = 0; i < SIM_NUM_KNOBS && box->knob[i].name[0]; i++)
		debugfs_create_u32(box->knob[i].name, 0644, dir, &box->knob[i].value);

	debugfs_create_u32("powered", 0444, dir, &box->powered);
	debugfs_create_u32("clock_lost", 0644, faults, &box->clock_lost);
	debugfs_create_u32("stuck", 0644, faults, &box->stuck);
	debugfs_create_x32("wrong_id", 0644, faults, &box->wrong_id);
	debugfs_create_x32("wrong_version", 0644, faults, &box->wrong_version);

	return faults;
}

int sim_fpga_register(struct device *dev)
{
	struct dentry *faults[SIM_NUM_CORES];
	size_t i;
	int ret;

	for (i = 0; i < SIM_NUM_CORES; i++) {
		phys_addr_t at = SIM_FPGA_BASE + i * SIM_FPGA_STRIDE + SIM_MAILBOX_OFFSET;

		sim_boxes[i] = memremap(at, sizeof(*sim_boxes[i]), MEMREMAP_WB);
		if (!sim_boxes[i])
			return -ENOMEM;
		faults[i] = sim_expose_mailbox(sim_core_names[i], sim_boxes[i]);
	}

	debugfs_create_u32("supply_fall_us", 0644, sim_debugfs, &sim_fall_us);
	for (i = 0; i < ARRAY_SIZE(sim_rails); i++) {
		ret = sim_supply_register(dev, sim_rails[i].name, sim_switch_rail,
					  (void *)&sim_rails[i]);
		if (ret)
			return ret;
	}

	ret = sim_adc_register(dev);
	if (ret)
		return ret;

	ret = sim_dma_register(dev, sim_boxes);
	if (ret)
		return ret;

	return sim_camera_spi_register(dev, sim_boxes, faults);
}
