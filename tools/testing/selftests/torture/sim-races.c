// SPDX-License-Identifier: GPL-2.0-only
/*
 * Several programs use one device at once, and the system suspends under them.
 */

#include <sys/mman.h>

#include "torture.h"

/* Every user gets at least so many of its steps through. */
#define STEPS	12
#define TRIGGER_ROUNDS	3000

/* Each suits some attribute, and all are tried on each. */
static const char * const values[] = {
	"0", "1", "2", "4", "8", "16", "0.0001", "0.003", "20000000", "40000000", "a", "abcd",
	"zebra1", "none", "rows", "reverse", "fast", "off", "single", "continuous", "7.", "3f - 06",
	"iq", "A text that has to scroll",
};

static char *dir, **attributes;
static unsigned int num_attributes;
static int buffer = -1;

#define ANY(array, count)	((array)[rand() % (count)])

static bool write_attribute(void)
{
	const char *name = ANY(attributes, num_attributes);

	/* That is start_and_stop()'s: the LED core lets a trigger outlive its LED. */
	return strcmp(name, "trigger") && !try_set(dir, name, ANY(values, ARRAY_SIZE(values)));
}

static bool read_attribute(void)
{
	if (s != &mlx75306)
		return try_get(dir, ANY(attributes, num_attributes));

	return try_get(dir, rand() % 2 ? "in_temp_raw" : "in_intensity9_raw");
}

static bool choose_trigger(void)
{
	if (s != &mlx75306)
		return true;

	try_get(dir, "trigger/current_trigger");

	return !try_set(dir, "trigger/current_trigger", rand() % 2 ? "simboard-timer" : "\n");
}

static bool start_and_stop(void)
{
	static const char * const lengths[] = { "2", "4096", "5000", "70000" };
	static const char * const triggers[] = { "timer", "heartbeat", "default-on", "none" };
	bool started;

	if (!subject_has_buffer(s))
		return !try_set(dir, "trigger", ANY(triggers, ARRAY_SIZE(triggers)));

	try_set(dir, "buffer/length", ANY(lengths, ARRAY_SIZE(lengths)));
	started = !try_set(dir, "buffer/enable", "1");
	sleep_ms(rand() % 40);
	try_set(dir, "buffer/enable", "0");
	sleep_ms(rand() % 20);

	return started;
}

static bool read_buffer(void)
{
	char data[1000];

	if (!subject_has_buffer(s))
		return !try_set(dir, "blink_sync", "1");

	try_get(dir, "buffer/data_available");

	return read(buffer, data, sizeof(data)) > 0 || errno == EAGAIN;
}

static bool (*const users[])(void) = {
	write_attribute, write_attribute, read_attribute, read_buffer, choose_trigger,
	start_and_stop,
};

static struct {
	unsigned int steps[ARRAY_SIZE(users)];
	bool stop[ARRAY_SIZE(users)];
} *shared;

static pid_t pids[ARRAY_SIZE(users)];

static void start_users(unsigned int seed)
{
	shared = mmap(NULL, sizeof(*shared), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS,
		      -1, 0);
	dir = subject_dir(s);
	attributes = subject_attributes(s);
	for (num_attributes = 0; attributes[num_attributes]; num_attributes++)
		;
	if (subject_has_buffer(s))
		buffer = open(format("/dev%s", strrchr(dir, '/')), O_RDONLY | O_NONBLOCK);

	for (size_t i = 0; i < ARRAY_SIZE(users); i++) {
		pids[i] = fork();
		if (pids[i])
			continue;

		srand(seed * ARRAY_SIZE(users) + i);
		while (!__atomic_load_n(&shared->stop[i], __ATOMIC_RELAXED)) {
			__atomic_fetch_add(&shared->steps[i], users[i](), __ATOMIC_RELAXED);
			sleep_ms(rand() % 3);
		}
		_exit(0);
	}
}

static void wait_for_steps(unsigned int steps)
{
	for (size_t i = 0; i < ARRAY_SIZE(users); i++)
		for (; __atomic_load_n(&shared->steps[i], __ATOMIC_RELAXED) < steps; sleep_ms(20))
			if (waitpid(-1, NULL, WNOHANG))
				fail("a user has died");
}

static int stop_user(size_t i)
{
	pid_t pid = pids[i];

	pids[i] = 0;
	__atomic_store_n(&shared->stop[i], true, __ATOMIC_RELAXED);

	return pid ? reap(pid) : 0;
}

static void stop_users(struct __test_metadata *_metadata)
{
	for (size_t i = 0; i < ARRAY_SIZE(users); i++)
		EXPECT_EQ(0, stop_user(i));
	close(buffer);
}

TORTURE(any, all_at_once)
{
	start_users(1);
	wait_for_steps(5 * STEPS * env_count("TORTURE_FACTOR", 1));
	stop_users(_metadata);
	EXPECT_RECOVERY();
}

TORTURE(any, suspend_under_them)
{
	start_users(2);
	for (unsigned int i = 1; i <= STEPS * env_count("TORTURE_FACTOR", 1); i += 2) {
		wait_for_steps(i);
		suspend_and_resume();
	}
	stop_users(_metadata);
	EXPECT_RECOVERY();
}

TORTURE(any, unbind_under_them)
{
	for (unsigned int round = 0; round < 4 * env_count("TORTURE_FACTOR", 1); round++) {
		subject_rebind(s);
		start_users(3 + round);
		wait_for_steps(2);
		if (!subject_has_buffer(s))
			EXPECT_EQ(0, stop_user(ARRAY_SIZE(users) - 1));
		subject_unbind(s);
		stop_users(_metadata);
		EXPECT_FALSE(subject_powered(s));
	}
	EXPECT_RECOVERY();
}

TORTURE(any, suspend_while_capturing_or_scrolling)
{
	int fd = subject_start(s);
	char data[4096];

	for (int i = 0; i < 3; i++)
		suspend_and_resume();

	if (s->tool) {
		/* More than its two blocks can have held from before */
		for (int total = 0, n; total <= 2 * sizeof(data); total += n) {
			n = read(fd, data, sizeof(data));
			ASSERT_GT(n, 0);
		}
	} else {
		char *sign = s == &mlx75306 ? format("%s/readouts", s->model) :
			     format("%s/segments", subject_dir(s));

		for (char *before = get("", sign); !strcmp(before, get("", sign));)
			sleep_ms(10);
	}

	/* A display that blinks is shut down between its flashes. */
	while (!subject_powered(s))
		sleep_ms(10);
	subject_stop(s, fd);
	EXPECT_TRUE(subject_works(s));
}

/* Each reference to the board's trigger is one to the board's module. */
TORTURE(line, two_writers_of_the_trigger_keep_its_references)
{
	char *path = format("%s/trigger/current_trigger", subject_dir(s));
	s64 references = get_int("/sys/module/simboard", "refcnt");
	pid_t writers[2];

	for (size_t i = 0; i < ARRAY_SIZE(writers); i++) {
		int fd;

		writers[i] = fork();
		if (writers[i])
			continue;

		fd = open(path, O_WRONLY);
		for (int round = 0; round < TRIGGER_ROUNDS; round++)
			if (dprintf(fd, "simboard-timer") < 0 || dprintf(fd, "\n") < 0)
				_exit(1);
		_exit(0);
	}

	for (size_t i = 0; i < ARRAY_SIZE(writers); i++)
		EXPECT_EQ(0, reap(writers[i]));
	EXPECT_EQ(references, get_int("/sys/module/simboard", "refcnt"));
}

TEST_HARNESS_MAIN
