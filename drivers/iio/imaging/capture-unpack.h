/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A work item that unpacks what has been fetched into the IIO buffer, while the next is fetched.
 */
#ifndef OPTO_CAPTURE_UNPACK_H
#define OPTO_CAPTURE_UNPACK_H

#include <linux/kfifo.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#include <opto/block-buffer.h>
#include <opto/packet.h>

/**
 * struct opto_unpacking - one camera's unpacking
 * @dev: its device
 * @progress: is woken when @fetched has more room, or @position has moved
 * @work: does the unpacking
 * @active: @work may use the members below; a reader can queue it at any time
 * @blocks: where the pages go
 * @fetched: the bytes that are to follow those in @packet
 * @head: the last that is known of the ring's head, where a packet ends
 * @position: that of @packet in the packed stream
 * @unpacker: the state after all before @position
 * @held: how many bytes @packet has
 * @packet: the next one, or its start; and perhaps more
 */
struct opto_unpacking {
	struct device *dev;
	wait_queue_head_t *progress;
	struct work_struct work;
	bool active;

	struct opto_block_buffer *blocks;
	struct kfifo fetched;
	u32 head;
	u32 position;
	struct opto_unpacker unpacker;
	u32 held;
	u8 packet[OPTO_PACKET_MOST_BYTES];
};

int devm_opto_unpacking_init(struct device *dev, struct opto_unpacking *u, u32 longest_block,
			     wait_queue_head_t *progress);
void opto_unpacking_start(struct opto_unpacking *u, struct opto_block_buffer *blocks);
void opto_unpacking_resume(struct opto_unpacking *u);
void opto_unpacking_stop(struct opto_unpacking *u);
void opto_unpacking_put(struct opto_unpacking *u, const u8 *bytes, u32 len, u32 head);

/* Return: how many bytes may be put. */
static inline u32 opto_unpacking_room(struct opto_unpacking *u)
{
	return kfifo_avail(&u->fetched);
}

/* Return: the position up to which the stream is in the buffer. */
static inline u32 opto_unpacking_position(struct opto_unpacking *u)
{
	return READ_ONCE(u->position);
}

#endif
