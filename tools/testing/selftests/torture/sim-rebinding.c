// SPDX-License-Identifier: GPL-2.0-only
/*
 * Each driver is bound and unbound 200 times, so that whatever an unbind leaks adds up.
 */

#include "torture.h"

TORTURE(any, bind_and_unbind_200_times)
{
	for (int cycle = 0; cycle < 200; cycle++) {
		if (cycle % 20 == 19) {
			subject_rebind(s);
			subject_start_unread(s);
		} else {
			subject_unbind(s);
			ASSERT_EQ(0, subject_try_bind(s));
		}
	}
	EXPECT_RECOVERY();
}

TEST_HARNESS_MAIN
