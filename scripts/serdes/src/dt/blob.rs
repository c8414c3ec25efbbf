// SPDX-License-Identifier: GPL-2.0

//! Reads a flattened devicetree.
//!
//! The `fdt` crate is made for firmware's own trees: it trusts the header's sums, and takes a
//! damaged node for the end of the tree. The checks before and after it cover those two cases.

use std::path::Path;

use anyhow::{anyhow, bail, ensure, Result};
use fdt::nodes::AsNode;
use fdt::parsing::{unaligned::UnalignedParser, NoPanic};
use fdt::{Fdt, FdtError};

use super::{cells, Id, Tree, MAX_BYTES, ROOT};
use crate::files;

type FlatNode<'a> = fdt::nodes::Node<'a, (UnalignedParser<'a>, NoPanic)>;

const MAGIC: [u8; 4] = [0xd0, 0x0d, 0xfe, 0xed];
/// The first version whose header gives the size of the structure block.
const VERSION: u64 = 17;
/// `FDT_END_NODE`, `FDT_NOP` and `FDT_END`.
const CLOSING_TOKENS: [u32; 3] = [2, 4, 9];

pub(crate) fn read(path: &Path) -> Result<Tree> {
    let blob = files::read_limited(path, MAX_BYTES)?;
    check_header(&blob)?;

    let fdt = Fdt::new_unaligned_fallible(&blob).map_err(damaged)?;
    let structure = fdt.structs_block();
    let mut tree = Tree::new();
    let root = fdt.root().map_err(damaged)?;
    let last = copy(root.as_node(), &mut tree, ROOT)?;

    // With nothing but an empty root node, its token and its name are all that was read.
    let read = last.map_or(8, |last| {
        last.as_ptr_range().end.addr() - structure.as_ptr().addr()
    });
    let rest = structure
        .get(read.next_multiple_of(4)..)
        .unwrap_or_default();
    ensure!(
        // A name's terminator may take a word of its own.
        cells(rest).all(|word| word == 0 || CLOSING_TOKENS.contains(&word)),
        "the DTB is damaged: a node runs past the end of the tree"
    );
    Ok(tree)
}

fn check_header(blob: &[u8]) -> Result<()> {
    if !blob.starts_with(&MAGIC) {
        ensure!(
            !blob.windows(8).any(|text| text == b"/dts-v1/"),
            "this is devicetree source; compile it first, with `dtc -@ -O dtb`"
        );
        bail!("not a DTB: {}", files::describe(blob));
    }
    let header: Vec<u64> = cells(blob).take(10).map(u64::from).collect();
    let [_, total, structure, strings, _, version, oldest, _, strings_size, structure_size] =
        header[..]
    else {
        bail!("the DTB is truncated: it ends inside its header");
    };
    ensure!(
        total <= blob.len() as u64,
        "the DTB is truncated: it has {} of its {total} bytes",
        blob.len()
    );
    ensure!(
        (oldest..=version).contains(&VERSION),
        "the DTB is of version {version}; convert it with `dtc -V {VERSION} -O dtb`"
    );
    ensure!(
        structure + structure_size <= total && strings + strings_size <= total,
        "the DTB is damaged: its header points outside the file"
    );
    ensure!(
        structure_size >= 16,
        "the DTB is damaged: it has no root node"
    );
    Ok(())
}

/// Copies what `from` holds to `id`, and returns the last name or value that it met.
fn copy<'a>(from: FlatNode<'a>, tree: &mut Tree, id: Id) -> Result<Option<&'a [u8]>> {
    let mut last = None;
    for property in from.properties().map_err(damaged)? {
        let property = property.map_err(damaged)?;
        tree.set(id, property.name, property.value.to_vec())?;
        last = Some(property.value);
    }
    for child in from.children().map_err(damaged)? {
        let child = child.map_err(damaged)?;
        let name = child.name().map_err(damaged)?;
        ensure!(name.name != "/", "the DTB is damaged: a node has no name");
        let child_id = tree.child(id, &name.to_string())?;
        let name_end = name.unit_address.unwrap_or(name.name).as_bytes();
        last = copy(child, tree, child_id)?.or(Some(name_end));
    }
    Ok(last)
}

fn damaged(error: FdtError) -> anyhow::Error {
    anyhow!("the DTB is damaged: {error}")
}
