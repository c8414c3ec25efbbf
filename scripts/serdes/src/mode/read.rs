// SPDX-License-Identifier: GPL-2.0

//! Tells which form a mode is in, and hands it to that form's reader.

use std::ffi::OsStr;
use std::path::Path;
use std::str::FromStr;

use anyhow::{bail, ensure, Context, Result};

use super::choice::choose;
use super::{edid, initializer, listing, name, node, panel, Mode};
use crate::syntax::{regex, strip_comments};
use crate::{dt, files, text};

const MAX_BYTES: u64 = 1 << 20;
const FORMS: &str = "expected a name like 1024x768@60 or XGA, a panel's compatible, a timing \
    node, a modeline, a driver's initializer, an EDID, or a mode as the kernel, modetest, xrandr \
    or edid-decode print it";

/// Reads a `--mode` argument: the mode itself, or a file or folder that holds it, or `-`.
pub(crate) fn load(argument: &OsStr) -> Result<Mode> {
    let path = Path::new(argument);
    let text = argument.to_string_lossy();
    let looks_like_file = regex!(r"^(?:-|[^\s=]*(?:/\S*|\.[a-z]{1,4}))$").is_match(&text);
    if !looks_like_file {
        let mode = text.parse().context("--mode");
        // A file that happens to be called XGA does not stand in for that name, but one that is
        // called `800x480 33MHz.txt` is meant.
        if !path.exists() || (mode.is_ok() && !text.contains(['.', '/'])) {
            return mode;
        }
    }
    if path.is_dir() {
        dt::read_folder(path).and_then(|tree| node::find(&tree))
    } else {
        files::read_limited(path, MAX_BYTES).and_then(|file| from_file(&file))
    }
    .with_context(|| path.display().to_string())
}

/// Reads an EDID, a DTB, or text.
pub(crate) fn from_file(file: &[u8]) -> Result<Mode> {
    if file.starts_with(&edid::HEADER) {
        return edid::read(file);
    }
    if file.starts_with(&dt::MAGIC) {
        return node::find(&dt::read_blob(file)?);
    }
    let decoded = text::decode_all(file)?;
    ensure!(
        files::identify(file).is_none() && !file.is_empty() && !decoded.contains(&0),
        "not a mode: {}",
        files::describe(file)
    );
    // What is not UTF-8 is most likely Latin-1, whose bytes are the first characters of Unicode.
    String::from_utf8(decoded)
        .unwrap_or_else(|error| error.as_bytes().iter().copied().map(char::from).collect())
        .parse()
}

/// Undoes what word processors and web pages do to text, and takes it to lower case.
fn tidy(text: &str) -> String {
    let text = text.replace("\r\n", "\n");
    let tidied = text.chars().filter_map(|c| match c {
        '\u{feff}' | '\u{200b}' | '\u{1a}' => None,
        '\r' | '\n' => Some('\n'),
        '×' => Some('x'),
        '“' | '”' => Some('"'),
        '\u{2010}'..='\u{2014}' | '\u{2212}' => Some('-'),
        c if c.is_whitespace() => Some(' '),
        c => Some(c.to_ascii_lowercase()),
    });
    tidied.collect()
}

impl FromStr for Mode {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = tidy(text);
        let source = strip_comments(&text);
        let is_c = regex!(r"\.(?:hdisplay|htotal|hactive|pixelclock)\s*=|\bdrm_mode\(");
        let is_tree = regex!(
            r"\b(?:[hv](?:active|(?:front|back)-porch|sync-len)|clock-frequency|compatible)\s*="
        );
        if is_c.is_match(&source) {
            return choose(initializer::find(&source)).context(FORMS)?;
        }
        if is_tree.is_match(&source) {
            return node::find(&dt::read_excerpt(&source)?);
        }
        // From the form that says most to the one that says least: some programs print several.
        let found = choose(listing::find(&text))
            .or_else(|| edid::from_hex(&source).map(|edid| edid::read(&edid)))
            .or_else(|| choose(listing::modelines(&text)))
            .or_else(|| choose(name::find(&text)));
        found.unwrap_or_else(|| by_panel(text.trim()))
    }
}

fn by_panel(name: &str) -> Result<Mode> {
    if let Some(panel) = panel::by_name(name) {
        return Ok(panel.mode());
    }
    match panel::nearest(name) {
        Some(near) => bail!("no such panel is known; did you mean {near}?"),
        None if regex!(r#"^"?[a-z][\w-]*,[\w.+-]+"?$"#).is_match(name) => {
            bail!("no such panel is known; give the timing from its data sheet")
        }
        None => bail!(FORMS),
    }
}
