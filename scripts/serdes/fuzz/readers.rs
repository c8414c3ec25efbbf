// SPDX-License-Identifier: GPL-2.0

//! Feeds the fuzzer's bytes to the reader that `SERDES_READER` names.

#![no_main]

use std::sync::LazyLock;

use serdes::fuzz::{self, Reader};

static READER: LazyLock<Reader> = LazyLock::new(|| {
    let name = std::env::var("SERDES_READER").unwrap_or_default();
    fuzz::reader(&name).expect("SERDES_READER names no reader")
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    READER(bytes);
});
