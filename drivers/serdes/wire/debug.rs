// SPDX-License-Identifier: GPL-2.0

//! `Debug` for the types that hold 64-bit numbers.
//!
//! Deriving it would be a trap: `core` prints such a number by 64-bit division, which panics a
//! 32-bit arm kernel.

use crate::{csi2, ds99r, lvds, Framer};
use core::fmt;

macro_rules! like_display {
    ($($type:ty),*) => {$(
        impl fmt::Debug for $type {
            #[inline]
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }
    )*};
}

macro_rules! by_name {
    ($($type:ty),*) => {$(
        impl fmt::Debug for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($type)).finish_non_exhaustive()
            }
        }
    )*};
}

like_display!(crate::BitRate, crate::Hertz, crate::Location, crate::Picos);
by_name!(
    csi2::Verifier,
    ds99r::Decoder,
    ds99r::Deserializer,
    Framer,
    lvds::Decoder,
    lvds::Encoder
);
