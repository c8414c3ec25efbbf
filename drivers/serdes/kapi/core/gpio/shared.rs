// SPDX-License-Identifier: GPL-2.0

//! Lines that several chips have in common.
//!
//! gpiolib arbitrates such a line only on the few platforms that select `HAVE_SHARED_GPIOS`.

use super::line::{self, Level, Output};
use crate::bindings;
use kernel::{
    device::{Bound, Device},
    prelude::*,
};

struct Entry {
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
    unsafe(uninit) static LINES: Mutex<KVec<Entry>> = KVec::new();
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
    /// Requests `<name>-gpios`, if the device has it, and holds it at the level that it has. Reports
    /// a failure, which a line that any other kind of consumer has is.
    pub fn get_as_found(dev: &Device<Bound>, name: &CStr) -> Result<Option<Self>> {
        Self::join(dev, name).map_err(|e| line::report(dev, name, e))
    }

    fn join(dev: &Device<Bound>, name: &CStr) -> Result<Option<Self>> {
        let mut lines = LINES.lock();
        let (entry, wanted) = match Output::adopt(dev, name, Level::Active) {
            Ok(None) => return Ok(None),
            Ok(Some((output, level))) => {
                let entry = Entry {
                    output,
                    users: 0,
                    objections: 0,
                };
                lines.reserve(1, GFP_KERNEL)?;
                lines.push_within_capacity(entry)?;
                (lines.last_mut().ok_or(ENOMEM)?, level)
            }
            Err(e) if e == EBUSY => {
                // The line is taken, so this only finds out which it is.
                let flags = bindings::SERDES_GPIOD_NONEXCLUSIVE as bindings::gpiod_flags;
                let identity = line::look_up(dev, name, flags)?.ok_or(EBUSY)?.as_ptr() as usize;
                let entry = find(&mut lines, identity).ok_or(EBUSY)?;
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
        if let Some(unused) = lines.iter().position(|entry| entry.users == 0) {
            drop(lines.remove(unused));
        }
        // Nothing frees the list when the module is removed.
        if lines.is_empty() {
            *lines = KVec::new();
        }
    }
}

fn find(lines: &mut [Entry], identity: usize) -> Option<&mut Entry> {
    let mut lines = lines.iter_mut();
    lines.find(|entry| entry.output.identity() == identity)
}
