// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <fcntl.h>

#include "camera.h"
#include "source.h"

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
	if (name)
		return 0;

	ret = depth_camera_open(s->ctx, s->config, &s->dev);
	if (ret)
		return ret;

	return depth_camera_start(s->dev, &s->reader);
}

int source_open(struct context *ctx, struct source *s, const struct depth_config *config,
		const char *name)
{
	*s = (struct source) {
		.ctx = ctx,
		.config = config,
		.vector = vector_fastest(),
		.name = name ?: "the camera",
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

static int next_from_array(struct source *s)
{
	int ret = depth_array_next(&s->array, &s->exposure);

	take_kind_of_array(s);

	return ret;
}

static int next_frame(struct source *s)
{
	int ret;

	ret = frames_next(&s->reader, &s->frame);
	if (ret <= 0)
		return ret;

	s->exposure = raw_exposure(&s->frame);
	memset(s->checksums, 0, sizeof(s->checksums));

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

	ret = s->kind == SOURCE_FRAMES ? next_frame(s) : next_from_array(s);
	if (ret <= 0)
		return ret;

	if (e->light_cut)
		ctx_caveat(s->ctx,
			   "%s: frame %u: the core cut the light, so its distances are wrong",
			   s->name, e->sequence);

	if (e->test_pattern && !s->warned_of_pattern) {
		ctx_caveat(s->ctx,
			   "%s: frame %u shows a test pattern, whose values are no distances",
			   s->name, e->sequence);
		s->warned_of_pattern = true;
	}

	return 1;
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
		.saturation = array->noted ? s->exposure.saturation : -INFINITY,
		.cosine = array->default_phases ? NULL : array->cosine,
		.sine = array->sine,
	};

	s->vector->demodulate_planes(&in, vector_round_up(count), out);

	for (size_t i = count; i < vector_round_up(count); i++)
		out->saturated[i] = ~0;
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

int source_close(struct source *s)
{
	struct iiodev *dev = s->dev;

	depth_array_close(&s->array);
	frames_close(&s->reader);
	s->dev = NULL;

	return iiodev_close(dev);
}
