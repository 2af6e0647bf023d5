// SPDX-License-Identifier: GPL-2.0-only

#include <grp.h>
#include <pwd.h>
#include <sys/stat.h>
#include <unistd.h>

#include "permission.h"

static bool is_listed(const struct group *group, const struct passwd *user)
{
	for (char **member = group->gr_mem; user && *member; member++)
		if (!strcmp(*member, user->pw_name))
			return true;

	return false;
}

const char *permission_advice(const char *path, bool ours)
{
	const struct passwd *user = getpwuid(geteuid());
	const struct group *group = NULL;
	static char text[256];
	struct stat file;

	if (!stat(path, &file) && file.st_gid && file.st_mode & 0020)
		group = getgrgid(file.st_gid);

	if (!group && ours)
		return "no udev rule has given it to a group: run as root, or install the rules (opto-drivers-tools, or make install) and join "
		       OPTO_GROUP;
	if (!group)
		return "no udev rule has given it to a group: run as root";

	if (group_member(group->gr_gid))
		snprintf(text, sizeof(text),
			 "the group %s may use it, so a sandbox or security policy forbids it",
			 group->gr_name);
	else if (is_listed(group, user))
		snprintf(text, sizeof(text),
			 "you joined the group %s after this login: log in again", group->gr_name);
	else
		snprintf(text, sizeof(text),
			 "join the group %s (sudo usermod -aG %s %s), and log in again",
			 group->gr_name, group->gr_name, user ? user->pw_name : "USER");

	return text;
}
