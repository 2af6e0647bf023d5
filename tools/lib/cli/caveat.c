// SPDX-License-Identifier: GPL-2.0-only

#include <stdarg.h>

#include "caveat.h"
#include "cli.h"

#define MAX_CAVEATS	100
#define MAX_TOLD_ONCE	16

static char caveats[MAX_CAVEATS][CAVEAT_SIZE];
static unsigned int count, kept;

void caveat_repeat(const char *text)
{
	for (unsigned int i = 0; i < count; i++)
		if (!strcmp(caveats[i], text))
			return;

	if (count == MAX_CAVEATS - 1)
		text = "there are more warnings on standard error";
	if (count < MAX_CAVEATS)
		snprintf(caveats[count++], CAVEAT_SIZE, "%s", text);
}

void caveat(const char *fmt, ...)
{
	char text[CAVEAT_SIZE];
	va_list args;

	va_start(args, fmt);
	vsnprintf(text, sizeof(text), fmt, args);
	va_end(args);

	warning("%s", text);
	caveat_repeat(text);
}

void caveat_once(const char *text)
{
	static const char *told[MAX_TOLD_ONCE];
	static unsigned int num_told;

	caveat_repeat(text);

	for (unsigned int i = 0; i < num_told; i++)
		if (!strcmp(told[i], text))
			return;

	warning("%s", text);
	if (num_told < MAX_TOLD_ONCE)
		told[num_told++] = text;
}

void pass_on_warning(enum opto_warning_code code, const char *text)
{
	if (code == OPTO_WARNING_LOSS || code == OPTO_WARNING_DOUBT)
		caveat("%s", text);
	else
		warning("%s", text);
}

void caveats_keep(void)
{
	kept = count;
}

void caveats_expire(void)
{
	count = kept;
}

const char *caveat_at(unsigned int index)
{
	return index < count ? caveats[index] : NULL;
}
