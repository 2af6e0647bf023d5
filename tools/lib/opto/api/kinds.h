/* SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later */
#ifndef LIBOPTO_API_KINDS_H
#define LIBOPTO_API_KINDS_H

#include "handle.h"

extern const struct kind line_kind, depth_kind, raw_depth_kind, ccd_kind, display_kind;
extern const struct kind gauge_kind, spectrometer_kind;

#endif
