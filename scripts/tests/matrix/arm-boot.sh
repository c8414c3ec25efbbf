# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# 32-bit Arm, booted, with Debian's armhf programs.

export GUEST_ARCH=arm
source "$(dirname "$0")/lib.sh"

setup_kernel
check "the modules build without a warning" quietly "$ROOT/scripts/build.sh"
check_no_wide_division "$BUILD/modules"
use_image "$SCRATCH/image"
check "the guest is ARMv7" prints '^armv7l$' "$ROOT/scripts/run.sh" -b none <<<'uname -m'
check_demo
check_guest kunit display/pictures camera/modes
