// SPDX-License-Identifier: GPL-2.0-only
/*
 * Both cores, when their reset comes or their clock goes at the worst moment.
 */

#include "fixture.h"

enum fault { RESET, LOCK_LOST, CLOCK_STOPPED, FAULTS };

static int set_up(void **state)
{
	return 0;
}

static bool pins_are_low(void)
{
	const struct pins *p = &b->rig->core->pins;
	const struct kai29050_pins *ccd = &p->ccd;
	static const struct mlx75024_pins tof_low;
	static const struct kai29050_pins ccd_low;

	return !memcmp(&p->tof, &tof_low, sizeof(tof_low)) &&
	       !memcmp(&ccd->h, &ccd_low.h, sizeof(ccd->h)) &&
	       !memcmp(&ccd->v, &ccd_low.v, sizeof(ccd->v)) &&
	       !(ccd->shp | ccd->shd | ccd->clamp | ccd->blank | ccd->exposing) &&
	       !(p->adc_clock | p->armed | p->sync);
}

/* Neither clock has an edge during a reset or a loss of lock. */
static void inflict(enum fault fault)
{
	struct core *core = b->rig->core;

	core->bus.aresetn = fault != RESET;
	core->pins.clock_lost = fault == LOCK_LOST;
	core->clock(core, 0);

	for (int i = 0; fault == CLOCK_STOPPED && i < 1030; i++)
		core->clock(core, EDGE_BUS);
	assert_true(pins_are_low() && core->pins.kill);

	core->bus.aresetn = 1;
	core->pins.clock_lost = 0;
	core->clock(core, 0);
}

static void assert_stays_safe(void)
{
	for (int i = 0; i < 10000; i++) {
		assert_true(pins_are_low() && b->rig->core->pins.kill);
		rig_run(b->rig, 1);
	}
	assert_int_equal(rig_read(b->rig, OPTO_REG_STATUS), OPTO_STATUS_FAULT);
}

static void each_fault_while(const u8 *pin)
{
	for (enum fault fault = 0; fault < FAULTS; fault++) {
		b->rig->bus_percent = random_in(40, 400);
		start();
		while (!*pin)
			rig_run(b->rig, 1);
		assert_false(b->rig->core->pins.kill);

		inflict(fault);
		assert_stays_safe();

		/* A driver that has missed the fault may go on with a change, or start again. */
		rig_write(b->rig, OPTO_REG_HOLD, 1);
		rig_write(b->rig, OPTO_REG_HOLD, 0);
		rig_write(b->rig, OPTO_REG_CONTROL, OPTO_CONTROL_RUN);
		assert_stays_safe();
		bench_stop(b);

		/* Nothing of the broken frame is left for the next capture. */
		start();
		assert_int_equal(next_frame()->header.sequence, 0);
		bench_stop(b);
	}
}

static void the_light_goes_out_and_stays_out(void **state)
{
	b = bench_create(OPTO_SENSOR_MLX75024);
	b->want[MLX75024_ROWS] = 2;
	each_fault_while(&b->rig->core->pins.tof.light);
}

static void the_shutter_pulse_ends_and_does_not_return(void **state)
{
	b = bench_create(OPTO_SENSOR_KAI29050);
	bench_clock(b, 2000000);
	b->want[KAI29050_FIRST_ROW] = 2225;
	b->want[KAI29050_ROWS] = 2;
	each_fault_while(&b->rig->core->pins.ccd.v.sub);
}

static void no_setting_widens_the_shutter_pulse(void **state)
{
	int width = 0;

	b = bench_create(OPTO_SENSOR_KAI29050);
	b->want[KAI29050_EXPOSURE] = NSEC_PER_SEC;
	bench_resolve(b);
	b->set[OPTO_SET_US_TICKS] = 255;
	b->set[KAI29050_SET_EDGE_TICKS] = 255;
	bench_start(b);

	for (int i = 0; i < 20000; i++) {
		rig_run(b->rig, 1);
		width += b->rig->core->pins.ccd.v.sub;
	}
	assert_int_equal(width, 160);
}

/* At 50 %, a burst takes what the debt allows, and then the integration is cut. */
static void a_burst_is_as_short_at_any_clock(void **state)
{
	static const u32 clocks[] = { 1000000, 1010000, 12500000, 40000000 };

	for (size_t i = 0; i < ARRAY_SIZE(clocks); i++) {
		u32 lit_ticks = 0;

		if (i)
			bench_destroy(b);
		b = bench_create(OPTO_SENSOR_MLX75024);
		b->want[MLX75024_ROWS] = 1;
		bench_clock(b, clocks[i]);
		b->want[MLX75024_MODULATION] = clocks[i];
		bench_resolve(b);
		b->set[MLX75024_SET_INTEGRATION] = clocks[i] / 10;
		bench_start(b);

		while (!b->rig->core->pins.tof.light)
			rig_run(b->rig, 1);
		for (; b->rig->core->pins.tof.light; lit_ticks++)
			rig_run(b->rig, 1);
		assert_in_range(lit_ticks * 1000000ULL / clocks[i], 5200, 5250);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		BENCH_TEST(the_light_goes_out_and_stays_out),
		BENCH_TEST(the_shutter_pulse_ends_and_does_not_return),
		BENCH_TEST(no_setting_widens_the_shutter_pulse),
		BENCH_TEST(a_burst_is_as_short_at_any_clock),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
