# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash source-path=SCRIPTDIR
#
# Defines the `setup_*` functions. Each installs and builds only what is missing.

source "$(dirname "${BASH_SOURCE[0]}")/../lib.sh"
source "$ROOT/scripts/setup/arch.sh"
source "$ROOT/scripts/setup/debian.sh"
source "$ROOT/scripts/setup/source.sh"
source "$ROOT/scripts/setup/toolchain.sh"
source "$ROOT/scripts/setup/kernel.sh"
source "$ROOT/scripts/setup/variants.sh"
source "$ROOT/scripts/setup/oldest-rust.sh"
source "$ROOT/scripts/setup/guest.sh"
source "$ROOT/scripts/setup/python.sh"
source "$ROOT/scripts/setup/clients.sh"
source "$ROOT/scripts/setup/rig.sh"
source "$ROOT/scripts/qemu/machine.sh"
