// SPDX-License-Identifier: GPL-2.0

//! Which parts plug into which.

use std::fmt;

use wire::{Depth, Mapping, Part};

/// A kind of connection.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Bus {
    Ddr,
    Parallel,
    Lvds,
    Serial,
    FpdLink,
    Csi2,
    /// One that none of the parts has, by its name.
    Other(&'static str),
}

impl Bus {
    pub(crate) fn input_of(part: Part) -> Self {
        match part {
            Part::Ds90ur910q => Self::FpdLink,
            Part::Ds90c387r => Self::Ddr,
            Part::Ds99r101 => Self::Parallel,
            Part::Ds99r102 => Self::Serial,
            _ => Self::Lvds,
        }
    }

    pub(crate) fn output_of(part: Part) -> Self {
        match part {
            Part::Ds90ur910q => Self::Csi2,
            Part::Ds90c387r => Self::Lvds,
            Part::Ds99r101 => Self::Serial,
            _ => Self::Parallel,
        }
    }
}

impl fmt::Display for Bus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Ddr => "12-bit DDR",
            Self::Parallel => "parallel RGB",
            Self::Lvds => "LVDS",
            Self::Serial => "24:1 serial",
            Self::FpdLink => "FPD-Link II",
            Self::Csi2 => "CSI-2",
            Self::Other(name) => name,
        })
    }
}

/// The clock edge on which parallel data is sampled.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Edge {
    Falling,
    Rising,
}

impl fmt::Display for Edge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Falling => "falling",
            Self::Rising => "rising",
        })
    }
}

/// What a device takes. Each `None` is something that is not known.
#[derive(Clone, Copy, Default)]
pub(crate) struct Input {
    pub(crate) bus: Option<Bus>,
    pub(crate) mapping: Option<Mapping>,
    pub(crate) depth: Option<Depth>,
    pub(crate) edge: Option<Edge>,
}
