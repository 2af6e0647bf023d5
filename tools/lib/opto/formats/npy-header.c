// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <limits.h>
#include <math.h>
#include <stdlib.h>

#include "npy-header.h"

#define MAX_HEADER	4096
/* No file is this long, and its size in bytes still fits an off_t. */
#define MAX_COUNT	0xffffffffffffULL

/* Return: what follows @key and its colon in the header's dictionary, or "". */
static const char *value_of(const char *text, const char *key)
{
	const char *at = strstr(text, key);

	if (!at)
		return "";

	at += strlen(key);

	return at + strspn(at, "'\": ");
}

static bool parse_type(const char *text, struct npy_header *h)
{
	char order;

	if (sscanf(text, "%c%c%3u", &order, &h->kind, &h->size) != 3 || !strchr("<>|=", order))
		return false;

	h->big_endian = order == '>';

	if (h->size == 1)
		return h->kind == 'i' || h->kind == 'u';

	return strchr("iuf", h->kind) && (h->size == 2 || h->size == 4 || h->size == 8);
}

static const char *parse_shape(const char *text, struct npy_header *h)
{
	if (*text++ != '(')
		return "its header has no shape";

	for (h->count = 1; ; h->dimensions++) {
		char *end;
		u64 side;

		text += strspn(text, " ,L");
		if (*text == ')')
			return NULL;

		side = strtoull(text, &end, 10);
		if (end == text || h->dimensions == NPY_MAX_DIMENSIONS)
			return "its shape is malformed, or has over five dimensions";
		if (!side)
			return "it is empty";
		if (side > INT_MAX || side > MAX_COUNT / h->count)
			return "it claims far over 2^27 values";

		h->shape[h->dimensions] = side;
		h->count *= side;
		text = end;
	}
}

const char *npy_read_header(FILE *file, struct npy_header *h)
{
	char text[MAX_HEADER + 1] = "";
	u8 start[12] = { }, version;
	u32 len;

	*h = (struct npy_header) { };

	if (!fread(start, 10, 1, file) || memcmp(start, NPY_MAGIC, strlen(NPY_MAGIC)))
		return "it is not a .npy file";

	/* From version 2 on, the header's length has four bytes in place of two. */
	version = start[6];
	if (version < 1 || version > 3 || (version > 1 && !fread(start + 10, 2, 1, file)))
		return "its version is unknown";

	len = start[8] | start[9] << 8 | start[10] << 16 | (u32)start[11] << 24;
	if (len > MAX_HEADER || fread(text, 1, len, file) != len)
		return "its header is cut short, or absurdly long";

	if (!parse_type(value_of(text, "descr"), h))
		return "its values are neither integers nor floats";

	h->fortran = *value_of(text, "fortran_order") == 'T';

	return parse_shape(value_of(text, "shape"), h);
}

static float decode_half(u16 bits)
{
	int exponent = bits >> 10 & 31, mantissa = bits & 0x3ff;
	float magnitude;

	if (exponent == 31)
		return NAN;

	if (exponent)
		mantissa |= 0x400;
	magnitude = ldexpf(mantissa, max(exponent, 1) - 25);

	return bits & 0x8000 ? -magnitude : magnitude;
}

static float decode_any(const struct npy_header *h, const u8 *bytes)
{
	unsigned int unused_bits = 64 - 8 * h->size;
	union { u64 bits; double value; } wide = { };
	union { u32 bits; float value; } narrow;

	for (unsigned int i = 0; i < h->size; i++)
		wide.bits = wide.bits << 8 | bytes[h->big_endian ? i : h->size - 1 - i];

	if (h->kind == 'u')
		return wide.bits;
	if (h->kind == 'i')
		return (s64)(wide.bits << unused_bits) >> unused_bits;
	if (h->size == 8)
		return wide.value;
	if (h->size == 2)
		return decode_half(wide.bits);

	narrow.bits = wide.bits;

	return narrow.value;
}

static bool has_native_type(const struct npy_header *h, char kind, unsigned int size)
{
	return h->kind == kind && h->size == size && !h->big_endian;
}

bool npy_decode(const struct npy_header *h, const void *bytes, size_t count, float *values)
{
	int finite = 1;

	/* The types that cameras give have loops of their own, which become vector code. */
	if (has_native_type(h, 'u', 2)) {
		for (size_t i = 0; i < count; i++)
			values[i] = ((const u16 *)bytes)[i];
	} else if (has_native_type(h, 'i', 2)) {
		for (size_t i = 0; i < count; i++)
			values[i] = ((const s16 *)bytes)[i];
	} else if (has_native_type(h, 'f', 4)) {
		memcpy(values, bytes, count * sizeof(*values));
	} else {
		for (size_t i = 0; i < count; i++)
			values[i] = decode_any(h, (const u8 *)bytes + i * h->size);
	}

	for (size_t i = 0; h->kind == 'f' && i < count; i++)
		finite &= fabsf(values[i]) < INFINITY;

	return finite;
}
