#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Writes rust-project.json, which describes the kernel's crates and ours to rust-analyzer.

source "$(dirname "$0")/setup/all.sh"

setup_kernel
find_python
"$ROOT/scripts/build.sh"

# For an empty external module, the kernel describes just its own crates.
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
: >"$work/Kbuild"
make -s -C "$KDIR" M="$work" ARCH="$GUEST_ARCH" LLVM="$LLVM" rust-analyzer
"$PYTHON" "$ROOT/scripts/kbuild/crates.py" rust-analyzer "$BUILD/modules" \
	"$ROOT/rust-project.json" <"$work/rust-project.json"
say "Wrote $ROOT/rust-project.json"
