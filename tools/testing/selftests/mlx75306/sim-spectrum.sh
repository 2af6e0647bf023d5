#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=dash
#
# linescan wavelengths and spectrum through the driver, with pixels that differ by 12 %.

# shellcheck source=tools/testing/selftests/lib/line.sh
. "$(dirname "$0")/../lib/line.sh"

WHITE=1 SEPARATE=2 FLUORESCENT=4

set_up() {
	scene prnu_permille=120 light_nw_cm2=5000 dark_millilsb_ms=1000
}

# scale_error FROM TO: the worst of w.cal between those wavelengths
scale_error() {
	linescan spectrum --wavelengths w.cal --average 1 -t 100us |
		awk -F , -v from="$1" -v to="$2" -v mirrored="$(cat $sim/line0/mirrored)" '
			NR > 1 && $1 > from && $1 < to {
				n = mirrored ? 143 - $3 : $3 - 2
				error = $1 - (385 + 2.25 * n + 0.001 * n * n)
				if (error * error > worst * worst)
					worst = error < 0 ? -error : error
			}
			END { print (NR == 143 ? worst : "no spectrum") }'
}

# absorbance_error FILE: the worst, if most pixels have a value
absorbance_error() {
	awk -F , '# BusyBox has no exp().
		function bell(x, power, i) {
			power = 1 - x * x / 2 / 65536
			for (i = 0; i < 16; i++)
				power *= power
			return power
		}
		NR > 1 && $2 != "nan" {
			n = $1 - 2
			error = $2 - 0.8 * bell((385 + 2.25 * n + 0.001 * n * n - 520) / 30)
			if (error * error > worst * worst)
				worst = error < 0 ? -error : error
			values++
		}
		END { print (values > 25 ? worst : "no values") }' "$1"
}

test_separate_lines_within_400_pm_in_either_direction() {
	for mirrored in 0 1; do
		scene lamp=$SEPARATE mirrored=$mirrored
		linescan wavelengths --force -o w.cal -l 404.66nm,435.83nm,479.99nm,546.07nm,643.85nm
		figure "separate lines, nm" 0 0.4 "$(scale_error 404 644)"
	done
}

test_a_fluorescent_lamp_within_a_nanometre() {
	scene lamp=$FLUORESCENT
	linescan wavelengths -o w.cal -l fluorescent
	figure "a fluorescent lamp, nm" 0 1 "$(scale_error 404 632)"
}

test_absorbance_within_a_hundredth_also_at_another_integration() {
	scene lamp=$WHITE
	linescan capture --auto-exposure -o reference.csv
	dark_capture -n 256 --like reference.csv -o dark.csv
	set -- linescan spectrum --absorbance --reference reference.csv --dark dark.csv

	scene dye_milli=800
	"$@" -o a.csv
	figure absorbance 0 0.01 "$(absorbance_error a.csv)"

	exits 1 'record the dark file at that time' "$@" -t 12ms
	dark_capture -t 12ms -o long.csv
	exits 0 'pixels are saturated' "$@" -t 12ms --dark long.csv
	figure "absorbance at 12 ms" 0 0.01 "$(absorbance_error stdout)"
}

run_tests
