// SPDX-License-Identifier: GPL-2.0-only
/*
 * Junk and boundary values in every attribute. What is refused changes nothing.
 */

#include "torture.h"

#define TEXT(literal)	{ literal, sizeof(literal) - 1 }

struct text {
	const char *bytes;
	size_t len;
};

static char nines[5000], letters[4096];

/* No setting has a meaning for these. */
static const struct text junk[] = {
	TEXT("\n"), TEXT("\0"), TEXT(" "), TEXT("."), TEXT("-1"), TEXT("1-"), TEXT("1..1"),
	TEXT("0x"), TEXT("1e99"), TEXT("junk"), TEXT("%s%n"), TEXT("\xff\xfe\x80"),
	TEXT("4294967296"), TEXT("18446744073709551617"), TEXT("-9223372036854775808"),
	{ nines, 1025 }, { nines, sizeof(nines) }, { letters, sizeof(letters) },
};

static const struct text edges[] = {
	TEXT("0"), TEXT("1\0junk"), TEXT("15"), TEXT("16"), TEXT("255"), TEXT("256"), TEXT("65536"),
	TEXT("2147483648"), TEXT("4294967295"), TEXT("999999999.999999999"), TEXT("0.000000001"),
	TEXT("0.0000000000000000000001"), { nines, 1024 }, { letters, 128 },
};

static char *dir, **attributes;

static char *snapshot(void)
{
	char *all = "";

	for (char **name = attributes; *name; name++)
		all = format("%s|%s", all, try_get(dir, *name) ?: "");

	return all;
}

/* Return: 0, or the error number. */
static int write_text(const char *name, struct text text)
{
	int fd = open(format("%s/%s", dir, name), O_WRONLY), error;

	if (fd < 0)
		fail("cannot open %s: %m", name);
	error = write(fd, text.bytes, text.len) < 0 ? errno : 0;
	close(fd);

	return error;
}

/* Any text is a message, and the kernel's cores parse the others. */
static bool takes_junk(const char *name)
{
	if (s == &mlx75306 && !strcmp(name, "sampling_frequency"))
		return true;

	return !strcmp(name, "message") || !strcmp(name, "brightness") || !strcmp(name, "trigger");
}

static void find_attributes(void)
{
	memset(nines, '9', sizeof(nines));
	memset(letters, 'w', sizeof(letters));
	dir = subject_dir(s);
	attributes = subject_attributes(s);
}

TORTURE(any, junk_is_refused)
{
	find_attributes();
	try_set(dir, "scroll_step_ms", "0");

	for (char **name = attributes; *name; name++) {
		char *before = snapshot();

		for (size_t i = 0; i < ARRAY_SIZE(junk); i++) {
			if (write_text(*name, junk[i]))
				continue;

			EXPECT_TRUE(takes_junk(*name))
				TH_LOG("%s took '%.20s'", *name, junk[i].bytes);
			before = snapshot();
		}
		EXPECT_STREQ(before, snapshot());
	}
	EXPECT_TRUE(subject_works(s));
}

TORTURE(any, edges_idle_and_busy)
{
	find_attributes();

	for (int busy = 0; busy < 2; busy++) {
		subject_rebind(s);
		dir = subject_dir(s);
		if (busy)
			subject_start_unread(s);

		for (char **name = attributes; *name; name++) {
			for (size_t i = 0; i < ARRAY_SIZE(edges); i++) {
				char *before = try_get(dir, *name) ?: "";

				/* Scrolling changes these by itself. */
				if (write_text(*name, edges[i]) && s != &max6951)
					EXPECT_STREQ(before, get(dir, *name));
			}
		}
	}
	EXPECT_RECOVERY();
}

static s64 nanos(const char *text)
{
	const char *point = strchr(text, '.');

	return atoll(text) * NSEC_PER_SEC + (point ? atoll(point + 1) : 0);
}

static int try_nanos(const char *name, s64 value, bool fraction)
{
	s64 whole = value / NSEC_PER_SEC;

	return try_set(dir, name, !fraction ? format("%lld", whole) :
		       format("%lld.%09lld", whole, value % NSEC_PER_SEC));
}

TORTURE(iio, what_is_listed_is_taken_and_nothing_beyond)
{
	int checked = 0;

	find_attributes();

	for (char **name = attributes; *name; name++) {
		char *list = try_get(dir, format("%s_available", *name)), *before = get(dir, *name);
		char low[32], step[32], high[32];
		bool fraction;

		if (!list)
			continue;
		checked++;

		/* The light's duty limit would refuse a long pulse at a high rate. */
		if (s == &mlx75024) {
			set(dir, "sampling_frequency", "1");
			set(dir, "in_intensity_integration_time", "0.000001");
		}

		if (sscanf(list, "[%31s %31s %31[^]]", low, step, high) != 3) {
			for (char *item; (item = strsep(&list, " "));) {
				EXPECT_EQ(0, try_set(dir, *name, item));
				EXPECT_STREQ(item, get(dir, *name));
			}
		} else {
			fraction = strchr(low, '.');
			EXPECT_EQ(0, try_set(dir, *name, low));
			EXPECT_EQ(0, try_set(dir, *name, high));
			EXPECT_EQ(EINVAL, try_nanos(*name, nanos(high) + nanos(step), fraction));
			if (nanos(low))
				EXPECT_EQ(EINVAL, try_nanos(*name, nanos(low) - nanos(step),
							    fraction));
		}
		set(dir, *name, before);
	}

	EXPECT_GE(checked, 6);
	EXPECT_RECOVERY();
}

TORTURE(iio, junk_and_edges_in_the_buffer)
{
	static const char * const lengths[] = { "0", "1", "2147483648", "4294967295" };
	char *channel = format("scan_elements/in_intensity%d_en", !s->tool);
	const char * const names[] = { "buffer/length", "buffer/enable", channel };

	find_attributes();

	for (size_t n = 0; n < ARRAY_SIZE(names); n++) {
		for (size_t i = 0; i < ARRAY_SIZE(junk); i++)
			write_text(names[n], junk[i]);
		set(dir, "buffer/enable", "0");
	}
	set(dir, channel, "1");

	for (size_t i = 0; i < ARRAY_SIZE(lengths); i++) {
		set(dir, "buffer/length", lengths[i]);
		try_set(dir, "buffer/enable", "1");
		set(dir, "buffer/enable", "0");
	}
	EXPECT_TRUE(subject_works(s));
}

TEST_HARNESS_MAIN
