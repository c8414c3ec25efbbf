// SPDX-License-Identifier: GPL-2.0

//! Picks the mode that an input with several stands for, or says that it does not tell.

use std::fmt::Display;

use anyhow::{bail, Context, Result};

use super::{describe, Mode};

/// How many modes a message lists.
const SHOWN: usize = 4;

/// How a list marks a mode. The later wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mark {
    None,
    Current,
    Preferred,
}

impl Mark {
    pub(super) fn preferred_if(marked: bool) -> Self {
        match marked {
            true => Self::Preferred,
            false => Self::None,
        }
    }
}

/// One mode of an input. What is wrong with it matters only if it is the one.
pub(super) struct Found<P> {
    pub(super) place: P,
    pub(super) mark: Mark,
    pub(super) mode: Result<Mode>,
}

/// Returns the one mode, or the one that is marked; nothing if there is none at all.
pub(super) fn choose<P: Display>(found: Vec<Found<P>>) -> Option<Result<Mode>> {
    let best = found.iter().map(|found| found.mark).max()?;
    let (marked, rest): (Vec<_>, Vec<_>) = found.into_iter().partition(|found| found.mark == best);
    Some(the_only(marked).map(|mode| Mode {
        others: mode.others + rest.len(),
        ..mode
    }))
}

fn the_only<P: Display>(mut found: Vec<Found<P>>) -> Result<Mode> {
    let timing = |found: &Found<P>| found.mode.as_ref().ok().map(|mode| mode.timing);
    found.dedup_by(|a, b| timing(a) == timing(b));
    if found.len() > 1 {
        let list = found.iter().take(SHOWN).map(|found| match timing(found) {
            Some(timing) => format!("{} has {}", found.place, describe(&timing)),
            None => format!("{} has one that cannot be read", found.place),
        });
        let more = if found.len() > SHOWN { "; ..." } else { "" };
        bail!(
            "it has several modes, and does not say which counts; give just one ({}{more})",
            list.collect::<Vec<_>>().join("; ")
        );
    }
    let Found { place, mode, .. } = found.pop().context("it has no mode")?;
    let mode = mode.and_then(Mode::validate);
    match place.to_string() {
        // That is all there is of most inputs.
        start if start == "/" || start == "line 1" => mode,
        place => mode.context(place),
    }
}
