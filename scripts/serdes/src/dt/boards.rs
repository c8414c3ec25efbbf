// SPDX-License-Identifier: GPL-2.0

//! From the files that a user names to each tree that a board may boot with.

use std::fs;
use std::io::{Cursor, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use anyhow::{anyhow, bail, ensure, Context, Result};

use super::blob::{read_at, File, HEADER_BYTES};
use super::bundle::{Bundle, Choice};
use super::source::{self, Compiler};
use super::{folder, overlay, Tree, MAX_BYTES};
use crate::{either, files};

const MAX_FILE: u64 = 512 << 20;
/// What comes through a pipe is held in memory.
const MAX_PIPED: u64 = 32 << 20;
/// How many names a message lists.
const SHOWN: usize = 12;

pub(crate) struct Request<'a> {
    pub(crate) base: &'a Path,
    pub(crate) overlays: &'a [PathBuf],
    /// Where the `#include` files of source are.
    pub(crate) includes: &'a [PathBuf],
    /// The one tree to take from a file that has several.
    pub(crate) only: Option<&'a str>,
}

/// Which of a file's trees one is.
pub(crate) struct Label {
    pub(crate) name: String,
    pub(crate) detail: String,
}

/// Takes a tree, or why it cannot be had. A plain file's one tree has no label.
pub(crate) type Visitor<'a> = dyn FnMut(Option<Label>, Result<Tree>) + 'a;

/// Shows `visit` each tree of the base, with the overlays applied in order. Returns how many of
/// the base's bytes are something else, in which a compressed tree would go unseen.
pub(crate) fn for_each(request: &Request<'_>, visit: &mut Visitor<'_>) -> Result<u64> {
    let name = |path: &Path| path.display().to_string();
    if let Some(missing) = request.includes.iter().find(|folder| !folder.is_dir()) {
        bail!("-I {}: there is no such folder", missing.display());
    }
    let compiler = Compiler::new(request.includes, request.base);
    let base = open(request.base).with_context(|| name(request.base))?;
    if let Opened::Source(text) = &base {
        // It may not even compile without its board's headers, which is beside the point.
        if source::is_overlay(text) {
            return Err(lone_overlay(source::board_of(text), request.base))
                .context(name(request.base));
        }
    }
    let mut overlays = Vec::new();
    for path in request.overlays {
        let overlay = open(path).and_then(|opened| read_overlay(opened, path, &compiler));
        overlays.push(overlay.with_context(|| name(path))?);
    }

    let mut finish = |label: Option<Label>, tree: Result<Tree>| {
        let tree = match label {
            Some(_) => tree,
            None => tree.with_context(|| name(request.base)),
        };
        let tree = tree.and_then(|mut tree| {
            for (overlay, path) in overlays.iter().zip(request.overlays) {
                overlay::apply(&mut tree, overlay.clone()).with_context(|| name(path))?;
            }
            Ok(tree)
        });
        visit(label, tree);
    };
    let tree = match base {
        Opened::Blobs(mut file, size) => {
            let foreign = for_each_blob(&mut file, size, request, &mut finish);
            return foreign.with_context(|| name(request.base));
        }
        _ if request.only.is_some() => Err(anyhow!("--tree is for a file with several trees")),
        Opened::Folder => folder::read(request.base),
        Opened::Source(text) => compiler.run(&text, request.base),
    };
    let tree = tree.and_then(|tree| match overlay::is_overlay(&tree) {
        true => Err(lone_overlay(None, request.base)),
        false => Ok(tree),
    });
    finish(None, tree);
    Ok(0)
}

/// Does the same for a file in memory, which is not source.
pub(crate) fn for_each_in(file: &[u8], visit: &mut Visitor<'_>) -> Result<u64> {
    let request = Request {
        base: Path::new("-"),
        overlays: &[],
        includes: &[],
        only: None,
    };
    for_each_blob(&mut Cursor::new(file), file.len() as u64, &request, visit)
}

enum Opened {
    Folder,
    Source(Vec<u8>),
    Blobs(Box<dyn File>, u64),
}

fn open(path: &Path) -> Result<Opened> {
    if path.is_dir() {
        return Ok(Opened::Folder);
    }
    let is_regular = fs::metadata(path).is_ok_and(|file| file.is_file() && file.len() > 0);
    let mut file: Box<dyn File> = match is_regular && path != Path::new("-") {
        true => Box::new(fs::File::open(path)?),
        false => Box::new(Cursor::new(files::read_limited(path, MAX_PIPED)?)),
    };
    let size = file.seek(SeekFrom::End(0))?;
    let limit = |limit: u64| format!("larger than the limit of {} MiB", limit >> 20);
    ensure!(size <= MAX_FILE, limit(MAX_FILE));

    if source::is_text(&read_at(&mut file, 0..HEADER_BYTES)?) {
        let start = read_at(&mut file, 0..MAX_BYTES)?;
        if let Some(text) = source::recognise(&start, path)? {
            ensure!(size <= MAX_BYTES, limit(MAX_BYTES));
            return Ok(Opened::Source(text));
        }
    }
    Ok(Opened::Blobs(file, size))
}

fn read_overlay(opened: Opened, path: &Path, compiler: &Compiler) -> Result<Tree> {
    let (mut file, size) = match opened {
        Opened::Folder => bail!("this is a folder, not a file"),
        Opened::Source(text) => return compiler.run(&text, path),
        Opened::Blobs(file, size) => (file, size),
    };
    let start = read_at(&mut file, 0..HEADER_BYTES)?;
    let mut bundle = Bundle::new(&mut file, size);
    let contents = bundle.list()?;
    let blobs: Vec<_> = contents
        .choices
        .iter()
        .flat_map(|choice| &choice.blobs)
        .collect();
    match blobs[..] {
        [] => Err(no_tree(&start)),
        [blob] => bundle.read(blob),
        _ => bail!("it holds several trees; give each overlay as a file of its own"),
    }
}

fn no_tree(start: &[u8]) -> anyhow::Error {
    match start.starts_with(&super::MAGIC) {
        true => anyhow!("this FIT image holds no devicetree"),
        false => anyhow!("not a DTB: {}", files::describe(start)),
    }
}

fn lone_overlay(board: Option<String>, path: &Path) -> anyhow::Error {
    let path = path.display();
    match board {
        Some(board) => anyhow!(
            "this is an overlay; name its board first. With KERNEL_SRC naming a kernel tree:\n  \
             serdes check \"$KERNEL_SRC/{board}\" {path}"
        ),
        None => anyhow!(
            "this is an overlay; name the board's own DTB or source first:\n  \
             serdes check BOARD {path}"
        ),
    }
}

fn for_each_blob(
    file: &mut dyn File,
    size: u64,
    request: &Request<'_>,
    visit: &mut Visitor<'_>,
) -> Result<u64> {
    let start = read_at(file, 0..HEADER_BYTES)?;
    let mut bundle = Bundle::new(file, size);
    let contents = bundle.list()?;
    let choices = &contents.choices;
    if choices.is_empty() {
        return Err(no_tree(&start));
    }
    let is_wanted = |choice: &Choice| request.only.is_none_or(|name| name == choice.name);
    if !choices.iter().any(is_wanted) {
        let names = choices.iter().map(|choice| &choice.name).take(SHOWN);
        let more = (choices.len() > SHOWN).then_some("another".to_owned());
        bail!("--tree must be {}", either(names.chain(&more)));
    }
    let label = |choice: &Choice, base: Option<&Choice>| {
        let on = base.map(|base| format!(", on {}", base.name));
        (!contents.is_plain()).then(|| Label {
            name: choice.name.clone(),
            detail: choice.detail.clone() + &on.unwrap_or_default(),
        })
    };

    // A boot script may put an overlay that stands alone on any of the boards.
    let (mut boards, mut strays) = (Vec::new(), Vec::new());
    for choice in choices {
        let tree = assemble(&mut bundle, None, choice);
        bundle.check_work()?;
        match tree {
            Ok(None) => strays.push(choice),
            Ok(Some(_)) => boards.push(choice),
            Err(_) => {}
        }
        if let Some(tree) = tree.transpose().filter(|_| is_wanted(choice)) {
            visit(label(choice, None), tree);
        }
    }
    if strays.len() == choices.len() {
        return Err(lone_overlay(None, request.base));
    }
    for stray in strays.into_iter().filter(|stray| is_wanted(stray)) {
        let mut outcome = (
            None,
            Err(anyhow!("it is an overlay, and no board could be read")),
        );
        for (index, &board) in boards.iter().enumerate() {
            let base = assemble(&mut bundle, None, board).ok().flatten();
            let tree = assemble(&mut bundle, base, stray);
            bundle.check_work()?;
            if index == 0 || tree.is_ok() {
                outcome = (
                    Some(board),
                    tree.and_then(|tree| tree.context("it has no base")),
                );
            }
            if outcome.1.is_ok() {
                break;
            }
        }
        visit(label(stray, outcome.0), outcome.1);
    }
    Ok(contents.foreign)
}

/// Puts a choice's blobs together, on `base` if there is one. Returns nothing if it needs a base.
fn assemble(
    bundle: &mut Bundle<'_>,
    mut base: Option<Tree>,
    choice: &Choice,
) -> Result<Option<Tree>> {
    for blob in &choice.blobs {
        let tree = bundle.read(blob)?;
        match &mut base {
            Some(base) => overlay::apply(base, tree)?,
            None if overlay::is_overlay(&tree) => break,
            None => base = Some(tree),
        }
    }
    Ok(base)
}
