// SPDX-License-Identifier: GPL-2.0

//! What C and devicetree source have in common: comments, and whole numbers with arithmetic.

use std::fmt;

const MAX_NESTING: usize = 32;

/// A pattern that is compiled on its first use.
macro_rules! regex {
    ($pattern:expr) => {{
        static REGEX: std::sync::LazyLock<regex_lite::Regex> = std::sync::LazyLock::new(|| {
            regex_lite::Regex::new($pattern).expect("the pattern is a constant")
        });
        &*REGEX
    }};
}
pub(crate) use regex;

/// The line of a text that holds an offset. It is counted only if it is printed.
#[derive(Clone, Copy)]
pub(crate) struct Line<'a>(pub(crate) &'a str, pub(crate) usize);

impl fmt::Display for Line<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let before = self.0.bytes().take(self.1);
        write!(f, "line {}", before.filter(|&c| c == b'\n').count() + 1)
    }
}

/// Puts a space in place of each comment. Lines keep their numbers.
pub(crate) fn strip_comments(text: &str) -> String {
    let items = regex!(r#""[^"\n]*"|//[^\n]*|(?s:/\*.*?(?:\*/|$))"#);
    let stripped = items.replace_all(text, |item: &regex_lite::Captures<'_>| match &item[0] {
        string if string.starts_with('"') => string.into(),
        comment => format!(" {}", "\n".repeat(comment.matches('\n').count())),
    });
    stripped.into_owned()
}

/// Works out numbers joined by `+`, `-`, `*`, `/` and parentheses, as C does.
pub(crate) fn evaluate(text: &str) -> Option<u32> {
    let mut input = Expression(text);
    let value = input.sum(0)?;
    input.0.trim().is_empty().then_some(value)?.try_into().ok()
}

/// What is left of an expression.
struct Expression<'a>(&'a str);

impl Expression<'_> {
    fn take(&mut self, symbol: char) -> bool {
        let rest = self.0.trim_start().strip_prefix(symbol);
        rest.inspect(|rest| self.0 = rest).is_some()
    }

    fn sum(&mut self, depth: usize) -> Option<i64> {
        let mut value = self.product(depth)?;
        loop {
            if self.take('+') {
                value = value.checked_add(self.product(depth)?)?;
            } else if self.take('-') {
                value = value.checked_sub(self.product(depth)?)?;
            } else {
                return Some(value);
            }
        }
    }

    fn product(&mut self, depth: usize) -> Option<i64> {
        let mut value = self.operand(depth)?;
        loop {
            if self.take('*') {
                value = value.checked_mul(self.operand(depth)?)?;
            } else if self.take('/') {
                value = value.checked_div(self.operand(depth)?)?;
            } else {
                return Some(value);
            }
        }
    }

    fn operand(&mut self, depth: usize) -> Option<i64> {
        if depth < MAX_NESTING && self.take('(') {
            let value = self.sum(depth + 1)?;
            return self.take(')').then_some(value);
        }
        let text = self.0.trim_start();
        let end = text.find(|c: char| !c.is_ascii_alphanumeric());
        let (word, rest) = text.split_at(end.unwrap_or(text.len()));
        self.0 = rest;
        let word = word.to_ascii_lowercase();
        let digits = word.trim_end_matches(['u', 'l']);
        match digits.strip_prefix("0x") {
            Some(digits) => i64::from_str_radix(digits, 16),
            None if digits.starts_with('0') => i64::from_str_radix(digits, 8),
            None => digits.parse(),
        }
        .ok()
    }
}
