// SPDX-License-Identifier: GPL-2.0

//! The pins and waits of the four parts that have nothing else, for their DRM and V4L2 drivers.
//!
//! A chip is supplied, then given its input clock, then woken, and only then drives its outputs.
//! The crate is in no module: it is all inline, and each driver carries what it uses.

#![forbid(unsafe_code)]

mod chip;
mod face;
mod lock;
mod pll;

pub use chip::{lock_pin, Chip, Straps};
pub use face::{is_camera, report_unknown};
pub use lock::{History, Lock};
pub use pll::Pll;
