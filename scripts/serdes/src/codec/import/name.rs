// SPDX-License-Identifier: GPL-2.0

//! What a signal's name says about it.

/// What comes before the number of a lane, from the surest kind of name to the least sure.
const STEMS: [&[&str]; 2] = [
    &["a", "b", "q", "lane", "ln", "rxin", "txout"],
    &[
        "d", "dat", "data", "ch", "chan", "channel", "l", "y", "rx", "rxd", "tx", "txd", "in",
        "out", "lvds", "pair", "word",
    ],
];

/// The words of a name that suggest the link rather than the logic around it.
const LINK_WORDS: [&str; 8] = ["lvds", "ldi", "lane", "word", "data", "rx", "tx", "serial"];

/// The left and the right index of `[6:0]`, `[6..0]`, `(6 downto 0)` or `<3>`.
pub(super) type Indices = (u32, u32);

/// Splits the last index or range off a name.
pub(super) fn split_indices(name: &str) -> Option<(&str, Indices)> {
    let (base, inside) = name
        .strip_suffix([']', ')', '>'])?
        .rsplit_once(['[', '(', '<'])?;
    let marks = [":", "..", "downto", "to"];
    let range = marks.iter().find_map(|mark| inside.split_once(mark));
    let (left, right) = range.unwrap_or((inside, inside));
    let index = |text: &str| text.trim().parse::<u16>().ok().map(u32::from);
    Some((base.trim_end(), (index(left)?, index(right)?)))
}

/// Splits the number off a wire that is one bit of a bus, such as `a0_6` or `RxOUT12`.
pub(super) fn split_bit(name: &str) -> Option<(&str, u32)> {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let bit = name[stem.len()..].parse::<u8>().ok()?.into();
    let lane = stem.trim_end_matches('b').strip_suffix('_');
    match lane.filter(|lane| lane.ends_with(|c: char| c.is_ascii_digit())) {
        None if Name::new(stem).is_pins() => Some((stem.trim_end_matches('_'), bit)),
        lane => Some((lane?, bit)),
    }
}

pub(super) fn is_separator(c: char) -> bool {
    "/|.:".contains(c)
}

/// A name without its range, in lower case.
pub(super) struct Name {
    pub(super) scope: String,
    /// The runs of letters and of digits after the scope.
    words: Vec<String>,
    /// Whether it is the N wire of a pair.
    pub(super) is_negative: bool,
}

/// A name that has a lane's number in it.
pub(super) struct Lane {
    pub(super) number: usize,
    /// What the names of the other lanes would have in common with it.
    pub(super) family: String,
    /// Zero for the names of a lane file, and more for less certain ones.
    pub(super) doubt: usize,
}

impl Name {
    pub(super) fn new(name: &str) -> Self {
        let name = name.to_lowercase();
        let (scope, leaf) = name.split_at(name.rfind(is_separator).map_or(0, |at| at + 1));
        let kind = |c: &u8| (c.is_ascii_digit(), c.is_ascii_alphabetic());
        let runs = leaf.as_bytes().chunk_by(|a, b| kind(a) == kind(b));
        let words: Vec<String> = runs
            .filter(|run| run[0].is_ascii_alphanumeric())
            .map(|run| String::from_utf8_lossy(run).into())
            .collect();
        let is_minus = |word: &String| ["n", "m", "neg", "clkn", "dn"].contains(&word.as_str());
        Self {
            scope: scope.into(),
            is_negative: leaf.ends_with('-') || words.iter().any(is_minus),
            words,
        }
    }

    pub(super) fn depth(&self) -> usize {
        self.scope.matches(is_separator).count()
    }

    /// Whether one of its words has one of `parts` in it.
    pub(super) fn mentions(&self, parts: &[&str]) -> bool {
        let has = |word: &String| parts.iter().any(|part| word.contains(part));
        self.words.iter().any(has)
    }

    pub(super) fn has_word(&self, words: &[&str]) -> bool {
        self.words.iter().any(|word| words.contains(&word.as_str()))
    }

    pub(super) fn is(&self, name: &str) -> bool {
        self.words.concat() == name
    }

    pub(super) fn is_clock(&self) -> bool {
        (self.mentions(&["clk", "clock"]) || self.has_word(&["ck"]))
            && !self.has_word(&["en", "enable", "locked", "count", "cnt", "div"])
    }

    pub(super) fn is_time(&self) -> bool {
        let first = self.words.first().map_or("", String::as_str);
        ["t", "time", "timestamp", "realtime", "simtime"].contains(&first)
            || first.ends_with("seconds")
    }

    pub(super) fn suggests_link(&self) -> bool {
        self.mentions(&LINK_WORDS)
    }

    /// Whether it is the parallel side of a Channel Link part.
    pub(super) fn is_pins(&self) -> bool {
        self.words
            .last()
            .is_some_and(|word| word == "rxout" || word == "txin")
    }

    /// How many words it starts with that `other` starts with too.
    pub(super) fn shared_words(&self, other: &Self) -> usize {
        let pairs = self.words.iter().zip(&other.words);
        pairs.take_while(|(a, b)| a == b).count()
    }

    pub(super) fn lane(&self) -> Option<Lane> {
        let starts_with_letter = self.words.first()?.starts_with(char::is_alphabetic);
        if !starts_with_letter || self.is_negative || self.is_clock() {
            return None;
        }
        let (at, number, kind) = (1..self.words.len()).rev().find_map(|at| {
            let number = self.words[at].parse::<usize>().ok().filter(|&n| n < 8)?;
            let stem = self.words[..at].iter().rfind(|word| *word != "p")?;
            let kind = STEMS.iter().position(|all| all.contains(&stem.as_str()))?;
            Some((at, number, kind))
        })?;
        let mut family = self.words.clone();
        family[at].clear();
        let is_plain = ["a_", "q_"].contains(&family.join("_").as_str());
        // B0 to B3 are the second link of A0 to A3.
        let is_second = family[at - 1] == "b" && number < 4;
        if is_second {
            family[at - 1] = "a".into();
        }
        Some(Lane {
            number: number + if is_second { 4 } else { 0 },
            family: format!("{}{}", self.scope, family.join("_")),
            doubt: if is_plain { 0 } else { kind + 1 },
        })
    }
}
