/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * libopto: lines from an MLX75306, distances from an MLX75024 and images from a KAI-29050,
 * live or from a stored capture; and text on a MAX6950 or MAX6951. libopto.rst, in the
 * documentation, has examples.
 *
 * A handle is opened once. It can then be set, started, paused and started again, or give single
 * results with opto_snap().
 *
 * A function that fails returns a negative errno, and opto_error() then names the cause.
 * Handles share nothing, so each can have a thread of its own. One handle serves one thread at
 * a time, but for opto_cancel().
 *
 * The library owns every structure that it returns, and later releases may add to their ends.
 */
#ifndef LIBOPTO_H
#define LIBOPTO_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct opto;

enum opto_kind {
	OPTO_LINE_SENSOR = 1,
	OPTO_DEPTH_CAMERA = 2,
	OPTO_CCD_CAMERA = 3,
	OPTO_DISPLAY = 4,
	/* A depth camera that gives each frame's samples, and no distances */
	OPTO_RAW_DEPTH_CAMERA = 5,
	/* A line sensor that gives a reading of an object's width for each interval */
	OPTO_GAUGE = 6,
	/* A line sensor behind a grating, which gives spectra */
	OPTO_SPECTROMETER = 7,
};

enum opto_warning_code {
	/* Exposures, or a part of a file, have been lost. */
	OPTO_WARNING_LOSS = 1,
	/* A result may be wrong, or worse than it could be. */
	OPTO_WARNING_DOUBT = 2,
	/* A setting has been chosen, or is not what was asked for. */
	OPTO_WARNING_SETTING = 3,
	/* Something is amiss with the chip or the board. */
	OPTO_WARNING_DEVICE = 4,
	/* Warnings have come faster than the program took them. */
	OPTO_WARNING_DROPPED = 5,
};

/* The time-out of a wait that only data, an error or opto_cancel() ends */
#define OPTO_FOREVER	(-1)

/* The most numbers that an option has, and the most lines that a block has */
#define OPTO_MOST_NUMBERS	4
#define OPTO_MOST_LINES		1048576

/* The most digits that a display has, and the most bytes of a text for it */
#define OPTO_MOST_DIGITS	128
#define OPTO_MOST_TEXT		1021

enum opto_type {
	OPTO_FLAG = 1,
	OPTO_INTEGER = 2,
	OPTO_REAL = 3,
	OPTO_CHOICE = 4,
	OPTO_TEXT = 5,
};

/**
 * struct opto_option - one of the settings that a handle has
 * @name: as the chip's tool has it, without the dashes in front
 * @help: a line about it
 * @unit: "s", "Hz", "m" or ""
 * @choices: of an OPTO_CHOICE; the list ends with NULL
 * @min: of each number
 * @max: of each number; a board can allow less, which shows once the handle is open
 * @type: of each value
 * @most_values: over 1 for a list, such as a window
 * @is_fixed: not 0 if it cannot change while the handle is open
 * @letter: of its short form on a command line; 0 for none
 * @argument: what a command's help calls its value, as in "TIME"; NULL for a flag
 * @group: a word that related options share, as in "connection" or "device"
 */
struct opto_option {
	const char *name;
	const char *help;
	const char *unit;
	const char * const *choices;
	double min;
	double max;
	enum opto_type type;
	int most_values;
	int is_fixed;
	int letter;
	const char *argument;
	const char *group;
};

/**
 * struct opto_info - what a device or a stored capture is
 * @chip: "mlx75306", "mlx75024", "kai29050" or "max6951"
 * @name: what the option "device" or "display" takes for it; or the spidev device, or the file
 * @pitch_um: from one pixel to the next; 0 for a display
 * @width: of the whole array, in pixels; a display's digits, which are 0 until it is open
 * @height: of the whole array, in pixels
 * @is_live: 0 for a stored capture
 */
struct opto_info {
	const char *chip;
	const char *name;
	double pitch_um;
	int width;
	int height;
	int is_live;
};

/**
 * struct opto_stamp - what every result says of its exposure, or of the last of several
 * @sequence: its number, from 0 at the first start; it goes on through pauses and changes
 * @lost: how many exposures have been lost so far; a damaged or a stale one counts as lost
 * @timestamp_ns: since 1970, of a line's end or a frame's start; 0 if a file does not tell
 * @integration_s: its integration or exposure; 0 if a file does not tell
 * @temperature_c: of the sensor; NaN if unknown
 * @settings: rises whenever other settings take effect; opto_get_numbers() tells this result's
 */
struct opto_stamp {
	uint64_t sequence;
	uint64_t lost;
	int64_t timestamp_ns;
	double integration_s;
	double temperature_c;
	uint64_t settings;
};

/**
 * struct opto_tally - what has come since a handle was opened, also after its last result
 * @results: that have been given
 * @lost: exposures, for any reason
 * @damaged: of those, a camera's frames that came with a fault
 * @missing: of those, a camera's frames that did not come
 * @marginal: lines that "analog-checks" has let through, up to the last pause or the end
 */
struct opto_tally {
	uint64_t results;
	uint64_t lost;
	uint64_t damaged;
	uint64_t missing;
	uint64_t marginal;
};

/**
 * struct opto_line - a line, after any dark and flat correction
 * @stamp: of its exposure
 * @levels: from 0 to 255 before the correction, which leaves a saturated pixel at 255
 * @pixels: how many @levels there are
 * @first_pixel: the data sheet's number of the first, from 2
 * @saturated: not 0 if a pixel was at the ADC's limit
 * @zebra_level: of pixel 1, which only a test pattern charges; NaN from a file
 * @dark_level: of pixel 144, which is covered; NaN from a file
 */
struct opto_line {
	const struct opto_stamp *stamp;
	const float *levels;
	int pixels;
	int first_pixel;
	int saturated;
	float zebra_level;
	float dark_level;
};

/**
 * struct opto_block - lines in a row; each array but @levels has an entry for each line
 * @levels: as in &struct opto_line, line after line
 * @sequence: as in &struct opto_stamp
 * @lost: as in &struct opto_stamp
 * @timestamp_ns: as in &struct opto_stamp
 * @integration_s: as in &struct opto_stamp
 * @temperature_c: as in &struct opto_stamp
 * @saturated: 1 if a pixel was at the ADC's limit, and otherwise 0
 * @settings: as in &struct opto_stamp, and the same for all its lines
 * @lines: how many there are
 * @pixels: in each line
 * @first_pixel: the data sheet's number of the first, from 2
 */
struct opto_block {
	const float *levels;
	const uint64_t *sequence;
	const uint64_t *lost;
	const int64_t *timestamp_ns;
	const double *integration_s;
	const double *temperature_c;
	const uint8_t *saturated;
	uint64_t settings;
	int lines;
	int pixels;
	int first_pixel;
};

/**
 * struct opto_shadow - a line's widest shadow, in micrometres from the outer edge of pixel 2
 * @width_um: from edge to edge; like the next three, NaN if there is a @remark
 * @centroid_um: its centre of darkness
 * @left_um: the edge that is nearer to pixel 2
 * @right_um: the other edge
 * @remark: why there is no shadow, or none that can be measured rightly; otherwise NULL
 */
struct opto_shadow {
	double width_um;
	double centroid_um;
	double left_um;
	double right_um;
	const char *remark;
};

/* What a gauge sees. Each state is worse than those before it. */
enum opto_state {
	OPTO_STATE_OK = 0,
	/* The object is outside the option "limits". */
	OPTO_STATE_LOW = 1,
	OPTO_STATE_HIGH = 2,
	/* There is light, and no object. */
	OPTO_STATE_EMPTY = 3,
	/* An object cannot be measured, as when it is pale or partly out of view. */
	OPTO_STATE_UNCLEAR = 4,
	/* There is too little light, or too much. */
	OPTO_STATE_DARK = 5,
	OPTO_STATE_SATURATED = 6,
	/* There is no sensor. */
	OPTO_STATE_ABSENT = 7,
};

#define OPTO_STATES	8

/**
 * struct opto_reading - what a gauge has made of the lines of one interval
 * @stamp: of its last line, but with the time of the reading if the sensor was away
 * @remark: what has caused a state from OPTO_STATE_UNCLEAR on; otherwise NULL
 * @start_ns: of the interval, since 1970; 0 if a file does not tell
 * @lines: in the interval, whatever their states
 * @lost: exposures since the reading before
 * @counts: of the lines in each state; that of OPTO_STATE_ABSENT is 1 if the sensor was away
 * @min_um: the least width of a single line; like the next four, NaN if no line had a width
 * @mean_um: of the widths
 * @max_um: the greatest width of a single line
 * @scatter_um: the standard deviation of the widths
 * @position_um: the mean of the object's centre, from the outer edge of pixel 2
 * @light: the mean of each line's highest level, from 0 to 255; NaN if there was no line
 * @state: the worst that the interval had
 */
struct opto_reading {
	const struct opto_stamp *stamp;
	const char *remark;
	int64_t start_ns;
	uint64_t lines;
	uint64_t lost;
	uint64_t counts[OPTO_STATES];
	double min_um;
	double mean_um;
	double max_um;
	double scatter_um;
	double position_um;
	double light;
	enum opto_state state;
};

/* Why a pixel of a spectrum lacks a value. It can have several of these bits. */
enum opto_pixel_status {
	/* The sample was at the ADC's limit, so the pixel has no value at all. */
	OPTO_PIXEL_SATURATED = 1,
	/* The reference was at that limit, or too faint; the pixel has only an intensity. */
	OPTO_PIXEL_REFERENCE_SATURATED = 2,
	OPTO_PIXEL_UNLIT = 4,
	/* The sample lets too little light through for an absorbance. */
	OPTO_PIXEL_OPAQUE = 8,
};

/**
 * struct opto_spectrum - the mean of several lines; each array goes by rising wavelength
 * @stamp: of its last line
 * @wavelength_nm: NULL without the option "wavelengths", and the arrays then go by pixel
 * @intensity: in the ADC's counts, less any dark; like the next two, NaN as @status says
 * @transmittance: the sample's light as a share of the reference's; NULL without both a reference
 *	and a dark
 * @absorbance: the negated decimal logarithm of that; NULL likewise
 * @pixel: the data sheet's number of each
 * @status: 0, or bits of &enum opto_pixel_status
 * @lines: that it is the mean of
 * @pixels: how many entries each array has
 */
struct opto_spectrum {
	const struct opto_stamp *stamp;
	const double *wavelength_nm;
	const double *intensity;
	const double *transmittance;
	const double *absorbance;
	const int *pixel;
	const uint8_t *status;
	uint64_t lines;
	int pixels;
};

/* Why a pixel of a depth picture has no distance. Its status has a bit for each reason. */
enum opto_depth_status {
	/* It has had too much light, so something may be very near. */
	OPTO_DEPTH_SATURATED = 1,
	/* Its signal does not stand out of its noise. */
	OPTO_DEPTH_TOO_WEAK = 2,
	/* The two frequencies do not agree on one distance, or the scene has moved between them. */
	OPTO_DEPTH_AMBIGUOUS = 4,
	/* It sees two surfaces at once, and would hang between them. */
	OPTO_DEPTH_FLYING = 8,
	/* The lens's distortion leaves it without a ray, and so without a Z. */
	OPTO_DEPTH_NO_RAY = 16,
	/* It is beyond 65535 mm. */
	OPTO_DEPTH_TOO_FAR = 32,
};

#define OPTO_LENS_COEFFICIENTS	12

/**
 * struct opto_lens - how a picture's own pixels follow from points, in OpenCV's model
 * @fx: the focal length along a row, in pixels; negative if the picture is mirrored
 * @fy: the same along a column; negative if the picture is flipped
 * @cx: the axis's column in the picture, from the middle of its first pixel
 * @cy: the axis's row
 * @distortion: k1, k2, p1, p2, k3, k4, k5, k6 and s1 to s4
 */
struct opto_lens {
	double fx;
	double fy;
	double cx;
	double cy;
	double distortion[OPTO_LENS_COEFFICIENTS];
};

/**
 * struct opto_depth - a picture of distances, row after row
 * @stamp: of its last frame
 * @mm: along the camera's axis, unless @is_radial; 0 where invalid
 * @amplitude: of the modulation, in the ADC's counts; 65535 where saturated
 * @width: in pixels
 * @height: in pixels
 * @status: 0 where valid, and elsewhere the bits of &enum opto_depth_status
 * @noise_mm: the standard deviation to expect of each distance; 65535 where saturated
 * @lens: NULL without the option "lens"
 * @is_radial: not 0 if @mm is along each pixel's ray: without a lens, or with the option "radial"
 */
struct opto_depth {
	const struct opto_stamp *stamp;
	const uint16_t *mm;
	const uint16_t *amplitude;
	int width;
	int height;
	const uint8_t *status;
	const float *noise_mm;
	const struct opto_lens *lens;
	int is_radial;
};

/**
 * struct opto_area - a rectangle of pixels, which can be empty; this one will not grow
 * @x: its first column, from 0
 * @y: its first row, from 0
 * @width: in pixels
 * @height: in pixels
 */
struct opto_area {
	int x;
	int y;
	int width;
	int height;
};

/**
 * struct opto_frame - a raw depth camera's or a CCD's frame, which opto_copy_frame() gives
 * @stamp: of its exposure
 * @size: in bytes, as a raw capture holds it
 * @start_s: from the start of its capture to its own, by the FPGA's clock
 * @stalled_s: how long its read-out waited for the computer
 * @has_stalled: not 0 if it waited at all
 * @adc_bits: of each sample
 * @adc_latency: in clocks, as the device tree tells it
 */
struct opto_frame {
	const struct opto_stamp *stamp;
	size_t size;
	double start_s;
	double stalled_s;
	int has_stalled;
	int adc_bits;
	int adc_latency;
};

/**
 * struct opto_taps - a raw depth camera's samples, which opto_copy_taps() gives
 * @stamp: of their frame
 * @gain: the chip's gain mode, as the option has it
 * @frequency_hz: of the modulation
 * @window: in the whole array; the test rows lie below that
 * @planes: 8 for taps A and B of each phase, as uint16_t; or 2 for I and Q, as int16_t
 * @is_flipped: not 0 if the rows are upside down
 * @is_mirrored: not 0 if the columns run from right to left
 * @is_paired: not 0 if even and odd frames have different settings
 * @is_test_pattern: not 0 if the pixels show one
 * @is_unlit: not 0 if the FPGA has cut the light; the exposure then counts as lost
 * @saturation: a tap at or below this is saturated
 * @full_scale_mv: of the ADCs
 * @row_latency: by how many rows the outputs were taken to lag the address
 */
struct opto_taps {
	const struct opto_stamp *stamp;
	const char *gain;
	double frequency_hz;
	struct opto_area window;
	int planes;
	int is_flipped;
	int is_mirrored;
	int is_paired;
	int is_test_pattern;
	int is_unlit;
	int saturation;
	int full_scale_mv;
	int row_latency;
};

/**
 * struct opto_image - a CCD's image, whose rows opto_copy_rows() gives
 * @stamp: of its frame
 * @bayer_pattern: as in "RGGB", from the first pixel; NULL unless the pixels have such a filter
 * @stalled_s: how long its read-out waited for the computer, which adds dark current
 * @width: in pixels
 * @height: in pixels
 * @is_signed: not 0 if the pixels are float, as they are without their black level; otherwise
 *	they are uint16_t
 * @first_column: in the whole array, from 0
 * @first_row: in the whole array, from 0 and unbinned
 * @binning: the array's rows that each row adds up
 * @pixel_size: in bytes
 * @skip: the array's rows that were dumped between two rows
 * @overscan_pixels: that each output added to a row
 * @overscan_lines: that each output added after its rows
 * @thumbnail_width: of what opto_copy_thumbnail() gives; 0 if the image is too narrow for one
 * @thumbnail_height: of the same
 * @is_repaired: not 0 if a defect map has been applied
 * @is_bias: not 0 if the exposure was about the shortest
 * @array: the part of the image that the array gave; any overscan follows it
 * @active: the part of that which has neither dark nor buffer pixels
 * @outputs: that it was read through, as the option has them
 * @sensor_filter: the sensor's colour filter: "mono", "bayer" or "sparse"
 * @filter: the same for these pixels, since binning mixes the colours
 * @column_binning: the array's columns that each column adds up; over 1 with the option "square"
 * @pedestal: the counts at which the option "level" has put each output's offset; otherwise 0
 */
struct opto_image {
	const struct opto_stamp *stamp;
	const char *bayer_pattern;
	double stalled_s;
	int width;
	int height;
	int is_signed;
	int first_column;
	int first_row;
	int binning;
	int pixel_size;
	int skip;
	int overscan_pixels;
	int overscan_lines;
	int thumbnail_width;
	int thumbnail_height;
	int is_repaired;
	int is_bias;
	struct opto_area array;
	struct opto_area active;
	const char *outputs;
	const char *sensor_filter;
	const char *filter;
	int column_binning;
	int pedestal;
};

/**
 * struct opto_output - what one of a CCD's outputs has given of the image
 * @black: the mean level that has been subtracted; 0 from a raw image
 * @gain: by which the pixels have then been multiplied
 * @active: its active pixels
 * @dark: the columns that give its black level, in those rows
 * @overscan: its overscan, in those rows
 * @letter: from 'a' to 'd'
 * @electrons_per_count: of its pixels as they are given; 0 unless the option "gains" tells it
 * @read_noise_e: of each of those pixels, in electrons; 0 likewise
 */
struct opto_output {
	double black;
	double gain;
	struct opto_area active;
	struct opto_area dark;
	struct opto_area overscan;
	int letter;
	double electrons_per_count;
	double read_noise_e;
};

/**
 * struct opto_progress - how far a CCD has come with its next image
 * @exposure_s: the whole exposure
 * @left_s: of that, by this computer's clock; NaN if a trigger starts the exposure
 * @read_share: how much of the frame has arrived, from 0 to 1
 */
struct opto_progress {
	double exposure_s;
	double left_s;
	double read_share;
};

/**
 * struct opto_digits - what a display was last told to show
 * @segments: a byte for each digit, as for opto_show_segments()
 * @count: of the digits
 * @can_scroll: not 0 if opto_show_text() takes a long text
 */
struct opto_digits {
	const uint8_t *segments;
	int count;
	int can_scroll;
};

/* Return: a handle that is not open yet; or NULL, with errno. */
struct opto *opto_new(enum opto_kind kind);

/* Return: the handle's option number @index, from 0; NULL past the last. */
const struct opto_option *opto_option(const struct opto *handle, int index);

/*
 * Give an option at any time, by the name and in the form that the chip's tool takes it:
 * "integration" and "250us" for --integration 250us. A flag takes NULL, "1" or "0". Each
 * text of a list, such as "calibration", is added to those before it.
 *
 * A sensor also has three of the library's own. "file" names a stored capture to read in place of
 * the device, "count" ends the results after so many, and opto_next() describes "max-age".
 *
 * Options limit each other, so they take effect together: at the next opto_apply(), opto_open(),
 * opto_start(), opto_snap() or wait for a result. If that refuses them, an open handle drops
 * them all and keeps the settings that it had.
 */
int opto_set(struct opto *handle, const char *option, const char *value);

/* As opto_set(), with numbers in the option's unit. A flag takes 0 or 1. */
int opto_set_number(struct opto *handle, const char *option, double value);
int opto_set_numbers(struct opto *handle, const char *option, const double *values, int count);

/* As opto_set(), with the option's default. */
int opto_reset(struct opto *handle, const char *option);

/*
 * Let the options that have been given take effect now. A capture that runs goes on with them,
 * and gives no result that was exposed with the old ones.
 */
int opto_apply(struct opto *handle);

/*
 * Read what is in effect, as the device has taken it, once the handle has been opened. After a
 * result, these are the settings that it was made with, whatever has been given since.
 *
 * Return: how many @values there are, which is 0 for an option that is not in use; or an error.
 */
int opto_get_numbers(struct opto *handle, const char *option, double values[OPTO_MOST_NUMBERS]);

/* Return: the first of those numbers; NaN if there is none, or on an error. */
double opto_get_number(struct opto *handle, const char *option);

/* Return: an OPTO_CHOICE, or the OPTO_TEXT number @index from 0, until it changes; or NULL. */
const char *opto_get_text(struct opto *handle, const char *option, int index);

/*
 * Open the device or the file, and set it up, but expose nothing. A device is this handle's alone
 * until the stop or the end of the results, and gives -EBUSY if it is another's. A failure leaves
 * the device as it was. A handle whose results have ended can be opened anew.
 */
int opto_open(struct opto *handle);

/* Return: NULL if the handle has not been opened. */
const struct opto_info *opto_info(struct opto *handle);

/*
 * Find the devices of the handle's kind, before it is opened: at its "uri", or on this machine.
 * This disturbs none of them. Return: how many there are, or an error.
 */
int opto_list(struct opto *handle);

/* Return: the one with the number @index from 0, valid until the next call of either; or NULL. */
const struct opto_info *opto_listed(struct opto *handle, int index);

/* Begin the capture, or go on after a pause. This opens the handle if need be. */
int opto_start(struct opto *handle);

/* Expose nothing until the next start. The handle keeps the device, and a camera its supplies. */
int opto_pause(struct opto *handle);

/*
 * Wait for the next result, for about @timeout_ms or for OPTO_FOREVER.
 *
 * If the program has fallen behind a device by more than the option "max-age", the exposures
 * that wait are skipped and counted as lost. That is 0.5 s by default, and 0 skips none. Triggered
 * exposures are never skipped, unless "rate" sets the pace of a line sensor's trigger. A CCD's
 * exposures of over a second are never skipped either.
 *
 * Return: 1 with a result, 0 after the last, or an error. -EAGAIN says that the time is up and
 * that nothing has been lost: ask again. Any other error of the capture ends the results.
 */
int opto_next(struct opto *handle, int timeout_ms);

/*
 * As opto_next(), for a result that is exposed wholly after this call. It opens the handle if need
 * be, and leaves it running or paused as it was. After -EAGAIN, go on with opto_next().
 */
int opto_snap(struct opto *handle, int timeout_ms);

/*
 * As opto_next(), for a line sensor's next @lines. The block has fewer if the results end, and the
 * next call then tells why. After -EAGAIN, the lines so far wait for the next call of this. They
 * count as lost if the program asks for a single result instead, or changes an option.
 */
int opto_next_block(struct opto *handle, int lines, int timeout_ms);

/*
 * As opto_next(), but a CCD's frame from a file comes before its checksum is known. A program that
 * can undo what it makes of an image then reads the file only once, with opto_next_row().
 * The image must not be trusted until opto_check() has returned 1.
 */
int opto_next_unchecked(struct opto *handle, int timeout_ms);

/* Return: 1 if the last result is good; 0 if it was damaged, and now counts as lost; an error. */
int opto_check(struct opto *handle);

/*
 * Take one read-out from a paused line sensor, as the chip sends it and with no check.
 * Return: how many of the @size @bytes it has filled, or an error.
 */
int opto_read_out(struct opto *handle, uint8_t *bytes, size_t size);

/*
 * For a program that waits for several things at once. When this descriptor is readable, wait for
 * results with a time-out of 0 until that gives -EAGAIN. It can be readable with no result, as it
 * is four times a second while a capture waits. It stays readable after the results have ended.
 *
 * Return: the descriptor, which is the same until opto_free() closes it; or an error.
 */
int opto_fd(struct opto *handle);

/*
 * The result of the last wait. It is valid until the next wait, or until the handle is opened,
 * started or stopped, or options take effect. Each gives NULL if there is no result of its kind.
 */
const struct opto_block *opto_block(struct opto *handle);
const struct opto_line *opto_line(struct opto *handle);
const struct opto_shadow *opto_shadow(struct opto *handle);
const struct opto_reading *opto_reading(struct opto *handle);
const struct opto_spectrum *opto_spectrum(struct opto *handle);
const struct opto_depth *opto_depth(struct opto *handle);
const struct opto_taps *opto_taps(struct opto *handle);
const struct opto_image *opto_image(struct opto *handle);
const struct opto_frame *opto_frame(struct opto *handle);

/* Return: a gauge's newest line, also after -EAGAIN, until the next wait; or NULL for none. */
const struct opto_line *opto_last_line(struct opto *handle);

/* Return: a word such as "ok" or "empty"; NULL for no state. */
const char *opto_state_name(enum opto_state state);

/*
 * Have a spectrometer expose its reference, or its dark, now and in place of the option of that
 * name. Take the reference first, since that chooses the integration unless one is given. Each
 * takes as long as a spectrum, opens the handle if need be, and leaves it running or paused.
 */
int opto_take_reference(struct opto *handle);
int opto_take_dark(struct opto *handle);

/* Return: output number @index, from 0, of those in the image, until the next call; or NULL. */
const struct opto_output *opto_output(struct opto *handle, int index);

/* Return: where a CCD stands after a wait has given -EAGAIN, until the next call; or NULL. */
const struct opto_progress *opto_progress(struct opto *handle);

/* Ask a CCD that is open and paused for its temperature, which is NaN if it has no thermometer. */
int opto_temperature(struct opto *handle, double *celsius);

/* Return: the counts as they now stand; at any time. */
const struct opto_tally *opto_tally(struct opto *handle);

/*
 * Copy the depth picture to @xyz, of @size bytes, as three floats a pixel: metres to the right,
 * down and ahead; NaN where invalid. This needs the option "lens".
 */
int opto_copy_points(struct opto *handle, float *xyz, size_t size);

/* Copy the planes of the raw depth camera's samples to @samples, of @size bytes. */
int opto_copy_taps(struct opto *handle, void *samples, size_t size);

/* Copy @count of the frame's bytes from @offset on. Whole frames in a row are a raw capture. */
int opto_copy_frame(struct opto *handle, size_t offset, size_t count, void *bytes);

/* Copy @count rows of the CCD's image, from @first on, to @pixels, of @size bytes. */
int opto_copy_rows(struct opto *handle, int first, int count, void *pixels, size_t size);

/*
 * Give each row of the CCD's image once, in the order that is the quickest to read. That takes a
 * few rows at a time from each end. Its @pixels are valid until the next call.
 *
 * Return: 1 with the row's @number; or 0 after the last, which starts anew; or an error.
 */
int opto_next_row(struct opto *handle, int *number, const void **pixels);

/*
 * Copy a small version of the CCD's image to @rgb, of @size bytes, as three floats a pixel. These
 * are counts above black, with the outputs matched whatever the options are.
 */
int opto_copy_thumbnail(struct opto *handle, float *rgb, size_t size);

/*
 * Put something on a display, which this opens if need be. From then until the stop, other programs
 * are refused, and the driver shows dashes if this one dies. The stop leaves what is shown.
 * The option "share" leaves that claim out.
 *
 * A long @text scrolls on one chip with its driver, and is refused otherwise. A @value gets as many
 * of its @decimals as fit, and NaN shows as dashes. A @fraction of 1 fills the bar. @segments has
 * a byte for each digit from the left, with segment a in bit 0 and the dot in bit 7.
 */
int opto_show_text(struct opto *handle, const char *text);
int opto_show_number(struct opto *handle, double value, int decimals);
int opto_show_bar(struct opto *handle, double fraction);
int opto_show_segments(struct opto *handle, const uint8_t *segments, int count);

/* Show a long @text from its digit @first on, and then its start again, to scroll it anywhere. */
int opto_show_part(struct opto *handle, const char *text, int first);

/* Return: how many digits @text takes. A dot shares the digit before it. */
int opto_text_digits(const char *text);

/* Refuse other programs from now on, although nothing is shown yet. */
int opto_claim_digits(struct opto *handle);

/* Open the display if need be. Return: its digits, valid until the next call; or NULL. */
const struct opto_digits *opto_digits(struct opto *handle);

/*
 * Make the wait that is under way, and every later one, fail with -EINTR. This is safe in a
 * signal handler, and from any thread. A gauge first gives the reading of its unfinished interval.
 */
void opto_cancel(struct opto *handle);

/* End the capture, and give the device its old settings back. The handle is then of no use. */
int opto_stop(struct opto *handle);

/* Stop if that has not been done, and free @handle, which can be NULL. */
void opto_free(struct opto *handle);

/* Return: the message of the last error, valid until the next call that takes @handle. */
const char *opto_error(const struct opto *handle);

/* Return: not 0 if the program's calls or options caused the last error, whatever the device. */
int opto_error_is_usage(const struct opto *handle);

/*
 * Return: the oldest warning that has not been taken yet, valid until the next call of this; or
 * NULL. A warning tells of lost frames, or of a result that may be wrong.
 */
const char *opto_warning(struct opto *handle);

/* Return: the code of the warning that opto_warning() has just given. */
enum opto_warning_code opto_warning_code(const struct opto *handle);

#ifdef __cplusplus
}
#endif

#endif
