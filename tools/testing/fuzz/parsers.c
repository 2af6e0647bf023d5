// SPDX-License-Identifier: GPL-2.0-only
/*
 * libFuzzer's entry, for the parser that $PARSER names. The parsers are built
 * with exit(), calloc() and free() renamed to those here, so that a refusal can
 * return and leaves nothing behind.
 */

#include <setjmp.h>
#include <stdlib.h>

#include <ccdcam/defects.h>
#include <ccdcam/image.h>
#include <depthcam/calibration.h>
#include <linescan/correction.h>
#include <linescan/hex.h>
#include <opto/kai29050-clocks.h>

static jmp_buf refused;
static void *blocks[16];

void fuzz_exit(int status)
{
	longjmp(refused, 1);
}

static void **slot_of(void *p)
{
	for (size_t i = 0; i < ARRAY_SIZE(blocks); i++)
		if (blocks[i] == p)
			return &blocks[i];

	return NULL;
}

void *fuzz_calloc(size_t count, size_t size)
{
	return *slot_of(NULL) = calloc(count, size);
}

void fuzz_free(void *p)
{
	if (slot_of(p))
		*slot_of(p) = NULL;
	free(p);
}

static size_t fill(struct frame_reader *reader, u8 *data, size_t size)
{
	return fread(data, 1, size, stdin);
}

/* With the checksum mended, or no changed header would get any further */
static void frames(u8 *data, size_t size)
{
	static u16 planes[RAW_PLANES * RAW_MAX_PIXELS];
	struct frame_reader readers[] = { RAW_READER, CCD_READER };
	struct frame_reader *reader = &readers[size > 10 && data[10] == OPTO_SENSOR_KAI29050];
	u64 *words = (u64 *)data, sums[2] = { };
	size_t count = size >= OPTO_MIN_BLOCK ? min((u32)words[4], size) / 8 : 0;
	struct frame frame;
	struct image im;

	for (size_t i = 0; i + 2 < count; i++) {
		sums[0] += words[i];
		sums[1] += sums[0];
	}
	if (count > 2)
		memcpy(words + count - 2, sums, sizeof(sums));

	reader->name = "";
	reader->fill = fill;
	while (frames_next(reader, &frame)) {
		if (reader == readers) {
			raw_unpack(&frame, planes);
			continue;
		}
		image_init(&im, &frame);
		image_subtract_black(&im);
		image_match_gains(&im);
		for (int y = 0; y < im.view.height; y++)
			image_row(&im, y, planes);
	}
	free(reader->buffer);
}

static void hex_dump(struct text_reader *in)
{
	u8 rx[MLX75306_FRAME_MAX_LEN];
	struct mlx75306_frame frame;
	const char *line, *bad;

	while ((line = text_read_line(in)))
		for (u8 bits = 8; bits; bits /= 2)
			mlx75306_parse(rx, parse_hex(line, rx, sizeof(rx), &bad), bits, &frame);
}

static void parse(const char *parser, u8 *data, size_t size)
{
	static u16 row[IMAGE_MAX_WIDTH];
	struct defect_map map = { };
	struct kai29050_clocks clocks;
	struct text_reader in;
	unsigned int line;

	if (!strcmp(parser, "frames")) {
		frames(data, size);
	} else if (!strcmp(parser, "npy")) {
		npy_read(stdin, &(struct npy_array) { });
	} else if (!strcmp(parser, "clocks")) {
		if (!kai29050_parse_clocks((char *)data, size, &clocks, &line))
			kai29050_doubt_clocks(&clocks);
	} else if (!strcmp(parser, "dark")) {
		correction_from_files(&(struct correction) { }, "-", NULL, 2, 3);
	} else if (!strcmp(parser, "defects")) {
		defects_read(&map, "-");
		defects_repair(&map, row, 0, KAI29050_HEIGHT, 4);
	} else {
		text_open(&in, "-");
		if (!strcmp(parser, "hex"))
			hex_dump(&in);
		else
			calibration_read(&(struct calibration) { }, &in);
	}
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	u8 *copy = memcpy(malloc(size), data, size);
	FILE *real_stdin = stdin;

	stdin = fmemopen(copy, size, "r");
	if (!setjmp(refused))
		parse(getenv("PARSER"), copy, size);
	fclose(stdin);
	stdin = real_stdin;

	for (size_t i = 0; i < ARRAY_SIZE(blocks); i++)
		fuzz_free(blocks[i]);
	free(copy);

	return 0;
}
