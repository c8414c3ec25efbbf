// SPDX-License-Identifier: GPL-2.0

//! The DS90C387R's 12-bit double-data-rate input (Tables 7 to 9).
//!
//! Every level on the data pins is legal, so there is nothing to verify in them. A wrong clock edge
//! shows as wrong colours, and [`Framer`](crate::Framer) verifies the control signals.
//!
//! ```
//! use wire::{ddr::Edges, Rgb};
//!
//! let edges = Edges::one_port(Rgb::new(0x12, 0x34, 0x56));
//! assert_eq!((edges.first, edges.second), (0x456, 0x123));
//! ```

use crate::{Mapping, Rgb};

const PORT: u32 = 0xfff;

/// The data pins during one clock. Bit n is pin Dn.
#[derive(Clone, Copy, Debug, Default, Eq, Hash, PartialEq)]
pub struct Edges {
    /// At the primary edge, E1: blue and the low half of green.
    pub first: u32,
    /// At the secondary edge, E2: the high half of green, and red.
    pub second: u32,
}

impl Edges {
    /// Puts a pixel on D0 to D11.
    #[inline]
    pub const fn one_port(rgb: Rgb) -> Self {
        Self::two_ports(rgb, Rgb::BLACK)
    }

    /// Puts the first pixel of a pair on D0 to D11, and the second on D12 to D23.
    #[inline]
    pub const fn two_ports(odd: Rgb, even: Rgb) -> Self {
        let (odd, even) = (odd.xrgb(), even.xrgb());
        Self {
            first: odd & PORT | (even & PORT) << 12,
            second: odd >> 12 | even & PORT << 12,
        }
    }

    /// Returns the pixel on each port.
    #[inline]
    pub const fn pixels(self) -> [Rgb; 2] {
        [
            Rgb::from_xrgb(self.first & PORT | self.second << 12),
            Rgb::from_xrgb(self.first >> 12 & PORT | self.second & PORT << 12),
        ]
    }
}

/// Returns the colour that must reach the pins for the lanes to carry `rgb` in `mapping`.
///
/// The part itself always sends `jeida-24`. A board gets `vesa-24` by moving the top two bits of
/// each component to the bottom.
#[inline]
pub const fn permute(mapping: Mapping, rgb: Rgb) -> Rgb {
    match mapping {
        Mapping::Jeida18 | Mapping::Jeida24 => rgb,
        Mapping::Vesa24 => rotate(rgb, 2),
    }
}

/// Undoes [`permute`].
#[inline]
pub(crate) const fn unpermute(mapping: Mapping, rgb: Rgb) -> Rgb {
    match mapping {
        Mapping::Jeida18 | Mapping::Jeida24 => rgb,
        Mapping::Vesa24 => rotate(rgb, 6),
    }
}

/// Rotates each component left.
#[inline]
const fn rotate(rgb: Rgb, bits: u32) -> Rgb {
    let low = ((1 << bits) - 1) * 0x01_0101;
    Rgb::from_xrgb(rgb.xrgb() << bits & !low | rgb.xrgb() >> (8 - bits) & low)
}
