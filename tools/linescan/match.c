// SPDX-License-Identifier: GPL-2.0-only
/*
 * Any three peaks can be taken for the lamp's first, middle and last line. The parabola through
 * them says where the other lines must be. Each such match is scored by how near those lines are,
 * and by how straight the scale is, since a grating's is nearly so. The score weighs that against
 * the chance that as many peaks, strewn at random, would fit as well.
 */

#include <math.h>

#include "fit.h"
#include "match.h"

/* These are in pixels. The first is a peak's usual error, with uneven pixels and no flat. */
#define PEAK_ERROR	0.1
/* How far from the parabola a line is looked for, and how far from where the user has seen it */
#define REACH		1.5
#define HINT_REACH	2.0
/* Matches whose lines are all so near differ only in the parts of a blend. */
#define SAME_PLACE	2.5

/* By what share the nanometres a pixel usually change along the sensor; the most, in units of it */
#define USUAL_BEND	0.15
#define MOST_BEND	4.5
/* Silicon sees no more, so a sensor that would span more has the lines squeezed together. */
#define WIDEST_RANGE_NM	1200

/* The errors have long tails, as Student's distribution of so many degrees of freedom has. */
#define TAILS		4.0
/* That distribution's density at 0 */
#define TOP_DENSITY	0.375
/* The least score, and by how much the best match must lead */
#define LEAST_SCORE	1.5
#define LEAD		3.0
/* The least height of a preset's bright line, as a share of the tallest peak */
#define BRIGHT		0.25

struct search {
	const struct lamp *lamp;
	const struct peak *peaks;
	int count, degree;
	/* The lines that the parabola goes through */
	int anchor[3];
	/* If set, matches with the same scale as this one are left out. */
	const struct match *known;
	struct match *best;
};

static double nm_per_pixel(const struct wavelengths *w, double pixel)
{
	return fabs(wavelength_at(w, pixel + 0.5) - wavelength_at(w, pixel - 0.5));
}

double match_residual_nm(const struct match *m, int index)
{
	return wavelength_at(&m->wavelengths, m->peak[index]->pixel) - m->lamp->line[index].nm;
}

/* Return: the standard deviation to expect of the line @index, on a scale of @pitch_nm a pixel. */
static double error_nm(const struct lamp *lamp, int index, double pitch_nm)
{
	return hypot(PEAK_ERROR * pitch_nm, lamp->line[index].doubt_nm);
}

bool match_fit(struct match *m, int degree)
{
	const struct lamp *lamp = m->lamp;
	struct point points[MOST_LAMP_LINES];
	int line[MOST_LAMP_LINES], count = 0;
	double pitch_nm;

	for (int i = 0; i < lamp->count; i++) {
		if (m->peak[i]) {
			points[count].x = m->peak[i]->pixel - MIDDLE_PIXEL;
			points[count].y = lamp->line[i].nm;
			line[count++] = i;
		}
	}
	if (count < LINES_FOR(degree))
		return false;

	pitch_nm = (points[count - 1].y - points[0].y) /
		   max(fabs(points[count - 1].x - points[0].x), 1);
	for (int n = 0; n < count; n++)
		points[n].weight = pow(error_nm(lamp, line[n], pitch_nm), -2);

	return fit_polynomial(points, count, degree, m->wavelengths.term) &&
	       wavelengths_are_usable(&m->wavelengths);
}

double match_misfit(const struct match *m)
{
	const struct lamp *lamp = m->lamp;
	double worst = 0;

	for (int i = 0; i < lamp->count; i++) {
		double beyond_nm;

		if (!m->peak[i])
			continue;

		beyond_nm = fabs(match_residual_nm(m, i)) - 2 * lamp->line[i].doubt_nm;
		worst = max(worst, beyond_nm / nm_per_pixel(&m->wavelengths, m->peak[i]->pixel));
	}

	return worst;
}

/* The logarithm of the density of @count errors, whose squares add up to @squares */
static double log_density(int count, double squares)
{
	return count * log(TOP_DENSITY) - (count + TAILS) / 2 * log1p(squares / TAILS);
}

static double score_of(const struct match *m, int degree, double bend)
{
	const struct lamp *lamp = m->lamp;
	double squares = 0, log_errors = 0, peaks_a_pixel, score;
	int count = 0, hints = 0, rivals = 1, spare;

	for (int i = 0; i < lamp->count; i++) {
		double pitch_nm, nm;

		if (!m->peak[i])
			continue;

		pitch_nm = nm_per_pixel(&m->wavelengths, m->peak[i]->pixel);
		nm = error_nm(lamp, i, pitch_nm);
		squares += pow(match_residual_nm(m, i) / nm, 2);
		log_errors += log(nm / pitch_nm);
		hints += !!lamp->line[i].pixel;
		count++;

		/* Peaks that are fainter than all of the match's have had no part in it. */
		if (!lamp->line[i].is_optional)
			rivals = max(rivals, m->peak[i]->rank);
	}

	spare = count - degree - 1;
	peaks_a_pixel = (double)rivals / MLX75306_ACTIVE_PIXELS;
	score = log_density(spare, squares) - spare * (log_errors / count + log(peaks_a_pixel));

	/* The middle anchor is a test too. The outer two could have been any pair of peaks. */
	score += log_density(1, bend * bend) - log(peaks_a_pixel) - log(rivals * rivals / 2.0);

	return score + hints * log(MLX75306_ACTIVE_PIXELS / HINT_REACH);
}

/* Return: how far the middle anchor is from a straight scale, in units of the usual. */
static double bend_of(const struct search *s, const struct point *p)
{
	double span = p[2].x - p[0].x, share = (p[1].y - p[0].y) / (p[2].y - p[0].y);
	double doubt = s->lamp->line[s->anchor[1]].doubt_nm * span / (p[2].y - p[0].y);
	double usual = USUAL_BEND * span * span / MLX75306_ACTIVE_PIXELS * share * (1 - share) / 2;

	return (p[1].x - p[0].x - share * span) / hypot(usual, hypot(doubt, 2 * PEAK_ERROR));
}

static bool could_be(const struct lamp_line *line, const struct peak *peak)
{
	if (line->is_bright && peak->share < BRIGHT)
		return false;

	return !line->pixel || fabs(peak->pixel - line->pixel) <= HINT_REACH;
}

/* Return: the peak that is nearest to @line on the scale @w; or NULL if none is near. */
static const struct peak *peak_near(const struct search *s, const struct wavelengths *w,
				    const struct lamp_line *line)
{
	const struct peak *nearest = NULL;
	double least_nm = INFINITY;

	for (const struct peak *peak = s->peaks; peak < s->peaks + s->count; peak++) {
		double off_nm = fabs(wavelength_at(w, peak->pixel) - line->nm);

		if (off_nm < least_nm && could_be(line, peak)) {
			least_nm = off_nm;
			nearest = peak;
		}
	}

	if (!nearest || least_nm > REACH * nm_per_pixel(w, nearest->pixel) + 2 * line->doubt_nm)
		return NULL;

	return nearest;
}

/* Return: false if a line that must be there is not, or shares its peak. */
static bool assign_peaks(const struct search *s, const struct wavelengths *w, bool takes_optional,
			 struct match *m)
{
	const struct peak *last = NULL;

	for (int i = 0; i < s->lamp->count; i++) {
		const struct lamp_line *line = &s->lamp->line[i];

		m->peak[i] = takes_optional || !line->is_optional ? peak_near(s, w, line) : NULL;
		if (m->peak[i] ? m->peak[i] == last : !line->is_optional)
			return false;

		last = m->peak[i] ?: last;
	}

	return true;
}

static bool has_same_scale(const struct match *a, const struct match *b)
{
	const struct lamp *lamp = a->lamp;

	for (int i = 0; i < lamp->count; i++) {
		if (!lamp->line[i].is_optional &&
		    fabs(a->peak[i]->pixel - b->peak[i]->pixel) > SAME_PLACE)
			return false;
	}

	return true;
}

static void try_anchors(struct search *s, const int peak[3])
{
	struct match m = { .lamp = s->lamp };
	struct point points[3];
	struct wavelengths w;
	double bend;

	for (int i = 0; i < 3; i++)
		points[i] = (struct point) {
			s->peaks[peak[i]].pixel - MIDDLE_PIXEL, s->lamp->line[s->anchor[i]].nm, 1,
		};

	bend = bend_of(s, points);
	if (fabs(bend) > MOST_BEND || !fit_polynomial(points, 3, 2, w.term) ||
	    fabs(w.term[1]) * MLX75306_ACTIVE_PIXELS > WIDEST_RANGE_NM)
		return;

	/* A stray peak at an optional line's place must not spoil the rest. */
	for (int takes_optional = 0; takes_optional < 2; takes_optional++) {
		if (!assign_peaks(s, &w, takes_optional, &m) || !match_fit(&m, s->degree))
			continue;

		m.score = score_of(&m, s->degree, bend);
		if (m.score > s->best->score && !(s->known && has_same_scale(s->known, &m)))
			*s->best = m;
	}
}

static void try_all_peaks(struct search *s)
{
	for (int a = 0; a < s->count; a++) {
		for (int b = a + 1; b < s->count; b++) {
			for (int c = b + 1; c < s->count; c++) {
				try_anchors(s, (int []) { a, b, c });
				try_anchors(s, (int []) { c, b, a });
			}
		}
	}
}

/* The caller has made sure of three lines that are not optional. */
static void choose_anchors(struct search *s)
{
	const struct lamp_line *line = s->lamp->line;
	int first = 0, last = s->lamp->count - 1, middle = -1;
	double centre;

	while (line[first].is_optional)
		first++;
	while (line[last].is_optional)
		last--;

	centre = (line[first].nm + line[last].nm) / 2;
	for (int i = first + 1; i < last; i++)
		if (!line[i].is_optional &&
		    (middle < 0 || fabs(line[i].nm - centre) < fabs(line[middle].nm - centre)))
			middle = i;

	memcpy(s->anchor, (int []) { first, middle, last }, sizeof(s->anchor));
}

static void try_all(struct search *s, const struct lamp * const *lamps, struct match *best)
{
	s->best = best;
	best->score = -INFINITY;

	for (; *lamps; lamps++) {
		s->lamp = *lamps;
		choose_anchors(s);
		try_all_peaks(s);
	}
}

enum match_outcome match_find(const struct lamp * const *lamps, const struct peak *peaks, int count,
			      int degree, struct match *best, struct match *rival)
{
	struct search s = { .peaks = peaks, .count = count, .degree = degree };

	try_all(&s, lamps, best);
	if (isinf(best->score) || match_misfit(best) > MOST_MISFIT)
		return MATCH_NONE;

	s.known = best;
	try_all(&s, lamps, rival);
	if (rival->score > best->score - LEAD)
		return MATCH_AMBIGUOUS;

	return best->score < LEAST_SCORE ? MATCH_WEAK : MATCH_FOUND;
}
