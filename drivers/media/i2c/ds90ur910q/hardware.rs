// SPDX-License-Identifier: GPL-2.0

//! The chip's supplies, pins and bus.
//!
//! With a bus, runtime PM turns the chip on and ULPS keeps its lanes quiet. Without one, the lanes
//! run whenever the chip does. So PDB stands in for ULPS, and runtime PM only ends the supplies.

use crate::{
    bus::Bus,
    program::Program,
    wait::{nap, START_TIME, WAKEUP_TIME},
};
use kapi::{
    gpio::{Input, Level, Output},
    i2c::Registers,
    power::Power,
    time::Stopwatch,
};
use kernel::{
    device::{Bound, Device},
    new_mutex,
    prelude::*,
    sync::{aref::ARef, Mutex},
    time::delay::fsleep,
};

/// The rails, in the order that they rise.
pub(crate) const SUPPLIES: [&CStr; 2] = [c"vdd", c"vddio"];

/// What runtime PM uses too, from outside the chip's own lock.
struct Switched {
    power: Power,
    bus: Option<Bus>,
}

#[pin_data]
pub(crate) struct Hardware {
    pub(crate) dev: ARef<Device>,
    #[pin]
    switched: Mutex<Switched>,
    pub(crate) lock: Option<Input>,
    pub(crate) pass: Option<Input>,
    pub(crate) bist: Option<Output>,
}

impl Hardware {
    pub(crate) fn new(
        dev: &Device<Bound>,
        registers: Option<Registers>,
    ) -> impl PinInit<Self, Error> + '_ {
        try_pin_init!(Self {
            switched <- new_mutex!(Switched {
                power: Power::get(dev, &SUPPLIES)?,
                bus: registers.map(Bus::new),
            }),
            lock: Input::get_optional(dev, c"lock")?,
            pass: Input::get_optional(dev, c"pass")?,
            bist: Output::get_optional(dev, c"bist", Level::Inactive)?,
            dev: dev.into(),
        })
    }

    /// Returns whether the chip starts whenever its rails rise, and the bus has to put it to sleep.
    pub(crate) fn needs_sleep(&self) -> bool {
        let Switched { power, bus } = &*self.switched.lock();
        bus.is_some() && !power.has_powerdown_pin()
    }

    /// Powers a chip with a bus up, checks its ID and quiets its lanes, which are on after a reset.
    pub(crate) fn power_on(&self) -> Result {
        let Switched { power, bus } = &mut *self.switched.lock();
        let Some(bus) = bus else { return Ok(()) };
        power.on()?;
        bus.identify()
            .and_then(|()| bus.quiet())
            .inspect_err(|_| power.off())
    }

    pub(crate) fn power_off(&self) {
        let Switched { power, bus } = &mut *self.switched.lock();
        if let Some(bus) = bus {
            if power.is_on() && !power.has_powerdown_pin() {
                bus.sleep();
            }
            bus.forget();
        }
        power.off();
    }

    /// Powers down for good. A chip with PDB tied high may run on into the next boot, whose loader
    /// expects it as strapped.
    pub(crate) fn shut_down(&self) {
        let Switched { power, bus } = &mut *self.switched.lock();
        if let Some(bus) = bus.as_mut().filter(|_| !power.has_powerdown_pin()) {
            if power.on().is_ok() && bus.identify().is_ok() {
                let strapped = Program::strapped();
                if let Err(error) = bus.load(&strapped).or_else(|_| bus.load(&strapped)) {
                    self.fail("hand the chip back to its straps", error);
                }
            }
        }
        power.off();
    }

    /// Logs that the driver cannot do `what`, and returns `error`.
    pub(crate) fn fail(&self, what: &str, error: Error) -> Error {
        dev_err!(self.dev, "cannot {what}: {error:?}\n");
        error
    }

    /// Gives the chip what it lacks of `program`, which without a bus is nothing but power. If that
    /// wakes the lanes, waits for them, and returns the time since they were told to wake.
    pub(crate) fn load(&self, program: &Program) -> Result<Option<Stopwatch>> {
        let Switched { power, bus } = &mut *self.switched.lock();
        let Some(bus) = bus else {
            let was_off = !power.may_be_running();
            power.on()?;
            return Ok(was_off.then(|| self.wait_for_start()));
        };
        let woken = bus.load(program)?.then(Stopwatch::start);
        if woken.is_some() {
            fsleep(WAKEUP_TIME);
        }
        Ok(woken)
    }

    /// Waits out the capacitor on PDB, and returns the time since. Until then LOCK floats, so its
    /// level says nothing, and only a rise shows that the chip has started sooner.
    fn wait_for_start(&self) -> Stopwatch {
        let (start, mut was_low) = (Stopwatch::start(), false);
        while !start.has_reached(START_TIME) {
            match self.is_locked() {
                Ok(Some(true)) if was_low => break,
                Ok(Some(false)) => was_low = true,
                _ => {}
            }
            nap(start.elapsed());
        }
        Stopwatch::start()
    }

    /// Stops the lanes. If the chip does not take that, cutting its supplies is what stops them.
    pub(crate) fn quiet(&self) {
        let Switched { power, bus } = &mut *self.switched.lock();
        match bus {
            Some(bus) => drop(bus.quiet()),
            None => power.power_down(),
        }
    }

    /// Makes the next load read the registers afresh.
    pub(crate) fn forget(&self) {
        if let Some(bus) = &mut self.switched.lock().bus {
            bus.forget();
        }
    }

    /// Returns whether the last load succeeded, and nothing has put it in doubt since.
    pub(crate) fn is_loaded(&self) -> bool {
        let Switched { power, bus } = &*self.switched.lock();
        bus.as_ref().map_or(power.is_on(), Bus::is_known)
    }

    /// Returns whether a reset has undone the last load that succeeded.
    pub(crate) fn was_reset(&self) -> Result<bool> {
        let bus = &mut self.switched.lock().bus;
        bus.as_mut().map_or(Ok(false), Bus::was_reset)
    }

    /// Runs `access` with the bus.
    #[cfg(CONFIG_VIDEO_ADV_DEBUG)]
    pub(crate) fn with_bus<T>(&self, access: impl FnOnce(&mut Bus) -> Result<T>) -> Result<T> {
        access(self.switched.lock().bus.as_mut().ok_or(ENOIOCTLCMD)?)
    }

    /// Returns whether LOCK is high, or [`None`] if it is not wired.
    pub(crate) fn is_locked(&self) -> Result<Option<bool>> {
        is_active(self.lock.as_ref())
    }

    /// Returns whether PASS is high, or [`None`] if it is not wired.
    pub(crate) fn passes(&self) -> Result<Option<bool>> {
        is_active(self.pass.as_ref())
    }

    pub(crate) fn set_bist(&self, level: Level) -> Result {
        self.bist.as_ref().map_or(Ok(()), |pin| pin.set(level))
    }
}

#[inline(never)]
fn is_active(pin: Option<&Input>) -> Result<Option<bool>> {
    pin.map(|pin| Ok(pin.level()? == Level::Active)).transpose()
}
