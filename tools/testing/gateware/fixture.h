/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef GATEWARE_FIXTURE_H
#define GATEWARE_FIXTURE_H

#include "../unit/unit.h"
#include "bench.h"

static struct bench *b;

static inline void assert_no_violation(void)
{
	assert_string_equal(b->rig->model->last_violation, "");
}

static inline void assert_violation(const char *text)
{
	if (!strstr(b->rig->model->last_violation, text))
		fail_msg("expected '%s', got '%s'", text, b->rig->model->last_violation);
	b->rig->model->last_violation[0] = '\0';
}

static inline const struct frame *next_frame(void)
{
	assert_non_null(bench_frame(b));

	return &b->frame;
}

static inline void start(void)
{
	bench_resolve(b);
	bench_start(b);
}

static inline void stop(void)
{
	/* Within 200 us, whatever it was doing */
	assert_in_range(bench_stop(b), 0, 8000 + 500000 / max(b->rig->bus_percent, 1U));
	rig_run(b->rig, 100);
	assert_no_violation();
}

/* Return: whether the core sends anything within @ticks. */
static inline bool sends_within(u64 ticks)
{
	rig_run(b->rig, ticks);

	return b->rig->core->bus.tvalid;
}

static inline void pulse_trigger(void)
{
	*knob(b, "trigger") = 1;
	rig_run(b->rig, 8);
	*knob(b, "trigger") = 0;
}

static inline void shake_the_bus(void)
{
	b->rig->bus_percent = random_in(40, 400);
	b->rig->hesitate_percent = random_in(0, 70);
	b->rig->adc_latency = random_in(1, 64);
	b->rig->seed = random_in(0, 9999);
}

static int tear_down(void **state)
{
	bench_destroy(b);

	return 0;
}

#define BENCH_TEST(name)	cmocka_unit_test_setup_teardown(name, set_up, tear_down)

#endif
