// SPDX-License-Identifier: GPL-2.0

//! Strings, with `core`'s [`CStr`] as the C string.
//!
//! An older kernel has a C string type of its own, which `c"..."` is not. It stays here as `CStr`,
//! because the kernel's macros name it, and [`native`] makes one for a method that wants it.

use core::ffi;
pub use kernel::str::*;

/// Returns `string` as the type that the kernel's own methods take.
#[inline]
pub const fn native(string: &ffi::CStr) -> &CStr {
    // SAFETY: The bytes of a C string end with their only NUL.
    unsafe { CStr::from_bytes_with_nul_unchecked(string.to_bytes_with_nul()) }
}

/// Undoes [`native`].
#[inline]
pub const fn from_native(string: &CStr) -> &ffi::CStr {
    // SAFETY: The bytes of a C string end with their only NUL.
    unsafe { ffi::CStr::from_bytes_with_nul_unchecked(string.to_bytes_with_nul()) }
}

#[cfg(not(HAS_CORE_CSTR))]
pub use on_core::{CStrExt, CString};

#[cfg(not(HAS_CORE_CSTR))]
mod on_core {
    use super::{from_native, native};
    use core::{ffi::CStr, fmt, ops::Deref};
    use kernel::{alloc::AllocError, error::Result, ffi::c_char};

    /// Passes C strings to and from the kernel, whose `char` is always unsigned.
    pub trait CStrExt {
        /// Wraps a C string.
        ///
        /// # Safety
        ///
        /// `ptr` must point to a string that ends with a NUL, and stays as it is for `'a`.
        unsafe fn from_char_ptr<'a>(ptr: *const c_char) -> &'a Self;

        /// Returns a pointer to the first character.
        fn as_char_ptr(&self) -> *const c_char;
    }

    impl CStrExt for CStr {
        #[inline]
        unsafe fn from_char_ptr<'a>(ptr: *const c_char) -> &'a Self {
            // SAFETY: By the safety requirement.
            unsafe { Self::from_ptr(ptr.cast()) }
        }

        #[inline]
        fn as_char_ptr(&self) -> *const c_char {
            self.as_ptr().cast()
        }
    }

    /// An owned C string.
    pub struct CString(kernel::str::CString);

    impl CString {
        /// Formats a new string. Fails if it would contain a NUL.
        #[inline]
        pub fn try_from_fmt(text: fmt::Arguments<'_>) -> Result<Self> {
            kernel::str::CString::try_from_fmt(text).map(Self)
        }

        /// Wraps a string that one of the kernel's own methods has returned.
        #[inline]
        pub fn from_native(string: kernel::str::CString) -> Self {
            Self(string)
        }
    }

    impl TryFrom<&CStr> for CString {
        type Error = AllocError;

        #[inline]
        fn try_from(string: &CStr) -> Result<Self, AllocError> {
            native(string).try_into().map(Self)
        }
    }

    impl Deref for CString {
        type Target = CStr;

        #[inline]
        fn deref(&self) -> &CStr {
            from_native(&self.0)
        }
    }

    impl fmt::Debug for CString {
        #[inline]
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            self.0.fmt(f)
        }
    }
}
