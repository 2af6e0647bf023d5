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
/* For the handle, and for the private library */
static void (*_Atomic cancels[2])(void);
static bool held;

bool interrupted(void)
{
	return first_signal && !held;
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
	cancels[cancels[0] ? 1 : 0] = cancel;
	if (first_signal)
		cancel();
}

static void handle_signal(int number)
{
	if (!first_signal)
		first_signal = number;

	for (size_t i = 0; i < ARRAY_SIZE(cancels); i++)
		if (cancels[i])
			cancels[i]();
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

	held = hold;
	sigprocmask(hold ? SIG_BLOCK : SIG_UNBLOCK, &set, NULL);
}
