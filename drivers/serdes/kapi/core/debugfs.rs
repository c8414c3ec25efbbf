// SPDX-License-Identifier: GPL-2.0

//! A debugfs directory for each device, as `serdes/<device>/`.
//!
//! The file operations of [`kernel::debugfs`] are instantiated in the driver's module but have no
//! owner, so closing a file after that module has been removed calls into freed memory. Here they
//! belong to this module, which an open file pins. A read can also fail with an error code.
//!
//! C header: [`include/linux/debugfs.h`](srctree/include/linux/debugfs.h)

use kernel::{device::Device, fmt, prelude::*, sync::Arc};

#[cfg(CONFIG_DEBUG_FS)]
mod entry;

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

/// A device's directory and the files in it, which are removed when it is dropped.
///
/// As everywhere in debugfs, failure to create something is not the driver's concern.
pub struct Dir {
    #[cfg(CONFIG_DEBUG_FS)]
    entry: entry::Directory,
}

#[cfg_attr(not(CONFIG_DEBUG_FS), expect(unused_variables))]
impl Dir {
    /// Creates the directory of `dev`.
    #[inline]
    pub fn new(dev: &Device) -> Self {
        Self {
            #[cfg(CONFIG_DEBUG_FS)]
            entry: entry::Directory::in_root(dev.name()),
        }
    }

    /// Adds the file `name`.
    #[inline]
    pub fn with_file(#[allow(unused_mut)] mut self, name: &CStr, file: Arc<dyn File>) -> Self {
        #[cfg(CONFIG_DEBUG_FS)]
        self.entry.add(name, file);
        self
    }
}

/// The `serdes` directory.
pub(crate) struct Root {
    #[cfg(CONFIG_DEBUG_FS)]
    _entry: entry::Directory,
}

impl Root {
    pub(crate) fn new() -> Self {
        Self {
            #[cfg(CONFIG_DEBUG_FS)]
            _entry: entry::Directory::root(),
        }
    }
}
