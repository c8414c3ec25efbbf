// SPDX-License-Identifier: GPL-2.0

//! Wire formats and limits of TI's LVDS serializers and deserializers.
//!
//! The crate does not allocate, uses no floating point and no `unsafe`, and does not panic on any
//! input. The same source builds with Kbuild and with cargo.

// Kbuild passes `no_std` itself, and a second one is a warning.
#![cfg_attr(not(CONFIG_RUST), no_std)]
#![forbid(unsafe_code)]
#![warn(clippy::indexing_slicing, clippy::missing_inline_in_public_items)]

pub mod dphy;
pub mod ds90c387r;
pub mod ds90ur910q;
mod part;
mod pixel;
#[cfg(CONFIG_RUST)]
mod printk;
mod timing;
mod units;

pub use part::{Links, Mapping, Part};
pub use pixel::{Control, Depth, Pixel, Rgb};
pub use timing::{Axis, Timing};
pub use units::{BitRate, ClockError, ClockRange, Hertz, Micros, Millihertz, Picos};
