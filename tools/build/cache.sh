# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The download cache, outside the checkout. Debian packages of any architecture
# are fetched from the host's own apt sources and unpacked, never installed.

cache=${OPTO_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/opto-drivers}

die() {
	echo "${0##*/}: $*" >&2
	exit 1
}

# cached NAME RECIPE FUNCTION: have FUNCTION fill the directory $cache/NAME,
# unless that was completed before with the same RECIPE.
cached() {
	local dir=$cache/$1

	mkdir -p "$(dirname "$dir")"
	(
		flock 9
		[ "$(cat "$dir/.complete" 2>/dev/null)" != "$2" ] || exit 0
		rm -rf "$dir"
		mkdir "$dir"
		"$3" "$dir" >&2
		echo "$2" >"$dir/.complete"
	) 9>"$dir.lock"
}

# private_apt ARCH PROGRAM ARGUMENT...: an apt that has nothing installed
private_apt() {
	local state=$cache/apt/$1

	# Suites run side by side, and apt's own lock would fail them, not make them wait.
	flock "$state.lock" "$2" -o "APT::Architecture=$1" -o "APT::Architectures::=$1" \
		-o "Dir::State::lists=$state/lists" -o "Dir::State::status=$state/status" \
		-o "Dir::Cache=$state/cache" -o Debug::NoLocking=true \
		-o "APT::Sandbox::User=$(id -un)" -o Acquire::Retries=3 \
		-o Acquire::Languages=none "${@:3}"
}

apt_update() {
	local state=$cache/apt/$1

	mkdir -p "$state/lists/partial" "$state/cache/archives/partial"
	: >"$state/status"
	# A source that lacks this architecture does no harm.
	private_apt "$1" apt-get -qq update >"$state/update.log" 2>&1 || true
}

# apt_depends ARCH PACKAGE PATTERN: the direct dependency that matches
apt_depends() {
	private_apt "$1" apt-cache depends "$2" 2>/dev/null |
		sed -n 's/^ *Depends: //p' | grep -m1 -- "$3" ||
		die "found no $2 for $1. This needs Debian 12's package sources, with its" \
			"security updates; see $cache/apt/$1/update.log."
}

# apt_unpack ARCH DIRECTORY PACKAGE...
apt_unpack() {
	local debs deb

	debs=$(mktemp -d "$cache/apt/debs.XXXXXX")
	(cd "$debs" && private_apt "$1" apt-get -qq download "${@:3}")
	for deb in "$debs"/*.deb; do
		dpkg -x "$deb" "$2"
	done
	rm -r "$debs"
}

# apt_closure ARCH PACKAGE...: those and all that they depend on
apt_closure() {
	private_apt "$1" apt-get -s install --no-install-recommends "${@:2}" |
		awk '$1 == "Inst" { print $2 }'
}

kernel_source=linux-source-6.12

# unpack_kernel_source DIRECTORY TAR-ARGUMENT...
unpack_kernel_source() {
	local arch

	echo "Fetching $kernel_source"
	arch=$(dpkg --print-architecture)
	apt_update "$arch"
	mkdir -p "$1"
	apt_unpack "$arch" "$1/deb" "$kernel_source"
	tar -x -I 'xz -T0' -f "$1/deb/usr/src/$kernel_source.tar.xz" -C "$1" \
		--strip-components=1 "${@:2}"
	rm -r "$1/deb"
}
