// SPDX-License-Identifier: GPL-2.0-only

#include <lib/cli/caveat.h>
#include <lib/cli/json.h>

#include "commands.h"
#include "flatness.h"
#include "input.h"

/* Three times the data sheet's typical PDNU at 40 MHz */
#define MAX_FLAT_CM	30

static void check_field(const char *name, const struct uniformity *u, bool z)
{
	if (u->blocks_used < 0.95 * u->blocks)
		caveat("%s: only %d of %d blocks count, since the others have invalid pixels", name,
		       u->blocks_used, u->blocks);

	if (u->pdnu_global_cm > MAX_FLAT_CM)
		caveat("%s is no flat field: its distances span %.0f cm, and a sensor's errors under %d%s",
		       name, u->pdnu_global_cm, MAX_FLAT_CM,
		       z ? "" : "; a flat wall takes --lens, without --radial");
}

int cmd_uniformity(int argc, char **argv)
{
	static const struct usage usage = {
		"IN", 1, 1,
		"Give the non-uniformity of depth (PDNU) and amplitude (PNNU) in a capture of a flat\n"
		"field. Noise counts as non-uniformity unless --average takes it out.",
	};
	bool json = false;
	const struct opt options[] = {
		{ "json", 0, NULL, "print the figures as JSON", .flag = &json },
		{ .group = pipeline_options },
		{ }
	};
	struct uniformity u;
	int status;

	device_new(OPTO_DEPTH_CAMERA);
	parse_options(argc, argv, &usage, options);
	device_start(argv[0]);
	if (!device_next())
		die_if_interrupted();

	if (!measure_uniformity(opto_depth(device()), &u))
		die("%s has no block of 10 by 10 valid pixels", argv[0]);
	check_field(argv[0], &u, !opto_depth(device())->is_radial);
	status = device_loss_status();

	if (json) {
		json_t *o = json_object();

		json_object_set_new(o, "pdnu_global_cm", json_rounded(u.pdnu_global_cm, 3));
		json_object_set_new(o, "pdnu_local_cm", json_rounded(u.pdnu_local_cm, 3));
		json_object_set_new(o, "pnnu_global_percent",
				    json_rounded(u.pnnu_global_percent, 3));
		json_object_set_new(o, "pnnu_local_percent", json_rounded(u.pnnu_local_percent, 3));
		json_print(o);
	} else {
		printf("PDNU: global %.2f cm, local %.2f cm\n", u.pdnu_global_cm, u.pdnu_local_cm);
		printf("PNNU: global %.2f %%, local %.2f %%\n", u.pnnu_global_percent,
		       u.pnnu_local_percent);
	}

	return status;
}
