// SPDX-License-Identifier: GPL-2.0

//! Reads captures as the tools export them.
//!
//! A reader (`table`, `vcd`, `sigrok`) gives named signals and their samples. `wiring` decides
//! which signal is which lane, and `clocking` when a word counts. [`Rows`] then gives one word a
//! clock, whatever the file was.

mod bus;
mod cells;
mod clocking;
mod direct;
mod guess;
pub(crate) mod hex;
mod layout;
mod lines;
mod link;
mod meter;
mod name;
mod recover;
mod samples;
mod sigrok;
mod source;
mod table;
mod value;
mod vcd;
mod wiring;

use std::io::{Cursor, Read, Seek, SeekFrom};

use anyhow::{bail, ensure, Result};
use wire::lvds::{Coding, Format, Word};
use wire::{Hertz, Links, Mapping};

use crate::files::{self, Input};
use crate::{count, text};
use clocking::{Clocking, Timebase};
pub(crate) use link::Link;
use meter::Meter;
use samples::Samples;
use source::{Export, Pace, CLOCK, STROBE, VALID};
use value::Radix;
use wiring::Wiring;

/// The bytes that show what kind of file it is.
const SNIFFED: u64 = 1 << 16;
/// The largest archive that is read from a pipe, and so has to be kept in memory.
const MAX_PIPED_ARCHIVE: u64 = 64 << 20;
/// The clocks that are read before any is decoded: the blanking and the top of even a large frame.
pub(crate) const HEAD: usize = 1 << 18;
/// How long the first word may last before the rest of its run counts as an idle link.
const MAX_IDLE: usize = HEAD / 2;

/// What the user can say about a capture that does not speak for itself.
#[derive(clap::Args, Default)]
#[command(next_help_heading = "Reading a capture")]
pub(crate) struct Options {
    /// Say which signal is which, as in a0=D1,clk=D0 or a0=probe[6:0] [default: by their names]
    #[allow(rustdoc::broken_intra_doc_links, reason = "this is the text of --help")]
    ///
    /// The roles are clk and a0 to a7; word, for all the lanes in one bus with a0 lowest; rxout,
    /// for a Channel Link receiver's pins; strobe, on whose rising edge words count; and valid,
    /// without which they do not. For ds99r they are q0 to q3, word, or pair for the one wire. In
    /// a file without a header, NAME is the column's number. clk and strobe may be none.
    #[arg(long, value_name = "ROLE=NAME", value_delimiter = ',', value_parser = parse_signal)]
    signal: Vec<(String, String)>,
    /// How a table's numbers are written [default: as the file says or shows]
    #[arg(long, value_enum, ignore_case = true)]
    radix: Option<Radix>,
    /// A lane's word has its first-sent bit lowest, not highest
    #[arg(long)]
    lsb_first: bool,
    /// The link's clock, such as 65MHz, for a file that does not show it
    #[arg(long, value_name = "FREQUENCY", value_parser = parse_clock)]
    clock: Option<f64>,
    /// Takes no short cut through a table, so that a test can compare the two ways.
    #[arg(skip)]
    is_thorough: bool,
}

fn parse_signal(text: &str) -> Result<(String, String), &'static str> {
    let (role, name) = text.split_once('=').ok_or("it must be ROLE=NAME")?;
    Ok((role.trim().to_lowercase(), name.trim().into()))
}

fn parse_clock(text: &str) -> Result<f64, &'static str> {
    let clock = value::frequency(text).filter(|clock| (1e3..1e10).contains(clock));
    clock.ok_or("it must be a frequency from 1 kHz to 10 GHz, such as 65MHz")
}

impl Options {
    pub(crate) fn is_default(&self) -> bool {
        self.signal.is_empty() && self.radix.is_none() && !self.lsb_first && self.clock.is_none()
    }
}

/// How much of a word the file has.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Known {
    All,
    /// Some bits of colour are `x` or `z`, and read as zero.
    Controls,
    /// The word before stands in for it. The first of a run has the run's length, the rest zero.
    Nothing(u64),
}

/// One clock of the link.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Row {
    pub(crate) word: Word,
    pub(crate) known: Known,
    /// Where it is in the file, counted in [`Rows::places`].
    pub(crate) place: u64,
    /// Whether the analyser paused before it.
    pub(crate) after_gap: bool,
}

pub(crate) struct Rows {
    /// What a place in the file is: a line or a sample.
    pub(crate) places: &'static str,
    /// The data lanes that the file has.
    pub(crate) lanes: Vec<usize>,
    /// Without a clock lane, each word gets the plain one.
    pub(crate) has_clock: bool,
    /// Whether the words were put together from the levels of single wires.
    pub(crate) has_wires: bool,
    samples: Samples,
    clocking: Clocking,
    has_valid: bool,
    /// The bits without which a word says nothing.
    vital: u128,
    /// The bits that may be unknown without harm.
    unheeded: u128,
    meter: Meter,
    notes: Vec<String>,
    last: Option<Word>,
    /// The words that were passed over since the last good one, and the place of the first.
    lost: (u64, u64),
    /// A good word, while stand-ins are given out for those before it, and how many are left.
    waiting: Option<(Row, u64)>,
}

fn open_export(mut input: Input, link: Link, options: &Options) -> Result<Export> {
    let mut start = Vec::new();
    input.by_ref().take(8).read_to_end(&mut start)?;
    if start.starts_with(b"PK\x03\x04") {
        if input.seek(SeekFrom::Start(0)).is_ok() {
            return sigrok::open(input);
        }
        input.take(MAX_PIPED_ARCHIVE).read_to_end(&mut start)?;
        ensure!(
            start.len() as u64 <= MAX_PIPED_ARCHIVE,
            "an archive from a pipe is over the limit of {} MiB; name its file instead",
            MAX_PIPED_ARCHIVE >> 20
        );
        return sigrok::open(Cursor::new(start));
    }
    if start.is_empty() || (files::identify(&start).is_some() && !start.starts_with(b"clk,")) {
        bail!("not a capture: {}", files::describe(&start));
    }
    let mut input = text::decode(Cursor::new(start).chain(input))?;
    let mut start = Vec::new();
    input.by_ref().take(SNIFFED).read_to_end(&mut start)?;
    ensure!(
        text::is_text(&start),
        "not a capture: it is no text and no sigrok session; {}",
        files::describe(&start)
    );
    let is_vcd = vcd::is_vcd(&start);
    let input = Box::new(Cursor::new(start).chain(input));
    match is_vcd {
        true => vcd::open(input),
        false => table::open(input, options.radix, &link.header(), !options.is_thorough),
    }
}

/// Says what was taken for what, unless the file's names are the roles.
fn describe(wiring: &Wiring, link: Link) -> Option<String> {
    let (clock, others) = wiring
        .fields
        .iter()
        .partition::<Vec<_>, _>(|(&slot, _)| slot == CLOCK);
    let mut taken = Vec::<(String, &str)>::new();
    for (&slot, field) in clock.into_iter().chain(others) {
        let role = match link {
            Link::Pair if wiring.has_wires() => "pair",
            _ => link.role(slot),
        };
        match taken.last_mut() {
            Some((roles, label)) if *label == field.label => *roles += &format!("/{role}"),
            _ => taken.push((role.into(), &field.label)),
        }
    }
    let is_plain = taken
        .iter()
        .all(|(role, label)| label.eq_ignore_ascii_case(role));
    let taken = taken
        .iter()
        .map(|(role, label)| format!("{role} = {label}"));
    let form = if wiring.has_wires() {
        "single wires"
    } else {
        "words"
    };
    let order = if wiring.is_by_order {
        ", in the file's order"
    } else {
        ""
    };
    let list = taken.collect::<Vec<_>>().join(", ");
    (!is_plain || wiring.has_wires()).then(|| format!("took {form}{order}: {list}"))
}

impl Rows {
    pub(crate) fn open(input: Input, link: Link, options: &Options) -> Result<Self> {
        let mut export = open_export(input, link, options)?;
        let mut wiring = wiring::choose(&bus::gather(&export.signals), link, &options.signal)?;
        let mut taps = Vec::new();
        for (&slot, field) in &mut wiring.fields {
            if options.lsb_first {
                field.reverse();
            }
            taps.extend(field.taps(slot));
        }
        export.source.tap(&taps)?;

        let is_timed = wiring.has_wires() || export.pace != Pace::Rows;
        let mut samples = Samples::new(export.source, is_timed);
        if is_timed {
            samples
                .steps()
                .try_for_each(|(last, sample)| recover::check_time(last, sample))?;
        }
        // A spreadsheet turns a clock lane that is stuck low into a column of single zeros.
        let is_stuck = export.pace == Pace::Rows
            && wiring
                .fields
                .get(&STROBE)
                .is_some_and(|field| field.label == "clk")
            && samples
                .ahead
                .iter()
                .all(|sample| sample.levels.slot(STROBE) == Some(0));
        let time = Timebase {
            pace: export.pace,
            period: options
                .clock
                .zip(export.tick)
                .map(|(clock, tick)| (clock * tick).recip()),
            has_own_strobe: options.signal.iter().any(|(role, _)| role == "strobe"),
        };
        let mut notes = Vec::new();
        let clocking = match wiring.is_by_order {
            true => clocking::find_clock(&mut samples, &mut wiring, link),
            false => Ok(()),
        }
        .and_then(|()| Clocking::choose(&samples, &mut wiring, link, time, &mut notes))
        .map_err(|error| samples.blame(error))?;
        notes.splice(..0, describe(&wiring, link));

        Ok(Self {
            places: export.places,
            lanes: wiring
                .fields
                .keys()
                .copied()
                .filter(|&slot| slot < CLOCK)
                .collect(),
            has_clock: wiring.fields.contains_key(&CLOCK) || is_stuck,
            has_wires: wiring.has_wires(),
            samples,
            clocking,
            has_valid: wiring.fields.contains_key(&VALID),
            vital: match link {
                // HSYNC, VSYNC and DE are the first three bits of A2.
                Link::Lanes(format) if format.coding != Coding::Balanced => {
                    0x70 << 16 | 0x7f << (8 * CLOCK)
                }
                _ => (1 << (8 * STROBE)) - 1,
            },
            unheeded: 0,
            meter: Meter::new(export.tick, options.clock),
            notes,
            last: None,
            lost: (0, 0),
            waiting: None,
        })
    }

    /// Passes over unknown values in the bits of the data lanes that `needed` lacks.
    pub(crate) fn heed_only(&mut self, needed: Word) {
        let lanes = std::array::from_fn(|lane| !needed.lane(lane));
        self.unheeded = u64::from_le_bytes(lanes).into();
    }

    /// Takes what the user should know about the reading so far.
    pub(crate) fn notes(&mut self) -> Vec<String> {
        let mut notes = std::mem::take(&mut self.notes);
        notes.extend(self.samples.source.notes());
        notes
    }

    /// The link's clock so far, if the file has time.
    pub(crate) fn clock(&self) -> Option<Hertz> {
        self.meter.clock()
    }

    /// Reads the first rows, and returns what ended them if that was an error.
    pub(crate) fn head(&mut self) -> (Vec<Row>, Result<()>) {
        let (mut head, mut idle, mut is_still) = (Vec::<Row>::new(), 0, true);
        let result = loop {
            match self.next() {
                Ok(Some(row)) => {
                    is_still &= head.first().is_none_or(|first| first.word == row.word);
                    if is_still && head.len() == MAX_IDLE {
                        idle += 1;
                    } else {
                        head.push(row);
                    }
                }
                end => break end.map(drop),
            }
            if head.len() == HEAD {
                break Ok(());
            }
        };
        if idle > 0 {
            let idle = count(idle, "clock");
            self.notes
                .push(format!("skipped {idle} of an idle link at the start"));
        }
        (head, result)
    }

    #[inline]
    pub(crate) fn next(&mut self) -> Result<Option<Row>> {
        if let Some((row, left)) = self.waiting.take() {
            return Ok(Some(self.release(row, left)));
        }
        while let Some(sample) = self.clocking.next(&mut self.samples)? {
            let mut levels = sample.levels;
            levels.unknown &= !self.unheeded;
            if self.has_valid && levels.slot(VALID) != Some(1) {
                continue;
            }
            let in_reset = self.last.is_none() && self.has_clock && levels.words().high == 0;
            if in_reset || levels.unknown & self.vital != 0 {
                if self.lost.0 == 0 {
                    self.lost.1 = sample.place;
                }
                self.lost.0 += 1;
                continue;
            }
            self.meter.push(&sample);
            let bytes = levels.high.to_le_bytes();
            let clock = if self.has_clock {
                bytes[CLOCK]
            } else {
                Word::PLAIN_CLOCK
            };
            let row = Row {
                word: Word::new(clock, &bytes[..CLOCK]),
                known: if levels.unknown as u64 == 0 {
                    Known::All
                } else {
                    Known::Controls
                },
                place: sample.place,
                after_gap: sample.after_gap,
            };
            if self.last.is_none() {
                self.note_lost("start");
            }
            return Ok(Some(self.release(row, self.lost.0)));
        }
        self.note_lost(if self.last.is_some() { "end" } else { "start" });
        Ok(None)
    }

    /// Gives out `row`, or first the next of the `left` stand-ins before it.
    #[inline]
    fn release(&mut self, row: Row, left: u64) -> Row {
        let (Some(word), 1..) = (self.last, left) else {
            self.last = Some(row.word);
            return row;
        };
        self.waiting = Some((row, left - 1));
        Row {
            word,
            known: Known::Nothing(std::mem::take(&mut self.lost.0)),
            place: self.lost.1,
            after_gap: false,
        }
    }

    fn note_lost(&mut self, end: &str) {
        if self.lost.0 > 0 {
            let clocks = count(std::mem::take(&mut self.lost.0), "clock");
            self.notes.push(format!(
                "skipped {clocks} of reset or unknown values at the {end}"
            ));
        }
    }
}

/// Reads `file` with the short cut and without, and panics if they differ in anything. Returns
/// whether it could be read.
pub(crate) fn exercise_short_cut(file: &[u8]) -> bool {
    let read = |is_thorough| -> Result<_> {
        let input = Input::seekable(Cursor::new(file.to_vec()), None);
        let link = Link::Lanes(Format::new(Coding::Plain(Mapping::Jeida18), Links::Single));
        let options = Options {
            is_thorough,
            ..Options::default()
        };
        let mut rows = Rows::open(input, link, &options)?;
        let all = std::iter::from_fn(|| rows.next().transpose());
        Ok((all.collect::<Result<Vec<_>>>()?, rows.notes(), rows.clock()))
    };
    let [short, long] = [false, true].map(|way| read(way).map_err(|error| format!("{error:#}")));
    assert!(short == long, "the short cut reads it differently");
    short.is_ok()
}
