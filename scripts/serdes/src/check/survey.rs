// SPDX-License-Identifier: GPL-2.0

//! The reports on all the trees of a file, as text and as JSON.

use std::io::{self, Write};

use anyhow::{ensure, Result};
use serde_json::{json, Value};

use super::report::Report;
use crate::dt::boards::Label;
use crate::{count, Verdict};

/// One tree, and what came of examining it.
pub(super) struct Entry {
    pub(super) label: Option<Label>,
    pub(super) model: Option<String>,
    pub(super) report: Result<Report>,
}

pub(super) struct Survey {
    pub(super) entries: Vec<Entry>,
    /// The bytes of the file that are not part of a tree.
    pub(super) foreign: u64,
}

impl Survey {
    fn reports(&self) -> impl Iterator<Item = &Report> {
        let entries = self.entries.iter();
        entries.filter_map(|entry| entry.report.as_ref().ok())
    }

    fn total(&self, of: fn(&Report) -> u64) -> u64 {
        self.reports().map(of).sum()
    }

    pub(super) fn verdict(&self) -> Result<Verdict> {
        let all = self.entries.len();
        let missed = all - self.reports().count();
        ensure!(
            missed == 0,
            "{missed} of {} could not be examined",
            count(all as u64, "tree")
        );
        Ok(Verdict::of(self.total(Report::faults)))
    }

    pub(super) fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let is_bundle = self.entries.iter().any(|entry| entry.label.is_some());
        for entry in &self.entries {
            if entry.report.as_ref().is_ok_and(Report::is_empty) {
                continue;
            }
            if let Some(Label { name, detail }) = &entry.label {
                let model = entry.model.as_ref().map(|model| format!(": {model:.80}"));
                writeln!(
                    out,
                    "== tree {name} ({detail}){}\n",
                    model.unwrap_or_default()
                )?;
            }
            match &entry.report {
                Ok(report) => report.write_text(out)?,
                Err(error) => writeln!(out, "not examined: {error:#}")?,
            }
            if is_bundle {
                writeln!(out)?;
            }
        }
        if self.foreign > 0 {
            writeln!(
                out,
                "note: the file also has {} of something else, in which a compressed or damaged \
                 tree would not be found",
                count(self.foreign, "byte")
            )?;
        }
        if is_bundle {
            writeln!(
                out,
                "{} examined: {}, {}, {}",
                count(self.reports().count() as u64, "tree"),
                count(self.total(|report| report.chains.len() as u64), "chain"),
                count(self.total(Report::faults), "fault"),
                count(self.total(Report::warnings), "warning")
            )?;
        }
        Ok(())
    }

    pub(super) fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let (mut chains, mut findings, mut trees) = (Vec::new(), Vec::new(), Vec::<Value>::new());
        for entry in &self.entries {
            let name = entry.label.as_ref().map(|label| label.name.as_str());
            let error = entry.report.as_ref().err();
            let error = error.map(|error| format!("{error:#}"));
            trees.push(json!({ "name": name, "model": entry.model, "error": error }));
            if let Ok(report) = &entry.report {
                chains.extend(report.chains_as_json(name));
                findings.extend(report.findings_as_json(name));
            }
        }
        let survey = json!({
            "chains": chains,
            "findings": findings,
            "faults": self.total(Report::faults),
            "warnings": self.total(Report::warnings),
            "trees": trees,
            "other_bytes": self.foreign,
        });
        writeln!(out, "{survey:#}")
    }
}
