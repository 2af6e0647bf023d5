# SPDX-License-Identifier: GPL-2.0-only
#
# Judge nextpnr's log of a ULX3S design: print each clock and each crossing between two
# against its limit, and fail if one misses it. nextpnr itself judges no crossing, and gives
# a clock that it knows nothing of a limit that any design meets.

# The log has estimates first, and the routed design's figures last, which replace them.
{ gsub(/\$glbnet\$|\$TRELLIS_IO_IN|[':(]/, "") }

/Max frequency for clock/ {
	reached[$6] = $7
	wanted[$6] = $11
}

/Max delay (pos|neg)edge .*-> (pos|neg)edge/ {
	delay[$5 " to " ($7 == "negedge" ? "falling " : "") $8] = $9
}

function judge(good, text) {
	print (good ? "ok   " : "MISS ") text
	failed = failed || !good
}

function judge_clock(name) {
	judge(wanted[name] >= 20 && reached[name] >= wanted[name],
	      name ": " reached[name] " MHz, needs " wanted[name])
}

function judge_crossing(name, periods, clock,    most) {
	most = wanted[clock] ? 1000 * periods / wanted[clock] - SKEW_NS : 0
	judge(name in delay && delay[name] <= most,
	      sprintf("%s: %s ns, may take %.2f", name, delay[name], most))
}

END {
	SKEW_NS = 1

	for (name in reached)
		if (name !~ /^(aclk|clk|fast_clk|spi_sck)$/)
			judge(0, name ": no such clock is known")

	judge_clock("aclk")
	judge_clock("clk")
	judge_clock("fast_clk")
	judge_clock("spi_sck")

	# See head_mid_tick.v.
	judge_crossing("clk to falling fast_clk", 0.5, "fast_clk")
	judge_crossing("clk to fast_clk", 2, "fast_clk")
	judge_crossing("fast_clk to clk", 2, "fast_clk")

	# Gray codes must arrive within a period of the clock that sends them, and values that
	# stand still before their synchronised signal does.
	judge_crossing("aclk to clk", 1, "aclk")
	judge_crossing("clk to aclk", 1, "aclk")
	judge_crossing("aclk to spi_sck", 1, "aclk")
	judge_crossing("spi_sck to aclk", 1, "aclk")

	exit failed
}
