// SPDX-License-Identifier: GPL-2.0-only
/*
 * Frame capture from the opto-drivers FPGA cores: unpacking the stream of the SPI link
 */

#include <linux/devm-helpers.h>
#include <linux/sched.h>

#include "capture-unpack.h"

/* Return: the length of the packet at the position, 0 if more of it is to come, or -EBADMSG. */
static int opto_next_packet(struct opto_unpacking *u)
{
	int len;

	u->held += kfifo_out(&u->fetched, u->packet + u->held, sizeof(u->packet) - u->held);
	len = opto_packet_check(u->packet, u->held);

	/* A damaged width can make the last packet seem to go on, and no more may ever come. */
	if (!len && u->held && u->position + u->held == READ_ONCE(u->head))
		return -EBADMSG;

	return len;
}

/* Return: 0 once the buffer is full or all has been unpacked, or -EBADMSG. */
static int opto_unpack_pages(struct opto_unpacking *u)
{
	struct opto_block_buffer *blocks = u->blocks;
	int len;

	while (opto_blocks_room(blocks) >= OPTO_LINK_PAGE_BYTES) {
		len = opto_next_packet(u);
		if (len <= 0)
			return len;

		/* The buffer's head moves only by pages, so none straddles its end. */
		opto_unpack(&u->unpacker, u->packet, opto_blocks_at(blocks, blocks->head).data);
		opto_blocks_advance(blocks, OPTO_LINK_PAGE_BYTES);

		u->held -= len;
		memmove(u->packet, u->packet + len, u->held);
		WRITE_ONCE(u->position, u->position + len);
		cond_resched();
	}

	return 0;
}

static void opto_unpacking_work(struct work_struct *work)
{
	struct opto_unpacking *u = container_of(work, struct opto_unpacking, work);

	/* This pairs with opto_unpacking_start(). */
	if (!smp_load_acquire(&u->active))
		return;

	/* The link has its own CRC, and every later sample would build on a wrong one. */
	if (opto_unpack_pages(u)) {
		dev_err(u->dev, "the FPGA's SDRAM has damaged the stream: restart the capture\n");
		WRITE_ONCE(u->active, false);
		opto_blocks_set_error(u->blocks, -EIO);
	}

	opto_blocks_wake_reader(u->blocks);
	wake_up(u->progress);
}

/* The buffer may have room again. Call this at any time. */
void opto_unpacking_resume(struct opto_unpacking *u)
{
	/* The wire stands still if this falls behind, as it would beside busy programs. */
	queue_work(system_highpri_wq, &u->work);
}

/* Take the stream's next @len bytes, which end at or before the ring's @head. */
void opto_unpacking_put(struct opto_unpacking *u, const u8 *bytes, u32 len, u32 head)
{
	WRITE_ONCE(u->head, head);
	kfifo_in(&u->fetched, bytes, len);
	opto_unpacking_resume(u);
}

void opto_unpacking_start(struct opto_unpacking *u, struct opto_block_buffer *blocks)
{
	u->blocks = blocks;
	kfifo_reset(&u->fetched);
	u->head = 0;
	u->position = 0;
	u->unpacker = (struct opto_unpacker) { };
	u->held = 0;

	/* See opto_unpacking_work(). */
	smp_store_release(&u->active, true);
}

/* Unpack what the buffer has room for, and then nothing more. */
void opto_unpacking_stop(struct opto_unpacking *u)
{
	flush_work(&u->work);
	WRITE_ONCE(u->active, false);
	cancel_work_sync(&u->work);
}

int devm_opto_unpacking_init(struct device *dev, struct opto_unpacking *u, u32 longest_block,
			     wait_queue_head_t *progress)
{
	/* One block is unpacked while the next is fetched. */
	u32 size = roundup_pow_of_two(2 * longest_block);
	void *memory;
	int ret;

	u->dev = dev;
	u->progress = progress;

	memory = devm_kmalloc(dev, size, GFP_KERNEL);
	if (!memory)
		return -ENOMEM;

	ret = kfifo_init(&u->fetched, memory, size);
	if (ret)
		return ret;

	return devm_work_autocancel(dev, &u->work, opto_unpacking_work);
}
