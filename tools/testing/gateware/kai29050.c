// SPDX-License-Identifier: GPL-2.0-only

#include "ccd-fixture.h"

static void every_mode_gives_the_scene_pixel_for_pixel(void **state)
{
	for (int outputs = 0; outputs < 4; outputs++) {
		b->want[KAI29050_OUTPUTS] = outputs;
		*knob(b, "filter") = outputs % 3;
		start();
		assert_int_equal(wrong_pixels(next_frame()), 0);
		assert_int_equal(b->frame.set[OPTO_SET_PAYLOAD_BYTES], 6644 * 4452 * 2);
		assert_int_equal(b->frame.trailer.status, 0);
		stop();
	}
}

static void random_bands_on_a_random_bus(void **state)
{
	for (int i = 0; i < 12; i++) {
		int first = i & 2 ? random_in(2180, 2260) : random_in(0, 4451),
		    rows = random_in(1, 40);

		shake_the_bus();
		b->rig->bus_percent = random_in(40, 130);
		b->pause_ticks = i % 3 ? 0 : 3000;
		band(first, rows);
		b->want[KAI29050_OUTPUTS] = i % 4;
		b->want[KAI29050_BINNING] = random_in(1, 5);
		b->want[KAI29050_OVERSCAN_X] = 4 * random_in(0, 64);
		b->want[KAI29050_OVERSCAN_Y] = random_in(0, 2);
		b->want[KAI29050_EXPOSURE] = random_in(1000, 3000000);

		start();
		assert_int_equal(wrong_pixels(next_frame()), 0);
		assert_int_equal(wrong_pixels(next_frame()), 0);
		assert_in_range(b->achieved[KAI29050_FIRST_ROW], 0, first + 4);
		assert_true(b->achieved[KAI29050_ROWS] + 8 >= (u64)min(rows, 4452 - first));
		stop();
	}
}

static void exposures_are_as_recorded_at_any_clock(void **state)
{
	static const u32 us[] = { 1, 32, 100, 41000, 42000, 43000, 120000 };

	band(2224, 4);
	for (size_t i = 0; i < ARRAY_SIZE(us); i++) {
		bench_clock(b, i % 2 ? 40000000 : 9500000);
		b->want[KAI29050_EXPOSURE] = us[i] * 1000;
		start();
		assert_int_equal(wrong_pixels(next_frame()), 0);
		assert_in_range(*knob(b, "exposed_us"), max(us[i], 30U), max(us[i], 31U));
		assert_int_equal(*knob(b, "strobe_us"), *knob(b, "exposed_us"));
		stop();
	}
}

/* From here on, the flush happens within the exposure. */
static u64 shortest_long_exposure(void)
{
	bench_resolve(b);

	return b->set[KAI29050_SET_LEAD_TICKS] + b->set[KAI29050_SET_FLUSH_TICKS] +
	       b->set[OPTO_SET_US_TICKS] + 1;
}

static void any_request_at_any_clock(void **state)
{
	for (int i = 0; i < 24; i++) {
		bench_clock(b, i < 4 ? 1000000 : random_in_octaves(1000000, 40000000));
		b->rig->adc_latency = random_in(1, OPTO_MAX_ADC_LATENCY);
		band(i & 2 ? random_in(2200, 2240) : clamp(random_in(-2000, 6500), 0, 4451),
		     random_in(1, 20));
		b->want[KAI29050_OUTPUTS] = i % 4;
		b->want[KAI29050_BINNING] = random_in(1, KAI29050_MAX_BINNING);
		b->want[KAI29050_OVERSCAN_Y] = random_in(0, 2);
		b->want[KAI29050_EXPOSURE] = i % 3 ? (u64)random_in_octaves(1000, 200000000) :
			opto_ticks_to_ns(b->set, shortest_long_exposure() - i % 2);

		start();
		for (int frame = 0; frame < 2; frame++) {
			assert_int_equal(wrong_pixels(next_frame()), 0);
			assert_near(*knob(b, "exposed_us"), b->achieved[KAI29050_EXPOSURE] / 1e3,
				    0.6);
		}
		stop();
	}
}

static char *add_step(char *text, const char *sequence, const char *levels, int ns)
{
	return text + sprintf(text, "%s %s %s %d\n", sequence, levels, levels, ns);
}

/* Rising edges lead by a little, and each sequence has its rest before it, not after. */
static void random_table(char *text)
{
	static const struct {
		const char *leading, *levels;
		int ns;
		bool frame_only;
	} steps[] = {
		{ NULL, "0110", 4000, false }, { "0111", "0011", 4000, false },
		{ "1011", "1001", 4000, false }, { NULL, "1001", 12000, true },
		{ NULL, "2000", 8000, true }, { "2001", "1001", 12000, true },
		{ "1101", "1100", 4000, false }, { "1110", "0110", 1, false },
	};

	text += sprintf(text, "kai29050-clocks 1\n");
	for (int frame = 0; frame < 2; frame++) {
		const char *sequence = frame ? "frame" : "line";

		for (size_t i = 0; i < ARRAY_SIZE(steps); i++) {
			if (steps[i].frame_only && !frame)
				continue;
			if (steps[i].leading && random_in(0, 3))
				text = add_step(text, sequence, steps[i].leading,
						random_in(0, 1) ? 1 : random_in(1, 400));
			text = add_step(text, sequence, steps[i].levels,
					steps[i].ns + random_in(0, 1500));
		}
	}
}

static void any_accepted_table_gives_the_scene(void **state)
{
	char text[1024];

	band(2220, 12);
	for (int i = 0; i < 8; i++) {
		bench_clock(b, i == 5 ? 40000000 : 10000000);
		random_table(text);
		bench_table(b, text);
		b->want[KAI29050_OUTPUTS] = i % 4;
		b->want[KAI29050_BINNING] = random_in(1, 3);
		b->want[KAI29050_EXPOSURE] = i == 7 ? 80000000 : 500000;

		start();
		assert_int_equal(wrong_pixels(next_frame()), 0);
		assert_int_equal(*knob(b, "exposed_us"), b->want[KAI29050_EXPOSURE] / 1000);
		stop();
	}
}

static void an_hour_is_counted_out_and_aborts_at_once(void **state)
{
	b->want[KAI29050_EXPOSURE] = 3600ULL * NSEC_PER_SEC;
	start();
	assert_int_equal(b->achieved[KAI29050_EXPOSURE], 3600ULL * NSEC_PER_SEC);
	stop();

	/* If the upper word were dropped, this would be 100 us. */
	b->set[KAI29050_SET_EXPOSURE_LO] = 4000;
	bench_start(b);
	rig_run(b->rig, 4000000);
	assert_int_equal(*knob(b, "exposed_us"), 0);
	stop();
}

static void single_and_triggered_frames(void **state)
{
	u64 word, edge;

	band(2224, 4);
	b->want[KAI29050_EXPOSURE] = 500000;
	b->want[KAI29050_TRIGGER] = KAI29050_TRIGGER_SINGLE;
	start();
	next_frame();
	b->rig->out = &word;
	b->rig->out_end = &word + 1;
	rig_run(b->rig, 3000000);
	assert_ptr_equal(b->rig->out, &word);
	b->rig->out_end = b->rig->out;
	stop();

	b->want[KAI29050_TRIGGER] = KAI29050_TRIGGER_EXTERNAL;
	start();
	edge = -b->rig->model->now;
	for (int i = 0; i < 2; i++) {
		rig_run(b->rig, 2000000);
		assert_false(b->rig->core->bus.tvalid);
		*knob(b, "trigger") = 1;
		word = edge + b->rig->model->now;
		assert_in_range(next_frame()->header.ticks - word, 0, 20 * 40);
		assert_int_equal(wrong_pixels(&b->frame), 0);
		rig_run(b->rig, 2000000);
		*knob(b, "trigger") = 0;
	}
	stop();
}

static void a_stop_at_any_moment(void **state)
{
	int shutter_ticks;

	bench_clock(b, 1000000);
	band(2224, 4);
	b->want[KAI29050_BINNING] = 2;
	b->want[KAI29050_EXPOSURE] = 50000;

	start();
	shutter_ticks = next_frame()->header.ticks;
	stop();

	/* Closely through the start, and through shutter, transfer and lines */
	for (int ticks = 0; ticks < 2 * shutter_ticks + 14000;
	     ticks += ticks < 100 || abs(ticks - shutter_ticks) < 150 ? 3 : 307) {
		start();
		rig_run(b->rig, ticks);
		stop();
		assert_int_equal(b->rig->core->pins.ccd.v.bottom | b->rig->core->pins.ccd.h.h1s, 0);
	}

	start();
	assert_int_equal(wrong_pixels(next_frame()), 0);
}

static void wrong_clocks_give_a_wrong_picture(void **state)
{
	u32 first;

	without_edges();
	first = b->table[0];
	band(2100, 4);
	b->want[KAI29050_OUTPUTS] = 0;

	/* A row too few is dumped. */
	bench_resolve(b);
	b->set[KAI29050_SET_SKIP_ROWS]--;
	bench_start(b);
	next_frame();
	((u32 *)b->frame.set)[KAI29050_SET_SKIP_ROWS]++;
	assert_true(wrong_pixels(&b->frame) > 20000);
	stop();

	/* The edges run backwards. */
	b->table[0] = b->table[2];
	b->table[2] = first;
	start();
	assert_true(wrong_pixels(next_frame()) > 20000);
	bench_stop(b);

	b->table[2] = b->table[0];
	b->table[0] = first - (1 << 16);
	start();
	next_frame();
	assert_violation("t_v");
}

static u64 (*sensor_tick)(struct model *m, struct pins *pins);

/* As on a board with output b's H1B and H2B crossed */
static u64 tick_with_crossed_barriers(struct model *m, struct pins *pins)
{
	u32 differing = (pins->ccd.h.h1b ^ pins->ccd.h.h2b) & 0xff00;
	struct pins crossed = *pins;

	crossed.ccd.h.h1b ^= differing;
	crossed.ccd.h.h2b ^= differing;

	return sensor_tick(m, &crossed);
}

static void a_swapped_barrier_phase_gives_a_wrong_picture(void **state)
{
	band(2224, 4);
	start();
	assert_int_equal(wrong_pixels(next_frame()), 0);
	stop();

	sensor_tick = b->rig->model->tick;
	b->rig->model->tick = tick_with_crossed_barriers;
	start();
	assert_true(wrong_pixels(next_frame()) > 6000);
}

static void the_model_notices_short_transfers_and_no_power(void **state)
{
	without_edges();
	band(2224, 4);
	b->table[KAI29050_MAX_STEPS + 2] -= 1 << 16;
	start();
	next_frame();
	assert_violation("t_pd");

	b->rig->model->powered = false;
	rig_run(b->rig, 1000);
	assert_violation("while a supply is off");
}

static void the_model_notices_wrong_edges_and_short_lines(void **state)
{
	without_edges();
	band(2224, 4);
	b->table[KAI29050_MAX_STEPS + 2] |= KAI29050_V4;
	start();
	next_frame();
	assert_violation("V4 does not rise");
	bench_stop(b);
	b->table[KAI29050_MAX_STEPS + 2] &= ~KAI29050_V4;

	bench_resolve(b);
	b->set[KAI29050_SET_PIXELS] -= 4;
	bench_start(b);
	rig_run(b->rig, 4000000);
	assert_violation("leaves charge behind");
}

static void table_20_holds_with_any_edges_in_either_direction(void **state)
{
	band(2220, 12);
	b->want[KAI29050_BINNING] = 2;
	b->want[KAI29050_EXPOSURE] = 1000;

	for (int i = 0; i < 8; i++) {
		bool reversed = i & 4;

		sensor_edges(i & 1 ? 400 : 800, i & 2 ? 400 : 800);
		*knob(b, "reversed") = reversed;
		bench_table(b, reversed ? KAI29050_REVERSE_CLOCKS : KAI29050_FORWARD_CLOCKS);
		b->want[KAI29050_OUTPUTS] = i == 4 ? 0 : 3;

		start();
		assert_int_equal(wrong_pixels(next_frame()), 0);
		stop();
	}
}

static u32 violations_named(const char *name)
{
	struct model *model = b->rig->model;
	u32 found = 0;

	start();
	while (!b->rig->core->pins.ccd.clamp) {
		model->last_violation[0] = '\0';
		rig_run(b->rig, 1);
		found += !!strstr(model->last_violation, name);
	}
	bench_stop(b);

	return found;
}

static void the_model_notices_each_missing_margin(void **state)
{
	static const char * const delays[] = { "t_hs", "t_sub", "t_hd", "t_fdg" };

	bench_clock(b, 10000000);
	b->want[KAI29050_EXPOSURE] = 1000;
	band(2, 4448);

	b->set[KAI29050_SET_EDGE_TICKS] = 1;
	for (size_t i = 0; i < ARRAY_SIZE(delays); i++)
		if (!violations_named(delays[i]))
			fail_msg("%s was met", delays[i]);

	sensor_edges(800, 400);
	bench_edges(b, 600);
	b->set[KAI29050_SET_EDGE_TICKS] = 8;
	assert_true(violations_named("cross at 67 %"));
}

static void the_reset_gate_and_the_adc_clock_can_be_placed(void **state)
{
	band(2224, 4);
	b->want[KAI29050_EXPOSURE] = 2000000;
	bench_clock(b, 10000000);

	/* The board's driver brings the reset pulse onto SHP. */
	*knob(b, "reset_delay") = 2;
	start();
	assert_true(wrong_pixels(next_frame()) > 20000);
	stop();

	b->set[KAI29050_SET_RESET_GATE] = 0x40;
	b->set[OPTO_SET_ADC_CLOCK] = 0xc3;
	start();
	assert_int_equal(wrong_pixels(next_frame()), 0);
	assert_int_equal(b->rig->core->pins.adc_clock, 0xc3);
	stop();
}

static void a_trigger_during_the_first_flush_starts_nothing(void **state)
{
	band(2224, 4);
	b->want[KAI29050_EXPOSURE] = 500000;
	b->want[KAI29050_TRIGGER] = KAI29050_TRIGGER_EXTERNAL;
	start();
	rig_run(b->rig, 100000);
	assert_false(b->rig->core->pins.armed);
	pulse_trigger();
	assert_false(sends_within(2000000));

	assert_true(b->rig->core->pins.armed);
	pulse_trigger();
	assert_int_equal(wrong_pixels(next_frame()), 0);
	stop();
}

static void a_missed_end_of_exposure_is_late_and_flagged(void **state)
{
	bench_clock(b, 10000000);
	band(2224, 4);
	b->want[KAI29050_EXPOSURE] = 60000000;
	bench_resolve(b);
	b->set[KAI29050_SET_FLUSH_TICKS] -= 10000;
	bench_start(b);

	assert_int_equal(next_frame()->trailer.status, OPTO_FRAME_OVEREXPOSED);
	assert_in_range(*knob(b, "exposed_us"), 60900, 61000);
	stop();
}

static void the_table_cannot_be_written_while_it_is_in_use(void **state)
{
	bench_clock(b, 10000000);
	band(2224, 4);
	start();
	for (int i = 0; i < OPTO_TABLE_WORDS; i++)
		assert_int_equal(rig_write_bytes(b->rig, OPTO_REG_TABLE + 4 * i, ~0, 15), 2);
	assert_int_equal(wrong_pixels(next_frame()), 0);

	/* The core still finishes its sequence after RUN is cleared. */
	rig_write(b->rig, OPTO_REG_CONTROL, 0);
	assert_int_equal(rig_write_bytes(b->rig, OPTO_REG_TABLE, ~0, 15), 2);
	stop();
	assert_int_equal(rig_write_bytes(b->rig, OPTO_REG_TABLE, ~0, 15), 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		BENCH_TEST(every_mode_gives_the_scene_pixel_for_pixel),
		BENCH_TEST(random_bands_on_a_random_bus),
		BENCH_TEST(exposures_are_as_recorded_at_any_clock),
		BENCH_TEST(any_request_at_any_clock),
		BENCH_TEST(any_accepted_table_gives_the_scene),
		BENCH_TEST(an_hour_is_counted_out_and_aborts_at_once),
		BENCH_TEST(single_and_triggered_frames),
		BENCH_TEST(a_stop_at_any_moment),
		BENCH_TEST(wrong_clocks_give_a_wrong_picture),
		BENCH_TEST(a_swapped_barrier_phase_gives_a_wrong_picture),
		BENCH_TEST(the_model_notices_short_transfers_and_no_power),
		BENCH_TEST(the_model_notices_wrong_edges_and_short_lines),
		BENCH_TEST(table_20_holds_with_any_edges_in_either_direction),
		BENCH_TEST(the_model_notices_each_missing_margin),
		BENCH_TEST(the_reset_gate_and_the_adc_clock_can_be_placed),
		BENCH_TEST(a_trigger_during_the_first_flush_starts_nothing),
		BENCH_TEST(a_missed_end_of_exposure_is_late_and_flagged),
		BENCH_TEST(the_table_cannot_be_written_while_it_is_in_use),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
