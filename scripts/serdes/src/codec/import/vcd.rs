// SPDX-License-Identifier: GPL-2.0

//! Value change dumps (IEEE 1364), with the types of SystemVerilog and the levels of VHDL.
//!
//! The `vcd` crate refuses both of those, and puts no limit on the length of a token.

use std::collections::HashMap;
use std::io::Read;

use anyhow::{bail, ensure, Context, Result};

use super::cells::lossy;
use super::lines::quote;
use super::source::{ones, Export, Levels, Pace, Sample, Signal, Source, Tap, Width, MAX_WIDTH};
use super::value;

const MAX_TOKEN: usize = 1 << 20;
/// The most bytes in a header, and in the full names of its signals together.
const MAX_HEADER: usize = 16 << 20;
const MAX_SIGNALS: usize = 100_000;

/// Whether a line of this text starts with one of a header's keywords.
pub(super) fn is_vcd(start: &[u8]) -> bool {
    let keywords: [&[u8]; 4] = [b"$timescale", b"$scope", b"$var ", b"$enddefinitions"];
    let mut lines = start.split(|c| b"\r\n".contains(c)).map(<[u8]>::trim_ascii);
    lines.any(|line| keywords.iter().any(|keyword| line.starts_with(keyword)))
}

/// The words of a text.
struct Tokens {
    input: Box<dyn Read>,
    buffer: Vec<u8>,
    /// The last token is `start..next` of `buffer`.
    start: usize,
    next: usize,
    /// The bytes that have left `buffer`.
    passed: usize,
    line: u64,
}

impl Tokens {
    /// Moves to the next token. Returns `false` at the end of the file.
    #[inline]
    fn advance(&mut self) -> Result<bool> {
        loop {
            while let Some(&byte @ ..=b' ') = self.buffer.get(self.next) {
                self.line += u64::from(byte == b'\n');
                self.next += 1;
            }
            self.start = self.next;
            let length = self.buffer[self.start..].iter().position(|&c| c <= b' ');
            if let Some(length) = length {
                self.next += length;
                return Ok(true);
            }
            if !self.refill()? {
                self.next = self.buffer.len();
                return Ok(self.next > 0);
            }
        }
    }

    /// Drops what is before the token, and reads more. Returns `false` at the end of the file.
    fn refill(&mut self) -> Result<bool> {
        self.buffer.drain(..self.start);
        self.passed = self.passed.saturating_add(self.start);
        (self.start, self.next) = (0, 0);
        ensure!(
            self.buffer.len() <= MAX_TOKEN,
            "a word is longer than the limit of {} MiB",
            MAX_TOKEN >> 20
        );
        let mut more = self.input.by_ref().take(1 << 16);
        Ok(more.read_to_end(&mut self.buffer)? > 0)
    }

    #[inline]
    fn get(&self) -> &[u8] {
        &self.buffer[self.start..self.next]
    }

    /// Whether the file ends in this token, which may then have been cut short.
    fn is_last(&self) -> bool {
        self.next == self.buffer.len()
    }

    fn advance_in_header(&mut self) -> Result<&[u8]> {
        ensure!(self.advance()?, "the file ends before $enddefinitions");
        ensure!(
            self.passed <= MAX_HEADER,
            "the header is larger than the limit of {} MiB",
            MAX_HEADER >> 20
        );
        Ok(self.get())
    }

    /// Reads up to `$end`, and returns the first few words.
    fn arguments(&mut self) -> Result<Vec<String>> {
        let mut words = Vec::new();
        while self.advance_in_header()? != b"$end" {
            if words.len() < 16 {
                words.push(lossy(self.get()));
            }
        }
        Ok(words)
    }
}

#[derive(Default)]
struct Header {
    signals: Vec<Signal>,
    /// The id of each identifier code.
    ids: HashMap<String, usize>,
    scopes: Vec<String>,
    name_bytes: usize,
    tick: Option<f64>,
}

impl Header {
    fn read(tokens: &mut Tokens) -> Result<Self> {
        let mut header = Self::default();
        loop {
            // Programs that write to standard output mix in messages of their own.
            let keyword = lossy(tokens.advance_in_header()?);
            if !keyword.starts_with('$') || keyword == "$end" {
                continue;
            }
            let arguments = tokens.arguments()?;
            match keyword.as_str() {
                "$enddefinitions" => return Ok(header),
                "$scope" => header
                    .scopes
                    .push(arguments.last().cloned().unwrap_or_default() + "."),
                "$upscope" => drop(header.scopes.pop()),
                "$var" => header.declare(&arguments)?,
                "$timescale" => {
                    let scale = arguments.concat().to_lowercase();
                    let Some((ticks, Some(unit))) = value::time(scale.as_bytes()) else {
                        bail!("{} is not a timescale", quote(scale.as_bytes()));
                    };
                    header.tick = Some(ticks * unit).filter(|&tick| tick > 0.0);
                }
                _ => {}
            }
        }
    }

    fn declare(&mut self, arguments: &[String]) -> Result<()> {
        let [kind, width, code, name @ ..] = arguments else {
            bail!("$var lacks a type, a width or an identifier");
        };
        let width: u32 = width
            .parse()
            .with_context(|| format!("{} is not a width", quote(width.as_bytes())))?;
        let is_logic = !["real", "realtime", "event", "string", "parameter"].contains(&&**kind);
        if !is_logic || width == 0 {
            return Ok(());
        }
        let leaf = name.join(" ").replace(" [", "[").replace('\\', "");
        let name = self.scopes.concat() + &leaf;
        self.name_bytes += name.len();
        ensure!(
            self.signals.len() < MAX_SIGNALS && self.name_bytes <= MAX_HEADER,
            "more signals than the limit of {MAX_SIGNALS}, or of {} MiB of names; dump fewer",
            MAX_HEADER >> 20
        );
        let next = self.ids.len();
        self.signals.push(Signal {
            name,
            id: *self.ids.entry(code.clone()).or_insert(next),
            width: Width::Bits(width),
        });
        Ok(())
    }
}

struct Dump {
    tokens: Tokens,
    ids: HashMap<String, usize>,
    /// The identifier codes that are wanted, by their first byte.
    wanted: Vec<Vec<(Vec<u8>, Tap)>>,
    digits: Vec<u8>,
    /// The levels and the time so far, and the last levels given out.
    now: Sample,
    given: Option<Levels>,
    is_over: bool,
}

pub(super) fn open(input: Box<dyn Read>) -> Result<Export> {
    let mut tokens = Tokens {
        input,
        buffer: Vec::new(),
        start: 0,
        next: 0,
        passed: 0,
        line: 1,
    };
    let header = Header::read(&mut tokens).with_context(|| format!("line {}", tokens.line))?;
    Ok(Export {
        signals: header.signals,
        pace: Pace::Changes,
        tick: header.tick,
        places: "line",
        source: Box::new(Dump {
            tokens,
            ids: header.ids,
            wanted: vec![Vec::new(); 256],
            digits: Vec::new(),
            now: Sample::default(),
            given: None,
            is_over: false,
        }),
    })
}

/// Reads the digits of a value. One that starts with an unknown digit is padded with more.
#[inline]
fn parse(digits: &[u8]) -> Option<Levels> {
    let mut value = Levels::default();
    for (index, digit) in digits.iter().enumerate() {
        value = value.map(|bits| bits << 1);
        match digit.to_ascii_lowercase() {
            b'0' | b'l' => {}
            b'1' | b'h' => value.high |= 1,
            b'x' | b'z' | b'u' | b'w' | b'-' if index == 0 => value.unknown = ones(MAX_WIDTH),
            b'x' | b'z' | b'u' | b'w' | b'-' => value.unknown |= 1,
            _ => return None,
        }
    }
    (!digits.is_empty()).then_some(value)
}

impl Dump {
    /// Gives `digits` to the signal whose code is the token after its first `skip` bytes.
    #[inline]
    fn change(&mut self, skip: usize) -> Result<()> {
        let code = &self.tokens.get()[skip..];
        let first = *code.first().context("a value has no identifier")?;
        for (_, tap) in self.wanted[usize::from(first)]
            .iter()
            .filter(|(known, _)| known == code)
        {
            let value = parse(&self.digits)
                .with_context(|| format!("{} is not a binary value", quote(&self.digits)))?;
            tap.copy(value, &mut self.now.levels);
        }
        Ok(())
    }

    /// Takes one command, and returns the new time if that is what it gives.
    #[inline]
    fn command(&mut self) -> Result<Option<f64>> {
        let token = self.tokens.get();
        self.digits.clear();
        match token[0].to_ascii_lowercase() {
            b'#' => {
                let time = std::str::from_utf8(&token[1..]).ok().and_then(|digits| {
                    let whole = digits.parse::<u64>().ok().map(|time| time as f64);
                    whole.or_else(|| Some(value::time(digits.as_bytes())?.0))
                });
                let time = time.with_context(|| format!("{} is not a time", quote(token)))?;
                ensure!(time >= self.now.time, "the time goes back to {time}");
                return Ok(Some(time));
            }
            b'0' | b'1' | b'x' | b'z' | b'u' | b'w' | b'l' | b'h' | b'-' => {
                self.digits.push(token[0]);
                self.change(1)?;
            }
            b'b' => {
                self.digits.extend_from_slice(&token[1..]);
                if self.tokens.advance()? {
                    self.change(0)?;
                }
            }
            b'r' | b's' => drop(self.tokens.advance()?),
            b'$' if token == b"$end" || token.starts_with(b"$dump") => {}
            b'$' => while self.tokens.advance()? && self.tokens.get() != b"$end" {},
            _ => bail!("{} is no time and no change of value", quote(token)),
        }
        Ok(None)
    }
}

impl Source for Dump {
    fn tap(&mut self, taps: &[Tap]) -> Result<()> {
        for (code, id) in std::mem::take(&mut self.ids) {
            for &tap in taps.iter().filter(|tap| tap.id == id) {
                self.wanted[usize::from(code.as_bytes()[0])].push((code.clone().into(), tap));
                tap.copy(Levels::unknown(u128::MAX), &mut self.now.levels);
            }
        }
        self.now.place = self.tokens.line;
        Ok(())
    }

    fn next(&mut self) -> Result<Option<Sample>> {
        let line = |tokens: &Tokens| format!("line {}", tokens.line);
        while self.tokens.advance().with_context(|| line(&self.tokens))? {
            let time = match self.command() {
                // A simulation that was stopped leaves half a command.
                Err(_) if self.tokens.is_last() => break,
                other => other.with_context(|| line(&self.tokens))?,
            };
            if let Some(time) = time.filter(|&time| time > self.now.time) {
                let sample = self.now;
                (self.now.time, self.now.place) = (time, self.tokens.line);
                if self.given.replace(sample.levels) != Some(sample.levels) {
                    return Ok(Some(sample));
                }
            }
        }
        // The last sample says how long the levels lasted, even if they did not change.
        Ok((!std::mem::replace(&mut self.is_over, true)).then_some(self.now))
    }
}
