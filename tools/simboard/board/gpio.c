// SPDX-License-Identifier: GPL-2.0-only
/*
 * The simulated board's GPIO inputs, which interrupt on edges.
 */

#include <linux/bitops.h>
#include <linux/gpio/driver.h>
#include <linux/irq.h>
#include <linux/irqdesc.h>
#include <linux/property.h>

#include "simboard.h"

static unsigned long sim_levels, sim_unmasked, sim_on_rise, sim_on_fall;

static int sim_gpio_get(struct gpio_chip *gc, unsigned int line)
{
	return test_bit(line, &sim_levels);
}

static int sim_gpio_get_direction(struct gpio_chip *gc, unsigned int line)
{
	return GPIO_LINE_DIRECTION_IN;
}

static int sim_gpio_direction_input(struct gpio_chip *gc, unsigned int line)
{
	return 0;
}

static void sim_irq_mask(struct irq_data *d)
{
	clear_bit(irqd_to_hwirq(d), &sim_unmasked);
	gpiochip_disable_irq(irq_data_get_irq_chip_data(d), irqd_to_hwirq(d));
}

static void sim_irq_unmask(struct irq_data *d)
{
	gpiochip_enable_irq(irq_data_get_irq_chip_data(d), irqd_to_hwirq(d));
	set_bit(irqd_to_hwirq(d), &sim_unmasked);
}

static int sim_irq_set_type(struct irq_data *d, unsigned int type)
{
	if (type & IRQ_TYPE_LEVEL_MASK)
		return -EINVAL;

	assign_bit(irqd_to_hwirq(d), &sim_on_rise, type & IRQ_TYPE_EDGE_RISING);
	assign_bit(irqd_to_hwirq(d), &sim_on_fall, type & IRQ_TYPE_EDGE_FALLING);

	return 0;
}

static const struct irq_chip sim_irq_chip = {
	.name = "simboard",
	.irq_mask = sim_irq_mask,
	.irq_unmask = sim_irq_unmask,
	.irq_set_type = sim_irq_set_type,
	.flags = IRQCHIP_IMMUTABLE,
	GPIOCHIP_IRQ_RESOURCE_HELPERS,
};

static struct gpio_chip sim_gpio = {
	.label = "simboard",
	.base = -1,
	.ngpio = SIM_NUM_GPIOS,
	.get = sim_gpio_get,
	.get_direction = sim_gpio_get_direction,
	.direction_input = sim_gpio_direction_input,
};

/* A chip drives @line; without @interrupt the controller misses the edge. */
void sim_gpio_drive(int line, bool level, bool interrupt)
{
	if (line == SIM_NO_GPIO || test_bit(line, &sim_levels) == level)
		return;

	assign_bit(line, &sim_levels, level);

	if (interrupt && test_bit(line, &sim_unmasked) &&
	    test_bit(line, level ? &sim_on_rise : &sim_on_fall))
		generic_handle_domain_irq_safe(sim_gpio.irq.domain, line);
}

int sim_gpio_register(struct device *dev)
{
	sim_gpio.parent = dev;
	sim_gpio.fwnode = device_get_named_child_node(dev, "gpio");
	sim_gpio.irq.handler = handle_simple_irq;
	gpio_irq_chip_set_chip(&sim_gpio.irq, &sim_irq_chip);

	return devm_gpiochip_add_data(dev, &sim_gpio, NULL);
}
