/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the selftests share. A helper that cannot do its job fails the test.
 */
#ifndef SELFTESTS_BOARD_H
#define SELFTESTS_BOARD_H

#include <sys/types.h>

#include <opto/types.h>

#define SIM	"/sys/kernel/debug/simboard"

#define USEC(n)	((s64)(n) * NSEC_PER_USEC)
#define MSEC(n)	((s64)(n) * NSEC_PER_MSEC)

#define EXPECT_NEAR(expected, seen, tolerance) ({	\
	s64 _error = (s64)(seen) - (s64)(expected);	\
	s64 _limit = (tolerance);			\
							\
	EXPECT_LE(_error, _limit);			\
	EXPECT_GE(_error, -_limit);			\
})

__noreturn __printf(1, 2) void fail(const char *fmt, ...);
/* The result lives until the test ends. */
__printf(1, 2) char *format(const char *fmt, ...);

/* Return: the contents without the final newline, or NULL with errno. */
char *try_get(const char *dir, const char *name);
char *get(const char *dir, const char *name);
s64 get_int(const char *dir, const char *name);
/* Return: 0, or the error number. */
int try_set(const char *dir, const char *name, const char *value);
void set(const char *dir, const char *name, const char *value);
void set_int(const char *dir, const char *name, s64 value);
bool exists(const char *dir, const char *name);
/* Return: the paths that match @pattern, at least one, and NULL. */
char **expand(const char *pattern);
/* Write @value to every file that matches @pattern. */
void set_all(const char *pattern, const char *value);
s64 sum_all(const char *pattern);

/* Return: the first directory matching @pattern whose "name" is @name, or NULL. */
char *find_named(const char *pattern, const char *name);
/* The name of the device that @dir is a child of, such as spi0.0 */
char *parent_device(const char *dir);

/* Return: 0, or the probe's error number. */
int try_bind(const char *bus, const char *driver, const char *device);
/* Does nothing if it is not bound. */
void unbind(const char *bus, const char *device);

/* Start watching the kernel's log; then, whether @text has appeared since */
void watch_log(void);
bool logged(const char *text);

/* Suspend every device and resume at once. */
void suspend_and_resume(void);

/* Call @step over and over in a new process, until end_process(). NULL only takes the CPU. */
pid_t start_busy_process(void (*step)(void));
void end_process(pid_t pid);

/* A count that the environment can change, for a longer run */
unsigned int env_count(const char *name, unsigned int fallback);

s64 now_ns(void);
void sleep_ms(unsigned int ms);
void sleep_until(s64 ns);
/* Its checks make every system call several times as long. */
bool is_debug_kernel(void);

/* The simulated board's count since the last call; 0 on a real board */
s64 take_violations(void);

#endif
