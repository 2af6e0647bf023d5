// SPDX-License-Identifier: GPL-2.0-only

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "cards.h"

#define NS_A_SECOND	1000000000

static struct card *add(struct cards *cards, enum card_type type, const char *key, double number,
			const char *comment)
{
	struct card *card = &cards->card[cards->count++];

	*card = (struct card) { .type = type, .number = number, .comment = comment };
	strcpy(card->key, key);

	return card;
}

static struct card *add_text(struct cards *cards, const char *key, const char *comment,
			     const char *fmt, ...)
{
	struct card *card = add(cards, CARD_TEXT, key, 0, comment);
	va_list args;

	va_start(args, fmt);
	vsnprintf(card->text, sizeof(card->text), fmt, args);
	va_end(args);

	return card;
}

static void add_exposure(struct cards *cards, const struct opto_stamp *stamp, const char *type)
{
	time_t seconds = stamp->timestamp_ns / NS_A_SECOND;
	char date[32];
	struct tm utc;

	strftime(date, sizeof(date), "%Y-%m-%dT%H:%M:%S", gmtime_r(&seconds, &utc));
	add_text(cards, "DATE-OBS", "UTC at the start", "%s.%06d", date,
		 (int)(stamp->timestamp_ns % NS_A_SECOND / 1000));
	add(cards, CARD_REAL, "EXPTIME", stamp->integration_s, "[s]");
	if (!strcmp(type, "Dark"))
		add(cards, CARD_REAL, "DARKTIME", stamp->integration_s, "[s]");
	if (!isnan(stamp->temperature_c))
		add(cards, CARD_REAL, "CCD-TEMP", stamp->temperature_c, "[degC] of the sensor");

	add_text(cards, "FRAME", "", "%s", type);
	add_text(cards, "IMAGETYP", "", "%s Frame", type);
}

static void name_after(struct card *card, const struct opto_output *output)
{
	card->key[strlen(card->key)] = toupper(output->letter);
}

/* The keys are those of ccdcam, so that "ccdcam transfer" can tell the outputs apart. */
static void add_outputs(struct cards *cards, struct opto *handle)
{
	const struct opto_output *o;
	double gain = 0, noise = 0;
	int count, known = 0;

	for (count = 0; (o = opto_output(handle, count)); count++) {
		struct opto_area a = o->active;

		if (a.width && a.height)
			name_after(add_text(cards, "DATASEC", "this output's pixels",
					    "[%d:%d,%d:%d]", a.x + 1, a.x + a.width, a.y + 1,
					    a.y + a.height), o);
		if (!o->electrons_per_count)
			continue;

		name_after(add(cards, CARD_REAL, "GAIN", o->electrons_per_count, "[e-/adu]"), o);
		name_after(add(cards, CARD_REAL, "RDNOISE", o->read_noise_e, "[e-]"), o);
		gain += o->electrons_per_count;
		noise += o->read_noise_e;
		known++;
	}

	if (known < count)
		return;

	add(cards, CARD_REAL, "GAIN", gain / count, "[e-/adu] the outputs' mean");
	add(cards, CARD_REAL, "EGAIN", gain / count, "[e-/adu] the same");
	add(cards, CARD_REAL, "RDNOISE", noise / count, "[e-] the outputs' mean");
}

void cards_describe(struct cards *cards, struct opto *handle, struct camera_frame frame,
		    const char *type)
{
	const struct opto_image *image = opto_image(handle);

	cards->count = 0;
	add_exposure(cards, image->stamp, type);
	add(cards, CARD_REAL, "STALLTIM", image->stalled_s, "[s] the read-out waited");
	add(cards, CARD_WHOLE, "XORGSUBF", frame.x, "in the active area, unbinned");
	add(cards, CARD_WHOLE, "YORGSUBF", frame.y, "in the active area, unbinned");
	add_text(cards, "BUNIT", "", "adu");
	add(cards, CARD_WHOLE, "BIASLEVL", image->pedestal, "[adu] of every output");
	add_text(cards, "CFATYPE", "colour filter", "%s", image->filter);

	if (image->bayer_pattern) {
		add_text(cards, "BAYERPAT", "from the first pixel", "%s", image->bayer_pattern);
		add(cards, CARD_WHOLE, "XBAYROFF", 0, "");
		add(cards, CARD_WHOLE, "YBAYROFF", 0, "");
	}

	add_outputs(cards, handle);
}
