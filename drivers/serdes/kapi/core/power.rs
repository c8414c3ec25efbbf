// SPDX-License-Identifier: GPL-2.0

//! A chip's supplies and its power-down pin, switched together and in order.

use crate::{
    compat::native,
    dev_err_probe,
    gpio::{Level, Output, SharedOutput},
    property::Node,
};
use kernel::{
    device::{Bound, Device},
    prelude::*,
    regulator::{Disabled, Enabled, Regulator},
    str::CString,
    sync::aref::ARef,
};

/// A regulator whose state is known only at run time. One of the last two is set.
struct Supply {
    name: &'static CStr,
    /// It was on at probe, and has not been asked to go off since.
    found_on: bool,
    disabled: Option<Regulator<Disabled>>,
    enabled: Option<Regulator<Enabled>>,
}

impl Supply {
    fn enable(&mut self) -> Result {
        match self.disabled.take().map(Regulator::try_into_enabled) {
            Some(Ok(regulator)) => self.enabled = Some(regulator),
            Some(Err(failure)) => {
                self.disabled = Some(failure.regulator);
                return Err(failure.error);
            }
            None => {}
        }
        Ok(())
    }

    fn disable(&mut self) -> Result {
        match self.enabled.take().map(Regulator::try_into_disabled) {
            Some(Ok(regulator)) => self.disabled = Some(regulator),
            Some(Err(failure)) => {
                self.enabled = Some(failure.regulator);
                return Err(failure.error);
            }
            None => {}
        }
        Ok(())
    }
}

enum PowerDown {
    Tied,
    Own(Output),
    Shared(SharedOutput),
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Off,
    /// The supplies are on, and the pin is asserted.
    Supplied,
    On,
}

/// The optional supplies and optional `powerdown-gpios` of a chip. Dropping it turns the chip off.
///
/// The time that a rail takes to settle is the regulator's to know, as its `startup-delay-us`.
pub struct Power {
    supplies: KVec<Supply>,
    powerdown: PowerDown,
    stage: Stage,
    /// It is dropped last, since a regulator points to its consumer without a reference.
    dev: ARef<Device>,
}

impl Power {
    /// Gets each `<name>-supply` that the device has, and holds the chip in power-down. Reports a
    /// failure.
    pub fn get(dev: &Device<Bound>, names: &[&'static CStr]) -> Result<Self> {
        let mut this = Self::supplies(dev, names)?;
        if let Some(pin) = Output::get_optional(dev, c"powerdown", Level::Active)? {
            this.powerdown = PowerDown::Own(pin);
        }
        Ok(this)
    }

    /// Like [`Power::get`], for a chip that a boot loader may have started, and whose power-down
    /// line other chips may share.
    ///
    /// Each supply that is on stays on until [`Power::off`]. If they all are, and a power-down pin
    /// is found released, the chip is left running and [`Power::is_on`].
    pub fn get_as_found(dev: &Device<Bound>, names: &[&'static CStr]) -> Result<Self> {
        let mut this = Self::supplies(dev, names)?;
        let mut released = false;
        if let Some(pin) = SharedOutput::get_as_found(dev, c"powerdown")? {
            released = pin.wanted() == Level::Inactive;
            this.powerdown = PowerDown::Shared(pin);
        }
        let mut supplied = true;
        for supply in &mut this.supplies {
            let found_on = supply.disabled.as_ref().is_some_and(Regulator::is_enabled);
            supply.found_on = found_on && supply.enable().is_ok();
            supplied &= supply.found_on;
        }
        match (released, supplied) {
            (true, true) => this.stage = Stage::On,
            (true, false) => this.drive(Level::Active)?,
            (false, _) => {}
        }
        Ok(this)
    }

    fn supplies(dev: &Device<Bound>, names: &[&'static CStr]) -> Result<Self> {
        let node = Node::of(dev)?;
        let mut supplies = KVec::with_capacity(names.len(), GFP_KERNEL)?;
        for &name in names {
            // For a rail that is tied on, the regulator core would warn and hand out a dummy.
            if !node.has(&CString::try_from_fmt(fmt!("{}-supply", name))?) {
                continue;
            }
            let regulator = Regulator::<Disabled>::get(dev, native(name))
                .map_err(|e| dev_err_probe!(dev, e, "cannot get {}-supply\n", name))?;
            let supply = Supply {
                name,
                found_on: false,
                disabled: Some(regulator),
                enabled: None,
            };
            supplies.push_within_capacity(supply)?;
        }
        Ok(Self {
            dev: dev.into(),
            supplies,
            powerdown: PowerDown::Tied,
            stage: Stage::Off,
        })
    }

    /// Returns whether the chip has its supplies and is out of power-down.
    #[inline]
    pub fn is_on(&self) -> bool {
        self.stage == Stage::On
    }

    /// Returns whether the chip is on, or has no power-down pin and all its supplies.
    pub fn may_be_running(&self) -> bool {
        let supplied = self.supplies.iter().all(|supply| supply.enabled.is_some());
        self.is_on() || supplied && !self.has_powerdown_pin()
    }

    /// Returns whether there is a power-down pin. Without one, the chip may run on while "off",
    /// because its rails can be shared or fixed.
    #[inline]
    pub fn has_powerdown_pin(&self) -> bool {
        !matches!(self.powerdown, PowerDown::Tied)
    }

    /// Enables the supplies in the order given, with the pin asserted. A failure is logged, and
    /// turns the chip off.
    pub fn standby(&mut self) -> Result {
        self.go_to(Stage::Supplied)
    }

    /// Enables the supplies in the order given, then releases the pin. A failure is logged, and
    /// turns the chip off.
    pub fn on(&mut self) -> Result {
        self.go_to(Stage::On)
    }

    /// Asserts the pin of a chip that is on. A failure is logged, and turns the chip off.
    pub fn power_down(&mut self) {
        if self.is_on() {
            let _ = self.standby();
        }
    }

    /// Asserts the pin, then disables the supplies in reverse. A step that fails is logged and
    /// does not stop the others. A supply that stayed on is tried again by the next call.
    pub fn off(&mut self) {
        for supply in &mut self.supplies {
            supply.found_on = false;
        }
        self.off_as_found();
    }

    /// Like [`Power::off`], but leaves on the supplies that [`Power::get_as_found`] found on.
    pub fn off_as_found(&mut self) {
        let held = |supply: &Supply| supply.enabled.is_some();
        if self.stage != Stage::Off || self.supplies.iter().any(held) {
            self.lower();
        }
    }

    fn go_to(&mut self, stage: Stage) -> Result {
        if self.stage != stage {
            self.switch(stage).inspect_err(|_| self.lower())?;
            self.stage = stage;
        }
        Ok(())
    }

    fn switch(&mut self, stage: Stage) -> Result {
        for supply in &mut self.supplies {
            supply.enable().inspect_err(|e| {
                dev_err!(self.dev, "cannot enable {}-supply: {:?}\n", supply.name, e);
            })?;
        }
        match (self.stage, stage) {
            (_, Stage::On) => self.drive(Level::Inactive),
            (Stage::On, _) => self.drive(Level::Active),
            _ => Ok(()),
        }
    }

    fn lower(&mut self) {
        self.stage = Stage::Off;
        // The failure is in the log, and cutting the supplies is the best that is left to do.
        let _ = self.drive(Level::Active);
        for supply in self.supplies.iter_mut().rev().filter(|s| !s.found_on) {
            if let Err(e) = supply.disable() {
                dev_err!(self.dev, "cannot disable {}-supply: {:?}\n", supply.name, e);
            }
        }
    }

    fn drive(&mut self, level: Level) -> Result {
        match &mut self.powerdown {
            PowerDown::Tied => Ok(()),
            PowerDown::Own(pin) => pin.set(level),
            PowerDown::Shared(pin) => pin.set(level),
        }
        .inspect_err(|e| dev_err!(self.dev, "cannot set powerdown-gpios: {:?}\n", e))
    }
}

impl Drop for Power {
    fn drop(&mut self) {
        self.off();
    }
}
