# SPDX-License-Identifier: GPL-2.0-only

OVERLAYS := $(patsubst dt-bindings/overlays/%.dtso,$(BUILD)/overlays/%.dtbo, \
	$(wildcard dt-bindings/overlays/*.dtso))

overlays: $(OVERLAYS)

# A disabled spidev node shares its address with the chip that replaces it, and a
# Raspberry Pi's pin group has an address only to get a name of its own.
$(BUILD)/overlays/%.dtbo: dt-bindings/overlays/%.dtso $(wildcard dt-bindings/overlays/*.dtsi)
	$(say) DTC $@
	$(Q)mkdir -p $(@D)
	$(Q)dtc -@ -Wno-unique_unit_address -Wno-unit_address_vs_reg -I dts -O dtb -o $@ $<
