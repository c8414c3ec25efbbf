// SPDX-License-Identifier: GPL-2.0

//! Everything that differs between the supported versions of Linux.
//!
//! Each item has the shape that it has in the newest version. The Makefile sets `LINUX_7_2`.

#[cfg(LINUX_7_2)]
pub use linux_7_2::*;
#[cfg(not(LINUX_7_2))]
pub use linux_7_3::*;

#[cfg(not(LINUX_7_2))]
mod linux_7_3 {
    use crate::bindings;
    use kernel::device::Device;
    pub use kernel::error::code;
    pub use pin_init::raw_init;

    pub(crate) const IRQ_HANDLED: bindings::irqreturn_t = bindings::irqreturn::IRQ_HANDLED;

    /// Whether `of_drm_find_panel()` takes a reference to the panel that it returns.
    pub const FOUND_PANEL_IS_COUNTED: bool = true;

    /// A runtime resume that failed can simply be tried again.
    pub(crate) fn forget_failed_resume(_dev: &Device) {}

    /// Declares the table of a driver's compatible strings: `(NAME, IdInfo, [entries])`.
    #[macro_export]
    macro_rules! of_device_table {
        ($($table:tt)*) => { ::kernel::of_device_table!($($table)*); };
    }

    /// Declares the table of a driver's I2C names: `(NAME, IdInfo, [entries])`.
    #[macro_export]
    macro_rules! i2c_device_table {
        ($($table:tt)*) => { ::kernel::i2c_device_table!($($table)*); };
    }

    /// The `struct module *` of the crate that expands this, as a constant.
    #[macro_export]
    #[allow(clippy::crate_in_macro_def)]
    macro_rules! this_module {
        () => {
            ::kernel::module::this_module::<crate::LocalModule>().as_ptr()
        };
    }

    /// Gives a `drm_bridge_funcs` the stock constructor of bridge states, from `$bindings`.
    #[macro_export]
    macro_rules! with_bridge_state_constructor {
        ($bindings:ident, $funcs:expr) => {
            $bindings::drm_bridge_funcs {
                atomic_create_state: Some($bindings::drm_atomic_helper_bridge_create_state),
                ..$funcs
            }
        };
    }
}

#[cfg(LINUX_7_2)]
mod linux_7_2 {
    use crate::{bindings, device};
    use kernel::device::Device;
    use pin_init::PinInit;

    pub(crate) const IRQ_HANDLED: bindings::irqreturn_t = bindings::irqreturn_IRQ_HANDLED;

    /// Whether `of_drm_find_panel()` takes a reference to the panel that it returns.
    pub const FOUND_PANEL_IS_COUNTED: bool = false;

    /// After one runtime resume has failed, the PM core refuses all others until a status is set.
    pub(crate) fn forget_failed_resume(dev: &Device) {
        let raw = device::as_raw(dev);
        // SAFETY: `raw` is valid. With no error on record, the core turns the request down.
        unsafe {
            if bindings::serdes_pm_runtime_status_suspended(raw) {
                bindings::serdes_pm_runtime_set_suspended(raw);
            }
        }
    }

    /// Initializes `slot`.
    ///
    /// # Safety
    ///
    /// `slot` must be valid for writes, and its contents must not be moved afterwards.
    pub unsafe fn raw_init<T>(slot: *mut T, init: impl PinInit<T>) {
        // SAFETY: By the safety requirement.
        let Ok(()) = unsafe { init.__pinned_init(slot) };
    }

    /// Error codes, with those that the `kernel` crate lacks.
    pub mod code {
        use crate::bindings;
        use core::{mem, num::NonZeroI32};
        pub use kernel::error::code::*;
        use kernel::error::Error;

        macro_rules! declare {
            ($($name:ident)*) => {$(
                #[doc = concat!("C's `", stringify!($name), "`.")]
                pub const $name: Error = {
                    let errno = NonZeroI32::new(-(bindings::$name as i32)).unwrap();
                    // SAFETY: In this version an `Error` has one field, a `NonZeroI32` that is a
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
        ($name:ident, $($table:tt)*) => {
            ::kernel::of_device_table!($name, MODULE_OF_TABLE, $($table)*);
        };
    }

    /// Declares the table of a driver's I2C names: `(NAME, IdInfo, [entries])`.
    #[macro_export]
    macro_rules! i2c_device_table {
        ($name:ident, $($table:tt)*) => {
            ::kernel::i2c_device_table!($name, MODULE_I2C_TABLE, $($table)*);
        };
    }

    /// The `struct module *` of the crate that expands this, as a constant.
    #[macro_export]
    #[allow(clippy::crate_in_macro_def)]
    macro_rules! this_module {
        () => {
            crate::THIS_MODULE.as_ptr()
        };
    }

    /// Gives a `drm_bridge_funcs` the stock constructor of bridge states, from `$bindings`.
    #[macro_export]
    macro_rules! with_bridge_state_constructor {
        ($bindings:ident, $funcs:expr) => {
            $bindings::drm_bridge_funcs {
                atomic_reset: Some($bindings::drm_atomic_helper_bridge_reset),
                ..$funcs
            }
        };
    }
}
