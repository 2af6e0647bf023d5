# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154 # the caller has selected a target

# headers_without OPTION-PATTERN: the target's, as the directory "headers"
headers_without() {
	rm -rf headers
	mkdir headers
	ln -s "$kernel"/build/{*,.config} headers
	rm headers/include
	cp -rs "$kernel/build/include" headers
	sed -i -E "/^CONFIG_($1)=/d" headers/include/config/auto.conf
}
