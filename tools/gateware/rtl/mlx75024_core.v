// SPDX-License-Identifier: GPL-2.0-only
//
// Drives an MLX75024 and streams its frames. Documentation/gateware.rst
// describes the ports.

`default_nettype none
`include "opto_defines.vh"

module mlx75024_core #(
	// The illumination's hard limits. They are times only if clk is no slower than
	// CLOCK_HZ, or the driver says so; see mlx75024_light_guard.v.
	parameter DUTY_PERCENT = `MLX75024_DEFAULT_DUTY_PERCENT,
	parameter BURST_TICKS = 210000,
	parameter CLOCK_HZ = 40000000,
	// The widest ADCs from which the core can form I and Q: 8 to 14, or 0 to do without
	// those and their block RAM.
	parameter IQ_BITS = 0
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
	output wire sync,

	output wire [7:0] row,
	output wire [7:0] column,
	output wire latch_enable,
	output wire pixelflush,
	output wire core_reset,
	output wire shutter,
	output wire cs,
	output wire [7:0] dmix0,
	output wire [7:0] dmix1,
	output wire [7:0] light,
	output wire [7:0] adc_clock,
	// OUT0 in the lowest 16 bits
	input wire [63:0] adc
);
	// Most settings only go into the header, and this core has no table.
	/* verilator lint_off UNUSED */
	wire [32 * `OPTO_NUM_SETTINGS - 1:0] settings;
	wire [31:0] no_table;
	/* verilator lint_on UNUSED */

	wire reset, run, busy, caught_up, ready, room, odd, frame_due, triggered, start, finish;
	wire show_latches, initialise, read, scan_done, sample, stalled;
	wire flush, modulate, shining, light_cut;
	wire taps_valid, taps_finished, valid, finished;
	wire [63:0] taps, word;
	wire [1:0] phase;
	wire [15:0] latches;

	// What the pins of the same names show a tick later
	wire next_latch_enable, next_pixelflush, next_core_reset, next_shutter, next_sync;
	wire [7:0] next_row, next_column, next_dmix0, next_dmix1, next_light, next_adc_clock;

	wire [63:0] integrations = settings[32 * `MLX75024_SET_INTEGRATION +: 64];
	wire [63:0] dividers = settings[32 * `MLX75024_SET_DIVIDER +: 64];
	wire [63:0] fine_steps = settings[32 * `MLX75024_SET_PHASE_STEP +: 64];
	wire [15:0] read_latches = settings[32 * `MLX75024_SET_LATCHES +: 16];
	wire [7:0] addresses = settings[32 * `MLX75024_SET_ADDRESSES +: 8];
	wire external = settings[32 * `MLX75024_SET_EXTERNAL];
	wire next_armed = external && frame_due && caught_up;

	opto_trigger trigger_input (
		.clk(clk), .trigger(trigger), .armed(next_armed), .start(start),
		.triggered(triggered)
	);

	mlx75024_sequencer sequencer (
		.clk(clk), .reset(reset), .run(run),
		.us_ticks(settings[32 * `OPTO_SET_US_TICKS +: 8]),
		.integration(integrations[32 * odd +: 24]),
		.frame_ticks(settings[32 * `MLX75024_SET_FRAME_TICKS +: 32]),
		.phase_ticks(settings[32 * `MLX75024_SET_PHASE_TICKS +: 32]),
		.read_latches(read_latches),
		.frame_due(frame_due), .go(ready && (triggered || !external)), .start(start),
		.finish(finish), .phase(phase), .busy(busy),
		.show_latches(show_latches), .latches(latches), .initialise(initialise),
		.read(read), .scan_done(scan_done), .flush(flush), .modulate(modulate),
		.latch_enable(next_latch_enable), .pixelflush(next_pixelflush),
		.core_reset(next_core_reset), .shutter(next_shutter), .sync(next_sync)
	);

	mlx75024_scan scan (
		.clk(clk), .reset(reset || !busy),
		.first_row(settings[32 * `MLX75024_SET_FIRST_ROW +: 8]),
		.rows(settings[32 * `MLX75024_SET_ROWS +: 8]),
		.first_address(settings[32 * `MLX75024_SET_FIRST_ADDRESS +: 8]),
		.addresses(addresses),
		.flip((read_latches & `MLX75024_LATCH_REVERSE_ROW) != 0),
		.mirror((read_latches & `MLX75024_LATCH_REVERSE_COLUMN) != 0),
		.row_latency(settings[32 * `MLX75024_SET_ROW_LATENCY]),
		.show_latches(show_latches), .latches(latches), .initialise(initialise),
		.read(read), .abort(!run), .room(room), .row(next_row), .column(next_column),
		.sample(sample), .stalled(stalled), .done(scan_done)
	);

	mlx75024_modulator modulator (
		.clk(clk), .reset(reset), .divider(dividers[32 * odd +: 4]),
		.fine_step(fine_steps[32 * odd +: 31]), .phase(phase), .flush(flush),
		.modulate(modulate), .dmix0(next_dmix0), .dmix1(next_dmix1), .light(next_light),
		.shining(shining)
	);

	mlx75024_light_guard #(
		.DUTY_PERCENT(DUTY_PERCENT), .BURST_TICKS(BURST_TICKS), .CLOCK_HZ(CLOCK_HZ)
	) guard (
		.clk(clk), .kill(kill),
		.clock_4096_hz(settings[32 * `OPTO_SET_CLOCK_HZ + 12 +: 20]),
		.wanted(shining), .pattern(next_light), .light(light), .cut(light_cut)
	);

	opto_pins #(16) address_pins (
		.clk(clk), .kill(kill), .levels(busy ? {next_row, next_column} : 16'd0),
		.pins({row, column})
	);

	// CS is high throughout, which is right whether or not it gates the latches.
	opto_pins #(5) control_pins (
		.clk(clk), .kill(kill),
		.levels({next_latch_enable, next_pixelflush, next_core_reset, next_shutter, busy}),
		.pins({latch_enable, pixelflush, core_reset, shutter, cs})
	);

	opto_pins #(16) dmix_pins (
		.clk(clk), .kill(kill), .levels({next_dmix0, next_dmix1}), .pins({dmix0, dmix1})
	);

	opto_pins #(10) board_pins (
		.clk(clk), .kill(kill),
		.levels({busy ? next_adc_clock : 8'd0, next_armed, next_sync}),
		.pins({adc_clock, armed, sync})
	);

	opto_sampler sampler (
		.clk(clk), .reset(!run), .latency(settings[32 * `OPTO_SET_ADC_LATENCY +: 7]),
		.lanes_log2(2'd2), .sample(sample), .finish(finish), .adc(adc),
		.word(taps), .valid(taps_valid), .finished(taps_finished)
	);

	generate
		if (IQ_BITS != 0) begin : with_iq
			wire chosen = settings[32 * `MLX75024_SET_IQ];
			wire iq_valid, iq_finished;
			wire [63:0] iq_word;

			// A frame of I and Q has as many words as one phase has of taps.
			mlx75024_iq #(.BITS(IQ_BITS)) iq (
				.clk(clk), .reset(!run || !chosen),
				.words_a_phase(settings[32 * `OPTO_SET_PAYLOAD_BYTES + 3 +: 16]),
				.saturation(settings[32 * `MLX75024_SET_SATURATION +: IQ_BITS]),
				.taps_valid(taps_valid), .taps(taps), .taps_finished(taps_finished),
				.valid(iq_valid), .word(iq_word), .finished(iq_finished)
			);

			assign valid = chosen ? iq_valid : taps_valid;
			assign word = chosen ? iq_word : taps;
			assign finished = chosen ? iq_finished : taps_finished;
		end else begin : without_iq
			assign valid = taps_valid;
			assign word = taps;
			assign finished = taps_finished;
		end
	endgenerate

	opto_capture #(
		.SENSOR(`OPTO_SENSOR_MLX75024), .LIMIT(DUTY_PERCENT), .FEATURES(IQ_BITS)
	) capture (
		`include "opto_bus_connect.vh"
		.clk(clk), .clock_lost(clock_lost), .backlog(backlog), .reset(reset), .kill(kill),
		.run(run), .busy(busy), .settings(settings), .adc_clock(next_adc_clock),
		.table_index(5'd0), .table_word(no_table), .caught_up(caught_up), .ready(ready),
		.line_words({8'd0, addresses}), .room(room),
		.start(start), .stamp(start), .exposure(40'd0), .events({1'b0, light_cut, stalled}),
		.odd(odd), .valid(valid), .word(word), .finished(finished)
	);

`ifdef PROVE_SAFE_LEVELS
	always @* begin
		if (!aresetn || clock_lost)
			assert(kill);
		if (kill)
			assert({armed, sync, row, column, latch_enable, pixelflush, core_reset,
				shutter, cs, dmix0, dmix1, light, adc_clock} == 0);
	end
`endif
endmodule

`default_nettype wire
