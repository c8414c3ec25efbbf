// SPDX-License-Identifier: GPL-2.0

//! Tells which form a mode is in, and hands it to that form's reader.

use std::ffi::OsStr;
use std::path::Path;
use std::str::FromStr;

use anyhow::{bail, ensure, Context, Result};

use super::choice::choose;
use super::{edid, initializer, listing, name, node, panel, Mode};
use crate::dt::{self, Tree};
use crate::syntax::{regex, strip_comments, Line};
use crate::{files, text};

const MAX_BYTES: u64 = 1 << 20;
const FORMS: &str = "expected a name like 1024x768@60 or XGA, a panel's compatible, a timing \
    node, a modeline, a driver's initializer, an EDID, or a mode as the kernel, modetest, xrandr \
    or edid-decode print it";

/// Reads a `--mode` argument: the mode itself, or a file or folder that holds it, or `-`.
pub(crate) fn load(argument: &OsStr) -> Result<Mode> {
    let mode = load_partial(argument)?;
    match mode.omitted {
        Some(name) => bail!("--mode: `{name}` is missing from `video-timing`"),
        None => Ok(mode),
    }
}

/// Like [`load`], but a `video-timing` node may leave porches and syncs out.
pub(crate) fn load_partial(argument: &OsStr) -> Result<Mode> {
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
        dt::read_folder(path).and_then(|tree| from_tree(&tree))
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
        return from_tree(&dt::read_blob(file)?);
    }
    let decoded = text::decode_all(file)?;
    let zero = decoded.iter().position(|&byte| byte == 0);
    ensure!(
        files::identify(file).is_none() && !file.is_empty() && zero.is_none_or(|at| at > 0),
        "not a mode: {}",
        files::describe(file)
    );
    if let Some(at) = zero {
        let line = Line(&String::from_utf8_lossy(&decoded[..at]), at).to_string();
        bail!("not a mode: it is no EDID or DTB, and {line} has a zero byte, as no text does");
    }
    // What is not UTF-8 is most likely Latin-1, whose bytes are the first characters of Unicode.
    String::from_utf8(decoded)
        .unwrap_or_else(|error| error.as_bytes().iter().copied().map(char::from).collect())
        .parse()
}

fn from_tree(tree: &Tree) -> Result<Mode> {
    node::find(tree).context("it has no timing, and no panel whose timing is known")?
}

/// Undoes what terminals, word processors and web pages do to text, and takes it to lower case.
fn tidy(text: &str) -> String {
    let text = regex!(r"\x1b\[[0-9;]*[mK]")
        .replace_all(text, "")
        .replace("\r\n", "\n");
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
        let is_timing = regex!(r"(?:^|[\s,;{])[hv](?:active|(?:front|back)-porch|sync-len)\s*=");
        if is_c.is_match(&source) {
            return choose(initializer::find(&source)).context(FORMS)?;
        }
        if is_timing.is_match(&source) {
            return from_tree(&dt::read_excerpt(&source)?);
        }
        let is_tree = regex!(r"\b(?:clock-frequency|compatible)\s*=").is_match(&source);
        let in_tree = || node::find(&dt::read_excerpt(&source).ok()?);
        // A log is full of numbers, so five in a row are a broken modeline only as a last resort.
        let modelines = || choose(listing::modelines(&text)).filter(|_| !is_tree);
        let is_meant = |mode: &Result<Mode>| mode.is_ok() || text.contains("modeline");

        // From the form that says most to the one that says least: some programs print several.
        let found = choose(listing::find(&text))
            .or_else(|| is_tree.then(in_tree).flatten())
            .or_else(|| edid::from_hex(&source).map(|edid| edid::read(&edid)))
            .or_else(|| modelines().filter(is_meant))
            .or_else(|| choose(name::find(&text)))
            .or_else(modelines);
        match found {
            None if is_tree => from_tree(&dt::read_excerpt(&source)?),
            found => found.unwrap_or_else(|| by_panel(text.trim())),
        }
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
