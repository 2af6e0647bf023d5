/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * MLX75306 line sensor: the layout of a read-out, and every check on it.
 */
#ifndef OPTO_MLX75306_FRAME_H
#define OPTO_MLX75306_FRAME_H

#include <opto/crc.h>
#include <opto/mlx75306.h>

#define MLX75306_FRAME_MIN_LEN		13
#define MLX75306_FRAME_MAX_LEN		159
#define MLX75306_CRC_SEED		0x1d0f

/* Byte offsets. The DAC byte of 2 bits and 1 bit moves those after it. */
#define MLX75306_AT_SANITY		0
#define MLX75306_AT_PREVIOUS		1
#define MLX75306_AT_WINDOW		4
#define MLX75306_AT_DAC			6
#define MLX75306_AT_STATUS(bits)	((bits) <= 2 ? 7 : 6)
#define MLX75306_AT_COUNTER(bits)	(MLX75306_AT_STATUS(bits) + 1)
#define MLX75306_AT_TEMP		8
#define MLX75306_AT_ADC_LOW		9
#define MLX75306_AT_ADC_HIGH		10
#define MLX75306_AT_ADC_MID		11
/* The average and the CRC */
#define MLX75306_TRAILER_LEN		3

#define MLX75306_STATUS_RESOLUTION	GENMASK(7, 6)
#define MLX75306_STATUS_NORMAL_MODE	BIT(5)

#define MLX75306_TZ_LOW_MAX		40
#define MLX75306_TZ_HIGH_MIN		140
#define MLX75306_TZ_HIGH_MAX		240
/* The one integration time for which the data sheet gives the zebra pixel's level */
#define MLX75306_ZEBRA_CLOCKS		5000

/* Why a frame was lost */
enum mlx75306_fault {
	MLX75306_OK,
	MLX75306_FAULT_SPI,
	MLX75306_FAULT_LENGTH,
	MLX75306_FAULT_SILENT,
	MLX75306_FAULT_CRC,
	MLX75306_FAULT_RESET,
	MLX75306_FAULT_SANITY,
	MLX75306_FAULT_COMMAND_COUNTER,
	MLX75306_FAULT_ECHO,
	MLX75306_FAULT_STATUS,
	MLX75306_FAULT_FRAME_COUNTER,
	MLX75306_FAULT_ADC,
	MLX75306_FAULT_ZEBRA,
	MLX75306_FAULT_PIXEL_CODE,
	MLX75306_FAULT_AVERAGE,
	MLX75306_FAULT_LATE,
	MLX75306_FAULT_OVERRUN,
	MLX75306_FAULT_RATE,
	MLX75306_NUM_FAULTS
};

struct mlx75306_fault_info {
	const char *name;
	const char *text;
};

static inline const struct mlx75306_fault_info *mlx75306_fault_info(enum mlx75306_fault fault)
{
	static const struct mlx75306_fault_info info[MLX75306_NUM_FAULTS] = {
		[MLX75306_OK] = { "good", "no fault" },
		[MLX75306_FAULT_SPI] = { "spi", "the SPI transfer failed" },
		[MLX75306_FAULT_LENGTH] = { "length", "wrong length for its window" },
		[MLX75306_FAULT_SILENT] = { "silent", "no answer from the chip" },
		[MLX75306_FAULT_CRC] = { "crc", "CRC mismatch" },
		[MLX75306_FAULT_RESET] = { "reset", "the chip has lost power or was reset" },
		[MLX75306_FAULT_SANITY] = { "sanity", "sanity byte shows sleep or test mode" },
		[MLX75306_FAULT_COMMAND_COUNTER] = { "command_counter", "wrong command counter" },
		[MLX75306_FAULT_ECHO] = { "echo", "the chip heard another command than was sent" },
		[MLX75306_FAULT_STATUS] = { "status", "wrong resolution or mode in status byte" },
		[MLX75306_FAULT_FRAME_COUNTER] = { "frame_counter", "wrong frame counter" },
		[MLX75306_FAULT_ADC] = { "adc", "ADC test bytes out of limits" },
		[MLX75306_FAULT_ZEBRA] = { "zebra", "zebra pixel out of limits" },
		[MLX75306_FAULT_PIXEL_CODE] = { "pixel_code", "invalid 1.5-bit pixel code" },
		[MLX75306_FAULT_AVERAGE] = { "average", "average byte does not match the pixels" },
		[MLX75306_FAULT_LATE] = { "late", "read out after the 10 ms hold time" },
		[MLX75306_FAULT_OVERRUN] = { "overrun", "the buffer was full" },
		[MLX75306_FAULT_RATE] = { "rate", "no time for it at the sampling frequency" },
	};

	return &info[fault];
}

/* An analogue fault is a marginal level in a read-out whose bytes all arrived right. */
static inline bool mlx75306_is_analog(enum mlx75306_fault fault)
{
	return fault == MLX75306_FAULT_ADC || fault == MLX75306_FAULT_ZEBRA;
}

/**
 * struct mlx75306_frame - a decoded read-out
 * @pixel: MSB-aligned values by pixel number. Only the zebra pixel, @first to
 *	@last and the dark pixel are written.
 * @first: lowest active pixel read
 * @last: highest active pixel read
 * @reverse: it was read from @last down to @first
 * @counter: the chip's frame counter
 * @temp: the temperature byte, if @has_temp
 * @has_temp: read at 8 bits, and not after TZ0
 * @tolerated: an analogue fault that did not cost the frame, or MLX75306_OK
 */
struct mlx75306_frame {
	u8 pixel[MLX75306_NUM_PIXELS + 1];
	u8 first;
	u8 last;
	bool reverse;
	u8 counter;
	u8 temp;
	bool has_temp;
	enum mlx75306_fault tolerated;
};

static inline unsigned int mlx75306_header_len(u8 bits)
{
	return bits == 8 ? MLX75306_AT_ADC_MID + 1 : MLX75306_AT_COUNTER(bits) + 1;
}

/* Bytes in a read-out of the active pixels @first to @last, command included */
static inline unsigned int mlx75306_frame_len(u8 bits, u8 first, u8 last)
{
	unsigned int pixels = last - first + 1 + 2;

	return mlx75306_header_len(bits) + DIV_ROUND_UP(pixels * bits, 8) + MLX75306_TRAILER_LEN;
}

/* Whether MISO stayed low or high throughout, as it does with no chip */
static inline bool mlx75306_is_silent(const u8 *rx, unsigned int len)
{
	return (rx[0] == 0x00 || rx[0] == 0xff) && !memcmp(rx, rx + 1, len - 1);
}

static inline bool mlx75306_status_ok(const u8 *rx, u8 bits)
{
	u8 mask = MLX75306_STATUS_RESOLUTION | MLX75306_STATUS_NORMAL_MODE;
	u8 code = bits == 8 ? 3 : bits / 2;

	return (rx[MLX75306_AT_STATUS(bits)] & mask) == (code << 6 | MLX75306_STATUS_NORMAL_MODE);
}

static inline bool mlx75306_adc_ok(const u8 *rx)
{
	return rx[MLX75306_AT_ADC_LOW] <= 5 && rx[MLX75306_AT_ADC_HIGH] >= 250 &&
	       rx[MLX75306_AT_ADC_MID] >= 125 && rx[MLX75306_AT_ADC_MID] <= 130;
}

static inline bool mlx75306_zebra_ok(u8 value, u8 bits, u8 exposure_op)
{
	bool low = exposure_op == MLX75306_CMD_TZ2 || exposure_op == MLX75306_CMD_TZ0;

	/* The data sheet does not give the comparators' levels. */
	if (bits <= 2)
		return true;

	if (low)
		return value < MLX75306_TZ_HIGH_MIN;

	/*
	 * The zebra pixel's own limits of 150 to 250 hold in full light only, so
	 * it has to reach just the test patterns' floor, which holds in the dark.
	 */
	return value >= (bits == 8 ? MLX75306_TZ_HIGH_MIN : MLX75306_TZ_HIGH_MIN & 0xf0);
}

/* Whether the data sheet promises what mlx75306_zebra_ok() asks after the exposure @cmd */
static inline bool mlx75306_zebra_is_guaranteed(const u8 *cmd)
{
	if (cmd[0] == MLX75306_CMD_SI)
		return mlx75306_exposure_clocks(cmd) == MLX75306_ZEBRA_CLOCKS;

	/* Light adds to a pattern, so only a high level is certain. */
	return cmd[0] == MLX75306_CMD_TZ1 || cmd[0] == MLX75306_CMD_TZ12;
}

/* The @n-th pixel on the wire, MSB-aligned */
static inline u8 mlx75306_unpack(const u8 *data, unsigned int n, u8 bits)
{
	unsigned int bit = n * bits;

	return (data[bit / 8] << bit % 8) & (0xff00 >> bits) & 0xff;
}

static inline enum mlx75306_fault
mlx75306_parse_pixels(const u8 *rx, unsigned int len, u8 bits, struct mlx75306_frame *frame)
{
	unsigned int count = frame->last - frame->first + 1, sum = 0, average, i;
	u8 *out = &frame->pixel[frame->reverse ? frame->last : frame->first];
	const u8 *data = rx + mlx75306_header_len(bits);
	int step = frame->reverse ? -1 : 1;

	for (i = 1; i <= count; i++, out += step) {
		*out = bits == 8 ? data[i] : mlx75306_unpack(data, i, bits);
		sum += *out;
	}
	frame->pixel[MLX75306_ZEBRA_PIXEL] = mlx75306_unpack(data, 0, bits);
	frame->pixel[MLX75306_DARK_PIXEL] = mlx75306_unpack(data, count + 1, bits);

	for (i = 0; bits == 2 && i < count + 2; i++)
		if (mlx75306_unpack(data, i, bits) == 0xc0)
			return MLX75306_FAULT_PIXEL_CODE;

	/* Within 1 LSB of the mean, whichever way the chip rounds it */
	average = rx[len - MLX75306_TRAILER_LEN];
	if (average + 1 < sum / count || average > DIV_ROUND_UP(sum, count) + 1)
		return MLX75306_FAULT_AVERAGE;

	return MLX75306_OK;
}

/* Take the window from the echo, trimmed as the chip trims it. */
static inline void mlx75306_parse_window(const u8 *rx, struct mlx75306_frame *frame)
{
	int start = rx[MLX75306_AT_WINDOW], end = rx[MLX75306_AT_WINDOW + 1];

	start = clamp(start, MLX75306_FIRST_PIXEL, MLX75306_LAST_PIXEL);
	end = clamp(end, MLX75306_FIRST_PIXEL, MLX75306_LAST_PIXEL);

	frame->first = min(start, end);
	frame->last = max(start, end);
	frame->reverse = start > end;
}

/* Whether these are the bytes that an initialised, waking chip sent */
static inline enum mlx75306_fault mlx75306_check_intact(const u8 *rx, unsigned int len)
{
	u8 flags = rx[MLX75306_AT_SANITY] & MLX75306_SANITY_FLAGS;

	if (mlx75306_is_silent(rx, len))
		return MLX75306_FAULT_SILENT;
	/* Before the CRC: a chip fresh from power-on has no frame to send. */
	if (flags == (MLX75306_SANITY_AWAKE | MLX75306_SANITY_USER_MODE))
		return MLX75306_FAULT_RESET;
	if (crc_itu_t(MLX75306_CRC_SEED, rx, len))
		return MLX75306_FAULT_CRC;
	if (flags != MLX75306_SANITY_FLAGS)
		return MLX75306_FAULT_SANITY;

	return MLX75306_OK;
}

static inline enum mlx75306_fault
mlx75306_check_analog(const u8 *rx, u8 bits, struct mlx75306_frame *frame)
{
	const u8 *exposure = rx + MLX75306_AT_PREVIOUS;

	frame->tolerated = MLX75306_OK;

	if (bits == 8 && !mlx75306_adc_ok(rx))
		return MLX75306_FAULT_ADC;

	if (mlx75306_zebra_ok(frame->pixel[MLX75306_ZEBRA_PIXEL], bits, exposure[0]))
		return MLX75306_OK;
	if (mlx75306_zebra_is_guaranteed(exposure))
		return MLX75306_FAULT_ZEBRA;

	frame->tolerated = MLX75306_FAULT_ZEBRA;

	return MLX75306_OK;
}

/* Return: what is left of @fault if an analogue one is only noted in @frame. */
static inline enum mlx75306_fault
mlx75306_tolerate(enum mlx75306_fault fault, struct mlx75306_frame *frame)
{
	if (!mlx75306_is_analog(fault))
		return fault;

	frame->tolerated = fault;

	return MLX75306_OK;
}

/* The analogue checks come last, so that @frame is whole and sound after their faults. */
static inline enum mlx75306_fault
mlx75306_parse_body(const u8 *rx, unsigned int len, u8 bits, struct mlx75306_frame *frame)
{
	enum mlx75306_fault fault;

	mlx75306_parse_window(rx, frame);

	if (len != mlx75306_frame_len(bits, frame->first, frame->last))
		return MLX75306_FAULT_LENGTH;
	if (!mlx75306_status_ok(rx, bits))
		return MLX75306_FAULT_STATUS;

	frame->counter = rx[MLX75306_AT_COUNTER(bits)];
	frame->has_temp = bits == 8 && rx[MLX75306_AT_PREVIOUS] != MLX75306_CMD_TZ0;
	frame->temp = frame->has_temp ? rx[MLX75306_AT_TEMP] : 0;

	fault = mlx75306_parse_pixels(rx, len, bits, frame);
	if (fault)
		return fault;

	return mlx75306_check_analog(rx, bits, frame);
}

/* Decode @len bytes of any origin, with the checks that need no history. */
static inline enum mlx75306_fault
mlx75306_parse(const u8 *rx, unsigned int len, u8 bits, struct mlx75306_frame *frame)
{
	enum mlx75306_fault fault;

	if (len < MLX75306_FRAME_MIN_LEN || len > MLX75306_FRAME_MAX_LEN)
		return MLX75306_FAULT_LENGTH;

	fault = mlx75306_check_intact(rx, len);
	if (fault)
		return fault;

	return mlx75306_parse_body(rx, len, bits, frame);
}

static inline enum mlx75306_fault
mlx75306_check_sequence(const struct mlx75306_link *link, const struct mlx75306_settings *set,
			const u8 *rx)
{
	u8 counter = rx[MLX75306_AT_SANITY] & MLX75306_SANITY_COUNTER;
	u8 cmd[MLX75306_CMD_LEN];

	if (counter < MLX75306_COUNTER_WRAPPED && link->counter >= MLX75306_COUNTER_WRAPPED)
		return MLX75306_FAULT_RESET;
	if (counter != link->counter)
		return MLX75306_FAULT_COMMAND_COUNTER;

	mlx75306_encode_readout(cmd, set);
	if (memcmp(rx + MLX75306_AT_PREVIOUS, link->previous, MLX75306_CMD_LEN) ||
	    memcmp(rx + MLX75306_AT_WINDOW, cmd + 1, 2) ||
	    (set->bits <= 2 && rx[MLX75306_AT_DAC] != link->thresholds))
		return MLX75306_FAULT_ECHO;

	if (rx[MLX75306_AT_COUNTER(set->bits)] != link->frame)
		return MLX75306_FAULT_FRAME_COUNTER;

	return MLX75306_OK;
}

/**
 * mlx75306_verify() - decode the answer to our own read-out, with every check
 * @link: the link as it was just before the read-out command
 * @set: what was asked for
 * @rx: the answer, of the length that @set implies
 * @frame: the result; meaningless after a fault
 *
 * Return: the first fault found. The hold time is the caller's to check.
 */
static inline enum mlx75306_fault
mlx75306_verify(const struct mlx75306_link *link, const struct mlx75306_settings *set,
		const u8 *rx, struct mlx75306_frame *frame)
{
	unsigned int len = mlx75306_frame_len(set->bits, set->first, set->last);
	enum mlx75306_fault fault;

	fault = mlx75306_check_intact(rx, len);
	if (fault)
		return fault;

	fault = mlx75306_check_sequence(link, set, rx);
	if (fault)
		return fault;

	fault = mlx75306_parse_body(rx, len, set->bits, frame);
	if (set->tolerant)
		return mlx75306_tolerate(fault, frame);

	return fault;
}

/*
 * Whether the chip must be reset after @fault. Noise on MISO or a slow host
 * costs one frame; anything else may have left the chip in another state.
 */
static inline bool mlx75306_needs_reset(enum mlx75306_fault fault,
					const struct mlx75306_link *link, const u8 *rx)
{
	if (fault == MLX75306_FAULT_CRC)
		return rx[MLX75306_AT_SANITY] != mlx75306_link_sanity(link);

	return fault != MLX75306_OK && fault != MLX75306_FAULT_LATE;
}

#endif
