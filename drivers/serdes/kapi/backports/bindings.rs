// SPDX-License-Identifier: GPL-2.0

//! The kernel crate's bindings, and those of `linux/i2c.h` on top.

#![allow(
    clippy::all,
    clippy::missing_inline_in_public_items,
    clippy::ptr_as_ptr,
    clippy::ref_as_ptr,
    clippy::undocumented_unsafe_blocks,
    improper_ctypes,
    missing_docs,
    non_camel_case_types,
    non_snake_case,
    non_upper_case_globals,
    unsafe_op_in_unsafe_fn
)]

pub use kernel::bindings::*;

include!(concat!(
    env!("SERDES_OBJ"),
    "/kapi/backports/bindings_generated.rs"
));
