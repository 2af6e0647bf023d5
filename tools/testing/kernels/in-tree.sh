#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The drivers in a kernel's own tree: a copy of the debug kernel's, which is built.

# shellcheck source=tools/simboard/target.sh
. "$(dirname "$0")/../../simboard/target.sh"
# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$top/tools/testing/selftests/lib/tap.sh"

script=$top/tools/build/copy-to-kernel

# configure --module|--enable
configure() {
	for driver in MLX75306 MAX6951 MLX75024 KAI29050; do
		linux/scripts/config --file linux/.config "$1" $driver
	done
	kernel_make linux olddefconfig
}

test_as_modules_and_built_in() {
	select_target arm64-debug
	fetch_target
	cp -a "$kernel/build" linux
	"$script" linux
	"$script" linux
	same 1 "$(grep -c Kconfig.opto linux/drivers/iio/light/Kconfig)"
	[ -e linux/Documentation/devicetree/bindings/iio/light/melexis,mlx75306.yaml ]

	configure --module
	kernel_make linux modules 2>&1 | tee log
	same 5 "$(find linux/drivers -name '*.ko' | wc -l)"

	configure --enable
	kernel_make linux vmlinux 2>&1 | tee -a log
	for driver in mlx75306 max6951 mlx75024 kai29050; do
		has "__initcall.*${driver}_driver_init" linux/System.map
	done
	same "" "$(cat log)"
}

test_no_kernel_tree() {
	exits 1 'no kernel source' "$script" .
	same "stderr stdout" "$(echo *)"
	exits 2 Usage "$script"
}

run_tests
