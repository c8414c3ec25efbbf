// SPDX-License-Identifier: GPL-2.0

//! Applies an overlay as a boot loader does.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use anyhow::{ensure, Context, Result};

use super::{cells, is_phandle, strings, Id, Node, Tree, ROOT};

const CONTENT: &str = "__overlay__";
const SYMBOLS: &str = "__symbols__";
const MAX_FRAGMENTS: usize = 1000;

pub(crate) fn is_overlay(tree: &Tree) -> bool {
    fragments(tree).next().is_some()
}

/// Each fragment, with its content.
fn fragments(tree: &Tree) -> impl Iterator<Item = (Node<'_>, Node<'_>)> {
    let top = tree.node(ROOT).children();
    top.filter_map(|fragment| Some((fragment, fragment.child(CONTENT)?)))
}

pub(crate) fn apply(base: &mut Tree, mut overlay: Tree) -> Result<()> {
    ensure!(
        is_overlay(&overlay),
        "not an overlay: it has no fragment (does its source say `/plugin/;`?)"
    );
    ensure!(
        fragments(&overlay).count() <= MAX_FRAGMENTS,
        "more fragments than the limit of {MAX_FRAGMENTS}"
    );
    resolve_labels(base, &mut overlay)?;

    // The overlay's phandles mean nothing in the base, so the nodes go first, and the
    // references follow once each node's final phandle is known.
    let mut placed = HashMap::new();
    let mut renumbered = HashMap::new();
    let mut next = base.phandles.keys().max().copied().unwrap_or(0);
    let local = local_references(&overlay)?;
    let targets = local.iter().filter(|cell| &*cell.property == "target");
    let aimed_at_overlay: HashSet<Id> = targets.map(|cell| cell.node).collect();
    for (fragment, content) in fragments(&overlay) {
        let target = match (fragment.cell("target"), fragment.string("target-path")) {
            (Some(_), _) if aimed_at_overlay.contains(&fragment.id) => fragment
                .follow("target")
                .and_then(|node| placed.get(&node.id).copied()),
            (Some(phandle), _) => base.by_phandle(phandle).map(Node::id),
            (None, Some(path)) => Some(resolve_path(base, path)?),
            (None, None) => None,
        };
        let target = target.with_context(|| format!("{fragment} has no valid target"))?;
        merge(base, target, content, &mut placed)?;
    }
    for (&phandle, id) in &overlay.phandles {
        let Some(&id) = placed.get(id) else { continue };
        if base.node(id).cell("phandle").is_none() {
            next = next.checked_add(1).context("no phandle is left")?;
            base.set(id, "phandle", next.to_be_bytes().into())?;
        }
        renumbered.insert(phandle, base.node(id).cell("phandle"));
    }
    for cell in &local {
        cell.update(&mut overlay, |old| {
            renumbered.get(&old).copied().flatten().unwrap_or(0)
        })?;
    }
    // In the order of the fragments, so that a later one wins.
    for node in overlay.nodes() {
        let Some(&id) = placed.get(&node.id) else {
            continue;
        };
        for (name, value) in node.properties().filter(|(name, _)| !is_phandle(name)) {
            base.set(id, name, value.into())?;
        }
    }
    export_labels(base, &overlay, &placed)
}

/// Makes the nodes under `from` in `base`, and notes where each went.
fn merge(base: &mut Tree, id: Id, from: Node<'_>, placed: &mut HashMap<Id, Id>) -> Result<()> {
    placed.insert(from.id, id);
    for child in from.children() {
        let child_id = base.child(id, child.name())?;
        merge(base, child_id, child, placed)?;
    }
    Ok(())
}

/// Finds a path, or an alias, in the base. As in libfdt, unit addresses may be left out.
fn resolve_path(base: &Tree, path: &str) -> Result<Id> {
    let alias = base.find("/aliases").and_then(|node| node.string(path));
    let mut names = alias
        .unwrap_or(path)
        .split('/')
        .filter(|name| !name.is_empty());
    names
        .try_fold(base.node(ROOT), |node, name| {
            node.child(name)
                .or_else(|| node.children().find(|child| child.stem() == name))
        })
        .map(Node::id)
        .with_context(|| format!("the base tree has no node {path}"))
}

/// One cell of the overlay that holds a phandle.
struct Reference {
    node: Id,
    property: Rc<str>,
    offset: usize,
}

impl Reference {
    fn update(&self, overlay: &mut Tree, change: impl FnOnce(u32) -> u32) -> Result<()> {
        let cell = overlay.entries[self.node.0]
            .properties
            .get_mut(&*self.property)
            .and_then(|value| value.get_mut(self.offset..)?.first_chunk_mut())
            .with_context(|| {
                format!("the overlay is damaged: a fixup misses `{}`", self.property)
            })?;
        *cell = change(u32::from_be_bytes(*cell)).to_be_bytes();
        Ok(())
    }
}

/// The references from the overlay to itself. `__local_fixups__` mirrors the overlay's nodes.
fn local_references(overlay: &Tree) -> Result<Vec<Reference>> {
    let mut found = Vec::new();
    let root = overlay.node(ROOT);
    let mut pending = Vec::from_iter(root.child("__local_fixups__").map(|list| (list, root)));
    while let Some((list, node)) = pending.pop() {
        for (property, offsets) in list.properties() {
            let property: Rc<str> = property.into();
            found.extend(cells(offsets).map(|offset| Reference {
                node: node.id,
                property: property.clone(),
                offset: offset as usize,
            }));
        }
        for child in list.children() {
            let mirrored = node.child(child.name());
            let context = || format!("the overlay is damaged: {child} mirrors no node");
            pending.push((child, mirrored.with_context(context)?));
        }
    }
    Ok(found)
}

/// Fills in the overlay's references to the base's labels.
fn resolve_labels(base: &Tree, overlay: &mut Tree) -> Result<()> {
    let mut found = Vec::new();
    let fixups = overlay.node(ROOT).child("__fixups__");
    for (label, places) in fixups.into_iter().flat_map(Node::properties) {
        let symbols = base.node(ROOT).child(SYMBOLS).with_context(|| {
            format!("it uses &{label}, but the base tree has no labels; build that with `dtc -@`")
        })?;
        let phandle = symbols
            .string(label)
            .and_then(|path| base.find(path)?.cell("phandle"))
            .with_context(|| format!("it uses &{label}, which the base tree does not have"))?;
        for place in strings(places) {
            let reference = parse_fixup(overlay, place)
                .with_context(|| format!("the overlay is damaged: bad fixup {place:?}"))?;
            found.push((reference, phandle));
        }
    }
    for (reference, phandle) in found {
        reference.update(overlay, |_| phandle)?;
    }
    Ok(())
}

/// Reads `path:property:offset`.
fn parse_fixup(overlay: &Tree, place: &str) -> Option<Reference> {
    let mut fields = place.split(':');
    Some(Reference {
        node: overlay.find(fields.next()?)?.id,
        property: fields.next()?.into(),
        offset: fields.next()?.parse().ok()?,
    })
}

/// Adds the overlay's labels to the base, for the next overlay to use.
fn export_labels(base: &mut Tree, overlay: &Tree, placed: &HashMap<Id, Id>) -> Result<()> {
    let Some(labels) = overlay.node(ROOT).child(SYMBOLS) else {
        return Ok(());
    };
    let symbols = base.child(ROOT, SYMBOLS)?;
    for (label, path) in labels.properties() {
        let node = strings(path).next().and_then(|path| overlay.find(path));
        if let Some(&id) = node.and_then(|node| placed.get(&node.id)) {
            let path = format!("{}\0", base.node(id));
            base.set(symbols, label, path.into())?;
        }
    }
    Ok(())
}
