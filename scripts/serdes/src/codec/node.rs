// SPDX-License-Identifier: GPL-2.0

//! The figures that a capture shows, as a devicetree's timing node.

use std::collections::BTreeMap;
use std::fmt;

use serde_json::Value;
use wire::Hertz;

/// The most different values that are kept of one figure.
const MAX_VALUES: usize = 64;

/// What the capture says about one figure.
#[derive(Default)]
pub(crate) struct Tally {
    /// How often each value was measured from edge to edge.
    values: BTreeMap<u64, u64>,
    /// The most that was seen where the capture's start or end cut it short.
    least: u64,
}

impl Tally {
    /// Takes the time from `start` to `end`. No `start` means that the capture began later.
    pub(crate) fn add(&mut self, start: Option<u64>, end: u64) {
        match start.map(|start| end - start) {
            Some(value) if self.values.len() < MAX_VALUES || self.values.contains_key(&value) => {
                *self.values.entry(value).or_default() += 1;
            }
            Some(_) => {}
            None => self.cut(end),
        }
    }

    pub(crate) fn cut(&mut self, seen: u64) {
        self.least = self.least.max(seen);
    }

    /// The commonest value from `floor` up, and of equals the least.
    pub(crate) fn usual(&self, floor: u64) -> Option<u64> {
        let commonest = self
            .values
            .range(floor..)
            .rev()
            .max_by_key(|(_, &count)| count);
        commonest.map(|(&value, _)| value)
    }

    pub(crate) fn figure(&self, convert: impl Fn(u64) -> u64) -> Figure {
        let mut all = self.values.keys().map(|&value| convert(value));
        match (self.usual(0).map(&convert), all.next(), all.next_back()) {
            (Some(usual), Some(min), Some(max)) if min < max => Figure::Varies(usual, min, max),
            (Some(usual), _, _) => Figure::Exact(usual),
            _ if convert(self.least) > 0 => Figure::NoLessThan(convert(self.least)),
            _ => Figure::Unknown,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Figure {
    Exact(u64),
    /// The commonest value, the least and the most.
    Varies(u64, u64, u64),
    NoLessThan(u64),
    /// All of the blanking, since the sync that would divide it never changes.
    Blanking(u64),
    Unknown,
}

impl Figure {
    pub(crate) fn exact(self) -> Option<u64> {
        match self {
            Self::Exact(value) | Self::Varies(value, ..) | Self::Blanking(value) => Some(value),
            _ => None,
        }
    }
}

pub(crate) struct Node {
    name: &'static str,
    remarks: Vec<String>,
    clock: Option<Hertz>,
    properties: Vec<(String, Figure)>,
}

impl Node {
    /// Each axis has the visible part, the front porch, the sync and the back porch.
    pub(crate) fn new(
        name: &'static str,
        remarks: Vec<String>,
        clock: Option<Hertz>,
        h: [Figure; 4],
        v: [Figure; 4],
    ) -> Self {
        let axes = [('h', h), ('v', v)].into_iter();
        let properties = axes.flat_map(|(axis, figures)| {
            let names = ["active", "front-porch", "sync-len", "back-porch"];
            names
                .map(|name| format!("{axis}{name}"))
                .into_iter()
                .zip(figures)
        });
        Self {
            name,
            remarks,
            clock,
            properties: properties.collect(),
        }
    }

    pub(crate) fn add(&mut self, name: &str, figure: Figure) {
        self.properties.push((name.into(), figure));
    }

    /// The properties, with null for each that the capture does not show in full.
    pub(crate) fn as_json(&self) -> Value {
        let clock = ("clock-frequency", self.clock.map(|clock| clock.0));
        let properties = self.properties.iter();
        let properties = properties.map(|(name, figure)| (name.as_str(), figure.exact()));
        properties.chain([clock]).collect()
    }
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} {{", self.name)?;
        for remark in self.remarks.iter().filter(|remark| !remark.is_empty()) {
            writeln!(f, "\t/* {remark} */")?;
        }
        match self.clock {
            Some(Hertz(clock)) => writeln!(f, "\tclock-frequency = <{clock}>;"),
            None => writeln!(
                f,
                "\t/* clock-frequency: the file has no time; give --clock */"
            ),
        }?;
        for (name, figure) in &self.properties {
            f.write_str(&property(name, *figure))?;
        }
        write!(f, "}};")
    }
}

fn property(name: &str, figure: Figure) -> String {
    let (value, remark) = match figure {
        Figure::Unknown => return format!("\t/* {name}: not in the capture */\n"),
        Figure::Exact(value) => return format!("\t{name} = <{value}>;\n"),
        Figure::Varies(value, min, max) => (value, format!("varies from {min} to {max}")),
        Figure::NoLessThan(value) => (value, "at least: the capture cuts it short".into()),
        Figure::Blanking(value) => (value, "all of the blanking: the sync is still".into()),
    };
    format!("\t{name} = <{value}>;\t/* {remark} */\n")
}
