# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Kernel builds, cached by source, configuration and toolchain.

KERNEL_NEEDS=(make flex bison bc perl=pod2man libelf-dev='<libelf.h>')

# The settings in the named fragments of scripts/configs, without their comments.
config_lines() {
	if [[ $1 == board ]] && grep -q '^config PROC_SYSCTL' "$KERNEL_TREE/fs/proc/Kconfig"; then
		set -- board proc-sysctl "${@:2}"
	fi
	(cd "$ROOT/scripts/configs" && grep -hE '^(CONFIG_|# CONFIG_.* is not set)' "${@/%/.config}")
}

# build_kernel ARCH TARGETS FRAGMENT...
build_kernel() {
	local targets lost
	local make=(make -C "$KERNEL_TREE" O="$PWD" ARCH="$1" LLVM="$LLVM" -j"$JOBS")
	read -ra targets <<<"$2"
	shift 2
	# Of two settings of one option, the later counts.
	config_lines "$@" | tac | awk -F '[ =]' '!seen[$1 == "#" ? $2 : $1]++' >wanted.config
	"${make[@]}" rustavailable
	"${make[@]}" KCONFIG_ALLCONFIG="$PWD/wanted.config" allnoconfig
	if lost=$(grep '^CONFIG_' wanted.config | grep -vxFf .config); then
		die "this kernel does not accept:"$'\n'"$lost"
	fi
	"${make[@]}" "${targets[@]}"
}

# kernel NAME ARCH TARGETS FRAGMENT...: prints the folder of that kernel's build.
kernel() {
	local name=$1 key
	shift
	need "${KERNEL_NEEDS[@]}"
	key=$({
		source_identity
		toolchain_identity
		echo "$1 $2"
		config_lines "${@:3}"
	} | digest)
	cached "kernel-$name-$key" step "Building the $name kernel" build_kernel "$@"
}

# Sets KDIR to the virtual board's kernel. BOARD_CONFIGS names the fragments in
# scripts/configs that go on top of board.config.
setup_kernel() {
	setup_source
	setup_toolchain
	# shellcheck disable=SC2034,SC2086
	case $GUEST_ARCH in
	arm64) KDIR=$(kernel board arm64 "Image modules" board ${BOARD_CONFIGS-sanitizers}) ;;
	arm) KDIR=$(kernel board-arm arm "zImage modules" board arm board-arm ${BOARD_CONFIGS:-}) ;;
	esac
}
