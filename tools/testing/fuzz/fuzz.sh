#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Fuzz every parser from the samples: FUZZ_RUNS inputs each, from FUZZ_SEED.
# An input that fails is kept in build/test/.

top=$PWD
# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$top/tools/testing/selftests/lib/tap.sh"

samples=$top/tools/testing/samples
fuzzer=$top/build/test/fuzzer
cc=(clang -g -O1 "-fsanitize=fuzzer,address,undefined" -fno-sanitize-recover=all -D_GNU_SOURCE
	-Iinclude -Itools -DOPTO_VERSION='""')

rm -f "$fuzzer"
"${cc[@]}" -c -o "$fuzzer.o" tools/testing/fuzz/parsers.c &&
	"${cc[@]}" -Dexit=fuzz_exit -Dmalloc=fuzz_malloc -Dcalloc=fuzz_calloc -Dfree=fuzz_free \
		-Dfopen=fuzz_fopen -Dfclose=fuzz_fclose -Diconv_open=fuzz_iconv_open \
		-Diconv_close=fuzz_iconv_close -o "$fuzzer" "$fuzzer.o" \
		tools/lib/opto/*/*.c tools/ccdcam/{npy,rows}.c \
		tools/lib/cli/{caveat,cli,device,identity,interrupt,library,npy-write,options,outfile,place}.c \
		tools/linescan/{lamps,saleae,sigrok,splitter,trace,transfer}.c \
		-lcsv -lgpiod -liio -lyaml

# fuzz PARSER SEED-FILE...
fuzz() {
	mkdir corpus
	cp "${@:2}" corpus
	PARSER=$1 "$fuzzer" -seed="${FUZZ_SEED:-1}" -runs="${FUZZ_RUNS:-10000}" -close_fd_mask=2 \
		-artifact_prefix="$top/build/test/" corpus
}

test_frame_stream() {
	fuzz frames "$samples"/*.raw
}

# The seeds are as long as packets of the narrowest and of the widest groups.
test_packets_of_the_spi_link() {
	head -c 72 /dev/zero >narrow
	head -c 4168 /dev/zero | tr '\0' '\377' >wide
	fuzz packet narrow wide
}

test_npy() {
	/usr/bin/python3 -c 'import numpy; numpy.save("a", numpy.ones((4, 2, 3), "f2", order="F"))'
	fuzz npy a.npy
}

test_calibration() {
	fuzz calibration "$samples"/depthcam-*.cal
}

test_gains() {
	CAPTURE=$samples/kai29050-v2.raw fuzz gains "$samples"/ccdcam-v1.gains
}

test_defect_map() {
	fuzz defects "$samples"/ccdcam-*.csv
}

test_dark_file() {
	fuzz dark "$samples"/linescan-*.csv
}

test_calibration_of_a_gauge() {
	CAPTURE=$samples/linescan-v2.npy fuzz scale "$samples"/linescan-v1-gauge.cal
}

test_wavelength_scale() {
	CAPTURE=$samples/linescan-v2.npy fuzz wavelengths "$samples"/linescan-v1-wavelengths.cal
}

test_capture_through_a_gauge() {
	fuzz gauge "$samples"/linescan-*.{csv,npy}
}

test_lines_of_a_lamp() {
	printf 'mercury,fluorescent,12.5=404.66nm,0.6438um' >lines
	fuzz lamp lines
}

test_hex_dump() {
	echo 'f3 b8 13 8c 05 08 f2 07 88 00 ff 7f c8 0a 14 1e 28 0f 19 0x00,00 # a' >dump
	fuzz trace dump
}

test_analyser_traces() {
	fuzz trace "$samples"/*-trace.*
}

test_lens_file() {
	fuzz lens "$samples"/lens-*
}

test_notes_of_a_npy() {
	/usr/bin/python3 -c 'import numpy; numpy.save("ccd", numpy.ones((2, 3), "u2"))'
	cat "$samples/ccdcam-v2-notes.txt" >>ccd.npy
	fuzz notes "$samples"/*.npy ccd.npy
}

test_clock_table() {
	fuzz clocks "$samples"/kai29050-clocks-*
}

run_tests
