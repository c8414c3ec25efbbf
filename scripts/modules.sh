#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck source-path=SCRIPTDIR
#
# Builds the drivers against the kernel build in KDIR, or installs them.
# Installs no packages and downloads nothing.
#
# Usage: KDIR=DIR modules.sh [install]
#
# Kbuild's own variables (LLVM, CROSS_COMPILE, INSTALL_MOD_PATH...) reach it
# through MAKEFLAGS or the environment.

source "$(dirname "$0")/lib.sh"

setting() {
	sed -n "s/^CONFIG_$1=//p" "$KDIR/include/config/auto.conf"
}

# Prints the value of LLVM that gives the kernel's Clang, if LLVM built it and that is on PATH.
matching_llvm() {
	local suffix
	[[ $(setting CC_IS_CLANG)$(setting LD_IS_LLD) == yy ]] || return 0
	for suffix in "-$(($(setting CLANG_VERSION) / 10000))" ''; do
		if [[ $("clang$suffix" --version 2>/dev/null) == "$(setting CC_VERSION_TEXT)"* ]]; then
			echo "${suffix:-1}"
			return
		fi
	done
}

# Prints the first rustc on PATH that is the one which built the kernel.
matching_rustc() {
	local wanted rustc
	wanted=$(setting RUSTC_VERSION_TEXT)
	while read -r rustc; do
		if [[ $("$rustc" --version 2>/dev/null) == "$wanted" ]]; then
			echo "$rustc"
			return
		fi
	done < <(type -aP rustc)
}

[[ -n ${KDIR:-} ]] || die "name the kernel's build directory, as in: make modules KDIR=/lib/modules/\$(uname -r)/build"
[[ -d $KDIR ]] || die "KDIR=$KDIR is not a directory"
KDIR=$(realpath "$KDIR")
[[ -f $KDIR/include/config/auto.conf && -f $KDIR/Module.symvers ]] ||
	die "KDIR=$KDIR holds no finished kernel build with module support; build the kernel there first"

arch=${ARCH:-$(sed -n 's|^# Linux/\([^ ]*\) .*|\1|p' "$KDIR/include/config/auto.conf")}
out=$BUILD/drivers/$(cat "$KDIR/include/config/kernel.release")-$arch-$(digest <<<"$KDIR" | cut -c1-6)
kbuild=(make --no-print-directory -C "$KDIR" M="$ROOT" MO="$out" ARCH="$arch")
if [[ ! -v LLVM ]]; then
	llvm=$(matching_llvm)
	[[ -z $llvm ]] || kbuild+=(LLVM="$llvm")
fi

# An installation under sudo may not find the compilers, so it builds only if it must.
if [[ ${1:-} != install || ! -e $out/.built ]]; then
	tools=()
	# If KDIR is the virtual board's kernel, its bindgen and rustc may be in the cache alone.
	for cached in "$CACHE"/{bindgen,rust-tools}-*/bin; do
		PATH=$PATH:$cached
	done
	rustc=${RUSTC:-$(matching_rustc)}
	[[ -z $rustc ]] || tools+=(RUSTC="$rustc")
	rm -f "$out/.built"
	"${kbuild[@]}" -j"$JOBS" "${tools[@]}" modules
	touch "$out/.built"
fi

if [[ ${1:-} == install ]]; then
	"${kbuild[@]}" modules_install
else
	sed "s|^|$out/|; s|\.o$|.ko|" "$out/modules.order"
fi
