#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# run.sh READER [SECONDS]
#
# Fuzzes one of the readers in src/fuzz.rs with libFuzzer, by default for ten minutes, starting from
# the files of its property test. The corpus, and any input that fails, are kept in build/fuzz.

source "$(dirname "$0")/../../setup/all.sh"

export SERDES_READER=${1:-} SERDES_CORPUS=$BUILD/fuzz/serdes
seconds=${2:-600}
[[ $SERDES_READER =~ ^[a-z0-9]+$ && $seconds =~ ^[1-9][0-9]*$ ]] || die "usage: $0 READER [SECONDS]"

need g++ "${TOOL_TEST_NEEDS[@]}"
setup_source
setup_rust

corpus=$SERDES_CORPUS/$SERDES_READER
[[ -d $corpus ]] ||
	step "Writing the seeds" cargo_in scripts/serdes test --locked survives_damage
[[ -d $corpus ]] || die "there is no reader $SERDES_READER, only: $(cd "$SERDES_CORPUS" && echo *)"

# Coverage alone needs no nightly compiler, and safe code needs no sanitizer.
RUSTFLAGS=-Cpasses=sancov-module
for option in level=4 inline-8bit-counters pc-table trace-compares; do
	RUSTFLAGS+=" -Cllvm-args=-sanitizer-coverage-$option"
done
export RUSTFLAGS

# Naming the target keeps those flags away from build scripts.
cargo_in scripts/serdes/fuzz run --release --locked --target "$(rustc --print host-tuple)" -- \
	-max_total_time="$seconds" -max_len=16384 -timeout=60 \
	-artifact_prefix="$BUILD/fuzz/$SERDES_READER-" "$corpus"
