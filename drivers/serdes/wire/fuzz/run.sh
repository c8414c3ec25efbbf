#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# run.sh [SECONDS]
#
# Fuzzes wire's decoders with libFuzzer, by default for ten minutes. The corpus, and any input that
# fails, are kept in build/fuzz.

source "$(dirname "$0")/../../../../scripts/setup/all.sh"

seconds=${1:-600}
[[ $seconds =~ ^[1-9][0-9]*$ ]] || die "usage: $0 [SECONDS]"

need g++
setup_source
setup_rust

# Coverage alone needs no nightly compiler, and safe code needs no sanitizer.
RUSTFLAGS=-Cpasses=sancov-module
for option in level=4 inline-8bit-counters pc-table trace-compares; do
	RUSTFLAGS+=" -Cllvm-args=-sanitizer-coverage-$option"
done
export RUSTFLAGS

mkdir -p "$BUILD/fuzz/corpus"
# Naming the target keeps those flags away from build scripts.
cargo_in drivers/serdes/wire/fuzz run --release --locked --target "$(rustc --print host-tuple)" -- \
	-max_total_time="$seconds" -max_len=1024 -artifact_prefix="$BUILD/fuzz/" "$BUILD/fuzz/corpus"
