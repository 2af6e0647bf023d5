/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The SPI link to an FPGA core: its commands and replies.
 *
 * One chip select holds one exchange: a command, a gap in which the bridge
 * acts, a reply and, after a good FETCH or PATTERN, a block with its CRC.
 * Every command can be repeated with no further effect. All is little-endian.
 *
 * A position counts the packed stream's bytes from the start of the capture, and wraps.
 */
#ifndef OPTO_LINK_H
#define OPTO_LINK_H

#include <opto/crc.h>

#define OPTO_LINK_VERSION		2
#define OPTO_LINK_MAGIC			0xc5
#define OPTO_LINK_MAX_HZ		50000000

#define OPTO_LINK_COMMAND_BYTES		12
#define OPTO_LINK_GAP_BYTES		4
#define OPTO_LINK_REPLY_BYTES		16
#define OPTO_LINK_CRC_BYTES		4

/* Let the other commands work. The reply's value is the sensor's clock in Hz. */
#define OPTO_LINK_OPEN			1
/* The argument is the offset of a core's register. */
#define OPTO_LINK_READ			2
#define OPTO_LINK_WRITE			3
/* Send as many bytes as the argument says, from the position in the value. */
#define OPTO_LINK_FETCH			4
/* Free the ring up to the position in the value. */
#define OPTO_LINK_ACKNOWLEDGE		5
/* Send as many pseudo-random bytes as the argument says. This needs no OPEN. */
#define OPTO_LINK_PATTERN		6

/* A reply's status. Only with the first has the command had any effect. */
#define OPTO_LINK_DONE			0
#define OPTO_LINK_BAD_CRC		1
/* There has been no OPEN since the FPGA was loaded, or lost its clock. */
#define OPTO_LINK_CLOSED		2
/* There has been no OPEN since the bridge stopped the core for the host's silence. */
#define OPTO_LINK_TIMED_OUT		3
#define OPTO_LINK_REFUSED		4

/* A running core is stopped after so long without a good command. */
#define OPTO_LINK_SILENCE_MS		500
/* The positions and lengths in commands are multiples of this. */
#define OPTO_LINK_WORD_BYTES		8
/* A frame is whole pages. The ring has a packet for each, and its head moves by those. */
#define OPTO_LINK_PAGE_BYTES		4096

struct opto_link_command {
	u8 operation;
	/* The reply repeats the tag, so that it cannot pass for another command's. */
	u8 tag;
	u16 argument;
	u32 value;
};

struct opto_link_reply {
	u8 version;
	u8 status;
	u32 value;
	/* The position up to which the stream can be fetched */
	u32 head;
};

/* Return: the length of the block that follows the reply, if the command is done. */
static inline u32 opto_link_block_bytes(const struct opto_link_command *command)
{
	if (command->operation == OPTO_LINK_FETCH || command->operation == OPTO_LINK_PATTERN)
		return command->argument;

	return 0;
}

static inline void opto_link_put32(u8 *bytes, u32 value)
{
	bytes[0] = value;
	bytes[1] = value >> 8;
	bytes[2] = value >> 16;
	bytes[3] = value >> 24;
}

static inline u32 opto_link_get32(const u8 *bytes)
{
	return bytes[0] | bytes[1] << 8 | bytes[2] << 16 | (u32)bytes[3] << 24;
}

/* The CRC of Ethernet and zlib */
static inline u32 opto_link_crc(const u8 *bytes, size_t len)
{
	return ~crc32_le(~0U, bytes, len);
}

/* Whether the @len bytes are followed by their CRC */
static inline bool opto_link_crc_fits(const u8 *bytes, size_t len)
{
	return opto_link_get32(bytes + len) == opto_link_crc(bytes, len);
}

static inline void opto_link_pack(const struct opto_link_command *command, u8 *bytes)
{
	size_t len = OPTO_LINK_COMMAND_BYTES - OPTO_LINK_CRC_BYTES;

	bytes[0] = command->operation;
	bytes[1] = command->tag;
	bytes[2] = command->argument;
	bytes[3] = command->argument >> 8;
	opto_link_put32(bytes + 4, command->value);
	opto_link_put32(bytes + len, opto_link_crc(bytes, len));
}

/* Return: whether @bytes are a whole reply to the command that had @tag. */
static inline bool opto_link_unpack(const u8 *bytes, u8 tag, struct opto_link_reply *reply)
{
	if (bytes[0] != OPTO_LINK_MAGIC || bytes[3] != tag)
		return false;
	if (!opto_link_crc_fits(bytes, OPTO_LINK_REPLY_BYTES - OPTO_LINK_CRC_BYTES))
		return false;

	reply->version = bytes[1];
	reply->status = bytes[2];
	reply->value = opto_link_get32(bytes + 4);
	reply->head = opto_link_get32(bytes + 8);

	return true;
}

#endif
