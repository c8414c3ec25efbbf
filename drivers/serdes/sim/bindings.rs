// SPDX-License-Identifier: GPL-2.0

//! The declarations of `bindings.h`.

#![allow(
    clippy::all,
    clippy::undocumented_unsafe_blocks,
    dead_code,
    non_camel_case_types,
    unreachable_pub
)]

include!(concat!(env!("SERDES_OBJ"), "/sim/bindings_generated.rs"));
