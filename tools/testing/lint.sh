#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The linters on all code, and the type checkers on the source.

top=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$top/tools/testing/selftests/lib/tap.sh"

set_up() {
	set -o pipefail
	scratch=$PWD
	cd "$top" || exit
}

# files FIND-TEST...
files() {
	find . \( -path ./build -o -name .git \) -prune -o -type f \( "$@" \) -printf '%P\n' | sort
}

# silent COMMAND...: it succeeds and prints nothing
silent() {
	"$@" >"$scratch/output" 2>&1 || fail "$(cat "$scratch/output")"
	[ ! -s "$scratch/output" ] || fail "$(cat "$scratch/output")"
}

# checkpatch IGNORED-TYPES: on the files named on standard input. It leaves a
# cache in the current directory.
checkpatch() {
	mkdir -p "$scratch/tree"
	cp -rsf "$top"/{drivers,examples,include,tools,dt-bindings,Kconfig} "$scratch/tree"
	(cd "$scratch/tree" && silent xargs perl "$KERNEL_SOURCE/scripts/checkpatch.pl" --no-tree \
		--strict --terse --no-summary --show-types --ignore "$1" -f)
}

c_files() {
	files -name '*.[ch]' -o -name Kconfig -o -name '*.dts?'
}

kernel_code='^(drivers|include|dt-bindings|Kconfig|tools/simboard/board)'

# Our bindings are not in the kernel's tree, where checkpatch looks for them,
# and one Kconfig has to name the others.
test_checkpatch_on_kernel_code() {
	c_files | grep -E "$kernel_code" | grep -vE 'opto/types.h|/compat.h' |
		checkpatch UNDOCUMENTED_DT_STRING,EMBEDDED_FILENAME
	# These exist to define the kernel's spellings and to test its version.
	echo include/opto/types.h | checkpatch PREFER_KERNEL_TYPES,PREFER_DEFINED_ATTRIBUTE_MACRO
	files -name compat.h | checkpatch LINUX_VERSION_CODE,CONSTANT_COMPARISON
}

# Libraries choose their own names, libc has neither strscpy() nor min_t(),
# messages stay whole as the kernel's do, and macros define whole tests.
test_checkpatch_on_tools_and_tests() {
	local ignored=CAMELCASE,STRCPY,MINMAX,LONG_LINE_STRING,COMPLEX_MACRO
	local fixtures=tools/testing/selftests/torture/torture.h
	local public=tools/lib/opto/libopto.h vectors=tools/lib/opto/vector/lanes.h

	c_files | grep -vE "$kernel_code|$fixtures|$public|$vectors|^examples" | checkpatch $ignored
	# Other people's programs lack the kernel's types, and a vector can have no other name.
	printf '%s\n' $public examples/*.c | checkpatch $ignored,PREFER_KERNEL_TYPES
	echo $vectors | checkpatch $ignored,NEW_TYPEDEFS
	echo $fixtures | checkpatch $ignored,MULTISTATEMENT_MACRO_USE_DO_WHILE,MACRO_ARG_REUSE
}

test_licence_tags() {
	files ! -name 'COPYING*' ! -name '*.md' ! -name '.git*' ! -path '*/samples/*' \
		! -name '*.png' ! -path '*/ABI/*' ! -path './debian/*' |
		silent xargs sh -c 'grep -L SPDX-License-Identifier: "$@" || true' sh
}

test_all_that_libopto_includes_has_its_licence() {
	# shellcheck disable=SC2046 # a word a file
	cc -MM -D_GNU_SOURCE -Iinclude -Itools $(files -path './tools/lib/opto/*.c') >"$scratch/rules"
	has include/opto/frame.h "$scratch/rules"

	{ grep -oE '[^ ]+\.[ch]\b' "$scratch/rules" && files -path './tools/lib/python/*.py'; } |
		sort -u | silent xargs sh -c 'grep -L "OR LGPL-2.1-or-later" "$@" || true' sh
}

# cmocka takes NaN to be equal to any number.
test_no_assertion_that_accepts_nan() {
	files -name '*.[ch]' -o -name '*.cpp' |
		xargs sh -c 'grep -HnwE "assert_(float|double)_equal" "$@" || true' sh >"$scratch/uses"
	[ ! -s "$scratch/uses" ] || fail "use assert_near() of unit.h: $(cat "$scratch/uses")"
}

test_kernel_doc() {
	files -name '*.[ch]' | silent xargs perl "$KERNEL_SOURCE/scripts/kernel-doc" -none
}

test_shellcheck() {
	files -name '*.sh' -o -name '*.bash' -o -name dkms.conf -o -name '*.postinst' -o -name '*.prerm' \
		-o -perm -u+x ! -name '*.*' ! -path ./debian/rules | silent xargs shellcheck -x
}

test_flake8() {
	files -name '*.py' | silent xargs /usr/bin/python3 -m flake8 --max-line-length 100
}

test_mypy() {
	files -name '*.py' ! -path '*/host/*.py' ! -path '*/gateware/*.py' -o -path '*/host/lib/*.py' |
		silent xargs /usr/bin/python3 -m mypy --strict --disable-error-code import \
			--no-error-summary --cache-dir "$scratch"
}

test_verilator() {
	local lint=(verilator --lint-only -Wall --default-language 1364-2005 -y tools/gateware/rtl)
	local boards=tools/gateware/boards

	for core in mlx75024 kai29050; do
		silent "${lint[@]}" tools/gateware/rtl/${core}_core.v
		silent "${lint[@]}" -y $boards/common -y $boards/zynq --top-module ${core}_zynq \
			$boards/zynq/${core}_zynq.v tools/testing/gateware/zynq-cells.v
	done
	for sensor in 1 2; do
		silent "${lint[@]}" -y $boards/common -y $boards/ulx3s --top-module ulx3s_socket \
			-GSENSOR=$sensor tools/gateware/sim/ulx3s/*.v
	done
	# A test bench waits and assigns at once, and the cores have no time scale of their own.
	silent verilator --lint-only -Wall --timing --timescale 1ns/1ps -Wno-BLKSEQ \
		-y tools/gateware/rtl tools/testing/gateware/stopped_clock.v
}

test_bindings() {
	# Among the kernel's, which they refer to
	cp -r "$KERNEL_SOURCE/Documentation/devicetree/bindings/." dt-bindings/. "$scratch"
	# shellcheck disable=SC2046 # a word a file
	silent dt-doc-validate -u "$scratch" \
		$(files -name '*.yaml' | sed -n "s|^dt-bindings|$scratch|p")
	silent yamllint -d '{extends: relaxed, rules: {line-length: {max: 100}}}' dt-bindings
}

test_the_manual_builds_without_a_warning_and_has_every_public_name() {
	silent make -s BUILD="$scratch" CFLAGS=-O0 html

	grep -oE '\b(opto|OPTO)_\w+' tools/lib/opto/libopto.h | sort -u | while read -r name; do
		has "id=\"c\.(types\.)?(opto_\w+\.)?$name\"" "$scratch/html/reference-c.html"
	done
	has 'id="opto.LineSensor.snap"' "$scratch/html/reference-python.html"
	has 'href="install.html".*Installing</span>' "$scratch/html/libopto.html"
}

test_modules_with_w1_and_sparse() {
	for target in arm64-6.12 armhf-6.1; do
		tools/simboard/simboard make --target $target -- -s OUT="$scratch/$target" W=1 C=1 \
			CF=-Wsparse-error KCFLAGS=-Werror modules board-module >"$scratch/log" 2>&1 ||
			fail "$(cat "$scratch/log")"
		! grep -E "^$scratch.*(warning|error):" "$scratch/log" || fail "on $target"
	done
}

# Debian's sparse cannot read the newest kernel's headers.
test_modules_with_w1_on_the_newest_kernel() {
	tools/simboard/simboard make --target arm64-latest -- -s OUT="$scratch" W=1 \
		KCFLAGS=-Werror modules board-module >"$scratch/log" 2>&1 || fail "$(cat "$scratch/log")"
	! grep -E '^WARNING|\.[ch]:.*warning:' "$scratch/log" || fail "there are warnings"
}

# That kernel's root has libgpiod 2, which the host may lack.
test_the_code_for_libgpiod_2_without_warnings() {
	local object=$scratch/obj/tools/lib/opto/device/gpio-v2.o

	tools/simboard/simboard make --target arm64-latest -- -s OUT="$scratch" WERROR=-Werror "$object"
	nm "$object" | grep -q gpiod_chip_request_lines
}

test_tools_without_warnings_and_libopto_without_globals() {
	silent make -s BUILD="$scratch/build" WERROR=-Werror tools overlays manuals \
		"$scratch/build/obj/libopto.a"

	objdump -t "$scratch/build/obj/libopto.a" >"$scratch/symbols"
	has ' O \.data\.rel\.ro' "$scratch/symbols"
	! grep -E '\.t?(data|bss)' "$scratch/symbols" | grep -vE ' d  |\.data\.rel\.ro' ||
		fail "those variables can be written"
}

test_libopto_has_layers_and_no_circles() {
	silent make -s BUILD="$scratch/build" CFLAGS=-O0 "$scratch/build/obj/libopto.a"
	/usr/bin/python3 tools/testing/layers.py "$scratch/build/obj"
}

run_tests
