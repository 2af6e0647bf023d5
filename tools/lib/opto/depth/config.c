// SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later

#include <opto/mlx75024.h>

#include "config.h"

#define AT(field)	offsetof(struct depth_config, field)

const char * const depth_gain_names[] = { MLX75024_GAIN_NAMES, NULL };
const char * const depth_pattern_names[] = { MLX75024_PATTERN_NAMES, NULL };

const struct depth_config depth_defaults = {
	.tunes_itself = true,
	.min_amplitude = SETTING_UNSET,
	.flying_metres = SETTING_UNSET,
	.average = 1,
};

const struct depth_config raw_depth_defaults;

const struct setting depth_connection_settings[] = {
	{ "uri", 'u', "URI", "use a board's iiod, as in ip:192.168.1.20",
	  VALUE_STRING, .offset = AT(uri) },
	{ "device", 'd', "NAME", "which camera, by label or as iio:deviceN",
	  VALUE_STRING, .offset = AT(device) },
	{ }
};

#define INTEGRATION(help) {								\
	"integration", 't', "TIME[,TIME]", help, VALUE_STRING, .offset = AT(integration),	\
	.numbers = 2, .each = VALUE_SECONDS,						\
	.min = MLX75024_MIN_INTEGRATION_NS / 1e9, .max = MLX75024_MAX_INTEGRATION_NS / 1e9,	\
}

#define MODULATION(help) {								\
	"modulation", 'm', "FREQ[,FREQ]", help, VALUE_STRING, .offset = AT(modulation),	\
	.numbers = 2, .each = VALUE_HERTZ, .min = 1e5, .max = OPTO_MAX_CLOCK_HZ,	\
}

const struct setting depth_light_settings[] = {
	INTEGRATION("of a phase (default: it follows the scene); two alternate"),
	MODULATION("of the light (default 20MHz,16MHz); two alternate"),
	{ }
};

const struct setting raw_light_settings[] = {
	INTEGRATION("of a phase (default 250us); two alternate"),
	MODULATION("of the light (default 20MHz); two alternate"),
	{ }
};

const struct setting depth_camera_settings[] = {
	{ "rate", 'r', "FREQ", "frames a second (default 50, or as the light allows)",
	  VALUE_HERTZ, .offset = AT(rate), .min = DEPTH_SLOWEST_HZ, .max = DEPTH_FASTEST_HZ },
	{ "external", 0, NULL, "start each frame on the trigger input",
	  VALUE_FLAG, .offset = AT(external) },
	{ "iq", 0, NULL, "I and Q in place of taps: a quarter of the bytes",
	  VALUE_FLAG, .offset = AT(iq) },
	{ "gain", 'g', "MODE", "gain mode (default 1)",
	  VALUE_CHOICE, .offset = AT(gain), .choices = depth_gain_names },
	{ "window", 'w', "X,Y,W,H", "pixels to read (default 0,0,320,240); X and W in sixteens",
	  VALUE_STRING, .offset = AT(window), .numbers = 4, .each = VALUE_INTEGER,
	  .max = MLX75024_WIDTH },
	{ "flip", 0, NULL, "upside down",
	  VALUE_FLAG, .offset = AT(flip) },
	{ "mirror", 0, NULL, "left to right",
	  VALUE_FLAG, .offset = AT(mirror) },
	{ "pattern", 0, "NAME", "test pattern (default none)",
	  VALUE_CHOICE, .offset = AT(pattern), .choices = depth_pattern_names },
	{ }
};

const struct setting depth_array_settings[] = {
	{ "frequency", 'f', "FREQ[,FREQ]", "of a .npy that does not tell; two for pairs",
	  VALUE_STRING, .offset = AT(frequency) },
	{ "phases", 0, "A,B,C,D", "delays of a .npy in degrees (default 45,225,135,315)",
	  VALUE_STRING, .offset = AT(phases) },
	{ }
};

const struct setting depth_lens_settings[] = {
	{ "lens", 0, "FILE|FX[,FY[,CX,CY]]",
	  "a lens file; or focal length and centre, in pixels of the whole array",
	  VALUE_STRING, .offset = AT(lens) },
	{ "distortion", 0, "FILE|K1,K2,P1,P2,K3...",
	  "as OpenCV has them; later ones can be left out",
	  VALUE_STRING, .offset = AT(distortion) },
	{ }
};

const struct setting depth_pipeline_settings[] = {
	{ "min-amplitude", 0, "COUNTS", "weaker pixels are invalid (default: by the noise)",
	  VALUE_REAL, .offset = AT(min_amplitude), .max = 1e30 },
	{ "calibration", 'c', "FILE", "from calibrate",
	  VALUE_LIST, .offset = AT(calibrations) },
	{ "average", 0, "N", "make each picture from N frames, or pairs",
	  VALUE_INTEGER, .offset = AT(average), .min = 1, .max = 100000 },
	{ "flying-pixels", 0, "LENGTH",
	  "drop those that hang this far from a surface (default: by the noise; 0 keeps all)",
	  VALUE_METRES, .offset = AT(flying_metres), .max = 65 },
	{ "spatial-filter", 0, NULL, "smooth each surface, and keep its edges",
	  VALUE_FLAG, .offset = AT(spatial_filter) },
	{ "temporal-filter", 0, NULL, "smooth each pixel over time, wherever nothing moves",
	  VALUE_FLAG, .offset = AT(temporal_filter) },
	{ "radial", 0, NULL, "distance along the ray, although --lens is given",
	  VALUE_FLAG, .offset = AT(radial) },
	{ "z", 0, NULL, "insist on distance along the axis: fail without --lens",
	  VALUE_FLAG, .offset = AT(z) },
	{ }
};

const struct setting depth_library_settings[] = {
	{ "skip-amplitudes", 0, NULL, "leave the amplitudes 0, which saves time",
	  VALUE_FLAG, .offset = AT(skip_amplitudes) },
	{ }
};
