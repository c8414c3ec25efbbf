// SPDX-License-Identifier: GPL-2.0

//! The DS90UR910Q's registers (Table 6).

use crate::{
    bus::{store, Registers},
    readings::{Reading::*, Unkind},
    signal::{Omap, Raster},
};
use core::ops::RangeInclusive;

/// A register, and a bit in it.
#[derive(Clone, Copy)]
pub(super) struct Bit(u8, u8);

const DEVID_EN: Bit = Bit(0x00, 0);
const USEREG: Bit = Bit(0x01, 0);
pub(super) const SLEEP: Bit = Bit(0x01, 1);
/// Assumed: the table gives EQ four bits, and the chip has eight levels.
const EQ_ENABLE: Bit = Bit(0x03, 4);
const CMLOUT: Bit = Bit(0x04, 7);
const CCI_INV_DE: Bit = Bit(0x11, 0);
pub(super) const CCI_EXTERNAL_TIMING: Bit = Bit(0x11, 1);
pub(super) const CCI_CONT_CLOCK: Bit = Bit(0x11, 6);
pub(super) const CCI_INV_VS: Bit = Bit(0x11, 7);
pub(super) const ULPS_MODE: Bit = Bit(0x19, 1);
pub(super) const ULPS_EN: Bit = Bit(0x19, 0);
pub(super) const PATGEN: Bit = Bit(0x1b, 0);

/// The features that have a switch, and the registers that matter only while it is on.
const FEATURES: [(Bit, RangeInclusive<u8>); 4] = [
    (USEREG, 0x03..=0x03),
    (CMLOUT, 0x04..=0x04),
    (CCI_EXTERNAL_TIMING, 0x14..=0x18),
    (PATGEN, 0x1b..=0x23),
];

/// The addresses above these are aliases.
const COUNT: u8 = 0x40;
const FIRST_READ_ONLY: u8 = 0x30;

/// Returns a register's value at reset, and the bits of it that are not reserved.
fn layout(index: u8) -> (u8, u8) {
    match index {
        0x00 => (0x30 << 1, 0xff),
        0x01 => (0x00, 0b1010_1111),
        0x02 => (0x04, 0b0011_0000),
        0x03 => (0x00, 0b1111_0000),
        0x04 | 0x12 | 0x13 | 0x15 | 0x16 | 0x18 => (0x00, 0xff),
        0x11 => (0x00, 0b1100_0011),
        0x14 => (0x00, 0b0001_1111),
        0x17 => (0x00, 0b0111_1111),
        0x19 => (0x00, 0b0000_0011),
        0x1b => (1 << 5 | 2 << 3, 0b0111_1001),
        0x1c => (0x0f, 0xff),
        0x1d => (0xdf, 0xff),
        0x1e => (4 << 3 | 5, 0b0011_1111),
        0x1f | 0x20 => (0xff, 0xff),
        0x21..=0x23 => (0x09, 0xff),
        0x30 => (b'_', 0),
        0x31 => (b'U', 0),
        0x32 => (b'R', 0),
        0x33 => (b'9', 0),
        0x34 => (b'1', 0),
        0x35 => (b'0', 0),
        0x36 | 0x3b => (0x01, 0),
        _ => (0x00, 0),
    }
}

fn reset_value(index: u8, unkind: Unkind) -> u8 {
    let (table, defined) = layout(index);
    let value = match index {
        0x11 if unkind.has(DeInverted) => 1 << CCI_INV_DE.1,
        _ if !unkind.has(ResetValues) => table,
        0x04 => 0x07,
        0x14..=0x18 => 0x55 & defined,
        // 640x480 in 800x525.
        0x1c => 0x0c,
        0x1e => 2 << 3 | 3,
        0x1f => 0x7f,
        0x20 => 0x1f,
        0x21..=0x23 => 0x04,
        _ => table,
    };
    match unkind.has(ReservedBits) && index < FIRST_READ_ONLY {
        true => value ^ !defined,
        false => value,
    }
}

pub(super) struct File {
    values: [u8; COUNT as usize],
    unkind: Unkind,
    /// Which of [`FEATURES`] have been on since the reset.
    used: [bool; FEATURES.len()],
}

impl File {
    pub(super) fn new(unkind: Unkind) -> Self {
        Self {
            values: core::array::from_fn(|index| reset_value(index as u8, unkind)),
            unkind,
            used: Default::default(),
        }
    }

    fn differs(&self, index: u8) -> bool {
        self.read(index) != Some(reset_value(index, self.unkind))
    }

    /// Returns bits `high` down to `low` of a register.
    fn field(&self, index: u8, high: u8, low: u8) -> u32 {
        let value = u32::from(self.read(index).unwrap_or(0));
        (value & ((2 << high) - 1)) >> low
    }

    pub(super) fn is_set(&self, Bit(index, bit): Bit) -> bool {
        self.field(index, bit, bit) != 0
    }

    /// Returns what stands in for the CONFIG and the EQ pins, if anything does.
    pub(super) fn overrides(&self) -> Option<(u32, u32)> {
        let eq = match self.unkind.has(EqLowBits) {
            true => self.field(0x03, 6, 4),
            false => self.field(0x03, 7, 5) * u32::from(self.is_set(EQ_ENABLE)),
        };
        self.is_set(USEREG).then_some((self.field(0x01, 3, 2), eq))
    }

    pub(super) fn expects_de_low(&self) -> bool {
        self.is_set(CCI_INV_DE) != self.unkind.has(DeInverted)
    }

    /// Returns the time from Frame End to Frame Start, in thirds of a pixel clock.
    pub(super) fn frame_gap(&self) -> u64 {
        8 * u64::from(self.field(0x13, 7, 0) << 8 | self.field(0x12, 7, 0))
    }

    pub(super) fn omap(&self) -> Omap {
        match self.field(0x02, 5, 4) {
            0b00 => Omap::TopBits,
            0b01 if self.unkind.has(BlackByPixel) => Omap::OnesUnlessPixelIsZero,
            0b01 => Omap::OnesUnlessComponentIsZero,
            _ => Omap::Zeros,
        }
    }

    /// Returns the pattern generator's raster, unless it lacks blanking.
    pub(super) fn pattern(&self) -> Option<Raster> {
        let less = u32::from(!self.unkind.has(PatternExactSizes));
        let size = |high: u32, low| (high << 8 | self.field(low, 7, 0)) + less;
        let height = size(self.field(0x1b, 6, 5), 0x1d);
        let vtotal = size(self.field(0x1b, 4, 3), 0x1c);
        let width = size(self.field(0x1e, 5, 3), 0x1f);
        let htotal = size(self.field(0x1e, 2, 0), 0x20);
        Raster::new([width, htotal, height, vtotal])
    }
}

impl Registers for File {
    /// Table 5.
    fn addresses(&self) -> &'static [u8] {
        &[0x3c, 0x3d, 0x36, 0x37]
    }

    fn soft_address(&self) -> Option<u8> {
        self.is_set(DEVID_EN)
            .then_some(self.field(0x00, 7, 1) as u8)
    }

    fn takes_bursts(&self) -> bool {
        true
    }

    fn count(&self) -> u8 {
        COUNT
    }

    /// Makes the ID "_UR916".
    fn other_id(&self) -> (u8, u8) {
        (0x35, b'6')
    }

    fn read(&self, index: u8) -> Option<u8> {
        self.values.get(usize::from(index % COUNT)).copied()
    }

    fn write(&mut self, index: u8, value: u8) -> Result<(), &'static str> {
        let index = index % COUNT;
        let stored = match self.values.get_mut(usize::from(index)) {
            Some(register) if index < FIRST_READ_ONLY => store(register, value, layout(index).1),
            _ => Err("is a write to a read-only register"),
        };
        let on = FEATURES.map(|(switch, _)| self.is_set(switch));
        self.used
            .iter_mut()
            .zip(on)
            .for_each(|(used, on)| *used |= on);
        stored?;
        // VOD is a run of up to six ones.
        let vod = value & 0x7f;
        match index == 0x04 && (vod > 0x3f || vod & (vod + 1) != 0) {
            true => Err("sets a VOD that the datasheet does not list"),
            false => Ok(()),
        }
    }

    fn changed(&self) -> Option<u8> {
        let idle = |index| {
            let mut off = FEATURES.iter().filter(|(switch, _)| !self.is_set(*switch));
            off.any(|(_, settings)| settings.contains(&index))
        };
        (0..FIRST_READ_ONLY).find(|&index| self.differs(index) && !idle(index))
    }

    fn overwritten(&self) -> Option<u8> {
        let unused = FEATURES
            .into_iter()
            .zip(self.used)
            .filter(|&(_, used)| !used);
        let mut settings = unused.flat_map(|((_, settings), _)| settings);
        settings.find(|&index| self.unkind.has(ResetValues) && self.differs(index))
    }
}
