/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * What a file is, by its first bytes, so that a refusal can name it.
 */
#ifndef LIBOPTO_FILEKIND_H
#define LIBOPTO_FILEKIND_H

#include <lib/opto/base/context.h>

/* As many first bytes as tell a kind */
#define FILE_HEAD_SIZE	32

enum file_kind {
	FILE_UNKNOWN,
	/* A known kind of file that no command takes */
	FILE_FOREIGN,
	FILE_CALIBRATION,
	FILE_CCD_FRAMES,
	FILE_CCD_GAINS,
	FILE_DEFECT_MAP,
	FILE_FITS,
	FILE_GAUGE_SCALE,
	FILE_GZIP,
	FILE_LINE_CSV,
	FILE_NPY,
	FILE_TOF_FRAMES,
	FILE_TRACE,
	FILE_WAVELENGTHS,
	FILE_YAML,
};

/* Only a regular file has a known kind, since a look into a pipe would use its bytes up. */
enum file_kind file_kind(const char *name);

/* In any case. @extension includes the dot. */
bool has_extension(const char *name, const char *extension);

/*
 * Fail if the file @name is known to be of none of the @kinds, which is a set of
 * bits. @takes ends the message, as in "--dark takes a CSV file".
 */
int refuse_other_kinds(struct context *ctx, const char *name, unsigned int kinds,
		       const char *takes);

/* As refuse_other_kinds(), for input whose first @len bytes have been read into @head */
int refuse_other_head(struct context *ctx, const char *name, const u8 *head, size_t len,
		      unsigned int kinds, const char *takes);

#endif
