# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154 # target.sh sets the variables
#
# The board's initramfs and device tree.

# What the guest can load, where Debian's kernel has it as a module
debian_modules="virtio_mmio virtio_net 9pnet_virtio 9p fixed crc-itu-t industrialio
	iio-trig-hrtimer iio-trig-sysfs ledtrig-timer
	ledtrig-heartbeat ledtrig-oneshot ledtrig-default-on"

# A fingerprint of everything that goes into the image
image_sources() {
	(cd "$top" && find Makefile Kbuild Kconfig drivers include tools "$kernel/.complete" \
		"$sysroot/.complete" -path tools/testing -prune -o -type f -printf '%p %s %T@\n') |
		sort | sha1sum
}

stage_modules() {
	local dir=$1/lib/modules/$release module

	mkdir -p "$dir"
	for module in $debian_modules; do
		modprobe -C /dev/null -d "$kernel" -S "$release" -q --show-depends "$module" || true
	done | awk '$1 == "insmod" { print $2 }' | sort -u | xargs -r cp -t "$dir"
	find "$dir" -name '*.xz' -exec unxz {} +

	find "$out/modules/$release" "$out/modules/$release-sim" -name '*.ko' | while read -r module; do
		"$triplet-strip" --strip-debug -o "$dir/${module##*/}" "$module"
	done
	cp "$kernel/lib/modules/$release"/modules.{builtin,builtin.modinfo,order} "$dir"
	depmod -b "$1" "$release"
}

# Both targets share it, and may be building at once.
make_bridge() {
	env -u MAKEFLAGS -u MAKELEVEL flock "$top/build/sim.lock" \
		make -C "$top" -j"$(nproc)" build/sim/bridge &&
		cp --remove-destination "$top/build/sim/bridge" "$out"
}

make_image() {
	local stage=$out/stage

	echo "Building the drivers, the tools and the board for $target" >&2
	# Only a kernel with gcov heeds that.
	{
		target_make GCOV_PROFILE=y modules && target_make board-module tools && make_bridge
	} >"$out/build.log" 2>&1 || {
		cat "$out/build.log" >&2
		die "the build failed"
	}

	rm -rf "$stage"
	merge_usr "$stage"
	stage_modules "$stage"
	cp "$out"/bin/* "$stage/usr/bin"
	cp "$out/lib/libopto.so.1" "$stage/usr/lib"
	cp "$top/tools/simboard/init" "$stage"

	# A board that is booting keeps the old file.
	{
		cat "$sysroot/root.cpio"
		(cd "$stage" && find . | cpio --quiet -o -H newc -R 0:0)
	} >"$out/initramfs.new"
	mv "$out/initramfs.new" "$out/initramfs"
}

update_image() {
	local sources

	mkdir -p "$out"
	(
		flock 9
		sources=$(image_sources)
		[ "$(cat "$out/sources" 2>/dev/null)" != "$sources" ] || exit 0
		make_image
		echo "$sources" >"$out/sources"
	) 9>"$out/lock"
}

# make_device_tree DIRECTORY OVERLAY...: QEMU's own tree, with the board's
# overlays and those given, as DIRECTORY/board.dtb
make_device_tree() {
	local dir=$1 source compiled=()

	"${qemu[@]}" -machine "dumpdtb=$dir/qemu.dtb" >"$dir/qemu.log" 2>&1 ||
		die "QEMU failed: $(cat "$dir/qemu.log")"

	for source in "$top/tools/simboard/board.dtso" "$top"/tools/simboard/overlays/*.dtso "${@:2}"; do
		compiled+=("$dir/${#compiled[@]}.dtbo")
		dtc -q -@ -O dtb -o "${compiled[-1]}" "$source" || die "cannot compile $source"
	done

	fdtoverlay -i "$dir/qemu.dtb" -o "$dir/board.dtb" "${compiled[@]}" ||
		die "the overlays do not apply; the board's labels are in tools/simboard/board.dtso"
}
