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
    outputs: Outputs,
}

impl Transmitter {
    pub(crate) fn new(config: &Config, power: Power, serial: Option<Serial>) -> Self {
        Self {
            power,
            serial,
            senses_receiver: config.senses_receiver,
            outputs: Outputs::Off,
        }
    }

    fn silence(&self) -> Result {
        let serial = self.serial.as_ref();
        serial.map_or(Ok(()), |serial| serial.switch(Outputs::Off))
    }
}

impl kapi_drm::Driver for Transmitter {
    fn resume(&mut self) -> Result {
        // Without its PD pin the chip may be running on a shared rail, fresh from a reset.
        if self.senses_receiver || self.serial.is_some() && !self.power.has_powerdown_pin() {
            self.pre_enable()?;
            self.post_disable();
        }
        Ok(())
    }

    fn pre_enable(&mut self) -> Result {
        self.power.on()?;
        // The chip wakes with its outputs on.
        self.silence()
    }

    fn enable(&mut self) -> Result {
        if let Some(serial) = &self.serial {
            serial.program(Outputs::On)?;
        }
        self.outputs = Outputs::On;
        kapi_drm::wait(Part::Ds90c387r.lock_time());
        Ok(())
    }

    fn disable(&mut self) {
        self.outputs = Outputs::Off;
        // If that fails twice, `post_disable` cuts the power, or else `check` finds them on.
        let _ = self.silence().or_else(|_| self.silence());
    }

    fn post_disable(&mut self) {
        if !self.senses_receiver {
            self.power.off();
        }
    }

    fn suspend(&mut self) {
        self.power.off();
    }

    fn has_status_line(&self) -> bool {
        self.senses_receiver
    }

    /// Nothing signals that a brown-out has reset the registers.
    fn needs_polling(&self) -> bool {
        let at_risk = |serial: &Serial| !serial.survives_reset(self.outputs);
        self.senses_receiver
            || self.outputs == Outputs::On && self.serial.as_ref().is_some_and(at_risk)
    }

    fn check(&mut self, _cause: Cause) -> Result {
        let needed = self.needs_polling();
        let Some(serial) = self.serial.as_mut().filter(|_| needed) else {
            return Ok(());
        };
        if serial.restore(self.outputs)? && self.outputs == Outputs::On {
            kapi_drm::wait(Part::Ds90c387r.lock_time());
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
