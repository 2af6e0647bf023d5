/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What a FITS header says of an image, beyond what libindi knows or in place of its guess.
 */
#ifndef INDI_OPTO_CARDS_H
#define INDI_OPTO_CARDS_H

#include "camera.h"

#define MOST_CARDS	32

enum card_type { CARD_TEXT, CARD_WHOLE, CARD_REAL };

struct card {
	enum card_type type;
	char key[9], text[32];
	double number;
	const char *comment;
};

struct cards {
	struct card card[MOST_CARDS];
	int count;
};

/* Of the image that @handle has, which is of @frame. @type is a word such as "Dark". */
void cards_describe(struct cards *cards, struct opto *handle, struct camera_frame frame,
		    const char *type);

#endif
