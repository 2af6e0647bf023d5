// SPDX-License-Identifier: GPL-2.0-only
/*
 * Claims on a device, and owners that die at any moment.
 */

#include "torture.h"

static void wait_for(const char *name, const char *value)
{
	while (strcmp(get(subject_dir(s), name), value))
		sleep_ms(10);
}

/* A claim that is written again lets one capture start. */
static pid_t start_owner(void)
{
	pid_t pid = fork();

	if (pid)
		return pid;

	while (try_set(subject_dir(s), "owner", "the child"))
		sleep_ms(10);
	set(subject_dir(s), "owner", "the child");
	subject_start(s);
	for (;;)
		pause();
}

TORTURE(any, a_claim_is_for_its_writer_alone)
{
	pid_t owner = start_owner();

	wait_for("owner", "the child");
	EXPECT_EQ(EBUSY, try_set(subject_dir(s), "owner", "the parent"));
	EXPECT_EQ(EBUSY, try_set(subject_dir(s), "owner", "\n"));
	end_process(owner);

	/* The next owner need not wait until the driver has noticed. */
	EXPECT_EQ(0, try_set(subject_dir(s), "owner", "the parent\n"));
	EXPECT_STREQ("the parent", get(subject_dir(s), "owner"));
	EXPECT_EQ(0, try_set(subject_dir(s), "owner", "\n"));
	EXPECT_STREQ("", get(subject_dir(s), "owner"));
	EXPECT_TRUE(subject_works(s));
}

TORTURE(any, a_name_is_short_and_printable)
{
	EXPECT_EQ(EINVAL, try_set(subject_dir(s), "owner", "\033[2J"));
	EXPECT_EQ(EINVAL, try_set(subject_dir(s), "owner", "two\nlines"));
	EXPECT_EQ(EINVAL, try_set(subject_dir(s), "owner", format("%128d", 1)));
	EXPECT_EQ(0, try_set(subject_dir(s), "owner", format("%127d", 1)));
	EXPECT_EQ(127, strlen(get(subject_dir(s), "owner")));
}

TORTURE(any, an_owner_dies_at_any_moment)
{
	for (int ms = 1; ms < 300; ms *= 3) {
		pid_t owner = start_owner();

		sleep_ms(ms);
		end_process(owner);
		wait_for("owner", "");
		if (s->tool)
			EXPECT_FALSE(subject_powered(s));
	}
	EXPECT_TRUE(subject_works(s));
}

TORTURE(any, the_device_goes_while_its_owner_is_tidied_away)
{
	for (int ms = 0; ms <= 200; ms += 100) {
		pid_t owner = start_owner();

		wait_for("owner", "the child");
		if (subject_has_buffer(s))
			wait_for("buffer/enable", "1");
		end_process(owner);
		sleep_ms(ms);
		subject_rebind(s);
	}
	EXPECT_RECOVERY();
}

TEST_HARNESS_MAIN
