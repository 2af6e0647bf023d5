// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "feed.h"

/* A writer that has nothing more to say closes within this time of its first line. */
#define PARTING_MS	150

static struct text_reader in;
static bool keep, live;

const struct opt feed_options[] = {
	{ "keep", 0, NULL, "leave a live source's last line when it ends, not dashes",
	  .flag = &keep },
	{ }
};

static int show_dashes(void)
{
	return opto_show_number(device(), NAN, 0);
}

void feed_show_dashes(void)
{
	checked(show_dashes());
}

static void show_failure(struct rescue *rescue, FILE *message)
{
	show_dashes();
}

void feed_open(void)
{
	static struct rescue rescue = { .run = show_failure };

	checked(opto_claim_digits(device()));
	rescue_add(&rescue);

	or_die(text_open(tool_context(), &in, "-"));
}

/* Someone who types at a terminal is no source of readings. */
static bool writer_stays(void)
{
	struct pollfd closing = { .fd = STDIN_FILENO, .events = POLLRDHUP };
	struct stat st;

	if (fstat(STDIN_FILENO, &st) || S_ISREG(st.st_mode) || isatty(STDIN_FILENO))
		return false;

	return poll(&closing, 1, PARTING_MS) <= 0;
}

char *feed_next(void)
{
	if (in.number == 1 && !keep)
		live = writer_stays();

	return read_line(&in);
}

unsigned long feed_line_number(void)
{
	return in.number;
}

void feed_close(void)
{
	text_close(&in);

	if (live)
		feed_show_dashes();
	device_stop();
}
