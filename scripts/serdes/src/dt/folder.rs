// SPDX-License-Identifier: GPL-2.0

//! Reads a running system's tree: a folder for each node, and a file for each property.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use anyhow::{ensure, Context, Result};

use super::{Id, Tree, MAX_BYTES, ROOT};
use crate::files;

pub(crate) fn read(path: &Path) -> Result<Tree> {
    // The last two are in the folder of a timing, or of a list of them.
    let signs = ["#address-cells", "compatible", "hactive", "native-mode"];
    ensure!(
        signs.iter().any(|name| path.join(name).is_file()),
        "this folder is not a devicetree like /proc/device-tree: it has no `compatible` file"
    );
    let mut tree = Tree::new();
    copy(path, &mut tree, ROOT, &mut 0)?;
    Ok(tree)
}

fn copy(folder: &Path, tree: &mut Tree, id: Id, bytes: &mut u64) -> Result<()> {
    let mut entries = fs::read_dir(folder)
        .and_then(Iterator::collect::<Result<Vec<_>, _>>)
        .with_context(|| folder.display().to_string())?;
    entries.sort_by_key(fs::DirEntry::file_name);

    // The kernel makes only folders and plain files. A link or a pipe could loop or block.
    for entry in entries {
        let (path, kind) = (entry.path(), entry.file_type()?);
        let name = entry.file_name().to_string_lossy().into_owned();
        if kind.is_dir() {
            let child = tree.child(id, &name)?;
            copy(&path, tree, child, bytes)?;
        } else if kind.is_file() {
            let value = match files::read_limited(&path, MAX_BYTES) {
                // Only root may read these, and no check needs them.
                Err(error) if name.starts_with("security-") && is_denied(&error) => continue,
                value => value.with_context(|| path.display().to_string())?,
            };
            *bytes += (name.len() + value.len()) as u64;
            ensure!(
                *bytes <= MAX_BYTES,
                "larger than the limit of {} MiB",
                MAX_BYTES >> 20
            );
            tree.set(id, &name, value)?;
        }
    }
    Ok(())
}

fn is_denied(error: &anyhow::Error) -> bool {
    error
        .downcast_ref::<std::io::Error>()
        .is_some_and(|error| error.kind() == ErrorKind::PermissionDenied)
}
