/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * How a ULX3S's pins lead to its sensor's.
 */
#ifndef SIM_ULX3S_WIRING_H
#define SIM_ULX3S_WIRING_H

#include <opto/types.h>

#include "../core.h"

/* @slots has a byte for each slot of a tick, with ulx3s_socket.v's patterns. */
void mlx75024_wiring(u64 slots, u32 levels, struct pins *pins);
void kai29050_wiring(u64 slots, u32 levels, struct pins *pins);

#endif
