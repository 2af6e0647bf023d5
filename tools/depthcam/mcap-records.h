/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The records of an MCAP file, for a file in which each chunk has one message of each channel.
 */
#ifndef DEPTHCAM_MCAP_RECORDS_H
#define DEPTHCAM_MCAP_RECORDS_H

#include "bytes.h"

#define MCAP_MAX_CHANNELS	8
/* A record starts with its kind and the length of the rest. */
#define MCAP_PREFIX_BYTES	9
#define MCAP_DATA_END_BYTES	(MCAP_PREFIX_BYTES + 4)
/* With the magic that ends the file */
#define MCAP_FOOTER_BYTES	(MCAP_PREFIX_BYTES + 20 + 8)

struct mcap_schema {
	const char *name, *text;
};

struct mcap_channel {
	const char *topic;
	/* Its index among the schemas */
	int schema;
};

/* What a ROS 2 bag holds */
struct mcap_contents {
	const struct mcap_schema *schemas;
	const struct mcap_channel *channels;
	int num_schemas, num_channels;
};

/* A chunk, and then the indexes of its messages. These all have one time and one number. */
struct mcap_chunk {
	struct bytes bytes;
	u64 time_ns;
	u32 sequence;
	/* Where the messages start in @bytes, and where their indexes do */
	size_t message_at[MCAP_MAX_CHANNELS], indexes_at;
	int messages;
};

/* What the summary says of all chunks */
struct mcap_statistics {
	u64 chunks, first_ns, last_ns;
};

void mcap_put_header(struct bytes *b);
void mcap_put_contents(struct bytes *b, const struct mcap_contents *contents);
/* The prefix of a record that readers pass over, and that is @len long with that prefix */
void mcap_put_gap(struct bytes *b, u64 len);
void mcap_put_data_end(struct bytes *b);
void mcap_put_chunk_index(struct bytes *b, const struct mcap_chunk *chunk, u64 chunk_at);
void mcap_put_statistics(struct bytes *b, const struct mcap_contents *contents,
			 const struct mcap_statistics *statistics);
void mcap_put_footer(struct bytes *b, u64 summary_at);

void mcap_begin_chunk(struct mcap_chunk *chunk, u64 time_ns, u32 sequence);
/* Begin the next channel's message. Return: what the caller is to put its data in. */
struct bytes *mcap_next_message(struct mcap_chunk *chunk);
void mcap_end_chunk(struct mcap_chunk *chunk);

#endif
