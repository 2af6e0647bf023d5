// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "caveat.h"
#include "cli.h"
#include "filekind.h"
#include "npy.h"
#include "record.h"

#define MAX_HEADER	4096

struct layout {
	char kind;
	unsigned int size;
	bool big_endian, fortran;
};

bool is_npy(const char *name)
{
	return has_extension(name, ".npy") || file_kind(name) == FILE_NPY;
}

/* Return: what follows @key and its colon in the header's dictionary, or "". */
static const char *value_of(const char *header, const char *key)
{
	const char *at = strstr(header, key);

	return at ? at + strlen(key) + strspn(at + strlen(key), "'\": ") : "";
}

static const char *parse_header(const char *header, struct layout *l, struct npy_array *array)
{
	const char *shape = value_of(header, "shape");
	double count = 1;
	char order, *end;

	if (sscanf(value_of(header, "descr"), "%c%c%3u", &order, &l->kind, &l->size) != 3 ||
	    !strchr("<>|=", order) || !strchr("iuf", l->kind) || !l->size || l->size > 8 ||
	    l->size & (l->size - 1) || (l->kind == 'f' && l->size < 2))
		return "its values are neither integers nor floats";

	l->big_endian = order == '>';
	l->fortran = *value_of(header, "fortran_order") == 'T';

	if (*shape++ != '(')
		return "its header has no shape";
	for (; *(shape += strspn(shape, " ,L")) != ')'; shape = end) {
		u64 side = strtoull(shape, &end, 10);

		if (end == shape || array->dimensions == NPY_MAX_DIMENSIONS)
			return "its shape is malformed, or has over five dimensions";
		count *= side;
		if (!side || count > NPY_MAX_VALUES)
			return side ? "it claims over 2^27 values" : "it is empty";
		array->shape[array->dimensions++] = side;
	}

	return NULL;
}

static float decode(const u8 *bytes, const struct layout *l)
{
	union { u64 bits; double f8; } wide = { };
	union { u32 bits; float f4; } narrow;
	int exponent;

	for (unsigned int i = 0; i < l->size; i++)
		wide.bits = wide.bits << 8 | bytes[l->big_endian ? i : l->size - 1 - i];

	if (l->kind == 'u')
		return wide.bits;
	if (l->kind == 'i')
		return (s64)(wide.bits << (64 - 8 * l->size)) >> (64 - 8 * l->size);
	if (l->size == 8)
		return wide.f8;

	narrow.bits = wide.bits;
	if (l->size == 4)
		return narrow.f4;

	exponent = narrow.bits >> 10 & 31;
	return exponent == 31 ? NAN : (narrow.bits & 0x8000 ? -1 : 1) *
	       ldexpf((narrow.bits & 0x3ff) | (exponent ? 0x400 : 0), max(exponent, 1) - 25);
}

/* The place in C order of the @n-th value in Fortran order */
static size_t transpose(const struct npy_array *array, size_t n)
{
	size_t at = 0;

	for (unsigned int i = 0; i < array->dimensions; n /= array->shape[i++])
		at = at * array->shape[i] + n % array->shape[i];

	return at;
}

static const char *read_values(FILE *file, const struct layout *l, struct npy_array *array)
{
	size_t count = 1, n = 0, got;
	struct stat st;
	u8 chunk[8192];

	for (unsigned int i = 0; i < array->dimensions; i++)
		count *= array->shape[i];
	if (!fstat(fileno(file), &st) && S_ISREG(st.st_mode) && (u64)st.st_size < count * l->size)
		return "it is cut short";

	array->values = xcalloc(count, sizeof(float));
	while (n < count) {
		got = fread(chunk, l->size, min(count - n, sizeof(chunk) / l->size), file);
		if (!got)
			return "it is cut short";

		for (size_t i = 0; i < got; i++, n++) {
			float value = decode(chunk + i * l->size, l);

			if (!isfinite(value))
				return "it holds NaN or infinity; put 0 in their place";
			array->values[l->fortran ? transpose(array, n) : n] = value;
		}
	}

	return NULL;
}

const char *npy_read(FILE *file, struct npy_array *array)
{
	char header[MAX_HEADER + 1] = "";
	u8 start[12] = { };
	struct layout layout;
	u32 len;

	*array = (struct npy_array) { };
	if (!fread(start, 10, 1, file) || memcmp(start, NPY_MAGIC, strlen(NPY_MAGIC)))
		return "it is not a .npy file";
	if (start[6] < 1 || start[6] > 3 || (start[6] > 1 && !fread(start + 10, 2, 1, file)))
		return "its version is unknown";

	len = start[8] | start[9] << 8 | start[10] << 16 | (u32)start[11] << 24;
	if (len > MAX_HEADER || fread(header, 1, len, file) != len)
		return "its header is cut short, or absurdly long";

	return parse_header(header, &layout, array) ?: read_values(file, &layout, array);
}

/* Return: whether notes from @tool follow the values, which have been read from @file. */
static bool find_notes(const char *name, FILE *file, const char *tool)
{
	char line[64], writer[16];
	int version;

	if (!fgets(line, sizeof(line), file))
		return false;

	if (sscanf(line, "opto-drivers %15[a-z] %4d", writer, &version) != 2) {
		caveat("%s has more data after its first array, and only that array is used", name);
		return false;
	}
	if (strcmp(writer, tool))
		die("%s is an array from %s; this command takes one from %s", name, writer, tool);
	if (version != NPY_NOTES_VERSION)
		die("%s is in a newer format; update %s", name, tool);

	return true;
}

bool npy_load(const char *name, const char *tool, struct npy_array *array,
	      struct text_reader *notes)
{
	const char *problem;
	FILE *file;

	refuse_other_kinds(name, BIT(FILE_NPY), "a .npy file holds one array, from numpy.save()");

	file = fopen(name, "r");
	if (!file)
		die("cannot open %s: %m", name);
	outfile_protect_input(name, fileno(file));

	problem = npy_read(file, array);
	if (problem)
		die("%s: %s", name, problem);

	if (!find_notes(name, file, tool)) {
		fclose(file);
		return false;
	}

	text_attach(notes, name, file);

	return true;
}

void npy_die_of_notes(const struct text_reader *notes, const char *record)
{
	die_if_interrupted();
	die("%s: the notes after its array are cut short or damaged, at %s", notes->name, record);
}

void npy_take_note(struct text_reader *notes, const char *name, double *values, int count)
{
	if (!record_take(notes, name, values, count))
		npy_die_of_notes(notes, name);
}
