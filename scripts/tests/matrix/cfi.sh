# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# A kernel that panics on a call through a pointer of the wrong type. lint/callbacks finds such a
# pointer without running it; these tests run them.

source "$(dirname "$0")/lib.sh"

setup_hardened_kernel
check "CFI is on" contains "$KDIR/.config" '^CONFIG_CFI=y'
check "and is enforced" contains "$KDIR/.config" '^# CONFIG_CFI_PERMISSIVE is not set'
check_demo
check_guest kunit camera/{subdev,link,suspend,lifetime} display/{pictures,hotplug,refusals,suspend,lifetime}
