// SPDX-License-Identifier: GPL-2.0

//! The signals that each kind of link has.

use wire::lvds::Format;
use wire::Links;

use super::source::{CLOCK, STROBE, VALID};

const LANES: [&str; 8] = ["a0", "a1", "a2", "a3", "a4", "a5", "a6", "a7"];
const QUARTERS: [&str; 4] = ["q0", "q1", "q2", "q3"];

/// What a capture should hold.
#[derive(Clone, Copy)]
pub(crate) enum Link {
    Lanes(Format),
    /// The DS99R101's pair. Its 28 bits a clock count as four lanes.
    Pair,
}

impl Link {
    /// The lanes that it needs.
    pub(super) fn lanes(self) -> Vec<usize> {
        match self {
            Self::Lanes(format) => format.lanes().collect(),
            Self::Pair => (0..QUARTERS.len()).collect(),
        }
    }

    /// The lanes that are read wherever they are there: another format may need the fourth.
    pub(super) fn all_lanes(self) -> Vec<usize> {
        match self {
            Self::Lanes(format) if format.links == Links::Dual => (0..8).collect(),
            _ => (0..4).collect(),
        }
    }

    /// The name of a slot.
    pub(super) fn role(self, slot: usize) -> &'static str {
        match (self, slot) {
            (_, CLOCK) => "clk",
            (_, STROBE) => "strobe",
            (_, VALID) => "valid",
            (Self::Lanes(_), _) => LANES[slot],
            (Self::Pair, _) => QUARTERS[slot],
        }
    }

    pub(super) fn roles(self) -> Vec<&'static str> {
        let others: &[_] = match self {
            Self::Lanes(_) => &["clk", "word", "rxout", "strobe", "valid"],
            Self::Pair => &["pair", "word", "strobe", "valid"],
        };
        let lanes = self.all_lanes().into_iter().map(|lane| self.role(lane));
        lanes.chain(others.iter().copied()).collect()
    }

    /// The header of the file that `encode` writes.
    pub(crate) fn header(self) -> String {
        let clock = matches!(self, Self::Lanes(_)).then_some(CLOCK);
        let slots = clock.into_iter().chain(self.lanes());
        slots
            .map(|slot| self.role(slot))
            .collect::<Vec<_>>()
            .join(",")
    }
}
