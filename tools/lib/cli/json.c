// SPDX-License-Identifier: GPL-2.0-only

#include <float.h>
#include <iconv.h>
#include <math.h>

#include "caveat.h"
#include "cli.h"
#include "json.h"

/* With two digits more, a rounded 0.1 would show as 0.10000000000000001. */
#define PRECISION	JSON_REAL_PRECISION(DBL_DIG)

json_t *json_rounded(double value, int decimals)
{
	double scale = exp10(decimals);

	return json_real(round(value * scale) / scale) ?: json_null();
}

/* A file's name can hold any bytes, and JSON only UTF-8. The other bytes are left out. */
json_t *json_text(const char *text)
{
	char valid[CAVEAT_SIZE], *in = (char *)text, *out = valid;
	size_t len = strlen(text ?: ""), room = sizeof(valid);
	iconv_t filter;

	if (!text)
		return json_null();

	filter = iconv_open("UTF-8//IGNORE", "UTF-8");
	if (filter == (iconv_t)-1)
		die("cannot convert text to UTF-8: %m");

	iconv(filter, &in, &len, &out, &room);
	iconv_close(filter);

	return json_stringn(valid, out - valid) ?: json_string("see standard error");
}

char *json_line(const json_t *object)
{
	return json_dumps(object, PRECISION);
}

void json_print(json_t *object)
{
	json_t *warnings = caveat_at(0) ? json_array() : NULL;

	if (!object)
		die("out of memory");

	for (unsigned int i = 0; caveat_at(i); i++)
		json_array_append_new(warnings, json_text(caveat_at(i)));
	if (warnings)
		json_object_set_new(object, "warnings", warnings);
	caveats_expire();

	json_dumpf(object, stdout, PRECISION);
	putchar('\n');
	json_decref(object);
}
