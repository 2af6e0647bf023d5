// SPDX-License-Identifier: GPL-2.0-only
/*
 * A strict model of the MLX75306's digital half.
 */

#include <linux/hrtimer.h>
#include <linux/math64.h>
#include <linux/spi/spi.h>

#include "compat.h"
#include "mlx75306-scene.h"
#include "simboard.h"

enum {
	NOP = 0x00, CR = 0xf0, RT = 0xd8, WT = 0xcc, SI = 0xb8, SIL = 0xb4,
	RO1 = 0x9c, RO2 = 0x96, RO4 = 0x93, RO8 = 0x99,
	TZ1 = 0xe8, TZ2 = 0xe4, TZ12 = 0xe2, TZ0 = 0xe1, SM = 0xc6, WU = 0xc3,
};

#define SETTLE_NS	(500 * NSEC_PER_USEC)
#define HOLD_NS		(10 * NSEC_PER_MSEC)
#define PATTERN_CLOCKS	104
/* Commands that a host may send before it can know that the chip failed it */
#define GRACE_COMMANDS	4
/* False edges in one exposure that a host cannot tell from FrameReady's own */
#define GRACE_EDGES	5
#define STORM_MIN_US	20U

/* Each is the number of coming read-outs, exposures or edges that it strikes. */
enum {
	F_CRC, F_SANITY, F_COMMAND_COUNTER, F_ECHO, F_STATUS, F_FRAME_COUNTER, F_ADC,
	F_ZEBRA, F_PIXEL_CODE, F_AVERAGE, F_DEAF, F_LOST_IRQ, F_GLITCH, F_GARBLE, NUM_FAULTS
};

static const char * const line_fault_names[NUM_FAULTS] = {
	"crc", "sanity", "command_counter", "echo", "status", "frame_counter", "adc",
	"zebra", "pixel_code", "average", "deaf", "lost_irq", "glitch", "garble",
};

struct line_model {
	struct sim_chip chip;
	struct line_scene scene;
	struct hrtimer ready_timer;
	u32 oscillator_khz;
	u32 faults[NUM_FAULTS];
	/* The supply dips as the chip is selected for the n-th time from now. */
	u32 brownout;
	u32 grace;
	/* Chances in a million: for each command, and each byte on either wire */
	u32 brownout_ppm, bit_error_ppm;
	struct hrtimer storm_timer;
	u32 storm_us, false_edges;
	/* The exposure before had some: a stalled host may time this one from then. */
	bool recent_edges;
	/* Each exposure's pixels spell its serial number, in place of the scene. */
	bool stamp;
	u32 serial;

	/* Registers */
	bool initialised, asleep, dummy_due;
	u8 command_counter, frame_counter, thresholds, previous[3];
	ktime_t powered_at, woken_at;

	/* The exposure that has not been read out */
	bool exposed, ready_pin;
	u8 exposure_op;
	ktime_t exposed_at, ready_at;
	u32 exposure_ns;

	/* Since chip select fell */
	bool listening, reading, aborted;
	unsigned int pos, answer_len;
	u8 command[3], answer[160];
	ktime_t wire_end;
	u32 wire_hz;

	/* For tests to look at */
	u32 readouts, leaked, last_readout, last_readout_hz;
};

#define violation(m, ...) ({						\
	struct line_model *_m = (m);					\
									\
	if (!_m->grace)							\
		sim_violation(_m->chip.name, __VA_ARGS__);		\
})

static struct line_model *to_line(struct sim_chip *chip)
{
	return container_of(chip, struct line_model, chip);
}

static unsigned int readout_bits(u8 op)
{
	return op == RO8 ? 8 : op == RO4 ? 4 : op == RO2 ? 2 : op == RO1 ? 1 : 0;
}

static bool by_chance(struct line_model *m, u32 ppm)
{
	return ppm && line_random(&m->scene) % 1000000 < ppm;
}

static void drop_exposure(struct line_model *m)
{
	m->exposed = false;
	m->ready_pin = false;
	hrtimer_try_to_cancel(&m->ready_timer);
	sim_gpio_drive(m->chip.gpio, false, true);
}

static void reset_registers(struct line_model *m)
{
	drop_exposure(m);
	m->asleep = false;
	m->dummy_due = true;
	m->aborted = false;
	m->command_counter = 0;
	m->frame_counter = 0;
	m->thresholds = 0xb3;
}

static void line_power(struct sim_chip *chip)
{
	struct line_model *m = to_line(chip);

	reset_registers(m);
	m->initialised = false;
	m->listening = false;
	m->powered_at = ktime_get();
}

/* The clock decides, not the timer, which an emulator may run late. */
static void update_ready_pin(struct line_model *m, bool interrupt)
{
	if (!m->exposed || m->ready_pin || ktime_get() < m->ready_at)
		return;

	m->ready_pin = true;
	if (sim_strikes(&m->faults[F_LOST_IRQ]))
		interrupt = false;
	sim_gpio_drive(m->chip.gpio, true, interrupt);
}

static enum hrtimer_restart line_ready(struct hrtimer *timer)
{
	struct line_model *m = container_of(timer, struct line_model, ready_timer);

	spin_lock(&m->chip.lock);
	update_ready_pin(m, true);
	spin_unlock(&m->chip.lock);

	return HRTIMER_NORESTART;
}

static void false_edge(struct line_model *m)
{
	m->false_edges++;
	sim_gpio_drive(m->chip.gpio, !m->ready_pin, true);
	sim_gpio_drive(m->chip.gpio, m->ready_pin, true);
}

static enum hrtimer_restart line_storm(struct hrtimer *timer)
{
	struct line_model *m = container_of(timer, struct line_model, storm_timer);
	u32 us = READ_ONCE(m->storm_us);

	if (!us)
		return HRTIMER_NORESTART;

	spin_lock(&m->chip.lock);
	false_edge(m);
	spin_unlock(&m->chip.lock);
	hrtimer_forward_now(timer, (u64)max(us, STORM_MIN_US) * NSEC_PER_USEC);

	return HRTIMER_RESTART;
}

static u32 clocks_to_ns(struct line_model *m, u32 clocks)
{
	return div_u64((u64)clocks * 1000000, clamp(m->oscillator_khz, 1000U, 100000U));
}

static void start_exposure(struct line_model *m, u32 clocks)
{
	drop_exposure(m);
	m->exposed = true;
	m->exposure_op = m->command[0];
	m->exposed_at = ktime_get() + clocks_to_ns(m, line_random(&m->scene) % 4);
	m->exposure_ns = clocks_to_ns(m, clocks);
	m->ready_at = m->exposed_at + clocks_to_ns(m, clocks + 21 + line_random(&m->scene) % 2);
	hrtimer_start(&m->ready_timer, m->ready_at, HRTIMER_MODE_ABS_HARD);

	m->serial += !m->dummy_due;
	m->recent_edges = m->false_edges;
	m->false_edges = 0;
	if (sim_strikes(&m->faults[F_GLITCH]))
		false_edge(m);
	if (m->storm_us && !hrtimer_active(&m->storm_timer))
		hrtimer_start(&m->storm_timer, 0, HRTIMER_MODE_REL_HARD);
}

static void charge_pixels(struct line_model *m)
{
	s64 overdue = m->wire_end - m->ready_at - HOLD_NS;
	u8 op = m->exposure_op;
	unsigned int pixel;

	line_integrate(&m->scene, m->exposed_at, m->exposure_ns);
	if (op == TZ0)
		line_discharge(&m->scene);
	else if (op != SI && op != SIL)
		line_add_pattern(&m->scene, op != TZ2, op != TZ1);

	/* Rubbish that passes every check, so that only counting can reject it */
	for (pixel = 2; m->dummy_due && pixel < LINE_PIXELS; pixel++)
		m->scene.level[pixel] = line_random(&m->scene) % (256 * LINE_LSB);

	/* Not a violation: no driver can stop its host from stalling. */
	if (overdue > 0) {
		line_leak(&m->scene, overdue);
		m->leaked++;
	}
}

/* A dummy or leaked frame is as wrong here as its picture would be. */
static u8 pixel_value(struct line_model *m, unsigned int pixel)
{
	if (!m->stamp || m->dummy_due || m->wire_end - m->ready_at > HOLD_NS)
		return line_convert(&m->scene, pixel);

	return (m->serial >> pixel % 4 * 8) + pixel;
}

/*
 * The DAC's levels are not published; take them to be evenly spaced. Above
 * 6 MHz at 1.5 bits only three bits of a code count, and above 3 MHz at 1 bit two.
 */
static unsigned int comparator_level(struct line_model *m, unsigned int code, unsigned int bits)
{
	unsigned int step = 16;

	if (bits == 2 && m->wire_hz > 6000000)
		step = 32;
	if (bits == 1 && m->wire_hz > 3000000)
		step = 64;

	return round_down(code * 16, step) + step / 2;
}

static u8 digitise(struct line_model *m, u8 value, unsigned int bits)
{
	unsigned int high = comparator_level(m, m->thresholds >> 4, bits);
	unsigned int low = comparator_level(m, m->thresholds & 15, bits);

	if (bits >= 4)
		return value >> (8 - bits);
	if (value >= high)
		return bits;

	return bits == 2 && value >= low;
}

static void put_pixel(u8 *data, unsigned int n, unsigned int bits, u8 code)
{
	data[n * bits / 8] |= code << (8 - bits - n * bits % 8);
}

/* The data sheet's shift register, which takes 16 zeros after the message */
static u16 line_crc(const u8 *data, unsigned int len)
{
	u32 reg = 0xffff;
	unsigned int i, bit;

	for (i = 0; i < len + 2; i++) {
		reg = reg << 8 | (i < len ? data[i] : 0);
		for (bit = 8; bit--;)
			reg ^= (0x11021 << bit) & -(reg >> (16 + bit) & 1);
	}

	return reg;
}

/* Fill in the answer from byte 4 on, now that the window is known. */
static void build_frame(struct line_model *m, unsigned int bits)
{
	int start = clamp_t(int, m->command[1], 2, 143), end = clamp_t(int, m->command[2], 2, 143);
	unsigned int count = abs(end - start) + 1, sum = 0, n = 4, i;
	struct line_scene *scene = &m->scene;
	u8 *out = m->answer, code;
	u16 crc;

	charge_pixels(m);
	if (sim_strikes(&m->faults[F_FRAME_COUNTER]))
		m->frame_counter++;

	out[n++] = m->command[1];
	out[n++] = m->command[2];
	if (bits <= 2)
		out[n++] = m->thresholds;
	out[n++] = (ilog2(bits) << 6 | 0x32) ^ (sim_strikes(&m->faults[F_STATUS]) ? 0x20 : 0);
	out[n++] = m->frame_counter;
	if (bits == 8) {
		out[n++] = m->exposure_op == TZ0 ? 0 : line_temperature(scene);
		out[n++] = line_random(scene) % 6;
		out[n++] = 250 + line_random(scene) % 6;
		out[n++] = sim_strikes(&m->faults[F_ADC]) ? 131 : 125 + line_random(scene) % 6;
	}

	code = line_convert(scene, 1);
	if (sim_strikes(&m->faults[F_ZEBRA]))
		code = ~code;
	put_pixel(out + n, 0, bits, digitise(m, code, bits));

	for (i = 0; i < count; i++) {
		code = digitise(m, pixel_value(m, start < end ? start + i : start - i), bits);
		if (bits == 2 && !i && sim_strikes(&m->faults[F_PIXEL_CODE]))
			code = 3;
		put_pixel(out + n, i + 1, bits, code);
		sum += code << (8 - bits);
	}
	put_pixel(out + n, count + 1, bits, digitise(m, line_convert(scene, 144), bits));
	n += DIV_ROUND_UP((count + 2) * bits, 8);

	/* Use all of the average's tolerance. */
	code = clamp_t(int, DIV_ROUND_CLOSEST(sum, count) + line_random(scene) % 3 - 1, 0, 255);
	out[n++] = sim_strikes(&m->faults[F_AVERAGE]) ? code ^ 8 : code;

	crc = line_crc(out, n);
	out[n++] = crc >> 8;
	out[n++] = crc & 0xff;
	m->answer_len = n;

	if (sim_strikes(&m->faults[F_CRC]))
		out[3 + line_random(scene) % (n - 3)] ^= BIT(line_random(scene) % 8);
}

static void begin_readout(struct line_model *m)
{
	/* An edge that the emulator delivered only now could pass for the next exposure's. */
	update_ready_pin(m, false);
	if (!m->ready_pin) {
		if ((m->false_edges || m->recent_edges) && m->false_edges <= GRACE_EDGES)
			m->grace = GRACE_COMMANDS;
		violation(m, "read-out while FrameReady is low");
		return;
	}

	drop_exposure(m);
	m->reading = true;

	memcpy(m->answer + 1, m->previous, 3);
	if (sim_strikes(&m->faults[F_ECHO]))
		m->answer[3] ^= 1;
}

/* The first byte decides what the chip answers. */
static void begin_command(struct line_model *m, u8 op)
{
	bool readout = readout_bits(op);

	if (readout && sim_strikes(&m->faults[F_COMMAND_COUNTER]))
		m->command_counter ^= 1;

	memset(m->answer, 0, sizeof(m->answer));
	m->answer[0] = !m->asleep << 7 | m->initialised << 6 | BIT(5) | m->command_counter;

	if (readout && sim_strikes(&m->faults[F_SANITY]))
		m->answer[0] &= ~BIT(5);

	if (op == SI || op == SIL)
		m->answer[0] = line_random(&m->scene);
	else if (op == RT)
		m->answer[1] = m->thresholds;

	if (op == CR || op == NOP)
		return;

	if (!m->initialised)
		violation(m, "command %02x before the first CR", op);
	else if (m->asleep && op != WU)
		violation(m, "command %02x in sleep mode", op);
	else if (ktime_get() < m->woken_at + SETTLE_NS)
		violation(m, "command %02x within 500 us of waking", op);
	else if (m->aborted)
		violation(m, "command %02x after an unfinished read-out", op);
	else if (m->exposed && !readout)
		violation(m, "command %02x between an exposure and its read-out", op);
	m->aborted = false;

	if (readout)
		begin_readout(m);
}

static void check_wire(struct line_model *m, const struct sim_wire *wire)
{
	if (wire->mode != SPI_MODE_3)
		violation(m, "SPI mode %u, not 3", wire->mode);
	if (wire->hz < 1000000 || wire->hz > 12000000)
		violation(m, "command %02x at %u Hz, outside 1 to 12 MHz", m->command[0], wire->hz);
}

static void line_transfer(struct sim_chip *chip, const struct sim_wire *wire)
{
	struct line_model *m = to_line(chip);
	unsigned int i, len;

	if (!m->listening)
		return;

	m->wire_end = wire->end;
	m->wire_hz = wire->hz;

	for (i = 0; i < wire->len && m->pos < 3; i++, m->pos++) {
		m->command[m->pos] = wire->mosi[i];
		if (by_chance(m, m->bit_error_ppm)) {
			m->command[m->pos] ^= BIT(line_random(&m->scene) % 8);
			m->grace = GRACE_COMMANDS;
		}
		if (m->pos == 0)
			begin_command(m, m->command[0]);
		if (m->pos == 2 && m->reading)
			build_frame(m, readout_bits(m->command[0]));
		wire->miso[i] = m->answer[m->pos];
	}

	if (m->reading && m->pos < m->answer_len) {
		len = min(wire->len - i, m->answer_len - m->pos);
		memcpy(wire->miso + i, m->answer + m->pos, len);
	}
	if (memchr_inv(wire->mosi + i, 0, wire->len - i))
		violation(m, "MOSI is not zero after the command");
	m->pos += wire->len - i;

	if (by_chance(m, m->bit_error_ppm * wire->len))
		wire->miso[line_random(&m->scene) % wire->len] ^= BIT(line_random(&m->scene) % 8);

	check_wire(m, wire);
}

static void end_readout(struct line_model *m)
{
	m->aborted = m->pos < m->answer_len;
	if (m->pos > m->answer_len)
		violation(m, "read-out of %u bytes, the frame has %u", m->pos, m->answer_len);

	m->frame_counter++;
	m->dummy_due = false;
	m->readouts++;
	m->last_readout_hz = m->wire_hz;
	m->last_readout = m->command[0] << 16 | m->command[1] << 8 | m->command[2];
}

static void wake(struct line_model *m)
{
	if (m->asleep)
		m->woken_at = ktime_get();
	m->asleep = false;
}

/* Return: whether the command counts as recognised. */
static bool execute(struct line_model *m)
{
	unsigned int arg = m->command[1] << 8 | m->command[2], clocks;
	u8 op = m->command[0];

	if (readout_bits(op)) {
		if (m->reading)
			end_readout(m);
		return m->reading;
	}

	if (m->pos != 3)
		violation(m, "command %02x of %u bytes", op, m->pos);
	if (op != SI && op != SIL && (op == WT ? arg & 0xff : arg))
		violation(m, "command %02x with the unused bits %04x", op, arg);

	switch (op) {
	case CR:
		wake(m);
		reset_registers(m);
		m->initialised = true;
		m->grace = 0;
		return false;
	case WT:
		m->thresholds = m->command[1];
		return true;
	case SI:
	case SIL:
		clocks = op == SI ? max(arg, 4U) - 4 : 16 * arg + 11;
		if (op == SI ? clocks < 100 || clocks > 59000 : clocks < 1675 || clocks > 944000)
			violation(m, "command %02x for %u clocks is out of range", op, clocks);
		break;
	case TZ0:
	case TZ1:
	case TZ2:
	case TZ12:
		clocks = PATTERN_CLOCKS;
		break;
	case SM:
		drop_exposure(m);
		m->asleep = true;
		return true;
	case WU:
		wake(m);
		return true;
	case RT:
	case NOP:
		return true;
	default:
		violation(m, "unknown command %02x", op);
		return false;
	}

	if (sim_strikes(&m->faults[F_DEAF])) {
		m->grace = GRACE_COMMANDS;
		return false;
	}
	if (!m->asleep)
		start_exposure(m, clocks);

	return true;
}

static void line_select(struct sim_chip *chip, bool selected)
{
	struct line_model *m = to_line(chip);

	if (selected) {
		if ((m->brownout && !--m->brownout) || by_chance(m, m->brownout_ppm)) {
			line_power(chip);
			m->grace = GRACE_COMMANDS;
		}

		m->pos = 0;
		m->answer_len = 0;
		m->reading = false;
		m->listening = ktime_get() >= m->powered_at + SETTLE_NS;
		if (!m->listening)
			violation(m, "selected within 500 us of power-on");
		if (sim_strikes(&m->faults[F_GARBLE]))
			m->listening = false;
		return;
	}

	if (m->pos && m->pos < 3) {
		violation(m, "command of %u bytes", m->pos);
	} else if (m->pos && execute(m)) {
		memcpy(m->previous, m->command, 3);
		m->command_counter = m->command_counter == 31 ? 16 : m->command_counter + 1;
	}
	sim_strikes(&m->grace);
}

static const struct sim_chip_ops line_ops = {
	.power = line_power,
	.select = line_select,
	.transfer = line_transfer,
};

struct sim_chip *sim_mlx75306_create(struct device *dev, const char *name, int gpio)
{
	struct line_model *m;
	struct dentry *dir;
	unsigned int i;

	m = devm_kzalloc(dev, sizeof(*m), GFP_KERNEL);
	if (!m)
		return NULL;

	sim_chip_init(&m->chip, &line_ops, name);
	m->chip.gpio = gpio;
	m->oscillator_khz = 10000;
	hrtimer_setup(&m->ready_timer, line_ready, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_HARD);
	hrtimer_setup(&m->storm_timer, line_storm, CLOCK_MONOTONIC, HRTIMER_MODE_REL_HARD);

	dir = m->chip.dir;
	line_scene_init(&m->scene, dir, 75306 + 1000003 * (gpio + 2));
	debugfs_create_u32("oscillator_khz", 0644, dir, &m->oscillator_khz);
	debugfs_create_bool("stamp", 0644, dir, &m->stamp);
	debugfs_create_bool("asleep", 0444, dir, &m->asleep);
	debugfs_create_u32("readouts", 0444, dir, &m->readouts);
	debugfs_create_u32("leaked", 0444, dir, &m->leaked);
	debugfs_create_x32("last_readout", 0444, dir, &m->last_readout);
	debugfs_create_u32("last_readout_hz", 0444, dir, &m->last_readout_hz);

	debugfs_create_u32("brownout", 0644, m->chip.faults_dir, &m->brownout);
	debugfs_create_u32("brownout_ppm", 0644, m->chip.faults_dir, &m->brownout_ppm);
	debugfs_create_u32("bit_error_ppm", 0644, m->chip.faults_dir, &m->bit_error_ppm);
	debugfs_create_u32("storm_us", 0644, m->chip.faults_dir, &m->storm_us);
	for (i = 0; i < NUM_FAULTS; i++)
		debugfs_create_u32(line_fault_names[i], 0644, m->chip.faults_dir, &m->faults[i]);

	return &m->chip;
}
