// SPDX-License-Identifier: GPL-2.0-only
/*
 * OpenCV's and ROS's lens files differ in their names for the same things, and in whether a
 * matrix is a list, a list of rows, or a mapping with "data". So each top-level entry is
 * flattened to its numbers, and known names are looked up without case or underscores.
 */

#include <ctype.h>
#include <yaml.h>

#include <lib/cli.h>
#include <lib/filekind.h>
#include <lib/text.h>
#include <lib/units.h>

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
	const char *name;
	yaml_parser_t parser;
	/* The YAML event last read. A scalar's text is cut to size. */
	yaml_event_type_t type;
	size_t line;
	char text[2 * WORD_SIZE];

	struct entry entry[ENTRIES];
};

static __noreturn void refuse(struct reader *r, size_t line, const char *cause)
{
	yaml_parser_delete(&r->parser);
	die("%s: line %zu: %s; %s", r->name, line, cause, WHAT_IS_TAKEN);
}

static void next_event(struct reader *r)
{
	yaml_event_t event;

	if (!yaml_parser_parse(&r->parser, &event))
		refuse(r, r->parser.problem_mark.line + 1, r->parser.problem ?: "out of memory");

	r->type = event.type;
	r->line = event.start_mark.line + 1;
	r->text[0] = '\0';
	if (event.type == YAML_SCALAR_EVENT)
		snprintf(r->text, sizeof(r->text), "%s", event.data.scalar.value);

	yaml_event_delete(&event);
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

/* Read the node that the last event starts, into @entry unless that is NULL. */
static void read_node(struct reader *r, struct entry *entry, int depth)
{
	if (depth > MAX_DEPTH)
		refuse(r, r->line, "it is nested too deeply");

	if (r->type == YAML_SEQUENCE_START_EVENT) {
		for (next_event(r); r->type != YAML_SEQUENCE_END_EVENT; next_event(r))
			read_node(r, entry, depth + 1);
	} else if (r->type == YAML_MAPPING_START_EVENT) {
		for (next_event(r); r->type != YAML_MAPPING_END_EVENT; next_event(r)) {
			bool is_data = !strcasecmp(r->text, "data");

			read_node(r, NULL, depth + 1);
			next_event(r);
			read_node(r, is_data ? entry : NULL, depth + 1);
		}
	} else if (entry) {
		add_scalar(entry, r->type == YAML_ALIAS_EVENT ? "an alias" : r->text);
	}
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
static void read_entries(struct reader *r)
{
	do
		next_event(r);
	while (r->type == YAML_STREAM_START_EVENT || r->type == YAML_DOCUMENT_START_EVENT);

	if (r->type != YAML_MAPPING_START_EVENT)
		refuse(r, r->line, "there is no camera_matrix");

	for (next_event(r); r->type != YAML_MAPPING_END_EVENT; next_event(r)) {
		struct entry *entry = entry_for_key(r);

		if (entry && entry->line)
			refuse(r, r->line, "this repeats an earlier entry, as for a second camera");
		if (entry)
			entry->line = r->line;

		read_node(r, NULL, 1);
		next_event(r);
		read_node(r, entry, 1);
	}
}

/* Return: the file as UTF-8, until the next call. */
static const char *read_text(const char *name)
{
	static char text[MAX_BYTES + 1];
	char *end = text;
	struct text_reader in;
	const char *line;

	text_open(&in, name);
	while ((line = text_read_line(&in))) {
		/* OpenCV's "%YAML:1.0" is not YAML. An empty line keeps the numbering. */
		if (!strncmp(line, "%YAML", strlen("%YAML")))
			line = "";
		if (end - text + strlen(line) >= MAX_BYTES)
			die("%s is over 4 MiB, which is too much for a lens file", name);

		end = stpcpy(end, line);
		*end++ = '\n';
	}
	*end = '\0';
	text_close(&in);
	die_if_interrupted();

	return text;
}

static void check_model(const struct reader *r)
{
	const char *model = r->entry[MODEL].word;

	if (r->entry[FISHEYE].number[0] || !strcasecmp(r->entry[FISHEYE].word, "true"))
		model = "fisheye";

	if (*model && strcasecmp(model, "plumb_bob") && strcasecmp(model, "rational_polynomial"))
		die("%s has the distortion model %s; depthcam takes plumb_bob and rational_polynomial",
		    r->name, model);
}

static const struct entry *numeric_entry(const struct reader *r, int which)
{
	const struct entry *entry = &r->entry[which];

	if (*entry->word)
		die("%s: line %zu: '%s' is not a number", r->name, entry->line, entry->word);

	return entry;
}

static void take_matrix(const struct reader *r, struct lens *lens)
{
	const struct entry *entry = numeric_entry(r, MATRIX);
	const double *m = entry->number;

	if (entry->count != 9)
		die("%s: line %zu: the camera matrix has %u numbers, not 9", r->name, entry->line,
		    entry->count);
	if (!m[0] && !m[4])
		die("%s: line %zu: the camera matrix is zero, as for a camera that was never calibrated",
		    r->name, entry->line);
	if (m[0] <= 0 || m[4] <= 0 || m[1] || m[3] || m[6] || m[7] || m[8] != 1)
		die("%s: line %zu: the camera matrix is not FX 0 CX, 0 FY CY, 0 0 1; is it transposed, or has it a skew?",
		    r->name, entry->line);

	lens->fx = m[0];
	lens->cx = m[2];
	lens->fy = m[4];
	lens->cy = m[5];
}

static void take_distortion(const struct reader *r, struct lens *lens)
{
	const struct entry *entry = numeric_entry(r, DISTORTION);
	unsigned int count = entry->count;

	if (count && count != 4 && count != 5 && count != 8 && count != 12 && count != 14)
		die("%s: line %zu: the distortion has %u numbers, not 4, 5, 8, 12 or 14", r->name,
		    entry->line, count);

	memcpy(lens->distortion, entry->number, sizeof(lens->distortion));
}

static int side_of(const struct reader *r, int which)
{
	return clamp(numeric_entry(r, which)->number[0], 0.0, 1e6);
}

void lens_file_read(struct lens_file *file, const char *name)
{
	struct reader r = { .name = name };
	const char *text;

	refuse_other_kinds(name, BIT(FILE_YAML), WHAT_IS_TAKEN);
	text = read_text(name);

	if (!yaml_parser_initialize(&r.parser))
		die("out of memory");
	yaml_parser_set_input_string(&r.parser, (const u8 *)text, strlen(text));
	read_entries(&r);
	yaml_parser_delete(&r.parser);

	*file = (struct lens_file) {
		.has_matrix = r.entry[MATRIX].line,
		.has_distortion = r.entry[DISTORTION].line,
		.width = side_of(&r, WIDTH),
		.height = side_of(&r, HEIGHT),
	};

	check_model(&r);
	if (file->has_matrix)
		take_matrix(&r, &file->lens);
	take_distortion(&r, &file->lens);
}
