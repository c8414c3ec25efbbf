// SPDX-License-Identifier: GPL-2.0

//! Bounded input, and output that appears whole or not at all.

mod draft;
mod input;

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use anyhow::{ensure, Context, Result};

use crate::text;
use draft::Draft;
pub(crate) use input::Input;

/// Reads a whole file, unless it holds more than `limit` bytes, a whole number of MiB.
pub(crate) fn read_limited(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    Input::open(path)?.take(limit + 1).read_to_end(&mut bytes)?;
    ensure!(
        bytes.len() as u64 <= limit,
        "larger than the limit of {} MiB",
        limit >> 20
    );
    Ok(bytes)
}

/// Names the kind of file that starts with `start`, if it is one that people mix up with ours.
pub(crate) fn identify(start: &[u8]) -> Option<&'static str> {
    const KINDS: [(&[u8], &str); 11] = [
        (b"\x89PNG", "a PNG image"),
        (b"P6\n", "a PPM image"),
        (b"\xff\xd8\xff", "a JPEG image"),
        (b"\xd0\x0d\xfe\xed", "a DTB"),
        (
            b"\xd7\xb7\xab\x1e",
            "an Android DTBO image; unpack it first",
        ),
        (b"\x1f\x8b", "compressed with gzip; unpack it first"),
        (
            b"PK\x03\x04",
            "a ZIP archive or a workbook; save a sheet as CSV",
        ),
        (b"\xfd7zXZ", "compressed with xz; unpack it first"),
        (b"<SALEAE>", "Saleae's binary export; export it as CSV"),
        (b"\x7fELF", "a program"),
        (b"clk,", "a lane file"),
    ];
    if matches!(start, [b'B', b'M', _, _, _, _, 0, 0, ..]) {
        return Some("a BMP image");
    }
    let kind = KINDS.iter().find(|(magic, _)| start.starts_with(magic));
    kind.map(|&(_, name)| name)
}

/// Says what a file of the wrong kind is instead.
pub(crate) fn describe(start: &[u8]) -> String {
    match identify(start) {
        Some(kind) => format!("it is {kind}"),
        None if start.is_empty() => "it is empty".into(),
        None => format!(
            "it starts with \"{}\"",
            text::escape(&start[..start.len().min(8)])
        ),
    }
}

/// Whether writing to `path` is writing to standard output.
pub(crate) fn is_stdout(path: &Path) -> bool {
    path == Path::new("-") || path == Path::new("/dev/stdout")
}

/// Whether two outputs would land in the same place.
pub(crate) fn is_same(first: &Path, second: &Path) -> bool {
    let place = |path: &Path| {
        fs::canonicalize(path)
            .or_else(|_| std::path::absolute(path))
            .ok()
    };
    (is_stdout(first) && is_stdout(second)) || place(first) == place(second)
}

/// Refuses to let a slip of the keyboard replace the input.
pub(crate) fn ensure_distinct(input: &Path, output: &Path) -> Result<()> {
    let file = |path: &Path| fs::canonicalize(path).ok().filter(|path| path.is_file());
    ensure!(
        file(input).is_none() || file(input) != file(output),
        "{}: the output would replace the input",
        output.display()
    );
    Ok(())
}

/// Has `fill` write a file, which replaces `path` only once it is complete.
///
/// Standard output (`-`), a pipe or a device cannot be replaced, and is written as it stands.
/// It is no error if the reader of a pipe, such as `head`, leaves early.
pub(crate) fn write(path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let buffered = |file: &mut dyn Write| {
        let mut out = BufWriter::with_capacity(1 << 16, file);
        fill(&mut out)?;
        Ok(out.flush()?)
    };
    if is_stdout(path) {
        buffered(&mut io::stdout().lock())
    } else if fs::metadata(path).is_ok_and(|old| !old.is_file()) {
        File::create(path)
            .map_err(Into::into)
            .and_then(|mut file| buffered(&mut file))
    } else {
        replace(path, buffered)
    }
    .or_else(|error| match error.downcast_ref().map(io::Error::kind) {
        Some(io::ErrorKind::BrokenPipe) => Ok(()),
        _ => Err(error),
    })
    .with_context(|| format!("cannot write {}", path.display()))
}

fn replace(path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    // A link stays a link: its target is what gets replaced.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().context("it has no folder")?;
    ensure!(folder.is_dir(), "there is no folder {}", folder.display());
    let mut draft = Draft::create(folder)?;
    if let Ok(old) = fs::metadata(&path) {
        draft.0.set_permissions(old.permissions())?;
    }
    fill(&mut draft.0)?;
    Ok(draft.rename(&path)?)
}
