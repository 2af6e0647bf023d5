// SPDX-License-Identifier: GPL-2.0-only
/*
 * libFuzzer's entry, for the parser that $PARSER names. The parsers are built
 * with exit(), calloc(), free(), fopen() and fclose() renamed to those here, so
 * that a refusal can return and leaves nothing behind.
 */

#include <setjmp.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include <ccdcam/defects.h>
#include <ccdcam/image.h>
#include <ccdcam/npy.h>
#include <depthcam/calibration.h>
#include <depthcam/lens-file.h>
#include <depthcam/notes.h>
#include <linescan/correction.h>
#include <linescan/trace.h>
#include <opto/kai29050-table.h>

static jmp_buf refused;
static void *blocks[16];
static FILE *open_file;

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

FILE *fuzz_fopen(const char *name, const char *mode)
{
	open_file = fopen(name, mode);

	return open_file;
}

int fuzz_fclose(FILE *file)
{
	open_file = NULL;

	return fclose(file);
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

static void take_transfer(const struct transfer *transfer, void *unused)
{
	for (u8 bits = 8; bits; bits /= 2)
		is_intact(transfer->miso, transfer->len, bits);
}

static void lens_file(void)
{
	struct lens_file file;
	float ray[3];

	lens_file_read(&file, "-");
	lens_prepare(&file.lens);
	lens_ray(&file.lens, 0, 0, ray);
}

static void linescan_notes(const char *name)
{
	struct recording recording;
	struct scan scan;

	recording_open(&recording, name, 0, 0);
	while (recording_next(&recording, &scan))
		;
}

static void depthcam_notes(const char *name)
{
	struct text_reader notes;
	struct exposure exposure = { .w = { .width = 16, .height = 2 } };
	struct npy_array array;

	/* The reader refuses the first record that is no frame. */
	if (npy_load(name, "depthcam", &array, &notes))
		for (;;)
			notes_read_frame(&notes, &exposure);
}

/* These readers open their file by name. Each tool's is tried on what names that tool. */
static void npy_notes(const u8 *data, size_t size)
{
	static float pixels[ARRAY_PIXELS];
	static char name[32];
	static int fd;

	if (!fd) {
		fd = memfd_create("input", 0);
		snprintf(name, sizeof(name), "/proc/self/fd/%d", fd);
	}
	if (ftruncate(fd, 0) || pwrite(fd, data, size, 0) != (ssize_t)size)
		abort();

	if (memmem(data, size, "linescan", strlen("linescan")))
		linescan_notes(name);
	else if (memmem(data, size, "ccdcam", strlen("ccdcam")))
		npy_read_array(&(struct array) { .name = name, .pixels = pixels });
	else
		depthcam_notes(name);
}

static void clock_table(const char *text, size_t size)
{
	u32 set[OPTO_NUM_SETTINGS] = { [OPTO_SET_CLOCK_HZ] = OPTO_MAX_CLOCK_HZ };
	struct kai29050_clocks clocks;
	struct kai29050_table table;
	unsigned int line;

	if (kai29050_parse_clocks(text, size, &clocks, &line))
		return;

	kai29050_doubt_clocks(&clocks);
	kai29050_compile_clocks(&clocks, KAI29050_DEFAULT_EDGE_NS, set, &table);
}

static void parse(const char *parser, u8 *data, size_t size)
{
	static u16 row[IMAGE_MAX_WIDTH];
	struct defect_map map = { };
	struct text_reader in;

	if (!strcmp(parser, "frames")) {
		frames(data, size);
	} else if (!strcmp(parser, "npy")) {
		npy_read(stdin, &(struct npy_array) { });
	} else if (!strcmp(parser, "clocks")) {
		clock_table((char *)data, size);
	} else if (!strcmp(parser, "dark")) {
		correction_from_files(&(struct correction) { }, "-", NULL, 2, 3);
	} else if (!strcmp(parser, "defects")) {
		defects_read(&map, "-");
		defects_repair(&map, row, (struct box) { 0, 0, KAI29050_WIDTH, KAI29050_HEIGHT },
			       4);
	} else if (!strcmp(parser, "trace")) {
		trace_read("-", take_transfer, NULL);
	} else if (!strcmp(parser, "lens")) {
		lens_file();
	} else if (!strcmp(parser, "notes")) {
		npy_notes(data, size);
	} else {
		text_open(&in, "-");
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
	if (open_file)
		fuzz_fclose(open_file);

	for (size_t i = 0; i < ARRAY_SIZE(blocks); i++)
		fuzz_free(blocks[i]);
	free(copy);

	return 0;
}
