// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
/*
 * The spectrometer's part of the public interface.
 */

#include <lib/opto/line/spectrum.h>

#include "kinds.h"
#include "line-common.h"

#define USUAL_AVERAGE	64

/* Each is missing while it has no lines. */
struct backgrounds {
	struct mean_line reference;
	struct dark dark;
};

struct spectrometer_handle {
	struct opto handle;
	struct spectrometer_config config;
	/* The source's configuration, with the integration that has been chosen */
	struct line_config line_config;
	struct line_source source;

	struct wavelengths wavelengths;
	/* The options' files come before what has been taken, which outlasts an opening. */
	struct backgrounds named, taken;
	struct mean_line sample;
	struct spectrum spectrum;
};

static struct spectrometer_handle *to_spectrometer(struct opto *handle)
{
	return container_of(handle, struct spectrometer_handle, handle);
}

static struct spectrum_parts parts_of(const struct spectrometer_handle *s)
{
	const struct backgrounds *for_reference = s->named.reference.lines ? &s->named : &s->taken;
	const struct backgrounds *for_dark = s->named.dark.captures ? &s->named : &s->taken;

	return (struct spectrum_parts) {
		.wavelengths = s->config.wavelengths ? &s->wavelengths : NULL,
		.dark = for_dark->dark.captures ? &for_dark->dark : NULL,
		.reference = for_reference->reference.lines ? &for_reference->reference : NULL,
	};
}

static int load_darks(struct context *ctx, struct dark *dark, const struct string_list *names)
{
	struct mean_line capture;
	int ret = 0;

	for (unsigned int i = 0; !ret && i < names->count; i++)
		ret = mean_read(ctx, &capture, names->item[i], 0, 0) ?:
		      dark_add(ctx, dark, &capture);

	return ret;
}

static int load_files(struct spectrometer_handle *s)
{
	const struct spectrometer_config *config = &s->config;
	struct mean_line *reference = &s->named.reference;
	struct context *ctx = &s->handle.ctx;
	int ret;

	s->named = (struct backgrounds) { };

	ret = config->wavelengths ? wavelengths_read(ctx, &s->wavelengths, config->wavelengths) : 0;
	if (ret)
		return ret;

	ret = config->reference ? mean_read(ctx, reference, config->reference, 0, 0) : 0;
	if (ret)
		return ret;

	/* Whoever gives the sensor a time, and a reference with none, vouches that they agree. */
	if (!reference->integration_us)
		reference->integration_us = config->line.integration * 1e6;

	return load_darks(ctx, &s->named.dark, &config->darks);
}

static void use_integration(struct spectrometer_handle *s, double seconds)
{
	s->line_config = s->config.line;
	s->line_config.integration = seconds;
	s->line_config.auto_exposure = !seconds && !s->handle.config.file;
}

/* With no time given and none to match, the light decides. */
static int choose_integration(struct spectrometer_handle *s)
{
	const struct spectrum_parts parts = parts_of(s);
	const char *name = parts.reference ? parts.reference->name : NULL;
	double us = parts.reference ? parts.reference->integration_us : 0;

	use_integration(s, s->config.line.integration);
	if (s->config.line.integration || s->handle.config.file)
		return 0;

	if (!name && parts.dark) {
		name = parts.dark->name;
		us = parts.dark->shortest_us;
	}

	if (name && (us < MLX75306_T_INT_MIN_NS / 1e3 || us > MLX75306_T_INT_MAX_NS / 1e3))
		return ctx_bad_option(&s->handle.ctx,
				      "%s does not tell its integration, so give that as --integration",
				      name);

	use_integration(s, us / 1e6);

	return 0;
}

static void begin_sample(struct spectrometer_handle *s)
{
	s->sample = (struct mean_line) {
		.name = s->source.is_live ? "the sample" : s->source.recording.name,
		.first = s->source.correction.first,
		.last = s->source.correction.last,
	};
}

static int spectrometer_open(struct opto *handle)
{
	struct spectrometer_handle *s = to_spectrometer(handle);
	int ret;

	ret = load_files(s) ?: choose_integration(s) ?:
	      line_source_open(&handle->ctx, &s->source, &s->line_config, handle->config.file);
	if (ret)
		return ret;

	/* Captures that have been joined must all have the pixels of the first. */
	s->source.recording.window_given = true;
	begin_sample(s);

	return 0;
}

static int spectrometer_set_up(struct opto *handle)
{
	struct spectrometer_handle *s = to_spectrometer(handle);

	return load_files(s) ?: choose_integration(s) ?:
	       sensor_set_up(s->source.sensor, &s->line_config);
}

static int spectrometer_reload(struct opto *handle)
{
	struct spectrometer_handle *s = to_spectrometer(handle);
	double before = s->line_config.integration;
	int ret;

	handle->progress.skipped += s->sample.lines;
	begin_sample(s);

	ret = load_files(s) ?: choose_integration(s);
	if (ret || s->line_config.integration == before)
		return ret;

	return handle_halt(handle) ?: sensor_set_up(s->source.sensor, &s->line_config);
}

/* Return: 0 for all of a file. */
static u64 lines_wanted(const struct spectrometer_handle *s)
{
	return s->config.average ?: s->source.is_live ? USUAL_AVERAGE : 0;
}

static int spectrometer_read_back(struct opto *handle)
{
	const struct spectrometer_handle *s = to_spectrometer(handle);

	if (!s->source.sensor)
		return 0;

	line_read_sensor_back(handle, s->source.sensor);
	options_took(&handle->options, "average", &(double) { lines_wanted(s) }, 1);
	handle->period = sensor_period_ns(s->source.sensor) / 1e9;

	return 0;
}

static int spectrometer_start(struct opto *handle, bool single)
{
	struct spectrometer_handle *s = to_spectrometer(handle);

	return line_source_start(&s->source, false, handle->progress.first_sequence);
}

static int spectrometer_halt(struct opto *handle)
{
	struct spectrometer_handle *s = to_spectrometer(handle);

	begin_sample(s);

	return sensor_stop(s->source.sensor);
}

/* Return: 1 once the sample has all its lines, 0 at the end of a file, or an error. */
static int gather_sample(struct spectrometer_handle *s)
{
	struct line_source *source = &s->source;
	int ret;

	for (;;) {
		ret = line_source_next(source);
		if (ret <= 0)
			return ret;

		if (!source->is_live && recording_is_corrected(&source->recording, &source->scan))
			s->sample.is_corrected = true;

		s->handle.stamp = line_stamp(source);
		s->handle.progress.tally.lost = source->lost;

		ret = mean_add(source->ctx, &s->sample, &source->scan);
		if (ret || s->sample.lines == lines_wanted(s))
			return ret ?: 1;

		/* spidev's lines never make a wait run out. */
		ret = s->config.line.spidev ? ctx_check_patience(source->ctx) : 0;
		if (ret)
			return ret;
	}
}

static int spectrometer_next(struct opto *handle)
{
	struct spectrometer_handle *s = to_spectrometer(handle);
	const struct spectrum_parts parts = parts_of(s);
	int ret;

	ret = gather_sample(s);
	if (ret < 0 || !s->sample.lines)
		return ret;

	ret = spectrum_make(&handle->ctx, &s->spectrum, &s->sample, &parts);
	s->spectrum.view.stamp = &handle->stamp;
	begin_sample(s);

	return ret ?: 1;
}

static int spectrometer_release(struct opto *handle)
{
	return line_source_close(&to_spectrometer(handle)->source);
}

static const struct setting_group spectrometer_groups[] = {
	LINE_CONNECTION_GROUP,
	{ "device", spectrometer_sensor_settings, .for_device = true },
	{ "spectrum", .table = spectrometer_settings },
	{ }
};

const struct kind spectrometer_kind = {
	.name = "a spectrometer",
	.info = LINE_SENSOR_INFO,
	.size = sizeof(struct spectrometer_handle),
	.config_at = offsetof(struct spectrometer_handle, config),
	.config_size = sizeof(struct spectrometer_config),
	.defaults = &spectrometer_defaults,
	.groups = spectrometer_groups,
	.open = spectrometer_open,
	.set_up = spectrometer_set_up,
	.reload = spectrometer_reload,
	.read_back = spectrometer_read_back,
	.start = spectrometer_start,
	.halt = spectrometer_halt,
	.next = spectrometer_next,
	.release = spectrometer_release,
};

const struct opto_spectrum *opto_spectrum(struct opto *handle)
{
	if (handle_require_result(handle, &spectrometer_kind, RESULT_SINGLE))
		return NULL;

	return &to_spectrometer(handle)->spectrum.view;
}

/* Expose a sample's worth of lines into @mean, for @seconds each or, with 0, as the light needs. */
static int take_mean(struct spectrometer_handle *s, struct mean_line *mean, const char *name,
		     double seconds)
{
	struct line_source *source = &s->source;
	int ret;

	use_integration(s, seconds);
	ret = sensor_set_up(source->sensor, &s->line_config) ?: line_source_start(source, false, 0);
	if (ret)
		return ret;

	ret = gather_sample(s);
	if (ret < 0)
		return ret;

	*mean = s->sample;
	mean->name = name;

	return spectrometer_halt(&s->handle);
}

static int take_reference(struct spectrometer_handle *s)
{
	return take_mean(s, &s->taken.reference, "the reference", s->config.line.integration);
}

/* A reference of another integration needs a dark of its own. */
static int take_dark(struct spectrometer_handle *s)
{
	const struct mean_line *reference = parts_of(s).reference;
	double us[] = { s->source.sensor->settings.integration_ns / 1e3,
			reference ? reference->integration_us : 0 };
	int count = integrations_differ(us[0], us[1], 0.001) ? 2 : 1, ret = 0;
	struct mean_line capture;
	struct dark dark = { };

	for (int i = 0; !ret && i < count; i++)
		ret = take_mean(s, &capture, "the dark", us[i] / 1e6) ?:
		      dark_add(&s->handle.ctx, &dark, &capture);
	if (!ret)
		s->taken.dark = dark;

	return ret;
}

static int take(struct opto *handle, const char *option, int (*work)(struct spectrometer_handle *s))
{
	struct spectrometer_handle *s = to_spectrometer(handle);
	int ret;

	ret = handle_require_kind(handle, &spectrometer_kind);
	if (ret)
		return ret;

	if (!handle_is_open(handle))
		handle_take_staged(handle);
	if (handle->config.file)
		return ctx_bad_option(&handle->ctx, "taking a %s needs a device, and %s is a file",
				      option, handle->config.file);

	ret = opto_reset(handle, option) ?: handle_prepare(handle) ?: handle_halt(handle);
	if (ret)
		return ret;

	ret = work(s) ?: choose_integration(s) ?: sensor_set_up(s->source.sensor, &s->line_config);
	if (ret)
		return handle_end(handle, ret);

	/* The next wait has a running handle expose again. */
	return spectrometer_read_back(handle);
}

int opto_take_reference(struct opto *handle)
{
	return public_call(handle, take(handle, "reference", take_reference));
}

int opto_take_dark(struct opto *handle)
{
	return public_call(handle, take(handle, "dark", take_dark));
}
