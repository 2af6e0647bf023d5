#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The Debian packages, installed into scratch roots: the host's, and the board's.

# shellcheck source=tools/testing/packages/lib/host.sh
. tools/testing/packages/lib/host.sh
# shellcheck source=tools/testing/host/lib/headers.sh
. tools/testing/host/lib/headers.sh

version=$(sed -n 's/^VERSION := //p' Makefile)
dkms_deb=$work/deb/opto-drivers-dkms_${version}_all.deb
native_deb=$work/deb/opto-drivers-tools_${version}_$(dpkg --print-architecture).deb
indi_deb=$work/deb/indi-opto_${version}_$(dpkg --print-architecture).deb
board_deb=$work/deb/opto-drivers-tools_${version}_$debarch.deb
board_library_deb=$work/deb/libopto1_${version}_$debarch.deb
library_debs=("$work"/deb/libopto{1,-dev}_"${version}_$(dpkg --print-architecture)".deb
	"$work/deb/python3-opto_${version}_all.deb")
tools="linescan seg7 depthcam ccdcam"

# Optimising would only take time.
export DEB_BUILD_OPTIONS=noopt

# The libraries are the host's or the board's, so the root has no record of them.
root_dpkg() {
	mkdir -p root/var/lib/dpkg
	fakeroot dpkg --root="$PWD/root" --log=/dev/null --force-script-chrootless \
		--force-depends,architecture "$@"
}

# root_dkms HEADERS ARGUMENT...: what the package's scripts run, which would do
# it to the host. With no program to sign with, DKMS makes no key there either.
root_dkms() {
	mkdir -p dkms cross
	ln -sf "$(command -v "$triplet-strip")" cross/strip
	PATH=$PWD/cross:$PATH ARCH=$karch CROSS_COMPILE=$triplet- sign_file=/dev/null \
		fakeroot dkms "${@:2}" -m opto-drivers -v "$version" -k "$release" -a aarch64 --no-depmod \
		--dkmstree "$PWD/dkms" --sourcetree "$PWD/root/usr/src" \
		--installtree "$PWD/root/lib/modules" --kernelsourcedir "$1"
}

modules() {
	find root/lib/modules -name '*.ko' -printf '%f\n' | sort | xargs
}

unpack_native() {
	dpkg -x "$native_deb" root
	dpkg -x "${library_debs[0]}" root
	PATH=$PWD/root/usr/bin:$PATH
	LD_LIBRARY_PATH=$(dirname "$PWD"/root/usr/lib/*/libopto.so.1)
	export LD_LIBRARY_PATH
}

commands() {
	"$1" --help | awk '/^  [a-z]/ { print $1 }'
}

options() {
	"$@" --help | sed -n '/^Options:/,$p' | cut -c 7- | awk '/^--/ { print $1 }'
}

# completes EXPECTED WORD...: the last word is the one being typed
completes() {
	local COMP_WORDS=("${@:2}") COMP_CWORD=$(($# - 2)) COMPREPLY

	# shellcheck source=/dev/null
	. "root/usr/share/bash-completion/completions/$2"
	"$(complete -p "$2" | cut -d ' ' -f 3)" "$2" "${*: -1}" "${*: -2:1}" || true
	same "$1" "${COMPREPLY[*]}"
}

test_make_deb() {
	make -C "$top" deb BUILD="$work"
	test -s "$dkms_deb"
	dpkg -f "$native_deb" Depends >depends
	has 'libopto1' depends
	same "$version" "$(sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' "$top/dkms.conf")"
}

test_make_deb_for_the_board() {
	unpack_native
	make -C "$top" deb BUILD="$work" "${cross[@]}" HOST_TOOLS="$PWD/root/usr/bin"
	dpkg -f "$board_deb" Depends >depends
	dpkg -f "$board_library_deb" Depends >>depends
	has 'libopto1' depends
	has 'libiio0' depends
	! grep -q ':[a-z]' depends || fail "$(cat depends)"
}

test_lintian() {
	lintian --allow-root --fail-on error,warning "$dkms_deb" "$native_deb" "$board_deb" \
		"$indi_deb" "${library_debs[@]}" "$work"/deb/libopto*_"$debarch".deb
}

test_the_indi_driver_has_a_package_of_its_own() {
	dpkg -f "$indi_deb" Depends >depends
	has libindidriver depends
	dpkg -f "$native_deb" Depends >depends
	! grep -q indi depends || fail "$(cat depends)"

	unpack_native
	dpkg -x "$indi_deb" root
	has '>indi_opto_ccd<' root/usr/share/indi/indi_opto.xml

	# A driver talks to its server over its standard streams, and fails once they end.
	echo "<getProperties version='1.7'/>" | HOME=$PWD indi_opto_ccd >properties || true
	has OPTO_URI properties
}

test_the_library_as_its_packages_have_it() {
	for deb in "$native_deb" "${library_debs[@]}"; do
		dpkg -x "$deb" root
	done

	# The suite "library" runs the others, which need a board, after "make install".
	for script in "$top"/tools/testing/host/library/{settings,stored}.py; do
		"$top/tools/testing/host/library/with-root" "$PWD/root" "$script"
	done
}

test_manuals_have_every_option() {
	unpack_native
	for tool in $tools; do
		MANWIDTH=200 LC_ALL=C man --warnings -l "root/usr/share/man/man1/$tool.1.gz" 2>errors |
			tr -s ' \n' ' ' >page
		reads '' errors
		for command in $(commands "$tool"); do
			text=$("$tool" "$command" --help | grep -vE '^Options:|--help  |--version  ' |
				tr -s ' \n' ' ')
			grep -qF -- "${text#Usage:}" page || fail "$tool's page lacks: $text"
		done
	done
}

# As systemd does, this splits each variable into words, and joins lines that end in a backslash.
test_the_gauges_service() {
	local unit=root/lib/systemd/system/linescan-gauge.service command

	unpack_native
	sed "s|=/usr|=$PWD/root/usr|" $unit >linescan-gauge.service
	same "" "$(systemd-analyze verify --man=no ./linescan-gauge.service 2>&1)"

	# Every example in the configuration is switched on, and a capture stands for the sensor.
	cp "$top/tools/testing/samples/linescan-v1-gauge.cal" gauge.cal
	echo secret >gauge.password
	sed -E 's/^#([A-Z]+=|\t)/\1/; s|/etc/opto-drivers/||; s|//localhost|&:1|' \
		root/etc/opto-drivers/gauge.conf | sed -z 's/\\\n//g' |
		sed -En 's/^([A-Z]+)=(.*)/\1="\2"/p' >variables
	same 4 "$(wc -l <variables)"

	PYTHONPATH=$top/tools/testing/host /usr/bin/python3 -c '
from lib.line_scenes import Chip, shadow
Chip().record("filament.csv", shadow(1750))'

	command=$(sed -n 's|^ExecStart=/usr/bin/||p' $unit)
	exits 0 'cannot publish to mqtts://localhost' \
		sh -c ". ./variables && $command filament.csv"
	has 'lines, 0 lost' stdout
}

test_completion() {
	unpack_native
	for tool in $tools; do
		completes "$(commands "$tool" | xargs) --help --version" "$tool" ''
		for command in $(commands "$tool"); do
			completes "$(options "$tool" "$command" | xargs)" "$tool" "$command" --
		done
	done

	touch 'a file.csv'
	completes 'zebra1 zebra12' linescan capture --pattern zebra1
	completes 'forward reverse' linescan capture --direction = ''
	completes '1 2 3 bypass' depthcam capture -g ''
	completes 'a file.csv' linescan capture --dark a
	completes 'a file.csv' depthcam depth a
	completes 'off slow fast' seg7 blink ''
	completes '' linescan capture --count ''
	completes '' linescan nonsense ''
}

test_install_capture_and_purge() {
	make_root
	root_dpkg --install "$board_library_deb" "$board_deb"
	installed /usr
	root_dpkg --unpack "$dkms_deb"
	root_dkms "$kernel/build" install
	same "kai29050.ko max6951.ko mlx75024.ko mlx75306.ko opto-capture.ko" "$(modules)"

	# Over itself, as an upgrade does
	root_dpkg --install "$board_deb"
	installed /usr
	from_root 'installed.sh && access.sh'

	# The headers may go first.
	root_dkms /nowhere remove
	root_dpkg --purge opto-drivers-tools libopto1 opto-drivers-dkms
	uninstalled
}

test_dkms_builds_what_the_kernel_allows() {
	make_root
	root_dpkg --unpack "$dkms_deb"

	headers_without 'IIO|LEDS_CLASS'
	exits 77 BUILD_EXCLUSIVE root_dkms "$PWD/headers" install

	headers_without 'IIO.*'
	exits 0 'Leaving out mlx75306: this kernel lacks CONFIG_IIO' root_dkms "$PWD/headers" install
	same max6951.ko "$(modules)"
}

test_dkms_leaves_out_a_driver_that_does_not_build() {
	make_root
	root_dpkg --unpack "$dkms_deb"
	echo '#error a new kernel' >>"root/usr/src/opto-drivers-$version/drivers/iio/imaging/capture.h"

	exits 0 'Leaving out kai29050: it does not build' root_dkms "$kernel/build" install
	has 'error: #error a new kernel' stderr
	same "max6951.ko mlx75306.ko" "$(modules)"

	root_dkms "$kernel/build" remove
	same "" "$(find dkms -name '.drivers-*')"
}

run_tests
