// SPDX-License-Identifier: GPL-2.0

//! The kernel crate's bindings, and those generated from `bindings.h` on top.

#![allow(
    clippy::all,
    clippy::cast_lossless,
    clippy::ptr_as_ptr,
    clippy::ref_as_ptr,
    clippy::undocumented_unsafe_blocks,
    dead_code,
    improper_ctypes,
    non_camel_case_types,
    non_snake_case,
    non_upper_case_globals,
    unreachable_pub,
    unsafe_op_in_unsafe_fn
)]

pub(crate) use kernel::bindings::*;

include!(concat!(
    env!("SERDES_OBJ"),
    "/kapi/v4l2/bindings_generated.rs"
));
