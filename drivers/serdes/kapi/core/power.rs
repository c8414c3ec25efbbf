// SPDX-License-Identifier: GPL-2.0

//! A chip's supplies and its power-down pin, switched together and in order.

use crate::{
    compat::native,
    dev_err_probe,
    gpio::{Level, Output},
    property::Node,
};
use kernel::{
    device::{Bound, Device},
    prelude::*,
    regulator::{Disabled, Enabled, Regulator},
    str::CString,
    sync::aref::ARef,
};

/// A regulator whose state is known only at run time. One of the two is set.
struct Supply {
    name: &'static CStr,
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

/// The optional supplies and optional `powerdown-gpios` of a chip. Dropping it turns the chip off.
///
/// The time that a rail takes to settle is the regulator's to know, as its `startup-delay-us`.
pub struct Power {
    dev: ARef<Device>,
    supplies: KVec<Supply>,
    powerdown: Option<Output>,
    on: bool,
}

impl Power {
    /// Gets each `<name>-supply` that the device has, and holds the chip in power-down. Reports a
    /// failure.
    pub fn get(dev: &Device<Bound>, names: &[&'static CStr]) -> Result<Self> {
        let node = Node::of(dev)?;
        let mut supplies = KVec::new();
        for &name in names {
            // For a rail that is tied on, the regulator core would warn and hand out a dummy.
            if !node.has(&CString::try_from_fmt(fmt!("{}-supply", name))?) {
                continue;
            }
            let regulator = Regulator::<Disabled>::get(dev, native(name))
                .map_err(|e| dev_err_probe!(dev, e, "cannot get {}-supply\n", name))?;
            let supply = Supply {
                name,
                disabled: Some(regulator),
                enabled: None,
            };
            supplies.push(supply, GFP_KERNEL)?;
        }
        Ok(Self {
            dev: dev.into(),
            supplies,
            powerdown: Output::get_optional(dev, c"powerdown", Level::Active)?,
            on: false,
        })
    }

    /// Returns whether the last switch was a successful [`Power::on`].
    #[inline]
    pub fn is_on(&self) -> bool {
        self.on
    }

    /// Returns whether there is a power-down pin. Without one, the chip may run on while "off",
    /// because its rails can be shared or fixed.
    #[inline]
    pub fn has_powerdown_pin(&self) -> bool {
        self.powerdown.is_some()
    }

    /// Enables the supplies in the order given, then releases the pin. A failure is logged, and
    /// undoes what came before it.
    pub fn on(&mut self) -> Result {
        if !self.on {
            self.raise().inspect_err(|_| self.lower())?;
            self.on = true;
        }
        Ok(())
    }

    /// Asserts the pin, then disables the supplies in reverse. A step that fails is logged and
    /// does not stop the others. A supply that stayed on is tried again by the next call.
    pub fn off(&mut self) {
        if self.on || self.supplies.iter().any(|supply| supply.enabled.is_some()) {
            self.lower();
        }
    }

    fn raise(&mut self) -> Result {
        for supply in &mut self.supplies {
            supply.enable().inspect_err(|e| {
                dev_err!(self.dev, "cannot enable {}-supply: {:?}\n", supply.name, e);
            })?;
        }
        self.drive(Level::Inactive)
    }

    fn lower(&mut self) {
        self.on = false;
        // The failure is in the log, and cutting the supplies is the best that is left to do.
        let _ = self.drive(Level::Active);
        for supply in self.supplies.iter_mut().rev() {
            if let Err(e) = supply.disable() {
                dev_err!(self.dev, "cannot disable {}-supply: {:?}\n", supply.name, e);
            }
        }
    }

    fn drive(&self, level: Level) -> Result {
        let Some(pin) = &self.powerdown else {
            return Ok(());
        };
        pin.set(level)
            .inspect_err(|e| dev_err!(self.dev, "cannot set powerdown-gpios: {:?}\n", e))
    }
}

impl Drop for Power {
    fn drop(&mut self) {
        self.off();
    }
}
