// SPDX-License-Identifier: GPL-2.0-only
//
// Drives a KAI-29050 and streams its frames. Documentation/gateware.rst
// describes the ports.
//
// A frame is exposed, then read: the two do not overlap, so a slow reader can
// never lengthen an exposure. While it waits, the core dumps lines.

`include "opto_defines.vh"

module kai29050_core (
	`include "opto_bus_ports.vh"

	input wire clk,
	// Asynchronous; its rising edge counts.
	input wire trigger,
	// V1 to V4 from bit 0, then V1's third level
	output reg [4:0] v_bottom = 0,
	output reg [4:0] v_top = 0,
	output reg fdg = 0,
	output reg sub = 0,
	output wire [31:0] h1s,
	output wire [31:0] h1b,
	output wire [31:0] h2s,
	output wire [31:0] h2b,
	output wire [31:0] h2sl,
	output wire [31:0] reset_gate,
	output wire [7:0] shp,
	output wire [7:0] shd,
	// Output a in the lowest 16 bits
	input wire [63:0] adc
);
	// What the pins are doing
	localparam [2:0] OFF = 0, PAUSE = 1, DECIDE = 2, VERTICAL = 3, SHIFT = 4, SHUTTER = 5,
		STOP = 6;
	// Where the frame has got to
	localparam [3:0] WAIT = 0, EXPOSE = 1, FLUSH = 2, CLEAR = 3, SKIP = 4, IMAGE = 5, GAP = 6,
		OVERSCAN = 7, DONE = 8;
	localparam [15:0] DUMMIES = `KAI29050_DUMMY_PIXELS;

	// Some settings only go into the header, and no frames alternate.
	/* verilator lint_off UNUSED */
	wire [32 * `OPTO_NUM_SETTINGS - 1:0] settings;
	wire [31:0] step_word;
	wire odd;
	/* verilator lint_on UNUSED */
	wire run, ready, room, trigger_seen;

	wire [15:0] us = {8'd0, settings[32 * `OPTO_SET_US_TICKS +: 8]};
	wire [39:0] exposure = settings[32 * `KAI29050_SET_EXPOSURE_LO +: 40];
	wire [39:0] lead = {8'd0, settings[32 * `KAI29050_SET_LEAD_TICKS +: 32]};
	wire [39:0] flush_ticks = {8'd0, settings[32 * `KAI29050_SET_FLUSH_TICKS +: 32]};
	wire [1:0] outputs = settings[32 * `KAI29050_SET_OUTPUTS +: 2];
	wire [1:0] mode = settings[32 * `KAI29050_SET_TRIGGER +: 2];
	wire [4:0] binning = settings[32 * `KAI29050_SET_BINNING +: 5];
	wire [15:0] pixels = settings[32 * `KAI29050_SET_PIXELS +: 16];
	wire [3:0] last_line_step = settings[32 * `KAI29050_SET_STEPS +: 4] - 4'd1;
	wire [3:0] last_frame_step = settings[32 * `KAI29050_SET_STEPS + 8 +: 4] - 4'd1;
	wire right = (outputs & `KAI29050_RIGHT) != 0, top = (outputs & `KAI29050_TOP) != 0;
	wire [1:0] lanes_log2 = {1'b0, right} + {1'b0, top};
	// One output also has to clock through the far end's dummy pixels.
	wire [15:0] trailing = right ? 16'd0 : DUMMIES;
	// With the dummy row
	wire [12:0] all_rows = top ? `KAI29050_HEIGHT / 2 + 1 : `KAI29050_HEIGHT + 1;

	reg [2:0] state = OFF;
	reg [3:0] stage = WAIT;
	reg [15:0] timer = 0;
	// The table's next step, and whether the one being played is its last
	reg [4:0] step = 0;
	reg last_step = 0;
	// Rows or lines left in this stage, and rows left for this line
	reg [12:0] count = 0;
	reg [4:0] to_bin = 0;
	// Clocks until the frame sequence must start
	reg [39:0] remaining = 0;
	reg flush_late = 0, triggered = 0, trigger_was = 0, storing = 0, sample = 0, finish = 0;

	wire expired = timer <= 1;
	wire reading = stage == IMAGE || stage == OVERSCAN;
	wire long_exposure = exposure > lead + flush_ticks + {24'd0, us};
	wire wanted = (count == 0 || long_exposure) && (triggered || mode != `KAI29050_TRIGGER_EXTERNAL);
	wire deciding = run && state == DECIDE;
	wire start = deciding && stage == WAIT && wanted && ready && !fdg;
	wire stalled = deciding && reading && count != 0 && !room;

	opto_sync trigger_sync (.clk(clk), .in(trigger), .out(trigger_seen));

	task pause(input [15:0] ticks);
		begin
			state <= PAUSE;
			timer <= ticks;
		end
	endtask

	task show_step;
		begin
			v_bottom <= step_word[4:0];
			// Swapping V2 and V4 sends the top half down as well.
			v_top <= top ? step_word[12:8] :
				 {step_word[4], step_word[1], step_word[2], step_word[3], step_word[0]};
		end
	endtask

	// The table is read a clock ahead, so step must be right already.
	task play_step;
		reg last;
		begin
			last = step[3:0] == (step[4] ? last_frame_step : last_line_step);
			show_step;
			state <= VERTICAL;
			last_step <= last;
			step <= last ? 5'd0 : step + 1;
			// Only t_hs has to pass before a line is shifted out.
			timer <= last && storing && to_bin <= 1 ? us - 16'd1 : step_word[31:16];
		end
	endtask

	task set_fdg(input level);
		begin
			fdg <= level;
			pause(2 * us);
		end
	endtask

	task dump_row;
		if (!fdg) begin
			set_fdg(1);
		end else begin
			if (count != 0)
				count <= count - 1;
			play_step;
		end
	endtask

	task shift_line;
		begin
			state <= SHIFT;
			timer <= DUMMIES + pixels + trailing;
		end
	endtask

	task next_stage(input [3:0] next, input integer setting);
		begin
			stage <= next;
			count <= settings[32 * setting +: 13];
		end
	endtask

	always @(posedge clk) begin
		timer <= timer - 1;
		remaining <= remaining - 1;
		finish <= 0;
		sample <= state == SHIFT && storing && timer <= pixels + trailing && timer > trailing;
		trigger_was <= trigger_seen;
		// An edge during a frame would start one late, at a time that nobody chose.
		if (trigger_seen && !trigger_was && stage == WAIT)
			triggered <= 1;

		case (state)
		OFF: begin
			{v_bottom, v_top, fdg, triggered, storing} <= 0;
			stage <= WAIT;
			count <= all_rows;
			step <= {1'b0, last_line_step};
			if (run && step == {1'b0, last_line_step} && timer == 0) begin
				show_step;
				step <= 0;
				pause(16 * us);
			end
			timer <= {15'd0, !run};
		end
		PAUSE: if (expired)
			state <= DECIDE;
		SHUTTER: if (expired) begin
			sub <= 0;
			remaining <= exposure - lead;
			pause(us);
		end
		VERTICAL: if (expired) begin
			if (!last_step) begin
				play_step;
			end else if (storing && to_bin > 1) begin
				to_bin <= to_bin - 1;
				play_step;
			end else if (storing || stage == CLEAR) begin
				shift_line;
			end else begin
				state <= DECIDE;
			end
		end
		SHIFT: if (expired || !run) begin
			storing <= 0;
			state <= DECIDE;
			if (stage == CLEAR)
				next_stage(SKIP, `KAI29050_SET_SKIP_ROWS);
		end
		STOP: if (expired)
			state <= OFF;
		default: if (!run) begin
			state <= STOP;
			timer <= 16 * us;
		end else case (stage)
		WAIT: if (start) begin
			{sub, state, timer} <= {1'b1, SHUTTER, us};
			stage <= EXPOSE;
			triggered <= 0;
			flush_late <= long_exposure;
		end else if (wanted && ready) begin
			set_fdg(0);
		end else begin
			dump_row;
		end
		EXPOSE: if (flush_late && remaining <= flush_ticks) begin
			stage <= FLUSH;
			count <= all_rows;
			flush_late <= 0;
		end else if (remaining == 2) begin
			step <= `KAI29050_MAX_STEPS;
		end else if (remaining == 1) begin
			stage <= CLEAR;
			play_step;
		end
		FLUSH, SKIP, GAP: if (count != 0)
			dump_row;
		else if (fdg)
			set_fdg(0);
		else if (stage == FLUSH)
			stage <= EXPOSE;
		else if (stage == SKIP)
			next_stage(IMAGE, `KAI29050_SET_LINES);
		else
			next_stage(OVERSCAN, `KAI29050_SET_OVERSCAN_LINES);
		IMAGE, OVERSCAN: if (count != 0) begin
			if (room) begin
				count <= count - 1;
				to_bin <= stage == IMAGE ? binning : 5'd1;
				storing <= 1;
				play_step;
			end
		end else if (stage == IMAGE) begin
			next_stage(GAP, `KAI29050_SET_GAP_ROWS);
		end else begin
			finish <= 1;
			next_stage(mode == `KAI29050_TRIGGER_SINGLE ? DONE : WAIT,
				   `KAI29050_SET_TAIL_ROWS);
		end
		default: ;
		endcase
		endcase
	end

	kai29050_horizontal horizontal (
		.clk(clk), .on(state != OFF && state != STOP), .shift(state == SHIFT), .split(right),
		.strobes(settings[32 * `KAI29050_SET_STROBES +: 16]), .h1s(h1s), .h1b(h1b),
		.h2s(h2s), .h2b(h2b), .h2sl(h2sl), .reset_gate(reset_gate), .shp(shp), .shd(shd)
	);

	opto_capture #(.SENSOR(`OPTO_SENSOR_KAI29050), .FIFO_ABITS(12)) capture (
		`include "opto_bus_connect.vh"
		.clk(clk), .run(run), .busy(state != OFF), .settings(settings),
		.table_index(step), .table_word(step_word), .ready(ready), .start(start), .odd(odd),
		.line_words(pixels >> (2'd2 - lanes_log2)), .room(room), .stalled(stalled),
		.light_cut(1'b0), .sample(sample), .finish(finish),
		.samples(top && !right ? {32'd0, adc[47:32], adc[15:0]} : adc),
		.lanes_log2(lanes_log2)
	);
endmodule
