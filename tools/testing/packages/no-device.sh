#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Boot a board with every mistake in its device tree, and pass on its TAP.

# shellcheck source=tools/testing/packages/lib/host.sh
. tools/testing/packages/lib/host.sh

on_board no-device.dtso no-device.sh
