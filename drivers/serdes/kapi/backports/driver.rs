// SPDX-License-Identifier: GPL-2.0

//! Registering a driver whose bus adapter tells where its `struct device_driver` is.

use crate::{prelude::*, types::Opaque};
pub use kernel::driver::Adapter;

/// How a bus lays out its drivers.
///
/// # Safety
///
/// `DriverType` must have a `struct device_driver` at `DEVICE_DRIVER_OFFSET`.
pub unsafe trait DriverLayout {
    /// The bus's C structure for a driver.
    type DriverType: Default;

    /// What the driver keeps for each device.
    type DriverData<'bound>;

    /// Where the `struct device_driver` is, in bytes.
    const DEVICE_DRIVER_OFFSET: usize;
}

/// How a bus takes and gives up a driver.
///
/// # Safety
///
/// After `register` has succeeded, `unregister` must end every use of the structure.
pub unsafe trait RegistrationOps: DriverLayout {
    /// Fills the structure in and registers it.
    ///
    /// # Safety
    ///
    /// After a success, `driver` must stay where it is until it is unregistered.
    unsafe fn register(
        driver: &Opaque<Self::DriverType>,
        name: &'static CStr,
        module: &'static ThisModule,
    ) -> Result;

    /// Unbinds the driver's devices and unregisters it.
    ///
    /// # Safety
    ///
    /// `driver` must be registered.
    unsafe fn unregister(driver: &Opaque<Self::DriverType>);
}

/// A driver, which is registered until this is dropped.
///
/// # Invariants
///
/// `T::register` has succeeded for `driver`.
#[pin_data(PinnedDrop)]
pub struct Registration<T: RegistrationOps> {
    #[pin]
    driver: Opaque<T::DriverType>,
}

// SAFETY: Any thread may unregister a driver.
unsafe impl<T: RegistrationOps> Send for Registration<T> {}

// SAFETY: `&Registration` has no methods.
unsafe impl<T: RegistrationOps> Sync for Registration<T> {}

impl<T: RegistrationOps> Registration<T> {
    /// Registers the driver as `name`.
    #[inline]
    pub fn new(name: &'static CStr, module: &'static ThisModule) -> impl PinInit<Self, Error> {
        // INVARIANT: There is no `Self` unless the call succeeds.
        try_pin_init!(Self {
            driver <- Opaque::try_ffi_init(|slot: *mut T::DriverType| {
                // SAFETY: `slot` is valid for writes and pinned, and `drop` unregisters it.
                unsafe {
                    slot.write(Default::default());
                    T::register(&*Opaque::cast_from(slot), name, module)
                }
            }),
        })
    }
}

#[pinned_drop]
impl<T: RegistrationOps> PinnedDrop for Registration<T> {
    #[inline]
    fn drop(self: Pin<&mut Self>) {
        // SAFETY: By the type invariant.
        unsafe { T::unregister(&self.driver) }
    }
}

/// Declares a module that is one driver: `(<T>, Adapter<T>, { type: Driver, name: ... })`.
#[macro_export]
macro_rules! module_driver {
    (<$parameter:ident>, $adapter:ty, { type: $driver:ty, $($info:tt)* }) => {
        type BusAdapter<$parameter> = $adapter;

        #[$crate::prelude::pin_data]
        struct DriverModule {
            #[pin]
            _registration: $crate::driver::Registration<BusAdapter<$driver>>,
        }

        impl $crate::InPlaceModule for DriverModule {
            fn init(
                module: &'static $crate::ThisModule,
            ) -> impl ::pin_init::PinInit<Self, $crate::error::Error> {
                let name = $crate::str::from_native(<Self as $crate::ModuleMetadata>::NAME);
                $crate::try_pin_init!(Self {
                    _registration <- $crate::driver::Registration::new(name, module),
                })
            }
        }

        $crate::prelude::module! { type: DriverModule, $($info)* }
    };
}
