// SPDX-License-Identifier: GPL-2.0

//! A debugfs directory for each device, as `serdes/<device>/`.
//!
//! The file operations of [`kernel::debugfs`] are instantiated in the driver's module but have no
//! owner, so closing a file after that module has been removed calls into freed memory. Here they
//! belong to this module, which an open file pins. A read can also fail with an error code.
//!
//! C header: [`include/linux/debugfs.h`](srctree/include/linux/debugfs.h)

use kernel::{device::Device, prelude::*, sync::Arc};

#[cfg(CONFIG_DEBUG_FS)]
mod entry;
mod file;

pub use file::File;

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
    pub fn new(dev: &Device) -> Self {
        Self {
            #[cfg(CONFIG_DEBUG_FS)]
            entry: entry::Directory::in_root(dev),
        }
    }

    /// Adds the file `name`.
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
    /// # Safety
    ///
    /// Only the module's initializer may call this, and the result must last until its exit.
    pub(crate) unsafe fn new() -> Self {
        Self {
            #[cfg(CONFIG_DEBUG_FS)]
            // SAFETY: By the safety requirement.
            _entry: unsafe { entry::Directory::root() },
        }
    }
}
