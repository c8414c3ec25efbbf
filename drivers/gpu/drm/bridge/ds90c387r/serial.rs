// SPDX-License-Identifier: GPL-2.0

//! What a chip on I2C has beyond a pin-strapped one: its registers, and receiver detection.

use crate::{
    config::Config,
    regs::{self, Control, Detect},
};
use core::mem;
use kapi::{delay, dev_err_probe, i2c::Registers, time::Stopwatch};
use kapi_drm::{Edge, Link, Report};
use kernel::{fmt, prelude::*, time::Delta};
use wire::{ds90c387r::ClockInput, Links};

/// How long a chip that has just been powered is given to answer. The datasheet names no time.
const WAKE_TIMEOUT: Delta = Delta::from_millis(500);
const WAKE_POLL_PERIOD: Delta = Delta::from_millis(1);
const SLOW_POLL_PERIOD: Delta = Delta::from_millis(10);

/// The state of the LVDS drivers.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Outputs {
    Off,
    On,
}

/// Returns what register 0x08 must hold, with the reserved bits of what was `found` there.
fn control(found: Control, config: &Config, outputs: Outputs) -> Control {
    found
        .with_ven(config.sends_vsync)
        .with_hen(config.sends_hsync)
        .with_dsel(config.clock == ClockInput::SingleEnded)
        .with_bsel(config.links == Links::Dual)
        .with_edge(config.edge == Edge::Falling)
        .with_pd(outputs == Outputs::On)
}

/// Repeats `transfers` until a chip that is waking answers, and counts the failures.
fn persist(unanswered: &mut u32, transfers: &mut dyn FnMut() -> Result) -> Result {
    let waiting = Stopwatch::start();
    *unanswered = 0;
    loop {
        // Asked first, so that the last try comes after it however late this task runs.
        let late = waiting.has_reached(WAKE_TIMEOUT);
        let result = transfers();
        if result.is_ok() || late {
            return result;
        }
        *unanswered = unanswered.saturating_add(1);
        delay::sleep(match *unanswered {
            ..=16 => WAKE_POLL_PERIOD,
            _ => SLOW_POLL_PERIOD,
        });
    }
}

/// The two-wire serial interface. The chip must be powered for each call that returns a [`Result`].
pub(crate) struct Serial {
    registers: Registers,
    config: Config,
    /// Register 0x08 as it was at probe.
    found: Control,
    report: Report,
    restores: u32,
    /// The transfers that failed when the chip was last powered.
    unanswered: u32,
}

impl Serial {
    /// Checks that the chip, which may just have been powered, is a DS90C387R. Reports a failure.
    pub(crate) fn identify(registers: Registers, config: Config) -> Result<Self> {
        let dev = registers.device();
        let (mut values, mut unanswered) = ([0; 6], 0);
        let mut read = || {
            let mut pairs = values.iter_mut().zip(&regs::READ_AT_PROBE);
            pairs.try_for_each(|(value, &at)| registers.read_byte(at).map(|read| *value = read))
        };
        persist(&mut unanswered, &mut read).map_err(|e| {
            dev_err_probe!(
                dev,
                e,
                "cannot read the chip's ID; check its supply, PD, I2CSEL and A0 to A2\n"
            )
        })?;
        let [vendor_low, vendor_high, device_low, device_high, control, detect] = values;
        let vendor = u16::from_le_bytes([vendor_low, vendor_high]);
        let device = u16::from_le_bytes([device_low, device_high]);
        if (vendor, device) != (regs::VENDOR_ID, regs::DEVICE_ID) {
            return Err(dev_err_probe!(
                dev,
                ENODEV,
                "the chip's ID is {:04x}:{:04x}; a DS90C387R's is 1305:6724\n",
                vendor,
                device
            ));
        }
        if config.clock == ClockInput::Differential && !Detect::from(detect).vlow() {
            dev_warn!(
                dev,
                "ti,differential-clock may need low-swing inputs; check VREF\n"
            );
        }
        Ok(Self {
            registers,
            config,
            found: control.into(),
            report: Report::default(),
            restores: 0,
            unanswered,
        })
    }

    fn control(&self, outputs: Outputs) -> Control {
        control(self.found, &self.config, outputs)
    }

    /// Returns whether the probe found the chip as an enable would leave it.
    pub(crate) fn was_sending(&self) -> bool {
        self.control(Outputs::On).matches(self.found)
    }

    /// Sets the input up and switches the outputs, relying on nothing that was written before.
    pub(crate) fn switch(&self, outputs: Outputs) -> Result {
        self.registers.write(self.control(outputs))
    }

    /// Turns off the outputs of a chip that has just been powered, as soon as it answers.
    pub(crate) fn wake(&mut self) -> Result {
        let silent = self.control(Outputs::Off);
        persist(&mut self.unanswered, &mut || self.registers.write(silent))
    }

    /// Returns whether a reset would go unnoticed by the picture, so that it need not be polled
    /// for.
    pub(crate) fn survives_reset(&self, outputs: Outputs) -> bool {
        self.control(outputs).matches(Control::RESET)
    }

    /// Programs the chip again if it has lost its settings, and returns whether it had.
    pub(crate) fn restore(&mut self, outputs: Outputs) -> Result<bool> {
        let lost = !self.control(outputs).matches(self.registers.read()?);
        if lost {
            self.switch(outputs)?;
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
        if !detect.is_armed() {
            self.registers.write(Detect::rearmed())?;
            self.report.bounced |= !detect.mdi();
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
        let raw = (control.into_raw(), detect.into_raw());
        writeln!(
            out,
            "register-08: {:#04x}\nregister-09: {:#04x}",
            raw.0, raw.1
        )?;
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
        for &(key, bit, set, clear) in &fields {
            writeln!(out, "{key}: {}", if bit { set } else { clear })?;
        }
        let (restores, unanswered) = (self.restores, self.unanswered);
        Ok(writeln!(
            out,
            "restores: {restores}\nunanswered: {unanswered}"
        )?)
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
        converter: None,
        data_enable: Polarity::High,
        mapping: Mapping::Jeida24,
        sends_hsync: true,
        sends_vsync: true,
        senses_receiver: false,
    };

    const ZEROS: Control = Control::from_raw(0);

    fn with(change: fn(&mut Config)) -> Config {
        let mut config = PLAIN;
        change(&mut config);
        config
    }

    #[test]
    fn each_setting_has_its_bit() {
        let on = |change| control(ZEROS, &with(change), Outputs::On).into_raw();
        assert_eq!(on(|_| ()), 0b11_1011);
        assert_eq!(on(|c| c.sends_vsync = false), 0b01_1011);
        assert_eq!(on(|c| c.sends_hsync = false), 0b10_1011);
        assert_eq!(on(|c| c.clock = ClockInput::Differential), 0b11_0011);
        assert_eq!(on(|c| c.links = Links::Dual), 0b11_1111);
        assert_eq!(on(|c| c.edge = Edge::Rising), 0b11_1001);
        assert_eq!(control(ZEROS, &PLAIN, Outputs::Off).into_raw(), 0b11_1010);
    }

    #[test]
    fn reserved_bits_are_not_compared() {
        assert!(Control::from_raw(0b1111_1011).matches(Control::RESET));
        assert!(!Control::from_raw(0b0001_1011).matches(Control::RESET));
    }

    #[test]
    fn reserved_bits_are_kept() {
        let kept = |found| control(Control::from_raw(found), &PLAIN, Outputs::Off).into_raw();
        assert_eq!(kept(0b1111_1111), 0b1111_1010);
        assert_eq!(kept(0b0100_0000), 0b0111_1010);
    }

    #[test]
    fn detection_is_armed_as_after_a_reset() {
        assert_eq!(Detect::rearmed().into_raw(), 0b0001_0001);
        assert!(Detect::from_raw(0b1001_0101).is_armed());
        for other in [0b0001_0000, 0b0001_1001, 0b0010_0001] {
            assert!(!Detect::from_raw(other).is_armed());
        }
    }

    #[test]
    fn flags_agree_with_the_registers() {
        let config = with(|c| (c.edge, c.data_enable) = (Edge::Rising, Polarity::Low));
        let flags = BusFlags::sample(Edge::Rising) | BusFlags::data_enable(Polarity::Low);
        assert_eq!(config.description().input_flags, flags);
        assert!(!control(ZEROS, &config, Outputs::On).edge());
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
