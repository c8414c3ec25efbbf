// SPDX-License-Identifier: GPL-2.0

//! What `check` found in one tree, as text and as JSON.

use std::io::{self, Write};

use serde_json::{json, Value};

use super::Chip;
use crate::dt::Node;
use crate::{count, text};

/// A longer name does not push the others' paths along.
const MAX_COLUMN: usize = 64;

/// What a finding is about. The names are part of the output's format.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rule {
    Address,
    Blanking,
    Bus,
    Clock,
    ClockEdge,
    CsiTiming,
    DcBalance,
    Endpoint,
    Lanes,
    LinkCount,
    LinkFrequency,
    LinkOrder,
    Loop,
    Mapping,
    Polarity,
    Property,
    Spelling,
}

impl Rule {
    fn name(self) -> &'static str {
        match self {
            Self::Address => "address",
            Self::Blanking => "blanking",
            Self::Bus => "bus",
            Self::Clock => "clock",
            Self::ClockEdge => "clock-edge",
            Self::CsiTiming => "csi-timing",
            Self::DcBalance => "dc-balance",
            Self::Endpoint => "endpoint",
            Self::Lanes => "lanes",
            Self::LinkCount => "link-count",
            Self::LinkFrequency => "link-frequency",
            Self::LinkOrder => "link-order",
            Self::Loop => "loop",
            Self::Mapping => "mapping",
            Self::Polarity => "polarity",
            Self::Property => "property",
            Self::Spelling => "spelling",
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Severity {
    /// The board will not work.
    Fault,
    /// The board works only if it is wired in an unusual way.
    Warning,
    /// The devicetree does not say enough to tell.
    Note,
}

impl Severity {
    fn name(self) -> &'static str {
        match self {
            Self::Fault => "fault",
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }
}

#[derive(PartialEq)]
struct Finding {
    severity: Severity,
    rule: Rule,
    node: String,
    cause: String,
    fix: String,
}

/// One device in the drawing of a chain.
pub(crate) struct Stage {
    node: String,
    name: String,
    /// The video that it sends or shows, if it is the one to say.
    pub(crate) mode: Option<String>,
    /// What leads to the next stage.
    pub(crate) output: Option<String>,
}

impl Stage {
    pub(crate) fn new(node: Node<'_>) -> Self {
        let name = match Chip::at(node) {
            Some(chip) => chip.part.to_string(),
            None => node.string("compatible").unwrap_or(node.stem()).into(),
        };
        Self {
            node: node.to_string(),
            name,
            mode: None,
            output: None,
        }
    }
}

#[derive(Default)]
pub(crate) struct Report {
    pub(crate) chains: Vec<Vec<Stage>>,
    findings: Vec<Finding>,
}

impl Report {
    pub(crate) fn fault(
        &mut self,
        rule: Rule,
        node: Node<'_>,
        cause: impl ToString,
        fix: impl ToString,
    ) {
        self.add(Severity::Fault, rule, node, &cause, &fix);
    }

    pub(crate) fn warn(
        &mut self,
        rule: Rule,
        node: Node<'_>,
        cause: impl ToString,
        fix: impl ToString,
    ) {
        self.add(Severity::Warning, rule, node, &cause, &fix);
    }

    pub(crate) fn note(
        &mut self,
        rule: Rule,
        node: Node<'_>,
        cause: impl ToString,
        fix: impl ToString,
    ) {
        self.add(Severity::Note, rule, node, &cause, &fix);
    }

    fn add(
        &mut self,
        severity: Severity,
        rule: Rule,
        node: Node<'_>,
        cause: &dyn ToString,
        fix: &dyn ToString,
    ) {
        let finding = Finding {
            severity,
            rule,
            node: node.to_string(),
            cause: cause.to_string(),
            fix: fix.to_string(),
        };
        // Both ends of a link may be looked at, and two chains may share their end.
        if !self.findings.contains(&finding) {
            self.findings.push(finding);
        }
    }

    fn total(&self, severity: Severity) -> u64 {
        let findings = self.findings.iter();
        findings.filter(|found| found.severity == severity).count() as u64
    }

    pub(crate) fn faults(&self) -> u64 {
        self.total(Severity::Fault)
    }

    pub(crate) fn warnings(&self) -> u64 {
        self.total(Severity::Warning)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.chains.is_empty() && self.findings.is_empty()
    }

    pub(crate) fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        for chain in &self.chains {
            let name = |stage: &Stage| text::escape(&stage.name);
            let width = chain
                .iter()
                .map(|stage| name(stage).len().min(MAX_COLUMN))
                .max();
            let width = width.unwrap_or(0);
            for (index, stage) in chain.iter().enumerate() {
                write!(out, "{:width$}  {}", name(stage), stage.node)?;
                match &stage.mode {
                    Some(mode) => writeln!(out, "  ({mode})")?,
                    None => writeln!(out)?,
                }
                match &stage.output {
                    _ if index + 1 == chain.len() => writeln!(out)?,
                    Some(output) => writeln!(out, "  | {output}")?,
                    None => writeln!(out, "  |")?,
                }
            }
        }
        for found in &self.findings {
            let (severity, rule) = (found.severity.name(), found.rule.name());
            writeln!(out, "{severity}[{rule}]: {}", found.node)?;
            writeln!(out, "  cause: {}\n  fix:   {}\n", found.cause, found.fix)?;
        }
        if !self.is_empty() {
            writeln!(
                out,
                "{}, {}, {}",
                count(self.chains.len() as u64, "chain"),
                count(self.faults(), "fault"),
                count(self.warnings(), "warning")
            )?;
        }
        Ok(())
    }

    /// `tree` is the name of the tree, if its file may have several.
    pub(crate) fn chains_as_json(&self, tree: Option<&str>) -> Vec<Value> {
        let stage = |stage: &Stage| {
            let Stage {
                node,
                name,
                mode,
                output,
            } = stage;
            json!({ "tree": tree, "node": node, "name": name, "mode": mode, "output": output })
        };
        let chains = self.chains.iter();
        chains
            .map(|chain| chain.iter().map(stage).collect())
            .collect()
    }

    pub(crate) fn findings_as_json(&self, tree: Option<&str>) -> Vec<Value> {
        let finding = |found: &Finding| {
            json!({
                "tree": tree,
                "severity": found.severity.name(),
                "rule": found.rule.name(),
                "node": found.node,
                "cause": found.cause,
                "fix": found.fix,
            })
        };
        self.findings.iter().map(finding).collect()
    }
}
