// SPDX-License-Identifier: GPL-2.0-only
/*
 * A long capture on a bad board. The model writes each exposure's serial number
 * into its pixels, so a wrong, repeated or silently missing frame shows.
 */

#include "sim-line.h"

#define BATCH	100

/* Return: its serial number, or 0 if its pixels are not one exposure's. */
static u32 serial_of(const struct scan *scan)
{
	u32 serial = 0;

	for (int pixel = 4; pixel < 8; pixel++)
		serial |= (u32)(u8)(PIXEL(*scan, pixel) - pixel) << pixel % 4 * 8;

	for (int pixel = 2; pixel <= 143; pixel++)
		if (PIXEL(*scan, pixel) != (u8)((serial >> pixel % 4 * 8) + pixel))
			return 0;

	return PIXEL(*scan, 1) >= 180 && PIXEL(*scan, 144) < 40 && scan->temp == 136 ? serial : 0;
}

TEST_F_TIMEOUT(line, soak, 36000)
{
	unsigned int frames = env_count("SOAK_FRAMES", 5000), wrong = 0, unseen = 0, read = 0;
	struct scan scans[BATCH], last = { .count = -1 };
	u32 last_serial = 0;

	set(MODEL, "stamp", "Y");
	set(l.dir, INTEGRATION, "0.00005");
	line_start(&l, 4096);
	set(FAULTS, "bit_error_ppm", "200");
	set(FAULTS, "brownout_ppm", "1000");

	for (; read < frames; read += BATCH) {
		line_read_bytes(&l, scans, sizeof(scans));

		for (int i = 0; i < BATCH; i++) {
			u32 serial = serial_of(&scans[i]);

			wrong += serial <= last_serial || scans[i].timestamp <= last.timestamp;
			unseen += last_serial && serial != last_serial + 1 &&
				  scans[i].count == last.count + 1;
			last = scans[i];
			last_serial = serial;
		}
	}

	/* What is left in the buffer, up to a frame that is sure to be good */
	set_all(FAULTS "/*_ppm", "0");
	for (s64 calm = now_ns() + MSEC(200); last.timestamp < calm; read++)
		line_read_bytes(&l, &last, sizeof(last));

	TH_LOG("%u delivered, %u wrong, %lld lost (%u of them unseen), %lld resets", read, wrong,
	       line_lost(&l), unseen, get_int(l.debug, "resets"));
	EXPECT_EQ(0, wrong);
	EXPECT_EQ(0, unseen);
	EXPECT_EQ(last.count + 1 - read, line_lost(&l));
	EXPECT_GE(get_int(l.debug, "lost/crc"), frames / 100);
	EXPECT_GE(get_int(l.debug, "resets"), frames / 1000);

	line_stop(&l);
	set(MODEL, "stamp", "N");
}

TEST_HARNESS_MAIN
