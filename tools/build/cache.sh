# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The download cache, outside the checkout. Packages of any Debian release and
# architecture are fetched from the host's own mirrors and unpacked there.
#
# An ARCHIVE is a release and an architecture, such as bookworm/arm64.

cache=${OPTO_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/opto-drivers}
os_release=${OPTO_OS_RELEASE:-/etc/os-release}
host_system=$(sed -n 's/^ID=//p' "$os_release")
host_release=$(sed -n 's/^VERSION_CODENAME=//p' "$os_release")
host_arch=$(dpkg --print-architecture 2>/dev/null || true)

die() {
	echo "${0##*/}: $*" >&2
	exit 1
}

need_debian_host() {
	case $host_system/$host_release in
	debian/bookworm | debian/trixie) ;;
	*)
		die "the simulated board and the tests need Debian 12 or 13, and this is" \
			"$host_system $host_release. Run them in a container:" \
			"docker run -it -v \"\$PWD:/src\" -w /src debian:13," \
			"then apt update && apt install make."
		;;
	esac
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

# debian_sources RELEASE: a sources.list for it, on the mirrors that the host uses.
# Other vendors name their suites after Debian's too. Its keyring keeps them out.
debian_sources() {
	local source="deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg]"
	local mirror suite

	# shellcheck disable=SC2016 # these are apt's variables
	apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE)' | sort -u |
		while read -r mirror suite; do
			case $suite in
			"$host_release" | stable | oldstable)
				echo "$source $mirror $1 main"
				[ "$1" = bookworm ] || echo "$source $mirror $1-backports main"
				;;
			"$host_release"-security | stable-security | oldstable-security)
				echo "$source $mirror $1-security main"
				;;
			esac
		done
}

# private_apt ARCHIVE PROGRAM ARGUMENT...: an apt that has nothing installed
private_apt() {
	local state=$cache/apt/$1 arch=${1#*/}

	# Suites run side by side, and apt's own lock would fail them, not make them wait.
	flock "$state.lock" "$2" -o "APT::Architecture=$arch" -o "APT::Architectures=$arch" \
		-o "Dir::Etc::sourcelist=$state/sources.list" -o "Dir::Etc::sourceparts=$state/empty" \
		-o "Dir::Etc::preferencesparts=$state/empty" -o APT::Default-Release= \
		-o "Dir::State::lists=$state/lists" -o "Dir::State::status=$state/status" \
		-o "Dir::Cache=$state/cache" -o Dir::Cache::pkgcache=pkgcache.bin \
		-o Debug::NoLocking=true -o "APT::Sandbox::User=$(id -un)" \
		-o Acquire::Retries=3 -o Acquire::Languages=none "${@:3}"
}

# apt_update ARCHIVE
apt_update() {
	local state=$cache/apt/$1

	mkdir -p "$state/lists/partial" "$state/cache/archives/partial" "$state/empty"
	[ -e "$state/status" ] || touch "$state/status"
	debian_sources "${1%/*}" | flock "$state.lock" cp /dev/stdin "$state/sources.list"
	# A source that lacks this archive does no harm.
	private_apt "$1" apt-get -qq update >"$state/update.log" 2>&1 || true
}

# apt_depends ARCHIVE PACKAGE PATTERN: the direct dependency that matches
apt_depends() {
	private_apt "$1" apt-cache depends "$2" 2>/dev/null |
		sed -n 's/^ *Depends: //p' | grep -m1 -- "$3" ||
		die "found no $2 in $1. The host's apt sources must include Debian's main" \
			"archive and its security updates; see $cache/apt/$1/update.log."
}

# apt_unpack ARCHIVE DIRECTORY PACKAGE...
apt_unpack() {
	local debs deb

	debs=$(mktemp -d "$cache/apt/debs.XXXXXX")
	(cd "$debs" && private_apt "$1" apt-get -qq download "${@:3}")
	mkdir -p "$2"
	for deb in "$debs"/*.deb; do
		dpkg --fsys-tarfile "$deb" | tar -x --keep-directory-symlink -C "$2"
	done
	rm -r "$debs"
}

# apt_unpack_root ARCHIVE DIRECTORY PACKAGE...: those, and all that they depend on
apt_unpack_root() {
	local packages

	apt_update "$1"
	packages=$(private_apt "$1" apt-get -s install --no-install-recommends "${@:3}" |
		awk '$1 == "Inst" { print $2 }')
	[ "$packages" ] || die "found no ${*:3} in $1; see $cache/apt/$1/update.log."

	merge_usr "$2"
	# shellcheck disable=SC2086 # a list of packages
	apt_unpack "$1" "$2" $packages
}

# merge_usr DIRECTORY: Debian 12's packages have files in /bin and /lib, and
# Debian 13's only in /usr. With these links both are found under either name.
merge_usr() {
	local name

	for name in bin sbin lib; do
		mkdir -p "$1/usr/$name"
		ln -sfn "usr/$name" "$1/$name"
	done
}

# use_own_libraries ROOT DIRECTORY...: make the programs in those directories run
# on the C library in ROOT, which may be newer than the host's. What the host
# preloads, as fakeroot does, would not fit that library. The loader is linked in
# beside each program, since some look for their data where their executable is.
use_own_libraries() {
	local loader program

	loader=$(find "$1/usr/lib" -maxdepth 2 -type f -name 'ld-linux*')
	find "${@:2}" -type f -perm -u+x ! -name '*.so*' ! -name '*-lsb-32' | while read -r program; do
		printf '\177ELF' | cmp -s -n 4 - "$program" || continue
		mv "$program" "$program.elf"
		ln -f "$loader" "$program.ld.so"
		install /dev/stdin "$program" <<-END
			#!/bin/sh
			unset LD_PRELOAD
			exec "$program.ld.so" --library-path "${loader%/*}" --argv0 "\$0" \\
				"$program.elf" "\$@"
		END
	done
}

# debian_programs RELEASE PACKAGE: print the root in the cache that holds this
# package of another release than the host's, with its programs ready to run
debian_programs() {
	local archive=$1/$host_arch package=$2

	cached "programs/$1/$package" "$package" fetch_programs
	echo "$cache/programs/$1/$package"
}

fetch_programs() {
	echo "Fetching $package of $archive"
	apt_unpack_root "$archive" "$1" "$package"
	mkdir -p "$1"/usr/{libexec,lib/gcc,lib/gcc-cross}
	use_own_libraries "$1" "$1"/usr/{bin,libexec,lib/gcc,lib/gcc-cross}
}

kernel_source=linux-source-6.12

# unpack_kernel_source DIRECTORY TAR-ARGUMENT...
unpack_kernel_source() {
	local archive=$host_release/$host_arch

	echo "Fetching $kernel_source"
	apt_update "$archive"
	apt_unpack "$archive" "$1/deb" "$kernel_source"
	tar -x -I 'xz -T0' -f "$1/deb/usr/src/$kernel_source.tar.xz" -C "$1" \
		--strip-components=1 "${@:2}"
	rm -r "$1/deb"
}
