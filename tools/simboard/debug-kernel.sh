# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154 # target.sh sets the variables
#
# The arm64-debug target's kernel, built from Debian's source and laid out as
# an unpacked package is.

debug_config=$top/tools/simboard/debug.config

# Without KASAN and UBSAN in these, which touch no memory of a driver's that
# other code does not, the kernel builds and runs much sooner.
unsanitized="arch/arm64/kernel/ arch/arm64/mm/ mm/ init/ net/ net/9p/ net/core/ net/ipv4/
	net/ipv6/ net/netlink/ net/unix/ fs/ fs/9p/ fs/netfs/ fs/proc/ drivers/clocksource/
	drivers/irqchip/ drivers/net/ drivers/tty/ drivers/tty/serial/ drivers/virtio/
	kernel/futex/ kernel/printk/ kernel/rcu/ kernel/trace/ kernel/context_tracking.o
	kernel/locking/lockdep.o kernel/sched/core.o kernel/sched/fair.o
	kernel/sched/build_policy.o kernel/smp.o kernel/softirq.o kernel/stacktrace.o
	kernel/time/tick-sched.o kernel/time/timekeeping.o lib/debugobjects.o lib/maple_tree.o
	lib/radix-tree.o lib/xarray.o"

# These hardly run, and compile a third sooner with -O1.
cold="net fs/9p fs/configfs fs/netfs fs/proc drivers/clk drivers/dma drivers/dma-buf drivers/net
	drivers/power drivers/rtc drivers/tty drivers/virtio kernel/bpf kernel/futex kernel/trace"

# Only an expert may do without these.
unwanted="BLOCK IO_URING AIO VT INPUT COREDUMP CPU_MITIGATIONS UNMAP_KERNEL_AT_EL0
	MITIGATE_SPECTRE_BRANCH_HISTORY RANDOMIZE_KSTACK_OFFSET RELOCATABLE PROC_PAGE_MONITOR
	VM_EVENT_COUNTERS RSEQ MEMBARRIER SECRETMEM FHANDLE"

debug_kernel_recipe() {
	{ grep '^CONFIG' "$debug_config" && echo "$unsanitized $cold $unwanted"; } | sha1sum
}

# kernel_make TREE ARGUMENT...
kernel_make() {
	env -u MAKEFLAGS -u MAKELEVEL -u CC -u CFLAGS -u CPPFLAGS -u LDFLAGS \
		make -s -C "$1" -j"$(nproc)" ARCH="$karch" CROSS_COMPILE="$triplet-" "${@:2}"
}

build_debug_kernel() {
	local tree=$1/build lacking release path object

	echo "Building the debug kernel, once; that takes some ten minutes on two cores"
	# Two thirds of the source, which this configuration has no use for
	unpack_kernel_source "$tree" --exclude='*/boot/dts/*/*' --exclude='*/tools/perf' \
		--exclude='*/drivers/'{gpu,media,net/ethernet,net/wireless,scsi,staging}'/*.[ch]' \
		--exclude='linux-source-*/'{sound,drivers/accel,drivers/infiniband}'/*.c'

	for path in $unsanitized; do
		object=${path##*/}
		printf '%s := n\n' {KASAN,UBSAN}"_SANITIZE${object:+_$object}" >>"$tree/${path%/*}/Makefile"
	done
	for path in $cold; do
		echo 'subdir-ccflags-y += -O1' >>"$tree/$path/Makefile"
	done
	# It walks the stack at each change of the interrupt mask, for a tracepoint that is off.
	sed -i s/CALLER_ADDR1/0/ "$tree/kernel/trace/trace_preemptirq.c"

	kernel_make "$tree" KCONFIG_ALLCONFIG="$debug_config" allnoconfig
	# shellcheck disable=SC2046,SC2086 # lists of options
	"$tree/scripts/config" --file "$tree/.config" -e EXPERT $(printf -- '-d %s ' $unwanted)
	kernel_make "$tree" olddefconfig
	if lacking=$(grep '^CONFIG' "$debug_config" | grep -vxFf "$tree/.config"); then
		die "the kernel did not take these options: $lacking"
	fi
	kernel_make "$tree" Image modules

	release=$(kernel_make "$tree" kernelrelease)
	kernel_make "$tree" INSTALL_MOD_PATH="$1" modules_install
	cp "$tree/arch/arm64/boot/Image" "$1/vmlinuz"
	echo "$release" >"$1/release"
}
