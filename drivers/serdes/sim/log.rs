// SPDX-License-Identifier: GPL-2.0

//! The record of events and violations.

use crate::{decimal::Decimal, signal::Time};
use core::fmt;
use kernel::prelude::*;

/// Something that a correct driver never does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Violation {
    PoweredDown,
    Reserved,
    Burst,
    PowerSequence,
    Contention,
    ClockRange,
    NotLocked,
    EarlyBacklight,
    CsiTiming,
    LeftOn,
    LeftChanged,
    Overwritten,
}

impl Violation {
    fn name(self) -> &'static str {
        match self {
            Self::PoweredDown => "powered-down",
            Self::Reserved => "reserved",
            Self::Burst => "burst",
            Self::PowerSequence => "power-sequence",
            Self::Contention => "contention",
            Self::ClockRange => "clock-range",
            Self::NotLocked => "not-locked",
            Self::EarlyBacklight => "early-backlight",
            Self::CsiTiming => "csi-timing",
            Self::LeftOn => "left-on",
            Self::LeftChanged => "left-changed",
            Self::Overwritten => "overwritten",
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Event {
    Text(&'static str),
    Pin(&'static str, bool),
    /// A key of the part's state, and its new value.
    State(&'static str, &'static str),
    Read(u8, u8),
    Write(u8, u8),
    Violation(Violation),
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Text(text) => f.write_str(text),
            Self::Pin(name, high) => write!(f, "pin-{name} {}", u8::from(high)),
            Self::State(key, value) => write!(f, "{key} {value}"),
            Self::Read(index, value) => write!(f, "read {index:#04x} {value:#04x}"),
            Self::Write(index, value) => write!(f, "write {index:#04x} {value:#04x}"),
            Self::Violation(kind) => write!(f, "violation {}", kind.name()),
        }
    }
}

/// A part's place on the board, and its name.
pub(crate) struct Label {
    pub(crate) index: usize,
    pub(crate) name: kernel::str::CString,
}

pub(crate) struct Log {
    /// The time that the models have reached.
    pub(crate) now: Time,
    /// Keeps violations out of the kernel's log, for the tests that cause them.
    pub(crate) quiet: bool,
    /// How many violations each part has seen.
    pub(crate) violations: KVec<u64>,
    ring: KVVec<(Time, usize, Event)>,
    oldest: usize,
}

impl Log {
    const LENGTH: usize = 512;

    pub(crate) fn new(parts: usize) -> Result<Self> {
        Ok(Self {
            now: Time::default(),
            quiet: false,
            violations: KVec::from_elem(0, parts, GFP_KERNEL)?,
            ring: KVVec::with_capacity(Self::LENGTH, GFP_KERNEL)?,
            oldest: 0,
        })
    }

    pub(crate) fn record(&mut self, part: &Label, event: Event) {
        let entry = (self.now, part.index, event);
        if self.ring.len() < Self::LENGTH && self.ring.push_within_capacity(entry).is_ok() {
            return;
        }
        if let Some(oldest) = self.ring.get_mut(self.oldest) {
            *oldest = entry;
        }
        self.oldest = (self.oldest + 1) % Self::LENGTH;
    }

    pub(crate) fn violation(&mut self, part: &Label, kind: Violation, cause: fmt::Arguments<'_>) {
        self.record(part, Event::Violation(kind));
        if let Some(count) = self.violations.get_mut(part.index) {
            *count += 1;
        }
        if !self.quiet {
            let name: &CStr = &part.name;
            pr_err!("model violation: {}: {}: {}\n", name, kind.name(), cause);
        }
    }

    pub(crate) fn clear(&mut self) {
        self.ring.clear();
        self.oldest = 0;
    }

    /// Lists the events. `label` looks a part up by its index.
    pub(crate) fn show<'a>(
        &self,
        label: impl Fn(usize) -> Option<&'a Label>,
        out: &mut dyn fmt::Write,
    ) -> fmt::Result {
        let events = self.ring.iter().cycle().skip(self.oldest);
        for (time, part, event) in events.take(self.ring.len()) {
            let name = label(*part).and_then(|label| label.name.to_str().ok());
            writeln!(out, "{} {} {event}", Decimal(time.0), name.unwrap_or("?"))?;
        }
        Ok(())
    }
}
