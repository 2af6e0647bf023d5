// SPDX-License-Identifier: GPL-2.0-only
//
// A Zynq-7000's output that is also read, at the pad.

`default_nettype none

module board_loopback (
	input wire out,
	inout wire pad,
	output wire in
);
	IOBUF buffer (.I(out), .T(1'b0), .IO(pad), .O(in));
endmodule

`default_nettype wire
