// SPDX-License-Identifier: GPL-2.0-only
/*
 * A strict model of the MAX6950 and MAX6951, down to which segments are lit.
 */

#include <linux/clk-provider.h>
#include <linux/math64.h>
#include <linux/of.h>
#include <linux/seq_file.h>
#include <linux/spi/spi.h>

#include "simboard.h"

#define DIGITS		8
#define CLOCK_HZ	4000000
/* A slow blink's half period is a second at 4 MHz. */
#define SLOW_CYCLES	4000000

enum { S = BIT(0), ZERO = BIT(1), B = BIT(2), E = BIT(3), T = BIT(4), R = BIT(5) };

struct display_model {
	struct sim_chip chip;
	unsigned int pins;
	u32 oscillator_khz;
	struct clk_hw clock;
	bool clock_stopped;

	u8 decode, intensity, scan_limit, config, test, plane[2][DIGITS];
	u16 shift;
	unsigned int bits;
	/* Oscillator cycles in the blink divider, as of that time */
	u64 cycles;
	ktime_t counted_at;

	/* For tests to look at: words latched, and those that could be seen */
	u32 words, changes;
};

static struct display_model *to_display(struct sim_chip *chip)
{
	return container_of(chip, struct display_model, chip);
}

static bool running(struct display_model *m)
{
	return m->chip.powered && (m->config & S || m->test);
}

static void advance(struct display_model *m)
{
	ktime_t now = ktime_get();

	if (running(m) && !m->clock_stopped)
		m->cycles += div_u64((now - m->counted_at) * m->oscillator_khz, 1000000);
	m->counted_at = now;
}

/* Return: the lit segments, with a in bit 0 and the dot in bit 7. */
static u8 lit(struct display_model *m, unsigned int digit)
{
	static const char * const font[16] = {
		"abcdef", "bc", "abdeg", "abcdg", "bcfg", "acdfg", "acdefg", "abc",
		"abcdefg", "abcdfg", "abcefg", "cdefg", "adef", "bcdeg", "adefg", "aefg",
	};
	u64 half_periods = div_u64(m->cycles, m->config & B ? SLOW_CYCLES / 2 : SLOW_CYCLES);
	u8 data = m->plane[m->config & E && half_periods & 1][digit], segments = data & 0x80;
	const char *name;

	if (!running(m))
		return 0;
	if (m->test)
		return 0xff;
	if (digit > m->scan_limit)
		return 0;

	if (m->decode & BIT(digit)) {
		for (name = font[data & 15]; *name; name++)
			segments |= BIT(*name - 'a');
	} else {
		for (name = "abcdefg"; *name; name++)
			if (data & BIT('g' - *name))
				segments |= BIT(*name - 'a');
	}

	return segments;
}

static unsigned int duty(struct display_model *m)
{
	return !running(m) ? 0 : m->test ? 7 : min(m->intensity + 1, 15);
}

static unsigned int scanned(struct display_model *m)
{
	return m->test ? DIGITS : m->scan_limit + 1;
}

/* Return: false if there is no such register. */
static bool store(struct display_model *m, u8 address, u8 data)
{
	switch (address) {
	case 0x00:
		return true;
	case 0x01:
		m->decode = data;
		return true;
	case 0x02:
		m->intensity = data & 15;
		return true;
	case 0x03:
		m->scan_limit = data & 7;
		return true;
	case 0x04:
		m->config = data & (S | B | E);
		if (data & T)
			m->cycles = 0;
		if (data & R)
			memset(m->plane, 0, sizeof(m->plane));
		return true;
	case 0x07:
		m->test = data & 1;
		return true;
	case 0x20 ... 0x27:
	case 0x40 ... 0x47:
	case 0x60 ... 0x67:
		if (address & 0x20)
			m->plane[0][address & 7] = data;
		if (address & 0x40)
			m->plane[1][address & 7] = data;
		return true;
	default:
		return false;
	}
}

struct appearance {
	u8 segments[DIGITS];
	u32 brightness;
};

static struct appearance appearance(struct display_model *m)
{
	struct appearance seen = { };
	unsigned int digit;

	for (digit = 0; digit < m->pins; digit++)
		seen.segments[digit] = lit(m, digit);
	if (memchr_inv(seen.segments, 0, DIGITS))
		seen.brightness = duty(m) << 8 | scanned(m);

	return seen;
}

static void latch(struct display_model *m)
{
	u8 address = m->shift >> 8, data = m->shift & 0xff;
	struct appearance before, after;

	advance(m);
	before = appearance(m);

	if (!store(m, address, data))
		sim_violation(m->chip.name, "write to the reserved address %02x", address);
	if (address == 0x04 && data & ZERO)
		sim_violation(m->chip.name, "configuration bit 1 is set");
	if (running(m) && m->clock_stopped)
		sim_violation(m->chip.name, "lit without its clock");

	/* Restarting the scan flickers. */
	after = appearance(m);
	if (memcmp(&before, &after, sizeof(before)) || (address == 0x04 && data & T))
		m->changes++;
	m->words++;
}

static void display_select(struct sim_chip *chip, bool selected)
{
	struct display_model *m = to_display(chip);

	if (!selected && m->bits && m->bits < 16)
		sim_violation(chip->name, "a word of %u bits", m->bits);
	if (!selected && m->bits)
		latch(m);
	m->bits = 0;
}

static void display_transfer(struct sim_chip *chip, const struct sim_wire *wire)
{
	struct display_model *m = to_display(chip);
	unsigned int i;

	if (wire->mode != SPI_MODE_0 && wire->mode != SPI_MODE_3)
		sim_violation(chip->name, "SPI mode %u, not 0 or 3", wire->mode);
	if (wire->hz > 26000000)
		sim_violation(chip->name, "clock of %u Hz, over 26 MHz", wire->hz);

	for (i = 0; i < wire->len; i++)
		m->shift = m->shift << 8 | wire->mosi[i];
	m->bits += 8 * wire->len;
}

static void display_power(struct sim_chip *chip)
{
	struct display_model *m = to_display(chip);

	m->decode = 0;
	m->intensity = 0;
	m->scan_limit = 4;
	m->test = 0;
	store(m, 0x04, T | R);
}

static void display_halt(struct sim_chip *chip)
{
	pr_info("simboard: %s is %s at power-off\n", chip->name,
		running(to_display(chip)) ? "lit" : "dark");
}

static const struct sim_chip_ops display_ops = {
	.halt = display_halt,
	.power = display_power,
	.select = display_select,
	.transfer = display_transfer,
};

static int segments_show(struct seq_file *file, void *unused)
{
	struct display_model *m = file->private;

	spin_lock_irq(&m->chip.lock);
	advance(m);
	seq_printf(file, "%*ph\n", m->pins, appearance(m).segments);
	spin_unlock_irq(&m->chip.lock);

	return 0;
}
DEFINE_SHOW_ATTRIBUTE(segments);

static int state_show(struct seq_file *file, void *unused)
{
	struct display_model *m = file->private;

	spin_lock_irq(&m->chip.lock);
	seq_printf(file, "duty %u/16, scanning %u, decoding %02x, blink %s\n", duty(m), scanned(m),
		   m->decode, !(m->config & E) ? "off" : m->config & B ? "fast" : "slow");
	spin_unlock_irq(&m->chip.lock);

	return 0;
}
DEFINE_SHOW_ATTRIBUTE(state);

static int running_get(void *data, u64 *value)
{
	*value = running(data);

	return 0;
}
DEFINE_DEBUGFS_ATTRIBUTE(running_fops, running_get, NULL, "%llu\n");

static int corrupt_set(void *data, u64 word)
{
	struct display_model *m = data;
	bool stored;

	spin_lock_irq(&m->chip.lock);
	advance(m);
	stored = word <= U16_MAX && store(m, word >> 8, word & 0xff);
	spin_unlock_irq(&m->chip.lock);

	return stored ? 0 : -EINVAL;
}
DEFINE_DEBUGFS_ATTRIBUTE(corrupt_fops, NULL, corrupt_set, "%llx\n");

static int power_loss_set(void *data, u64 lose)
{
	struct display_model *m = data;

	spin_lock_irq(&m->chip.lock);
	if (lose)
		display_power(&m->chip);
	spin_unlock_irq(&m->chip.lock);

	return 0;
}
DEFINE_DEBUGFS_ATTRIBUTE(power_loss_fops, NULL, power_loss_set, "%llu\n");

static void gate_clock(struct clk_hw *hw, bool stop)
{
	struct display_model *m = container_of(hw, struct display_model, clock);

	spin_lock_irq(&m->chip.lock);
	advance(m);
	m->clock_stopped = stop;
	if (stop && running(m))
		sim_violation(m->chip.name, "its clock stopped while it was lit");
	spin_unlock_irq(&m->chip.lock);
}

static int clock_prepare(struct clk_hw *hw)
{
	gate_clock(hw, false);

	return 0;
}

static void clock_unprepare(struct clk_hw *hw)
{
	gate_clock(hw, true);
}

static unsigned long clock_rate(struct clk_hw *hw, unsigned long parent_rate)
{
	return CLOCK_HZ;
}

static const struct clk_ops clock_ops = {
	.prepare = clock_prepare,
	.unprepare = clock_unprepare,
	.recalc_rate = clock_rate,
};

static struct display_model *create(struct device *dev, const char *name, unsigned int pins)
{
	struct display_model *m = devm_kzalloc(dev, sizeof(*m), GFP_KERNEL);
	static bool first = true;
	struct dentry *dir;

	if (!m)
		return NULL;

	sim_chip_init(&m->chip, &display_ops, name);
	m->pins = pins;
	m->oscillator_khz = CLOCK_HZ / 1000;

	dir = m->chip.dir;
	debugfs_create_file("display", 0444, dir, m, &segments_fops);
	debugfs_create_file("state", 0444, dir, m, &state_fops);
	debugfs_create_file_unsafe("running", 0444, dir, m, &running_fops);
	debugfs_create_u32("oscillator_khz", 0644, dir, &m->oscillator_khz);
	debugfs_create_u32("words", 0444, dir, &m->words);
	debugfs_create_u32("changes", 0444, dir, &m->changes);
	debugfs_create_file_unsafe("corrupt", 0200, m->chip.faults_dir, m, &corrupt_fops);
	debugfs_create_file_unsafe("power_loss", 0200, m->chip.faults_dir, m, &power_loss_fops);

	if (first)
		debugfs_create_file("display", 0444, sim_debugfs, m, &segments_fops);
	first = false;

	return m;
}

struct sim_chip *sim_max6951_create(struct device *dev, const char *name, int gpio)
{
	struct display_model *m = create(dev, name, 8);

	return m ? &m->chip : NULL;
}

/* This one runs on the board's switched clock. */
struct sim_chip *sim_max6950_create(struct device *dev, const char *name, int gpio)
{
	struct device_node *node = of_get_child_by_name(dev->of_node, "clock");
	struct clk_init_data init = { .name = "simboard", .ops = &clock_ops };
	struct display_model *m = create(dev, name, 5);

	if (!m)
		return NULL;

	m->clock_stopped = true;
	m->clock.init = &init;
	if (devm_clk_hw_register(dev, &m->clock) ||
	    of_clk_add_hw_provider(node, of_clk_hw_simple_get, &m->clock))
		return NULL;

	return &m->chip;
}
