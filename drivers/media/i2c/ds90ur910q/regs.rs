// SPDX-License-Identifier: GPL-2.0

//! The registers (Table 6).
//!
//! No reset value is stated here. The driver changes fields in what it has read, so that reserved
//! bits, and whatever the board does not ask about, stay as the chip has them.

use core::ops::Range;

/// The address after the last register that the driver programs.
pub(crate) const END: usize = 0x24;

/// A value for each address below [`END`].
pub(crate) type Image = [u8; END];

/// The runs that those registers are read in.
pub(crate) const READ_RUNS: [Range<u8>; 2] = [0x01..0x05, 0x11..0x24];

/// The runs that they are written in. The lanes come last.
pub(crate) const WRITE_RUNS: [Range<u8>; 4] = [0x01..0x05, 0x11..0x19, 0x1b..0x24, 0x19..0x1a];

/// The first of the registers that hold [`CHIP_ID`].
pub(crate) const CSI_ID0: u8 = 0x30;
pub(crate) const CHIP_ID: [u8; 6] = *b"_UR910";

/// Neighbouring bits of one register.
#[derive(Clone, Copy)]
pub(crate) struct Field {
    pub(crate) address: u8,
    pub(crate) mask: u8,
}

impl Field {
    const fn new(address: u8, high: u32, low: u32) -> Self {
        let mask = u8::MAX >> (7 - high) & u8::MAX << low;
        Self { address, mask }
    }

    /// Puts as much of `value` as fits into this field of `image`, and returns the whole register.
    pub(crate) fn insert(self, image: &mut Image, value: u8) -> u8 {
        let bits = value.checked_shl(self.mask.trailing_zeros()).unwrap_or(0);
        image.get_mut(usize::from(self.address)).map_or(0, |byte| {
            *byte = *byte & !self.mask | bits & self.mask;
            *byte
        })
    }
}

macro_rules! fields {
    ($($address:literal { $($(#[$doc:meta])* $high:literal : $low:literal $name:ident;)* })*) => {
        $($($(#[$doc])* pub(crate) const $name: Field = Field::new($address, $high, $low);)*)*
    };
}

fields! {
    0x01 {
        /// Faster edges on LOCK and PASS.
        5:5 SLEW;
        /// The serializer, as in Table 1.
        3:2 MODE;
        /// Stops the chip, but keeps the registers.
        1:1 SLEEP;
        /// Takes [`MODE`] and the equalizer from the registers, in place of the straps.
        0:0 USEREG;
    }
    0x02 {
        /// How 6-bit colours become 8-bit ones.
        5:4 OMAP;
    }
    // Assumed: the table gives only one field, 7:4, for the three-bit level. Zero is off under
    // every reading.
    0x03 {
        /// As in Table 2.
        7:5 EQ_LEVEL;
        4:4 EQ_ENABLE;
    }
    0x04 {
        7:7 CMLOUT;
        /// The swing, as a number of ones from the lowest bit up.
        6:0 VOD;
    }
    0x11 {
        /// VS is active high.
        7:7 CCI_INV_VS;
        6:6 CCI_CONT_CLOCK;
        /// Takes the D-PHY timing from [`CSI_TIMING`].
        1:1 CCI_EXTERNAL_TIMING;
        /// Assumed: DE is active low. The table's wording is garbled.
        0:0 CCI_INV_DE;
    }
    0x12 { 7:0 CSI_FRM_GAP_LOW; }
    0x13 { 7:0 CSI_FRM_GAP_HIGH; }
    0x14 { 4:0 TCLK_PREPARE; }
    0x15 { 7:3 TCLK_ZERO; 2:0 TCLK_TRAIL; }
    0x16 { 7:4 TCLK_POST; 3:0 THS_ZERO; }
    0x17 { 6:4 THS_TRAIL; 3:0 THS_EXIT; }
    0x18 { 7:3 THS_PREPARE; 2:0 TLPX; }
    0x19 {
        /// ULPS_MODE and ULPS_EN.
        1:0 ULPS;
    }
    0x1b { 6:5 ACT_VERT_MSB; 4:3 TOT_VERT_MSB; 0:0 PATGEN; }
    0x1c { 7:0 TOT_VERT_LSB; }
    0x1d { 7:0 ACT_VERT_LSB; }
    0x1e { 5:3 ACT_HORIZ_MSB; 2:0 TOT_HORIZ_MSB; }
    0x1f { 7:0 ACT_HORIZ_LSB; }
    0x20 { 7:0 TOT_HORIZ_LSB; }
    0x21 { 7:0 PORCH_VERT; }
    0x22 { 7:0 SYNC_VERT; }
    0x23 { 7:0 PORCH_HORIZ; }
}

/// The value of [`ULPS`] that stops every lane and their PLL. LOCK may stop with it.
pub(crate) const ULPS_ALL: u8 = 0b11;

/// The D-PHY timing, in the order of `ti,csi-timing`.
pub(crate) const CSI_TIMING: [Field; 9] = [
    TCLK_PREPARE,
    TCLK_ZERO,
    TCLK_TRAIL,
    TCLK_POST,
    THS_ZERO,
    THS_TRAIL,
    THS_EXIT,
    THS_PREPARE,
    TLPX,
];
