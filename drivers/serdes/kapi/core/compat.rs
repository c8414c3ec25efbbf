// SPDX-License-Identifier: GPL-2.0

//! What differs between kernels, under one name for each.
//!
//! Each item has the shape that it has in the newest kernel. `features.sh` sets the `HAS_` options.
//! What a kernel lacks outright is in the `backports` crate.

#[cfg(HAS_ALL_ERRNOS)]
pub use kernel::error::code;
#[cfg(HAS_RAW_INIT)]
pub use pin_init::raw_init;

// Returns a name as the type that the `kernel` crate's own methods take.
#[cfg(HAS_CORE_CSTR)]
pub(crate) use core::convert::identity as native;
#[cfg(not(HAS_CORE_CSTR))]
pub(crate) use kernel::str::native;

/// Whether `of_drm_find_panel()` takes a reference to the panel that it returns.
pub const FOUND_PANEL_IS_COUNTED: bool = cfg!(HAS_COUNTED_FIND_PANEL);

/// Initializes `slot`.
///
/// # Safety
///
/// `slot` must be valid for writes, and its contents must not be moved afterwards.
#[cfg(not(HAS_RAW_INIT))]
pub unsafe fn raw_init<T>(slot: *mut T, init: impl pin_init::PinInit<T>) {
    // SAFETY: By the safety requirement.
    let Ok(()) = unsafe { init.__pinned_init(slot) };
}

/// Error codes, with those that the `kernel` crate lacks.
#[cfg(not(HAS_ALL_ERRNOS))]
pub mod code {
    use core::{mem, num::NonZeroI32};
    pub use kernel::error::code::*;
    use kernel::{bindings, error::Error};

    macro_rules! declare {
        ($($name:ident)*) => {$(
            #[doc = concat!("C's `", stringify!($name), "`.")]
            pub const $name: Error = {
                let errno = NonZeroI32::new(-(bindings::$name as i32)).unwrap();
                // SAFETY: In such a kernel an `Error` has one field, a `NonZeroI32` that is a
                // negated error number, and `transmute` checks that it has nothing else.
                unsafe { mem::transmute::<NonZeroI32, Error>(errno) }
            };
        )*};
    }

    declare!(EALREADY ENODATA ENOLCK ENOLINK EOPNOTSUPP);
}

/// Declares the table of a driver's compatible strings: `(NAME, IdInfo, [entries])`.
#[macro_export]
macro_rules! of_device_table {
    ($($table:tt)*) => { $crate::__device_table!(of_device_table, MODULE_OF_TABLE, $($table)*); };
}

/// Declares the table of a driver's I2C names: `(NAME, IdInfo, [entries])`.
#[macro_export]
macro_rules! i2c_device_table {
    ($($table:tt)*) => { $crate::__device_table!(i2c_device_table, MODULE_I2C_TABLE, $($table)*); };
}

#[cfg(HAS_STATIC_ID_TABLES)]
#[doc(hidden)]
#[macro_export]
macro_rules! __device_table {
    ($bus:ident, $aliases:ident, $($table:tt)*) => { ::kernel::$bus!($($table)*); };
}

#[cfg(not(HAS_STATIC_ID_TABLES))]
#[doc(hidden)]
#[macro_export]
macro_rules! __device_table {
    ($bus:ident, $aliases:ident, $name:ident, $($table:tt)*) => {
        ::kernel::$bus!($name, $aliases, $($table)*);
    };
}

/// The `struct module *` of the crate that expands this, as a constant.
#[cfg(HAS_THIS_MODULE_FN)]
#[macro_export]
#[allow(clippy::crate_in_macro_def)]
macro_rules! this_module {
    () => {
        ::kernel::module::this_module::<crate::LocalModule>().as_ptr()
    };
}

/// The `struct module *` of the crate that expands this, as a constant.
#[cfg(not(HAS_THIS_MODULE_FN))]
#[macro_export]
#[allow(clippy::crate_in_macro_def)]
macro_rules! this_module {
    () => {
        crate::THIS_MODULE.as_ptr()
    };
}

/// Gives a `drm_bridge_funcs` the stock constructor of bridge states, from `$bindings`.
#[cfg(HAS_BRIDGE_CREATE_STATE)]
#[macro_export]
macro_rules! with_bridge_state_constructor {
    ($bindings:ident, $funcs:expr) => {
        $bindings::drm_bridge_funcs {
            atomic_create_state: Some($bindings::drm_atomic_helper_bridge_create_state),
            ..$funcs
        }
    };
}

/// Gives a `drm_bridge_funcs` the stock constructor of bridge states, from `$bindings`.
#[cfg(not(HAS_BRIDGE_CREATE_STATE))]
#[macro_export]
macro_rules! with_bridge_state_constructor {
    ($bindings:ident, $funcs:expr) => {
        $bindings::drm_bridge_funcs {
            atomic_reset: Some($bindings::drm_atomic_helper_bridge_reset),
            ..$funcs
        }
    };
}
