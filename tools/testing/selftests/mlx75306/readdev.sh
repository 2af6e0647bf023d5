#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# The line sensor through libiio's own programs. Runs on any board.

# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

set_up() {
	dev=$(iio_device mlx75306)
	echo zebra1 >"$dev/test_pattern"
}

# Print each byte as 1 if it is bright, which is 140 or more, and else as 0. tr maps a
# whole range to one character.
brightness() {
	tr '\000-\213' 0 | tr '\214-\377' 1
}

# check_scans FILE COUNT: whole scans of the pattern, counted from 0
check_scans() {
	local pattern counted

	pattern=$(printf '10%.0s' $(seq 72))
	same "$pattern" "$(brightness <"$1" | fold -w 160 | cut -c 1-144 | uniq)"

	# count0 is the 38th word of a scan.
	counted=$(od -An -v -tu4 -w160 "$1" | awk '$38 == NR - 1 { good++ } END { print good }')
	same "$2" "$counted"
}

test_no_options() {
	iio_readdev mlx75306 | head -c $((160 * 600)) >scans
	check_scans scans 600
}

test_channel_subsets() {
	iio_readdev -b 4 -s 4 mlx75306 intensity143 intensity6 intensity7 >scans
	same 011011011011 "$(brightness <scans)"

	iio_readdev -b 3 -s 3 mlx75306 intensity9 count0 >scans
	same "0 1 2" "$(od -An -v -tu4 -w8 scans | awk '{ print $2 }' | xargs)"
}

# libiio asks the kernel for four such blocks, which is more than it has in one piece.
test_large_blocks() {
	iio_readdev -T 0 -b 8192 -s 8192 mlx75306 >scans
	check_scans scans 8192
}

test_through_iiod() {
	start_iiod
	iio_readdev -u ip:127.0.0.1 -s 256 mlx75306 >scans
	check_scans scans 256

	iio_readdev -u ip:127.0.0.1 -b 2 -s 2 mlx75306 intensity100 intensity141 >scans
	same 0101 "$(brightness <scans)"
}

test_attributes() {
	iio_attr -d mlx75306 test_pattern none >/dev/null
	same none "$(cat "$dev/test_pattern")"
	same 0.000500000 "$(iio_attr -c mlx75306 intensity70 integration_time)"
}

run_tests
