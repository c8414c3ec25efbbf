// SPDX-License-Identifier: GPL-2.0

//! A devicetree in memory, whatever it was read from.

mod blob;
pub(crate) mod boards;
mod bundle;
mod excerpt;
mod folder;
pub(crate) mod graph;
mod overlay;
mod source;

use std::collections::{BTreeMap, HashMap};
use std::{fmt, iter, ptr};

use anyhow::{ensure, Result};

pub(crate) use blob::{from_bytes as read_blob, MAGIC};
pub(crate) use excerpt::read as read_excerpt;
pub(crate) use folder::read as read_folder;

/// The most that one blob, or the properties in one folder, may hold.
const MAX_BYTES: u64 = 8 << 20;
const MAX_NODES: usize = 100_000;
/// Linux gives up at the same depth.
const MAX_DEPTH: usize = 64;
const MAX_NAME: usize = 255;

/// A node's place in its [`Tree`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Id(usize);

const ROOT: Id = Id(0);

#[derive(Clone, Default)]
struct Entry {
    name: String,
    parent: Option<Id>,
    depth: usize,
    children: Vec<Id>,
    by_name: HashMap<String, Id>,
    properties: BTreeMap<String, Vec<u8>>,
}

/// A whole devicetree.
#[derive(Clone)]
pub(crate) struct Tree {
    entries: Vec<Entry>,
    phandles: HashMap<u32, Id>,
}

impl Tree {
    fn new() -> Self {
        Self {
            entries: vec![Entry::default()],
            phandles: HashMap::new(),
        }
    }

    /// Returns the child `name` of `parent`, which is added if it is new.
    fn child(&mut self, parent: Id, name: &str) -> Result<Id> {
        let id = Id(self.entries.len());
        let entry = &mut self.entries[parent.0];
        if let Some(&known) = entry.by_name.get(name) {
            return Ok(known);
        }
        let depth = entry.depth + 1;
        check_name(name)?;
        ensure!(id.0 < MAX_NODES, "more nodes than the limit of {MAX_NODES}");
        ensure!(
            depth <= MAX_DEPTH,
            "nodes nest deeper than the limit of {MAX_DEPTH}"
        );
        entry.children.push(id);
        entry.by_name.insert(name.into(), id);
        self.entries.push(Entry {
            name: name.into(),
            parent: Some(parent),
            depth,
            ..Entry::default()
        });
        Ok(id)
    }

    fn set(&mut self, id: Id, name: &str, value: Vec<u8>) -> Result<()> {
        check_name(name)?;
        if let (true, Ok(cell)) = (is_phandle(name), value.as_slice().try_into()) {
            self.phandles.entry(u32::from_be_bytes(cell)).or_insert(id);
        }
        self.entries[id.0].properties.insert(name.into(), value);
        Ok(())
    }

    fn node(&self, id: Id) -> Node<'_> {
        Node { tree: self, id }
    }

    pub(crate) fn root(&self) -> Node<'_> {
        self.node(ROOT)
    }

    /// Every node, each after its parent.
    pub(crate) fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        (0..self.entries.len()).map(|index| self.node(Id(index)))
    }

    fn find(&self, path: &str) -> Option<Node<'_>> {
        path.strip_prefix('/')?
            .split('/')
            .filter(|name| !name.is_empty())
            .try_fold(self.node(ROOT), Node::child)
    }

    fn by_phandle(&self, phandle: u32) -> Option<Node<'_>> {
        self.phandles.get(&phandle).map(|&id| self.node(id))
    }
}

fn is_phandle(property: &str) -> bool {
    matches!(property, "phandle" | "linux,phandle")
}

/// Names end up on a terminal, so they must not carry control characters.
fn check_name(name: &str) -> Result<()> {
    ensure!(
        name.len() <= MAX_NAME,
        "a name is longer than the limit of {MAX_NAME} bytes"
    );
    ensure!(
        !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_graphic()),
        "{name:?} is not a valid name for a node or a property"
    );
    Ok(())
}

/// One node. It prints as its path.
#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    tree: &'a Tree,
    id: Id,
}

impl<'a> Node<'a> {
    fn entry(self) -> &'a Entry {
        &self.tree.entries[self.id.0]
    }

    pub(crate) fn id(self) -> Id {
        self.id
    }

    pub(crate) fn name(self) -> &'a str {
        &self.entry().name
    }

    /// The name without its unit address.
    pub(crate) fn stem(self) -> &'a str {
        self.name().split('@').next().unwrap_or_default()
    }

    pub(crate) fn parent(self) -> Option<Self> {
        self.entry().parent.map(|id| self.tree.node(id))
    }

    pub(crate) fn children(self) -> impl Iterator<Item = Self> + 'a {
        let ids = self.entry().children.iter();
        ids.map(move |&id| self.tree.node(id))
    }

    pub(crate) fn child(self, name: &str) -> Option<Self> {
        self.entry().by_name.get(name).map(|&id| self.tree.node(id))
    }

    fn properties(self) -> impl Iterator<Item = (&'a str, &'a [u8])> {
        let properties = self.entry().properties.iter();
        properties.map(|(name, value)| (name.as_str(), value.as_slice()))
    }

    pub(crate) fn property_names(self) -> impl Iterator<Item = &'a str> {
        self.properties().map(|(name, _)| name)
    }

    pub(crate) fn bytes(self, name: &str) -> Option<&'a [u8]> {
        self.entry().properties.get(name).map(Vec::as_slice)
    }

    pub(crate) fn has(self, name: &str) -> bool {
        self.bytes(name).is_some()
    }

    /// The whole cells of a property; none if it is absent.
    pub(crate) fn cells(self, name: &str) -> impl Iterator<Item = u32> + 'a {
        cells(self.bytes(name).unwrap_or_default())
    }

    /// The first cell of a property.
    pub(crate) fn cell(self, name: &str) -> Option<u32> {
        self.cells(name).next()
    }

    /// A property that is one cell and no more.
    pub(crate) fn only_cell(self, name: &str) -> Option<u32> {
        Some(u32::from_be_bytes(self.bytes(name)?.try_into().ok()?))
    }

    /// The strings of a property; none if it is absent.
    pub(crate) fn strings(self, name: &str) -> impl Iterator<Item = &'a str> {
        strings(self.bytes(name).unwrap_or_default())
    }

    /// The first string of a property.
    pub(crate) fn string(self, name: &str) -> Option<&'a str> {
        self.strings(name).next()
    }

    /// The kernel ignores the letter case of a compatible.
    pub(crate) fn is_compatible(self, with: &str) -> bool {
        self.strings("compatible")
            .any(|name| name.eq_ignore_ascii_case(with))
    }

    /// The node that the first cell of a property refers to.
    pub(crate) fn follow(self, name: &str) -> Option<Self> {
        self.tree.by_phandle(self.cell(name)?)
    }

    /// This node, its parent, and so on up to the root.
    pub(crate) fn ancestry(self) -> impl Iterator<Item = Self> {
        iter::successors(Some(self), |node| node.parent())
    }

    /// Whether neither this node nor one above it has a `status` that turns it off.
    pub(crate) fn is_enabled(self) -> bool {
        self.ancestry()
            .all(|node| !node.has("status") || matches!(node.string("status"), Some("okay" | "ok")))
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        ptr::eq(self.tree, other.tree) && self.id == other.id
    }
}

impl fmt::Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.parent() {
            Some(parent) if parent.id != ROOT => write!(f, "{parent}/{}", self.name()),
            _ => write!(f, "/{}", self.name()),
        }
    }
}

fn cells(value: &[u8]) -> impl Iterator<Item = u32> + '_ {
    let cells = value.chunks_exact(4);
    cells.map(|cell| u32::from_be_bytes([cell[0], cell[1], cell[2], cell[3]]))
}

/// Ends at the first item that is not terminated, printable text.
fn strings(value: &[u8]) -> impl Iterator<Item = &str> {
    value.split_inclusive(|&byte| byte == 0).map_while(|item| {
        let text = std::str::from_utf8(item.strip_suffix(&[0])?).ok()?;
        (!text.contains(char::is_control)).then_some(text)
    })
}
