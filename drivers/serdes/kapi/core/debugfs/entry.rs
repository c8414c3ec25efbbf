// SPDX-License-Identifier: GPL-2.0

//! The debugfs entries and file operations behind [`Dir`](super::Dir).

use super::file::File;
use crate::{bindings, device, list::List};
use core::{ptr, str};
use kernel::{
    device::Device,
    error::{from_err_ptr, from_result},
    fmt,
    prelude::*,
    seq_file::SeqFile,
    sync::Arc,
    uaccess::UserSlice,
};

const LONGEST_WRITE: usize = 64;

/// Our `serdes` directory, or an error pointer. One that is looked up by that name may be a
/// vendor's driver's, which can remove it.
static mut ROOT: *mut bindings::dentry = ptr::null_mut();

/// A directory, and what its files point to.
///
/// # Invariants
///
/// `dentry` is an error pointer, or a directory that only `self` removes. The private data of each
/// file in it points to an item of `files`.
pub(super) struct Directory {
    dentry: *mut bindings::dentry,
    files: List<Arc<dyn File>>,
}

// SAFETY: Any thread may add to or remove a debugfs directory, and a `File` is `Send + Sync`.
unsafe impl Send for Directory {}

// SAFETY: `&Directory` has no methods.
unsafe impl Sync for Directory {}

impl Directory {
    /// # Safety
    ///
    /// `name` must be a C string. `parent` must be null, an error pointer, or a directory that is
    /// removed only after the result is dropped.
    unsafe fn new(name: *const c_char, parent: *mut bindings::dentry) -> Self {
        // INVARIANT: The call returns a new directory or an error pointer.
        Self {
            // SAFETY: By the safety requirement.
            dentry: unsafe { bindings::debugfs_create_dir(name, parent) },
            files: List::new(),
        }
    }

    /// # Safety
    ///
    /// Only the module's initializer may call this, and the result must last until its exit.
    pub(super) unsafe fn root() -> Self {
        // SAFETY: The name is a C string, and the parent is null. Nothing reads `ROOT` yet.
        unsafe {
            let this = Self::new(c"serdes".as_char_ptr(), ptr::null_mut());
            ROOT = this.dentry;
            this
        }
    }

    pub(super) fn in_root(dev: &Device) -> Self {
        // SAFETY: The name is a C string. `ROOT` was set before this module could be used, and is
        // removed with it, which is after every module whose code could drop the result.
        unsafe { Self::new(device::raw_name(dev), ROOT) }
    }

    pub(super) fn add(&mut self, name: &CStr, file: Arc<dyn File>) {
        let mode = if file.is_writable() { 0o600 } else { 0o400 };
        let (Ok(_), Ok(contents)) = (from_err_ptr(self.dentry), self.files.push(file)) else {
            return;
        };
        // SAFETY: `name` is a C string and `dentry` a directory. The data is what `OPERATIONS`
        // expects, and stays in the list until after the directory has been removed.
        unsafe {
            bindings::debugfs_create_file_full(
                name.as_char_ptr(),
                mode,
                self.dentry,
                ptr::from_mut(contents).cast(),
                ptr::null(),
                &OPERATIONS.0,
            )
        };
    }
}

impl Drop for Directory {
    fn drop(&mut self) {
        // SAFETY: By the type invariant `dentry` is ours to remove, or an error pointer, which is
        // ignored. The call waits for operations under way, and debugfs lets no new ones through
        // but `release`, so `files` may then be dropped.
        unsafe { bindings::debugfs_remove(self.dentry) }
    }
}

struct Operations(bindings::file_operations);

// SAFETY: The table is never written to.
unsafe impl Sync for Operations {}

/// For files whose private data is an `Arc<dyn File>` that is valid until they are removed.
static OPERATIONS: Operations = Operations(bindings::file_operations {
    owner: crate::this_module!(),
    open: Some(open),
    read: Some(bindings::seq_read),
    write: Some(write),
    llseek: Some(bindings::seq_lseek),
    release: Some(bindings::single_release),
    ..pin_init::zeroed()
});

struct Output<'a>(&'a SeqFile);

impl fmt::Write for Output<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.call_printf(fmt!("{}", text));
        Ok(())
    }
}

/// # Safety
///
/// Only debugfs may call this, for a file that uses [`OPERATIONS`].
unsafe extern "C" fn open(inode: *mut bindings::inode, file: *mut bindings::file) -> c_int {
    // SAFETY: `inode` and `file` are valid, and the inode's private data is what `show` expects.
    unsafe { bindings::single_open(file, Some(show), (*inode).i_private) }
}

/// # Safety
///
/// `seq` must have been set up by [`open`], and debugfs must be holding off the file's removal.
unsafe extern "C" fn show(seq: *mut bindings::seq_file, _: *mut c_void) -> c_int {
    // SAFETY: `open` stored the inode's private data here, and the file has not been removed.
    let contents = unsafe { &*(*seq).private.cast::<Arc<dyn File>>() };
    // SAFETY: `seq` is valid, and its lock is held while it is shown.
    let mut out = Output(unsafe { SeqFile::from_raw(seq) });
    from_result(|| contents.show(&mut out).map(|()| 0))
}

/// # Safety
///
/// Only debugfs may call this, for a file that [`open`] has opened.
unsafe extern "C" fn write(
    file: *mut bindings::file,
    buffer: *const c_char,
    length: usize,
    _position: *mut bindings::loff_t,
) -> isize {
    // SAFETY: `single_open()` made the file's private data a `seq_file`.
    let seq = unsafe { (*file).private_data }.cast::<bindings::seq_file>();
    // SAFETY: `open` stored the inode's private data there, and debugfs holds off the removal.
    let contents = unsafe { &*(*seq).private.cast::<Arc<dyn File>>() };

    let store = || {
        let mut bytes = [0; LONGEST_WRITE];
        let bytes = bytes.get_mut(..length).ok_or(EINVAL)?;
        UserSlice::new(UserPtr::from_ptr(buffer.cast_mut().cast()), length)
            .reader()
            .read_slice(bytes)?;
        contents.store(str::from_utf8(bytes).map_err(|_| EINVAL)?.trim_ascii())?;
        Ok(isize::try_from(length)?)
    };
    store().unwrap_or_else(|e: Error| e.to_errno() as isize)
}
