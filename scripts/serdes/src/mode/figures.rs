// SPDX-License-Identifier: GPL-2.0

//! A timing as a panel's data sheet gives it, with a least, a typical and a greatest value.

use wire::{ClockRange, Hertz};

use super::{from_values, Mode, PROPERTIES};

/// The properties that give a polarity or an edge.
pub(crate) const FLAGS: [&str; 5] = [
    "hsync-active",
    "vsync-active",
    "de-active",
    "pixelclk-active",
    "syncclk-active",
];

#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    min: u32,
    typical: u32,
    max: u32,
}

impl Span {
    /// Takes one number or three.
    pub(super) fn of(values: &[u32]) -> Option<Self> {
        let (min, typical, max) = match *values {
            [value] => (value, value, value),
            [min, typical, max] => (min, typical, max),
            _ => return None,
        };
        Some(Self { min, typical, max })
    }
}

/// The kernel's `struct display_timing`.
#[derive(Clone, Copy)]
pub(crate) struct Figures {
    /// In the order of [`PROPERTIES`].
    spans: [Span; 9],
    /// In the order of [`FLAGS`].
    flags: [Option<bool>; 5],
}

impl Figures {
    /// Asks `get` for each of [`PROPERTIES`], and returns the first that it lacks.
    pub(super) fn gather(
        mut get: impl FnMut(&'static str) -> Option<Span>,
        flags: [Option<bool>; 5],
    ) -> Result<Self, &'static str> {
        let mut spans = [Span::default(); 9];
        for (span, name) in spans.iter_mut().zip(PROPERTIES) {
            *span = get(name).ok_or(name)?;
        }
        Ok(Self { spans, flags })
    }

    /// The typical values, which are those that Linux uses.
    pub(crate) fn mode(&self) -> Mode {
        let Span { min, max, .. } = self.spans[0];
        let [hsync, vsync, ..] = self.flags.map(|flag| flag == Some(false));
        Mode {
            clocks: (min < max).then_some(ClockRange {
                min: Hertz(min.into()),
                max: Hertz(max.into()),
            }),
            ..Mode::given(from_values(self.spans.map(|span| span.typical)))
        }
        .with_low_syncs(hsync, vsync)
    }

    /// Why `panel-simple` would not take `other` in place of these. It takes any clock.
    pub(crate) fn objection(&self, other: &Self) -> Option<String> {
        let spans = PROPERTIES.iter().zip(self.spans).zip(other.spans);
        let mut outside = spans.skip(1).filter_map(|((name, own), other)| {
            let (Span { min, max, .. }, value) = (own, other.typical);
            (!(min..=max).contains(&value))
                .then(|| format!("`{name}` is {value}, and the panel takes {min} to {max}"))
        });
        let flags = FLAGS.iter().zip(self.flags).zip(other.flags);
        let mut unlike = flags.filter(|((_, own), other)| own != other);
        outside.next().or_else(|| {
            unlike.next().map(|((name, own), _)| match own {
                Some(level) => format!("`{name}` must be {}", u8::from(level)),
                None => format!("`{name}` must be left out"),
            })
        })
    }
}

/// The rows of a table that `tables.py` wrote, each as its columns.
pub(super) fn rows(table: &str) -> impl Iterator<Item = Vec<&str>> {
    let rows = table.lines().filter(|line| !line.starts_with('#'));
    rows.map(|row| row.split(' ').collect())
}

/// Reads a table's `+`, `-` or `.`.
pub(super) fn sign(text: &str, index: usize) -> Option<bool> {
    match text.as_bytes().get(index)? {
        b'+' => Some(true),
        b'-' => Some(false),
        _ => None,
    }
}

/// Reads the end of a table's row: the flags, and nine numbers.
pub(super) fn from_columns(columns: &[&str]) -> Option<Figures> {
    let (flags, numbers) = columns.split_first()?;
    let mut spans = numbers.iter().map(|column| {
        let values: Option<Vec<_>> = column.split(':').map(|n| n.parse().ok()).collect();
        Span::of(&values?)
    });
    let flags = std::array::from_fn(|index| sign(flags, index));
    Figures::gather(|_| spans.next()?, flags).ok()
}
