// SPDX-License-Identifier: GPL-2.0

//! Reads devicetree source as it is pasted: any part of a file, which `dtc` would refuse, or bare
//! `name=value` pairs. It runs no tool, and so knows no macros. The text has no comments.

use std::collections::HashMap;

use anyhow::{ensure, Context, Result};

use super::{Id, Tree, ROOT};
use crate::syntax::{evaluate, Line};

/// Above the phandles that a decompiled tree has.
const FIRST_PHANDLE: u32 = 0x8000_0000;

struct Parser<'a> {
    rest: &'a str,
    tree: Tree,
    /// The open nodes, each with the properties that it has been given since its brace.
    open: Vec<(Id, HashMap<&'a str, Vec<u8>>)>,
    phandles: HashMap<&'a str, u32>,
}

pub(crate) fn read(text: &str) -> Result<Tree> {
    let mut parser = Parser {
        rest: text,
        tree: Tree::new(),
        open: Vec::new(),
        phandles: HashMap::new(),
    };
    let mut labels = Vec::new();
    while !parser.rest.is_empty() {
        parser.rest = parser.rest.trim_start();
        let line = Line(text, text.len() - parser.rest.len());
        parser.item(&mut labels).with_context(|| line.to_string())?;
    }
    Ok(parser.tree)
}

impl<'a> Parser<'a> {
    fn take(&mut self, symbol: char) -> bool {
        self.rest = self.rest.trim_start();
        let rest = self.rest.strip_prefix(symbol);
        rest.inspect(|rest| self.rest = rest).is_some()
    }

    fn take_until(&mut self, mut ends: impl FnMut(char) -> bool) -> &'a str {
        let end = self.rest.find(&mut ends).unwrap_or(self.rest.len());
        let (taken, rest) = self.rest.split_at(end);
        self.rest = rest;
        taken
    }

    fn name(&mut self) -> &'a str {
        self.rest = self.rest.trim_start().trim_start_matches(',');
        if self.rest.starts_with("&{") {
            let path = self.take_until(|c| c == '}');
            self.take('}');
            return path;
        }
        self.take_until(|c| !c.is_ascii_alphanumeric() && !",._+#@&/-".contains(c))
    }

    fn current(&self) -> Id {
        self.open.last().map_or(ROOT, |(id, _)| *id)
    }

    fn phandle(&mut self, label: &'a str) -> u32 {
        let next = FIRST_PHANDLE.saturating_add(self.phandles.len() as u32);
        *self.phandles.entry(label).or_insert(next)
    }

    fn item(&mut self, labels: &mut Vec<&'a str>) -> Result<()> {
        let name = self.name();
        if self.take('{') {
            let id = self.node(name)?;
            for label in labels.drain(..) {
                let phandle = self.phandle(label);
                self.tree.phandles.insert(phandle, id);
            }
            self.open.push((id, HashMap::new()));
        } else if name.is_empty() {
            if self.take('}') {
                self.open.pop();
            } else {
                let mut chars = self.rest.chars();
                chars.next();
                self.rest = chars.as_str();
            }
        } else if self.take(':') {
            labels.push(name);
        } else if name == "/delete-node/" {
            let name = self.name();
            let id = self.node(name)?;
            self.tree.set(id, "status", b"disabled\0".into())?;
        } else {
            labels.clear();
            let value = if self.take('=') {
                self.value()
            } else {
                Vec::new()
            };
            let given = self.open.last_mut().map(|(_, given)| given);
            let earlier = given.and_then(|given| given.insert(name, value.clone()));
            ensure!(
                earlier.is_none_or(|earlier| earlier == value),
                "`{name:.64}` has two values in one node"
            );
            self.tree.set(self.current(), name, value)?;
        }
        Ok(())
    }

    fn node(&mut self, name: &'a str) -> Result<Id> {
        if name == "/" || name == "&{/" {
            return Ok(ROOT);
        }
        let labelled = name.strip_prefix('&').map(|label| self.phandle(label));
        let known = match name.strip_prefix("&{") {
            Some(path) => self.tree.find(path),
            None => labelled.and_then(|phandle| self.tree.by_phandle(phandle)),
        };
        if let Some(node) = known {
            return Ok(node.id);
        }
        // Two nodes that are pasted one after the other are not one node given twice.
        let is_twin =
            self.open.is_empty() && labelled.is_none() && self.tree.root().child(name).is_some();
        let name = match name {
            "" => format!("node@{}", self.tree.entries.len()),
            _ if is_twin => format!("{name}@{}", self.tree.entries.len()),
            _ => name.into(),
        };
        self.tree.child(self.current(), &name)
    }

    /// Reads a value. One that cannot be worked out comes out empty.
    fn value(&mut self) -> Vec<u8> {
        let mut value = Some(Vec::new());
        loop {
            let piece = if self.take('"') {
                let string = self.take_until(|c| c == '"' || c == '\n');
                self.take('"');
                Some([string.as_bytes(), &[0]].concat())
            } else if self.take('<') {
                let cells = self.take_until(|c| matches!(c, '>' | ';' | '{' | '}'));
                // A shift, or a line that was cut short, does not end like this.
                let is_whole = self.take('>') && !self.take('>');
                self.cells(cells).filter(|_| is_whole)
            } else {
                let word = self.take_until(|c| c.is_whitespace() || ";,}".contains(c));
                // What follows a comma here is the next pair, not more of a number.
                let is_cut = matches!(self.rest.as_bytes(), [b',', b'0'..=b'9', ..]);
                let number = word.parse().ok().or(evaluate(word)).filter(|_| !is_cut);
                number.map(|number: u32| number.to_be_bytes().into())
            };
            value = value.zip(piece).map(|(mut value, piece)| {
                value.extend(piece);
                value
            });
            if !self.take(',') || !self.rest.trim_start().starts_with(['<', '"']) {
                return value.unwrap_or_default();
            }
        }
    }

    fn cells(&mut self, text: &'a str) -> Option<Vec<u8>> {
        let mut depth = 0i64;
        let cells = text.split(move |c: char| {
            depth += i64::from(c == '(') - i64::from(c == ')');
            depth == 0 && c.is_whitespace()
        });
        let mut bytes = Vec::new();
        for cell in cells.filter(|cell| !cell.is_empty()) {
            let value = match cell.strip_prefix('&') {
                Some(label) => self.phandle(label),
                None => evaluate(cell)?,
            };
            bytes.extend(value.to_be_bytes());
        }
        Some(bytes)
    }
}
