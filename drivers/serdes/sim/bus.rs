// SPDX-License-Identifier: GPL-2.0

//! A chip's side of an I2C bus.

use crate::{
    command::{Failures, Words},
    decimal::Decimal,
    log::{Event, Label, Log, Violation},
};
use core::fmt;
use kernel::prelude::*;

/// A chip's registers.
pub(crate) trait Registers {
    /// The addresses that its pins can select.
    fn addresses(&self) -> &'static [u8];

    /// An address that software has set in their place.
    fn soft_address(&self) -> Option<u8> {
        None
    }

    /// Whether an access may run on into the next register.
    fn takes_bursts(&self) -> bool;

    /// How many distinct registers it has.
    fn count(&self) -> u8;

    /// A register and a value for it that another chip would answer with.
    fn other_id(&self) -> (u8, u8);

    /// Returns `None` if there is no such register. Reading has no effect.
    fn read(&self, index: u8) -> Option<u8>;

    /// Does what the chip would, then returns why a driver may not write this, if it may not.
    fn write(&mut self, index: u8, value: u8) -> Result<(), &'static str>;

    /// A register that makes the chip do something other than what its straps say.
    fn changed(&self) -> Option<u8>;

    /// A register that has lost its reset value, though its feature has not been used.
    fn overwritten(&self) -> Option<u8> {
        None
    }
}

/// Stores the `writable` bits of `value`; the rest must not change.
pub(crate) fn store(register: &mut u8, value: u8, writable: u8) -> Result<(), &'static str> {
    *register = *register & !writable | value & writable;
    match *register == value {
        true => Ok(()),
        false => Err("changes a reserved bit"),
    }
}

pub(crate) enum Message<'a> {
    Write(&'a [u8]),
    Read(&'a mut [u8]),
}

#[derive(Clone, Copy, PartialEq)]
enum Answer {
    Normal,
    Absent,
    WrongId,
    Always(u8),
}

pub(crate) struct Port {
    pub(crate) bus: u32,
    pub(crate) address: u8,
    pub(crate) faults: u64,
    /// The register that the next data byte belongs to.
    index: u8,
    answer: Answer,
    failures: Failures,
    transfers: u64,
}

impl Port {
    pub(crate) fn new(bus: u32, address: u8) -> Self {
        Self {
            bus,
            address,
            faults: 0,
            index: 0,
            answer: Answer::Normal,
            failures: Failures::default(),
            transfers: 0,
        }
    }

    pub(crate) fn is_tampered(&self) -> bool {
        self.answer != Answer::Normal
    }

    /// Counts a transfer, and fails it if the user asked for that.
    pub(crate) fn begin(&mut self) -> Result {
        self.transfers += 1;
        if self.failures.strike() {
            self.faults += 1;
            return Err(EIO);
        }
        match self.answer {
            Answer::Absent => Err(ENXIO),
            _ => Ok(()),
        }
    }

    pub(crate) fn serve(
        &mut self,
        chip: &mut dyn Registers,
        message: Message<'_>,
        label: &Label,
        log: &mut Log,
    ) {
        let (first, bytes) = match &message {
            Message::Write([]) => return,
            Message::Write([index, data @ ..]) => (*index, data.len()),
            Message::Read(data) => (self.index, data.len()),
        };
        if bytes > 1 && !chip.takes_bursts() {
            log.violation(
                label,
                Violation::Burst,
                format_args!("{bytes} bytes at register {first:#04x}"),
            );
        }

        let mut indices = (0..=u8::MAX).cycle().skip(first.into());
        match message {
            Message::Write(data) => {
                for (&value, index) in data.iter().skip(1).zip(&mut indices) {
                    self.write(chip, index, value, label, log);
                }
            }
            Message::Read(data) => {
                for (value, index) in data.iter_mut().zip(&mut indices) {
                    *value = self.read(chip, index, label, log);
                }
            }
        }
        self.index = indices
            .next()
            .filter(|_| chip.takes_bursts())
            .unwrap_or(first);
    }

    fn write(&self, chip: &mut dyn Registers, index: u8, value: u8, label: &Label, log: &mut Log) {
        log.record(label, Event::Write(index, value));
        if self.is_tampered() {
            return;
        }
        if let Err(why) = chip.write(index, value) {
            log.violation(
                label,
                Violation::Reserved,
                format_args!("{value:#04x} to register {index:#04x} {why}"),
            );
        }
    }

    fn read(&self, chip: &dyn Registers, index: u8, label: &Label, log: &mut Log) -> u8 {
        let value = match (self.answer, chip.other_id()) {
            (Answer::Always(value), _) => value,
            (Answer::WrongId, (id, value)) if id == index => value,
            _ => chip.read(index).unwrap_or_else(|| {
                log.violation(
                    label,
                    Violation::Reserved,
                    format_args!("read of register {index:#04x}, which does not exist"),
                );
                u8::MAX
            }),
        };
        log.record(label, Event::Read(index, value));
        value
    }

    pub(crate) fn set_failures(&mut self, words: Words<'_>) -> Result {
        words.failures().map(|failures| self.failures = failures)
    }

    pub(crate) fn set_answer(&mut self, words: Words<'_>) -> Result {
        self.answer = words.choice(&[
            ("normal", Answer::Normal),
            ("absent", Answer::Absent),
            ("wrong-id", Answer::WrongId),
            ("zeros", Answer::Always(0)),
            ("ones", Answer::Always(u8::MAX)),
        ])?;
        Ok(())
    }

    pub(crate) fn show(&self, chip: &dyn Registers, out: &mut dyn fmt::Write) -> fmt::Result {
        writeln!(out, "i2c-transfers {}", Decimal(self.transfers))?;
        for index in 0..chip.count() {
            writeln!(
                out,
                "reg-{index:02x} {:#04x}",
                chip.read(index).unwrap_or(0)
            )?;
        }
        Ok(())
    }
}
