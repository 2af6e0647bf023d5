// SPDX-License-Identifier: GPL-2.0-only

#include <grp.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <lib/opto/device/permission.h>

#include "lines.h"
#include "onlookers.h"

#define MOST_WAITING	8
#define MOST_GROUPS	1024
#define ANSWER_SECONDS	1

/* Both ends are the same program. A gauge that has no line sends no pixels. */
struct answer {
	struct opto_stamp stamp;
	int first_pixel, pixels;
	float levels[MLX75306_NUM_PIXELS];
};

static int listener = -1;

/* The name is abstract, so a gauge that is killed leaves nothing behind. */
static struct sockaddr_un address_of_gauge(void)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };

	snprintf(address.sun_path + 1, sizeof(address.sun_path) - 1, "linescan-gauge-1 %s %s",
		 option_text("uri") ?: "", option_text("spidev") ?: option_text("device") ?: "");

	return address;
}

static bool is_trusted(int fd)
{
	socklen_t peer_size = sizeof(struct ucred), groups_size = MOST_GROUPS * sizeof(gid_t);
	const struct group *allowed;
	gid_t groups[MOST_GROUPS];
	struct ucred peer;

	if (getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &peer_size))
		return false;
	if (!peer.uid || peer.uid == geteuid())
		return true;

	allowed = getgrnam(OPTO_GROUP);
	if (!allowed || getsockopt(fd, SOL_SOCKET, SO_PEERGROUPS, groups, &groups_size))
		return false;

	for (size_t i = 0; i < groups_size / sizeof(gid_t); i++)
		if (groups[i] == allowed->gr_gid)
			return true;

	return peer.gid == allowed->gr_gid;
}

void onlookers_invite(void)
{
	const struct sockaddr_un address = address_of_gauge();

	listener = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (listener >= 0 && !bind(listener, &address, sizeof(address)) &&
	    !listen(listener, MOST_WAITING))
		return;

	warning("linescan view cannot show this gauge's line: %m");
	close(listener);
	listener = -1;
}

static void send_line(int fd)
{
	const struct opto_line *line = opto_last_line(device());
	struct answer answer = { };

	if (line) {
		answer = (struct answer) { *line->stamp, line->first_pixel, line->pixels, { } };
		memcpy(answer.levels, line->levels, line->pixels * sizeof(*line->levels));
	}

	send(fd, &answer, sizeof(answer), MSG_DONTWAIT);
}

void onlookers_serve(void)
{
	for (int i = 0; listener >= 0 && i < MOST_WAITING; i++) {
		int fd = accept4(listener, NULL, NULL, SOCK_CLOEXEC);

		if (fd < 0)
			return;

		if (is_trusted(fd))
			send_line(fd);
		close(fd);
	}
}

/* Return: the bytes of the answer; 0 if it is refused; or -1, with errno. */
static ssize_t ask(int fd, struct answer *answer)
{
	const struct timeval patience = { .tv_sec = ANSWER_SECONDS };
	const struct sockaddr_un address = address_of_gauge();

	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof(patience));
	setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof(patience));
	if (connect(fd, &address, sizeof(address)))
		return -1;

	return is_trusted(fd) ? recv(fd, answer, sizeof(*answer), 0) : 0;
}

bool look_at_gauge(const struct opto_line **line)
{
	int fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
	static struct opto_line view;
	static struct answer answer;
	ssize_t len = ask(fd, &answer);
	bool is_busy = len < 0 && (errno == EAGAIN || errno == EINTR);

	close(fd);
	*line = NULL;
	if (len != sizeof(answer))
		return is_busy;

	view = (struct opto_line) {
		.stamp = &answer.stamp,
		.levels = answer.levels,
		.pixels = answer.pixels,
		.first_pixel = answer.first_pixel,
	};
	if (answer.pixels > 0 && answer.pixels <= MLX75306_NUM_PIXELS)
		*line = &view;

	return true;
}
