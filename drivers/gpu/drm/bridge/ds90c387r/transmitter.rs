// SPDX-License-Identifier: GPL-2.0

//! The bridge's callbacks, for a chip with or without a bus.

use crate::{
    config::Config,
    serial::{Outputs, Serial},
};
use kapi::{monitor::Cause, power::Power};
use kapi_drm::Report;
use kernel::{fmt, prelude::*};
use wire::Part;

pub(crate) struct Transmitter {
    power: Power,
    /// `None` for a pin-strapped chip, whose outputs are on whenever it is powered.
    serial: Option<Serial>,
    /// If so, the chip stays powered while idle. RSEN is assumed to work with the outputs off.
    senses_receiver: bool,
    /// `None` while the chip is as a boot loader has left it.
    outputs: Option<Outputs>,
}

impl Transmitter {
    /// `power` is on only if a boot loader has started the chip, which is then left running.
    pub(crate) fn new(config: &Config, power: Power, serial: Option<Serial>) -> Self {
        Self {
            outputs: (!power.is_on()).then_some(Outputs::Off),
            power,
            serial,
            senses_receiver: config.senses_receiver,
        }
    }

    /// Powers a chip on I2C, with its outputs off.
    fn wake(&mut self) -> Result {
        self.outputs = Some(Outputs::Off);
        self.power.on()?;
        self.serial.as_mut().map_or(Ok(()), Serial::wake)
    }
}

impl kapi_drm::Driver for Transmitter {
    fn resume(&mut self) -> Result {
        // Without its PD pin the chip may be running on a shared rail, fresh from a reset.
        let exposed = self.serial.is_some() && !self.power.has_powerdown_pin();
        if !self.power.is_on() && (self.senses_receiver || exposed) {
            self.wake()?;
            if !self.senses_receiver {
                self.power.off_as_found();
            }
        }
        Ok(())
    }

    fn pre_enable(&mut self) -> Result {
        match self.serial {
            Some(_) => self.wake(),
            // It would send as soon as it woke, so that waits for the clock.
            None => self.power.standby(),
        }
    }

    fn enable(&mut self) -> Result {
        match &self.serial {
            Some(serial) => serial.switch(Outputs::On)?,
            None => self.power.on()?,
        }
        self.outputs = Some(Outputs::On);
        kapi_drm::wait(Part::Ds90c387r.lock_time());
        Ok(())
    }

    fn disable(&mut self) {
        self.outputs = Some(Outputs::Off);
        match &self.serial {
            Some(serial) => {
                let silence = || serial.switch(Outputs::Off);
                // If that fails twice, `post_disable` cuts the power, or `check` finds them on.
                let _ = silence().or_else(|_| silence());
            }
            None => self.power.power_down(),
        }
    }

    fn post_disable(&mut self) {
        if !self.senses_receiver {
            self.power.off();
        }
    }

    fn suspend(&mut self) {
        // Where a boot loader has left the outputs on, cutting the power may not stop them.
        if self.outputs.is_none() {
            self.disable();
        }
        self.power.off();
    }

    fn has_status_line(&self) -> bool {
        self.senses_receiver
    }

    /// Nothing signals that a brown-out has reset the registers.
    fn needs_polling(&self) -> bool {
        let at_risk = |serial: &Serial| !serial.survives_reset(Outputs::On);
        self.senses_receiver
            || self.outputs == Some(Outputs::On) && self.serial.as_ref().is_some_and(at_risk)
    }

    fn check(&mut self, _cause: Cause) -> Result {
        let needed = self.needs_polling();
        let Some(serial) = self.serial.as_mut().filter(|_| needed) else {
            return Ok(());
        };
        if let Some(outputs) = self.outputs {
            if serial.restore(outputs)? && outputs == Outputs::On {
                kapi_drm::wait(Part::Ds90c387r.lock_time());
            }
        }
        if self.senses_receiver {
            serial.sense()?;
        }
        Ok(())
    }

    fn report(&mut self) -> Report {
        self.serial.as_mut().map(Serial::report).unwrap_or_default()
    }

    fn show(&mut self, out: &mut dyn fmt::Write) -> Result {
        let on = self.power.is_on();
        writeln!(out, "power: {}", if on { "on" } else { "off" })?;
        match &self.serial {
            Some(serial) if on => serial.show(out),
            _ => Ok(()),
        }
    }
}
