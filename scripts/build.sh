#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck source-path=SCRIPTDIR
#
# Builds every module, with its KUnit suites, for the virtual board's kernel.
#
# Usage: build.sh [VARIABLE=VALUE...]
#
# The modules land in build/modules/drivers/serdes, unless MO=DIR says otherwise.

source "$(dirname "$0")/setup/all.sh"

setup_kernel

out=$BUILD/modules
arguments=()
for argument; do
	case $argument in
	MO=*) out=${argument#MO=} ;;
	*) arguments+=("$argument") ;;
	esac
done

mkdir -p "$out"
exec 9>"$out/.lock"
flock 9

make --no-print-directory -j"$JOBS" -C "$KDIR" M="$ROOT" MO="$out" ARCH="$GUEST_ARCH" LLVM="$LLVM" \
	CONFIG_SERDES_WIRE=m CONFIG_SERDES_SIM=m CONFIG_SERDES_SAMPLE=m CONFIG_SERDES_KUNIT_TEST=y \
	CONFIG_SERDES_SAMPLE_BRIDGE=m CONFIG_SERDES_SAMPLE_SENSOR=m "${arguments[@]}"
