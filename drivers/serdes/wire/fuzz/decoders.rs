// SPDX-License-Identifier: GPL-2.0

//! Feeds the fuzzer's bytes to every decoder.

#![no_main]

#[path = "../tests/arbitrary/mod.rs"]
mod arbitrary;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| arbitrary::exercise(bytes));
