# SPDX-License-Identifier: GPL-2.0-only
#
# The cores under Verilator, with their sensors' models. This always runs on
# the host, and is always optimised: a CCD frame is millions of clocks.

SIM := $(BUILD)/sim
CORES := mlx75024 kai29050
RTL := $(wildcard tools/gateware/rtl/*)
# The drivers must go on working with the bitstreams that users have built.
RELEASED_RTL := tools/testing/samples/cores-v1.0
SIM_CORES := $(CORES) $(CORES:%=%_v1_0)
VERILATE := verilator --cc -O3 --x-assign fast --output-split 0 --Mdir $(SIM)

VERILATOR_INCLUDE = $(shell verilator --getenv VERILATOR_ROOT)/include
SIM_FLAGS := -O2 -g -flto=auto -fno-math-errno
SIM_CXX = g++ $(SIM_FLAGS) -I$(SIM) -isystem $(VERILATOR_INCLUDE) \
	-isystem $(VERILATOR_INCLUDE)/vltstd
SIM_LINK = g++ $(SIM_FLAGS) -pthread

SIM_OBJECTS := $(patsubst %.c,$(SIM)/%.o,$(wildcard tools/gateware/sim/*.c)) $(SIM)/core.o \
	$(SIM_CORES:%=$(SIM)/%_core.o) $(SIM)/verilated.o

$(SIM)/V%_core.cpp: $(RTL)
	$(say) VERILATE $*_core
	$(Q)mkdir -p $(SIM) && rm -f $(SIM)/V$*_core*
	$(Q)$(VERILATE) -y tools/gateware/rtl tools/gateware/rtl/$*_core.v

$(SIM)/V%_v1_0_core.cpp: $(wildcard $(RELEASED_RTL)/*)
	$(say) VERILATE $*_core 1.0
	$(Q)mkdir -p $(SIM) && rm -f $(SIM)/V$*_v1_0_core*
	$(Q)$(VERILATE) --prefix V$*_v1_0_core -y $(RELEASED_RTL) $(RELEASED_RTL)/$*_core.v

$(SIM)/core.o: tools/gateware/sim/core.cpp tools/gateware/sim/core.h \
		$(SIM_CORES:%=$(SIM)/V%_core.cpp)
	$(say) CXX $@
	$(Q)$(SIM_CXX) -c -o $@ $<

# A core's files compile sooner as one. Verilator 5.032 forbids two cores in one.
$(SIM_CORES:%=$(SIM)/%_core.o): $(SIM)/%_core.o: $(SIM)/V%_core.cpp
	$(say) CXX $@
	$(Q)printf '#include "%s"\n' $(SIM)/V$*_core*.cpp | $(SIM_CXX) -I. -x c++ -c -o $@ -

$(SIM)/verilated.o:
	$(say) CXX $@
	$(Q)mkdir -p $(SIM)
	$(Q)printf '#include "%s"\n' verilated.cpp verilated_threads.cpp | \
		$(SIM_CXX) -O1 -fno-lto -g0 -x c++ -c -o $@ -

$(SIM)/%.o: %.c
	$(say) CC $<
	$(Q)mkdir -p $(@D)
	$(Q)gcc $(SIM_FLAGS) $(C_DIALECT) -c -o $@ $<

$(SIM)/bridge: $(SIM)/tools/simboard/bridge.o $(SIM_OBJECTS)
	$(say) LD $@
	$(Q)$(SIM_LINK) -o $@ $^

.SECONDARY: $(SIM_CORES:%=$(SIM)/V%_core.cpp)
-include $(shell find $(SIM)/tools -name '*.d' 2>/dev/null)
