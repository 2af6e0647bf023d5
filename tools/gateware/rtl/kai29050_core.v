// SPDX-License-Identifier: GPL-2.0-only
//
// Drives a KAI-29050 and streams its frames. Documentation/gateware.rst
// describes the ports.

`default_nettype none
`include "opto_defines.vh"

module kai29050_core #(
	// The shutter pulse's hard limit: 4 us at 40 MHz. The driver asks for up to 2.6 us,
	// rounded up to ticks.
	parameter SHUTTER_TICKS = 160
) (
	`include "opto_bus_ports.vh"

	input wire clk,
	input wire clock_lost,
	output wire kill,
	// Asynchronous; no frame starts while it is high.
	input wire backlog,
	// Asynchronous; its rising edge counts while armed is high.
	input wire trigger,
	output wire armed,
	output wire exposing,

	// V1 to V4 from bit 0, then V1's third level
	output wire [4:0] v_bottom,
	output wire [4:0] v_top,
	output wire fdg,
	output wire sub,
	output wire [31:0] h1s,
	output wire [31:0] h1b,
	output wire [31:0] h2s,
	output wire [31:0] h2b,
	output wire [31:0] h2sl,
	output wire [31:0] reset_gate,

	// For the front end
	output wire [7:0] shp,
	output wire [7:0] shd,
	output wire [7:0] adc_clock,
	output wire clamp,
	output wire blank,
	output wire line_sync,
	output wire frame_sync,
	// Output a in the lowest 16 bits
	input wire [63:0] adc
);
	// Some settings only go into the header, and no frames alternate.
	/* verilator lint_off UNUSED */
	wire [32 * `OPTO_NUM_SETTINGS - 1:0] settings;
	wire odd;
	/* verilator lint_on UNUSED */

	wire reset, run, busy, on, caught_up, ready, room, triggered;
	wire start, finish, stalled, sample, valid, finished;
	wire [63:0] word;
	wire park, rest, shutter, move_gate, move_row, before_line, transfer, clear_line, read_line;
	wire pausing, playing, shifting;
	wire end_due, flush_due, holds_flush, overlaps, overlap_due, overexposed;
	wire [39:0] exposed;
	wire [15:0] settle_ticks;
	wire [4:0] table_index;
	wire [31:0] table_word;

	// What the pins of the same names show a tick later
	wire next_armed, next_fdg, next_sub;
	wire next_clamp, next_blank, next_line_sync, next_frame_sync;
	wire [4:0] next_bottom, next_top;
	wire [7:0] next_adc_clock;

	wire [7:0] us_ticks = settings[32 * `OPTO_SET_US_TICKS +: 8];
	wire [39:0] wanted_exposure = settings[32 * `KAI29050_SET_EXPOSURE_LO +: 40];
	wire [1:0] outputs = settings[32 * `KAI29050_SET_OUTPUTS +: 2];
	wire [12:0] pixels = settings[32 * `KAI29050_SET_PIXELS +: 13];
	wire [15:0] strobes = settings[32 * `KAI29050_SET_STROBES +: 16];
	wire right = (outputs & `KAI29050_RIGHT) != 0;
	wire top = (outputs & `KAI29050_TOP) != 0;
	// With the dummy row
	wire [12:0] all_rows = top ? `KAI29050_HEIGHT / 2 + 1 : `KAI29050_HEIGHT + 1;
	wire [1:0] lanes_log2 = {1'b0, right} + {1'b0, top};
	// Without b, output c takes the second lane.
	wire [63:0] lanes = top && !right ? {32'd0, adc[47:32], adc[15:0]} : adc;

	opto_trigger trigger_input (
		.clk(clk), .trigger(trigger), .armed(next_armed), .start(start),
		.triggered(triggered)
	);

	kai29050_sequencer sequencer (
		.clk(clk), .reset(reset), .run(run),
		.mode(settings[32 * `KAI29050_SET_TRIGGER +: 2]),
		.binning(settings[32 * `KAI29050_SET_BINNING +: 5]),
		.all_rows(all_rows),
		.skip_rows(settings[32 * `KAI29050_SET_SKIP_ROWS +: 13]),
		.image_lines(settings[32 * `KAI29050_SET_LINES +: 13]),
		.between_rows(settings[32 * `KAI29050_SET_BETWEEN_ROWS +: 13]),
		.gap_rows(settings[32 * `KAI29050_SET_GAP_ROWS +: 13]),
		.overscan_lines(settings[32 * `KAI29050_SET_OVERSCAN_LINES +: 13]),
		.tail_rows(settings[32 * `KAI29050_SET_TAIL_ROWS +: 13]),
		.end_due(end_due), .flush_due(flush_due), .holds_flush(holds_flush),
		.overlaps(overlaps), .overlap_due(overlap_due),
		.caught_up(caught_up), .ready(ready), .room(room),
		.start(start), .finish(finish), .stalled(stalled),
		.armed(next_armed), .triggered(triggered),
		.acting(pausing || playing || shifting), .park(park), .rest(rest),
		.shutter(shutter), .move_gate(move_gate), .move_row(move_row),
		.before_line(before_line), .transfer(transfer), .clear_line(clear_line),
		.read_line(read_line), .fdg(next_fdg), .busy(busy), .on(on)
	);

	kai29050_exposure exposure (
		.clk(clk), .reset(!busy), .wanted(wanted_exposure),
		.lead_ticks(settings[32 * `KAI29050_SET_LEAD_TICKS +: 32]),
		.flush_ticks(settings[32 * `KAI29050_SET_FLUSH_TICKS +: 32]), .us_ticks(us_ticks),
		.overlap_ticks(settings[32 * `KAI29050_SET_OVERLAP_TICKS +: 32]),
		.sub(next_sub), .transfer(transfer), .stalled(stalled), .exposed(exposed),
		.end_due(end_due), .flush_due(flush_due), .holds_flush(holds_flush),
		.overlaps(overlaps), .overlap_due(overlap_due), .overexposed(overexposed)
	);

	kai29050_pauses pauses (
		.clk(clk), .reset(reset), .us_ticks(us_ticks),
		.edge_ticks(settings[32 * `KAI29050_SET_EDGE_TICKS +: 8]),
		.shutter(shutter), .move_gate(move_gate), .rest(rest), .settle_ticks(settle_ticks),
		.busy(pausing), .sub(next_sub)
	);

	kai29050_vertical vertical (
		.clk(clk), .reset(reset || (!busy && !park)),
		.line_steps(settings[32 * `KAI29050_SET_STEPS +: 4]),
		.frame_steps(settings[32 * `KAI29050_SET_STEPS + 8 +: 4]), .split(top),
		.index(table_index), .step(table_word), .park(park), .play_line(move_row),
		.play_frame(transfer), .before_line(before_line), .hs_ticks(settle_ticks),
		.busy(playing), .bottom(next_bottom), .top(next_top)
	);

	kai29050_line line (
		.clk(clk), .reset(!run), .split(right), .pixels(pixels),
		.before_window(settings[32 * `KAI29050_SET_SKIP_PIXELS +: 13]),
		.after_window(settings[32 * `KAI29050_SET_SKIP_PIXELS + 16 +: 13]),
		.new_frame(transfer), .clear(clear_line), .read(read_line), .shifting(shifting),
		.sample(sample), .clamp(next_clamp), .blank(next_blank),
		.line_sync(next_line_sync), .frame_sync(next_frame_sync)
	);

	kai29050_pins #(.SHUTTER_TICKS(SHUTTER_TICKS)) sensor_pins (
		.clk(clk), .kill(kill), .next_bottom(next_bottom), .next_top(next_top),
		.next_fdg(next_fdg), .next_sub(next_sub), .playing(playing), .on(on),
		.shift(shifting), .split(right),
		.reset_pattern(settings[32 * `KAI29050_SET_RESET_GATE +: 8]),
		.v_bottom(v_bottom), .v_top(v_top), .fdg(fdg), .sub(sub), .h1s(h1s), .h1b(h1b),
		.h2s(h2s), .h2b(h2b), .h2sl(h2sl), .reset_gate(reset_gate), .exposing(exposing)
	);

	opto_pins #(24) front_end_patterns (
		.clk(clk), .kill(kill), .levels(on ? {next_adc_clock, strobes} : 24'd0),
		.pins({adc_clock, shd, shp})
	);

	opto_pins #(5) board_pins (
		.clk(clk), .kill(kill),
		.levels({next_clamp, next_blank && on, next_line_sync, next_frame_sync,
			 next_armed}),
		.pins({clamp, blank, line_sync, frame_sync, armed})
	);

	opto_sampler sampler (
		.clk(clk), .reset(!run), .latency(settings[32 * `OPTO_SET_ADC_LATENCY +: 7]),
		.lanes_log2(lanes_log2), .sample(sample), .finish(finish), .adc(lanes),
		.word(word), .valid(valid), .finished(finished)
	);

	// A frame that starts at its shutter pulse will have the exposure that is wanted. An
	// overlapped one starts at its transfer, when the exposure has been measured.
	opto_capture #(.SENSOR(`OPTO_SENSOR_KAI29050), .FIFO_ABITS(12)) capture (
		`include "opto_bus_connect.vh"
		.clk(clk), .clock_lost(clock_lost), .backlog(backlog), .reset(reset), .kill(kill),
		.run(run), .busy(busy), .settings(settings), .adc_clock(next_adc_clock),
		.table_index(table_index), .table_word(table_word),
		.caught_up(caught_up), .ready(ready),
		.line_words({3'd0, pixels} >> (2'd2 - lanes_log2)), .room(room),
		.start(start), .stamp(shutter), .exposure(transfer ? exposed : wanted_exposure),
		.events({overexposed, 1'b0, stalled}), .odd(odd),
		.valid(valid), .word(word), .finished(finished)
	);

`ifdef PROVE_SAFE_LEVELS
	always @* begin
		if (!aresetn || clock_lost)
			assert(kill);
		if (kill)
			assert({armed, exposing, v_bottom, v_top, fdg, sub, h1s, h1b, h2s, h2b,
				h2sl, reset_gate, shp, shd, adc_clock, clamp, blank, line_sync,
				frame_sync} == 0);
	end
`endif
endmodule

`default_nettype wire
