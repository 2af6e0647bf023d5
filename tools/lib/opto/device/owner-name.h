/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * What this program calls itself in a driver's attribute "owner".
 */
#ifndef LIBOPTO_OWNER_NAME_H
#define LIBOPTO_OWNER_NAME_H

#include <limits.h>
#include <unistd.h>

#include <opto/types.h>

/* The most that a driver takes, with the final NUL */
#define OWNER_NAME_SIZE	128

/* Return: @name, which is now as in "linescan (pid 312 on bench)". */
static inline const char *owner_name(char name[OWNER_NAME_SIZE])
{
	char host[HOST_NAME_MAX + 1] = "";

	gethostname(host, sizeof(host));
	snprintf(name, OWNER_NAME_SIZE, "%.32s (pid %d on %s)", program_invocation_short_name,
		 getpid(), host);

	for (char *c = name; *c; c++)
		if (*c < ' ' || *c > '~')
			*c = '?';

	return name;
}

#endif
