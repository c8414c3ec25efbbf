// SPDX-License-Identifier: GPL-2.0

//! What all four parts have: a supply, a power-down pin, and a PLL that takes its time.

use kapi::{delay, power::Power};
use kernel::{
    device::{Bound, Device},
    prelude::*,
    time::Delta,
};
use wire::Part;

/// A part's power. That is all there is to a DS90CR286A or a DS90CR216A.
///
/// Their datasheet gives no order. TI's for the sibling DS90CR287 is supply, clock, PWR DWN.
pub struct Pll {
    part: Part,
    power: Power,
}

impl Pll {
    /// Takes the supply and the pin as a boot loader left them. Reports a failure.
    ///
    /// Call it last, since a probe that is deferred after it turns the chip off.
    pub fn get(dev: &Device<Bound>, part: Part) -> Result<Self> {
        let power = Power::get_as_found(dev, &[c"power"])?;
        Ok(Self { part, power })
    }

    pub(crate) fn may_be_running(&self) -> bool {
        self.power.may_be_running()
    }

    /// Powers the chip, and holds it in power-down. Its input may have no clock yet.
    pub fn supply(&mut self) -> Result {
        self.power.standby()
    }

    /// Ends the power-down, once the input is clocked.
    pub fn wake(&mut self) -> Result {
        self.power.on()
    }

    /// Gives the PLL the longest time that it can take, for want of a pin that tells.
    pub fn wait(&self) {
        delay::sleep(Delta::from_micros(self.part.lock_time().0.into()));
    }

    /// Undoes [`Self::wake`].
    pub fn power_down(&mut self) {
        self.power.power_down();
    }

    /// Undoes everything.
    pub fn off(&mut self) {
        self.power.off();
    }
}
