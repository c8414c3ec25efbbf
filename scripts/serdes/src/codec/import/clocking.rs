// SPDX-License-Identifier: GPL-2.0

//! Works out, from the first samples, which signal is the clock and when a word counts.

use anyhow::{bail, ensure, Context, Result};
use wire::lvds::Coding;

use super::guess::CLOCK_WORDS;
use super::link::Link;
use super::recover::{self, Deserializer, Periodic, Strobed};
use super::samples::{rises, Samples};
use super::source::{Levels, Pace, Sample, CLOCK, STROBE};
use super::wiring::Wiring;

pub(super) enum Clocking {
    /// Each sample is a clock.
    Rows,
    Strobed(Strobed),
    /// Whole words, and no clock but the times at which they change.
    Periodic(Periodic),
    /// The wires of the lanes, with the clock lane's.
    Lanes(Deserializer),
    /// The one wire of a pair.
    Pair(Periodic),
}

/// What is known of a file's time.
#[derive(Clone, Copy)]
pub(super) struct Timebase {
    pub(super) pace: Pace,
    /// The period that the user gave, in ticks.
    pub(super) period: Option<f64>,
    /// Whether the user chose the strobe.
    pub(super) has_own_strobe: bool,
}

fn changes(before: Levels, after: Levels) -> bool {
    before.words() != after.words()
}

/// Of fields that were dealt out in the file's order, moves the one that behaves as a clock lane
/// into its slot.
pub(super) fn find_clock(samples: &mut Samples, wiring: &mut Wiring, link: Link) -> Result<()> {
    let lanes: Vec<_> = wiring
        .fields
        .keys()
        .copied()
        .filter(|&slot| slot < CLOCK)
        .collect();
    let has_clock = wiring.fields.contains_key(&CLOCK);
    let merit = |&slot: &usize| {
        if wiring.has_wires() {
            // Data may be as regular for a while, but it is high for another share of the time.
            let intervals = samples.intervals(|before, after| rises(before, after, slot));
            let edges = intervals.len();
            let (period, share) = recover::usual(intervals)?;
            let is_high = |(before, _): &(&Sample, _)| before.levels.slot(slot) == Some(1);
            let high = samples
                .steps()
                .filter(is_high)
                .map(|(a, b)| (b.time - a.time).min(period));
            let duty = high.sum::<f64>() / (period * edges as f64);
            (share > 0.95 && (0.4..0.7).contains(&duty)).then_some(edges)
        } else {
            let known = samples
                .ahead
                .iter()
                .filter_map(|sample| sample.levels.slot(slot));
            let known = known.filter(|&word| word != 0);
            let clocks = known
                .clone()
                .filter(|word| CLOCK_WORDS.contains(word))
                .count();
            (clocks * 10 > known.count() * 9 && clocks * 2 > samples.ahead.len()).then_some(clocks)
        }
    };
    // The last of equals wins, and the clock is most often the first.
    let slots = lanes.iter().rev().chain(has_clock.then_some(&CLOCK));
    let found = slots
        .filter_map(|slot| Some((merit(slot)?, *slot)))
        .max_by_key(|found| found.0);
    let label = |slot| wiring.fields.get(&slot).map_or("", |field| &field.label);
    match found.map(|(_, slot)| slot) {
        None if has_clock => bail!(
            "none of its signals looks like the clock lane; say which is which with \
             --signal clk=NAME,a0=NAME and so on, or clk=none"
        ),
        Some(slot) if !has_clock && matches!(link, Link::Lanes(_)) => bail!(
            "{} looks like the clock lane, which leaves {} for data; three lanes are jeida-18",
            label(slot),
            lanes.len() - 1
        ),
        Some(slot) if has_clock && slot != CLOCK => {
            let moved: Vec<_> = lanes.into_iter().take_while(|&lane| lane <= slot).collect();
            samples.rotate(&moved);
            let mut carried = wiring.fields.remove(&CLOCK);
            for slot in moved.into_iter().chain([CLOCK]) {
                carried = carried.and_then(|field| wiring.fields.insert(slot, field));
            }
        }
        _ => {}
    }
    Ok(())
}

impl Clocking {
    /// Drops a strobe from `wiring` that proves to be none, and may add to `notes`.
    pub(super) fn choose(
        samples: &Samples,
        wiring: &mut Wiring,
        link: Link,
        time: Timebase,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        match link {
            _ if !wiring.has_wires() => Self::for_words(samples, wiring, time, notes),
            Link::Lanes(format) => {
                let clock = wiring.fields.get(&CLOCK).context(
                    "the lanes are single wires, so only the clock lane can show where a word \
                     starts; capture it too, or name it with --signal clk=NAME",
                )?;
                let intervals = samples.intervals(|before, after| rises(before, after, CLOCK));
                let (period, _) = recover::usual(intervals)
                    .with_context(|| format!("the clock lane, {}, does not run", clock.label))?;
                check_sampling(samples, period / 7.0, notes)?;
                // The plain clock, 1100011, rises for its last two bits.
                let lead = if format.coding == Coding::Balanced {
                    0
                } else {
                    5
                };
                Ok(Self::Lanes(Deserializer::new(period, lead)))
            }
            Link::Pair => {
                let given = time.period.map(|period| period / 28.0);
                let bit = given.or_else(|| recover::bit_period(samples.intervals(changes)));
                let bit = bit.context("the pair does not change")?;
                Ok(Self::Pair(Periodic::new(bit)))
            }
        }
    }

    fn for_words(
        samples: &Samples,
        wiring: &mut Wiring,
        time: Timebase,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        if wiring.fields.contains_key(&STROBE) {
            if time.has_own_strobe || is_strobe(samples, time.pace) {
                return Ok(Self::Strobed(Strobed::default()));
            }
            wiring.fields.remove(&STROBE);
        }
        let found = || recover::word_period(samples.intervals(changes));
        let period = match (time.pace, time.period) {
            (Pace::Rows, _) if !lists_changes(samples) => None,
            (_, Some(period)) => return Ok(Self::Periodic(Periodic::new(period))),
            (Pace::Rows, None) => found(),
            (_, None) => Some(found().context(
                "it has no clock, and its words change at no steady rate; \
                 give --clock, or --signal strobe=NAME",
            )?),
        };
        Ok(period.map_or(Self::Rows, |period| {
            let note = "it has no strobe, so the clock is the slowest that fits the changes of \
                        its words; --clock says otherwise";
            notes.push(note.into());
            Self::Periodic(Periodic::new(period))
        }))
    }

    #[inline]
    pub(super) fn next(&mut self, samples: &mut Samples) -> Result<Option<Sample>> {
        match self {
            Self::Rows => samples.next(),
            Self::Strobed(strobed) => strobed.next(samples),
            Self::Periodic(periodic) => periodic.next(samples),
            Self::Lanes(deserializer) => deserializer.next(samples),
            Self::Pair(periodic) => periodic.next_frame(samples),
        }
    }
}

/// Whether the strobe runs and, in a table, the words hold still from one edge to the next.
fn is_strobe(samples: &Samples, pace: Pace) -> bool {
    let (mut edges, mut restless, mut changed) = (0, 0, 0);
    for (before, after) in samples.steps() {
        if rises(before.levels, after.levels, STROBE) {
            edges += 1;
            restless += u32::from(std::mem::take(&mut changed) > 1);
        }
        changed += u32::from(changes(before.levels, after.levels));
    }
    edges > 1 && (pace != Pace::Rows || restless <= 1)
}

/// Whether a table has a row only where something changes, as `$monitor` prints it.
fn lists_changes(samples: &Samples) -> bool {
    let steps = || {
        samples
            .steps()
            .skip(1)
            .map(|(before, after)| after.time - before.time)
    };
    let shortest = steps().fold(f64::MAX, f64::min);
    let repeats = samples
        .steps()
        .filter(|(a, b)| !changes(a.levels, b.levels));
    steps().all(|step| step > 0.0)
        && steps().filter(|&step| step > 1.5 * shortest).count() > 1
        && repeats.count() * 4 < samples.ahead.len()
}

/// Compares a bit with the analyser's own period, which is the shortest step in the file if the
/// clock lane's edges are seen to jitter by as much.
fn check_sampling(samples: &Samples, bit: f64, notes: &mut Vec<String>) -> Result<()> {
    let steps = || {
        samples
            .steps()
            .map(|(before, after)| after.time - before.time)
    };
    let step = steps().filter(|&step| step > 0.0).fold(f64::MAX, f64::min);
    let is_grid = steps().all(|other| (other / step - (other / step).round()).abs() < 0.1);
    let rate = bit / step;
    if is_grid && rate < 1.99 && (rate - 1.0).abs() > 0.001 && step <= 2.0 * bit {
        let advice = format!("it has {rate:.2} samples a bit, but needs two, or exactly one");
        ensure!(rate > 1.0, "{advice}");
        notes.push(advice);
    }
    Ok(())
}
