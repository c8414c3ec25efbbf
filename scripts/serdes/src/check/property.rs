// SPDX-License-Identifier: GPL-2.0

//! Reads properties, and reports those that a driver would refuse. Each then reads as absent.

use std::fmt::Display;
use std::ops::RangeInclusive;

use wire::Timing;

use super::neighbour::suggestion;
use super::report::{Report, Rule};
use crate::dt::Node;
use crate::mode;

impl Report {
    fn refuse(&mut self, node: Node<'_>, name: &str, value: impl Display, allowed: impl Display) {
        let (cause, fix) = (
            format!("`{name}` is {value}"),
            format!("set it to {allowed}"),
        );
        self.fault(Rule::Property, node, cause, fix);
    }

    pub(crate) fn number(
        &mut self,
        node: Node<'_>,
        name: &str,
        range: RangeInclusive<u32>,
    ) -> Option<u32> {
        node.bytes(name)?;
        let allowed = match range.clone().into_inner() {
            (0, 1) => "0 or 1".into(),
            (min, max) => format!("a number from {min} to {max}"),
        };
        match node.only_cell(name) {
            Some(value) if range.contains(&value) => return Some(value),
            Some(value) => self.refuse(node, name, value, allowed),
            None => self.refuse(node, name, "not one 32-bit number", allowed),
        }
        None
    }

    /// Reads a string that must be the name of one of `choices`.
    pub(crate) fn choice<T: Copy + Display>(
        &mut self,
        node: Node<'_>,
        name: &str,
        choices: &[T],
    ) -> Option<T> {
        node.bytes(name)?;
        let value = node.string(name).unwrap_or_default();
        let found = choices.iter().find(|choice| choice.to_string() == value);
        if found.is_none() {
            let allowed = suggestion(value, choices);
            self.refuse(node, name, format_args!("\"{value:.40}\""), allowed);
        }
        found.copied()
    }

    /// Checks that `name`, if it is there, comes with `needed`.
    pub(crate) fn needs(&mut self, node: Node<'_>, name: &str, needed: &str, because: &str) {
        if node.has(name) && !node.has(needed) {
            let cause = format!("`{name}` needs `{needed}`: {because}");
            let fix = format!("add `{needed}`, or remove `{name}`");
            self.fault(Rule::Property, node, cause, fix);
        }
    }

    /// Reads a node like `panel-timing`, with `read` for each of its properties.
    pub(crate) fn timing<'a>(
        &mut self,
        node: Node<'a>,
        read: fn(Node<'a>, &str) -> Option<u32>,
    ) -> Option<Timing> {
        let timing = mode::from_properties(|name| read(node, name));
        let missing = |name| {
            let cause = format!("`{name}` is missing or malformed");
            self.fault(Rule::Property, node, cause, "give it as one number");
        };
        timing.map_err(missing).ok()
    }
}
