/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A result as a line of JSON on standard output. Jansson builds and writes it.
 */
#ifndef CLI_JSON_H
#define CLI_JSON_H

#include <jansson.h>

/* Return: @value to so many @decimals; null for a NaN or an infinity. */
json_t *json_rounded(double value, int decimals);

/* Return: @text as a string, without the bytes that are not UTF-8; null for NULL. */
json_t *json_text(const char *text);

/* Return: @object as a line without its ending, for the caller to free. */
char *json_line(const json_t *object);

/* Print @object and free it. Any caveats on it are added, as the array "warnings". */
void json_print(json_t *object);

#endif
