// SPDX-License-Identifier: GPL-2.0-only

#include <fcntl.h>
#include <glob.h>
#include <libgen.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "board.h"

void fail(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	printf("# ");
	vprintf(fmt, args);
	printf("\n");
	va_end(args);
	exit(EXIT_FAILURE);
}

char *format(const char *fmt, ...)
{
	va_list args;
	char *text;

	va_start(args, fmt);
	if (vasprintf(&text, fmt, args) < 0)
		fail("out of memory");
	va_end(args);

	return text;
}

char *try_get(const char *dir, const char *name)
{
	int fd = open(format("%s/%s", dir, name), O_RDONLY), error;
	char text[4096];
	ssize_t len;

	if (fd < 0)
		return NULL;

	len = read(fd, text, sizeof(text));
	error = errno;
	close(fd);
	errno = error;
	if (len < 0)
		return NULL;

	return strndup(text, len - (len && text[len - 1] == '\n'));
}

char *get(const char *dir, const char *name)
{
	char *text = try_get(dir, name);

	if (!text)
		fail("cannot read %s/%s: %m", dir, name);

	return text;
}

s64 get_int(const char *dir, const char *name)
{
	return strtoll(get(dir, name), NULL, 0);
}

int try_set(const char *dir, const char *name, const char *value)
{
	int fd = open(format("%s/%s", dir, name), O_WRONLY), error;

	if (fd < 0)
		return errno;

	error = write(fd, value, strlen(value)) < 0 ? errno : 0;
	close(fd);

	return error;
}

void set(const char *dir, const char *name, const char *value)
{
	errno = try_set(dir, name, value);
	if (errno)
		fail("cannot write '%s' to %s/%s: %m", value, dir, name);
}

void set_int(const char *dir, const char *name, s64 value)
{
	set(dir, name, format("%lld", value));
}

bool exists(const char *dir, const char *name)
{
	return !access(format("%s/%s", dir, name), F_OK);
}

char **expand(const char *pattern)
{
	glob_t found;

	if (glob(pattern, 0, NULL, &found))
		fail("nothing matches %s", pattern);

	return found.gl_pathv;
}

void set_all(const char *pattern, const char *value)
{
	for (char **path = expand(pattern); *path; path++)
		set("", *path, value);
}

s64 sum_all(const char *pattern)
{
	s64 sum = 0;

	for (char **path = expand(pattern); *path; path++)
		sum += get_int("", *path);

	return sum;
}

char *find_named(const char *pattern, const char *name)
{
	glob_t found;

	if (glob(pattern, 0, NULL, &found))
		return NULL;

	for (char **dir = found.gl_pathv; *dir; dir++)
		if (!strcmp(try_get(*dir, "name") ?: "", name))
			return *dir;

	return NULL;
}

char *parent_device(const char *dir)
{
	return basename(dirname(realpath(dir, NULL)));
}

int try_bind(const char *bus, const char *driver, const char *device)
{
	return try_set(format("/sys/bus/%s/drivers/%s", bus, driver), "bind", device);
}

void unbind(const char *bus, const char *device)
{
	const char *driver = format("/sys/bus/%s/devices/%s/driver", bus, device);

	if (exists(driver, "unbind"))
		set(driver, "unbind", device);
}

static int log_fd;
static char *log_text;

void watch_log(void)
{
	log_fd = open("/dev/kmsg", O_RDONLY | O_NONBLOCK);
	if (log_fd < 0 || lseek(log_fd, 0, SEEK_END) < 0)
		fail("cannot watch /dev/kmsg: %m");
	log_text = "";
}

bool logged(const char *text)
{
	char record[8192];
	ssize_t len;

	while ((len = read(log_fd, record, sizeof(record))) > 0)
		log_text = format("%s%.*s", log_text, (int)len, record);

	return strstr(log_text, text);
}

void suspend_and_resume(void)
{
	set("/sys/module/suspend/parameters", "pm_test_delay", "0");
	set("/sys/power", "pm_test", "devices");
	set("/sys/power", "state", "freeze");
	set("/sys/power", "pm_test", "none");
}

pid_t start_busy_process(void (*step)(void))
{
	pid_t pid = fork();

	if (pid < 0)
		fail("cannot fork: %m");
	if (pid)
		return pid;

	for (;;)
		if (step)
			step();
}

void end_process(pid_t pid)
{
	kill(pid, SIGKILL);
	waitpid(pid, NULL, 0);
}

unsigned int env_count(const char *name, unsigned int fallback)
{
	return atoi(getenv(name) ?: "") ?: fallback;
}

s64 now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);

	return (s64)now.tv_sec * NSEC_PER_SEC + now.tv_nsec;
}

void sleep_ms(unsigned int ms)
{
	struct timespec left = { ms / 1000, ms % 1000 * NSEC_PER_MSEC };

	while (nanosleep(&left, &left))
		;
}

void sleep_until(s64 ns)
{
	struct timespec then = { ns / NSEC_PER_SEC, ns % NSEC_PER_SEC };

	while (clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, &then, NULL))
		;
}

bool is_debug_kernel(void)
{
	return !access("/sys/kernel/debug/kmemleak", F_OK);
}

s64 take_violations(void)
{
	s64 count;

	if (!exists(SIM, "violations"))
		return 0;

	count = get_int(SIM, "violations");
	set(SIM, "violations", "0");

	return count;
}
