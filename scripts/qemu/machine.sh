# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# QEMU's machine and its devicetree.

QEMU=("$GUEST_QEMU" -machine virt -cpu "$GUEST_CPU" -m 768 -nodefaults -display none -no-reboot)
QEMU_NEEDS=(qemu-system-arm="$GUEST_QEMU" device-tree-compiler=fdtoverlay cpp cpio)

need_qemu() {
	need "${QEMU_NEEDS[@]}"
}

# need_board [PACKAGE[=PROOF]...]
#
# Asks at once for all that building and booting the board takes, so that there is one list to
# read, and sudo does not ask for a password again after the kernel's build.
need_board() (
	choose_llvm
	need "${LLVM_NEEDS[@]}" "${RUST_NEEDS[@]}" "${KERNEL_NEEDS[@]}" "${GUEST_NEEDS[@]}" \
		"${QEMU_NEEDS[@]}" "$@"
)

# use_image DIR: builds what the guest boots in DIR, unless SERDES_IMAGE already names it.
use_image() {
	if [[ -n ${SERDES_IMAGE:-} ]]; then
		need_qemu
		return
	fi
	need_board
	"$ROOT/scripts/qemu/image.sh" "$1"
	export SERDES_IMAGE=$1
}

# script_header SCRIPT NAME: prints the value of `# NAME: value` in SCRIPT's first comments.
script_header() {
	sed -n "/^[^#]/q; /^# $2:/ { s/^[^:]*: *//p; q }" "$1"
}

# qemu CPUS ARGUMENT...
qemu() {
	exec "${QEMU[@]}" -smp "$1" "${@:2}"
}

# kernel_cmdline yes|no: prints the kernel's parameters, for a run that looks for leaks or not.
kernel_cmdline() {
	local cmdline="console=ttyAMA0 console_msg_format=syslog no_console_suspend printk.devkmsg=on"
	cmdline+=" loglevel=8 log_buf_len=1M panic=-1 oops=panic kunit.enable=0"
	# A stall is measured on the host's clock, which a busy host stretches.
	cmdline+=" rcupdate.rcu_cpu_stall_timeout=120"
	if [[ $1 == yes ]]; then
		# The allocator's per-CPU sheaves keep pointers to the objects that they hand out, which
		# hides small leaks from kmemleak. Any slab debugging turns sheaves off.
		echo "$cmdline slab_debug=Z hash_pointers=always"
	else
		echo "$cmdline kmemleak=off"
	fi
}

# compile_overlay KERNEL_TREE OVERLAY.dtso OUTPUT.dtbo
compile_overlay() {
	cpp -nostdinc -undef -D__DTS__ -x assembler-with-cpp \
		-I "$ROOT/dts" -I "$1/scripts/dtc/include-prefixes" "$2" |
		dtc -q -@ -I dts -O dtb -o "$3"
}

# board_dtb KERNEL_TREE OVERLAY.dtso OUTPUT.dtb [CPUS]
#
# Applies the overlay, unless it is `none`, to the tree that QEMU makes for its machine.
board_dtb() {
	local base=$3.base overlay=$3.dtbo output
	output=$(qemu "${4:-1}" -machine "dumpdtb=${base//,/,,}" 2>&1) || die "$output"
	# Two virtio slots are used, and probing the other thirty slows each boot.
	# shellcheck disable=SC2046
	fdtput -r "$base" $(printf '/virtio_mmio@%x ' $(seq $((0xa000400)) 512 $((0xa003e00))))
	# QEMU pads its tree to a megabyte.
	dtc -q -I dtb -O dtb -o "$3" "$base"
	if [[ $2 != none ]]; then
		compile_overlay "$1" "$2" "$overlay" || die "$2 does not compile"
		fdtoverlay -i "$3" -o "$3" "$overlay" || die "$2 does not apply to QEMU's virt machine"
	fi
	rm -f "$base" "$overlay"
}
