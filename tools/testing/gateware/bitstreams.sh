#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# make bitstreams, and what must make it fail.

top=$PWD
# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$top/tools/testing/selftests/lib/tap.sh"

built=$top/build/bitstreams
board=tools/gateware/boards/ulx3s

test_both_are_built_and_meet_their_clocks() {
	make -s -C "$top" bitstreams

	for camera in mlx75024:40 kai29050:25; do
		name=$built/${camera%:*}-ulx3s
		has 'Part: LFE5U-85F-6CABGA381' "$name.bit"
		has "^ok +clk: .* needs ${camera#*:}.00$" "$name.timing"
		has '^ok +aclk: .* needs 100.00$' "$name.timing"
	done
	has 'DP16KD: +60/' "$built/mlx75024-ulx3s.routing.log"
}

# misses SED-SCRIPT PATTERN: the judge's verdict on the real log, changed so
misses() {
	sed -E "$1" "$built/mlx75024-ulx3s.routing.log" >log
	! awk -f "$top/$board/check-timing.awk" log >verdict || fail "$1 passed"
	has "^MISS $2" verdict
}

test_a_slow_or_unconstrained_clock_or_a_slow_crossing_is_a_miss() {
	misses "s/(aclk'): [0-9.]+ MHz/\\1: 99.99 MHz/" 'aclk: 99.99'
	misses 's/at 160.00 MHz/at 12.00 MHz/' 'fast_clk: '
	misses "s/spi_sck/stray/" 'stray: no such clock'
	misses 's/(-> negedge .*): [0-9.]+ ns/\1: 2.50 ns/' 'clk to falling fast_clk'
}

test_a_port_with_no_pin_leaves_no_bitstream() {
	mkdir tools
	cp -r "$top"/tools/{build,gateware} tools
	sed -i '/"sub"/d' $board/kai29050_ulx3s.lpf
	touch old.bit

	exits 1 "IO 'sub' is unconstrained" $board/build-bitstream kai29050 25 old.bit
	[ ! -e old.bit ] || fail "there is a bitstream"
	exits 1 'size 12, 25, 45 or 85' $board/build-bitstream kai29050 20 old.bit
}

# Each row of the manual's table has a label, and the port that each camera has there.
test_the_manual_has_every_pin_at_its_place() {
	for camera in mlx75024:2 kai29050:3; do
		sed -En 's/^LOCATE COMP "(.*)" SITE .* # (.*)/\2 \1/p' \
			"$top/$board"/{ulx3s,"${camera%:*}_ulx3s"}.lpf | sort >placed
		awk -v column="${camera#*:}" -f "$top/tools/testing/gateware/wiring-table.awk" \
			"$top/Documentation/cameras.rst" | sort >listed
		between 50 70 "$(wc -l <placed)"
		diff placed listed
	done
}

run_tests
