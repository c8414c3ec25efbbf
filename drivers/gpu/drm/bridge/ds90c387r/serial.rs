// SPDX-License-Identifier: GPL-2.0

//! What a chip on I2C has beyond a pin-strapped one: its registers, and receiver detection.

use crate::{
    config::Config,
    regs::{self, Control, Detect},
};
use core::mem;
use kapi::{dev_err_probe, i2c::Registers};
use kapi_drm::{Edge, Link, Report};
use kernel::{fmt, prelude::*};
use wire::{ds90c387r::ClockInput, Links};

/// The state of the LVDS drivers.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Outputs {
    Off,
    On,
}

/// Returns what register 0x08 must hold.
fn control(config: &Config, outputs: Outputs) -> Control {
    Control::from_raw(0)
        .with_ven(config.sends_vsync)
        .with_hen(config.sends_hsync)
        .with_dsel(config.clock == ClockInput::SingleEnded)
        .with_bsel(config.links == Links::Dual)
        .with_edge(config.edge == Edge::Falling)
        .with_pd(outputs == Outputs::On)
}

/// The two-wire serial interface. The chip must be powered for each call that returns a [`Result`].
pub(crate) struct Serial {
    registers: Registers,
    config: Config,
    report: Report,
    restores: u32,
}

impl Serial {
    /// Checks that the chip is a DS90C387R. Reports a failure.
    pub(crate) fn identify(registers: Registers, config: Config) -> Result<Self> {
        let dev = registers.device();
        let word = |low: u8| -> Result<u16> {
            let bytes = [registers.read_byte(low)?, registers.read_byte(low | 1)?];
            Ok(u16::from_le_bytes(bytes))
        };
        let (vendor, device) = word(regs::VENDOR)
            .and_then(|vendor| Ok((vendor, word(regs::DEVICE)?)))
            .map_err(|e| dev_err_probe!(dev, e, "cannot read the chip's ID\n"))?;
        if (vendor, device) != (regs::VENDOR_ID, regs::DEVICE_ID) {
            return Err(dev_err_probe!(
                dev,
                ENODEV,
                "the chip's ID is {:04x}:{:04x}; a DS90C387R's is {:04x}:{:04x}\n",
                vendor,
                device,
                regs::VENDOR_ID,
                regs::DEVICE_ID
            ));
        }
        Ok(Self {
            registers,
            config,
            report: Report::default(),
            restores: 0,
        })
    }

    /// Sets the input up and switches the outputs.
    pub(crate) fn switch(&self, outputs: Outputs) -> Result {
        self.registers.write(control(&self.config, outputs))
    }

    /// Writes every register that matters, relying on nothing that was written before.
    pub(crate) fn program(&self, outputs: Outputs) -> Result {
        self.registers.write(Detect::setup())?;
        self.switch(outputs)
    }

    /// Returns whether a reset would go unnoticed by the picture, so that it need not be polled
    /// for.
    pub(crate) fn survives_reset(&self, outputs: Outputs) -> bool {
        control(&self.config, outputs).matches(Control::RESET)
    }

    /// Programs the chip again if it has lost its settings, and returns whether it had.
    pub(crate) fn restore(&mut self, outputs: Outputs) -> Result<bool> {
        let lost = !control(&self.config, outputs).matches(self.registers.read()?);
        if lost {
            self.program(outputs)?;
            self.restores = self.restores.wrapping_add(1);
            // Once at each power of two, so that a supply that keeps dipping cannot flood the log.
            if self.restores.is_power_of_two() {
                let dev = self.registers.device();
                dev_warn!(dev, "lost registers restored ({} so far)\n", self.restores);
            }
        }
        Ok(lost)
    }

    /// Reads RSEN, and takes any event from MDI.
    pub(crate) fn sense(&mut self) -> Result {
        let mut detect: Detect = self.registers.read()?;
        if !detect.mdi() {
            self.registers.write(Detect::setup().with_mdi(true))?;
            self.report.bounced = true;
            // That write also cleared any event since the read, but RSEN shows its outcome.
            detect = self.registers.read()?;
        }
        self.report.link = Link::from(detect.rsen());
        Ok(())
    }

    pub(crate) fn report(&mut self) -> Report {
        Report {
            link: self.report.link,
            bounced: mem::take(&mut self.report.bounced),
        }
    }

    /// Decodes the registers. Reading them clears nothing.
    pub(crate) fn show(&self, out: &mut dyn fmt::Write) -> Result {
        let (control, detect): (Control, Detect) = (self.registers.read()?, self.registers.read()?);
        writeln!(out, "register-08: {:#04x}", control.into_raw())?;
        writeln!(out, "register-09: {:#04x}", detect.into_raw())?;
        let fields = [
            ("outputs", control.pd(), "on", "off"),
            ("first-edge", control.edge(), "falling", "rising"),
            ("links", control.bsel(), "dual", "single"),
            ("clock", control.dsel(), "single-ended", "differential"),
            ("hsync", control.hen(), "sent", "low"),
            ("vsync", control.ven(), "sent", "low"),
            ("input-swing", detect.vlow(), "low", "high"),
            ("receiver", detect.rsen(), "sensed", "not sensed"),
            ("event", detect.mdi(), "none", "pending"),
        ];
        for (key, bit, set, clear) in fields {
            writeln!(out, "{key}: {}", if bit { set } else { clear })?;
        }
        Ok(writeln!(out, "restores: {}", self.restores)?)
    }
}

#[cfg(CONFIG_SERDES_KUNIT_TEST)]
#[kunit_tests(ds90c387r_registers)]
mod tests {
    use super::*;
    use kapi_drm::{BusFlags, Polarity};
    use wire::{Hertz, Mapping};

    /// The wiring that the reset values of Table 5 suit.
    const PLAIN: Config = Config {
        links: Links::Single,
        clock: ClockInput::SingleEnded,
        edge: Edge::Falling,
        data_enable: Polarity::High,
        mapping: Mapping::Jeida24,
        sends_hsync: true,
        sends_vsync: true,
        senses_receiver: false,
    };

    fn with(change: fn(&mut Config)) -> Config {
        let mut config = PLAIN;
        change(&mut config);
        config
    }

    #[test]
    fn each_setting_has_its_bit() {
        let on = |change| control(&with(change), Outputs::On).into_raw();
        assert_eq!(on(|_| ()), 0b11_1011);
        assert_eq!(on(|c| c.sends_vsync = false), 0b01_1011);
        assert_eq!(on(|c| c.sends_hsync = false), 0b10_1011);
        assert_eq!(on(|c| c.clock = ClockInput::Differential), 0b11_0011);
        assert_eq!(on(|c| c.links = Links::Dual), 0b11_1111);
        assert_eq!(on(|c| c.edge = Edge::Rising), 0b11_1001);
        assert_eq!(control(&PLAIN, Outputs::Off).into_raw(), 0b11_1010);
    }

    #[test]
    fn reserved_bits_are_not_compared() {
        assert!(Control::from_raw(0b1111_1011).matches(Control::RESET));
        assert!(!Control::from_raw(0b0001_1011).matches(Control::RESET));
    }

    #[test]
    fn programming_leaves_an_event_pending() {
        assert_eq!(Detect::setup().into_raw(), 0b0001_0000);
    }

    #[test]
    fn flags_agree_with_the_registers() {
        let config = with(|c| (c.edge, c.data_enable) = (Edge::Rising, Polarity::Low));
        let flags = BusFlags::sample(Edge::Rising) | BusFlags::data_enable(Polarity::Low);
        assert_eq!(config.description().input_flags, flags);
        assert!(!control(&config, Outputs::On).edge());
    }

    #[test]
    fn clock_ranges() {
        let is = |links, clock, min, max| {
            let config = Config {
                links,
                clock,
                ..PLAIN
            };
            let range = config.description().clock;
            (range.min, range.max) == (Hertz::from_mhz(min), Hertz::from_mhz(max))
        };
        assert!(is(Links::Single, ClockInput::SingleEnded, 25, 65));
        assert!(is(Links::Single, ClockInput::Differential, 25, 85));
        assert!(is(Links::Dual, ClockInput::SingleEnded, 50, 130));
        assert!(is(Links::Dual, ClockInput::Differential, 50, 170));
    }
}
