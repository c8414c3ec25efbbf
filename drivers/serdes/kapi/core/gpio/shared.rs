// SPDX-License-Identifier: GPL-2.0

//! Lines that several chips have in common.
//!
//! gpiolib arbitrates such a line only on the few platforms that select `HAVE_SHARED_GPIOS`.

use super::line::{self, Level, Output};
use crate::{bindings, list::List, property::Node};
use kernel::{
    device::{Bound, Device},
    prelude::*,
    str::CString,
};

/// A line as the firmware names it: its chip's node, and the cells for its number and flags.
#[derive(Clone, Copy, PartialEq)]
struct Specifier(usize, [u64; 4]);

impl Specifier {
    /// Reads `<name>-gpios`. gpiolib cannot tell which line that is without requesting it.
    fn read(dev: &Device, name: &CStr) -> Result<Option<Self>> {
        let node = Node::of(dev)?;
        let property = CString::try_from_fmt(fmt!("{}-gpios", name))?;
        let mut found = bindings::fwnode_reference_args::default();
        // SAFETY: The node is valid, the names are C strings, and `found` is valid for writes. On
        // success it has a new reference, which is passed on.
        let chip = unsafe {
            let (raw, cells) = (node.as_raw(), c"#gpio-cells".as_char_ptr());
            let name = property.as_char_ptr();
            match bindings::fwnode_property_get_reference_args(raw, name, cells, 0, 0, &mut found) {
                0 => node.adopt(found.fwnode),
                _ => None,
            }
        };
        let [a, b, c, d, ..] = found.args;
        Ok(chip.map(|chip| Self(chip.as_raw() as usize, [a, b, c, d])))
    }
}

struct Entry {
    specifier: Option<Specifier>,
    output: Output,
    users: usize,
    /// How many of the users want the line inactive.
    objections: usize,
}

impl Entry {
    fn level(&self) -> Level {
        Level::from(self.objections == 0)
    }

    fn count(&mut self, old: Level, new: Level) {
        let objects = |level| usize::from(level == Level::Inactive);
        let others = self.objections.saturating_sub(objects(old));
        self.objections = others.saturating_add(objects(new));
    }
}

kernel::sync::global_lock! {
    // SAFETY: The module's initializer calls `init`.
    unsafe(uninit) static LINES: Mutex<List<Entry>> = List::new();
}

/// # Safety
///
/// It must be called once, before any [`SharedOutput`] is made.
pub(crate) unsafe fn init() {
    // SAFETY: By the safety requirement.
    unsafe { LINES.init() }
}

/// One chip's say over a line such as a power-down or a reset, which other chips may have too.
///
/// The line is active only while all of them want it so.
pub struct SharedOutput {
    identity: usize,
    wanted: Level,
}

impl SharedOutput {
    /// Requests `<name>-gpios`, if the device has it, and holds it at the level that it has.
    /// Reports a failure, which a line that any other kind of consumer has is.
    pub fn get_as_found(dev: &Device<Bound>, name: &CStr) -> Result<Option<Self>> {
        Self::join(dev, name).map_err(|e| line::report(dev, name, e))
    }

    fn join(dev: &Device<Bound>, name: &CStr) -> Result<Option<Self>> {
        let specifier = Specifier::read(dev, name)?;
        let mut lines = LINES.lock();
        let (entry, wanted) = match Output::adopt(dev, name, Level::Active) {
            Ok(None) => return Ok(None),
            Ok(Some((output, level))) => {
                let entry = Entry {
                    specifier,
                    output,
                    users: 0,
                    objections: 0,
                };
                (lines.push(entry)?, level)
            }
            Err(e) if e == EBUSY && specifier.is_some() => {
                let same = |entry: &Entry| entry.specifier == specifier;
                let entry = lines.find(same).ok_or(EBUSY)?;
                let level = entry.level();
                (entry, level)
            }
            Err(e) => return Err(e),
        };
        entry.users = entry.users.saturating_add(1);
        entry.count(Level::Active, wanted);
        let identity = entry.output.identity();
        Ok(Some(Self { identity, wanted }))
    }

    /// Returns the level that this chip last asked for, or else the one that it found.
    #[inline]
    pub fn wanted(&self) -> Level {
        self.wanted
    }

    /// Asks for `level`.
    pub fn set(&mut self, level: Level) -> Result {
        let mut lines = LINES.lock();
        let entry = find(&mut lines, self.identity).ok_or(ENODEV)?;
        entry.count(self.wanted, level);
        self.wanted = level;
        entry.output.set(entry.level())
    }
}

impl Drop for SharedOutput {
    fn drop(&mut self) {
        let mut lines = LINES.lock();
        if let Some(entry) = find(&mut lines, self.identity) {
            entry.count(self.wanted, Level::Active);
            entry.users = entry.users.saturating_sub(1);
        }
        lines.remove(|entry| entry.users == 0);
    }
}

fn find(lines: &mut List<Entry>, identity: usize) -> Option<&mut Entry> {
    lines.find(|entry| entry.output.identity() == identity)
}
