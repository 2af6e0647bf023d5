// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * Follow a chip from its node to its device, module and probe, and stop at the
 * first step that failed.
 */

#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/utsname.h>
#include <syslog.h>
#include <unistd.h>

#include <lib/opto/base/kept.h>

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

struct inquiry {
	struct context *ctx;
	const char *what;
	const struct chip *chip;
	/* The bus of the node that is being followed */
	bool on_spi;
	const char *bus;
	/* The cause for the last node that was followed; NULL before the first */
	const char *cause;
	/* Every text that format() has made, to be freed at the end */
	struct kept_text *texts;
};

/* Return: a text that lasts as long as the inquiry; "" if memory has run out. */
static __printf(2, 3) const char *format(struct inquiry *q, const char *fmt, ...)
{
	char text[MESSAGE_SIZE];
	va_list args;

	va_start(args, fmt);
	vsnprintf(text, sizeof(text), fmt, args);
	va_end(args);

	return kept_add(&q->texts, text) ?: "";
}

static const char *join_in(char path[PATH_MAX], const char *dir, const char *name)
{
	if (snprintf(path, PATH_MAX, "%s/%s", dir, name) >= PATH_MAX)
		return "";

	return path;
}

/* The path @dir/@name, valid to the end of the caller's block */
#define join(dir, name)	join_in((char[PATH_MAX]) { }, dir, name)

static bool exists(const char *dir, const char *name)
{
	return !access(join(dir, name), F_OK);
}

/* Return: the length, or 0 if it cannot be read. A NUL follows. */
static size_t read_value(const char *dir, const char *name, char value[VALUE_SIZE])
{
	FILE *file = fopen(join(dir, name), "re");
	size_t len = 0;

	if (file) {
		len = fread(value, 1, VALUE_SIZE - 1, file);
		fclose(file);
	}
	value[len] = '\0';

	return len;
}

/* Return: what follows @text in the first line of @path that has it, or NULL. */
static const char *find_in_file(struct inquiry *q, const char *path, const char *text)
{
	FILE *file = fopen(path, "re");
	char line[PATH_MAX], *at = NULL;

	if (!file)
		return NULL;

	while (!at && fgets(line, sizeof(line), file))
		at = strstr(line, text);
	fclose(file);
	if (!at)
		return NULL;

	at += strlen(text);

	return format(q, "%.*s", (int)strcspn(at, "\n"), at);
}

static const char *parent_of(struct inquiry *q, const char *path)
{
	const char *slash = strrchr(path, '/') ?: path;

	return format(q, "%.*s", (int)(slash - path), path);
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
static const char *device_of(struct inquiry *q, const char *node)
{
	const char *device = NULL;
	char target[PATH_MAX];
	glob_t all;

	if (glob(join(q->bus, "devices/*"), 0, NULL, &all))
		return NULL;

	for (char **dir = all.gl_pathv; *dir && !device; dir++)
		if (realpath(join(*dir, "of_node"), target) && !strcmp(target, node))
			device = format(q, "%s", *dir);
	globfree(&all);

	return device;
}

static const char *driver_of(struct inquiry *q, const char *device)
{
	char target[PATH_MAX];

	if (!realpath(join(device, "driver"), target))
		return NULL;

	return format(q, "%s", basename(target));
}

/* Return: the device of a sibling of @node that has the same chip select, or NULL. */
static const char *rival_of(struct inquiry *q, const char *node)
{
	char reg[VALUE_SIZE], other[VALUE_SIZE];
	size_t len = read_value(node, "reg", reg);
	const char *device = NULL;
	glob_t all;

	if (!len || glob(join(parent_of(q, node), "*"), 0, NULL, &all))
		return NULL;

	for (char **dir = all.gl_pathv; *dir && !device; dir++)
		if (read_value(*dir, "reg", other) == len && !memcmp(reg, other, len))
			device = device_of(q, *dir);
	globfree(&all);

	return device;
}

/* Return: what the device's probe waits for, or NULL if it is not known to wait. */
static const char *deferral_of(struct inquiry *q, const char *device)
{
	char value[VALUE_SIZE];
	const char *reason;
	glob_t links;

	reason = find_in_file(q, "/sys/kernel/debug/devices_deferred",
			      format(q, "%s\t", basename(device)));
	if (reason)
		return reason;

	/* Only root can read that list, but anyone the device's links. */
	if (read_value(device, "waiting_for_supplier", value) && *value == '1')
		return "a supplier has no device";

	if (glob(join(device, "supplier:*"), 0, NULL, &links))
		return NULL;

	for (char **link = links.gl_pathv; *link && !reason; link++)
		if (read_value(*link, "status", value) && !strcmp(value, "dormant\n"))
			reason = format(q, "%s has no driver", basename(*link));
	globfree(&links);

	return reason;
}

/* Return: the driver's last error about the device; "" if there is none, or the log is closed. */
static const char *last_error(struct inquiry *q, const char *name)
{
	const char *prefix = format(q, ";%s %s: ", q->chip->driver, name), *last = "";
	char record[LOG_RECORD_SIZE + 1];
	int log;

	log = open("/dev/kmsg", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	if (log < 0)
		return "";

	for (;;) {
		ssize_t len = read(log, record, LOG_RECORD_SIZE);
		const char *at;

		/* EPIPE only says that old records were overwritten. */
		if (len < 0 && errno == EPIPE)
			continue;
		if (len <= 0)
			break;

		record[len] = '\0';
		record[strcspn(record, "\n")] = '\0';

		/* The driver core adds a line of its own, with only the number. */
		at = strstr(record, prefix);
		if (at && atoi(record) <= LOG_ERR && !strstr(at, "probe with driver"))
			last = format(q, "%s", at + strlen(prefix));
	}
	close(log);

	return last;
}

static const char *explain_no_node(struct inquiry *q)
{
	const char *boot = exists("/boot/firmware", "config.txt") ? "/boot/firmware" : "/boot";
	const char *name = q->chip->driver;

	if (find_in_file(q, TREE "/model", "Raspberry Pi"))
		return format(q, "no overlay describes it; add dtoverlay=%s-rpi to %s/config.txt, and reboot",
			      name, boot);

	if (is_compatible(TREE, "ti,am335x-bone"))
		return format(q, "no overlay describes it; add enable_uboot_overlays=1 and uboot_overlay_addr4=/lib/firmware/%s-boneblack.dtbo to /boot/uEnv.txt, and reboot",
			      name);

	if (q->chip->camera && is_compatible(TREE, "xlnx,zynq-7000"))
		return format(q, "no overlay describes it; load the bitstream, then apply %s-zynq.dtbo",
			      name);

	return format(q, "no overlay describes it; this board needs one with a \"%s\" node: adapt dt-bindings/overlays/%s-*.dtso, and have the boot loader apply it",
		      q->chip->compatible[0], name);
}

static const char *explain_no_device(struct inquiry *q, const char *node)
{
	const char *rival = q->on_spi ? rival_of(q, node) : NULL;
	const char *name = node + strlen(TREE);
	char status[VALUE_SIZE];

	for (const char *up = node; strlen(up) > strlen(TREE); up = parent_of(q, up))
		if (read_value(up, "status", status) && strncmp(status, "ok", 2))
			return format(q, "%s is disabled in the device tree; set its status to \"okay\" in the overlay",
				      up + strlen(TREE));

	if (rival)
		return format(q, "%s holds %s, the chip select of %s; disable its node, or use another chip select",
			      driver_of(q, rival) ?: "another device", basename(rival), name);

	return format(q, "the kernel made no device of %s; check its reg, and that its bus has a driver: sudo dmesg | grep -i %s",
		      name, q->on_spi ? "spi" : basename(parent_of(q, node)));
}

static const char *explain_no_module(struct inquiry *q)
{
	const char *driver = q->chip->driver, *installed;
	struct utsname system;

	uname(&system);
	installed = format(q, "/lib/modules/%s/modules.dep", system.release);
	if (find_in_file(q, installed, format(q, "%s.ko", driver)))
		return format(q, "the module is installed but not loaded; run: sudo modprobe %s",
			      driver);

	return format(q, "the module %s is not installed for kernel %s; install linux-headers-%s, then opto-drivers-dkms, or run make install again",
		      driver, system.release, system.release);
}

static const char *explain_no_probe(struct inquiry *q, const char *device)
{
	const char *name = basename(device), *reason, *retry;

	reason = deferral_of(q, device);
	if (reason)
		return format(q, "the probe of %s is deferred (%s); load the driver of each supply, clock, GPIO and DMA channel that its node names",
			      name, *reason ? reason : "no reason given");

	retry = format(q, "To probe again: echo %s | sudo tee %s/drivers/%s/bind", name, q->bus,
		       q->chip->driver);

	reason = last_error(q, name);
	if (*reason)
		return format(q, "the probe of %s failed: %s\n%s", name, reason, retry);

	return format(q, "the probe of %s failed, waits or was undone; to see why: sudo dmesg | grep %s\n%s",
		      name, name, retry);
}

static const char *explain(struct inquiry *q, const char *node)
{
	const char *device, *driver;

	q->on_spi = !q->chip->camera || exists(node, "spi-max-frequency");
	q->bus = q->on_spi ? "/sys/bus/spi" : "/sys/bus/platform";

	device = device_of(q, node);
	if (!device)
		return explain_no_device(q, node);

	driver = driver_of(q, device);
	if (driver && strcmp(driver, q->chip->driver))
		return format(q, "%s holds %s; clear %s/driver_override and unbind it, or reboot",
			      driver, basename(device), device);
	if (driver)
		return format(q, "the driver has %s, but has not registered it yet; try again",
			      basename(device));

	if (!exists(format(q, "%s/drivers", q->bus), q->chip->driver))
		return explain_no_module(q);

	return explain_no_probe(q, device);
}

/* Follow each of the chip's nodes at or below @node. */
static void explain_nodes(struct inquiry *q, const char *node)
{
	const struct chip *chip = q->chip;
	glob_t children;

	if (is_compatible(node, chip->compatible[0]) || is_compatible(node, chip->compatible[1])) {
		const char *cause = explain(q, node);

		/* A missing module, or a disabled bus, is the same for every chip. */
		if (q->cause && strcmp(cause, q->cause))
			ctx_warn(q->ctx, OPTO_WARNING_DEVICE, "no %s found: %s", q->what, q->cause);
		q->cause = cause;
		return;
	}

	if (glob(join(node, "*"), GLOB_ONLYDIR, NULL, &children))
		return;

	for (char **child = children.gl_pathv; *child; child++)
		explain_nodes(q, *child);
	globfree(&children);
}

static const struct chip *chip_of(const char *driver)
{
	for (size_t i = 0; i < ARRAY_SIZE(chips); i++)
		if (!strcmp(chips[i].driver, driver))
			return &chips[i];

	return NULL;
}

int diagnose_no_device(struct context *ctx, const char *what, const char *driver)
{
	struct inquiry q = { .ctx = ctx, .what = what, .chip = chip_of(driver) };
	bool has_iiod = strcmp(driver, "max6951");
	int ret;

	if (!q.chip)
		return ctx_error(ctx, -ENODEV, "no %s found", what);

	if (!exists(TREE, "compatible"))
		return ctx_error(ctx, -ENODEV,
				 "no %s found: this machine has no device tree; run this on the chip's board%s",
				 what, has_iiod ? ", or name that with --uri ip:HOST" : "");

	explain_nodes(&q, TREE);
	ret = ctx_error(ctx, -ENODEV, "no %s found: %s", what, q.cause ?: explain_no_node(&q));
	kept_free(q.texts);

	return ret;
}
