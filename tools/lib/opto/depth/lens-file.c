// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * OpenCV's and ROS's lens files differ in their names for the same things, and in whether a
 * matrix is a list, a list of rows, or a mapping with "data". So each top-level entry is
 * flattened to its numbers, and known names are looked up without case or underscores.
 */

#include <ctype.h>
#include <yaml.h>

#include <lib/opto/filekind.h>
#include <lib/opto/text.h>
#include <lib/opto/units.h>

#include "lens-file.h"

#define MAX_BYTES	(4 * 1024 * 1024)
/* libyaml's time grows with the square of the depth. */
#define MAX_DEPTH	16
#define WORD_SIZE	32
#define MAX_NUMBERS	16
#define WHAT_IS_TAKEN	"a lens file is YAML or JSON, as OpenCV and ROS write it"

enum { MATRIX, DISTORTION, MODEL, FISHEYE, WIDTH, HEIGHT, ENTRIES };

static const char * const entry_names[ENTRIES][8] = {
	[MATRIX] = { "cameramatrix", "k", "mtx", "intrinsicmatrix" },
	[DISTORTION] = { "distortioncoefficients", "d", "dist", "distcoeff", "distcoeffs",
			 "distcoefs", "distortion" },
	[MODEL] = { "distortionmodel" },
	[FISHEYE] = { "fisheyemodel" },
	[WIDTH] = { "imagewidth", "width" },
	[HEIGHT] = { "imageheight", "height" },
};

struct entry {
	/* The line where the entry starts; 0 if the file lacks it */
	size_t line;
	unsigned int count;
	double number[MAX_NUMBERS];
	/* The first value that is no number */
	char word[WORD_SIZE];
};

struct reader {
	struct context *ctx;
	const char *name;
	yaml_parser_t parser;
	/* The YAML event last read. A scalar's text is cut to size. */
	yaml_event_type_t type;
	size_t line;
	char text[2 * WORD_SIZE];

	struct entry entry[ENTRIES];
};

static int refuse(const struct reader *r, size_t line, const char *cause)
{
	return ctx_bad_input(r->ctx, "%s: line %zu: %s; %s", r->name, line, cause, WHAT_IS_TAKEN);
}

static int next_event(struct reader *r)
{
	yaml_event_t event;

	if (!yaml_parser_parse(&r->parser, &event))
		return refuse(r, r->parser.problem_mark.line + 1,
			      r->parser.problem ?: "out of memory");

	r->type = event.type;
	r->line = event.start_mark.line + 1;
	r->text[0] = '\0';
	if (event.type == YAML_SCALAR_EVENT)
		snprintf(r->text, sizeof(r->text), "%s", event.data.scalar.value);
	yaml_event_delete(&event);

	return 0;
}

/* Move to the next item of a sequence or a mapping. Return: 1, or 0 at its @end, or an error. */
static int next_item(struct reader *r, yaml_event_type_t end)
{
	int ret = next_event(r);

	return ret ?: r->type != end;
}

static void add_scalar(struct entry *entry, const char *text)
{
	double value;

	if (!parse_quantity(&quantity_number, text, &value)) {
		if (!*entry->word)
			snprintf(entry->word, sizeof(entry->word), "%s", text_excerpt(text));
		return;
	}

	if (entry->count < MAX_NUMBERS)
		entry->number[entry->count] = value;
	entry->count++;
}

static int read_node(struct reader *r, struct entry *entry, int depth);

/* Pass the key that the last event starts, and read its value as read_node() does. */
static int read_pair(struct reader *r, struct entry *entry, int depth)
{
	int ret;

	ret = read_node(r, NULL, depth);
	if (ret)
		return ret;

	ret = next_event(r);
	if (ret)
		return ret;

	return read_node(r, entry, depth);
}

static int read_sequence(struct reader *r, struct entry *entry, int depth)
{
	int ret;

	while ((ret = next_item(r, YAML_SEQUENCE_END_EVENT)) > 0) {
		ret = read_node(r, entry, depth);
		if (ret)
			break;
	}

	return ret;
}

static int read_mapping(struct reader *r, struct entry *entry, int depth)
{
	int ret;

	while ((ret = next_item(r, YAML_MAPPING_END_EVENT)) > 0) {
		bool is_data = !strcasecmp(r->text, "data");

		ret = read_pair(r, is_data ? entry : NULL, depth);
		if (ret)
			break;
	}

	return ret;
}

/* Read the node that the last event starts, into @entry unless that is NULL. */
static int read_node(struct reader *r, struct entry *entry, int depth)
{
	if (depth > MAX_DEPTH)
		return refuse(r, r->line, "it is nested too deeply");

	if (r->type == YAML_SEQUENCE_START_EVENT)
		return read_sequence(r, entry, depth + 1);
	if (r->type == YAML_MAPPING_START_EVENT)
		return read_mapping(r, entry, depth + 1);

	if (entry)
		add_scalar(entry, r->type == YAML_ALIAS_EVENT ? "an alias" : r->text);

	return 0;
}

/* Return: the entry that the key last read names, or NULL. */
static struct entry *entry_for_key(struct reader *r)
{
	char key[sizeof(r->text)], *out = key;

	for (const char *c = r->text; *c; c++)
		if (isalnum((u8)*c))
			*out++ = tolower((u8)*c);
	*out = '\0';

	for (int i = 0; i < ENTRIES; i++)
		for (const char * const *name = entry_names[i]; *name; name++)
			if (!strcmp(key, *name))
				return &r->entry[i];

	return NULL;
}

/* Only the first document counts: a topic's echo repeats its message. */
static int read_entries(struct reader *r)
{
	int ret;

	do {
		ret = next_event(r);
		if (ret)
			return ret;
	} while (r->type == YAML_STREAM_START_EVENT || r->type == YAML_DOCUMENT_START_EVENT);

	if (r->type != YAML_MAPPING_START_EVENT)
		return refuse(r, r->line, "there is no camera_matrix");

	while ((ret = next_item(r, YAML_MAPPING_END_EVENT)) > 0) {
		struct entry *entry = entry_for_key(r);

		if (entry && entry->line)
			return refuse(r, r->line,
				      "this repeats an earlier entry, as for a second camera");
		if (entry)
			entry->line = r->line;

		ret = read_pair(r, entry, 1);
		if (ret)
			break;
	}

	return ret;
}

/* Copy the file to @text, of MAX_BYTES, as UTF-8. Return: the length, or an error. */
static ssize_t copy_lines(struct text_reader *in, char *text)
{
	size_t len = 0;
	char *line;
	int ret;

	while ((ret = text_read_line(in, &line)) > 0) {
		/* OpenCV's "%YAML:1.0" is not YAML. An empty line keeps the numbering. */
		size_t line_len = strncmp(line, "%YAML", strlen("%YAML")) ? strlen(line) : 0;

		if (len + line_len >= MAX_BYTES)
			return ctx_bad_input(in->ctx,
					     "%s is over 4 MiB, which is too much for a lens file",
					     in->name);

		memcpy(text + len, line, line_len);
		len += line_len;
		text[len++] = '\n';
	}

	return ret ?: (ssize_t)len;
}

static int parse_file(struct reader *r, char *text)
{
	struct text_reader in;
	ssize_t ret;

	ret = text_open(r->ctx, &in, r->name);
	if (!ret)
		ret = copy_lines(&in, text);
	text_close(&in);
	if (ret < 0)
		return ret;

	if (!yaml_parser_initialize(&r->parser))
		return ctx_no_memory(r->ctx);

	yaml_parser_set_input_string(&r->parser, (const u8 *)text, ret);
	ret = read_entries(r);
	yaml_parser_delete(&r->parser);

	return ret;
}

static int check_model(const struct reader *r)
{
	const char *model = r->entry[MODEL].word;

	if (r->entry[FISHEYE].number[0] || !strcasecmp(r->entry[FISHEYE].word, "true"))
		model = "fisheye";

	if (*model && strcasecmp(model, "plumb_bob") && strcasecmp(model, "rational_polynomial"))
		return ctx_bad_input(r->ctx,
				     "%s has the distortion model %s; depthcam takes plumb_bob and rational_polynomial",
				     r->name, model);

	return 0;
}

static int check_numbers(const struct reader *r)
{
	static const int numeric[] = { WIDTH, HEIGHT, MATRIX, DISTORTION };

	for (size_t i = 0; i < ARRAY_SIZE(numeric); i++) {
		const struct entry *entry = &r->entry[numeric[i]];

		if (*entry->word)
			return ctx_bad_input(r->ctx, "%s: line %zu: '%s' is not a number", r->name,
					     entry->line, entry->word);
	}

	return 0;
}

static int take_matrix(const struct reader *r, struct lens *lens)
{
	const struct entry *entry = &r->entry[MATRIX];
	const double *m = entry->number;

	if (!entry->line)
		return 0;

	if (entry->count != 9)
		return ctx_bad_input(r->ctx,
				     "%s: line %zu: the camera matrix has %u numbers, not 9",
				     r->name, entry->line, entry->count);

	if (!m[0] && !m[4])
		return ctx_bad_input(r->ctx,
				     "%s: line %zu: the camera matrix is zero, as for a camera that was never calibrated",
				     r->name, entry->line);

	if (m[0] <= 0 || m[4] <= 0 || m[1] || m[3] || m[6] || m[7] || m[8] != 1)
		return ctx_bad_input(r->ctx,
				     "%s: line %zu: the camera matrix is not FX 0 CX, 0 FY CY, 0 0 1; is it transposed, or has it a skew?",
				     r->name, entry->line);

	lens->fx = m[0];
	lens->cx = m[2];
	lens->fy = m[4];
	lens->cy = m[5];

	return 0;
}

static int take_distortion(const struct reader *r, struct lens *lens)
{
	const struct entry *entry = &r->entry[DISTORTION];
	unsigned int count = entry->count;

	if (count && count != 4 && count != 5 && count != 8 && count != 12 && count != 14)
		return ctx_bad_input(r->ctx,
				     "%s: line %zu: the distortion has %u numbers, not 4, 5, 8, 12 or 14",
				     r->name, entry->line, count);

	memcpy(lens->distortion, entry->number, sizeof(lens->distortion));

	return 0;
}

static int take_entries(const struct reader *r, struct lens_file *file)
{
	int ret;

	ret = check_model(r);
	if (ret)
		return ret;

	ret = check_numbers(r);
	if (ret)
		return ret;

	*file = (struct lens_file) {
		.has_matrix = r->entry[MATRIX].line,
		.has_distortion = r->entry[DISTORTION].line,
		.width = clamp(r->entry[WIDTH].number[0], 0.0, 1e6),
		.height = clamp(r->entry[HEIGHT].number[0], 0.0, 1e6),
	};

	ret = take_matrix(r, &file->lens);
	if (ret)
		return ret;

	return take_distortion(r, &file->lens);
}

int lens_file_read(struct context *ctx, struct lens_file *file, const char *name)
{
	struct reader r = { .ctx = ctx, .name = name };
	char *text;
	int ret;

	ret = refuse_other_kinds(ctx, name, BIT(FILE_YAML), WHAT_IS_TAKEN);
	if (ret)
		return ret;

	text = malloc(MAX_BYTES);
	if (!text)
		return ctx_no_memory(ctx);

	ret = parse_file(&r, text);
	free(text);
	if (ret)
		return ret;

	return take_entries(&r, file);
}
