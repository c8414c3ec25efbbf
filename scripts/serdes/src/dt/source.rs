// SPDX-License-Identifier: GPL-2.0

//! Compiles `.dts` and `.dtso` files as the kernel's build does, with the host's `cpp` and `dtc`.

use std::ffi::OsString;
use std::io::{Read, Seek, Write};
use std::path::{self, Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{bail, ensure, Context, Result};

use super::{blob, Tree, MAX_BYTES};
use crate::syntax::{regex, strip_comments};
use crate::text;

/// Where a kernel tree keeps the links to its headers and board files.
const KERNEL_INCLUDES: &str = "scripts/dtc/include-prefixes";
/// Macros and includes can grow without end, so each tool gets 20 s and 2 GiB.
const LIMITED: &str = r#"ulimit -t 20 2>/dev/null; ulimit -v 2097152 2>/dev/null; exec "$@""#;
/// The shell's status for a command that it cannot find.
const NOT_FOUND: i32 = 127;
const SHOWN_LINES: usize = 8;

/// Whether a file starts like text.
pub(super) fn is_text(start: &[u8]) -> bool {
    text::decode_all(start).is_ok_and(|text| !text.is_empty() && !text.contains(&0))
}

/// Returns a text file as UTF-8, if it is devicetree source.
pub(super) fn recognise(file: &[u8], path: &Path) -> Result<Option<Vec<u8>>> {
    let text = text::decode_all(file)?;
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let has_version = memchr::memmem::find(&text, b"/dts-v1/").is_some();
    ensure!(
        has_version || extension != "dtsi",
        "this is a part of a devicetree's source; name the .dts file that includes it"
    );
    let is_source = has_version || extension == "dts" || extension == "dtso";
    Ok((is_source && !text.contains(&0)).then_some(text))
}

pub(super) fn is_overlay(source: &[u8]) -> bool {
    let source = String::from_utf8_lossy(source);
    source.contains("/plugin/") && strip_comments(&source).contains("/plugin/")
}

/// The kernel's board file that an overlay is for, if it has a `// base:` line to say so.
pub(super) fn board_of(source: &[u8]) -> Option<String> {
    let source = String::from_utf8_lossy(source);
    Some(regex!(r"(?m)^// base: ([\w/.,+-]+)").captures(&source)?[1].into())
}

pub(super) struct Compiler {
    includes: Vec<PathBuf>,
}

impl Compiler {
    /// Looks in `includes`, then in the kernel tree that `base` is in, then in `KERNEL_SRC`.
    pub(super) fn new(includes: &[PathBuf], base: &Path) -> Self {
        let mut folders = Vec::new();
        for folder in includes
            .iter()
            .filter_map(|folder| path::absolute(folder).ok())
        {
            folders.extend(kernel_includes(&folder));
            folders.push(folder);
        }
        folders.extend(kernel_around(base));
        let kernel = env::var_os("KERNEL_SRC").and_then(|tree| path::absolute(tree).ok());
        folders.extend(kernel.and_then(|tree| kernel_includes(&tree)));
        Self { includes: folders }
    }

    pub(super) fn run(&self, source: &[u8], path: &Path) -> Result<Tree> {
        // The tools read a copy that is UTF-8, in the file's own folder and under its own name.
        let absolute = path::absolute(path)?;
        let folder = absolute.parent().context("it has no folder")?;
        let name = text::escape(path.as_os_str().as_encoded_bytes()).replace(['\\', '"'], "_");
        let mut source = [format!("#line 1 \"{name}\"\n").as_bytes(), source].concat();
        let mut includes = self.includes.clone();
        includes.extend(kernel_around(path));
        let search = |flag: &'static str| {
            let options = includes.iter();
            options.flat_map(move |folder| [flag.into(), folder.into()])
        };

        let directive = regex!(r"(?m)^\s*#\s*(?:include|define|if|ifdef|ifndef)\b");
        if directive.is_match(&String::from_utf8_lossy(&source)) || source.contains(&b'\r') {
            let options = "-nostdinc -undef -D__DTS__ -x assembler-with-cpp -".split(' ');
            let options = search("-I").chain(options.map(Into::into));
            source = filter("cpp", options, folder, &source)?;
        }
        let options = "-q -@ -I dts -O dtb -".split(' ');
        let options = search("-i").chain(options.map(Into::into));
        blob::from_bytes(&filter("dtc", options, folder, &source)?)
    }
}

fn kernel_includes(tree: &Path) -> Option<PathBuf> {
    Some(tree.join(KERNEL_INCLUDES)).filter(|folder| folder.is_dir())
}

/// The includes of the kernel tree that holds a file, if one does.
fn kernel_around(file: &Path) -> Option<PathBuf> {
    fs::canonicalize(file)
        .ok()?
        .ancestors()
        .find_map(kernel_includes)
}

/// Passes `input` through a tool, which the variable of its name in capitals may replace.
fn filter(
    tool: &str,
    options: impl Iterator<Item = OsString>,
    folder: &Path,
    input: &[u8],
) -> Result<Vec<u8>> {
    let program = match env::var_os(tool.to_uppercase()) {
        Some(own) if Path::new(&own).is_file() => path::absolute(own)?.into(),
        _ => OsString::from(tool),
    };
    // These files have no name, so nothing is left of them whatever happens.
    let (mut given, mut complaints) = (tempfile::tempfile()?, tempfile::tempfile()?);
    given.write_all(input)?;
    given.rewind()?;
    let mut child = Command::new("sh")
        .args(["-c", LIMITED, "sh"])
        .arg(program)
        .args(options)
        .current_dir(folder)
        .stdin(given)
        .stdout(Stdio::piped())
        .stderr(complaints.try_clone()?)
        .spawn()
        .with_context(|| format!("this is devicetree source, and `sh` cannot run `{tool}`"))?;

    // The pipe closes after this, which ends a tool that has more to say.
    let mut output = Vec::new();
    let pipe = child.stdout.take().context("the tool has no output")?;
    let outcome = pipe.take(MAX_BYTES + 1).read_to_end(&mut output);
    let status = child.wait()?;
    outcome?;
    ensure!(
        output.len() as u64 <= MAX_BYTES,
        "`{tool}` makes it larger than the limit of {} MiB",
        MAX_BYTES >> 20
    );
    match status.code() {
        Some(0) => return Ok(output),
        Some(NOT_FOUND) => {
            bail!("this is devicetree source, and `{tool}` is not installed; give a DTB instead")
        }
        Some(_) => {}
        None => bail!("`{tool}` crashed, or went past its limit of 20 s or 2 GiB"),
    }

    let mut said = Vec::new();
    complaints.rewind()?;
    complaints.take(4096).read_to_end(&mut said)?;
    let said = String::from_utf8_lossy(&said);
    let lines: Vec<_> = said.lines().take(SHOWN_LINES).collect();
    let advice = match regex!("No such file|file not found|no include path").is_match(&said) {
        true => "\nName your kernel tree, or the folder that has that file, with -I.",
        false => "",
    };
    bail!("`{tool}` refuses it:\n  {}{advice}", lines.join("\n  "))
}
