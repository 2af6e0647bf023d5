# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# What the suite's scripts share on the board.

# shellcheck source=tools/testing/selftests/lib/tap.sh
. /share/tap.sh

if ! grep -q ^member: /etc/passwd; then
	tar -x -f /share/system.tar -C / || exit
	chmod 755 /
	chmod 1777 /tmp
	printf '%s:x:%s:100::/:/bin/sh\n' member 1000 stranger 1001 >>/etc/passwd
fi

# as USER COMMAND...: as after a login, with no capability
as() {
	local user="$1"

	shift
	/usr/bin/setpriv --reuid "$user" --regid 100 --init-groups "$@"
}

settle() {
	udevadm settle --timeout 600
}

set_up() {
	chmod 777 .
}
