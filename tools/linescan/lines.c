// SPDX-License-Identifier: GPL-2.0-only

#include <sys/prctl.h>

#include "lines.h"

void tighten_timers(void)
{
	/* A sleep's default slack is half as long as a whole read-out. */
	if (option_given("spidev"))
		prctl(PR_SET_TIMERSLACK, 1);
}

void start_lines(void)
{
	tighten_timers();
	device_start(NULL);
}
