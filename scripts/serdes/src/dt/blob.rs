// SPDX-License-Identifier: GPL-2.0

//! Reads a flattened devicetree (Devicetree Specification, chapter 5).
//!
//! The crates that do this without panicking on damage, `dtoolkit` and `fdt` 0.2, need a newer
//! compiler than the kernel does. `dtoolkit` could also replace `overlay.rs` once that changes.

use std::ffi::CStr;
use std::io::{BufReader, Cursor, Read, Seek, SeekFrom};
use std::ops::Range;

use anyhow::{bail, ensure, Context, Result};

use super::{cells, Tree, MAX_BYTES, MAX_NAME, ROOT};
use crate::files;

pub(crate) const MAGIC: [u8; 4] = [0xd0, 0x0d, 0xfe, 0xed];
pub(super) const HEADER_BYTES: u64 = 40;
/// The first version whose header gives the size of the structure block.
const VERSION: u64 = 17;

const BEGIN_NODE: u32 = 1;
const END_NODE: u32 = 2;
const PROPERTY: u32 = 3;
const NOP: u32 = 4;
const END: u32 = 9;

/// A file, or bytes in memory.
pub(super) trait File: Read + Seek {}

impl<T: Read + Seek> File for T {}

/// Reads `range`, or as much of it as there is.
pub(super) fn read_at(file: &mut dyn File, range: Range<u64>) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(range.start))?;
    file.take(range.end.saturating_sub(range.start))
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Its ranges count from the start of the blob.
pub(super) struct Header {
    pub(super) total: u64,
    structure: Range<u64>,
    strings: Range<u64>,
    version: u64,
    oldest: u64,
}

impl Header {
    pub(super) fn parse(start: &[u8]) -> Result<Self> {
        ensure!(
            start.starts_with(&MAGIC),
            "not a DTB: {}",
            files::describe(start)
        );
        let header: Vec<_> = cells(start).take(10).map(u64::from).collect();
        let [_, total, structure, strings, _, version, oldest, _, strings_size, structure_size] =
            header[..]
        else {
            bail!("the DTB is truncated: it ends inside its header");
        };
        Ok(Self {
            total,
            structure: structure..structure + structure_size,
            strings: strings..strings + strings_size,
            version,
            oldest,
        })
    }

    /// Tells a header from the magic number in a program that looks for one.
    pub(super) fn is_plausible(&self) -> bool {
        let is_inside = |offset| (HEADER_BYTES - 12..=self.total).contains(&offset);
        (1..=VERSION).contains(&self.oldest)
            && (self.oldest..=2 * VERSION).contains(&self.version)
            && is_inside(self.structure.start)
            && is_inside(self.strings.start)
    }

    fn check(&self, size: u64) -> Result<()> {
        let Self { total, version, .. } = *self;
        ensure!(
            total <= size,
            "the DTB is truncated: it has {size} of its {total} bytes"
        );
        ensure!(
            (self.oldest..=version).contains(&VERSION),
            "the DTB is of version {version}; convert it with `dtc -V {VERSION} -O dtb`"
        );
        ensure!(
            self.structure.end.max(self.strings.end) <= total,
            "the DTB is damaged: its header points outside the file"
        );
        Ok(())
    }
}

pub(crate) fn from_bytes(blob: &[u8]) -> Result<Tree> {
    read(&mut Cursor::new(blob), 0..blob.len() as u64)
}

/// Reads the blob at the start of `range`.
///
/// The images in a FIT stay in the file: each `data` reads as a `data-position` and a `data-size`.
pub(super) fn read(file: &mut dyn File, range: Range<u64>) -> Result<Tree> {
    let Range { start, end } = range;
    let header = Header::parse(&read_at(file, start..end.min(start + HEADER_BYTES))?)?;
    header.check(end - start)?;
    let mut budget = MAX_BYTES;
    spend(&mut budget, header.strings.end - header.strings.start)?;
    let strings = read_at(
        file,
        start + header.strings.start..start + header.strings.end,
    )?;
    file.seek(SeekFrom::Start(start + header.structure.start))?;
    let mut input = Input {
        reader: BufReader::new(file),
        left: header.structure,
        budget,
    };

    let mut tree = Tree::new();
    let mut open = Vec::new();
    let mut has_root = false;
    loop {
        match (input.word()?, open.last()) {
            (NOP, _) => {}
            (BEGIN_NODE, Some(&parent)) => open.push(tree.child(parent, &input.name()?)?),
            (BEGIN_NODE, None) if !has_root => {
                input.name()?;
                open.push(ROOT);
                has_root = true;
            }
            (PROPERTY, Some(&node)) => {
                let (length, name_offset) = (input.word()?, input.word()?);
                let name = name_at(strings.get(name_offset as usize..).unwrap_or_default())?;
                if name == "data" && open.len() == 3 && tree.node(open[1]).name() == "images" {
                    let position = u32::try_from(input.left.start)?;
                    tree.set(node, "data-position", position.to_be_bytes().into())?;
                    tree.set(node, "data-size", length.to_be_bytes().into())?;
                    input.skip(length)?;
                } else {
                    tree.set(node, name, input.take(length)?)?;
                }
            }
            (END_NODE, Some(_)) => drop(open.pop()),
            (END, None) if has_root => return Ok(tree),
            (token, _) => bail!("the DTB is damaged: token {token:#x} is out of place"),
        }
    }
}

fn spend(budget: &mut u64, bytes: u64) -> Result<()> {
    let left = budget.checked_sub(bytes);
    *budget = left.with_context(|| format!("larger than the limit of {} MiB", MAX_BYTES >> 20))?;
    Ok(())
}

fn name_at(bytes: &[u8]) -> Result<&str> {
    let name = CStr::from_bytes_until_nul(bytes).ok();
    name.and_then(|name| name.to_str().ok())
        .context("the DTB is damaged: a name is not text")
}

/// The structure block. Each item in it is padded to a whole word.
struct Input<'a> {
    reader: BufReader<&'a mut dyn File>,
    left: Range<u64>,
    /// How much more may be read into memory.
    budget: u64,
}

impl Input<'_> {
    /// Steps over an item, in the count alone, and returns its padded length.
    fn advance(&mut self, length: u32) -> Result<u64> {
        let padded = u64::from(length).next_multiple_of(4);
        self.left.start += padded;
        ensure!(
            self.left.start <= self.left.end,
            "the DTB is damaged: a node runs past the end of the tree"
        );
        Ok(padded)
    }

    fn skip(&mut self, length: u32) -> Result<()> {
        let padded = self.advance(length)?;
        Ok(self.reader.seek_relative(padded.try_into()?)?)
    }

    fn take(&mut self, length: u32) -> Result<Vec<u8>> {
        let padded = self.advance(length)?;
        spend(&mut self.budget, padded)?;
        let mut item = vec![0; padded.try_into()?];
        self.reader.read_exact(&mut item)?;
        item.truncate(length as usize);
        Ok(item)
    }

    fn word(&mut self) -> Result<u32> {
        let mut word = [0; 4];
        self.advance(4)?;
        spend(&mut self.budget, 4)?;
        self.reader.read_exact(&mut word)?;
        Ok(u32::from_be_bytes(word))
    }

    fn name(&mut self) -> Result<String> {
        let mut bytes = Vec::new();
        while !bytes.contains(&0) {
            ensure!(
                bytes.len() <= MAX_NAME,
                "a name is longer than the limit of {MAX_NAME} bytes"
            );
            bytes.extend(self.word()?.to_be_bytes());
        }
        name_at(&bytes).map(Into::into)
    }
}
