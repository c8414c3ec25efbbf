#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Builds the host tool as build/bin/serdes.

source "$(dirname "$0")/setup/all.sh"

# The tool needs only cargo, so a toolchain that could not build the kernel will do.
has_usable_cargo() {
	local oldest version
	oldest=$(sed -n 's/^rust-version = "\(.*\)"$/\1/p' "$ROOT/scripts/serdes/Cargo.toml")
	have cargo && version=$(rustc --version 2>/dev/null | cut -d ' ' -f 2) &&
		printf '%s\n' "$oldest" "$version" | sort -CV
}

need "${RUST_NEEDS[@]}"
if ! has_usable_cargo; then
	install_rust
	# An old rustup toolchain may still come first.
	PATH=/usr/bin:$PATH
	has_usable_cargo || die "serdes needs a newer Rust toolchain than the one on PATH"
fi

step "Building serdes" cargo_in scripts/serdes build --release --locked
# Renamed into place, since a test may be running the old one.
mkdir -p "$BUILD/bin"
cp "$BUILD/cargo/release/serdes" "$BUILD/bin/.serdes-$$"
mv "$BUILD/bin/.serdes-$$" "$BUILD/bin/serdes"
say "The tool is $BUILD/bin/serdes"
