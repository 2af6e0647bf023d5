// SPDX-License-Identifier: GPL-2.0-only
/*
 * The device or its driver goes away while it is in use.
 */

#include <linux/iio/buffer.h>
#include <sys/ioctl.h>

#include "torture.h"

struct user {
	int buffer, attributes[64], count;
	pid_t reader;
};

static struct user start_using(void)
{
	struct user user = { .buffer = subject_start(s) };
	char *dir = subject_dir(s), byte[2];

	for (char **name = subject_attributes(s); *name; name++)
		user.attributes[user.count++] = open(format("%s/%s", dir, *name), O_RDWR);

	if (user.buffer >= 0 && read(user.buffer, byte, sizeof(byte)) < 0)
		fail("cannot read the buffer: %m");
	user.reader = subject_drain(user.buffer);

	return user;
}

/* Every open file is told that the device has gone. */
static void stop_using(struct __test_metadata *_metadata, struct user *user)
{
	struct pollfd wait = { .fd = user->buffer, .events = POLLIN };
	char data[64];

	EXPECT_EQ(0, reap(user->reader));
	EXPECT_EQ(NULL, subject_dir(s));
	EXPECT_FALSE(subject_powered(s));

	for (int i = 0; i < user->count; i++) {
		if (user->attributes[i] < 0)
			continue;

		EXPECT_EQ(-1, write(user->attributes[i], "1", 1));
		EXPECT_EQ(ENODEV, errno);
		EXPECT_EQ(-1, read(user->attributes[i], data, sizeof(data)));
		close(user->attributes[i]);
	}

	if (user->buffer >= 0) {
		EXPECT_EQ(-1, read(user->buffer, data, sizeof(data)));
		EXPECT_EQ(ENODEV, errno);
		EXPECT_GE(poll(&wait, 1, 0), 0);
		close(user->buffer);
	}
}

TORTURE(any, unbind_in_use)
{
	struct user user = start_using();

	subject_unbind(s);
	stop_using(_metadata, &user);
	EXPECT_RECOVERY();
}

TORTURE(any, remove_the_module_in_use)
{
	const char *rmmod = format("rmmod %s 2>/dev/null", s->driver);
	struct user user = start_using();

	/* An open buffer holds the module that registered it, and no other. */
	if (s == &mlx75306) {
		EXPECT_NE(0, system(rmmod));
		subject_unbind(s);
	} else {
		EXPECT_EQ(0, system(rmmod));
	}
	if (s->tool)
		EXPECT_NE(0, system("rmmod opto_capture 2>/dev/null"));
	stop_using(_metadata, &user);

	/* With its files closed, and still capturing */
	ASSERT_EQ(0, system(format("modprobe %s", s->driver)));
	subject_rebind(s);
	subject_start_unread(s);
	EXPECT_EQ(0, system(s->tool ? "rmmod mlx75024 kai29050 opto_capture" : rmmod));
	EXPECT_FALSE(subject_powered(s));

	ASSERT_EQ(0, system("modprobe -a mlx75306 max6951 mlx75024 kai29050"));
	EXPECT_RECOVERY();
}

/* A descriptor of the buffer alone holds the IIO device, but none of our modules. */
TORTURE(iio, a_buffer_of_its_own_outlasts_the_modules)
{
	int device = subject_start(s), buffer = 0;
	char data[256];

	ASSERT_EQ(0, ioctl(device, IIO_BUFFER_GET_FD_IOCTL, &buffer));
	close(device);
	EXPECT_EQ(0, system("rmmod mlx75306 mlx75024 kai29050 opto_capture"));

	EXPECT_EQ(-1, read(buffer, data, sizeof(data)));
	EXPECT_EQ(ENODEV, errno);
	close(buffer);

	ASSERT_EQ(0, system("modprobe -a mlx75306 mlx75024 kai29050"));
	EXPECT_RECOVERY();
}

TORTURE(spi, remove_the_controller_in_use)
{
	struct user user = start_using();

	subject_replug_controller(s);
	stop_using(_metadata, &user);
	EXPECT_RECOVERY();
}

TEST_HARNESS_MAIN
