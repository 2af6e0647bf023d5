// SPDX-License-Identifier: GPL-2.0-only
/*
 * libFuzzer's entry, for the parser that $PARSER names.
 *
 * The library returns its errors, and must leak nothing on the way. The tools' own parsers exit.
 * So all is built with exit(), the allocator, and the opening and closing of files and converters
 * renamed to those here, which lets such a refusal return, and tidies up after it.
 */

#include <setjmp.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include <ccdcam/npy.h>
#include <lib/opto/ccd/defects.h>
#include <lib/opto/ccd/image.h>
#include <lib/opto/depth/calibration.h>
#include <lib/opto/depth/lens-file.h>
#include <lib/opto/libopto.h>
#include <lib/opto/line/correction.h>
#include <linescan/lamps.h>
#include <linescan/trace.h>
#include <opto/kai29050-table.h>
#include <opto/packet.h>

static jmp_buf refused;
static void *blocks[64];
static FILE *open_file;
static iconv_t open_converter;

static void ignore_warning(struct context *ctx, enum opto_warning_code code, const char *text)
{
}

static struct context ctx = { .warn = ignore_warning };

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

void *fuzz_malloc(size_t size)
{
	return *slot_of(NULL) = malloc(size);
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

iconv_t fuzz_iconv_open(const char *to, const char *from)
{
	open_converter = iconv_open(to, from);

	return open_converter;
}

int fuzz_iconv_close(iconv_t converter)
{
	open_converter = NULL;

	return iconv_close(converter);
}

/* Return: the name of a file that holds @data, until the next call. */
static const char *file_with(const u8 *data, size_t size)
{
	static char name[32];
	static int fd;

	if (!fd) {
		fd = memfd_create("input", 0);
		snprintf(name, sizeof(name), "/proc/self/fd/%d", fd);
	}

	if (ftruncate(fd, 0) || pwrite(fd, data, size, 0) != (ssize_t)size)
		abort();

	return name;
}

static void use_result(struct opto *handle)
{
	const struct opto_image *image = opto_image(handle);
	static float row[IMAGE_MAX_WIDTH];

	for (int y = 0; image && y < image->height; y++)
		opto_copy_rows(handle, y, 1, row, sizeof(row));

	opto_shadow(handle);
}

/* Read a file to its end, as a program would. @option can be NULL. */
static void read_all(enum opto_kind kind, const char *name, const char *option, const char *value)
{
	struct opto *handle = opto_new(kind);

	opto_set(handle, "file", name);
	if (option)
		opto_set(handle, option, value);

	if (!opto_start(handle))
		while (opto_next(handle, OPTO_FOREVER) > 0)
			use_result(handle);

	opto_free(handle);
}

/* Without this, no changed header would get any further. */
static void mend_checksum(u8 *data, size_t size)
{
	u64 *words = (u64 *)data;
	size_t count = size >= OPTO_MIN_BLOCK ? min((u32)words[4], size) / sizeof(u64) : 0;
	struct checksum checksum = { };

	if (count <= 2)
		return;

	for (size_t i = 0; i < count - 2; i++)
		checksum_add_word(&checksum, words[i]);
	words[count - 2] = checksum.sum;
	words[count - 1] = checksum.sum_of_sums;
}

static void frames(u8 *data, size_t size)
{
	static const char * const corrections[] = { "match-gains", "level", "square" };

	mend_checksum(data, size);

	if (size <= 10 || data[10] != OPTO_SENSOR_KAI29050) {
		read_all(OPTO_DEPTH_CAMERA, file_with(data, size), "flying-pixels", "1cm");
		return;
	}

	for (size_t i = 0; i < ARRAY_SIZE(corrections); i++)
		read_all(OPTO_CCD_CAMERA, file_with(data, size), corrections[i], NULL);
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

	if (lens_file_read(&ctx, &file, &(struct lens_request) { "-", 320, 240, false }))
		return;

	lens_prepare(&file.lens);
	lens_ray(&file.lens, 0, 0, ray);
}

/* Each tool's reader is tried on what names that tool. */
static void npy_notes(const u8 *data, size_t size)
{
	const char *name = file_with(data, size);
	static float pixels[ARRAY_PIXELS];

	if (memmem(data, size, "linescan", strlen("linescan")))
		read_all(OPTO_LINE_SENSOR, name, NULL, NULL);
	else if (memmem(data, size, "ccdcam", strlen("ccdcam")))
		npy_read_array(&(struct array) { .name = name, .pixels = pixels });
	else
		read_all(OPTO_DEPTH_CAMERA, name, NULL, NULL);
}

static void dark_file(void)
{
	const struct correction_files files = { .darks = { { "-" }, 1 } };

	correction_load(&ctx, &(struct correction) { }, &files, 2, 3);
}

static void lamp_lines(const u8 *data, size_t size)
{
	struct lamp lamp;
	char text[512];

	snprintf(text, sizeof(text), "%.*s", (int)size, size ? (const char *)data : "");
	lamp_parse(&lamp, text);
}

static void defect_map(void)
{
	static u16 row[IMAGE_MAX_WIDTH];
	const struct defect_line line = { { 0, 0, KAI29050_WIDTH, KAI29050_HEIGHT }, 4, row };
	struct defect_map map = { };

	if (!defects_read(&ctx, &map, "-"))
		defects_repair(&map, &line);
	fuzz_free(map.list);
}

static void calibration(void)
{
	struct calibration c[MAX_CALIBRATIONS] = { };
	struct text_reader in;

	if (!text_open(&ctx, &in, "-"))
		calibration_read(c, &in);
	text_close(&in);
	for (int i = 0; i < MAX_CALIBRATIONS; i++)
		fuzz_free(c[i].pixel);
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

/* A packet with a wrong CRC is unpacked too, since the fuzzer would never find a right one. */
static void packet(const u8 *data, size_t size)
{
	static u16 page[OPTO_LINK_PAGE_BYTES / sizeof(u16)];
	int len = opto_packet_check(data, size);

	if (len > (int)size || (!len && size >= OPTO_PACKET_MOST_BYTES))
		abort();
	if (len)
		opto_unpack(&(struct opto_unpacker) { }, data, page);
}

static void parse(const char *parser, u8 *data, size_t size)
{
	if (!strcmp(parser, "frames"))
		frames(data, size);
	else if (!strcmp(parser, "packet"))
		packet(data, size);
	else if (!strcmp(parser, "npy"))
		read_all(OPTO_DEPTH_CAMERA, file_with(data, size), "frequency", "20MHz");
	else if (!strcmp(parser, "clocks"))
		clock_table((char *)data, size);
	else if (!strcmp(parser, "dark"))
		dark_file();
	else if (!strcmp(parser, "scale"))
		read_all(OPTO_GAUGE, getenv("CAPTURE"), "calibration", file_with(data, size));
	else if (!strcmp(parser, "wavelengths"))
		read_all(OPTO_SPECTROMETER, getenv("CAPTURE"), "wavelengths",
			 file_with(data, size));
	else if (!strcmp(parser, "gauge"))
		read_all(OPTO_GAUGE, file_with(data, size), NULL, NULL);
	else if (!strcmp(parser, "lamp"))
		lamp_lines(data, size);
	else if (!strcmp(parser, "gains"))
		read_all(OPTO_CCD_CAMERA, getenv("CAPTURE"), "gains", file_with(data, size));
	else if (!strcmp(parser, "defects"))
		defect_map();
	else if (!strcmp(parser, "trace"))
		trace_read("-", take_transfer, NULL);
	else if (!strcmp(parser, "lens"))
		lens_file();
	else if (!strcmp(parser, "notes"))
		npy_notes(data, size);
	else
		calibration();
}

static void tidy_after_exit(void)
{
	if (open_file)
		fuzz_fclose(open_file);
	if (open_converter)
		fuzz_iconv_close(open_converter);

	for (size_t i = 0; i < ARRAY_SIZE(blocks); i++)
		fuzz_free(blocks[i]);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	u8 *copy = memcpy(malloc(size), data, size);
	FILE *real_stdin = stdin;

	stdin = fmemopen(copy, size, "r");
	if (!setjmp(refused))
		parse(getenv("PARSER"), copy, size);
	else
		tidy_after_exit();
	fclose(stdin);
	stdin = real_stdin;
	free(copy);

	/* A block that a parser has returned without freeing is now the leak checker's to find. */
	memset(blocks, 0, sizeof(blocks));

	return 0;
}
