# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The host tool and its locked dependencies build with the oldest rustc.

source "$(dirname "$0")/lib.sh"

setup_source
setup_rust
setup_oldest_rust
RUSTC=$(command -v rustc)
export RUSTC

check "rustc is 1.85" prints '^rustc 1\.85\.' "$RUSTC" --version
check "serdes builds" cargo_in scripts/serdes build --locked --config profile.dev.debug=false
check "it works" prints 'carries 640x480' \
	"$BUILD/cargo/debug/serdes" plan --chain ds99r101,ds99r102 --mode 640x480
