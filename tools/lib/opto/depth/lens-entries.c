// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * Lens files differ in their names for the same things, and in whether a matrix is a list, a list
 * of rows, or a mapping with "data". So each entry is flattened to its numbers, and names are
 * looked up without case or punctuation.
 */

#include <ctype.h>
#include <fnmatch.h>
#include <yaml.h>

#include <lib/opto/base/units.h>
#include <lib/opto/formats/filekind.h>
#include <lib/opto/formats/text.h>

#include "lens-entries.h"

#define MAX_BYTES	(4 * 1024 * 1024)
/* libyaml's time grows with the square of the depth. */
#define MAX_DEPTH	16
#define WHAT_IS_TAKEN	"a lens file is YAML or JSON, as OpenCV, ROS, Open3D and Kalibr write it"

/* Names are patterns, as ksh has them. */
static const char * const entry_names[LENS_ENTRIES] = {
	[LENS_MATRIX] = "@(cameramatrix|k|mtx)",
	[LENS_INTRINSIC_MATRIX] = "intrinsicmatrix",
	[LENS_INTRINSICS] = "intrinsics",
	[LENS_DISTORTION] = "@(d|dist?(ortion)?(coef?(f)?(s)|coefficients))",
	[LENS_MODEL] = "@(distortionmodel|distortiontype|distmodel)",
	[LENS_CAMERA_MODEL] = "@(cameramodel|modeltype)",
	[LENS_FISHEYE] = "?(is)fisheye?(model)",
	[LENS_WIDTH] = "?(image|img|camera|frame)width",
	[LENS_HEIGHT] = "?(image|img|camera|frame)height",
	[LENS_SIZE] = "@(?(image|camera)resolution|@(image|img|frame)size)",
};

/* Within an entry's mapping: its numbers, and what OpenCV and ROS say of their layout */
#define DATA_NAMES		"@(data|values|coeffs|coefficients)"
#define LAYOUT_NAMES		"@(rows|cols|dt|typeid)"
#define MODEL_NAMES		"@(model|type)"
/* Mappings that hold entries themselves */
#define SECTION_NAMES		"intrinsic?(s)"
#define CHAIN_NAMES		"cam+([0-9])"
/* Unknown entries that must be coefficients, unless they are statistics or lengths */
#define COEFFICIENT_NAMES	"@(*dist*|*coef*|radial*|tangential*|kc|xi|?(camera)[kps][1-6])"
#define HARMLESS_NAMES		"*@(std|dev|err|distance|fix|zero)*"
/* Unknown lists that are no distortion, however long they are */
#define POSE_NAMES		"@([prt]|*@(proj|rect|rot|trans|vec|extrinsic|overlap|tcam|tcn)*)"

struct reader {
	struct context *ctx;
	const char *name;
	yaml_parser_t parser;
	/* The YAML event last read. A scalar's text is cut to size. */
	yaml_event_type_t type;
	size_t line;
	char text[2 * LENS_WORD_SIZE];

	struct lens_entries *entries;
	struct lens_camera *camera;
};

struct key {
	size_t line;
	/* As it is written, and with only its letters and digits, in lower case */
	char text[LENS_WORD_SIZE], bare[2 * LENS_WORD_SIZE];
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

static void add_scalar(struct lens_entry *entry, const char *text)
{
	double value;

	if (!parse_quantity(&quantity_number, text, &value)) {
		if (!*entry->word)
			snprintf(entry->word, sizeof(entry->word), "%s", text_excerpt(text));
		return;
	}

	if (entry->count < LENS_MAX_NUMBERS)
		entry->number[entry->count] = value;
	entry->count++;
}

static bool is_named(const struct key *key, const char *pattern)
{
	return !fnmatch(pattern, key->bare, FNM_EXTMATCH);
}

static void note_stray(struct lens_entry *stray, const struct key *key)
{
	if (stray->line)
		return;

	stray->line = key->line;
	strcpy(stray->word, key->text);
}

static int read_node(struct reader *r, struct lens_entry *entry, int depth);

/* Read the key that the last event starts, and move on to its value. */
static int read_key(struct reader *r, struct key *key, int depth)
{
	struct lens_entry unused = { };
	char *out = key->bare;

	key->line = r->line;
	snprintf(key->text, sizeof(key->text), "%s", text_excerpt(r->text));
	for (const char *c = r->text; *c; c++)
		if (isalnum((u8)*c))
			*out++ = tolower((u8)*c);
	*out = '\0';

	return read_node(r, &unused, depth) ?: next_event(r);
}

static int read_entry(struct reader *r, const struct key *key, int name, int depth)
{
	struct lens_entry *entry = &r->camera->entry[name];

	if (entry->line)
		return refuse(r, key->line, "this repeats an earlier entry, as for a second camera");

	entry->line = key->line;

	return read_node(r, entry, depth);
}

static int read_unknown(struct reader *r, const struct key *key, int depth)
{
	struct lens_entry value = { };
	int ret;

	ret = read_node(r, &value, depth);
	if (ret || is_named(key, HARMLESS_NAMES))
		return ret;

	if (is_named(key, COEFFICIENT_NAMES))
		note_stray(&r->camera->named_stray, key);
	else if (value.count >= 4 && value.count <= LENS_MAX_NUMBERS && !is_named(key, POSE_NAMES))
		note_stray(&r->camera->counted_stray, key);

	return 0;
}

/* A member of the mapping that holds @entry */
static int read_part(struct reader *r, const struct key *key, struct lens_entry *entry, int depth)
{
	struct lens_entry *known = r->camera->entry, layout = { };

	if (is_named(key, LAYOUT_NAMES))
		return read_node(r, &layout, depth);
	if (entry == &known[LENS_SIZE] && is_named(key, "@(width|height)"))
		return read_entry(r, key, *key->bare == 'w' ? LENS_WIDTH : LENS_HEIGHT, depth);

	if (entry == &known[LENS_DISTORTION]) {
		if (is_named(key, MODEL_NAMES))
			return read_entry(r, key, LENS_MODEL, depth);
		if (!is_named(key, DATA_NAMES))
			note_stray(&r->camera->named_stray, key);
	}

	/* The numbers of an unknown entry count as its own, so those must not be coefficients. */
	if (is_named(key, entry->line ? DATA_NAMES : "data"))
		return read_node(r, entry, depth);

	return read_unknown(r, key, depth);
}

/* Read the node that the last event starts into @entry, whose line is 0 if it is unknown. */
static int read_node(struct reader *r, struct lens_entry *entry, int depth)
{
	bool is_list = r->type == YAML_SEQUENCE_START_EVENT;
	yaml_event_type_t end = is_list ? YAML_SEQUENCE_END_EVENT : YAML_MAPPING_END_EVENT;
	struct key key;
	int ret;

	if (depth > MAX_DEPTH)
		return refuse(r, r->line, "it is nested too deeply");

	if (!is_list && r->type != YAML_MAPPING_START_EVENT) {
		add_scalar(entry, r->type == YAML_ALIAS_EVENT ? "an alias" : r->text);
		return 0;
	}

	while ((ret = next_item(r, end)) > 0) {
		if (is_list)
			ret = read_node(r, entry, depth + 1);
		else
			ret = read_key(r, &key, depth + 1) ?: read_part(r, &key, entry, depth + 1);
		if (ret)
			break;
	}

	return ret;
}

static int read_section(struct reader *r, int depth);

static int read_chained_camera(struct reader *r, const struct key *key)
{
	int ret;

	if (r->entries->cameras > LENS_MAX_CAMERAS)
		return refuse(r, key->line, "there are too many cameras");

	r->camera = &r->entries->camera[r->entries->cameras++];
	ret = read_section(r, 2);
	r->camera = &r->entries->camera[0];

	return ret;
}

static int read_member(struct reader *r, const struct key *key, int depth)
{
	bool is_mapping = r->type == YAML_MAPPING_START_EVENT;

	if (is_mapping && depth == 1 && is_named(key, CHAIN_NAMES))
		return read_chained_camera(r, key);
	if (is_mapping && depth < MAX_DEPTH && is_named(key, SECTION_NAMES))
		return read_section(r, depth + 1);

	for (int name = 0; name < LENS_ENTRIES; name++)
		if (is_named(key, entry_names[name]))
			return read_entry(r, key, name, depth);

	return read_unknown(r, key, depth);
}

/* Read the entries of the mapping that the last event starts. */
static int read_section(struct reader *r, int depth)
{
	struct key key;
	int ret;

	while ((ret = next_item(r, YAML_MAPPING_END_EVENT)) > 0) {
		ret = read_key(r, &key, depth) ?: read_member(r, &key, depth);
		if (ret)
			break;
	}

	return ret;
}

/* Only the first document counts: a topic's echo repeats its message. */
static int read_document(struct reader *r)
{
	int ret;

	do {
		ret = next_event(r);
		if (ret)
			return ret;
	} while (r->type == YAML_STREAM_START_EVENT || r->type == YAML_DOCUMENT_START_EVENT);

	if (r->type != YAML_MAPPING_START_EVENT)
		return refuse(r, r->line, "there is no camera_matrix");

	return read_section(r, 1);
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
	ret = read_document(r);
	yaml_parser_delete(&r->parser);

	return ret;
}

int lens_entries_read(struct context *ctx, struct lens_entries *entries, const char *name)
{
	struct reader r = {
		.ctx = ctx, .name = name, .entries = entries, .camera = entries->camera,
	};
	char *text;
	int ret;

	*entries = (struct lens_entries) { .cameras = 1 };

	ret = refuse_other_kinds(ctx, name, BIT(FILE_YAML), WHAT_IS_TAKEN);
	if (ret)
		return ret;

	text = malloc(MAX_BYTES);
	if (!text)
		return ctx_no_memory(ctx);

	ret = parse_file(&r, text);
	free(text);

	return ret;
}
