// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <fcntl.h>

#include "source.h"

/* A second of frames, after which a camera is not waited for any longer */
#define MAX_UNLIT_IN_A_ROW	50

/* Each array of a joined file has a kind of its own. */
static void take_kind_of_array(struct source *s)
{
	if (s->array.noted)
		s->kind = SOURCE_NOTED;
	else if (s->array.kind != PLANES_DIFFERENCES)
		s->kind = SOURCE_BARE_TAPS;
	else
		s->kind = SOURCE_DIFFERENCES;
}

static int open_array(struct source *s, struct text_reader *in)
{
	int ret = depth_array_open(s->ctx, &s->array, s->config, s->name, in);

	take_kind_of_array(s);

	return ret;
}

/* A malformed option, or a file of a kind that nothing here takes, is more useful to hear of. */
static int refuse_array_options(struct source *s, const char *name)
{
	int ret;

	ret = depth_array_check_phases(s->ctx, s->config->phases);
	if (ret)
		return ret;

	if (name) {
		ret = refuse_other_kinds(s->ctx, name, BIT(FILE_TOF_FRAMES), s->reader.takes);
		if (ret)
			return ret;
	}

	return ctx_bad_option(s->ctx,
			      "--frequency and --phases are for a .npy; raw frames tell their own");
}

static bool has_array_options(const struct source *s)
{
	return s->config->frequency || s->config->phases;
}

static int open_frames(struct source *s, const char *name)
{
	int ret;

	phase_weights((double [])CORE_DEGREES, &s->weights);
	s->reader = raw_reader(s->ctx);
	s->reader.takes = "this command takes a raw capture from depthcam, or a .npy";
	s->reader.defer = DEFER_IF_UNCHANGED;

	if (name) {
		ret = frames_open_file(&s->reader, name);
		if (ret)
			return ret;

		s->may_be_array = !s->reader.is_regular || !s->reader.owns_fd;
	}

	if (has_array_options(s) && !s->may_be_array)
		return refuse_array_options(s, name);

	return 0;
}

int source_open(struct context *ctx, struct source *s, const struct depth_config *config,
		const char *name)
{
	*s = (struct source) {
		.ctx = ctx,
		.config = config,
		.vector = vector_fastest(),
		.name = name ?: "the camera",
		.is_live = !name,
	};

	if (name && is_npy(name))
		return open_array(s, NULL);

	return open_frames(s, name);
}

/* What a pipe brings shows only with its first bytes, which opening does not wait for. */
static int look_into_pipe(struct source *s)
{
	struct text_reader in;
	FILE *stream;
	int ret;

	ret = frames_start_with(&s->reader, NPY_MAGIC);
	if (ret < 0)
		return ret;

	s->may_be_array = false;
	if (!ret)
		return has_array_options(s) ? refuse_array_options(s, NULL) : 0;

	stream = fdopen(fcntl(s->reader.fd, F_DUPFD_CLOEXEC, 0), "r");
	if (!stream)
		return ctx_errno(s->ctx, "cannot read %s: %m", s->reader.name);

	s->name = s->reader.name;
	ret = text_adopt(s->ctx, &in, s->name, stream) ?: open_array(s, &in);
	text_close(&in);

	return ret;
}

/* The frequency and the integration alternate, so each sum watches those itself. */
static bool have_same_settings(const struct exposure *a, const struct exposure *b)
{
	return same_window(&a->w, &b->w) && a->adc_bits == b->adc_bits &&
	       a->saturation == b->saturation && a->iq == b->iq && a->paired == b->paired &&
	       a->test_pattern == b->test_pattern;
}

static int next_from_array(struct source *s)
{
	struct exposure last = s->exposure;
	int ret = depth_array_next(&s->array, &s->exposure);

	take_kind_of_array(s);
	s->exposure.is_first |= !have_same_settings(&last, &s->exposure);

	return ret;
}

static void copy_settings(u32 *to, const struct frame *frame, const int *which, size_t count)
{
	for (size_t i = 0; i < count; i++)
		to[which[i]] = frame->set[which[i]];
}

/* Note how the frame's settings differ from the last one's. The frame rate bears on no result. */
static void renew_settings(struct source *s)
{
	static const int drifting[] = {
		OPTO_SET_EPOCH_LO, OPTO_SET_EPOCH_HI, MLX75024_SET_MILLIKELVIN,
		MLX75024_SET_FRAME_TICKS,
	};
	static const int timing[] = {
		MLX75024_SET_INTEGRATION, MLX75024_SET_INTEGRATION + 1, MLX75024_SET_PHASE_TICKS,
	};
	const struct frame *frame = &s->frame;

	copy_settings(s->last_set, frame, drifting, ARRAY_SIZE(drifting));
	s->exposure.is_retimed = memcmp(s->last_set, frame->set, sizeof(frame->set));

	copy_settings(s->last_set, frame, timing, ARRAY_SIZE(timing));
	s->exposure.is_first |= !!memcmp(s->last_set, frame->set, sizeof(frame->set));

	memcpy(s->last_set, frame->set, sizeof(frame->set));
}

static int next_frame(struct source *s)
{
	int ret;

	ret = frames_next(&s->reader, &s->frame);
	if (ret <= 0)
		return ret;

	s->exposure = raw_exposure(&s->frame);
	renew_settings(s);
	memset(s->checksums, 0, sizeof(s->checksums));

	return 1;
}

/* Return: 0 after counting the exposure as lost, or an error. */
static int lose_unlit(struct source *s)
{
	if (++s->unlit <= MAX_FRAME_WARNINGS)
		ctx_loss(s->ctx, FRAME_UNLIT, s->name, s->exposure.sequence);

	if (s->is_live && ++s->unlit_in_a_row >= MAX_UNLIT_IN_A_ROW)
		return ctx_error(s->ctx, -EIO,
				 "the core cuts the light of every frame; lower --rate or --integration");

	return ctx_check_patience(s->ctx);
}

static int next_exposure(struct source *s)
{
	/* A new start that came with a lost exposure holds for the next one. */
	bool start_is_pending = s->exposure.light_cut && s->starts_anew;
	int ret;

	ret = s->kind == SOURCE_FRAMES ? next_frame(s) : next_from_array(s);
	if (ret <= 0)
		return ret;

	s->starts_anew = start_is_pending || s->exposure.is_first;

	return 1;
}

int source_next(struct source *s)
{
	const struct exposure *e = &s->exposure;
	int ret;

	if (s->may_be_array) {
		ret = look_into_pipe(s);
		if (ret)
			return ret;
	}

	while ((ret = next_exposure(s)) > 0 && e->light_cut) {
		ret = lose_unlit(s);
		if (ret)
			return ret;
	}
	if (ret <= 0)
		return ret;

	s->unlit_in_a_row = 0;

	if (e->test_pattern && !s->warned_of_pattern) {
		ctx_caveat(s->ctx, "%s: frame %u shows a test pattern, whose pixels are invalid",
			   s->name, e->sequence);
		s->warned_of_pattern = true;
	}

	return 1;
}

static float saturation_of(const struct source *s)
{
	return source_has_settings(s) ? s->exposure.saturation : s->array.saturation;
}

/* Copy @count pixels of each plane to @planes. */
static void peek_at_planes(const struct source *s, size_t first, int count,
			   float planes[][VECTOR_PIXELS])
{
	const struct depth_array *a = &s->array;
	u16 raw[RAW_PLANES][VECTOR_PIXELS];
	bool iq = s->exposure.iq;

	if (s->kind != SOURCE_FRAMES) {
		size_t pixels = depth_array_pixels(a);

		for (size_t k = 0; k < depth_array_exposure_values(a) / pixels; k++)
			memcpy(planes[k], a->values + k * pixels + first, count * sizeof(float));
		return;
	}

	raw_unpack_part(&s->frame, first, VECTOR_PIXELS, *raw);
	for (size_t k = 0; k < exposure_planes(&s->exposure); k++)
		for (int i = 0; i < VECTOR_PIXELS; i++)
			planes[k][i] = iq ? (s16)raw[k][i] : raw[k][i];
}

void source_peek(const struct source *s, size_t first, int count, struct pixel_values *out)
{
	float planes[RAW_PLANES][VECTOR_PIXELS];
	float scale = source_scale(s), saturation = saturation_of(s);

	peek_at_planes(s, first, count, planes);

	for (int i = 0; i < count; i++, out++) {
		if (s->exposure.iq) {
			bool saturated = min(planes[0][i], planes[1][i]) <= INT16_MIN;

			*out = (struct pixel_values) {
				{ planes[0][i] * scale, planes[1][i] * scale }, !saturated,
			};
			continue;
		}

		out->headroom = UINT16_MAX;
		for (int k = 0; k < MLX75024_PHASES; k++) {
			float a, b;

			if (s->kind == SOURCE_DIFFERENCES) {
				out->value[k] = planes[k][i] * scale;
				continue;
			}

			a = planes[2 * k][i];
			b = planes[2 * k + 1][i];
			out->value[k] = (b - a) * scale;
			out->headroom = min(out->headroom, (a < b ? a : b) - saturation);
		}
	}
}

/* The checksum brings the samples into the cache, where the demodulation finds them. */
static void take_from_frame(struct source *s, size_t first, size_t count, struct phasor_strip *out)
{
	const struct exposure *e = &s->exposure;
	size_t phases = e->iq ? IQ_PLANES : MLX75024_PHASES;
	size_t per_pixel = exposure_planes(e) / phases;
	const struct raw_strip in = {
		.samples = frame_samples(&s->frame) + first * per_pixel,
		.stride = window_pixels(&e->w) * per_pixel,
		.iq = e->iq,
		.mirror = e->w.mirror,
		.full_range = e->adc_bits == 16,
		.saturation = e->saturation,
	};

	for (size_t phase = 0; s->frame.unconfirmed && phase < phases; phase++)
		s->vector->checksum(&s->checksums[phase], in.samples + phase * in.stride,
				    count * per_pixel * sizeof(u16) / sizeof(u64));

	s->vector->demodulate_raw(&in, count, out);
}

static void take_from_array(struct source *s, size_t first, size_t count, struct phasor_strip *out)
{
	const struct depth_array *array = &s->array;
	const struct plane_strip in = {
		.values = array->values + first,
		.stride = depth_array_pixels(array),
		.kind = array->kind,
		.saturation = saturation_of(s),
		.cosine = array->default_phases ? NULL : array->weights.cosine,
		.sine = array->weights.sine,
	};

	s->vector->demodulate_planes(&in, vector_round_up(count), out);

	for (size_t i = count; i < vector_round_up(count); i++)
		out->headroom[i] = 0;
}

size_t source_take_strip(struct source *s, size_t strip, struct phasor_strip *out)
{
	size_t first = strip * STRIP_PIXELS;
	size_t count = min(window_pixels(&s->exposure.w) - first, (size_t)STRIP_PIXELS);

	if (s->kind == SOURCE_FRAMES)
		take_from_frame(s, first, count, out);
	else
		take_from_array(s, first, count, out);

	return vector_round_up(count);
}

bool source_confirm(struct source *s)
{
	struct checksum samples = { };

	if (s->kind != SOURCE_FRAMES)
		return true;

	for (size_t phase = 0; phase < MLX75024_PHASES; phase++)
		checksum_append(&samples, &s->checksums[phase]);

	/* The frame is in memory, so there can be no error. */
	return frames_confirm(&s->frame, &samples) > 0;
}

int source_finish(struct source *s)
{
	return s->kind == SOURCE_FRAMES ? frames_finish(&s->reader) : 0;
}

void source_close(struct source *s)
{
	depth_array_close(&s->array);
	frames_close(&s->reader);
}
