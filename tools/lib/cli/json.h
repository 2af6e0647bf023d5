/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The parts of a JSON object on standard output that printf() cannot write.
 */
#ifndef CLI_JSON_H
#define CLI_JSON_H

/* A NaN or an infinity becomes null. */
void json_number(const char *key, double value, int decimals);

/* End an object and its line. Any caveats on it go first, as the array "warnings". */
void json_end(void);

#endif
