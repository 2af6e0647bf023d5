/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The simulated board. Nothing here may use include/opto/: the models are a
 * second reading of the data sheets.
 */
#ifndef SIMBOARD_H
#define SIMBOARD_H

#include <linux/debugfs.h>
#include <linux/device.h>
#include <linux/ktime.h>
#include <linux/types.h>

#define SIM_NUM_CS	16
#define SIM_NUM_GPIOS	4
#define SIM_NO_GPIO	(-1)

/* One SPI transfer, as a chip sees it */
struct sim_wire {
	const u8 *mosi;
	u8 *miso;
	unsigned int len;
	unsigned int mode;
	u32 hz;
	ktime_t end;
};

struct sim_chip;
struct spi_device;

/* All are called with the chip's lock held. */
struct sim_chip_ops {
	void (*power)(struct sim_chip *chip);
	void (*select)(struct sim_chip *chip, bool selected);
	void (*transfer)(struct sim_chip *chip, const struct sim_wire *wire);
	/* Optional: the kernel has shut its devices down. */
	void (*halt)(struct sim_chip *chip);
};

/* Each is the number of coming transfers that it strikes. */
struct sim_bus_faults {
	/* So many go well before spi_error strikes. */
	u32 spared;
	u32 spi_error;
	u32 short_transfer;
	u32 stall;
	u32 miso_low;
	u32 miso_high;
};

struct sim_chip {
	const struct sim_chip_ops *ops;
	const char *name;
	int gpio;
	struct dentry *dir;
	struct dentry *faults_dir;

	spinlock_t lock; /* guards the model */
	bool powered;
	bool selected;
	struct sim_bus_faults bus_faults;
};

/* Use up one strike of a fault. */
static inline bool sim_strikes(u32 *fault)
{
	if (!*fault)
		return false;

	(*fault)--;

	return true;
}

extern struct dentry *sim_debugfs;

__printf(2, 3) void sim_violation(const char *who, const char *fmt, ...);
void sim_chip_init(struct sim_chip *chip, const struct sim_chip_ops *ops, const char *name);
void sim_chip_power(struct sim_chip *chip, bool on);

void sim_devicetree_register(void);
int sim_gpio_register(struct device *dev);
void sim_gpio_drive(int line, bool level, bool interrupt);
int sim_spi_register(struct device *dev, struct sim_chip **chips);
bool sim_spi_dma_safe(const void *buf);
u8 sim_spi_cs(struct spi_device *spi);
int sim_supply_register(struct device *dev, const char *name,
			void (*set)(void *load, bool on), void *load);
int sim_broken_supply_register(struct device *dev, const char *name);
int sim_trigger_register(struct device *dev);

struct sim_mailbox;

int sim_dma_register(struct device *dev, struct sim_mailbox **boxes);
int sim_camera_spi_register(struct device *dev, struct sim_mailbox **boxes,
			    struct dentry **faults);
void sim_clock_follow(struct sim_mailbox *box);
int sim_fpga_register(struct device *dev);
void sim_fpga_collect(void);
void sim_fpga_halt(void);

struct sim_chip *sim_mlx75306_create(struct device *dev, const char *name, int gpio);
struct sim_chip *sim_max6950_create(struct device *dev, const char *name, int gpio);
struct sim_chip *sim_max6951_create(struct device *dev, const char *name, int gpio);

#endif
