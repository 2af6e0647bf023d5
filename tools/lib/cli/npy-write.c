// SPDX-License-Identifier: GPL-2.0-only

#include <endian.h>

#include "npy-write.h"

#define PREFIX_SIZE	10
#define HOST_ORDER	(htole16(1) == 1 ? '<' : '>')

void npy_format_header(const struct npy_shape *shape, char header[NPY_HEADER_SIZE])
{
	static const u8 version_and_length[] = { 1, 0, NPY_HEADER_SIZE - PREFIX_SIZE, 0 };
	char *end;

	end = mempcpy(header, NPY_MAGIC, strlen(NPY_MAGIC));
	end = mempcpy(end, version_and_length, sizeof(version_and_length));

	end += sprintf(end, "{'descr': '%c%.2s', 'fortran_order': False, 'shape': (",
		       shape->type[1] == '1' ? '|' : HOST_ORDER, shape->type);
	for (unsigned int i = 0; i < shape->dimensions; i++)
		end += sprintf(end, "%llu, ", shape->size[i]);
	end = stpcpy(end, "), }");

	memset(end, ' ', header + NPY_HEADER_SIZE - end);
	header[NPY_HEADER_SIZE - 1] = '\n';
}

char *npy_format_first_note(const struct npy_writer *writer, char line[NPY_NOTE_SIZE])
{
	snprintf(line, NPY_NOTE_SIZE, NPY_NOTES_START "%s %d\n", writer->tool, writer->version);

	return line;
}
