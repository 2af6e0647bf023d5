// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <grp.h>
#include <pwd.h>
#include <sys/stat.h>
#include <unistd.h>

#include "permission.h"

/* Room for the strings of a user, or of a group with a thousand members */
#define ENTRY_SIZE	16384

static bool is_listed(const struct group *group, const struct passwd *user)
{
	for (char **member = group->gr_mem; user && *member; member++)
		if (!strcmp(*member, user->pw_name))
			return true;

	return false;
}

static const char *advise_on_group(const struct group *group, char text[ADVICE_SIZE])
{
	struct passwd entry, *user;
	char strings[ENTRY_SIZE];

	getpwuid_r(geteuid(), &entry, strings, sizeof(strings), &user);

	if (group_member(group->gr_gid))
		snprintf(text, ADVICE_SIZE,
			 "the group %s may use it, so a sandbox or security policy forbids it",
			 group->gr_name);
	else if (is_listed(group, user))
		snprintf(text, ADVICE_SIZE,
			 "you joined the group %s after this login: log in again", group->gr_name);
	else
		snprintf(text, ADVICE_SIZE,
			 "join the group %s (sudo usermod -aG %s %s), and log in again",
			 group->gr_name, group->gr_name, user ? user->pw_name : "USER");

	return text;
}

const char *permission_advice(const char *path, bool ours, char text[ADVICE_SIZE])
{
	struct group entry, *group = NULL;
	char strings[ENTRY_SIZE];
	struct stat file;

	if (!stat(path, &file) && file.st_gid && file.st_mode & 0020)
		getgrgid_r(file.st_gid, &entry, strings, sizeof(strings), &group);

	if (group)
		return advise_on_group(group, text);

	if (ours)
		return "no udev rule has given it to a group: run as root, or install the rules (opto-drivers-tools, or make install) and join "
		       OPTO_GROUP;

	return "no udev rule has given it to a group: run as root";
}
