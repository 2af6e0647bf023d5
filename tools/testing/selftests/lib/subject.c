// SPDX-License-Identifier: GPL-2.0-only

#include <dirent.h>
#include <fcntl.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "subject.h"

#define LIST(...)	(const char * const []){ __VA_ARGS__, NULL }

const struct subject mlx75306 = {
	"mlx75306", "spi", "spi0.0", "iio:device*", SIM "/line0", SIM "/line0-vdd",
	.quick = LIST("in_intensity_integration_time", "0.002",
		      "scan_elements/in_intensity1_en", "1", "scan_elements/in_intensity9_en", "1"),
};

const struct subject max6951 = {
	"max6951", "spi", "spi0.1", "leds/*display", SIM "/display0", SIM "/display0-vdd",
	.quick = LIST("scroll_step_ms", "20", "refresh_ms", "50"),
};

struct subject mlx75024 = {
	"mlx75024", "platform", "60000000.camera", "iio:device*", SIM "/tof", SIM "/tof-*",
	"depthcam", LIST("window_height", "4", "in_intensity_integration_time", "0.00002",
			 "sampling_frequency", "1000", "scan_elements/in_intensity0_en", "1"),
};

struct subject kai29050 = {
	"kai29050", "platform", "60010000.camera", "iio:device*", SIM "/ccd", SIM "/ccd-*",
	"ccdcam", LIST("outputs", "a", "window_height", "2", "in_intensity_integration_time",
		       "0.0001", "scan_elements/in_intensity0_en", "1"),
};

static __attribute__((constructor)) void find_the_cameras(void)
{
	if (access("/sys/bus/spi/devices/spi1.0", F_OK))
		return;

	mlx75024.bus = "spi";
	mlx75024.device = "spi1.0";
	kai29050.bus = "spi";
	kai29050.device = "spi1.1";
}

char *subject_path(const struct subject *s, const char *name)
{
	return format("/sys/bus/%s/devices/%s/%s", s->bus, s->device, name);
}

char *subject_dir(const struct subject *s)
{
	glob_t found;

	return glob(subject_path(s, s->class_dir), 0, NULL, &found) ? NULL : found.gl_pathv[0];
}

bool subject_has_buffer(const struct subject *s)
{
	return s != &max6951;
}

char **subject_attributes(const struct subject *s)
{
	char **names = calloc(64, sizeof(*names)), **name = names;
	DIR *dir = opendir(subject_dir(s));
	struct dirent *entry;
	struct stat info;

	while ((entry = readdir(dir)))
		if (entry->d_type == DT_REG && strcmp(entry->d_name, "uevent") &&
		    !strstr(entry->d_name, "owner") && !strstr(entry->d_name, "_raw") &&
		    !fstatat(dirfd(dir), entry->d_name, &info, 0) && info.st_mode & 0200)
			*name++ = strdup(entry->d_name);
	closedir(dir);

	if (name - names < 5)
		fail("%s has hardly any attributes", s->driver);

	return names;
}

int subject_try_bind(const struct subject *s)
{
	return try_bind(s->bus, s->driver, s->device);
}

void subject_unbind(const struct subject *s)
{
	unbind(s->bus, s->device);
}

void subject_replug_controller(const struct subject *s)
{
	set("/sys/bus/spi", "drivers_autoprobe", "0");
	set(s->tool ? SIM "/camera_spi" : SIM "/spi", "replug", "1");
	set("/sys/bus/spi", "drivers_autoprobe", "1");
}

void subject_rebind(const struct subject *s)
{
	subject_unbind(s);
	errno = subject_try_bind(s);
	if (errno)
		fail("cannot bind %s: %m", s->device);

	for (const char * const *setting = s->quick; *setting; setting += 2)
		set(subject_dir(s), setting[0], setting[1]);
}

bool subject_powered(const struct subject *s)
{
	if (s == &mlx75306)
		return *get(s->model, "asleep") == 'N';
	if (!strcmp(s->driver, max6951.driver))
		return get_int(s->model, "running");

	for (char **supply = expand(s->supplies); *supply; supply++)
		if (*get(*supply, "on") == 'Y')
			return true;

	return false;
}

void subject_start_unread(const struct subject *s)
{
	char *dir = subject_dir(s);

	if (!subject_has_buffer(s)) {
		set(dir, "message", "A text that has to scroll. ");
		set(dir, "trigger", "timer");
		set(dir, "delay_on", "30");
		return;
	}

	set(dir, "buffer/length", "4096");
	/* A stalled emulator can make the line sensor's first frames late. */
	for (int tries = 0; (errno = try_set(dir, "buffer/enable", "1")); tries++)
		if (s != &mlx75306 || errno != EIO || tries == 100)
			fail("cannot start %s: %m", s->driver);
}

int subject_start(const struct subject *s)
{
	int fd = -1;

	if (subject_has_buffer(s)) {
		fd = open(format("/dev%s", strrchr(subject_dir(s), '/')), O_RDONLY);
		if (fd < 0)
			fail("cannot open the buffer: %m");
	}

	subject_start_unread(s);

	return fd;
}

void subject_stop(const struct subject *s, int fd)
{
	if (subject_has_buffer(s)) {
		set(subject_dir(s), "buffer/enable", "0");
		close(fd);
	} else {
		set(subject_dir(s), "trigger", "none");
	}
}

pid_t subject_drain(int fd)
{
	pid_t pid = fork();
	char data[4096];

	if (pid)
		return pid;

	while (read(fd, data, sizeof(data)) >= 0)
		;
	_exit(fd >= 0 && errno != ENODEV);
}

static bool shows_text(const struct subject *s)
{
	char *dir = subject_dir(s);

	set(dir, "trigger", "none");
	set(dir, "brightness", "8");
	set(dir, "lamp_test", "0");
	set(dir, "blink_rate", "off");
	set(dir, "segments", "cf 06 66");

	/* The LED core may still be at work on what the trigger left. */
	for (int tries = 0; tries < 600; tries++, sleep_ms(100))
		if (!strcmp(get(s->model, "display"), "cf 06 66 00 00 00 00 00"))
			return true;

	return false;
}

static bool gives_frame(const struct subject *s, int fd)
{
	s64 left = get_int(subject_dir(s), "frame_bytes");
	FILE *judge = popen(format("%s info - 2>&1 | grep -q '^1 good, 0 damaged'", s->tool), "w");
	char data[4096];

	for (ssize_t n; left > 0 && (n = read(fd, data, sizeof(data))) > 0; left -= n)
		fwrite(data, 1, n, judge);

	return !pclose(judge);
}

bool subject_works(const struct subject *s)
{
	bool good;
	u8 scan[2];
	int fd;

	if (!subject_has_buffer(s))
		return shows_text(s);

	if (s == &mlx75306) {
		set(subject_dir(s), "test_pattern", "none");
		set(subject_dir(s), "resolution", "8");
	}

	fd = subject_start(s);
	/* The first byte is the zebra pixel. */
	good = s->tool ? gives_frame(s, fd) : read(fd, scan, 2) == 2 && scan[0] > 180;
	subject_stop(s, fd);

	return good;
}

int reap(pid_t pid)
{
	int status;

	return waitpid(pid, &status, 0) == pid && WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}
