// SPDX-License-Identifier: GPL-2.0

//! Clock recovery: turns levels over time into one sample a clock.

use std::collections::VecDeque;

use anyhow::{ensure, Result};

use super::samples::{rises, Samples};
use super::source::{Levels, Sample, CLOCK, STROBE};

/// The most clocks that a file without a clock may stand still for.
const MAX_STILL: f64 = (1 << 20) as f64;
/// The most changes of level in one period of the clock lane.
const MAX_CHANGES: usize = 1 << 16;
/// How far a period may be from the usual one, and still count as one.
const TOLERANCE: f64 = 0.2;

/// Returns the mean of the usual intervals, and the share of all that they are.
pub(super) fn usual(mut intervals: Vec<f64>) -> Option<(f64, f64)> {
    let all = intervals.len() as f64;
    intervals.sort_by(f64::total_cmp);
    let median = *intervals.get(intervals.len() / 2)?;
    intervals.retain(|interval| (interval - median).abs() < TOLERANCE * median);
    let count = intervals.len() as f64;
    Some((intervals.iter().sum::<f64>() / count, count / all)).filter(|_| count > 0.0)
}

/// Improves `guess` at the time that all `intervals` are multiples of, working up from the
/// shortest. Also returns the share of them that are no such multiple.
fn refine(intervals: &[f64], guess: f64) -> (f64, f64) {
    // The guess counts as a few measurements, so that one short interval cannot upset it.
    let weight = (intervals.len() as f64 / 16.0).max(1.0);
    let (mut time, mut units, mut misfits) = (guess * weight, weight, 0);
    for &interval in intervals {
        let length = interval * units / time;
        misfits += u32::from((length - length.round()).abs() > 0.1);
        time += interval;
        units += length.round().max(1.0);
    }
    let unit = (time - guess * weight) / (units - weight);
    (unit, f64::from(misfits) / intervals.len() as f64)
}

/// The longest period that the intervals between changes of whole words fit.
pub(super) fn word_period(mut intervals: Vec<f64>) -> Option<f64> {
    intervals.sort_by(f64::total_cmp);
    let shortest = *intervals.first()?;
    let mut tries = (1..=8).map(|clocks| refine(&intervals, shortest / f64::from(clocks)));
    // The end of a reset need not fall on a clock.
    let spared = if intervals.len() > 20 {
        1.5 / intervals.len() as f64
    } else {
        0.0
    };
    tries
        .find(|&(_, misfits)| misfits <= spared)
        .map(|(period, _)| period)
}

/// The length of a bit on a wire that was sampled at least twice a bit, or exactly once.
pub(super) fn bit_period(mut intervals: Vec<f64>) -> Option<f64> {
    intervals.sort_by(f64::total_cmp);
    // The very shortest may be glitches.
    let short = *intervals.get(intervals.len() / 50)?;
    let single = intervals
        .iter()
        .filter(|&&length| (short..1.6 * short).contains(&length));
    let guess = single.clone().sum::<f64>() / single.count() as f64;
    Some(refine(&intervals, guess).0)
}

/// Checks that a sample is no earlier than the last.
pub(super) fn check_time(last: &Sample, sample: &Sample) -> Result<()> {
    ensure!(
        sample.time >= last.time,
        "line {}: the time is unreadable, or goes back",
        if last.time.is_nan() {
            last.place
        } else {
            sample.place
        }
    );
    Ok(())
}

fn next_in_time(samples: &mut Samples, last: Option<&Sample>) -> Result<Option<Sample>> {
    let sample = samples.next()?;
    if let Some(sample) = &sample {
        check_time(last.unwrap_or(sample), sample)?;
    }
    Ok(sample)
}

/// Takes the levels just before each rising edge of the strobe, as a flip-flop would.
#[derive(Default)]
pub(super) struct Strobed(Option<Sample>);

impl Strobed {
    pub(super) fn next(&mut self, samples: &mut Samples) -> Result<Option<Sample>> {
        let mut after_gap = false;
        while let Some(sample) = samples.next()? {
            after_gap |= sample.after_gap;
            match self.0.replace(sample) {
                Some(before) if rises(before.levels, sample.levels, STROBE) => {
                    return Ok(Some(Sample {
                        levels: before.levels,
                        after_gap,
                        ..sample
                    }));
                }
                _ => {}
            }
        }
        Ok(None)
    }
}

/// Repeats each level for as many periods as it lasts.
pub(super) struct Periodic {
    period: f64,
    /// The last change, and the last sample.
    change: Option<Sample>,
    latest: Option<Sample>,
    /// What is being repeated, how often still, and the time of each repeat.
    run: (Sample, u64, f64),
    is_first: bool,
}

impl Periodic {
    pub(super) fn new(period: f64) -> Self {
        Self {
            period,
            change: None,
            latest: None,
            run: (Sample::default(), 0, period),
            is_first: true,
        }
    }

    pub(super) fn next(&mut self, samples: &mut Samples) -> Result<Option<Sample>> {
        while self.run.1 == 0 {
            let sample = next_in_time(samples, self.latest.as_ref())?;
            self.latest = sample.or(self.latest);
            let (Some(start), Some(end)) = (self.change, self.latest) else {
                self.change = sample;
                if sample.is_none() {
                    return Ok(None);
                }
                continue;
            };
            if sample.is_some_and(|sample| sample.levels.words() == start.levels.words()) {
                continue;
            }
            let clocks = ((end.time - start.time) / self.period).round();
            // A simulation may idle for any time before it starts, and after it ends.
            let is_outer = std::mem::take(&mut self.is_first) || sample.is_none();
            ensure!(
                clocks <= MAX_STILL || is_outer,
                "nothing changes between {} and {} for more than the limit of {MAX_STILL} clocks",
                start.place,
                end.place
            );
            let count = (clocks.min(MAX_STILL) as u64).max(sample.is_none().into());
            let step = if is_outer {
                self.period
            } else {
                (end.time - start.time) / clocks
            };
            self.run = (start, count, step);
            self.change = sample;
        }
        let sample = self.run.0;
        self.run.0.time += self.run.2;
        self.run.1 -= 1;
        Ok(Some(sample))
    }

    /// Gathers 28 bits of one wire into four slots.
    pub(super) fn next_frame(&mut self, samples: &mut Samples) -> Result<Option<Sample>> {
        let mut frame: Option<Sample> = None;
        for slot in 0..4 {
            for bit in (0..7).rev() {
                let Some(sample) = self.next(samples)? else {
                    return Ok(None);
                };
                let levels = Levels::default();
                let frame = &mut frame.get_or_insert(Sample { levels, ..sample }).levels;
                frame.high |= (sample.levels.high & 1) << (8 * slot + bit);
                frame.unknown |= (sample.levels.unknown & 1) << (8 * slot + bit);
            }
        }
        Ok(frame)
    }
}

/// Samples single wires in the middle of each bit, timed from the clock lane's rising edge.
pub(super) struct Deserializer {
    period: f64,
    /// The bits of a word that come before that edge.
    lead: f64,
    /// The changes of about the last period, and the edges whose words are still to come.
    recent: VecDeque<Sample>,
    edges: VecDeque<Sample>,
    latest: Option<Sample>,
    last_edge: f64,
    is_first: bool,
}

impl Deserializer {
    pub(super) fn new(period: f64, lead: u32) -> Self {
        Self {
            period,
            lead: lead.into(),
            recent: VecDeque::new(),
            edges: VecDeque::new(),
            latest: None,
            last_edge: f64::NAN,
            is_first: true,
        }
    }

    /// The middle of one of the bits of the word that has `edge` in it.
    fn middle(&self, edge: &Sample, bit: u32) -> f64 {
        edge.time + (f64::from(bit) - self.lead + 0.5) * self.period / 7.0
    }

    pub(super) fn next(&mut self, samples: &mut Samples) -> Result<Option<Sample>> {
        let mut is_over = false;
        loop {
            let now = self.latest.map_or(f64::MIN, |latest| latest.time);
            // The last levels last for a bit at least.
            let known = now + if is_over { self.period / 7.0 } else { 0.0 };
            match self.edges.front().copied() {
                Some(edge) if self.middle(&edge, 6) < known => {
                    self.edges.pop_front();
                    let levels = self.word(&edge);
                    // Every clock word starts high. The first may have begun before the capture
                    // did, or before the transmitter.
                    let has_begun = levels.slot(CLOCK).is_some_and(|clock| clock >> 6 == 1);
                    if !std::mem::take(&mut self.is_first) || has_begun {
                        return Ok(Some(Sample { levels, ..edge }));
                    }
                }
                _ if is_over => return Ok(None),
                _ => match next_in_time(samples, self.latest.as_ref())? {
                    Some(sample) => self.push(sample)?,
                    None => is_over = true,
                },
            }
        }
    }

    fn push(&mut self, sample: Sample) -> Result<()> {
        let before = self.latest.replace(sample).map(|latest| latest.levels);
        if before == Some(sample.levels) {
            return Ok(());
        }
        if before.is_some_and(|before| rises(before, sample.levels, CLOCK)) {
            // It follows a clock that drifts or is spread.
            let error = sample.time - self.last_edge - self.period;
            if error.abs() < TOLERANCE * self.period {
                self.period += error / 16.0;
            }
            self.last_edge = sample.time;
            self.edges.push_back(sample);
        }
        let horizon = self.edges.front().unwrap_or(&sample).time - self.period;
        while self.recent.get(1).is_some_and(|next| next.time < horizon) {
            self.recent.pop_front();
        }
        ensure!(
            self.recent.len() < MAX_CHANGES,
            "line {}: more changes in one clock than the limit of {MAX_CHANGES}",
            sample.place
        );
        self.recent.push_back(sample);
        Ok(())
    }

    fn word(&self, edge: &Sample) -> Levels {
        (0..7).fold(Levels::default(), |word, bit| {
            let time = self.middle(edge, bit);
            let changes = self.recent.partition_point(|sample| sample.time <= time);
            let levels = changes.checked_sub(1).map(|last| self.recent[last].levels);
            let levels = levels.unwrap_or_default();
            Levels {
                high: word.high << 1 | levels.high,
                unknown: word.unknown << 1 | levels.unknown,
            }
        })
    }
}
