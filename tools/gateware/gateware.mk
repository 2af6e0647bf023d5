# SPDX-License-Identifier: GPL-2.0-only
#
# The cores under Verilator, with their sensors' models. This always runs on
# the host, and is always optimised: a CCD frame is millions of clocks.

SIM := $(BUILD)/sim
CORES := mlx75024 kai29050
RTL := $(wildcard tools/gateware/rtl/*)
ULX3S_DIRS := tools/gateware/rtl tools/gateware/boards/common tools/gateware/boards/ulx3s
ULX3S_SOURCES := $(wildcard $(ULX3S_DIRS:%=%/*.v) $(ULX3S_DIRS:%=%/*.vh))
ULX3S_SIM := tools/gateware/sim/ulx3s
IDLE_CONFIG := tools/gateware/sim/idle.vlt
# Each is Verilator's name for a design, without its V.
SIM_DESIGNS := $(CORES:%=%_core) $(CORES:%=%_ulx3s)
VERILATE := verilator --cc -O3 --x-assign fast --output-split 0 --Mdir $(SIM)

VERILATOR_INCLUDE = $(shell verilator --getenv VERILATOR_ROOT)/include
# Vectors would load at once what Verilator's code has just stored by bytes, which stalls.
SIM_FLAGS := -O2 -g -flto=auto -fno-math-errno -fno-tree-vectorize
SIM_CXX = g++ $(SIM_FLAGS) -I$(SIM) -isystem $(VERILATOR_INCLUDE) \
	-isystem $(VERILATOR_INCLUDE)/vltstd
SIM_LINK = g++ $(SIM_FLAGS) -pthread

SIM_OBJECTS := $(patsubst %.c,$(SIM)/%.o,$(wildcard tools/gateware/sim/*.c)) $(SIM)/core.o \
	$(CORES:%=$(SIM)/%_core.o) $(SIM)/verilated.o
ULX3S_OBJECTS := $(patsubst %.c,$(SIM)/%.o,$(wildcard $(ULX3S_SIM)/*.c)) $(SIM)/fpga.o \
	$(CORES:%=$(SIM)/%_ulx3s.o)

# The simulated emitter takes a high duty, since waiting for one to cool is slow to simulate.
mlx75024-core-flags := -GIQ_BITS=12 -GDUTY_PERCENT=50
mlx75024-socket-flags := -GSENSOR=1
kai29050-core-flags := $(IDLE_CONFIG)
kai29050-socket-flags := -GSENSOR=2 $(IDLE_CONFIG)

$(SIM)/V%_core.cpp: $(RTL) $(IDLE_CONFIG)
	$(say) VERILATE $*_core
	$(Q)mkdir -p $(SIM) && rm -f $(SIM)/V$*_core*
	$(Q)$(VERILATE) --prefix V$*_core $($*-core-flags) -y tools/gateware/rtl \
		tools/gateware/rtl/$*_core.v

$(SIM)/V%_ulx3s.cpp: $(ULX3S_SOURCES) $(wildcard $(ULX3S_SIM)/*.v) $(IDLE_CONFIG)
	$(say) VERILATE $*_ulx3s
	$(Q)mkdir -p $(SIM) && rm -f $(SIM)/V$*_ulx3s*
	$(Q)$(VERILATE) --prefix V$*_ulx3s --default-language 1364-2005 $($*-socket-flags) \
		$(ULX3S_DIRS:%=-y %) --top-module ulx3s_socket $(ULX3S_SIM)/*.v

$(SIM)/fpga.o: $(ULX3S_SIM)/fpga.cpp $(ULX3S_SIM)/fpga.h $(CORES:%=$(SIM)/V%_ulx3s.cpp)
	$(say) CXX $@
	$(Q)$(SIM_CXX) -c -o $@ $<

$(SIM)/core.o: tools/gateware/sim/core.cpp tools/gateware/sim/core.h $(CORES:%=$(SIM)/V%_core.cpp)
	$(say) CXX $@
	$(Q)$(SIM_CXX) -c -o $@ $<

# A design's files compile sooner as one. Verilator 5.032 forbids two designs in one.
$(SIM_DESIGNS:%=$(SIM)/%.o): $(SIM)/%.o: $(SIM)/V%.cpp
	$(say) CXX $@
	$(Q)printf '#include "%s"\n' $(SIM)/V$**.cpp | $(SIM_CXX) -I. -x c++ -c -o $@ -

$(SIM)/core.o $(SIM)/fpga.o: tools/gateware/sim/idle.h tools/gateware/sim/idle-registers.hpp

$(SIM)/verilated.o:
	$(say) CXX $@
	$(Q)mkdir -p $(SIM)
	$(Q)printf '#include "%s"\n' verilated.cpp verilated_threads.cpp | \
		$(SIM_CXX) -O1 -fno-lto -g0 -x c++ -c -o $@ -

$(SIM)/%.o: %.c
	$(say) CC $<
	$(Q)mkdir -p $(@D)
	$(Q)gcc $(SIM_FLAGS) $(C_DIALECT) -c -o $@ $<

$(SIM)/bridge: $(patsubst %.c,$(SIM)/%.o,$(wildcard tools/simboard/bridge/*.c)) \
		$(SIM_OBJECTS) $(ULX3S_OBJECTS)
	$(say) LD $@
	$(Q)$(SIM_LINK) -o $@ $^

.SECONDARY: $(SIM_DESIGNS:%=$(SIM)/V%.cpp)
-include $(shell find $(SIM)/tools -name '*.d' 2>/dev/null)
