# SPDX-License-Identifier: GPL-2.0-only
#
# The timing of mlx75024_zynq or kai29050_zynq. Scope this file to that module, and have it
# read after the clocks exist:
#
#   set_property -dict {SCOPED_TO_REF mlx75024_zynq PROCESSING_ORDER LATE} [get_files zynq.xdc]
#
# Vivado has never read it. Your board's own XDC gives each pad its PACKAGE_PIN and
# IOSTANDARD.

set bus_clock [get_clocks -of_objects [get_ports aclk]]
set sensor_clock [get_clocks -of_objects [get_pins clocks/mmcm/CLKOUT0]]
set bus_period [get_property PERIOD $bus_clock]

# The two clocks are unrelated, but the Gray codes and the settings that cross must arrive
# within a period. set_clock_groups would override these limits, so it must not be used.
set_max_delay -datapath_only -from $bus_clock -to $sensor_clock $bus_period
set_max_delay -datapath_only -from $sensor_clock -to $bus_clock $bus_period

# Kill works with no clock. Every pad is low when it ends, so its end needs no timing either.
set_false_path -from [get_cells head/core/capture/failsafe/killing_reg] \
	-to [get_clocks -of_objects [get_pins clocks/mmcm/CLKOUT1]]

# The trigger is asynchronous, and the ADCs' data are timed by their clock, as read back.
set_false_path -from [get_ports {trigger adc_clock adc0[*] adc1[*]}]
