// SPDX-License-Identifier: GPL-2.0

//! The GPIO lines, between the SoC and the parts' pins.

use crate::{bindings::SERDES_SIM_LINES, command::Failures, signal::Time};
use kernel::prelude::*;
use wire::Micros;

/// A line's number, which is in range.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct LineId(u8);

impl LineId {
    pub(crate) fn new(number: u32) -> Option<Self> {
        (number < SERDES_SIM_LINES).then_some(Self(number as u8))
    }

    pub(crate) fn mask(self) -> u64 {
        1 << self.0
    }
}

/// What the parts do to the lines, as masks.
#[derive(Clone, Copy, Default)]
pub(crate) struct Pull {
    pub(crate) low: u64,
    pub(crate) high: u64,
}

#[derive(Clone, Copy)]
struct Flap {
    edges: u32,
    interval: Micros,
    next: Time,
    inverted: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Line {
    pub(crate) stuck: Option<bool>,
    pub(crate) failures: Failures,
    pub(crate) reads: u64,
    pub(crate) faults: u64,
    driven: Option<bool>,
    /// The SoC's last write failed, so the level may not be what the driver wants.
    lost_write: bool,
    flap: Option<Flap>,
}

impl Line {
    /// Shorter intervals would leave an emulated CPU no time for anything else.
    const MIN_INTERVAL: Micros = Micros(100);

    pub(crate) fn flap(&mut self, now: Time, edges: u32, interval: Micros) {
        self.flap = (edges > 0).then_some(Flap {
            edges,
            interval: interval.max(Self::MIN_INTERVAL),
            next: now,
            inverted: false,
        });
    }

    /// Returns whether an injected fault, and not the driver, may have set the level.
    pub(crate) fn is_tampered(&self) -> bool {
        self.stuck.is_some() || self.flap.is_some() || self.lost_write
    }

    fn access(&mut self) -> Result {
        if self.failures.strike() {
            self.faults += 1;
            return Err(EIO);
        }
        Ok(())
    }

    pub(crate) fn read(&mut self) -> Result {
        self.reads += 1;
        self.access()
    }

    pub(crate) fn drive(&mut self, level: Option<bool>) -> Result {
        let result = self.access();
        self.lost_write = result.is_err();
        result.map(|()| self.driven = level)
    }
}

pub(crate) struct Lines {
    lines: KVec<Line>,
    pub(crate) levels: u64,
}

impl Lines {
    pub(crate) fn new() -> Result<Self> {
        Ok(Self {
            lines: KVec::from_elem(Line::default(), SERDES_SIM_LINES as usize, GFP_KERNEL)?,
            levels: 0,
        })
    }

    pub(crate) fn get(&self, id: LineId) -> Option<&Line> {
        self.lines.get(usize::from(id.0))
    }

    pub(crate) fn get_mut(&mut self, id: LineId) -> Result<&mut Line> {
        self.lines.get_mut(usize::from(id.0)).ok_or(EINVAL)
    }

    pub(crate) fn is_high(&self, id: LineId) -> bool {
        self.levels & id.mask() != 0
    }

    /// Makes the edges that are due at `now`, and returns when the next one is.
    ///
    /// An interval runs from `wall`, the real time, so that a busy CPU builds up no backlog.
    pub(crate) fn flap(&mut self, now: Time, wall: Time) -> Option<Time> {
        for line in &mut self.lines {
            match &mut line.flap {
                Some(flap) if flap.next > now => {}
                Some(flap) if flap.edges > 0 => {
                    flap.edges -= 1;
                    flap.inverted = !flap.inverted;
                    flap.next = wall + flap.interval;
                }
                ended => *ended = None,
            }
        }
        let flaps = self.lines.iter().filter_map(|line| line.flap);
        flaps.map(|flap| flap.next).min()
    }

    /// Works out the levels, and returns whether any changed.
    pub(crate) fn resolve(&mut self, pull: Pull) -> bool {
        let mut levels = 0;
        for (number, line) in self.lines.iter().enumerate() {
            let mask = 1u64 << number;
            let free = pull.low & mask == 0 && line.driven.unwrap_or(pull.high & mask != 0);
            if line.stuck.unwrap_or(free) != line.flap.is_some_and(|flap| flap.inverted) {
                levels |= mask;
            }
        }
        core::mem::replace(&mut self.levels, levels) != levels
    }
}
