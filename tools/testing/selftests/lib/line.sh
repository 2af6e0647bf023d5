# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# For tests that set the line sensor's model up as a gauge or a spectrometer.

# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

# A test's own output is shown only if it fails.
exec 3>&1

# figure NAME LOW HIGH SEEN: as "between", for a figure that the manual quotes
figure() {
	echo "# $1: $4" >&3
	between "$2" "$3" "$4"
}

# scene SETTING=VALUE...: for the driver's sensor and for spidev's, until the test ends
scene() {
	local setting file value

	trap put_scene_back EXIT
	for setting; do
		for file in "$sim"/line[01]/"${setting%=*}"; do
			read -r value <"$file"
			undo="echo $value >$file; ${undo-}"
			echo "${setting#*=}" >"$file"
		done
	done
}

put_scene_back() {
	[ -z "${gauge-}" ] || kill -9 "$gauge" 2>/dev/null || true
	eval "${undo-}"
	echo spi0.0 2>/dev/null >/sys/bus/spi/drivers/mlx75306/bind || true
}

# dark_capture OPTION...
dark_capture() {
	local light

	read -r light <$sim/line0/light_nw_cm2
	scene light_nw_cm2=0
	linescan capture -n 64 "$@"
	scene light_nw_cm2="$light"
}
