# SPDX-License-Identifier: GPL-2.0-only

VERSION := 0.1.0

KDIR ?= /lib/modules/$(shell uname -r)/build
BUILD ?= build
# A cross build keeps apart from the native one.
OUT ?= $(BUILD)$(if $(CROSS_COMPILE),/$(notdir $(CROSS_COMPILE:%-=%)))

ifeq ($(V),1)
Q :=
say := @:
else
Q := @
say := $(if $(findstring s,$(firstword -$(MAKEFLAGS))),@:,@printf '  %-7s %s\n')
endif

MAKEFLAGS += --no-print-directory
.DELETE_ON_ERROR:
.PHONY: all modules tools overlays install uninstall demo test test-debug lint benchmark clean help

all: modules tools overlays manuals

include tools/build/modules.mk
include tools/build/tools.mk
include tools/build/overlays.mk
include tools/build/manuals.mk
include tools/build/install.mk
include tools/build/indi.mk
include tools/gateware/gateware.mk
include tools/gateware/bitstreams.mk
include tools/testing/testing.mk

demo:
	@tools/build/packages board
	@tools/simboard/demo $(BUILD)/demo

.PHONY: deb
deb:
	@tools/build/packages deb
	@CROSS_COMPILE=$(CROSS_COMPILE) SYSROOT=$(SYSROOT) tools/packaging/build-debs $(BUILD)/deb

clean:
	rm -rf $(BUILD)

help:
	@echo 'make             modules for the running kernel, tools, overlays and manuals'
	@echo 'make modules     the drivers that the kernel in KDIR can take'
	@echo 'make tools       the tools, in $(BUILD)/bin, and libopto, in $(BUILD)/lib'
	@echo 'make indi        the INDI driver; make builds it too, if libindi is there'
	@echo 'make overlays    device-tree overlays, in $(BUILD)/overlays'
	@echo 'make manuals     manual pages, in $(BUILD)/man'
	@echo 'make html        the manual as a site, in $(BUILD)/html'
	@echo 'make bitstreams  both cameras for a ULX3S, in $(BUILD)/bitstreams (ULX3S=12|25|45|85)'
	@echo 'make install     install all of that (PREFIX, DESTDIR); uninstall removes it'
	@echo 'make deb         packages of the modules, the tools and libopto, in $(BUILD)/deb'
	@echo 'make demo        capture on the simulated board, into $(BUILD)/demo'
	@echo 'make test        the main tests, on the host and on a simulated board'
	@echo 'make test-debug  the selftests and the torture, on a kernel with KASAN and lockdep'
	@echo 'make lint        the linters and type checkers'
	@echo 'make benchmark   speed, against peers and physical limits'
	@echo 'make clean       remove $(BUILD)'
	@echo
	@echo 'STRICT=1 makes it an error if a driver that the kernel allows does not build.'
	@echo 'KDIR, ARCH and CROSS_COMPILE are as for the kernel. V=1 shows the commands.'
