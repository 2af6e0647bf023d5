// SPDX-License-Identifier: GPL-2.0-only

#include "ros.h"

/* A schema is its message's fields, and then those of each type that it contains. */
#define CONTAINS(type) \
	"================================================================================\n" \
	"MSG: " type "\n"

#define HEADER_TYPES				\
	CONTAINS("std_msgs/Header")		\
	"builtin_interfaces/Time stamp\n"	\
	"string frame_id\n"			\
	CONTAINS("builtin_interfaces/Time")	\
	"int32 sec\n"				\
	"uint32 nanosec\n"

#define HEADING				\
	"std_msgs/Header header\n"	\
	"uint32 height\n"		\
	"uint32 width\n"

/* PointField's number for a float */
#define FLOAT32			7
/* The coefficients of the models plumb_bob and rational_polynomial */
#define PLUMB_BOB_TERMS		5
#define RATIONAL_TERMS		8

const struct mcap_schema ros_schemas[ROS_TYPES] = {
	[ROS_IMAGE] = {
		"sensor_msgs/msg/Image",
		HEADING
		"string encoding\n"
		"uint8 is_bigendian\n"
		"uint32 step\n"
		"uint8[] data\n"
		HEADER_TYPES
	},
	[ROS_CAMERA_INFO] = {
		"sensor_msgs/msg/CameraInfo",
		HEADING
		"string distortion_model\n"
		"float64[] d\n"
		"float64[9] k\n"
		"float64[9] r\n"
		"float64[12] p\n"
		"uint32 binning_x\n"
		"uint32 binning_y\n"
		"sensor_msgs/RegionOfInterest roi\n"
		HEADER_TYPES
		CONTAINS("sensor_msgs/RegionOfInterest")
		"uint32 x_offset\n"
		"uint32 y_offset\n"
		"uint32 height\n"
		"uint32 width\n"
		"bool do_rectify\n"
	},
	[ROS_POINT_CLOUD] = {
		"sensor_msgs/msg/PointCloud2",
		HEADING
		"sensor_msgs/PointField[] fields\n"
		"bool is_bigendian\n"
		"uint32 point_step\n"
		"uint32 row_step\n"
		"uint8[] data\n"
		"bool is_dense\n"
		HEADER_TYPES
		CONTAINS("sensor_msgs/PointField")
		"uint8 INT8=1\n"
		"uint8 UINT8=2\n"
		"uint8 INT16=3\n"
		"uint8 UINT16=4\n"
		"uint8 INT32=5\n"
		"uint8 UINT32=6\n"
		"uint8 FLOAT32=7\n"
		"uint8 FLOAT64=8\n"
		"string name\n"
		"uint32 offset\n"
		"uint8 datatype\n"
		"uint32 count\n"
	},
};

/* A message that is being written. Each number is aligned to its size, counted from @origin. */
struct cdr {
	struct bytes *b;
	size_t origin;
};

static void cdr_align(struct cdr c, size_t size)
{
	static const u8 zeros[sizeof(double)];

	put_bytes(c.b, zeros, (c.origin - c.b->len) % size);
}

static void cdr_u8(struct cdr c, u8 value)
{
	put_number(c.b, u8, value);
}

static void cdr_u32(struct cdr c, u32 value)
{
	cdr_align(c, sizeof(value));
	put_number(c.b, u32, value);
}

static void cdr_doubles(struct cdr c, const double *values, size_t count)
{
	cdr_align(c, sizeof(*values));
	put_bytes(c.b, values, count * sizeof(*values));
}

static void cdr_bytes(struct cdr c, const void *data, size_t len)
{
	cdr_u32(c, len);
	put_bytes(c.b, data, len);
}

static void cdr_string(struct cdr c, const char *text)
{
	cdr_bytes(c, text, strlen(text) + 1);
}

static struct cdr begin_message(struct bytes *b, const struct ros_heading *h)
{
	static const u8 little_endian[] = { 0, 1, 0, 0 };
	struct cdr c = { b, b->len + sizeof(little_endian) };

	put_bytes(b, little_endian, sizeof(little_endian));
	cdr_u32(c, h->time_ns / NSEC_PER_SEC);
	cdr_u32(c, h->time_ns % NSEC_PER_SEC);
	cdr_string(c, h->frame_id);
	cdr_u32(c, h->height);
	cdr_u32(c, h->width);

	return c;
}

/* An image and a cloud both end with the length of a row, and then the rows. */
static void put_rows(struct cdr c, const struct ros_heading *h, const void *data, size_t pixel_size)
{
	cdr_u32(c, h->width * pixel_size);
	cdr_bytes(c, data, h->height * pixel_size * h->width);
}

void ros_put_image(struct bytes *b, const struct ros_heading *h, const char *encoding,
		   const void *pixels, size_t pixel_size)
{
	struct cdr c = begin_message(b, h);

	cdr_string(c, encoding);
	/* The field is_bigendian */
	cdr_u8(c, false);
	put_rows(c, h, pixels, pixel_size);
}

/* ROS has no name for the thin prism. Its users hand all the coefficients on to OpenCV. */
static void put_distortion(struct cdr c, const struct opto_lens *lens)
{
	size_t count = OPTO_LENS_COEFFICIENTS;

	while (count > PLUMB_BOB_TERMS && !lens->distortion[count - 1])
		count--;
	if (count > PLUMB_BOB_TERMS)
		count = count > RATIONAL_TERMS ? OPTO_LENS_COEFFICIENTS : RATIONAL_TERMS;

	cdr_string(c, count == PLUMB_BOB_TERMS ? "plumb_bob" : "rational_polynomial");
	cdr_u32(c, count);
	cdr_doubles(c, lens->distortion, count);
}

void ros_put_camera_info(struct bytes *b, const struct ros_heading *h,
			 const struct opto_lens *lens)
{
	const double k[] = { lens->fx, 0, lens->cx, 0, lens->fy, lens->cy, 0, 0, 1 };
	const double r[] = { 1, 0, 0, 0, 1, 0, 0, 0, 1 };
	const double p[] = { lens->fx, 0, lens->cx, 0, 0, lens->fy, lens->cy, 0, 0, 0, 1, 0 };
	struct cdr c = begin_message(b, h);

	put_distortion(c, lens);
	cdr_doubles(c, k, ARRAY_SIZE(k));
	cdr_doubles(c, r, ARRAY_SIZE(r));
	cdr_doubles(c, p, ARRAY_SIZE(p));

	/* The matrices are for the picture as it is, so there is no binning and no region. */
	for (int field = 0; field < 2 + 4; field++)
		cdr_u32(c, 0);
	cdr_u8(c, false);
}

void ros_put_points(struct bytes *b, const struct ros_heading *h, const float *xyz)
{
	static const char * const axes[] = { "x", "y", "z" };
	size_t point_size = ARRAY_SIZE(axes) * sizeof(*xyz);
	struct cdr c = begin_message(b, h);

	cdr_u32(c, ARRAY_SIZE(axes));
	for (size_t i = 0; i < ARRAY_SIZE(axes); i++) {
		cdr_string(c, axes[i]);
		cdr_u32(c, i * sizeof(*xyz));
		cdr_u8(c, FLOAT32);
		cdr_u32(c, 1);
	}

	/* The field is_bigendian */
	cdr_u8(c, false);
	cdr_u32(c, point_size);
	put_rows(c, h, xyz, point_size);
	/* The field is_dense, which a point of NaN forbids */
	cdr_u8(c, false);
}
