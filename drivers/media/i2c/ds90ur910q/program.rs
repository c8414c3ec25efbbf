// SPDX-License-Identifier: GPL-2.0

//! What to write to the chip, as a pure function of the board and the mode.

use crate::{
    config::{Settings, Slew},
    regs::*,
};
use kapi_v4l2::{dv::Polarity, mbus::Clock};
use wire::Timing;

/// The most pixels in a line of the pattern generator, and the most lines, blanking included.
pub(crate) const PATTERN_LIMIT: (u32, u32) = (1 << 11, 1 << 10);

/// Timings within [`PATTERN_LIMIT`].
#[derive(Clone, Copy)]
pub(crate) struct Pattern(Timing);

impl Pattern {
    pub(crate) fn new(timing: &Timing) -> Option<Self> {
        let fits = timing.h.total() <= PATTERN_LIMIT.0 && timing.v.total() <= PATTERN_LIMIT.1;
        fits.then_some(Self(*timing))
    }
}

/// What the CSI-2 lanes do while they are out of ULPS.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Lanes {
    /// The clock lane stops in blanking, so that every lane visits LP-11. No bit holds them there.
    Standby,
    /// The clock is as the devicetree says.
    Running,
}

/// The fields that are asked for, and their values. It has no opinion on any other bit.
pub(crate) struct Program {
    pub(crate) mask: Image,
    pub(crate) values: Image,
}

impl Program {
    /// The chip as its straps set it up: awake, and sending what it receives.
    pub(crate) fn strapped() -> Self {
        let mut this = Self {
            mask: [0; END],
            values: [0; END],
        };
        for &field in &[
            USEREG,
            SLEEP,
            CCI_INV_VS,
            CCI_CONT_CLOCK,
            CCI_EXTERNAL_TIMING,
            ULPS,
            PATGEN,
        ] {
            this.set(field, 0);
        }
        this
    }

    pub(crate) fn new(settings: &Settings, pattern: Option<&Pattern>, lanes: Lanes) -> Self {
        let mut this = Self::strapped();
        this.set_input(settings);
        this.set_output(settings, lanes);
        if let Some(pattern) = pattern {
            this.set_pattern(pattern);
        }
        this
    }

    /// Returns a register that a reset would change, if there is one: each setting that matters
    /// is turned on by a bit that resets to zero.
    pub(crate) fn witness(&self) -> Option<u8> {
        u8::try_from(self.values.iter().position(|&value| value != 0)?).ok()
    }

    #[inline(never)]
    fn set(&mut self, field: Field, value: u8) {
        field.insert(&mut self.mask, u8::MAX);
        field.insert(&mut self.values, value);
    }

    /// Sets a value that takes two fields, of which `low` is a whole register.
    fn set_wide(&mut self, low: Field, high: Field, value: u32) {
        let [low_byte, high_byte, ..] = value.to_le_bytes();
        self.set(low, low_byte);
        self.set(high, high_byte);
    }

    fn set_input(&mut self, settings: &Settings) {
        if let Some(input) = settings.input {
            let level = input.equalizer.level();
            self.set(USEREG, 1);
            self.set(MODE, input.serializer as u8);
            self.set(EQ_LEVEL, level);
            self.set(EQ_ENABLE, (level > 0).into());
        }
        if let Some(slew) = settings.slew {
            self.set(SLEW, (slew == Slew::Fast).into());
        }
        if let Some(omap) = settings.omap {
            self.set(OMAP, omap as u8);
        }
        if let Some(swing) = settings.cmlout_swing {
            self.set(CMLOUT, 1);
            self.set(VOD, !u8::MAX.checked_shl(swing).unwrap_or(0));
        }
    }

    fn set_output(&mut self, settings: &Settings, lanes: Lanes) {
        let continuous = lanes == Lanes::Running && settings.clock == Clock::Continuous;
        self.set(CCI_CONT_CLOCK, continuous.into());
        self.set(CCI_INV_VS, (settings.vsync == Polarity::High).into());
        // Whichever way round this bit is, its reset value suits an ordinary DE.
        if let Some(polarity) = settings.data_enable {
            self.set(CCI_INV_DE, (polarity == Polarity::Low).into());
        }
        if let Some(gap) = settings.frame_gap {
            self.set_wide(CSI_FRM_GAP_LOW, CSI_FRM_GAP_HIGH, gap.0.into());
        }
        if let Some(values) = &settings.csi_timing {
            self.set(CCI_EXTERNAL_TIMING, 1);
            for (&field, &value) in CSI_TIMING.iter().zip(values) {
                self.set(field, value);
            }
        }
    }

    /// Assumed: each field holds its size less one, as the reset values then give a Table 7 mode.
    fn set_pattern(&mut self, Pattern(Timing { h, v, .. }): &Pattern) {
        let less_one = |size: u32| size.saturating_sub(1);
        self.set_wide(ACT_VERT_LSB, ACT_VERT_MSB, less_one(v.active));
        self.set_wide(TOT_VERT_LSB, TOT_VERT_MSB, less_one(v.total()));
        self.set_wide(ACT_HORIZ_LSB, ACT_HORIZ_MSB, less_one(h.active));
        self.set_wide(TOT_HORIZ_LSB, TOT_HORIZ_MSB, less_one(h.total()));

        // CSI-2 carries no porches. They keep their reset size of 10 where the blanking has room.
        let porch = |blanking: u32| less_one((blanking / 3).min(10)) as u8;
        self.set(PORCH_VERT, porch(v.blanking()));
        self.set(SYNC_VERT, porch(v.blanking()));
        self.set(PORCH_HORIZ, porch(h.blanking()));
        self.set(PATGEN, 1);
    }
}

/// The bits that programs have asked for so far, and what the chip had in them before.
pub(crate) struct Ledger {
    taken: Image,
    original: Image,
}

impl Ledger {
    pub(crate) const EMPTY: Self = Self {
        taken: [0; END],
        original: [0; END],
    };

    /// Returns `current` with the fields of `program`, and with those put back that only an earlier
    /// program asked for.
    pub(crate) fn apply(&mut self, program: &Program, current: &Image) -> Image {
        let mut image = *current;
        let ledger = self.taken.iter_mut().zip(&mut self.original);
        let asked = program.mask.iter().zip(&program.values);
        for ((byte, (taken, original)), (mask, values)) in image.iter_mut().zip(ledger).zip(asked) {
            *original |= *byte & mask & !*taken;
            *taken |= mask;
            *byte = *byte & !*taken | *original & !mask | values;
        }
        image
    }
}
