// SPDX-License-Identifier: GPL-2.0-only

#include <lib/cli/cli.h>

#include "link-host.h"

#define POLL_PS		(100 * ULX3S_PS_PER_US)
#define PATIENCE_POLLS	5000

void host_knob(struct host *h, const char *name, u32 value)
{
	*model_knob(h->board->model, name) = value;
	*knob(h->bare, name) = value;
}

static int create(void **state, int sensor)
{
	struct host *h = xcalloc(1, sizeof(*h));

	h->board = ulx3s_create(sensor);
	h->bare = bench_create(sensor);
	h->hz = OPTO_LINK_MAX_HZ;
	h->adc_latency = ULX3S_ADC_LATENCY;
	host_knob(h, "noise", 0);
	if (sensor == OPTO_SENSOR_KAI29050)
		host_knob(h, "nonlinearity", 0);
	*state = h;

	assert_int_equal(host_command(h, OPTO_LINK_OPEN, 0, 0), OPTO_LINK_DONE);
	assert_near(1e9 / h->reply.value, h->board->model->tick_ns, 0.001);
	bench_clock(h->bare, h->reply.value);

	return 0;
}

int host_with_tof(void **state)
{
	return create(state, OPTO_SENSOR_MLX75024);
}

int host_with_ccd(void **state)
{
	return create(state, OPTO_SENSOR_KAI29050);
}

int host_tear_down(void **state)
{
	struct host *h = *state;

	assert_string_equal(h->board->model->last_violation, "");
	ulx3s_destroy(h->board);
	bench_destroy(h->bare);
	free(h);

	return 0;
}

void host_pack(struct host *h, u8 operation, u16 argument, u32 value)
{
	const struct opto_link_command command = { operation, ++h->tag, argument, value };

	opto_link_pack(&command, h->mosi);
}

void host_shift(struct host *h, size_t bits)
{
	ulx3s_select(h->board, true);
	ulx3s_shift(h->board, h->mosi, h->miso, bits, h->hz);
	ulx3s_select(h->board, false);
}

u8 host_status(struct host *h)
{
	assert_true(opto_link_unpack(h->miso + REPLY_AT, h->mosi[1], &h->reply));
	assert_int_equal(h->reply.version, OPTO_LINK_VERSION);

	return h->reply.status;
}

u8 host_command(struct host *h, u8 operation, u16 argument, u32 value)
{
	const struct opto_link_command command = { .operation = operation, .argument = argument };
	u32 block = opto_link_block_bytes(&command);

	host_pack(h, operation, argument, value);
	host_shift(h, 8 * (BLOCK_AT + (block ? block + OPTO_LINK_CRC_BYTES : 0)));

	return host_status(h);
}

u32 host_read(struct host *h, u16 reg)
{
	assert_int_equal(host_command(h, OPTO_LINK_READ, reg, 0), OPTO_LINK_DONE);

	return h->reply.value;
}

void host_write(struct host *h, u16 reg, u32 value)
{
	assert_int_equal(host_command(h, OPTO_LINK_WRITE, reg, value), OPTO_LINK_DONE);
}

const u8 *host_fetch(struct host *h, u32 position, u16 bytes)
{
	assert_int_equal(host_command(h, OPTO_LINK_FETCH, bytes, position), OPTO_LINK_DONE);
	assert_true(opto_link_crc_fits(h->miso + BLOCK_AT, bytes));

	return h->miso + BLOCK_AT;
}

u32 host_acknowledge(struct host *h, u32 position)
{
	assert_int_equal(host_command(h, OPTO_LINK_ACKNOWLEDGE, 0, position), OPTO_LINK_DONE);
	h->position = position;

	return h->reply.head;
}

void host_await(struct host *h, u32 position)
{
	for (int polls = 0; host_acknowledge(h, h->position) < position; polls++) {
		assert_in_range(polls, 0, PATIENCE_POLLS);
		ulx3s_run(h->board, POLL_PS);
	}
}

static void control(struct host *h, u32 value, u32 status)
{
	host_write(h, OPTO_REG_CONTROL, value);
	for (int polls = 0; host_read(h, OPTO_REG_STATUS) != status; polls++)
		assert_in_range(polls, 0, PATIENCE_POLLS);
}

void host_start(struct host *h)
{
	struct bench *bare = h->bare;

	bare->rig->adc_latency = h->adc_latency;
	bench_resolve(bare);

	h->board->model->powered = true;
	for (int i = 0; bare->reader.sensor == OPTO_SENSOR_KAI29050 && i < OPTO_TABLE_WORDS; i++)
		host_write(h, OPTO_REG_TABLE + 4 * i, bare->table[i]);
	for (int i = 0; i < OPTO_NUM_SETTINGS; i++)
		host_write(h, OPTO_REG_SETTINGS + 4 * i, bare->set[i]);

	control(h, OPTO_CONTROL_RUN, OPTO_STATUS_RUNNING);
	h->position = 0;
	h->unpacked = 0;
	h->unpacker = (struct opto_unpacker) { };
}

void host_start_small_frames(struct host *h)
{
	h->bare->want[MLX75024_ROWS] = 2;
	h->bare->want[MLX75024_INTEGRATION] = 20000;
	h->bare->want[MLX75024_RATE] = 1000ULL * NSEC_PER_SEC;
	host_start(h);
	assert_int_equal(host_frame_bytes(h), 3 * OPTO_LINK_PAGE_BYTES);
}

void host_stop(struct host *h)
{
	control(h, 0, 0);
	assert_false(h->board->driven);
	h->board->model->powered = false;
}

void host_peek(struct host *h, u32 position, u8 *to, u32 bytes)
{
	const u8 *ring = (const u8 *)h->board->sdram.words;

	for (u32 i = 0; i < bytes; i++)
		to[i] = ring[(position + i) % RING_BYTES];
}

u32 host_peek_page(struct host *h, u8 *page)
{
	u8 packet[OPTO_PACKET_MOST_BYTES];
	int bytes;

	host_await(h, h->unpacked + 1);
	host_peek(h, h->unpacked, packet, sizeof(packet));

	/* The head must not stand within a packet. */
	bytes = opto_packet_check(packet, min(h->reply.head - h->unpacked, sizeof(packet)));
	assert_in_range(bytes, 1, sizeof(packet));

	opto_unpack(&h->unpacker, packet, page);
	h->unpacked += bytes;

	return bytes;
}

u8 *host_peek_frame(struct host *h)
{
	u8 *frame = xcalloc(host_frame_bytes(h), 1);

	for (u32 done = 0; done < host_frame_bytes(h); done += OPTO_LINK_PAGE_BYTES)
		host_peek_page(h, frame + done);

	return frame;
}

void host_check_fetch(struct host *h, u32 position, u16 bytes)
{
	u8 stored[HOST_MAX_BLOCK];

	host_peek(h, position, stored, bytes);
	assert_memory_equal(host_fetch(h, position, bytes), stored, bytes);
}

u8 *host_take_frame(struct host *h)
{
	u8 *frame = host_peek_frame(h);

	while (h->position != h->unpacked) {
		u32 words = random_in(1, HOST_MAX_BLOCK / OPTO_LINK_WORD_BYTES);
		u32 block = min(words * OPTO_LINK_WORD_BYTES, h->unpacked - h->position);

		host_check_fetch(h, h->position, block);
		host_acknowledge(h, h->position + block);
	}

	return frame;
}

const struct frame *host_expected_frame(struct host *h)
{
	const struct frame *frame;

	bench_start(h->bare);
	frame = bench_frame(h->bare);
	assert_non_null(frame);
	bench_stop(h->bare);

	return frame;
}

bool host_same_samples(const u8 *bytes, const struct frame *expected)
{
	return !memcmp(bytes + frame_samples_offset(expected), frame_samples(expected),
		       expected->set[OPTO_SET_PAYLOAD_BYTES]);
}
