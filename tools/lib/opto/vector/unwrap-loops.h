/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
/*
 * From the phasors of two frequencies to distances, for a file that has included
 * distance-loops.h.
 */
#ifndef LIBOPTO_UNWRAP_LOOPS_H
#define LIBOPTO_UNWRAP_LOOPS_H

/* Pixels of a strip; noise alone never marks so many. */
#define MANY_MOVED	8

/* The search for the turn of the first frequency at which the second fits best */
struct unwrap_strip {
	/* The best distance so far, in turns of the first frequency */
	float turns[STRIP_PIXELS];
	/* In turns of the second frequency: how far it is from there */
	float off[STRIP_PIXELS];
	/* All ones where it fits far better than the next best */
	s32 clear[STRIP_PIXELS];
} __aligned(64);

/* @ratio is the first frequency's range over the second's. */
static void search_wraps(const struct polar_strip *first, const struct polar_strip *second,
			 int wraps, float ratio, size_t count, struct unwrap_strip *out)
{
	for (size_t at = 0; at < count; at += LANES) {
		vfloat turns = wrapped_turns(first, at), target = load_floats(second->turns + at);
		vfloat best_turns = turns, best = vabs(off_whole(target - turns * ratio));
		vfloat rival = splat(1);

		for (int wrap = 1; wrap < wraps; wrap++) {
			vfloat off;

			turns += 1;
			off = vabs(off_whole(target - turns * ratio));
			rival = vmin(rival, vmax(off, best));
			best_turns = pick(off < best, turns, best_turns);
			best = vmin(off, best);
		}

		store_floats(out->turns + at, best_turns);
		store_floats(out->off + at, off_whole(target - best_turns * ratio));
		/* The second frequency's next turn is a rival too. */
		store_ints(out->clear + at, vmin(rival, 1 - best) >= best * UNWRAP_MARGIN);
	}
}

/* Each frequency counts by the square of its amplitude and of itself. */
static __always_inline vfloat share_of_second(vfloat first_amplitude, vfloat second_amplitude,
					      float ratio)
{
	/* As a tangent, the comparison holds for amplitudes of any size. */
	vfloat tangent = vdivide(first_amplitude, second_amplitude * ratio);

	return vdivide(splat(1), 1 + tangent * tangent);
}

static u64 count_lanes(vint tally)
{
	u64 total = 0;

	for (int lane = 0; lane < LANES; lane++)
		total += tally[lane];

	return total;
}

/* Return: where @later is too bright or too dim for @earlier. */
static __always_inline vint is_unlike(const struct unwrap_job *job, vfloat earlier, vfloat later)
{
	return (later > earlier * job->most_ratio + job->slack) |
	       (later < earlier * job->least_ratio - job->slack);
}

/* Square waves give an amplitude that varies with the phase. Return: what stays the same then. */
static __always_inline vfloat square_amplitude(const struct polar_strip *p, size_t at,
					       float squareness)
{
	vfloat cosine = load_floats(p->cosine + at), sine = load_floats(p->sine + at);

	return load_floats(p->amplitude + at) *
	       (1 - squareness + squareness * vmax(vabs(cosine), vabs(sine)));
}

/* Return: where the amplitude has changed, for sine waves, square ones and all between. */
static __always_inline vint amplitude_changed(const struct unwrap_job *job,
					      const struct polar_strip *earlier,
					      const struct polar_strip *later, size_t at)
{
	vfloat was = load_floats(earlier->amplitude + at), is = load_floats(later->amplitude + at);
	vfloat was_square = square_amplitude(earlier, at, job->squareness);
	vfloat is_square = square_amplitude(later, at, job->squareness);

	return is_unlike(job, was, is) & is_unlike(job, was_square, is_square) &
	       ((is > was * job->most_ratio) == (is_square > was_square * job->most_ratio));
}

static __always_inline vint phase_changed(const struct unwrap_job *job,
					  const struct polar_strip *later, size_t at)
{
	vfloat change = load_floats(later->turns + at) - load_floats(job->last_turns + at);

	return vabs(off_whole(change)) > job->max_change;
}

/* Take the pixels that have moved out of @found. Return: how many there are. */
static u64 drop_moved(struct unwrap_job job, const struct polar_strip *earlier,
		      const struct polar_strip *later, size_t count, struct unwrap_strip *found)
{
	vint tally = { };

	for (size_t at = 0; at < count; at += LANES) {
		vint lit = load_ints(earlier->lit + at) & load_ints(later->lit + at);
		vint moved = amplitude_changed(&job, earlier, later, at);

		if (job.last_turns)
			moved |= phase_changed(&job, later, at);

		store_ints(found->clear + at, load_ints(found->clear + at) & ~moved);
		/* A mask is -1. */
		tally -= lit & moved;
	}

	return count_lanes(tally);
}

/* Where much has surely moved, the light's waveform is no longer taken to explain the rest. */
static u64 drop_all_moved(struct unwrap_job job, const struct polar_strip *earlier,
			  const struct polar_strip *later, size_t count, struct unwrap_strip *found)
{
	u64 moved = drop_moved(job, earlier, later, count, found);

	if (moved < MANY_MOVED)
		return moved;

	job.squareness = 0;

	return drop_moved(job, earlier, later, count, found);
}

/* This is quicker than drop_moved(), for which most strips have no need. */
static bool may_have_moved(struct unwrap_job job, const struct polar_strip *earlier,
			   const struct polar_strip *later, size_t count)
{
	vint any = { };

	job.last_turns = job.last_turns ?: later->turns;

	for (size_t at = 0; at < count; at += LANES) {
		vint moved = is_unlike(&job, load_floats(earlier->amplitude + at),
				       load_floats(later->amplitude + at));

		moved |= phase_changed(&job, later, at);
		any |= moved & load_ints(earlier->lit + at) & load_ints(later->lit + at);
	}

	return count_lanes(any);
}

/* No phase has changed from NaN. So a pixel is judged only by a phase that it has really had. */
static void keep_turns(const struct polar_strip *p, size_t count, float *turns)
{
	for (size_t at = 0; at < count; at += LANES)
		store_floats(turns + at,
			     (vfloat)((vint)load_floats(p->turns + at) | ~load_ints(p->lit + at)));
}

static void measure_frequencies(const struct phase_job *first, const struct phase_job *second,
				const struct unwrap_job *job, size_t count,
				struct picture_strip out, struct unwrap_tally *tally)
{
	float ratio = job->ratio, range = first->range, whole = job->wraps * range;
	float weight = ratio * job->second_trust, to_first = 1 / (ratio * ratio);
	float to_wholes = 1.0f / job->wraps, second_to_wholes = second->range / whole;
	float noisy_mm = job->noisy_mm;
	const struct phasor_strip *in = first->phasors, *other_in = second->phasors;
	vint lit_pixels = { }, disagreeing = { }, noisy = { };
	struct unwrap_strip found;
	struct polar_strip a, b;
	const struct polar_strip *earlier = job->first_is_later ? &b : &a;
	const struct polar_strip *later = job->first_is_later ? &a : &b;

	find_polar(first, true, count, &a);
	find_polar(second, true, count, &b);
	search_wraps(&a, &b, job->wraps, ratio, count, &found);

	if (may_have_moved(*job, earlier, later, count))
		tally->moved += drop_all_moved(*job, earlier, later, count, &found);
	keep_turns(later, count, job->next_turns);

	for (size_t at = 0; at < count; at += LANES) {
		vfloat amplitude = load_floats(a.amplitude + at), off = load_floats(found.off + at);
		vfloat share = share_of_second(amplitude, load_floats(b.amplitude + at), weight);
		vfloat place = load_floats(found.turns + at) * to_wholes +
			       share * off * second_to_wholes;
		vfloat variance = (1 - share) * (1 - share) * load_floats(a.variance + at) +
				  share * share * to_first * load_floats(b.variance + at);
		struct finding f = {
			.mm = (place - vfloor(place)) * whole,
			.noise_mm = root_of(variance) * range,
			.lit = load_ints(a.lit + at) & load_ints(b.lit + at),
			.saturated = is_saturated(in, at) | is_saturated(other_in, at),
		};

		f.ambiguous = f.lit & ~load_ints(found.clear + at);
		store_finding(out, at, f);
		if (out.amplitude)
			store_amplitude(out.amplitude + at, amplitude, f.saturated);

		lit_pixels -= f.lit;
		disagreeing -= f.ambiguous;
		noisy -= f.ambiguous & (f.noise_mm > noisy_mm);
	}

	tally->lit += count_lanes(lit_pixels);
	tally->disagreeing += count_lanes(disagreeing);
	tally->noisy += count_lanes(noisy);
}

#endif
