// SPDX-License-Identifier: GPL-2.0-only

#include <endian.h>

#include "npy-write.h"

/* Enough for any shape that the tools write, and a multiple of 64 */
#define HEADER_SIZE	128
#define PREFIX_SIZE	10
#define HOST_ORDER	(htole16(1) == 1 ? '<' : '>')

void npy_write_header(struct outfile *out, const char *type, const size_t *shape,
		      unsigned int dimensions)
{
	static const u8 version_and_length[] = { 1, 0, HEADER_SIZE - PREFIX_SIZE, 0 };
	int len = PREFIX_SIZE;

	outfile_write(out, NPY_MAGIC, strlen(NPY_MAGIC));
	outfile_write(out, version_and_length, sizeof(version_and_length));

	len += fprintf(out->stream, "{'descr': '%c%s', 'fortran_order': False, 'shape': (",
		       type[1] == '1' ? '|' : HOST_ORDER, type);
	for (unsigned int i = 0; i < dimensions; i++)
		len += fprintf(out->stream, "%zu, ", shape[i]);
	fprintf(out->stream, "%-*s\n", HEADER_SIZE - len - 1, "), }");

	outfile_check(out);
}

void npy_begin_notes(struct outfile *out, const char *tool)
{
	fprintf(out->stream, "opto-drivers %s %d\n", tool, NPY_NOTES_VERSION);
}
