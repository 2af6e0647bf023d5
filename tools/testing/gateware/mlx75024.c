// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>

#include <lib/opto/depth/maths.h>
#include <gateware/sim/mlx75024-scene.h>

#include "fixture.h"

static u16 planes[RAW_PLANES * RAW_MAX_PIXELS];

static int set_up(void **state)
{
	b = bench_create(OPTO_SENSOR_MLX75024);
	*knob(b, "noise") = 0;
	*knob(b, "offset_mm") = 0;
	*knob(b, "pixel_offset_mm") = 0;
	*knob(b, "harmonic_percent") = 0;
	b->want[MLX75024_RATE] = 400ULL * NSEC_PER_SEC;

	return 0;
}

/* Return: the I or Q of pixel @i, from the two opposite phases that start at @phase. */
static int signal_of(const struct exposure *e, int phase, size_t i)
{
	size_t pixels = window_pixels(&e->w);
	const u16 *tap = planes + 2 * phase * pixels + i;

	if (e->iq)
		return (s16)planes[phase / 2 * pixels + i];

	for (int k = 0; k < 4; k++)
		assert_true(tap[k * pixels] > e->saturation);

	return (tap[pixels] - tap[0]) - (tap[3 * pixels] - tap[2 * pixels]);
}

/* Every pixel is where the scene has it, to what 12 bits allow. */
static void check_frame(const struct frame *frame)
{
	struct exposure e = raw_exposure(frame);
	const struct window *w = &e.w;
	double range = range_mm(e.hz);

	raw_unpack(frame, planes);

	for (int i = 0; i < w->width * w->height; i++) {
		struct view v = tof_view(window_x(w, i % w->width), window_y(w, i / w->width),
					 (struct backdrop) { });
		int in_phase = signal_of(&e, 0, i), quadrature = signal_of(&e, 2, i);
		double mm = (atan2(quadrature, in_phase) / (2 * M_PI) + 0.125) * range;
		double amplitude = hypot(in_phase, quadrature) / 2;

		/* A pixel at an edge has no one distance. */
		if (v.near.reflectivity)
			continue;

		assert_true(amplitude >= 3);
		assert_true(fabs(remainder(mm - 1000 * v.far.distance, range)) <
			    2 + range / 4 / amplitude);
	}
}

static void registers(void **state)
{
	shake_the_bus();
	assert_int_equal(rig_read(b->rig, OPTO_REG_ID), 0x4f500001);
	assert_int_equal(rig_read(b->rig, OPTO_REG_VERSION), 0x20000);
	assert_int_equal(rig_read(b->rig, OPTO_REG_LIMIT), 50);
	assert_int_equal(rig_write_bytes(b->rig, OPTO_REG_CONTROL, OPTO_CONTROL_RUN, 1), 2);
	assert_int_equal(rig_write_bytes(b->rig, OPTO_REG_STATUS, ~0, 15), 0);
	assert_int_equal(rig_read(b->rig, OPTO_REG_CONTROL) | rig_read(b->rig, OPTO_REG_STATUS), 0);
}

static void full_frames_at_every_frequency(void **state)
{
	for (int divider = 1; divider <= 8; divider++) {
		b->want[MLX75024_MODULATION] = 40000000 / divider;
		start();
		check_frame(next_frame());
		assert_near(raw_frequency(&b->frame), 40e6 / divider, 1);
		assert_int_equal(b->frame.trailer.status, 0);
		stop();
		assert_true(*knob(b, "powered_down"));
	}
}

static void random_windows_on_a_random_bus(void **state)
{
	for (int i = 0; i < 40; i++) {
		shake_the_bus();
		b->pause_ticks = i % 3 ? 0 : random_in(0, 5000);
		b->want[MLX75024_LEFT] = 16 * random_in(0, 19);
		b->want[MLX75024_COLUMNS] = 16 * random_in(1, 20);
		b->want[MLX75024_TOP] = random_in(0, 239);
		b->want[MLX75024_ROWS] = random_in(1, 60);
		b->want[MLX75024_FLIP] = i & 1;
		b->want[MLX75024_MIRROR] = !!(i & 2);
		b->want[MLX75024_GAIN] = i / 4 % 4;
		b->want[MLX75024_ROW_LATENCY] = random_in(0, 1);
		*knob(b, "row_latency") = b->want[MLX75024_ROW_LATENCY];
		*knob(b, "cs_gates_latches") = random_in(0, 1);
		b->want[MLX75024_INTEGRATION] = random_in(150000, 200000);

		start();
		check_frame(next_frame());
		check_frame(next_frame());
		assert_int_equal(b->frame.header.sequence, 1);
		stop();
	}
}

static void a_slow_reader_is_flagged_and_gets_no_extra_light(void **state)
{
	b->pause_ticks = 3000;
	start();
	check_frame(next_frame());
	assert_int_equal(b->frame.trailer.status, OPTO_FRAME_STALLED);
	assert_in_range(b->frame.trailer.stalled_ticks, 500000, 1000000);

	/* Unread, the next frame gets as far as its first phase. */
	rig_run(b->rig, 2000000);
	assert_in_range(*knob(b, "lit_us"), 1000, 1251);
	stop();
}

static void settings_alternate_and_change_between_frames(void **state)
{
	b->want[MLX75024_ROWS] = 20;
	b->want[MLX75024_MODULATION_ALT] = 40000000;
	b->want[MLX75024_INTEGRATION_ALT] = 200000;
	start();

	for (int i = 0; i < 30; i++) {
		check_frame(next_frame());
		assert_near(raw_frequency(&b->frame), (i % 2 ? 40e6 : 20e6), 1);
		assert_int_equal(lround(raw_integration(&b->frame) * 1e6), i % 2 ? 200 : 250);

		rig_run(b->rig, random_in(0, 30000));
		b->want[MLX75024_MIRROR] ^= 1;
		bench_resolve(b);
		bench_update(b);
	}

	next_frame();
	assert_int_equal(raw_window(next_frame()).mirror, b->want[MLX75024_MIRROR]);
	stop();
}

static void the_rate_is_as_it_reads_back(void **state)
{
	for (int hz = 70; hz < 2000; hz *= 5) {
		u64 first;

		b->want[MLX75024_RATE] = (u64)hz * NSEC_PER_SEC;
		start();
		first = next_frame()->header.ticks;
		assert_near(40e6 / (next_frame()->header.ticks - first),
			    b->achieved[MLX75024_RATE] / 1e9, 0.01);
		stop();
	}
}

static void any_accepted_request_keeps_its_rate_and_its_light(void **state)
{
	for (int accepted = 0; accepted < 24;) {
		u32 hz = random_in(1000000, 40000000);
		u64 first;

		bench_clock(b, hz);
		b->board_latches = hz > MLX75024_SLOW_SLEW_MAX_HZ ? MLX75024_LATCH_SLEW_2X : 0;
		b->rig->adc_latency = random_in(1, OPTO_MAX_ADC_LATENCY);
		b->duty_percent = min(random_in(1, 100), 50);
		b->want[MLX75024_COLUMNS] = 16 * random_in(1, 20);
		b->want[MLX75024_ROWS] = random_in(1, 8);
		b->want[MLX75024_PATTERN] = random_in(0, 3);
		b->want[MLX75024_RATE] = random_in_octaves(20, 10000) * (u64)NSEC_PER_SEC;
		for (int odd = 0; odd < 2; odd++) {
			b->want[MLX75024_MODULATION + odd] = hz / random_in(1, 8);
			b->want[MLX75024_INTEGRATION + odd] =
				random_in_octaves(MLX75024_MIN_INTEGRATION_NS,
						  MLX75024_MAX_INTEGRATION_NS);
		}
		if (!mlx75024_resolve(b->want, b->duty_percent, b->achieved, b->set))
			continue;
		accepted++;

		start();
		first = next_frame()->header.ticks;
		for (int i = 1; i <= 3; i++) {
			assert_int_equal(b->frame.trailer.status, 0);
			assert_int_equal(next_frame()->header.ticks - first,
					 i * b->set[MLX75024_SET_FRAME_TICKS]);
		}
		stop();
	}
}

static void a_stop_at_any_moment(void **state)
{
	b->want[MLX75024_ROWS] = 2;
	b->want[MLX75024_COLUMNS] = 16;
	b->want[MLX75024_INTEGRATION] = 1000;
	b->want[MLX75024_RATE] = 10000ULL * NSEC_PER_SEC;
	bench_clock(b, 1000000);

	/* Clock by clock through the first latch, and from the initialisation through a phase */
	for (int ticks = 4990; ticks < 25900; ticks += ticks < 5060 || ticks > 25500 ? 1 : 499) {
		start();
		rig_run(b->rig, ticks);
		stop();
		assert_int_equal(b->rig->core->pins.tof.light, 0);
	}

	start();
	assert_int_equal(next_frame()->header.sequence, 0);
	stop();
}

static void no_setting_lifts_the_duty_limit(void **state)
{
	b->want[MLX75024_ROWS] = 1;
	bench_resolve(b);
	b->set[MLX75024_SET_INTEGRATION] = 400000;
	b->set[MLX75024_SET_INTEGRATION + 1] = 150000;
	b->set[MLX75024_SET_PHASE_TICKS] = 0;
	bench_start(b);

	for (int i = 0; i < 6; i++)
		assert_true(next_frame()->trailer.status & OPTO_FRAME_LIGHT_CUT);
	assert_in_range(*knob(b, "lit_us"), 1000, b->rig->model->now / 40 / 2 + 5250 / 2);
}

static void the_model_notices(void **state)
{
	b->want[MLX75024_ROWS] = 2;
	b->board_latches = 0;
	start();
	next_frame();
	assert_violation("too fast for the slew rate");
	bench_stop(b);

	b->board_latches = MLX75024_LATCH_SLEW_2X | 0x40;
	start();
	next_frame();
	assert_violation("reserved latches");
	bench_stop(b);
	rig_run(b->rig, 100);

	b->board_latches = MLX75024_LATCH_SLEW_2X;
	b->set[OPTO_SET_US_TICKS] = 39;
	start();
	rig_run(b->rig, 200000);
	assert_violation("power-up");
	next_frame();
	assert_violation("delta 3");
}

static void a_slow_clock_drives_a_heavy_load(void **state)
{
	bench_clock(b, 24500000);
	b->want[MLX75024_MODULATION] = mlx75024_divided_hz(24500000, b->want[MLX75024_MODULATION]);
	*knob(b, "load_pf") = 40;
	b->board_latches = MLX75024_LATCH_DRIVE_2X;
	start();
	check_frame(next_frame());
	stop();
}

/* Return: in Hz, how often @pin rises during the next integration. */
static double measure_frequency(const u8 *pin)
{
	const struct mlx75024_pins *pins = &b->rig->core->pins.tof;
	int rises = 0, ticks = 0;
	u8 last = 0;

	while (!pins->light)
		rig_run(b->rig, 1);

	for (; pins->dmix0 != pins->dmix1; ticks++) {
		rises += __builtin_popcount(*pin & ~(*pin << 1 | last >> 7));
		last = *pin;
		rig_run(b->rig, 1);
	}

	return rises * 1e9 / (ticks * b->rig->model->tick_ns);
}

static void fine_frequencies_are_on_the_pins(void **state)
{
	const struct mlx75024_pins *pins = &b->rig->core->pins.tof;

	b->want[MLX75024_ROWS] = 1;

	for (int mhz = 5; mhz <= 40; mhz++) {
		b->want[MLX75024_MODULATION] = mhz * 1000000;
		start();
		/* A glitch from the light's dither would count as a period. */
		assert_near(measure_frequency(&pins->light), mhz * 1e6, 8000);
		assert_near(measure_frequency(&pins->dmix0), mhz * 1e6, 8000);
		assert_near(raw_frequency(next_frame()), mhz * 1e6, 1);
		assert_int_equal(b->achieved[MLX75024_MODULATION], mhz * 1000000);
		stop();
	}
}

/* A Zynq's clock framework tells 39999999 Hz for 40 MHz. */
static void a_clock_that_is_a_hertz_slow_is_still_divided(void **state)
{
	bench_clock(b, 39999999);
	b->want[MLX75024_MODULATION] = 20000000;
	b->want[MLX75024_MODULATION_ALT] = 40000000;
	bench_resolve(b);

	for (int odd = 0; odd < 2; odd++) {
		assert_int_equal(b->set[MLX75024_SET_DIVIDER + odd], 2 - odd);
		assert_int_equal(b->set[MLX75024_SET_PHASE_STEP + odd], 0);
	}
}

static void the_trigger_starts_frames_and_sync_frames_their_light(void **state)
{
	const struct pins *pins = &b->rig->core->pins;

	b->want[MLX75024_ROWS] = 2;
	b->want[MLX75024_COLUMNS] = 16;
	b->want[MLX75024_EXTERNAL] = 1;
	start();

	/* An edge during the power-up would start a frame 5 ms late. */
	pulse_trigger();
	assert_false(sends_within(300000));

	for (int i = 0; i < 3; i++) {
		int lit_ticks = 0;

		assert_true(pins->armed && !pins->sync);
		pulse_trigger();
		assert_true(pins->sync && !pins->armed);
		for (; pins->sync; rig_run(b->rig, 1))
			lit_ticks += pins->tof.dmix0 != pins->tof.dmix1;
		assert_int_equal(lit_ticks, 4 * b->set[MLX75024_SET_INTEGRATION]);
		check_frame(next_frame());

		/* An edge that comes sooner than the rate allows starts no frame. */
		pulse_trigger();
		assert_false(sends_within(200000));
	}
	stop();
}

/* Return: how many of the frame's I and Q are marked, once all agree with @taps. */
static size_t check_iq(const struct frame *frame, const u16 *taps)
{
	struct exposure e = raw_exposure(frame);
	size_t pixels = window_pixels(&e.w), marked = 0;

	raw_unpack(frame, planes);
	for (size_t i = 0; i < IQ_PLANES * pixels; i++) {
		const u16 *tap = taps + i / pixels * 4 * pixels + i % pixels;
		int a0 = tap[0], b0 = tap[pixels], a1 = tap[2 * pixels], b1 = tap[3 * pixels];
		int lowest_a = min(a0, a1), lowest_b = min(b0, b1);
		bool saturated = min(lowest_a, lowest_b) <= e.saturation;

		assert_int_equal((s16)planes[i], saturated ? INT16_MIN : (b0 - a0) - (b1 - a1));
		marked += saturated;
	}

	return marked;
}

static void i_and_q_are_exactly_those_of_the_taps(void **state)
{
	static u16 taps[RAW_PLANES * RAW_MAX_PIXELS];
	size_t marked = 0;

	b->want[MLX75024_RATE] = 20ULL * NSEC_PER_SEC;

	for (int i = 0; i < 8; i++) {
		b->want[MLX75024_INTEGRATION] = i % 2 ? 250000 : 4000000;
		b->want[MLX75024_MIRROR] = !!(i & 2);
		b->want[MLX75024_IQ] = 0;
		start();
		raw_unpack(next_frame(), taps);
		stop();

		b->want[MLX75024_IQ] = 1;
		start();
		marked += check_iq(next_frame(), taps);
		check_iq(next_frame(), taps);
		stop();

		/* Only the first round has the whole array and a steady bus. */
		shake_the_bus();
		b->want[MLX75024_COLUMNS] = 16 * random_in(1, 20);
		b->want[MLX75024_TOP] = random_in(0, 239);
		b->want[MLX75024_ROWS] = random_in(1, 30);
	}

	assert_in_range(marked, 1000, RAW_MAX_PIXELS);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		BENCH_TEST(registers),
		BENCH_TEST(full_frames_at_every_frequency),
		BENCH_TEST(random_windows_on_a_random_bus),
		BENCH_TEST(a_slow_reader_is_flagged_and_gets_no_extra_light),
		BENCH_TEST(settings_alternate_and_change_between_frames),
		BENCH_TEST(the_rate_is_as_it_reads_back),
		BENCH_TEST(any_accepted_request_keeps_its_rate_and_its_light),
		BENCH_TEST(a_stop_at_any_moment),
		BENCH_TEST(no_setting_lifts_the_duty_limit),
		BENCH_TEST(the_model_notices),
		BENCH_TEST(a_slow_clock_drives_a_heavy_load),
		BENCH_TEST(fine_frequencies_are_on_the_pins),
		BENCH_TEST(a_clock_that_is_a_hertz_slow_is_still_divided),
		BENCH_TEST(the_trigger_starts_frames_and_sync_frames_their_light),
		BENCH_TEST(i_and_q_are_exactly_those_of_the_taps),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
