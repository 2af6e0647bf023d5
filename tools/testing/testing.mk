# SPDX-License-Identifier: GPL-2.0-only

# A kernel source tree to take kselftest's headers from; by default Debian's
KERNEL_SOURCE ?= $(eval KERNEL_SOURCE := $$(shell tools/build/kernel-source))$(KERNEL_SOURCE)
KSELFTEST = $(KERNEL_SOURCE)/tools/testing/selftests

selftest-files = $(patsubst tools/testing/%,$(OUT)/%,$(wildcard tools/testing/selftests/$(1)))
SELFTEST_PROGRAMS := $(filter-out $(OUT)/selftests/lib/%,$(basename $(call selftest-files,*/*.c)))
SELFTEST_SCRIPTS := $(call selftest-files,*/*.sh) $(OUT)/selftests/run
UNIT_TESTS := $(patsubst tools/testing/%.c,$(OUT)/%,$(wildcard tools/testing/unit/*.c))
BENCHMARKS := $(patsubst tools/testing/%.c,$(OUT)/%,$(wildcard tools/testing/benchmarks/*.c))

.PHONY: selftests unit-tests benchmarks
selftests: $(SELFTEST_PROGRAMS) $(SELFTEST_SCRIPTS) $(OUT)/selftests/ktap_helpers.sh
	$(Q)rm -f $(filter-out $^,$(wildcard $(OUT)/selftests/*/*))
unit-tests: $(UNIT_TESTS)
benchmarks: $(BENCHMARKS)

# The harness's macros do all three.
$(OUT)/obj/tools/testing/selftests/%.o: CPPFLAGS += -isystem $(KSELFTEST) \
	-Wno-sign-compare -Wno-shadow -Wno-missing-prototypes

$(SELFTEST_PROGRAMS) $(BENCHMARKS): $(OUT)/%: $(OUT)/obj/tools/testing/%.o \
		$(call objects,tools/testing/selftests/lib/board.c)
	$(say) LD $@
	$(Q)mkdir -p $(@D)
	$(Q)$(LINK) -o $@ $^ -lm

$(OUT)/selftests/mlx75024/vector: $(call objects,$(wildcard tools/lib/opto/vector/*.c))

$(filter $(OUT)/selftests/torture/%,$(SELFTEST_PROGRAMS)): \
	$(call objects,tools/testing/selftests/lib/subject.c)

# What the bindings allow, so that the torture misses no property
selftests: $(OUT)/selftests/lib/properties
$(OUT)/selftests/lib/properties: $(shell find dt-bindings -name '*.yaml')
	$(Q)mkdir -p $(@D)
	$(Q)awk '/^[a-z]/ { on = /[pP]roperties:$$/ } on && /^  [^ ].*:/ { print FILENAME, $$1 }' $^ >$@

$(SELFTEST_SCRIPTS): $(OUT)/%: tools/testing/%
	$(Q)install -D $< $@

$(OUT)/selftests/ktap_helpers.sh:
	$(Q)install -D -m 644 $(KSELFTEST)/kselftest/ktap_helpers.sh $@

$(OUT)/obj/libtools.a: \
		$(call objects,$(filter-out %/main.c,$(wildcard $(TOOLS:%=tools/%/*.c))))
	$(Q)rm -f $@ && $(AR) qcs $@ $^

$(UNIT_TESTS): $(OUT)/%: $(OUT)/obj/tools/testing/%.o $(OUT)/obj/libtools.a \
		$(OUT)/obj/libcli.a $(OUT)/obj/libopto.a
	$(say) LD $@
	$(Q)mkdir -p $(@D)
	$(Q)$(LINK) -o $@ $^ $(call libraries,cmocka $(PACKAGES))

# The cores on the host, read by the tools' own code
GATEWARE_READERS := $(addprefix cli/,caveat cli identity interrupt library outfile place) \
	$(addprefix opto/base/,context median units) opto/depth/raw \
	$(addprefix opto/formats/,csv filekind frames frames-checksum frames-file pipe text) \
	$(addprefix opto/ccd/,black defects image levels rows) \
	$(addprefix opto/vector/,avx2 choose neon portable)
ULX3S_PROGRAMS := ulx3s-link ulx3s-pins ulx3s-ring ulx3s-sdram ulx3s-stalls
GATEWARE_PROGRAMS := $(addprefix $(SIM)/,$(CORES) kai29050-modes kai29050-idle failsafe \
	frame-times walls $(ULX3S_PROGRAMS))
$(GATEWARE_PROGRAMS): $(SIM)/%: $(SIM)/tools/testing/gateware/%.o $(SIM_OBJECTS) \
		$(SIM)/tools/testing/gateware/bench.o $(GATEWARE_READERS:%=$(SIM)/tools/lib/%.o)
	$(say) LD $@
	$(Q)$(SIM_LINK) -o $@ $^ -lcmocka -lcsv

$(ULX3S_PROGRAMS:%=$(SIM)/%): $(ULX3S_OBJECTS) $(SIM)/tools/testing/gateware/link-host.o

test:
	@tools/build/packages test $(filter interop library, \
		$(patsubst observatory,interop,$(SUITES:packages=library)))
	@tools/testing/run-tests $(SUITES)

test-debug:
	@tools/build/packages debug
	@tools/testing/run-tests arm64-debug sweeps torture spi-debug kernels

lint:
	@tools/build/packages lint
	@tools/testing/run-tests lint

benchmark:
	@tools/build/packages benchmark
	@tools/testing/benchmarks/run $(SUITES)
