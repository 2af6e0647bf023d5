// SPDX-License-Identifier: GPL-2.0-only
/*
 * Changing the device tree of a running board, a property at a time. Debian's
 * kernels take no overlays, and a boot for each wrong value would take hours.
 */

#include <linux/cleanup.h>
#include <linux/mutex.h>
#include <linux/of.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "compat.h"
#include "simboard.h"

#define SIM_MAX_EDIT	16384

static DEFINE_MUTEX(sim_edit_lock);
static struct device_node *sim_node;
static struct property *sim_added, *sim_removed;

/* The node keeps a removed property on a list, as others may point into it. */
static struct property *sim_new_property(const char *name, const void *value, size_t length)
{
	struct property *property = kzalloc(sizeof(*property), GFP_KERNEL);

	if (!property)
		return NULL;

	property->name = kstrdup(name, GFP_KERNEL);
	/* KASAN sees a read past the end, but the OF core counts on a blob's next byte. */
	property->value = kmemdup_nul(value, length, GFP_KERNEL);
	property->length = length;
	if (property->name && property->value)
		return property;

	kfree(property->name);
	kfree(property->value);
	kfree(property);

	return NULL;
}

static int sim_add_property(const char *name, const void *value, size_t length)
{
	sim_added = sim_new_property(name, value, length);

	return sim_added ? of_add_property(sim_node, sim_added) : -ENOMEM;
}

static int sim_undo_edit(void)
{
	int ret = 0;

	if (sim_added)
		ret = of_remove_property(sim_node, sim_added);
	if (sim_removed && !ret)
		ret = sim_add_property(sim_removed->name, sim_removed->value, sim_removed->length);

	of_node_put(sim_node);
	sim_node = NULL;
	sim_added = NULL;
	sim_removed = NULL;

	return ret;
}

static int sim_edit(char *text)
{
	char *path = strsep(&text, " "), *name = strsep(&text, "=");
	size_t length = text ? strlen(text) / 2 : 0;
	int ret;

	guard(mutex)(&sim_edit_lock);

	ret = sim_undo_edit();
	if (ret || !strcmp(path, "undo"))
		return ret;

	if (!name || (text && (text[2 * length] || hex2bin(text, text, length))))
		return -EINVAL;

	sim_node = of_find_node_by_path(path);
	if (!sim_node)
		return -ENOENT;

	sim_removed = of_find_property(sim_node, name, NULL);
	if (sim_removed)
		ret = of_remove_property(sim_node, sim_removed);

	return ret ?: text ? sim_add_property(name, text, length) : 0;
}

static ssize_t sim_property_write(struct file *file, const char __user *buf, size_t len,
				  loff_t *pos)
{
	char *text;
	int ret;

	if (len > SIM_MAX_EDIT)
		return -E2BIG;

	text = memdup_user_nul(buf, len);
	if (IS_ERR(text))
		return PTR_ERR(text);

	ret = sim_edit(strim(text));
	kfree(text);

	return ret ?: len;
}

static const struct file_operations sim_property_fops = {
	.write = sim_property_write,
};

void sim_devicetree_register(void)
{
	debugfs_create_file("property", 0200, sim_debugfs, NULL, &sim_property_fops);
}
