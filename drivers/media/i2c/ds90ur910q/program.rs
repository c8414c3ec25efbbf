// SPDX-License-Identifier: GPL-2.0

//! What to write to the chip, as a pure function of the board and the mode.

use crate::{
    config::{Mode, Settings, Slew},
    regs::{self, *},
};
use core::ops::RangeInclusive;
use kapi::i2c::Register;
use kapi_v4l2::{dv::Polarity, mbus::Clock};
use kernel::prelude::*;
use wire::{ds90ur910q::PhyTiming, Timing};

/// The most pixels in a line of the pattern generator, and the most lines, blanking included.
pub(crate) const PATTERN_LIMIT: (u32, u32) = (1 << 11, 1 << 10);

/// Where the picture comes from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Picture {
    Link,
    Pattern,
}

/// What the CSI-2 lanes do.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Lanes {
    Quiet,
    Running,
}

/// The values of the registers in [`regs::BLOCKS`], by address.
#[derive(Clone, Copy)]
pub(crate) struct Program([u8; regs::END]);

impl Program {
    /// Fails with [`ERANGE`] if the pattern is asked for and the mode is over [`PATTERN_LIMIT`].
    pub(crate) fn new(
        settings: &Settings,
        mode: &Mode,
        picture: Picture,
        lanes: Lanes,
    ) -> Result<Self> {
        let mut this = Self::reset();
        this.set_input(settings)?;
        this.set_output(settings, mode.phy)?;
        if picture == Picture::Pattern {
            this.set_pattern(&mode.timing)?;
        }
        if lanes == Lanes::Quiet {
            this.set(Ulps::quiet());
        }
        Ok(this)
    }

    fn reset() -> Self {
        let mut this = Self([0; regs::END]);
        for &(address, value) in &regs::RESET {
            this.set_byte(address, value);
        }
        this
    }

    /// Returns the values of one of [`regs::BLOCKS`].
    pub(crate) fn block(&self, block: &RangeInclusive<u8>) -> &[u8] {
        let range = usize::from(*block.start())..=usize::from(*block.end());
        self.0.get(range).unwrap_or_default()
    }

    /// Returns the address and value of a register that a reset would change, if there is one.
    pub(crate) fn witness(&self) -> Option<(u8, u8)> {
        (0..)
            .zip(self.0.iter().zip(&Self::reset().0))
            .find_map(|(address, (&value, &reset))| (value != reset).then_some((address, value)))
    }

    /// Ignores an address that is past the last one programmed.
    pub(crate) fn set_byte(&mut self, address: u8, value: u8) {
        if let Some(byte) = self.0.get_mut(usize::from(address)) {
            *byte = value;
        }
    }

    fn get<R: Register>(&self) -> R {
        self.0.get(usize::from(R::ADDRESS)).map_or(0, |&v| v).into()
    }

    fn set<R: Register>(&mut self, value: R) {
        self.set_byte(R::ADDRESS, value.into());
    }

    fn set_input(&mut self, settings: &Settings) -> Result {
        let mut config1 = Config1::from(0).with_slew(settings.slew == Slew::Fast);
        if let Some(input) = settings.input {
            config1 = config1
                .with_usereg(true)
                .try_with_mode(input.serializer as u8)?;
            let level = input.equalizer.level();
            self.set(EqControl::from(0).with_enable(true).try_with_level(level)?);
        }
        self.set(config1);
        self.set(self.get::<Config2>().try_with_omap(settings.omap as u8)?);

        if let Some(swing) = settings.cmlout_swing {
            let ones = 1u8.checked_shl(swing).ok_or(EINVAL)? - 1;
            self.set(CmlOut::from(0).with_enable(true).try_with_vod(ones)?);
        }
        Ok(())
    }

    fn set_output(&mut self, settings: &Settings, phy: PhyTiming) -> Result {
        let manual = settings.csi_timing.filter(|_| phy == PhyTiming::Manual);
        self.set(
            CsiConfig::from(0)
                .with_inv_vs(settings.vsync == Polarity::High)
                .with_inv_de(settings.data_enable == Polarity::Low)
                .with_cont_clock(settings.clock == Clock::Continuous)
                .with_external_timing(manual.is_some()),
        );

        let [low, high] = settings.frame_gap.0.to_le_bytes();
        self.set_byte(CSI_FRM_GAP_0, low);
        self.set_byte(CSI_FRM_GAP_1, high);

        let [clk_prepare, clk_zero, clk_trail, clk_post, zero, trail, exit, prepare, lpx] =
            manual.unwrap_or_default();
        self.set(CsiTiming0::from(0).try_with_tclk_prepare(clk_prepare)?);
        let timing = CsiTiming1::from(0).try_with_tclk_zero(clk_zero)?;
        self.set(timing.try_with_tclk_trail(clk_trail)?);
        let timing = CsiTiming2::from(0).try_with_tclk_post(clk_post)?;
        self.set(timing.try_with_ths_zero(zero)?);
        let timing = CsiTiming3::from(0).try_with_ths_trail(trail)?;
        self.set(timing.try_with_ths_exit(exit)?);
        let timing = CsiTiming4::from(0).try_with_ths_prepare(prepare)?;
        self.set(timing.try_with_tlpx(lpx)?);
        Ok(())
    }

    /// Assumed: each field holds its size less one, as the reset values then give a Table 7 mode.
    fn set_pattern(&mut self, Timing { h, v, .. }: &Timing) -> Result {
        if h.total() > PATTERN_LIMIT.0 || v.total() > PATTERN_LIMIT.1 {
            return Err(ERANGE);
        }
        let mut split = |low_register, size: u32| {
            let [low, high, ..] = size.saturating_sub(1).to_le_bytes();
            self.set_byte(low_register, low);
            high
        };
        let height = Pattern::from(0)
            .try_with_act_vert_msb(split(ACT_VERT_LSB, v.active))?
            .try_with_tot_vert_msb(split(TOT_VERT_LSB, v.total()))?;
        let width = PatternWidth::from(0)
            .try_with_act_horiz_msb(split(ACT_HORIZ_LSB, h.active))?
            .try_with_tot_horiz_msb(split(TOT_HORIZ_LSB, h.total()))?;

        // CSI-2 carries no porches. They keep their reset size of 10 where the blanking has room.
        split(PORCH_VERT, (v.blanking() / 3).min(10));
        split(SYNC_VERT, (v.blanking() / 3).min(10));
        split(PORCH_HORIZ, (h.blanking() / 3).min(10));

        self.set(height.with_enable(true));
        self.set(width);
        Ok(())
    }
}

#[cfg(CONFIG_SERDES_KUNIT_TEST)]
#[path = "program_tests.rs"]
mod tests;
