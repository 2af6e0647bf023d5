# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# What the shell tests share, on a board and on the host. A script defines
# test_* functions and ends with run_tests. Each runs under "set -e" in an
# empty directory, after the script's set_up if it has one.

# shellcheck source=/dev/null
. "${KTAP_HELPERS:-$(dirname "$0")/../ktap_helpers.sh}"

sim=/sys/kernel/debug/simboard

fail() {
	echo "$*" >&2
	exit 1
}

# same EXPECTED SEEN
same() {
	[ "$1" = "$2" ] || fail "expected '$1', got '$2'"
}

# between LOW HIGH SEEN
between() {
	awk -v lo="$1" -v hi="$2" -v x="$3" \
		'BEGIN { exit !(x ~ /^-?[0-9.]+$/ && x + 0 >= lo + 0 && x + 0 <= hi + 0) }' ||
		fail "expected $1 to $2, got '$3'"
}

# has PATTERN FILE
has() {
	grep -aEq -- "$1" "$2" || fail "no '$1' in: $(head -c 2000 "$2")"
}

# exits STATUS PATTERN COMMAND...: with PATTERN on standard error, and its
# standard output left in the file "stdout"
exits() {
	local expected="$1" pattern="$2" status=0

	shift 2
	"$@" >stdout 2>stderr || status=$?
	[ $status = "$expected" ] || fail "$*: status $status, not $expected: $(cat stderr)"
	has "$pattern" stderr
}

# eventually COMMAND...: it succeeds sooner or later
eventually() {
	local tries=1200

	until "$@"; do
		tries=$((tries - 1))
		[ $tries -gt 0 ] || fail "never true: $*"
		sleep 0.1
	done
}

# reads VALUE FILE
reads() {
	[ "$(cat "$2")" = "$1" ]
}

# iio_device NAME: its directory in sysfs
iio_device() {
	dirname "$(grep -lx "$1" /sys/bus/iio/devices/*/name | head -n 1)"
}

# start_iiod [WRAPPER...]: until the test ends, as ip:127.0.0.1
# shellcheck disable=SC2120
start_iiod() {
	"$@" iiod >iiod.log 2>&1 &
	iiod=$!
	# Asked politely, it takes a minute to go.
	trap 'kill -9 $iiod; wait $iiod || true' EXIT
	eventually iio_attr -u ip:127.0.0.1 -C >/dev/null 2>&1
}

set_up() {
	:
}

run_one() {
	set -e
	cd "$2"
	set_up
	"$1"
	if [ -e $sim/violations ]; then
		reads 0 $sim/violations || fail "$(dmesg | grep violation: | tail -n 5)"
	fi
}

run_tests() {
	local names name scratch status

	names=$(sed -n 's/^\(test_[a-z0-9_]*\)() {$/\1/p' "$0")
	ktap_print_header
	ktap_set_plan "$(echo "$names" | wc -l)"

	for name in $names; do
		scratch=$(mktemp -d)
		[ ! -e $sim/violations ] || echo 0 >$sim/violations
		# Not in an "if", where "set -e" would do nothing.
		(run_one "$name" "$scratch") </dev/null >"$scratch.log" 2>&1
		status=$?
		if [ $status = 0 ]; then
			ktap_test_pass "${name#test_}"
		else
			tail -n 40 "$scratch.log" | sed 's/^/# /'
			ktap_test_fail "${name#test_}"
		fi
		rm -rf "$scratch" "$scratch.log"
	done

	ktap_finished
}
