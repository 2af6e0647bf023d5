#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The drivers' line coverage, over every boot of the debug kernel in this run.
# The lines that never ran are left in build/test/uncovered.

top=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=tools/testing/selftests/lib/tap.sh
. "$top/tools/testing/selftests/lib/tap.sh"

out=$top/build/simboard/arm64-debug

# Each boot's counts, as gcov's annotated sources
annotate() {
	for data in "$top"/build/test/arm64-debug.*/*.gcda; do
		name=$(basename "$data" .gcda)
		cp "$data" "$(find "$out/modules" -name "$name.gcno")" .
		aarch64-linux-gnu-gcov --stdout "$name.gcda"
	done
}

# The headers' lines count with the driver that includes them.
measure() {
	annotate | awk -F: -v uncovered="$top/build/test/uncovered" '
		$2 + 0 == 0 && $3 == "Source" {
			ours = match($4, /(drivers\/(iio|auxdisplay)|include\/opto)\/.*/)
			file = substr($4, RSTART)
		}
		ours && $2 + 0 && $1 !~ /-$/ { runs[file ":" $2 + 0] += $1 + 0 }
		END {
			printf "" >uncovered
			for (line in runs) {
				part = match(line, /mlx75306|max6951|mlx75024|kai29050/) ? \
					substr(line, RSTART, RLENGTH) : line ~ /seg7/ ? "max6951" : "shared"
				lines[part]++
				if (runs[line])
					covered[part]++
				else
					print line >uncovered
			}
			for (part in lines)
				printf "%s %.1f %% of %d lines\n", part,
					100 * covered[part] / lines[part], lines[part]
		}' | sort
}

test_nine_lines_in_ten_of_each_driver() {
	set -o pipefail
	measure >figures
	sed 's/^/# /' figures >&3
	same 5 "$(wc -l <figures)"
	while read -r _ percent _; do
		between 90 100 "$percent"
	done <figures
}

run_tests 3>&1
