// SPDX-License-Identifier: GPL-2.0

//! Names as people write them, and mistype them.

use wire::Part;

use crate::syntax::regex;

/// No name that we know is nearly as long, and comparing takes the product of two lengths.
const MAX_LENGTH: usize = 64;

/// The letters and digits of a name, in lower case.
pub(crate) fn plain(name: &str) -> String {
    let letters = name.chars().filter(char::is_ascii_alphanumeric);
    letters.map(|c| c.to_ascii_lowercase()).collect()
}

/// A name without its `vendor,` prefix.
pub(crate) fn bare(name: &str) -> &str {
    name.split_once(',').map_or(name, |(_, rest)| rest)
}

/// The choice that `name` most likely stands for: the same but for case, punctuation, the vendor,
/// and a slip of one letter, or two in a long name.
pub(crate) fn nearest<T: AsRef<str>>(
    name: &str,
    choices: impl IntoIterator<Item = T>,
) -> Option<T> {
    if name.len() > MAX_LENGTH {
        return None;
    }
    let spellings = [plain(name), plain(bare(name))];
    let near = choices.into_iter().filter_map(|choice| {
        let theirs = [plain(choice.as_ref()), plain(bare(choice.as_ref()))];
        let slips = |ours: &String| theirs.iter().map(|t| strsim::osa_distance(ours, t)).min();
        let slips = spellings.iter().filter_map(slips).min()?;
        let allowed = match theirs[1].len() {
            0..=3 => 0,
            4..=11 => 1,
            _ => 2,
        };
        (slips <= allowed).then_some((slips, choice))
    });
    near.min_by_key(|&(slips, _)| slips)
        .map(|(_, choice)| choice)
}

/// Reads a part's name as TI's data sheets, its order numbers and the devicetree have it.
pub(crate) fn part(name: &str) -> Option<Part> {
    // The grade, the package, the reel, and the lead finish.
    let ordered = regex!(
        r"(?x)^(?:ti|nsc?|national)?
          (?:(ds90ur910)(?:q1?)?(?:t?sq[ex]?)?
            |(ds90c387r)(?:vjdx?)?
            |(ds90cr2[18]6a)(?:q1?)?(?:mtd?x?|dgg[rt]?(?:q1)?)?
            |(ds99r10[12])(?:(?:vs|sq)x?)?
          )(?:nopb?)?$"
    );
    let name = plain(name);
    let found = ordered.captures(&name)?;
    let stem = found.iter().skip(1).flatten().next()?.as_str();
    let mut parts = Part::ALL.iter().copied();
    parts.find(|part| part.name().starts_with(stem))
}

/// Whether a compatible is one of `patterns`, in which a `*` stands for any text.
pub(crate) fn fits(compatible: &str, patterns: &[&str]) -> bool {
    let compatible = compatible.to_ascii_lowercase();
    patterns
        .iter()
        .any(|pattern| match pattern.split_once('*') {
            Some((start, end)) => compatible.starts_with(start) && compatible.ends_with(end),
            None => compatible == *pattern,
        })
}
