// SPDX-License-Identifier: GPL-2.0

//! The registers (Table 6). Reserved bits are written with their reset values.

use core::ops::RangeInclusive;
use kapi::i2c::Register;

/// The registers that the driver programs, in the runs that it writes them in. The lanes come last.
pub(crate) const BLOCKS: [RangeInclusive<u8>; 4] =
    [0x01..=0x04, 0x11..=0x18, 0x1b..=0x23, 0x19..=0x19];

/// The address after the last register of [`BLOCKS`].
pub(crate) const END: usize = 0x24;

/// The registers of [`BLOCKS`] that do not reset to zero, with their values.
pub(crate) const RESET: [(u8, u8); 10] = [
    (Config2::ADDRESS, 0x04),
    (Pattern::ADDRESS, 0x30),
    (TOT_VERT_LSB, 0x0f),
    (ACT_VERT_LSB, 0xdf),
    (PatternWidth::ADDRESS, 0x25),
    (ACT_HORIZ_LSB, 0xff),
    (TOT_HORIZ_LSB, 0xff),
    (PORCH_VERT, 0x09),
    (SYNC_VERT, 0x09),
    (PORCH_HORIZ, 0x09),
];

pub(crate) const CSI_FRM_GAP_0: u8 = 0x12;
pub(crate) const CSI_FRM_GAP_1: u8 = 0x13;
pub(crate) const TOT_VERT_LSB: u8 = 0x1c;
pub(crate) const ACT_VERT_LSB: u8 = 0x1d;
pub(crate) const ACT_HORIZ_LSB: u8 = 0x1f;
pub(crate) const TOT_HORIZ_LSB: u8 = 0x20;
pub(crate) const PORCH_VERT: u8 = 0x21;
pub(crate) const SYNC_VERT: u8 = 0x22;
pub(crate) const PORCH_HORIZ: u8 = 0x23;

/// The first of the registers that hold [`CHIP_ID`].
pub(crate) const CSI_ID0: u8 = 0x30;
pub(crate) const CHIP_ID: [u8; 6] = *b"_UR910";

macro_rules! registers {
    ($($(#[$attribute:meta])* $name:ident @ $address:literal { $($fields:tt)* })*) => {$(
        kernel::bitfield! {
            $(#[$attribute])*
            pub(crate) struct $name(u8) { $($fields)* }
        }

        impl Register for $name {
            const ADDRESS: u8 = $address;
        }
    )*};
}

registers! {
    /// CONFIG1.
    Config1 @ 0x01 {
        /// Faster edges on LOCK and PASS.
        5:5 slew;
        /// The serializer, as in Table 1.
        3:2 mode;
        /// Stops the chip, but keeps the registers.
        1:1 sleep;
        /// Takes `mode` and [`EqControl`] in place of the straps.
        0:0 usereg;
    }

    /// CONFIG2.
    Config2 @ 0x02 {
        /// How 6-bit colours become 8-bit ones.
        5:4 omap;
    }

    /// EQ Control. Assumed: the table gives only one field, 7:4, for the three-bit level.
    EqControl @ 0x03 {
        /// As in Table 2.
        7:5 level;
        4:4 enable;
    }

    /// CMLOUT Config.
    CmlOut @ 0x04 {
        7:7 enable;
        /// The swing, as a number of ones from the lowest bit up.
        5:0 vod;
    }

    /// CSI config.
    CsiConfig @ 0x11 {
        /// VS is active high.
        7:7 inv_vs;
        6:6 cont_clock;
        /// Takes the D-PHY timing from the CSI_TIMING registers.
        1:1 external_timing;
        /// Assumed: DE is active low. The table's wording is garbled.
        0:0 inv_de;
    }

    /// CSI_TIMING0.
    CsiTiming0 @ 0x14 {
        4:0 tclk_prepare;
    }

    /// CSI_TIMING1.
    CsiTiming1 @ 0x15 {
        7:3 tclk_zero;
        2:0 tclk_trail;
    }

    /// CSI_TIMING2.
    CsiTiming2 @ 0x16 {
        7:4 tclk_post;
        3:0 ths_zero;
    }

    /// CSI_TIMING3.
    CsiTiming3 @ 0x17 {
        6:4 ths_trail;
        3:0 ths_exit;
    }

    /// CSI_TIMING4.
    CsiTiming4 @ 0x18 {
        7:3 ths_prepare;
        2:0 tlpx;
    }

    /// CSI_ULPS.
    Ulps @ 0x19 {
        /// Also stops the clock lane and its PLL.
        1:1 mode;
        0:0 enable;
    }

    /// CSI_UNH1.
    Pattern @ 0x1b {
        6:5 act_vert_msb;
        4:3 tot_vert_msb;
        0:0 enable;
    }

    /// CSI_UNH4.
    PatternWidth @ 0x1e {
        5:3 act_horiz_msb;
        2:0 tot_horiz_msb;
    }
}

impl Ulps {
    /// All lanes in the ultra-low-power state. Assumed: LOCK does not need the clock lane's PLL.
    pub(crate) fn quiet() -> Self {
        Self::from(0).with_mode(true).with_enable(true)
    }
}
