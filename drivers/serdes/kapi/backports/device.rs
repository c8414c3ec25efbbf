// SPDX-License-Identifier: GPL-2.0

//! Devices.

pub use kernel::device::*;

/// The context of a device in a callback of its bus.
#[cfg(not(HAS_CORE_LIFETIME))]
pub type Core<'a> = kernel::device::Core;

/// Gives a [`Device`] its `name` method.
#[cfg(not(HAS_DEVICE_NAME))]
pub trait DeviceName {
    /// Returns the device's name, as C's `dev_name()` does.
    fn name(&self) -> &core::ffi::CStr;
}

#[cfg(not(HAS_DEVICE_NAME))]
impl<Ctx: DeviceContext> DeviceName for Device<Ctx> {
    #[inline]
    fn name(&self) -> &core::ffi::CStr {
        // CAST: `Device` is a transparent wrapper of `Opaque<bindings::device>`.
        let raw = core::ptr::from_ref(self).cast::<kernel::bindings::device>();
        // SAFETY: `raw` is valid.
        let names = unsafe { [(*raw).init_name, (*raw).kobj.name] };
        match names.into_iter().find(|name| !name.is_null()) {
            // SAFETY: It is a C string that lives as long as the device does. Only a rename would
            // free it, which is done to network and InfiniBand class devices alone.
            Some(name) => unsafe { core::ffi::CStr::from_ptr(name.cast()) },
            None => c"",
        }
    }
}
