// SPDX-License-Identifier: GPL-2.0-only

#include <signal.h>
#include <stdatomic.h>

#include "interrupt.h"

static const struct {
	int number;
	const char *name;
} signals[] = {
	{ SIGINT, "SIGINT" },
	{ SIGTERM, "SIGTERM" },
	{ SIGHUP, "SIGHUP" },
};

static atomic_int first_signal;
static void (*_Atomic cancel_wait)(void);

bool interrupted(void)
{
	return first_signal;
}

const char *interruption(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++)
		if (signals[i].number == first_signal)
			return signals[i].name;

	return NULL;
}

void on_interrupt(void (*cancel)(void))
{
	cancel_wait = cancel;
}

static void handle_signal(int number)
{
	void (*cancel)(void) = cancel_wait;

	if (!first_signal)
		first_signal = number;
	if (cancel)
		cancel();
}

void catch_interruptions(void)
{
	struct sigaction action = { .sa_handler = handle_signal }, old;

	for (size_t i = 0; i < ARRAY_SIZE(signals); i++) {
		sigaction(signals[i].number, NULL, &old);
		/* Respect nohup. */
		if (signals[i].number != SIGHUP || old.sa_handler != SIG_IGN)
			sigaction(signals[i].number, &action, NULL);
	}

	/* As failed writes, these still let the tool tidy up. */
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
}

void hold_interruptions(bool hold)
{
	sigset_t set;

	sigemptyset(&set);
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++)
		sigaddset(&set, signals[i].number);

	sigprocmask(hold ? SIG_BLOCK : SIG_UNBLOCK, &set, NULL);
}
