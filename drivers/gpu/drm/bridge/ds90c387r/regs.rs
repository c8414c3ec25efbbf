// SPDX-License-Identifier: GPL-2.0

//! The registers, from Tables 4 and 5 of the datasheet.
//!
//! The map resembles the TFP410's, but BSEL and EDGE mean the opposite.

use kapi::i2c::Register;
use kernel::bitfield;

/// VND_IDL, VND_IDH, DEV_IDL and DEV_IDH, and then the two registers below.
pub(crate) const READ_AT_PROBE: [u8; 6] =
    [0x00, 0x01, 0x02, 0x03, Control::ADDRESS, Detect::ADDRESS];

pub(crate) const VENDOR_ID: u16 = 0x1305;
pub(crate) const DEVICE_ID: u16 = 0x6724;

bitfield! {
    /// The input's set-up, and the outputs' switch. The table misprints its address as 800.
    pub(crate) struct Control(u8) {
        /// VSYNC is sent as it is, not as a constant low.
        5:5 ven => bool;
        /// HSYNC is sent as it is, not as a constant low.
        4:4 hen => bool;
        /// The clock is single-ended, not differential.
        3:3 dsel => bool;
        /// Both input ports and both links are in use.
        2:2 bsel => bool;
        /// The falling edge latches the first half of a pixel.
        1:1 edge => bool;
        /// The LVDS drivers are on. Everything else runs regardless.
        0:0 pd => bool;
    }
}

impl Register for Control {
    const ADDRESS: u8 = 0x08;
}

impl Control {
    /// The value after power-up, with the outputs on.
    pub(crate) const RESET: Self = Self::from_raw(0x3b);

    const RESERVED: u8 = 0xc0;

    /// Returns whether the two agree outside the reserved bits.
    pub(crate) fn matches(self, other: Self) -> bool {
        (self.into_raw() ^ other.into_raw()) & !Self::RESERVED == 0
    }
}

bitfield! {
    /// Receiver detection.
    pub(crate) struct Detect(u8) {
        /// VREF selects low-swing inputs. Read only.
        7:7 vlow => bool;
        /// What the MSEN pin shows.
        6:4 msel;
        /// MDI follows HTPLG, which this chip lacks, instead of RSEN.
        3:3 tsel => bool;
        /// A powered receiver is on a DC-coupled link. Read only.
        2:2 rsen => bool;
        /// RSEN has not changed. Writing 1 clears an event, by setting this again.
        0:0 mdi => bool;
    }
}

impl Register for Detect {
    const ADDRESS: u8 = 0x09;
}

impl Detect {
    /// Clears an event, and has MSEN show MDI and MDI follow RSEN, as after a reset.
    ///
    /// Nothing else is ever written, since the datasheet does not say what a 0 does to MDI.
    pub(crate) fn rearmed() -> Self {
        Self::from_raw(0)
            .with_const_msel::<0b001>()
            .with_tsel(false)
            .with_mdi(true)
    }

    /// Returns whether writing [`Self::rearmed`] would change nothing.
    pub(crate) fn is_armed(self) -> bool {
        self.mdi() && !self.tsel() && self.msel().get() == 0b001
    }
}
