/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * Where an array's values and notes lie in a .npy file. The file may have been cut short, or
 * joined with others. A writer that was killed has left a gap before the notes.
 */
#ifndef LIBOPTO_NPY_LAYOUT_H
#define LIBOPTO_NPY_LAYOUT_H

#include <sys/types.h>

#include <opto/types.h>

/* The notes start with this, and their last line is that. */
#define NPY_NOTES_START	"opto-drivers "
#define NPY_NOTES_END	"end\n"
/* Room for any one line of them */
#define NPY_NOTE_SIZE	256

/* Each position is in bytes from the file's start. */
struct npy_layout {
	off_t values_at, values_end;
	/* The whole lines of the notes; both 0 if there are none */
	off_t notes_at, notes_end;
	bool notes_are_cut;
	/* The next array's header, or the file's end */
	off_t next_at;
};

/*
 * Fill @layout for the array whose header promises @bytes of values from @values_at on, in the
 * file @fd of @size bytes. Return: false if that cannot be read, with errno.
 */
bool npy_find_layout(int fd, off_t size, off_t values_at, off_t bytes, struct npy_layout *layout);

#endif
