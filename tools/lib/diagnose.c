// SPDX-License-Identifier: GPL-2.0-only
/*
 * Follow a chip from its node to its device, module and probe, and stop at the
 * first step that failed. The tool is about to exit, so nothing is freed.
 */

#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/utsname.h>
#include <syslog.h>
#include <unistd.h>

#include "cli.h"
#include "diagnose.h"

#define TREE		"/sys/firmware/devicetree/base"
#define VALUE_SIZE	512
/* A shorter read of /dev/kmsg can fail. */
#define LOG_RECORD_SIZE	8192

static const struct chip {
	const char *driver;
	/* It has an FPGA core, which can be on the CPU's bus in place of SPI. */
	bool camera;
	const char *compatible[2];
} chips[] = {
	{ "mlx75306", false, { "melexis,mlx75306" } },
	{ "max6951", false, { "maxim,max6951", "maxim,max6950" } },
	{ "mlx75024", true, { "opto-drivers,mlx75024" } },
	{ "kai29050", true, { "opto-drivers,kai29050" } },
};

static const struct chip *chip;
/* Of the node that is being followed */
static bool on_spi;
static const char *bus;

/* Return: @dir/@name, until the next call. */
static const char *join(const char *dir, const char *name)
{
	static char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/%s", dir, name);

	return path;
}

static bool exists(const char *dir, const char *name)
{
	return !access(join(dir, name), F_OK);
}

/* Return: the length, or 0 if it cannot be read. A NUL follows. */
static size_t read_value(const char *dir, const char *name, char value[VALUE_SIZE])
{
	FILE *file = fopen(join(dir, name), "r");
	size_t len = file ? fread(value, 1, VALUE_SIZE - 1, file) : 0;

	if (file)
		fclose(file);
	value[len] = '\0';

	return len;
}

/* Return: what follows @text in the first line of @path that has it, or NULL. */
static const char *find_in_file(const char *path, const char *text)
{
	FILE *file = fopen(path, "r");
	static char line[PATH_MAX];
	char *at = NULL;

	while (file && !at && fgets(line, sizeof(line), file))
		at = strstr(line, text);
	if (file)
		fclose(file);
	line[strcspn(line, "\n")] = '\0';

	return at ? at + strlen(text) : NULL;
}

static char *parent_of(const char *path)
{
	return xasprintf("%.*s", (int)(strrchr(path, '/') - path), path);
}

static bool is_compatible(const char *node, const char *name)
{
	char list[VALUE_SIZE];
	size_t len = read_value(node, "compatible", list);

	for (size_t i = 0; name && i < len; i += strlen(list + i) + 1)
		if (!strcmp(list + i, name))
			return true;

	return false;
}

/* Return: the directory of the device on this bus that @node describes, or NULL. */
static char *device_of(const char *node)
{
	char target[PATH_MAX], *device = NULL;
	glob_t all;

	if (glob(join(bus, "devices/*"), 0, NULL, &all))
		return NULL;

	for (char **dir = all.gl_pathv; *dir && !device; dir++)
		if (realpath(join(*dir, "of_node"), target) && !strcmp(target, node))
			device = xasprintf("%s", *dir);
	globfree(&all);

	return device;
}

static char *driver_of(const char *device)
{
	char target[PATH_MAX];

	return realpath(join(device, "driver"), target) ? xasprintf("%s", basename(target)) : NULL;
}

/* Return: the device of a sibling of @node that has the same chip select, or NULL. */
static char *rival_of(const char *node)
{
	char reg[VALUE_SIZE], other[VALUE_SIZE], *device = NULL;
	size_t len = read_value(node, "reg", reg);
	glob_t all;

	if (!len || glob(join(parent_of(node), "*"), 0, NULL, &all))
		return NULL;

	for (char **dir = all.gl_pathv; *dir && !device; dir++)
		if (read_value(*dir, "reg", other) == len && !memcmp(reg, other, len))
			device = device_of(*dir);
	globfree(&all);

	return device;
}

/* Return: what the device's probe waits for, or NULL if it is not known to wait. */
static const char *deferral_of(const char *device)
{
	const char *reason = find_in_file("/sys/kernel/debug/devices_deferred",
					  xasprintf("%s\t", basename(device)));
	char value[VALUE_SIZE];
	glob_t links;

	if (reason)
		return reason;

	/* Only root can read that list, but anyone the device's links. */
	if (read_value(device, "waiting_for_supplier", value) && *value == '1')
		return "a supplier has no device";
	if (glob(join(device, "supplier:*"), 0, NULL, &links))
		return NULL;
	for (char **link = links.gl_pathv; *link && !reason; link++)
		if (read_value(*link, "status", value) && !strcmp(value, "dormant\n"))
			reason = xasprintf("%s has no driver", basename(*link));
	globfree(&links);

	return reason;
}

/* Return: the driver's last error about the device, "" for none, or NULL if not allowed. */
static const char *last_error(const char *name)
{
	char record[LOG_RECORD_SIZE + 1], *prefix = xasprintf(";%s %s: ", chip->driver, name), *at;
	int log = open("/dev/kmsg", O_RDONLY | O_NONBLOCK);
	const char *last = "";
	ssize_t len;

	if (log < 0)
		return NULL;

	/* EPIPE only says that old records were overwritten. */
	while ((len = read(log, record, LOG_RECORD_SIZE)) > 0 || (len < 0 && errno == EPIPE)) {
		record[max(len, 0)] = '\0';
		record[strcspn(record, "\n")] = '\0';
		at = strstr(record, prefix);
		/* The driver core adds a line of its own, with only the number. */
		if (at && atoi(record) <= LOG_ERR && !strstr(at, "probe with driver"))
			last = xasprintf("%s", at + strlen(prefix));
	}
	close(log);

	return last;
}

static const char *explain_no_node(void)
{
	const char *name = chip->driver;

	if (find_in_file(TREE "/model", "Raspberry Pi"))
		return xasprintf("no overlay describes it; add dtoverlay=%s-rpi to %s/config.txt, and reboot",
				 name, exists("/boot/firmware", "config.txt") ? "/boot/firmware" :
				 "/boot");
	if (is_compatible(TREE, "ti,am335x-bone"))
		return xasprintf("no overlay describes it; add enable_uboot_overlays=1 and uboot_overlay_addr4=/lib/firmware/%s-boneblack.dtbo to /boot/uEnv.txt, and reboot",
				 name);
	if (chip->camera && is_compatible(TREE, "xlnx,zynq-7000"))
		return xasprintf("no overlay describes it; load the bitstream, then apply %s-zynq.dtbo",
				 name);

	return xasprintf("no overlay describes it; this board needs one with a \"%s\" node: adapt dt-bindings/overlays/%s-*.dtso, and have the boot loader apply it",
			 chip->compatible[0], name);
}

static const char *explain_no_device(const char *node)
{
	char status[VALUE_SIZE], *rival = on_spi ? rival_of(node) : NULL;
	const char *name = node + strlen(TREE);

	for (const char *up = node; strcmp(up, TREE); up = parent_of(up))
		if (read_value(up, "status", status) && strncmp(status, "ok", 2))
			return xasprintf("%s is disabled in the device tree; set its status to \"okay\" in the overlay",
					 up + strlen(TREE));

	if (rival)
		return xasprintf("%s holds %s, the chip select of %s; disable its node, or use another chip select",
				 driver_of(rival) ?: "another device", basename(rival), name);

	return xasprintf("the kernel made no device of %s; check its reg, and that its bus has a driver: sudo dmesg | grep -i %s",
			 name, on_spi ? "spi" : basename(parent_of(node)));
}

static const char *explain_no_module(void)
{
	struct utsname system;

	uname(&system);
	if (find_in_file(xasprintf("/lib/modules/%s/modules.dep", system.release),
			 xasprintf("%s.ko", chip->driver)))
		return xasprintf("the module is installed but not loaded; run: sudo modprobe %s",
				 chip->driver);

	return xasprintf("the module %s is not installed for kernel %s; install linux-headers-%s, then opto-drivers-dkms, or run make install again",
			 chip->driver, system.release, system.release);
}

static const char *explain_no_probe(const char *device)
{
	const char *name = basename(device), *reason = deferral_of(device), *retry;

	if (reason)
		return xasprintf("the probe of %s is deferred (%s); load the driver of each supply, clock, GPIO and DMA channel that its node names",
				 name, *reason ? reason : "no reason given");

	reason = last_error(name);
	retry = xasprintf("To probe again: echo %s | sudo tee %s/drivers/%s/bind", name, bus,
			  chip->driver);
	if (reason && *reason)
		return xasprintf("the probe of %s failed: %s\n%s", name, reason, retry);

	return xasprintf("the probe of %s failed, waits or was undone; to see why: sudo dmesg | grep %s\n%s",
			 name, name, retry);
}

static const char *explain(const char *node)
{
	const char *device, *driver;

	on_spi = !chip->camera || exists(node, "spi-max-frequency");
	bus = on_spi ? "/sys/bus/spi" : "/sys/bus/platform";

	device = device_of(node);
	if (!device)
		return explain_no_device(node);

	driver = driver_of(device);
	if (driver && strcmp(driver, chip->driver))
		return xasprintf("%s holds %s; clear %s/driver_override and unbind it, or reboot",
				 driver, basename(device), device);
	if (driver)
		return xasprintf("the driver has %s, but has not registered it yet; try again",
				 basename(device));
	if (!exists(xasprintf("%s/drivers", bus), chip->driver))
		return explain_no_module();

	return explain_no_probe(device);
}

/* Return: how many of the chip's nodes there are at or below @node. */
static unsigned int explain_nodes(const char *what, const char *node)
{
	unsigned int count = 0;
	static const char *last = "";
	glob_t children;

	if (is_compatible(node, chip->compatible[0]) || is_compatible(node, chip->compatible[1])) {
		const char *text = explain(node);

		/* A missing module, or a disabled bus, is the same for every chip. */
		if (strcmp(text, last))
			warning("no %s found: %s", what, text);
		last = text;
		return 1;
	}

	if (glob(join(node, "*"), GLOB_ONLYDIR, NULL, &children))
		return 0;
	for (char **child = children.gl_pathv; *child; child++)
		count += explain_nodes(what, *child);
	globfree(&children);

	return count;
}

void die_no_device(const char *what, const char *driver)
{
	for (chip = chips; strcmp(chip->driver, driver);)
		if (++chip == chips + ARRAY_SIZE(chips))
			die("no %s found", what);

	if (!exists(TREE, "compatible"))
		die("no %s found: this machine has no device tree; run this on the chip's board%s",
		    what, strcmp(driver, "max6951") ? ", or name that with --uri ip:HOST" : "");
	if (!explain_nodes(what, TREE))
		die("no %s found: %s", what, explain_no_node());

	exit(EXIT_FAILURE);
}
