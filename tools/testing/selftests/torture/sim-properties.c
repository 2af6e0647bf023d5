// SPDX-License-Identifier: GPL-2.0-only
/*
 * Junk and boundary values in every device-tree property. A probe either
 * succeeds or says why not, and harms nothing.
 */

#include "torture.h"

#define NODES	"/sys/firmware/devicetree/base"
#define PANEL	"/simboard/spi/display@6"

static char huge[2 * 4096 + 2] = "=";

/* Absent, empty, too short, out of range, too long, a string, and one with no end */
static const char * const junk[] = {
	"", "=", "=01", "=00000000", "=ffffffff", "=0000000100000002", "=2e2e2f257300", "=41414141",
	huge,
};

static const char *node_of(const struct subject *subject)
{
	return realpath(subject_path(subject, "of_node"), NULL) + strlen(NODES);
}

/* Return: 0, or the probe's error number. */
static int probe_with(const char *node, const char *name, const char *value)
{
	subject_unbind(s);
	set(SIM, "property", format("%s %s%s", node, name, value));

	if (strcmp(s->bus, "spi") || strncmp(name, "spi-", 4))
		return subject_try_bind(s);

	/* The SPI core reads these as it makes the device. */
	subject_replug_controller(s);

	return subject_try_bind(s);
}

static void try_junk(struct __test_metadata *_metadata, const char *node, const char *name)
{
	memset(huge + 1, '4', sizeof(huge) - 2);

	/* With none named the kernel takes a supply to be always on, and a camera's is not. */
	for (size_t i = s->tool && strstr(name, "-supply"); i < ARRAY_SIZE(junk); i++) {
		int error;

		watch_log();
		error = probe_with(node, name, junk[i]);
		if (error) {
			EXPECT_FALSE(subject_powered(s));
			/* The kernel keeps a deferred probe's reason in debugfs. */
			EXPECT_TRUE(logged(": error -") || error == EAGAIN)
				TH_LOG("%s%.20s is refused with no reason", name, junk[i]);
		}
		EXPECT_EQ(0, take_violations())
			TH_LOG("with %s%.20s", name, junk[i]);
	}

	probe_with(node, strncmp(name, "spi-", 4) ? "unused" : "spi-unused", "");
}

TORTURE(any, junk_in_each_property)
{
	FILE *list = fopen("lib/properties", "r");
	char binding[200], name[200];
	const char *node = node_of(s);
	int count = 0;

	ASSERT_NE(NULL, list);
	while (fscanf(list, "%199s %199s", binding, name) == 2) {
		if (!strstr(binding, s->driver) && !(s->tool && strstr(binding, "capture")))
			continue;

		name[strlen(name) - 1] = '\0';
		/* The bus made the device from those, and no driver reads them. */
		if (strpbrk(name, "^\"'") || !strcmp(name, "reg") || !strcmp(name, "compatible"))
			continue;

		if (!strcmp(name, "interrupts"))
			strcpy(name, "interrupts-extended");
		try_junk(_metadata, node, name);
		count++;
	}

	EXPECT_GE(count, 6);
	EXPECT_RECOVERY();
}

SUBJECT_FIXTURE(leds)
SUBJECT(leds, max6951);

/* What the LED core reads; the child node is in max6951/boards.dtso. */
TORTURE(leds, junk_in_the_display_and_a_segment)
{
	static const char * const names[] = {
		"label", "function", "function-enumerator", "color", "default-state",
		"linux,default-trigger", "max-brightness", "reg",
	};
	struct subject panel = max6951;

	for (size_t i = 0; i < ARRAY_SIZE(names) - 1; i++)
		try_junk(_metadata, node_of(s), names[i]);

	ASSERT_EQ(0, probe_with(node_of(s), "max-brightness", "=000000ff"));
	set(subject_dir(s), "brightness", "20");
	while (strstr(get(s->model, "state"), "duty 8"))
		sleep_ms(10);
	EXPECT_NE(NULL, strstr(get(s->model, "state"), "duty 15"));

	subject_unbind(s);
	panel.device = "spi0.6";
	panel.model = SIM "/display3";
	s = &panel;
	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		try_junk(_metadata, PANEL "/led@0,6", names[i]);
	s = &max6951;
}

TEST_HARNESS_MAIN
