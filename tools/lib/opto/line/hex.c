// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <ctype.h>
#include <strings.h>

#include "hex.h"

#define SEPARATORS	" \t\f\v,;:|-\"'[]{}()"

static u8 nibble(char c)
{
	return isdigit((u8)c) ? c - '0' : tolower((u8)c) - 'a' + 10;
}

int parse_hex(const char *text, u8 *bytes, size_t size, const char **bad)
{
	size_t count = 0, digits;

	for (;;) {
		text += strspn(text, SEPARATORS);
		if (!*text || *text == '#')
			return count;

		*bad = text;
		if (!strncasecmp(text, "0x", 2))
			text += 2;

		digits = strspn(text, "0123456789abcdefABCDEF");
		if (!digits || (digits > 1 && digits % 2) || !strchr(SEPARATORS "#", text[digits]))
			return -1;

		for (size_t i = 0; i < digits; i += 2, count++)
			if (count < size)
				bytes[count] = digits == 1 ? nibble(text[0]) :
					       nibble(text[i]) << 4 | nibble(text[i + 1]);
		text += digits;
	}
}
