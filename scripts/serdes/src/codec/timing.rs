// SPDX-License-Identifier: GPL-2.0

//! Measures the timing of a capture that has syncs.

use wire::{Control, Hertz};

use super::node::{Figure, Node, Tally};

/// The last edges of one signal.
#[derive(Clone, Copy, Default)]
struct Edges {
    rise: Option<u64>,
    fall: Option<u64>,
}

/// One direction's sync, and its distances from DE.
#[derive(Default)]
struct Pulses {
    edges: Edges,
    has_changed: bool,
    /// The end of the last line, until a pulse follows it.
    line_end: Option<u64>,
    front_porch: Tally,
    width: Tally,
    back_porch: Tally,
    total: Tally,
}

impl Pulses {
    fn change(&mut self, rises: bool, now: u64) {
        self.has_changed = true;
        if !rises {
            self.width.add(self.edges.rise, now);
            self.edges.fall = Some(now);
            return;
        }
        if let Some(end) = self.line_end.take() {
            self.front_porch.add(Some(end), now);
        }
        if let Some(last) = self.edges.rise.replace(now) {
            self.total.add(Some(last), now);
        }
        self.edges.fall = None;
    }

    fn start_line(&mut self, now: u64) {
        if let Some(fall) = self.edges.fall.take() {
            self.back_porch.add(Some(fall), now);
        }
    }

    /// Takes what the end of the capture cuts short, and forgets the edges.
    fn end(&mut self, is_active: bool, now: u64) {
        let since = |edge: Option<u64>| edge.map_or(0, |edge| now - edge);
        let edges = std::mem::take(&mut self.edges);
        self.width
            .cut(if is_active { since(edges.rise) } else { 0 });
        self.back_porch.cut(since(edges.fall));
        self.front_porch.cut(since(self.line_end.take()));
    }
}

/// Takes the controls pixel by pixel, all active high.
#[derive(Default)]
pub(crate) struct Measure {
    now: u64,
    /// The last levels; those of the syncs count only once there has been blanking.
    last: Option<Control>,
    has_blanked: bool,
    line_start: Option<u64>,
    active: Tally,
    /// From the start of one line to the start of the next, across vertical blanking too.
    pitch: Tally,
    h: Pulses,
    v: Pulses,
}

impl Measure {
    #[inline]
    pub(crate) fn push(&mut self, control: Control) {
        match self.last.replace(control) {
            Some(last) if last != control => self.change(last, control),
            Some(_) => {}
            None => self.has_blanked = !control.contains(Control::DE),
        }
        self.now += 1;
    }

    fn change(&mut self, before: Control, after: Control) {
        let (changed, now) = (before ^ after, self.now);
        let de = changed
            .contains(Control::DE)
            .then_some(after.contains(Control::DE));
        if de == Some(false) {
            self.active.add(self.line_start, now);
            (self.h.line_end, self.v.line_end) = (Some(now), Some(now));
        }
        for (sync, signal) in [(&mut self.h, Control::HSYNC), (&mut self.v, Control::VSYNC)] {
            if self.has_blanked && changed.contains(signal) {
                sync.change(after.contains(signal), now);
            }
        }
        if de == Some(true) {
            self.h.start_line(now);
            self.v.start_line(now);
            if let Some(last) = self.line_start.replace(now) {
                self.pitch.add(Some(last), now);
            }
        }
        self.has_blanked |= !after.contains(Control::DE);
    }

    /// Ends the capture, or a stretch of it that the next does not follow on from.
    pub(crate) fn end(&mut self) {
        let (last, now) = (
            self.last.take().unwrap_or_default(),
            std::mem::take(&mut self.now),
        );
        let line_start = self.line_start.take();
        if last.contains(Control::DE) {
            self.active.cut(now - line_start.unwrap_or(0));
            (self.h.line_end, self.v.line_end) = (None, None);
        }
        self.h.end(last.contains(Control::HSYNC), now);
        self.v.end(last.contains(Control::VSYNC), now);
    }

    fn horizontal(&self, total: Option<u64>) -> [Figure; 4] {
        let active = self.active.figure(|pixels| pixels);
        let Pulses {
            front_porch,
            width,
            back_porch,
            ..
        } = &self.h;
        let mut figures = [&self.active, front_porch, width, back_porch].map(|t| t.figure(|n| n));
        let known: Vec<_> = figures.iter().filter_map(|figure| figure.exact()).collect();
        let rest = total.and_then(|total| total.checked_sub(known.iter().sum()));
        match rest {
            Some(rest) if !self.h.has_changed && known.len() == 1 => {
                figures = [
                    active,
                    Figure::Exact(0),
                    Figure::Exact(0),
                    Figure::Blanking(rest),
                ];
            }
            Some(rest) if known.len() == 3 => {
                figures = figures.map(|f| f.exact().map_or(Figure::Exact(rest), |_| f));
            }
            _ if !self.h.has_changed => figures[1..].fill(Figure::Unknown),
            _ => {}
        }
        figures
    }

    fn vertical(&self, active: Figure, line: Option<u64>) -> [Figure; 4] {
        let Some(line) = line else {
            return [active, Figure::Unknown, Figure::Unknown, Figure::Unknown];
        };
        if let (false, Some(pitch)) = (self.v.has_changed, self.pitch.usual(line + line / 2 + 1)) {
            let blanking = Figure::Blanking((pitch + line / 2) / line - 1);
            return [active, Figure::Exact(0), Figure::Exact(0), blanking];
        }
        // Wherever in a line VSYNC changes, each porch has less than a line of horizontal blanking.
        let porch = |tally: &Tally| tally.figure(|pixels| pixels / line);
        let width = self.v.width.figure(|pixels| (pixels + line / 2) / line);
        [
            active,
            porch(&self.v.front_porch),
            width,
            porch(&self.v.back_porch),
        ]
    }

    /// `lines` is the height of the picture, and `clock` that of its pixels.
    pub(crate) fn node(&self, lines: Figure, active_low: Control, clock: Option<Hertz>) -> Node {
        let line = self.h.total.usual(0).or(self.pitch.usual(0));
        let (h, v) = (self.horizontal(line), self.vertical(lines, line));
        let sum =
            |figures: [Figure; 4]| figures.into_iter().map(Figure::exact).sum::<Option<u64>>();
        let line = line.or(sum(h));
        let frame = line.zip(self.v.total.usual(0));
        let frame = frame
            .map(|(line, frame)| (frame + line / 2) / line)
            .or(sum(v));

        let mut totals = Vec::new();
        totals.extend(line.map(|line| format!("{line} pixels a line")));
        totals.extend(frame.map(|frame| format!("{frame} lines a frame")));
        if let (Some(line), Some(frame), Some(clock)) = (line, frame, clock) {
            totals.push(format!(
                "{:.2} Hz",
                clock.0 as f64 / line as f64 / frame as f64
            ));
        }
        let mut node = Node::new("panel-timing", vec![totals.join(", ")], clock, h, v);
        for (name, signal, is_seen) in [
            ("hsync-active", Control::HSYNC, self.h.has_changed),
            ("vsync-active", Control::VSYNC, self.v.has_changed),
            ("de-active", Control::DE, true),
        ] {
            let level = Figure::Exact((!active_low.contains(signal)).into());
            node.add(name, if is_seen { level } else { Figure::Unknown });
        }
        node
    }
}
