// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>

#include "caveat.h"
#include "json.h"

void json_number(const char *key, double value, int decimals)
{
	if (isfinite(value))
		printf("\"%s\": %.*f", key, decimals, value);
	else
		printf("\"%s\": null", key);
}

/* Return: the length of the UTF-8 character at @text, or 0 if those bytes are none. */
static int character_length(const u8 *text)
{
	static const u32 lowest_code[] = { [2] = 0x80, [3] = 0x800, [4] = 0x10000 };
	int length = 0;
	u32 code;

	if (text[0] < 0x80)
		return 1;

	while (text[0] & 0x80 >> length)
		length++;
	if (length < 2 || length > 4)
		return 0;

	code = text[0] & 0x7f >> length;
	for (int i = 1; i < length; i++) {
		if ((text[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | (text[i] & 0x3f);
	}

	if (code < lowest_code[length] || code > 0x10ffff || (code >= 0xd800 && code < 0xe000))
		return 0;

	return length;
}

/* A file's name can hold any bytes, and JSON only UTF-8. */
static void print_string(const char *text)
{
	putchar('"');

	while (*text) {
		int length = character_length((const u8 *)text);

		if (!length)
			fputs("\\ufffd", stdout);
		else if (*text == '"' || *text == '\\')
			printf("\\%c", *text);
		else if ((u8)*text < ' ')
			printf("\\u%04x", *text);
		else
			fwrite(text, 1, length, stdout);
		text += max(length, 1);
	}

	putchar('"');
}

void json_end(void)
{
	if (caveat_at(0)) {
		fputs(", \"warnings\": [", stdout);
		for (unsigned int i = 0; caveat_at(i); i++) {
			if (i)
				fputs(", ", stdout);
			print_string(caveat_at(i));
		}
		putchar(']');
	}

	puts("}");
	caveats_expire();
}
