// SPDX-License-Identifier: GPL-2.0-only

#include <zlib.h>

#include "mcap-records.h"

#define MAGIC		"\x89MCAP0\r\n"

enum opcode {
	OP_HEADER = 0x01,
	OP_FOOTER = 0x02,
	OP_SCHEMA = 0x03,
	OP_CHANNEL = 0x04,
	OP_MESSAGE = 0x05,
	OP_CHUNK = 0x06,
	OP_MESSAGE_INDEX = 0x07,
	OP_CHUNK_INDEX = 0x08,
	OP_STATISTICS = 0x0b,
	OP_DATA_END = 0x0f,
	/* The first of those that the format leaves to its users */
	OP_GAP = 0x80,
};

/* Places in a chunk that has no compression */
#define CHUNK_SIZE_AT		(MCAP_PREFIX_BYTES + 16)
#define CHUNK_CRC_AT		(CHUNK_SIZE_AT + 8)
#define CHUNK_RECORDS_AT	(CHUNK_CRC_AT + 4 + 4 + 8)

/* An index has a channel, the length of its list, and one time with one place. */
#define INDEX_ENTRY_BYTES	16
#define MESSAGE_INDEX_BYTES	(MCAP_PREFIX_BYTES + 2 + 4 + INDEX_ENTRY_BYTES)
/* Of a map from a channel to a number */
#define MAP_ENTRY_BYTES		10

/* A CRC of 0 tells a reader that there is none. */
#define NO_CRC			0

/* Return: where the record starts, for end_record(). */
static size_t begin_record(struct bytes *b, enum opcode opcode)
{
	size_t at = b->len;

	put_number(b, u8, opcode);
	put_number(b, u64, 0);

	return at;
}

static void end_record(struct bytes *b, size_t at)
{
	set_number(b, at + 1, u64, b->len - at - MCAP_PREFIX_BYTES);
}

static void put_string(struct bytes *b, const char *text)
{
	put_number(b, u32, strlen(text));
	put_bytes(b, text, strlen(text));
}

/* The ID 0 would mean "no schema". */
static void put_id(struct bytes *b, int index)
{
	put_number(b, u16, index + 1);
}

void mcap_put_header(struct bytes *b)
{
	size_t at;

	put_bytes(b, MAGIC, strlen(MAGIC));

	at = begin_record(b, OP_HEADER);
	put_string(b, "ros2");
	put_string(b, "depthcam " OPTO_VERSION);
	end_record(b, at);
}

static void put_schema(struct bytes *b, const struct mcap_schema *schema, int index)
{
	size_t at = begin_record(b, OP_SCHEMA);

	put_id(b, index);
	put_string(b, schema->name);
	put_string(b, "ros2msg");
	put_string(b, schema->text);
	end_record(b, at);
}

static void put_channel(struct bytes *b, const struct mcap_channel *channel, int index)
{
	static const char qos[] = "offered_qos_profiles";
	size_t at = begin_record(b, OP_CHANNEL);

	put_id(b, index);
	put_id(b, channel->schema);
	put_string(b, channel->topic);
	put_string(b, "cdr");

	/* The profile asks for this entry. With no text, a player takes its default QoS. */
	put_number(b, u32, 2 * sizeof(u32) + strlen(qos));
	put_string(b, qos);
	put_string(b, "");
	end_record(b, at);
}

void mcap_put_contents(struct bytes *b, const struct mcap_contents *contents)
{
	for (int i = 0; i < contents->num_schemas; i++)
		put_schema(b, &contents->schemas[i], i);
	for (int i = 0; i < contents->num_channels; i++)
		put_channel(b, &contents->channels[i], i);
}

void mcap_put_gap(struct bytes *b, u64 len)
{
	put_number(b, u8, OP_GAP);
	put_number(b, u64, len - MCAP_PREFIX_BYTES);
}

void mcap_put_data_end(struct bytes *b)
{
	size_t at = begin_record(b, OP_DATA_END);

	put_number(b, u32, NO_CRC);
	end_record(b, at);
}

void mcap_put_chunk_index(struct bytes *b, const struct mcap_chunk *chunk, u64 chunk_at)
{
	size_t at = begin_record(b, OP_CHUNK_INDEX);
	u64 records_len = chunk->indexes_at - CHUNK_RECORDS_AT;

	put_number(b, u64, chunk->time_ns);
	put_number(b, u64, chunk->time_ns);
	put_number(b, u64, chunk_at);
	put_number(b, u64, chunk->indexes_at);

	put_number(b, u32, chunk->messages * MAP_ENTRY_BYTES);
	for (int i = 0; i < chunk->messages; i++) {
		put_id(b, i);
		put_number(b, u64, chunk_at + chunk->indexes_at + i * MESSAGE_INDEX_BYTES);
	}
	put_number(b, u64, chunk->messages * MESSAGE_INDEX_BYTES);

	/* The compression, and the sizes with and without it */
	put_string(b, "");
	put_number(b, u64, records_len);
	put_number(b, u64, records_len);
	end_record(b, at);
}

void mcap_put_statistics(struct bytes *b, const struct mcap_contents *contents,
			 const struct mcap_statistics *statistics)
{
	size_t at = begin_record(b, OP_STATISTICS);

	put_number(b, u64, statistics->chunks * contents->num_channels);
	put_number(b, u16, contents->num_schemas);
	put_number(b, u32, contents->num_channels);
	/* Attachments, and records of metadata */
	put_number(b, u32, 0);
	put_number(b, u32, 0);
	put_number(b, u32, statistics->chunks);
	put_number(b, u64, statistics->first_ns);
	put_number(b, u64, statistics->last_ns);

	put_number(b, u32, contents->num_channels * MAP_ENTRY_BYTES);
	for (int i = 0; i < contents->num_channels; i++) {
		put_id(b, i);
		put_number(b, u64, statistics->chunks);
	}
	end_record(b, at);
}

void mcap_put_footer(struct bytes *b, u64 summary_at)
{
	size_t at = begin_record(b, OP_FOOTER);

	put_number(b, u64, summary_at);
	/* The summary has no table of its own parts. */
	put_number(b, u64, 0);
	put_number(b, u32, NO_CRC);
	end_record(b, at);

	put_bytes(b, MAGIC, strlen(MAGIC));
}

void mcap_begin_chunk(struct mcap_chunk *chunk, u64 time_ns, u32 sequence)
{
	static const u8 later[CHUNK_RECORDS_AT - CHUNK_SIZE_AT];
	struct bytes *b = &chunk->bytes;

	chunk->time_ns = time_ns;
	chunk->sequence = sequence;
	chunk->messages = 0;

	b->len = 0;
	begin_record(b, OP_CHUNK);
	put_number(b, u64, time_ns);
	put_number(b, u64, time_ns);
	put_bytes(b, later, sizeof(later));
}

static void end_message(struct mcap_chunk *chunk)
{
	if (chunk->messages)
		end_record(&chunk->bytes, chunk->message_at[chunk->messages - 1]);
}

struct bytes *mcap_next_message(struct mcap_chunk *chunk)
{
	struct bytes *b = &chunk->bytes;

	end_message(chunk);

	chunk->message_at[chunk->messages] = begin_record(b, OP_MESSAGE);
	put_id(b, chunk->messages++);
	put_number(b, u32, chunk->sequence);
	/* When it was recorded, and when it was published */
	put_number(b, u64, chunk->time_ns);
	put_number(b, u64, chunk->time_ns);

	return b;
}

static void put_message_index(struct mcap_chunk *chunk, int channel)
{
	struct bytes *b = &chunk->bytes;
	size_t at = begin_record(b, OP_MESSAGE_INDEX);

	put_id(b, channel);
	put_number(b, u32, INDEX_ENTRY_BYTES);
	put_number(b, u64, chunk->time_ns);
	put_number(b, u64, chunk->message_at[channel] - CHUNK_RECORDS_AT);
	end_record(b, at);
}

void mcap_end_chunk(struct mcap_chunk *chunk)
{
	struct bytes *b = &chunk->bytes;
	u64 records_len = b->len - CHUNK_RECORDS_AT;

	end_message(chunk);

	set_number(b, CHUNK_SIZE_AT, u64, records_len);
	set_number(b, CHUNK_CRC_AT, u32, crc32_z(0, b->data + CHUNK_RECORDS_AT, records_len));
	set_number(b, CHUNK_RECORDS_AT - sizeof(u64), u64, records_len);
	end_record(b, 0);

	chunk->indexes_at = b->len;
	for (int i = 0; i < chunk->messages; i++)
		put_message_index(chunk, i);
}
