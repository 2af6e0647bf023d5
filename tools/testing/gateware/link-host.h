/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A ULX3S, run over its SPI pins as the driver runs it. Beside it stands the bare core with
 * the same clock, which turns requests into settings and tells what the samples should be.
 */
#ifndef GATEWARE_LINK_HOST_H
#define GATEWARE_LINK_HOST_H

#include <gateware/sim/ulx3s/ulx3s.h>
#include <opto/packet.h>

#include "../unit/unit.h"
#include "bench.h"

/* What the overlays give, with the default pattern of the ADCs' clock */
#define ULX3S_ADC_LATENCY	13
#define MS			(1000 * ULX3S_PS_PER_US)
#define RING_BYTES		(32 * 1024 * 1024)
#define HOST_MAX_BLOCK		8192
#define REPLY_AT		(OPTO_LINK_COMMAND_BYTES + OPTO_LINK_GAP_BYTES)
#define BLOCK_AT		(REPLY_AT + OPTO_LINK_REPLY_BYTES)

struct host {
	struct ulx3s *board;
	struct bench *bare;
	u32 hz;
	u32 adc_latency;
	/* How far the stream has been acknowledged, and how far unpacked */
	u32 position;
	u32 unpacked;
	struct opto_unpacker unpacker;

	/* The last exchange */
	u8 tag;
	struct opto_link_reply reply;
	u8 mosi[BLOCK_AT + HOST_MAX_BLOCK + OPTO_LINK_CRC_BYTES];
	u8 miso[BLOCK_AT + HOST_MAX_BLOCK + OPTO_LINK_CRC_BYTES];
};

/* Both are cmocka's fixtures, with the host as their state. The link is open. */
int host_with_tof(void **state);
int host_with_ccd(void **state);
int host_tear_down(void **state);

#define TOF_TEST(name)	cmocka_unit_test_setup_teardown(name, host_with_tof, host_tear_down)
#define CCD_TEST(name)	cmocka_unit_test_setup_teardown(name, host_with_ccd, host_tear_down)

/* Set a model's setting for the board and the bare core alike. */
void host_knob(struct host *h, const char *name, u32 value);

/* Put a command into mosi, and then send the first @bits of an exchange. */
void host_pack(struct host *h, u8 operation, u16 argument, u32 value);
void host_shift(struct host *h, size_t bits);
/* Return: the status of the reply in miso, which must be whole. */
u8 host_status(struct host *h);
/* Do all of those three, for a whole exchange. */
u8 host_command(struct host *h, u8 operation, u16 argument, u32 value);

u32 host_read(struct host *h, u16 reg);
void host_write(struct host *h, u16 reg, u32 value);
/* Return: the block, whose CRC must fit, until the next exchange. */
const u8 *host_fetch(struct host *h, u32 position, u16 bytes);
/* Return: the ring's head. */
u32 host_acknowledge(struct host *h, u32 position);
/* Run until the ring's head has come to @position, and keep the watchdog quiet meanwhile. */
void host_await(struct host *h, u32 position);

/* Start the board with the request in bare->want. */
void host_start(struct host *h);
/* The MLX75024's frames of three pages, which could come a thousand times a second */
void host_start_small_frames(struct host *h);
void host_stop(struct host *h);
/* Copy from the SDRAM's model, which takes none of the link's time. */
void host_peek(struct host *h, u32 position, u8 *to, u32 bytes);
/* Fetch a block, which must be what the SDRAM's model holds. */
void host_check_fetch(struct host *h, u32 position, u16 bytes);
/* Wait for the next packet, and unpack it from the SDRAM's model. Return: its length. */
u32 host_peek_page(struct host *h, u8 *page);
/* Return: the board's next frame, for the caller to free. The ring keeps it. */
u8 *host_peek_frame(struct host *h);
/* The same, but the frame crosses the link and is acknowledged. */
u8 *host_take_frame(struct host *h);
/* Return: the bare core's first frame for the same request. */
const struct frame *host_expected_frame(struct host *h);
bool host_same_samples(const u8 *bytes, const struct frame *expected);

static inline u32 host_frame_bytes(const struct host *h)
{
	return h->bare->set[OPTO_SET_FRAME_BYTES];
}

static inline const struct opto_trailer *host_trailer(const struct host *h, const u8 *frame)
{
	return (const struct opto_trailer *)(frame + host_frame_bytes(h)) - 1;
}

#endif
