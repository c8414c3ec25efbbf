// SPDX-License-Identifier: GPL-2.0

//! Works out from the start of a capture how it uses DE, HSYNC and VSYNC.

use std::ops::Range;

use wire::{Control, Pixel};

#[derive(Clone, Copy, Default)]
pub(crate) struct Signals {
    /// Whether each sync is in the other's place.
    pub(crate) are_swapped: bool,
    /// The signals that are active low, once the syncs are in their places.
    pub(crate) active_low: Control,
    /// Whether HSYNC changes at all.
    pub(crate) has_hsync: bool,
    /// The pixels from one line to the next.
    pub(crate) period: Option<u64>,
    /// Whether a line that is under way at the very start belongs in the picture.
    pub(crate) keeps_first_line: bool,
}

/// A place where the controls change: the pixel, and the levels before and from there.
#[derive(Clone, Copy)]
struct Edge {
    at: usize,
    before: Control,
    after: Control,
}

impl Edge {
    fn changes(&self, signal: Control) -> bool {
        (self.before ^ self.after).contains(signal)
    }
}

struct Trace<'a> {
    pixels: &'a [Pixel],
    edges: Vec<Edge>,
}

impl Trace<'_> {
    /// The stretches in which `signal` is at `level`.
    fn runs(&self, signal: Control, level: bool) -> Vec<Range<usize>> {
        let changes = self.edges.iter().filter(|edge| edge.changes(signal));
        let ends = changes.map(|edge| edge.at).chain([self.pixels.len()]);
        let runs = ends.scan(0, |start, end| Some(std::mem::replace(start, end)..end));
        runs.filter(|run| !run.is_empty() && self.level(run.start, signal) == level)
            .collect()
    }

    fn level(&self, at: usize, signal: Control) -> bool {
        self.pixels[at].control().contains(signal)
    }

    fn count(&self, signal: Control) -> usize {
        self.edges
            .iter()
            .filter(|edge| edge.changes(signal))
            .count()
    }

    /// Blanking is where the syncs change. Failing those, it is what outlasts a line; failing
    /// that, it is where the colour stands still.
    fn de_is_low(&self) -> bool {
        if self.count(Control::DE) == 0 {
            return false;
        }
        let syncs = |level: bool| {
            let edges = self.edges.iter().filter(|edge| !edge.changes(Control::DE));
            edges
                .filter(|edge| edge.after.contains(Control::DE) == level)
                .count()
        };
        let (in_high, in_low) = (syncs(true), syncs(false));
        if in_high + in_low > 0 {
            return in_high > 8 * in_low;
        }
        let [high, low] = [true, false].map(|level| self.runs(Control::DE, level));
        let line = [period(&high), period(&low)].into_iter().flatten().min();
        let outlasts = |runs: &[Range<usize>]| runs.iter().any(|run| Some(run.len()) > line);
        if line.is_some() && outlasts(&high) != outlasts(&low) {
            return outlasts(&high);
        }
        let is_still = |runs: &[Range<usize>]| {
            let mut pairs = runs
                .iter()
                .flat_map(|run| self.pixels[run.clone()].windows(2));
            pairs.all(|pair| pair[0].rgb() == pair[1].rgb())
        };
        is_still(&high) && !is_still(&low)
    }

    /// Whether it is VSYNC that pulses from line to line.
    fn are_swapped(&self, lines: &[Range<usize>]) -> bool {
        let (hsync, vsync) = (self.count(Control::HSYNC), self.count(Control::VSYNC));
        if lines.len() < 3 {
            // So few lines cannot span more than one vertical pulse and parts of two others.
            return vsync > hsync && (hsync > 0 || lines.len() == 2) && vsync > 4;
        }
        let edges = self
            .edges
            .iter()
            .filter(|edge| edge.changes(Control::VSYNC));
        let mut gaps: Vec<_> = edges
            .map(|edge| lines.partition_point(|line| line.end <= edge.at))
            .filter(|gap| (1..lines.len()).contains(gap))
            .collect();
        gaps.dedup();
        vsync > hsync && gaps.len() * 2 > lines.len() - 1
    }

    /// A sync rests while the picture is sent, and otherwise for most of the time.
    fn rests_high(&self, signal: Control, lines: &[Range<usize>]) -> bool {
        // With DC balance, the syncs are unknown until the first blanking.
        let whole: Vec<_> = lines.iter().filter(|line| line.start > 0).collect();
        if whole.is_empty() {
            let high: usize = self.runs(signal, true).iter().map(Range::len).sum();
            return high * 2 > self.pixels.len();
        }
        let high = whole
            .iter()
            .filter(|line| self.level(line.start + line.len() / 2, signal));
        high.count() * 2 > whole.len()
    }
}

/// The usual distance from the start of one run to the start of the next.
fn period(runs: &[Range<usize>]) -> Option<usize> {
    let pairs = runs.windows(2).filter(|pair| pair[0].start > 0);
    let mut periods: Vec<_> = pairs.map(|pair| pair[1].start - pair[0].start).collect();
    periods.sort_unstable();
    periods.get(periods.len().checked_sub(1)? / 2).copied()
}

impl Signals {
    pub(crate) fn detect(pixels: &[Pixel]) -> Self {
        let pairs = pixels.windows(2).zip(1..).map(|(pair, at)| Edge {
            at,
            before: pair[0].control(),
            after: pair[1].control(),
        });
        let edges = pairs.filter(|edge| edge.before != edge.after).collect();
        let trace = Trace { pixels, edges };

        let de_is_low = trace.de_is_low();
        let lines = trace.runs(Control::DE, !de_is_low);
        let are_swapped = trace.are_swapped(&lines);
        let (hsync, vsync) = match are_swapped {
            true => (Control::VSYNC, Control::HSYNC),
            false => (Control::HSYNC, Control::VSYNC),
        };
        let [hsync_is_low, vsync_is_low] =
            [hsync, vsync].map(|sync| trace.rests_high(sync, &lines));
        // Two lines may be the last of one frame and the first of the next.
        let by_hsync = period(&trace.runs(hsync, !hsync_is_low)).filter(|_| lines.len() < 4);
        Self {
            are_swapped,
            active_low: Control::new(hsync_is_low, vsync_is_low, de_is_low),
            has_hsync: trace.count(hsync) > 0,
            period: by_hsync.or(period(&lines)).map(|period| period as u64),
            keeps_first_line: match &lines[..] {
                [first, second, ..] => second.end < pixels.len() && first.len() >= second.len(),
                _ => true,
            },
        }
    }

    /// Puts the syncs in their places, and makes all three signals active high.
    #[inline]
    pub(crate) fn mend(&self, pixel: Pixel) -> Pixel {
        let mut control = pixel.control();
        let differ = control.contains(Control::HSYNC) != control.contains(Control::VSYNC);
        if self.are_swapped && differ {
            control = control ^ Control::HSYNC ^ Control::VSYNC;
        }
        Pixel::new(pixel.rgb(), control ^ self.active_low)
    }
}
