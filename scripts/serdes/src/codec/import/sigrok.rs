// SPDX-License-Identifier: GPL-2.0

//! sigrok's session files: a ZIP archive of `metadata` and chunks of raw samples.

use std::collections::{BTreeMap, VecDeque};
use std::io::{Read, Seek};

use anyhow::{ensure, Context, Result};
use zip::ZipArchive;

use super::cells::lossy;
use super::source::{Export, Levels, Pace, Sample, Signal, Source, Tap, Width, MAX_WIDTH};
use super::value;
use crate::text;

const MAX_ENTRIES: usize = 100_000;
const MAX_METADATA: u64 = 1 << 20;
/// sigrok writes chunks of 4 MiB at most. Its oldest files have all their samples in one.
const MAX_CHUNK: u64 = 64 << 20;
const MAX_SAMPLES: u64 = 8 << 30;

const DAMAGED: &str = "the ZIP archive is truncated or damaged";

struct Session<R> {
    archive: ZipArchive<R>,
    /// The entries still to read.
    chunks: VecDeque<usize>,
    /// The bytes in a sample.
    size: usize,
    bytes: Vec<u8>,
    taken: usize,
    taps: Vec<Tap>,
    samples: u64,
}

pub(super) fn open(input: impl Read + Seek + 'static) -> Result<Export> {
    let mut archive = ZipArchive::new(input).context(DAMAGED)?;
    ensure!(
        archive.len() <= MAX_ENTRIES,
        "the archive has more files than the limit of {MAX_ENTRIES}"
    );
    let index = archive.index_for_name("metadata").context(
        "not a capture: it is a ZIP archive or a workbook, but no sigrok session; \
         export or save it as CSV",
    )?;
    let mut metadata = Vec::new();
    unpack(&mut archive, index, MAX_METADATA, &mut metadata)?;
    let metadata = lossy(&metadata);
    let device = metadata
        .lines()
        .skip_while(|line| !line.starts_with("[device"));
    let keys: BTreeMap<_, _> = device
        .skip(1)
        .take_while(|line| !line.starts_with('['))
        .filter_map(|line| line.split_once('='))
        .map(|(key, value)| (key.trim(), value.trim()))
        .collect();

    let stem = *keys
        .get("capturefile")
        .context("metadata: the session has no logic channels")?;
    let size = keys.get("unitsize").and_then(|size| size.parse().ok());
    let size: usize = size
        .filter(|size| (1..=MAX_WIDTH as usize / 8).contains(size))
        .with_context(|| format!("metadata: unitsize is not 1 to {}", MAX_WIDTH / 8))?;
    let signals = (0..8 * size).filter_map(|id| {
        Some(Signal {
            name: (*keys.get(&*format!("probe{}", id + 1))?).into(),
            id,
            width: Width::Bits(1),
        })
    });
    let rate = keys
        .get("samplerate")
        .and_then(|rate| value::frequency(rate));
    Ok(Export {
        signals: signals.collect(),
        pace: Pace::Ticks,
        tick: rate.map(f64::recip),
        places: "sample",
        source: Box::new(Session {
            chunks: find_chunks(&mut archive, stem)?,
            archive,
            size,
            bytes: Vec::new(),
            taken: 0,
            taps: Vec::new(),
            samples: 0,
        }),
    })
}

/// Returns the entries `STEM-1`, `STEM-2` and so on, or just `STEM`.
fn find_chunks(archive: &mut ZipArchive<impl Read + Seek>, stem: &str) -> Result<VecDeque<usize>> {
    let number = |name: &str| name.strip_prefix(stem)?.strip_prefix('-')?.parse().ok();
    let last: usize = archive.file_names().filter_map(number).max().unwrap_or(0);
    let (mut chunks, mut total) = (VecDeque::new(), 0_u64);
    for number in last.min(1)..=last {
        let name = match number {
            0 => stem.into(),
            _ => format!("{stem}-{number}"),
        };
        let index = archive.index_for_name(&name);
        let index = index.with_context(|| format!("it lacks {}", text::escape(&name)))?;
        total = total.saturating_add(archive.by_index_raw(index).context(DAMAGED)?.size());
        ensure!(
            total <= MAX_SAMPLES,
            "the samples unpack to more than the limit of {} GiB",
            MAX_SAMPLES >> 30
        );
        chunks.push_back(index);
    }
    Ok(chunks)
}

/// Appends an entry to `out`, and reads no more than the entry says that it has.
fn unpack(
    archive: &mut ZipArchive<impl Read + Seek>,
    index: usize,
    limit: u64,
    out: &mut Vec<u8>,
) -> Result<()> {
    let entry = archive.by_index(index).context(DAMAGED)?;
    let (name, size) = (text::escape(entry.name()), entry.size());
    ensure!(
        size <= limit,
        "{name} unpacks to more than the limit of {} MiB",
        limit >> 20
    );
    let read = entry.take(size + 1).read_to_end(out);
    let read = read.with_context(|| format!("{name}: {DAMAGED}"))?;
    ensure!(read as u64 == size, "{name}: {DAMAGED}");
    Ok(())
}

impl<R: Read + Seek> Source for Session<R> {
    fn tap(&mut self, taps: &[Tap]) -> Result<()> {
        self.taps = taps.into();
        Ok(())
    }

    fn next(&mut self) -> Result<Option<Sample>> {
        while self.bytes.len() < self.taken + self.size {
            let Some(index) = self.chunks.pop_front() else {
                return Ok(None);
            };
            self.bytes.drain(..std::mem::take(&mut self.taken));
            unpack(&mut self.archive, index, MAX_CHUNK, &mut self.bytes)?;
        }
        let rest = &self.bytes[self.taken..];
        let unit = &rest[..self.size];
        let channels = unit
            .iter()
            .rfold(0, |all, &byte| all << 8 | u128::from(byte));
        let mut sample = Sample {
            time: self.samples as f64,
            place: self.samples,
            ..Sample::default()
        };
        for tap in &self.taps {
            tap.copy(Levels::known(channels >> tap.id), &mut sample.levels);
        }
        // Of a run of equal samples, the first and the last say everything.
        let same = rest
            .iter()
            .zip(&rest[self.size..])
            .take_while(|(a, b)| a == b);
        let step = (same.count() / self.size).max(1);
        self.taken += step * self.size;
        self.samples += step as u64;
        Ok(Some(sample))
    }
}
