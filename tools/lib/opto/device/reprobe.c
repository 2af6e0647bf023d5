// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

#include <opto/types.h>

#include "reprobe.h"

#define SPI_BUS	"/sys/bus/spi"

void reprobe_spi_devices(const char *driver)
{
	char path[PATH_MAX];
	glob_t devices;
	int fd;

	snprintf(path, sizeof(path), SPI_BUS "/drivers/%s/bind", driver);
	fd = open(path, O_WRONLY | O_CLOEXEC);
	if (fd < 0)
		return;

	/* The kernel refuses a device that has a driver, or that is another chip. */
	if (!glob(SPI_BUS "/devices/*", 0, NULL, &devices)) {
		for (size_t i = 0; i < devices.gl_pathc; i++)
			dprintf(fd, "%s", basename(devices.gl_pathv[i]));
		globfree(&devices);
	}

	close(fd);
}
