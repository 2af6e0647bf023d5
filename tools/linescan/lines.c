// SPDX-License-Identifier: GPL-2.0-only

#include <sys/prctl.h>

#include "lines.h"

static struct line_source source;

static int close_lines(void)
{
	return line_source_close(&source);
}

struct line_source *open_lines(const struct line_config *config, const char *name)
{
	/* A sleep's default slack is half as long as a whole read-out. */
	if (config->spidev)
		prctl(PR_SET_TIMERSLACK, 1);

	close_at_exit(close_lines);
	or_die(line_source_open(tool_context(), &source, config, name));

	return &source;
}
