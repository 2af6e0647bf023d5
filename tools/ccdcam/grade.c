// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdlib.h>
#include <sys/mman.h>

#include <lib/cli/caveat.h>
#include <lib/cli/cli.h>
#include <lib/cli/json.h>
#include <lib/cli/options.h>
#include <lib/cli/picture.h>

#include "commands.h"
#include "fields.h"
#include "survey.h"

/* The array's pixels a side in each of the map's */
#define MAP_SHRINK		8
#define MAP_WIDTH		DIV_ROUND_UP(KAI29050_WIDTH, MAP_SHRINK)
#define MAP_HEIGHT		DIV_ROUND_UP(KAI29050_HEIGHT, MAP_SHRINK)

static const char * const filters[] = { KAI29050_COLOUR_NAMES, NULL };

/* Return: the filter that the user or else a header gives. */
static int choose_filter(const struct fields *f, int given)
{
	const struct array *told = f->flat.array.filter == NOT_TOLD ? &f->dark.array :
								      &f->flat.array;

	if (given == NOT_TOLD)
		return told->filter == NOT_TOLD ? KAI29050_MONO : told->filter;

	if (told->filter != NOT_TOLD && told->filter != given)
		caveat("%s says that its filter is %s, but --colour %s is used", told->name,
		       filters[told->filter], filters[given]);

	return given;
}

/* The two frames take turns in one array. */
static void run_tests(struct survey *s, struct fields *f, const char *dark, const char *flat,
		      int filter)
{
	size_t bytes = sizeof(float) * ARRAY_PIXELS;
	float *pixels =
		mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	const char *problem;

	if (pixels == MAP_FAILED)
		die("out of memory");
	/* Faulting this in by small pages would take longer than the tests. */
	madvise(pixels, bytes, MADV_HUGEPAGE);

	f->dark.array = array_untold(dark, pixels);
	fields_load_dark(f);
	s->hot = f->hot;
	problem = survey_dark(s, pixels);
	if (problem)
		die("%s is no dark frame: %s", dark, problem);

	f->flat.array = array_untold(flat, pixels);
	fields_load_flat(f);
	s->filter = choose_filter(f, filter);
	problem = survey_flat(s, pixels);
	if (problem)
		die("%s is no flat: %s", flat, problem);
	fields_check_signal(f, s->signal_mv);

	munmap(pixels, bytes);
	survey_groups(s);
}

/* Return: the grade, or 0. Unless it is 1, @why has the reason. */
static int decide(const struct survey *s, const struct fields *f, char *why, size_t size)
{
	if (!f->objection)
		return survey_grade(s, why, size);

	snprintf(why, size, "%s", f->objection);

	return 0;
}

static void write_picture(const struct defect_map *map, struct outfile *out)
{
	enum { CLUSTER = 2, COLUMN };
	static const u8 colours[][3] = {
		[DEFECT_BRIGHT] = { 255, 80, 60 }, [DEFECT_DARK] = { 90, 170, 255 },
		[CLUSTER] = { 255, 230, 0 }, [COLUMN] = { 255, 90, 255 },
	};
	int width = MAP_WIDTH, height = MAP_HEIGHT;
	struct picture *png = picture_begin(out, PICTURE_RGB8, width, height);
	u8 (*rgb)[3] = memset(xcalloc(width * height, 3), 32, width * height * 3);

	for (size_t i = 0; i < map->count; i++) {
		const struct defect *d = &map->list[i];
		int at = d->y / MAP_SHRINK * width + d->x / MAP_SHRINK;
		int reach = d->in_column ? 0 : d->group ? 3 : 1;
		int kind = d->in_column ? COLUMN : d->group ? CLUSTER : d->kind;

		for (int dy = -reach; dy <= reach; dy++)
			for (int dx = -reach; dx <= reach; dx++)
				memcpy(rgb[at + dy * width + dx], colours[kind], 3);
	}

	for (int y = 0; y < height; y++)
		picture_row(png, rgb + y * width);
	picture_end(png);
	free(rgb);
}

static void print_json(const struct survey *s, int grade, const char *why)
{
	json_t *o = json_object();

	json_object_set_new(o, "major_bright", json_integer(s->major_bright));
	json_object_set_new(o, "major_dark", json_integer(s->major_dark));
	json_object_set_new(o, "minor_bright", json_integer(s->minor_bright));
	json_object_set_new(o, "flat_bright", json_integer(s->flat_bright));
	json_object_set_new(o, "clusters", json_integer(s->clusters));
	json_object_set_new(o, "columns", json_integer(s->columns));
	json_object_set_new(o, "column_pixels", json_integer(s->column_pixels));
	json_object_set_new(o, "dsnu_mvpp", json_rounded(s->dsnu_mvpp, 4));
	json_object_set_new(o, "global_rms_percent", json_rounded(s->global_rms, 4));
	json_object_set_new(o, "global_pp_percent", json_rounded(s->global_pp, 4));
	json_object_set_new(o, "center_rms_percent", json_rounded(s->center_rms, 4));
	json_object_set_new(o, "signal_mv", json_rounded(s->signal_mv, 1));
	json_object_set_new(o, "temperature_c", json_integer(survey_celsius(s->hot)));
	json_object_set_new(o, "grade", grade ? json_integer(grade) : json_null());
	json_object_set_new(o, "reason", *why ? json_string(why) : json_null());
	json_print(o);
}

static void print_report(const struct survey *s, int grade, const char *why)
{
	printf("KAI-29050, %s, by the limits for %d C; the flat has %.0f mV\n\n",
	       filters[s->filter], survey_celsius(s->hot), s->signal_mv);
	printf("Non-uniformity\n  dark field    %8.2f mV peak to peak\n", s->dsnu_mvpp);
	printf("  global        %8.2f %% rms\n  global        %8.2f %% peak to peak\n",
	       s->global_rms, s->global_pp);
	printf("  centre        %8.2f %% rms\n", s->center_rms);
	printf("Defects\n  major bright  %5zu\n  major dark    %5zu\n", s->major_bright,
	       s->major_dark);
	if (s->hot)
		printf("  minor bright  %5zu\n", s->minor_bright);
	printf("  clusters      %5d\n  columns       %5d\n", s->clusters, s->columns);
	printf("  bright in the flat, which is not graded: %zu\n\n", s->flat_bright);

	if (grade)
		printf("Grade %d%s%s\n", grade, *why ? ", not 1, for its " : "", why);
	else
		printf("No grade, for its %s\n", why);
}

int cmd_grade(int argc, char **argv)
{
	static const char * const temperatures[] = { "27", "40", NULL };
	static const struct usage usage = {
		.description =
		"Run the data sheet's tests on a dark frame and a flat, each the whole raw array as\n"
		"FITS or .npy, or a stack of such. The exit status is 0 whatever the grade.",
	};
	const char *dark = NULL, *flat = NULL, *map_name = NULL, *picture_name = NULL;
	int filter = NOT_TOLD, grade;
	struct outfile *map = NULL, *picture = NULL;
	static struct survey s;
	struct fields f = { .given_hot = NOT_TOLD };
	char why[160] = "";
	bool json = false;
	const struct opt options[] = {
		{ "dark", 0, "FILE", "of 3.25 s at 27 C, or 1.66 s at 40 C", .string = &dark },
		{ "flat", 0, "FILE", "evenly lit to about 476 mV", .string = &flat },
		{ "mv-per-count", 0, "X", "at the sensor's output", .real = &s.mv_per_count,
		  .min = 0.000001, .max = 1e6 },
		{ "dark-scale", 0, "X", "the counts that a value of 1 in the dark file stands for",
		  .real = &f.dark.given_scale, .min = 0.000001, .max = 1e9 },
		{ "flat-scale", 0, "X", "the same for the flat", .real = &f.flat.given_scale,
		  .min = 0.000001, .max = 1e9 },
		{ "exposure", 'e', "TIME", "of the dark frame, if its file does not tell",
		  .seconds = &f.given_exposure, .min = 0.000001, .max = 3600 },
		{ "temperature", 0, "C", "whose limits apply (default: as the dark frame tells, or 27)",
		  .choice = &f.given_hot, .choices = temperatures },
		{ "colour", 0, "FILTER", "if the header does not tell", .choice = &filter,
		  .choices = filters },
		{ "defect-map", 0, "FILE.csv", "write the major defects", .string = &map_name },
		{ "picture", 0, "FILE.png", "draw where they are", .string = &picture_name },
		FORCE_OPTION('f'),
		{ "json", 0, NULL, "print the figures as JSON", .flag = &json },
		{ }
	};

	parse_options(argc, argv, &usage, options);
	if (!dark || !flat || !s.mv_per_count)
		die_usage("give --dark, --flat and --mv-per-count");

	outfile_protect_later_input(dark);
	outfile_protect_later_input(flat);
	map = map_name ? outfile_open(map_name) : NULL;
	picture = picture_name ? outfile_open(picture_name) : NULL;

	f.mv_per_count = s.mv_per_count;
	run_tests(&s, &f, dark, flat, filter);
	grade = decide(&s, &f, why, sizeof(why));

	if (map) {
		defects_write(&s.major, map->stream);
		outfile_commit(map);
	}
	if (picture) {
		write_picture(&s.major, picture);
		outfile_commit(picture);
	}
	(json ? print_json : print_report)(&s, grade, why);

	return EXIT_SUCCESS;
}
