// SPDX-License-Identifier: GPL-2.0

//! Reads a flattened devicetree (Devicetree Specification, chapter 5).
//!
//! The crates that do this without panicking on damage, `dtoolkit` and `fdt` 0.2, need a newer
//! compiler than the kernel does. `dtoolkit` could also replace `overlay.rs` once that changes.

use std::ffi::CStr;
use std::path::Path;

use anyhow::{bail, ensure, Context, Result};

use super::{cells, Tree, MAX_BYTES, ROOT};
use crate::files;

const MAGIC: [u8; 4] = [0xd0, 0x0d, 0xfe, 0xed];
/// The first version whose header gives the size of the structure block.
const VERSION: usize = 17;

const BEGIN_NODE: usize = 1;
const END_NODE: usize = 2;
const PROPERTY: usize = 3;
const NOP: usize = 4;
const END: usize = 9;

pub(crate) fn read(path: &Path) -> Result<Tree> {
    let blob = files::read_limited(path, MAX_BYTES)?;
    let (structure, strings) = blocks(&blob)?;
    let mut input = Input(structure);
    let mut tree = Tree::new();
    let mut open = Vec::new();
    let mut has_root = false;
    loop {
        match (input.word()?, open.last()) {
            (NOP, _) => {}
            (BEGIN_NODE, Some(&parent)) => open.push(tree.child(parent, input.name()?)?),
            (BEGIN_NODE, None) if !has_root => {
                input.name()?;
                open.push(ROOT);
                has_root = true;
            }
            (PROPERTY, Some(&node)) => {
                let (length, name_offset) = (input.word()?, input.word()?);
                let name = name_at(strings.get(name_offset..).unwrap_or_default())?;
                tree.set(node, name, input.take(length)?.into())?;
            }
            (END_NODE, Some(_)) => drop(open.pop()),
            (END, None) if has_root => return Ok(tree),
            (token, _) => bail!("the DTB is damaged: token {token:#x} is out of place"),
        }
    }
}

/// Checks the header, and returns the structure block and the strings block.
fn blocks(blob: &[u8]) -> Result<(&[u8], &[u8])> {
    if !blob.starts_with(&MAGIC) {
        ensure!(
            !blob.windows(8).any(|text| text == b"/dts-v1/"),
            "this is devicetree source; compile it first, with `dtc -@ -O dtb`"
        );
        bail!("not a DTB: {}", files::describe(blob));
    }
    let header: Vec<_> = cells(blob).take(10).map(|cell| cell as usize).collect();
    let [_, total, structure, strings, _, version, oldest, _, strings_size, structure_size] =
        header[..]
    else {
        bail!("the DTB is truncated: it ends inside its header");
    };
    ensure!(
        total <= blob.len(),
        "the DTB is truncated: it has {} of its {total} bytes",
        blob.len()
    );
    ensure!(
        (oldest..=version).contains(&VERSION),
        "the DTB is of version {version}; convert it with `dtc -V {VERSION} -O dtb`"
    );
    let block = |start: usize, size: usize| blob[..total].get(start..)?.get(..size);
    block(structure, structure_size)
        .zip(block(strings, strings_size))
        .context("the DTB is damaged: its header points outside the file")
}

fn name_at(bytes: &[u8]) -> Result<&str> {
    let name = CStr::from_bytes_until_nul(bytes).ok();
    name.and_then(|name| name.to_str().ok())
        .context("the DTB is damaged: a name is not text")
}

/// What is left of the structure block. Each item in it is padded to a whole word.
struct Input<'a>(&'a [u8]);

impl<'a> Input<'a> {
    fn take(&mut self, length: usize) -> Result<&'a [u8]> {
        let (item, rest) = length
            .checked_next_multiple_of(4)
            .and_then(|padded| self.0.split_at_checked(padded))
            .context("the DTB is damaged: a node runs past the end of the tree")?;
        self.0 = rest;
        Ok(&item[..length])
    }

    fn word(&mut self) -> Result<usize> {
        Ok(u32::from_be_bytes(self.take(4)?.try_into()?) as usize)
    }

    fn name(&mut self) -> Result<&'a str> {
        let name = name_at(self.0)?;
        self.take(name.len() + 1)?;
        Ok(name)
    }
}
