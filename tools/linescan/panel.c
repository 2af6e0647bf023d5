// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdlib.h>

#include <lib/cli/cli.h>
#include <lib/opto/base/thread.h>

#include "panel.h"

/* No eye follows faster changes, and a lost display is not looked for more often. */
#define PAUSE_NS	(200 * NSEC_PER_MSEC)
#define DECIMALS	3
#define MESSAGE_BYTES	256

struct shown {
	enum opto_state state;
	double mm;
};

static struct {
	char *name;
	pthread_t thread;
	pthread_mutex_t lock;
	pthread_cond_t changed;
	/* Under the lock */
	struct shown next;
	bool has_next, is_ending;
	/* The thread's own */
	struct opto *display;
	char trouble[MESSAGE_BYTES];
} panel = { .lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER };

static int draw(struct opto *display, struct shown shown)
{
	static const char * const words[OPTO_STATES] = {
		NULL, "Lo", "Hi", "nonE", "bLur", "dArK", "SAt", "Err",
	};
	const struct opto_digits *digits;
	char text[64];

	if (shown.state == OPTO_STATE_OK)
		return opto_show_number(display, shown.mm, DECIMALS);

	digits = opto_digits(display);
	if (!digits)
		return -EIO;

	snprintf(text, sizeof(text), "%s %.*f", words[shown.state], DECIMALS, shown.mm);
	if (shown.state > OPTO_STATE_HIGH || opto_text_digits(text) > digits->count)
		strcpy(text, words[shown.state]);

	return opto_show_part(display, text, 0);
}

static void show(struct shown shown)
{
	int ret = 0;

	if (!panel.display) {
		panel.display = opto_new(OPTO_DISPLAY);
		if (!panel.display)
			return;

		ret = panel.name ? opto_set(panel.display, "display", panel.name) : 0;
	}

	if (!ret && !draw(panel.display, shown)) {
		/* While this display is away, the board's next one must not stand in for it. */
		if (!panel.name)
			panel.name = strdup(opto_info(panel.display)->name);

		if (*panel.trouble)
			warning("the display is back");
		*panel.trouble = '\0';
		return;
	}

	if (strncmp(panel.trouble, opto_error(panel.display), MESSAGE_BYTES - 1))
		warning("%s", opto_error(panel.display));
	snprintf(panel.trouble, MESSAGE_BYTES, "%s", opto_error(panel.display));

	opto_free(panel.display);
	panel.display = NULL;
}

/* Return: false at the end. */
static bool await_reading(struct shown *shown)
{
	bool goes_on;

	pthread_mutex_lock(&panel.lock);
	while (!panel.has_next && !panel.is_ending)
		pthread_cond_wait(&panel.changed, &panel.lock);

	*shown = panel.next;
	panel.has_next = false;
	goes_on = !panel.is_ending;
	pthread_mutex_unlock(&panel.lock);

	return goes_on;
}

static void *run(void *unused)
{
	struct shown shown;

	while (await_reading(&shown)) {
		show(shown);
		sleep_until(monotonic_ns() + PAUSE_NS);
	}

	/* A width that stayed would pass for a live one. */
	if (panel.display)
		opto_show_number(panel.display, NAN, 0);
	opto_free(panel.display);

	return NULL;
}

static void close_panel(void)
{
	pthread_mutex_lock(&panel.lock);
	panel.is_ending = true;
	pthread_cond_signal(&panel.changed);
	pthread_mutex_unlock(&panel.lock);

	pthread_join(panel.thread, NULL);
}

void panel_open(const char *name)
{
	panel.name = name ? xasprintf("%s", name) : NULL;

	errno = start_thread(&panel.thread, run, NULL);
	if (errno)
		die("cannot start a thread for the display: %m");

	atexit(close_panel);
}

void panel_show(const struct opto_reading *r)
{
	double um = r->mean_um;

	if (r->state == OPTO_STATE_LOW || r->state == OPTO_STATE_HIGH)
		um = r->state == OPTO_STATE_LOW ? r->min_um : r->max_um;

	pthread_mutex_lock(&panel.lock);
	/* A fault that has not been shown yet outlasts the good readings after it. */
	if (!panel.has_next || r->state >= panel.next.state)
		panel.next = (struct shown) { r->state, um / 1e3 };
	panel.has_next = true;
	pthread_cond_signal(&panel.changed);
	pthread_mutex_unlock(&panel.lock);
}
