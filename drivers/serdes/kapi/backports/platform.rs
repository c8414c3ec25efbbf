// SPDX-License-Identifier: GPL-2.0

//! Platform drivers whose probe returns an initializer of their data.
//!
//! C header: [`include/linux/platform_device.h`](srctree/include/linux/platform_device.h)

use crate::{
    acpi, bindings, data,
    device::Core,
    driver::{self, Adapter as _},
    error::to_result,
    of,
    prelude::*,
    types::Opaque,
};
use core::{mem::offset_of, ptr};
pub use kernel::platform::Device;

/// A driver of platform devices.
pub trait Driver {
    /// What the match table says about each device.
    type IdInfo: 'static;

    /// What the driver keeps for a device. It is dropped at unbind, before managed resources are.
    type Data<'bound>: Send + 'bound;

    /// The compatible strings that the driver takes.
    const OF_ID_TABLE: Option<of::IdTable<Self::IdInfo>> = None;

    /// Binds to `dev`.
    fn probe<'bound>(
        dev: &'bound Device<Core<'_>>,
        id_info: Option<&'bound Self::IdInfo>,
    ) -> impl PinInit<Self::Data<'bound>, Error> + 'bound;

    /// Lets go of the device, before its data is dropped.
    #[inline]
    fn unbind<'bound>(_dev: &'bound Device<Core<'_>>, _this: Pin<&Self::Data<'bound>>) {}
}

/// Puts a [`Driver`] on the platform bus.
pub struct Adapter<T: Driver>(T);

// SAFETY: That is the offset of the `struct device_driver`.
unsafe impl<T: Driver> driver::DriverLayout for Adapter<T> {
    type DriverType = bindings::platform_driver;
    type DriverData<'bound> = T::Data<'bound>;
    const DEVICE_DRIVER_OFFSET: usize = offset_of!(bindings::platform_driver, driver);
}

// SAFETY: `platform_driver_unregister()` returns once the core is done with the structure.
unsafe impl<T: Driver> driver::RegistrationOps for Adapter<T> {
    #[inline]
    unsafe fn register(
        driver: &Opaque<Self::DriverType>,
        name: &'static CStr,
        module: &'static ThisModule,
    ) -> Result {
        let raw = driver.get();
        // SAFETY: The structure is not shared yet, and then stays put by the safety requirement.
        // All that it points to is static.
        to_result(unsafe {
            (*raw).driver.name = name.as_char_ptr();
            (*raw).driver.of_match_table = T::OF_ID_TABLE.map_or(ptr::null(), |t| t.as_ptr());
            (*raw).probe = Some(Self::probe);
            (*raw).remove = Some(Self::remove);
            bindings::__platform_driver_register(raw, module.as_ptr())
        })
    }

    #[inline]
    unsafe fn unregister(driver: &Opaque<Self::DriverType>) {
        // SAFETY: By the safety requirement.
        unsafe { bindings::platform_driver_unregister(driver.get()) }
    }
}

impl<T: Driver> driver::Adapter for Adapter<T> {
    type IdInfo = T::IdInfo;

    #[inline]
    fn acpi_id_table() -> Option<acpi::IdTable<T::IdInfo>> {
        None
    }

    #[inline]
    fn of_id_table() -> Option<of::IdTable<T::IdInfo>> {
        T::OF_ID_TABLE
    }
}

// `'static` stands for `'bound` here, which the driver cannot tell: it is generic over it.
impl<T: Driver> Adapter<T> {
    /// # Safety
    ///
    /// Only the platform bus may call this.
    unsafe extern "C" fn probe(raw: *mut bindings::platform_device) -> c_int {
        // SAFETY: `Device` is a transparent wrapper. The device is locked and being probed, and
        // stays valid until `remove` has dropped the data.
        unsafe {
            let pdev = &*raw.cast::<Device<Core<'_>>>();
            let init = T::probe(pdev, Self::id_info(pdev.as_ref()));
            data::give::<T::Data<'static>>(&raw mut (*raw).dev, init)
        }
    }

    /// # Safety
    ///
    /// Only the platform bus may call this.
    unsafe extern "C" fn remove(raw: *mut bindings::platform_device) {
        // SAFETY: The device is locked, `probe` has succeeded, and no callback follows this one.
        unsafe {
            let dev = &raw mut (*raw).dev;
            T::unbind(&*raw.cast(), data::borrow::<T::Data<'static>>(dev));
            data::free::<T::Data<'static>>(dev);
        }
    }
}

/// Declares a module that is one platform driver.
#[macro_export]
macro_rules! module_platform_driver {
    ($($info:tt)*) => {
        $crate::module_driver!(<T>, $crate::platform::Adapter<T>, { $($info)* });
    };
}
