// SPDX-License-Identifier: GPL-2.0

//! The bus format of a camera behind the parts that have only pins.

use anyhow::{bail, Result};
use wire::parallel::BusFormat;

use crate::{either, spelling};

/// Reads a format by the kernel's name or code, or by as much of the name as tells it apart.
pub(super) fn format(text: &str) -> Result<BusFormat> {
    let text = text.trim().to_lowercase();
    let code = text
        .strip_prefix("0x")
        .map(|hex| u32::from_str_radix(hex, 16));
    if let Some(format) = code.and_then(|code| BusFormat::from_code(code.ok()?)) {
        return Ok(format);
    }
    let name = spelling::plain(&text).replace("mono", "y");
    let name = name.strip_prefix("mediabusfmt").unwrap_or(&name);
    let is_meant = |format: &BusFormat| {
        let ends = format.name().match_indices('_').map(|(at, _)| at);
        let mut ends = ends.chain([format.name().len()]);
        ends.any(|end| spelling::plain(&format.name()[..end]) == name)
    };
    match Vec::from_iter(BusFormat::ALL.iter().copied().filter(is_meant))[..] {
        [format] => Ok(format),
        [] => bail!("the parts carry {}", either(BusFormat::ALL.iter())),
        ref several => bail!("it may be {}", either(several.iter())),
    }
}
