# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Kernels that are built against but never booted.

# setup_variant NAME ARCH CONFIG...
#
# Sets KDIR to a kernel made of minimal.config and the other named fragments.
setup_variant() {
	# shellcheck disable=SC2034
	KDIR=$(kernel "$1" "$2" "vmlinux modules" minimal "${@:3}")
}

setup_production_kernel() {
	setup_source
	setup_toolchain
	setup_variant production arm64 camera display production
}
