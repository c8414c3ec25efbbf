// SPDX-License-Identifier: GPL-2.0

//! A chain, set up for a mode.

use std::str::FromStr;

use anyhow::{ensure, Context, Result};
use wire::ds90c387r::{pixel_clock, ClockInput};
use wire::ds90ur910q::{Board, Interface, ModeError, PhyTiming};
use wire::parallel::BusFormat;
use wire::{skew, ClockRange, Hertz, Links, Mapping, Part, Picos};

use crate::mode::panel::Panel;
use crate::mode::{self, Mode, Origin};
use crate::syntax::regex;

/// Typical skew between the pairs of a cable, in picoseconds a foot (DS90C387R, Figure 12).
const CABLE_SKEW: [f64; 2] = [10.0, 40.0];
const MILLIMETRES_A_FOOT: f64 = 304.8;

/// A length in millimetres.
#[derive(Clone, Copy)]
pub(super) struct Cable(pub(super) u32);

impl Cable {
    /// The skew of a good cable of this length, and of a poor one.
    pub(super) fn skew(self) -> [Picos; 2] {
        let feet = f64::from(self.0) / MILLIMETRES_A_FOOT;
        CABLE_SKEW.map(|rate| Picos((rate * feet).round() as i64))
    }
}

impl FromStr for Cable {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim().to_lowercase();
        let number = text.trim_end_matches(|c: char| !c.is_ascii_digit());
        ensure!(
            !regex!(r"^[1-9]\d{0,2},\d{3}$").is_match(number),
            "the comma in {number} may mark thousands or decimals; leave it out, or write a point"
        );
        let scale = match text[number.len()..].trim() {
            "mm" => Some(1.0),
            "cm" => Some(10.0),
            "" | "m" | "meter" | "meters" | "metre" | "metres" => Some(1e3),
            "in" | "inch" | "inches" | "\"" => Some(MILLIMETRES_A_FOOT / 12.0),
            "ft" | "foot" | "feet" | "'" => Some(MILLIMETRES_A_FOOT),
            _ => None,
        };
        let length = scale.and_then(|scale| mode::decimal(number, scale));
        length
            .map(Self)
            .context("expected a length like 5m, 80cm or 12ft")
    }
}

/// The pixel clocks that a part takes on the best board.
pub(super) fn widest_range(part: Part, links: Links) -> ClockRange {
    match part {
        Part::Ds90c387r => pixel_clock(links, ClockInput::Differential),
        _ => part.clock(),
    }
}

pub(super) struct Plan<'a> {
    pub(super) chain: &'a [Part],
    pub(super) mode: Mode,
    /// What a camera puts on its bus, if the parts that have only pins carry one.
    pub(super) camera: Option<BusFormat>,
    /// The clock that was asked for, which a panel may let the drivers move.
    pub(super) typical: Hertz,
    pub(super) links: Links,
    pub(super) clock_input: ClockInput,
    pub(super) mapping: Mapping,
    pub(super) cable: Option<Cable>,
    /// How a DS90UR910Q is controlled.
    pub(super) interface: Interface,
}

impl<'a> Plan<'a> {
    /// Chooses whatever is not given.
    pub(super) fn new(
        chain: &'a [Part],
        mode: Mode,
        links: Option<Links>,
        mapping: Option<Mapping>,
        cable: Option<Cable>,
    ) -> Self {
        let mode = match chain.contains(&Part::Ds90ur910q) {
            true => mode.for_ds90ur910q(),
            false => mode,
        };
        let too_fast = |mode: Mode, links, input| mode.timing.clock > pixel_clock(links, input).max;
        let is_alone = chain == [Part::Ds90c387r];
        let links = links.unwrap_or(
            match is_alone && too_fast(mode, Links::Single, ClockInput::Differential) {
                true => Links::Dual,
                false => Links::Single,
            },
        );
        let typical = mode.timing.clock;
        let mode = match chain.contains(&Part::Ds90ur910q) {
            true => mode,
            false => mode.fitted(chain.iter().map(|&part| widest_range(part, links))),
        };
        let native = match mode.origin {
            _ if chain.contains(&Part::Ds90cr216a) => Some(Mapping::Jeida18),
            Origin::Panel(panel) if chain.last() == Some(&Part::Ds90c387r) => panel.input.mapping,
            _ => None,
        };
        Self {
            chain,
            mode,
            camera: None,
            typical,
            links,
            clock_input: match too_fast(mode, links, ClockInput::SingleEnded) {
                true => ClockInput::Differential,
                false => ClockInput::SingleEnded,
            },
            mapping: mapping.or(native).unwrap_or(Mapping::Jeida24),
            cable,
            interface: Interface::I2c,
        }
    }

    pub(super) fn for_camera(chain: &'a [Part], mode: Mode, format: BusFormat) -> Self {
        let mut mode = mode.for_camera();
        // No driver moves a camera's clock.
        mode.clocks = None;
        if mode.has_bus_clock {
            mode.timing.clock = Hertz(format.pixel_rate(mode.timing.clock));
        }
        Self {
            camera: Some(format),
            ..Self::new(chain, mode, None, None, None)
        }
    }

    /// The clock on the parallel bus, where a pixel may take two.
    pub(super) fn clock(&self) -> Hertz {
        let pixels = self.mode.timing.clock;
        self.camera.map_or(pixels, |format| format.clock(pixels.0))
    }

    /// The panel at the end of the chain, if the mode was named by one.
    pub(super) fn panel(&self) -> Option<&'static Panel> {
        match self.mode.origin {
            Origin::Panel(panel) if self.camera.is_none() => Some(panel),
            _ => None,
        }
    }

    /// What is left for the cable between two parts, if their datasheets tell.
    pub(super) fn skew_margin(&self, from: Part, to: Part) -> Option<Picos> {
        let clock = self.mode.timing.clock;
        let (pulses, strobes) = (skew::pulses(from, clock)?, skew::strobes(to, clock)?);
        Some(skew::margin(clock, &pulses, &strobes).least())
    }

    /// The address of `part` with its address pins low, if it is on a bus.
    pub(super) fn address(&self, part: Part) -> Option<u8> {
        let is_strapped = part == Part::Ds90ur910q && self.interface == Interface::Pins;
        part.addresses().first().copied().filter(|_| !is_strapped)
    }

    /// Checks the mode for a DS90UR910Q, on a board that gives the CSI timing fields if need be.
    pub(super) fn phy_timing(&self) -> Result<PhyTiming, ModeError> {
        let board = Board {
            csi_timing: true,
            ..Board::default()
        };
        board.check_on(self.interface, &self.mode.timing)
    }

    /// Whether the mode is refused on a board without `ti,csi-timing`, and on no other.
    pub(super) fn needs_csi_timing(&self) -> bool {
        let without = Board::default().check(&self.mode.timing);
        self.chain == [Part::Ds90ur910q] && without.is_err() && self.phy_timing().is_ok()
    }
}
