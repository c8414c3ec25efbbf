// SPDX-License-Identifier: GPL-2.0

//! Wire formats and limits of TI's LVDS serializers and deserializers.
//!
//! The crate does not allocate, uses no floating point and no `unsafe`, and does not panic on any
//! input. The same source builds with Kbuild and with cargo.
//!
//! - Limits and link arithmetic: [`Part`], [`Timing`], [`ds90c387r`], [`ds90ur910q`], [`dphy`],
//!   [`parallel`]. These are all inline, so a driver that uses only them does not depend on
//!   `serdes_wire.ko`.
//! - Formats: [`ddr`], [`lvds`], [`camera_link`], [`ds99r`], [`csi2`]. A decoder takes its stream
//!   in pieces of any size, reports each [`Violation`] to a callback, and carries on.
//! - Test aids: [`Pattern`], [`Framer`], [`skew`].
//!
//! # Examples
//!
//! Send a line over DC-balanced lanes, and catch a broken wire:
//!
//! ```
//! use wire::lvds::{Coding, Decoder, Encoder, Format, Word};
//! use wire::{Links, Location, Pattern, Pixel};
//!
//! let format = Format::new(Coding::Balanced, Links::Dual);
//! let line: [Pixel; 64] =
//!     core::array::from_fn(|x| Pixel::active(Pattern::ColorBars.pixel(x as u32, 0, 64)));
//! let mut words = [Word::default(); 32];
//! Encoder::new(format).encode(&line, &mut words);
//!
//! let mut seen = [Pixel::default(); 64];
//! Decoder::new(format).decode(&words, &mut seen, &mut |violation| panic!("{violation}"));
//! assert_eq!(seen, line);
//!
//! let mut violations = Vec::new();
//! let broken = words.map(|word| word.with_lane(5, 0));
//! Decoder::new(format).decode(&broken, &mut seen, &mut |violation| violations.push(violation));
//! assert_eq!(violations[0].at, Location::Lane { clock: 1, lane: 5 });
//! ```

// Kbuild passes `no_std` itself, and a second one is a warning.
#![cfg_attr(not(CONFIG_RUST), no_std)]
#![forbid(unsafe_code)]
#![warn(clippy::indexing_slicing)]

// What drivers use. The lint keeps their modules free of this one's symbols.
#[warn(clippy::missing_inline_in_public_items)]
pub mod dphy;
#[warn(clippy::missing_inline_in_public_items)]
pub mod ds90c387r;
#[warn(clippy::missing_inline_in_public_items)]
pub mod ds90ur910q;
#[warn(clippy::missing_inline_in_public_items)]
pub mod parallel;
#[warn(clippy::missing_inline_in_public_items)]
mod part;
#[warn(clippy::missing_inline_in_public_items)]
mod pixel;
#[warn(clippy::missing_inline_in_public_items)]
mod timing;
#[warn(clippy::missing_inline_in_public_items)]
mod units;

pub mod camera_link;
pub mod csi2;
pub mod ddr;
mod debug;
pub mod ds99r;
mod framer;
pub mod lvds;
mod pattern;
#[cfg(HAS_OWN_DISPLAY)]
mod printk;
pub mod skew;
mod violation;

pub use framer::{Framer, Position};
pub use part::{Links, Mapping, Part};
pub use pattern::Pattern;
pub use pixel::{Control, Depth, Pixel, Rgb};
pub use timing::{Axis, Timing};
pub use units::{BitRate, ClockError, ClockRange, Hertz, Micros, Millihertz, Picos};
pub use violation::{Location, Rule, Violation};
