# SPDX-License-Identifier: GPL-2.0-only
#
# awk -v column=2|3: print "LABEL PORT" for each pin in the manual's table of a ULX3S's pins.
# A row such as "GP3-GN6  row[0-7]" goes through GP3, GN3, GP4 and so on.

function number(label) {
	return 2 * substr(label, 3) + (label ~ /^GN/)
}

$1 == "ULX3S" && $2 == "MLX75024" { in_table = 1; next }
NF == 0 { in_table = 0 }
!in_table || /^=/ { next }

{
	gsub(/`/, "")
	port = $column
}

port == "-" { next }

split($1, ends, "-") == 1 { print $1, port; next }

{
	split(port, parts, /[][-]/)
	for (pin = number(ends[1]); pin <= number(ends[2]); pin++)
		print (pin % 2 ? "GN" : "GP") int(pin / 2), parts[1] "[" parts[2]++ "]"
	if (parts[2] != parts[3] + 1)
		print "a range of the wrong length:", $0
}
