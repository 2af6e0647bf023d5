// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * A flying pixel has a step on both sides. But so has a floor that is seen at a low angle, and so
 * has a thin pole. The vector loops list all such pixels, which are few in most scenes. Each is
 * then judged by the three pixels on either side of it, along its row and along its column.
 */

#include <stdlib.h>

#include "flying.h"

#define REACH			3
/* Noise and the pixels' own offsets make no step as large as this. */
#define USUAL_LIMIT		{ .least_mm = 20, .per_mm = 0.01, .sigmas = 4 }
/* On a floor, a step is at most so many times the mean of the two before it. */
#define MOST_STEEPENING		2.5f
/* In least steps: one that no slope makes between two pixels, and one that noise never does */
#define CLEAR_EDGE		3
#define CLEAR_SPIKE		2

/* The pixel that is judged */
struct suspect {
	u32 pixel;
	int mm;
	float noise, least_step;
};

/* What lies on one side of it, from the nearest pixel on; 0 where there is no distance */
struct side {
	int mm[REACH];
	/* Of the first of those */
	float noise;
	/* The very next pixel is ambiguous, as at the edge of something that moves. */
	bool is_unsure;
};

/* A pixel that mixes two surfaces is often invalid already, so one such is looked past. */
static __always_inline struct side look_along(const struct depth_picture *p, size_t pixel,
					      ptrdiff_t step, int room)
{
	int first = room && !p->mm[pixel + step] ? 2 : 1;
	struct side side = { .is_unsure = room && p->status[pixel + step] & OPTO_DEPTH_AMBIGUOUS };

	for (int i = 0; i < REACH && first + i <= room; i++)
		side.mm[i] = p->mm[pixel + (first + i) * step];
	if (side.mm[0])
		side.noise = p->noise[pixel + first * step];

	return side;
}

/* Whether the three pixels of @side slope evenly, and @s goes on from them */
static bool continues_slope(const struct suspect *s, const struct side *side)
{
	float rise = side->mm[0] - side->mm[2], own = s->mm - side->mm[0];
	float bend = side->mm[1] - (side->mm[0] + side->mm[2]) / 2.0f;
	float slack = 2 * s->noise;

	if (!side->mm[1] || !side->mm[2] || rise * own <= 0)
		return false;

	return fabsf(bend) <= fabsf(rise) / 4 + slack &&
	       fabsf(own) <= MOST_STEEPENING * fabsf(rise) / 2 + slack;
}

static bool belongs_to(const struct suspect *s, const struct side *side)
{
	if (!side->mm[0])
		return false;

	return abs(s->mm - side->mm[0]) <= s->least_step || continues_slope(s, side);
}

/* Return: the distance of a surface that starts with the first or the second pixel; or 0. */
static int surface_of(const struct suspect *s, const struct side *side)
{
	for (int i = 0; i + 1 < REACH; i++)
		if (abs(side->mm[i] - side->mm[i + 1]) <= s->least_step)
			return side->mm[i];

	return 0;
}

/*
 * Phases add up round a circle, so a mixture can also lie before both of its surfaces. A thin pole
 * does too, but that seldom stands right at an edge, and it returns more light than what is behind.
 */
static bool is_ghost(const struct suspect *s, const struct side *near, const struct side *far)
{
	int surface = surface_of(s, near);

	return surface && far->mm[0] - surface > CLEAR_EDGE * s->least_step &&
	       s->noise > near->noise;
}

/* For a pixel that belongs to neither side */
static bool hangs_between(const struct suspect *s, const struct side *one, const struct side *other)
{
	const struct side *near = one->mm[0] < other->mm[0] ? one : other;
	const struct side *far = near == one ? other : one;

	/* Empty space adds nothing to a pixel, but what is ambiguous can be a surface. */
	if (!near->mm[0])
		return near->is_unsure && (far->mm[0] || far->is_unsure);

	if (s->mm < near->mm[0])
		return is_ghost(s, near, far);
	if (s->mm > far->mm[0] && far->mm[0] - near->mm[0] <= CLEAR_EDGE * s->least_step)
		return s->mm - far->mm[0] > CLEAR_SPIKE * s->least_step;

	return true;
}

/* Along a row or a column of @count pixels that are @step apart, of which @s is at @place */
static bool flies_along(const struct depth_picture *p, const struct suspect *s, ptrdiff_t step,
			int place, int count)
{
	struct side before, after;

	/* Most suspects have their steps in the other direction. */
	if (place && abs(s->mm - p->mm[s->pixel - step]) <= s->least_step && p->mm[s->pixel - step])
		return false;

	after = look_along(p, s->pixel, step, count - 1 - place);
	if (belongs_to(s, &after))
		return false;

	before = look_along(p, s->pixel, -step, place);

	return !belongs_to(s, &before) && hangs_between(s, &before, &after);
}

static bool is_flying(const struct depth_picture *p, struct step_limit limit, u32 pixel)
{
	struct suspect s = { .pixel = pixel, .mm = p->mm[pixel], .noise = p->noise[pixel] };
	u32 width = p->w.width;

	s.least_step = max(limit.least_mm + limit.per_mm * s.mm, limit.sigmas * s.noise);

	return flies_along(p, &s, 1, pixel % width, width) ||
	       flies_along(p, &s, width, pixel / width, p->w.height);
}

void flying_drop(struct depth_picture *p, const struct vector_ops *vector, float step_mm,
		 u32 *spare)
{
	struct step_limit limit = USUAL_LIMIT;
	size_t suspects, flying = 0;

	if (step_mm)
		limit = (struct step_limit) { .least_mm = step_mm };

	suspects = vector->find_steps(limit, p->mm, p->noise, p->w.width,
				      vector_round_up(p->pixels), spare);

	/* All are judged before any is dropped, so that their order does not matter. */
	for (size_t i = 0; i < suspects; i++)
		if (is_flying(p, limit, spare[i]))
			spare[flying++] = spare[i];

	for (size_t i = 0; i < flying; i++)
		picture_drop(p, spare[i], OPTO_DEPTH_FLYING);
}
