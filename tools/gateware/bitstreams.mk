# SPDX-License-Identifier: GPL-2.0-only

# The size of the ULX3S's FPGA: 12, 25, 45 or 85
ULX3S ?= 85
# The largest share of the time for which the bitstream lets the light pulse, in per cent; if
# this is empty, the design keeps its own default.
DUTY_PERCENT ?=

BITSTREAMS := $(CORES:%=$(BUILD)/bitstreams/%-ulx3s.bit)
mlx75024-parameters = $(DUTY_PERCENT:%=DUTY_PERCENT=%)

.PHONY: bitstreams
bitstreams: $(BITSTREAMS)

# The file changes only with the options, and so makes the bitstreams stale.
$(BUILD)/bitstreams/options: FORCE
	$(Q)mkdir -p $(@D)
	$(Q)echo 'ULX3S=$(ULX3S) DUTY_PERCENT=$(DUTY_PERCENT)' >$@.new
	$(Q)cmp -s $@.new $@ && rm $@.new || mv $@.new $@

$(BITSTREAMS): $(BUILD)/bitstreams/%-ulx3s.bit: $(BUILD)/bitstreams/options $(ULX3S_SOURCES) \
		$(wildcard tools/gateware/boards/ulx3s/*)
	$(say) FPGA '$@, for a $(ULX3S)F'
	$(Q)tools/gateware/boards/ulx3s/build-bitstream $* $(ULX3S) $@ $($*-parameters)

.PHONY: FORCE
