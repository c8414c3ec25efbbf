// SPDX-License-Identifier: GPL-2.0

//! What a driver implements for each of its files.

use kernel::{fmt, prelude::*};

/// The contents of a file.
///
/// Removing the file waits for calls that are under way; later reads and writes get [`EIO`].
pub trait File: Send + Sync {
    /// Returns whether the file has a [`File::store`].
    fn is_writable(&self) -> bool {
        false
    }

    /// Writes the file's text to `out`. A text of more than a page may be asked for twice.
    fn show(&self, out: &mut dyn fmt::Write) -> Result;

    /// Acts on the text of one write, which is trimmed and at most 64 bytes long.
    fn store(&self, _text: &str) -> Result {
        Err(EINVAL)
    }
}
