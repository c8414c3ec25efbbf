// SPDX-License-Identifier: GPL-2.0

//! Gathers a file's signals into buses, whether it has them whole or bit by bit.

use std::collections::HashMap;

use anyhow::{ensure, Context, Result};

use super::name::{self, Indices, Name};
use super::source::{Signal, Tap, Width, MAX_WIDTH};
use crate::text;

/// A signal, and the indices that it has in its bus.
#[derive(Clone, Copy, PartialEq)]
struct Piece {
    id: usize,
    indices: Indices,
}

fn span((left, right): Indices) -> u32 {
    left.abs_diff(right) + 1
}

#[derive(Clone)]
pub(super) struct Bus {
    /// The name in the file, without indices.
    base: String,
    pieces: Vec<Piece>,
    /// The part of it that is meant. The right index is the least significant bit.
    indices: Indices,
    pub(super) width: Width,
    /// Whether a message should give the indices.
    shows_indices: bool,
}

/// The bits that go into one slot of a sample.
#[derive(Clone)]
pub(super) struct Field {
    pub(super) label: String,
    /// One for each bit, the least significant first.
    bits: Vec<Tap>,
}

pub(super) fn gather(signals: &[Signal]) -> Vec<Bus> {
    let (mut buses, mut places) = (Vec::<Bus>::new(), HashMap::new());
    for signal in signals {
        let (Width::Bits(width) | Width::Digits(width)) = signal.width;
        let is_wide = matches!(signal.width, Width::Digits(2..));
        // The index of a seven-bit `lane[0]` is part of its name.
        let indexed = name::split_indices(&signal.name)
            .filter(|&(_, indices)| span(indices) == width && !is_wide)
            .or_else(|| {
                let (base, bit) = name::split_bit(&signal.name).filter(|_| width == 1)?;
                Some((base, (bit, bit)))
            });
        let (base, indices) = indexed.unwrap_or((&signal.name, (width - 1, 0)));
        let piece = Piece {
            id: signal.id,
            indices,
        };
        let place = *places.entry(base.to_lowercase()).or_insert(buses.len());
        match buses.get_mut(place) {
            Some(bus) => bus.add(piece),
            None => buses.push(Bus {
                base: base.into(),
                pieces: vec![piece],
                indices,
                width: indexed.map_or(signal.width, |_| Width::Bits(width)),
                shows_indices: indexed.is_some(),
            }),
        }
    }
    buses
}

/// Finds the bus, or the slice of one, that the user calls `wanted`.
pub(super) fn find(buses: &[Bus], wanted: &str) -> Result<Bus> {
    let named = |wanted: &str| -> Vec<&Bus> {
        let wanted = wanted.to_lowercase();
        let having = |is_scope: fn(&str) -> bool| -> Vec<_> {
            let has = |bus: &&Bus| {
                bus.base
                    .to_lowercase()
                    .strip_suffix(&wanted)
                    .is_some_and(is_scope)
            };
            buses.iter().filter(has).collect()
        };
        let whole = having(str::is_empty);
        match whole[..] {
            [] => having(|scope| scope.ends_with(name::is_separator)),
            _ => whole,
        }
    };
    let sliced = name::split_indices(wanted)
        .or_else(|| name::split_bit(wanted).map(|(base, bit)| (base, (bit, bit))));
    let (mut found, slice) = match (named(wanted), sliced) {
        (found, Some((base, indices))) if found.is_empty() => (named(base), Some(indices)),
        (found, _) => (found, None),
    };
    let bare = sliced.map_or(wanted, |(base, _)| base);
    if found.is_empty() && bare.parse::<usize>().is_ok() {
        found = named(&format!("column {bare}"));
    }
    let quoted = text::escape(wanted);
    let first = *found
        .first()
        .with_context(|| format!("it has no signal `{quoted}`; it has {}", list(buses.iter())))?;
    ensure!(
        found.iter().all(|bus| bus.is_same(first)),
        "`{quoted}` could be any of {}",
        list(found.into_iter())
    );
    Ok(match slice {
        Some(indices) => first.widened(MAX_WIDTH).slice(indices),
        None => first.clone(),
    })
}

/// Names the first few buses.
pub(super) fn list<'a>(buses: impl Iterator<Item = &'a Bus>) -> String {
    const SHOWN: usize = 20;
    let mut labels: Vec<_> = buses.take(SHOWN + 1).map(Bus::label).collect();
    if labels.is_empty() {
        return "no signals".into();
    } else if let Some(last) = labels.get_mut(SHOWN) {
        *last = "and more".into();
    }
    labels.join(", ")
}

impl Bus {
    fn add(&mut self, piece: Piece) {
        let ends = [self.indices, piece.indices].map(|(l, r)| (l.max(r), l.min(r)));
        let all = (ends[0].0.max(ends[1].0), ends[0].1.min(ends[1].1));
        // A signal that has all the bits also says which end is which.
        if span(piece.indices) == span(all) {
            self.indices = piece.indices;
        } else if span(self.indices) < span(all) {
            self.indices = all;
        }
        if matches!(self.width, Width::Bits(_)) {
            self.width = Width::Bits(span(all));
        }
        self.pieces.push(piece);
    }

    pub(super) fn name(&self) -> Name {
        Name::new(&self.base)
    }

    pub(super) fn label(&self) -> String {
        let base = text::escape(&self.base);
        match self.indices {
            _ if !self.shows_indices => base,
            (left, right) if left == right => format!("{base}[{left}]"),
            (left, right) => format!("{base}[{left}:{right}]"),
        }
    }

    /// Whether both are the same nets, under any names.
    pub(super) fn is_same(&self, other: &Self) -> bool {
        self.pieces == other.pieces && self.indices == other.indices
    }

    /// Whether it is, or may be, one bit wide.
    pub(super) fn is_wire(&self) -> bool {
        matches!(self.width, Width::Bits(1) | Width::Digits(1))
    }

    /// Whether it is, or may be, a lane's seven bits. Some keep them in a byte.
    pub(super) fn is_word(&self) -> bool {
        matches!(self.width, Width::Bits(7 | 8) | Width::Digits(_))
    }

    /// Gives it `width` bits, if the file does not say how many it has.
    pub(super) fn widened(&self, width: u32) -> Self {
        let mut bus = self.clone();
        if matches!(self.width, Width::Digits(_)) {
            (bus.width, bus.indices) = (Width::Bits(width), (width - 1, 0));
            for piece in &mut bus.pieces {
                piece.indices = bus.indices;
            }
        }
        bus
    }

    fn slice(&self, indices: Indices) -> Self {
        Self {
            indices,
            width: Width::Bits(span(indices)),
            shows_indices: true,
            ..self.clone()
        }
    }

    /// The index of the bit that is `position` from the right.
    fn index(&self, position: u32) -> u32 {
        match self.indices {
            (left, right) if left >= right => right + position,
            (_, right) => right - position,
        }
    }

    /// Takes `count` bits, starting `from` the right.
    pub(super) fn part(&self, from: u32, count: u32) -> Result<Field> {
        let mut field = self.pick(from..from + count)?;
        if count < span(self.indices) {
            field.label = self
                .slice((self.index(from + count - 1), self.index(from)))
                .label();
        }
        Ok(field)
    }

    /// Takes the bits at these positions from the right.
    pub(super) fn pick(&self, positions: impl Iterator<Item = u32>) -> Result<Field> {
        let label = self.label();
        let tap = |position| {
            let width = span(self.indices);
            ensure!(position < width, "{label} has too few bits: {width}");
            let index = self.index(position);
            let has = |piece: &&Piece| {
                let (left, right) = piece.indices;
                (left.min(right)..=left.max(right)).contains(&index)
            };
            // A single bit needs no radix.
            let piece = self
                .pieces
                .iter()
                .filter(has)
                .min_by_key(|piece| span(piece.indices));
            let piece = piece.with_context(|| format!("bit {index} of {label} is missing"))?;
            let is_twin = |other: &Piece| other.indices == piece.indices && other.id != piece.id;
            ensure!(!self.pieces.iter().any(is_twin), "it has `{label}` twice");
            ensure!(
                span(piece.indices) <= MAX_WIDTH,
                "{label} has more bits than the limit of {MAX_WIDTH}"
            );
            Ok(Tap {
                id: piece.id,
                width: span(piece.indices),
                from: index.abs_diff(piece.indices.1),
                count: 1,
                to: 0,
            })
        };
        let bits = positions.map(tap).collect::<Result<_>>()?;
        Ok(Field { label, bits })
    }
}

impl Field {
    pub(super) fn is_wire(&self) -> bool {
        self.bits.len() == 1
    }

    pub(super) fn reverse(&mut self) {
        self.bits.reverse();
    }

    /// The taps that fill `slot`, with neighbouring bits joined.
    pub(super) fn taps(&self, slot: usize) -> Vec<Tap> {
        let mut taps = Vec::<Tap>::new();
        for (&bit, to) in self.bits.iter().zip(8 * slot as u32..) {
            match taps.last_mut() {
                Some(last) if last.id == bit.id && last.from + last.count == bit.from => {
                    last.count += 1;
                }
                _ => taps.push(Tap { to, ..bit }),
            }
        }
        taps
    }
}
