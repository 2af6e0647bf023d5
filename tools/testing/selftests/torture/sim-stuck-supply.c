// SPDX-License-Identifier: GPL-2.0-only
/*
 * A supply never goes off. It is on until the next boot, so this runs last.
 */

#include "torture.h"

TORTURE(camera, the_driver_leaves_it_and_its_protection_on)
{
	/* The CCD's is its DevID circuit, which is on only during probe. */
	char *supply = s == &kai29050 ? SIM "/ccd-devid" : expand(s->supplies)[0];

	if (s != &kai29050)
		subject_start_unread(s);
	set(supply, "disable_error", "1000");
	subject_unbind(s);
	if (s == &kai29050)
		EXPECT_EQ(EIO, subject_try_bind(s));

	EXPECT_TRUE(logged("cannot disable"));
	EXPECT_STREQ("Y", get(supply, "on"));
	if (s == &kai29050)
		EXPECT_STREQ("Y", get(SIM "/ccd-esd", "on"));
}

TEST_HARNESS_MAIN
