// SPDX-License-Identifier: GPL-2.0

//! I2C clients and their drivers, for a kernel crate that is too old for them, or that leaves them
//! out because the I2C core is a module.
//!
//! C header: [`include/linux/i2c.h`](srctree/include/linux/i2c.h)

use crate::{
    acpi, bindings, data,
    device::{Bound, Core, Device, DeviceContext, Normal},
    device_id::{self, RawDeviceId, RawDeviceIdIndex},
    driver::{self, Adapter as _},
    error::to_result,
    of,
    prelude::*,
    sync::aref::{ARef, AlwaysRefCounted},
    types::Opaque,
};
use core::{
    marker::PhantomData,
    mem::{self, offset_of},
    ops::Deref,
    ptr::{self, NonNull},
};

/// A chip on an I2C bus.
///
/// # Invariants
///
/// The client is valid, and its device is in the context `Ctx`.
#[repr(transparent)]
pub struct I2cClient<Ctx: DeviceContext = Normal>(Opaque<bindings::i2c_client>, PhantomData<Ctx>);

// SAFETY: A reference to a device may be dropped by any thread.
unsafe impl Send for I2cClient {}

// SAFETY: It gives access only to its `Device`, which is `Sync`.
unsafe impl Sync for I2cClient {}

impl<Ctx: DeviceContext> I2cClient<Ctx> {
    #[inline]
    fn raw_device(&self) -> *mut bindings::device {
        // SAFETY: By the type invariant, the client is valid.
        unsafe { &raw mut (*self.0.get()).dev }
    }
}

impl<Ctx: DeviceContext> AsRef<Device<Ctx>> for I2cClient<Ctx> {
    #[inline]
    fn as_ref(&self) -> &Device<Ctx> {
        // SAFETY: `Device` is a transparent wrapper, and the type invariant gives the context.
        unsafe { &*self.raw_device().cast() }
    }
}

macro_rules! implies {
    ($($stronger:ty => $weaker:ty),*) => {$(
        impl Deref for I2cClient<$stronger> {
            type Target = I2cClient<$weaker>;

            #[inline]
            fn deref(&self) -> &Self::Target {
                // SAFETY: The two differ only in their context, and this one implies that one.
                unsafe { &*ptr::from_ref(self).cast() }
            }
        }

        impl From<&I2cClient<$stronger>> for ARef<I2cClient> {
            #[inline]
            fn from(client: &I2cClient<$stronger>) -> Self {
                (&**client).into()
            }
        }
    )*};
}

implies!(Core<'_> => Bound, Bound => Normal);

// SAFETY: A client is freed when the count of its device reaches zero.
unsafe impl AlwaysRefCounted for I2cClient {
    #[inline]
    fn inc_ref(&self) {
        // SAFETY: By the type invariant, the device is valid.
        unsafe { bindings::get_device(self.raw_device()) };
    }

    #[inline]
    unsafe fn dec_ref(client: NonNull<Self>) {
        // SAFETY: The caller gives up a reference, which has kept the client valid until now.
        unsafe { bindings::put_device(client.as_ref().raw_device()) }
    }
}

/// An entry in a table of the names that a driver takes.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct DeviceId(bindings::i2c_device_id);

impl DeviceId {
    /// Returns the entry for `name`. In a table, one that is too long stops the build.
    #[inline]
    pub const fn new(name: &'static CStr) -> Self {
        // SAFETY: The structure has only integers and pointers.
        let mut id: bindings::i2c_device_id = unsafe { mem::zeroed() };
        let name = name.to_bytes_with_nul();
        let mut left = name.len();
        while left > 0 {
            left -= 1;
            id.name[left] = name[left];
        }
        Self(id)
    }
}

// SAFETY: It is a transparent wrapper of that type, with no invariant of its own.
unsafe impl RawDeviceId for DeviceId {
    type RawType = bindings::i2c_device_id;
}

// SAFETY: That is the offset of the field that is the driver's, and `index` reads that field.
unsafe impl RawDeviceIdIndex for DeviceId {
    const DRIVER_DATA_OFFSET: usize = offset_of!(bindings::i2c_device_id, driver_data);

    #[cfg(not(HAS_STATIC_ID_TABLES))]
    #[inline]
    fn index(&self) -> usize {
        self.0.driver_data
    }
}

/// A table of names, with a `T` for each.
pub type IdTable<T> = &'static dyn device_id::IdTable<DeviceId, T>;

/// Declares an [`IdTable`], in the way that this kernel declares its other tables.
#[cfg(HAS_STATIC_ID_TABLES)]
#[macro_export]
macro_rules! i2c_device_table {
    ($($table:tt)*) => { $crate::module_device_table!("i2c", $crate::i2c::DeviceId, $($table)*); };
}

/// Declares an [`IdTable`], in the way that this kernel declares its other tables.
#[cfg(not(HAS_STATIC_ID_TABLES))]
#[macro_export]
macro_rules! i2c_device_table {
    ($name:ident, $aliases:ident, $info:ty, $entries:expr) => {
        const $name: $crate::device_id::IdArray<$crate::i2c::DeviceId, $info, { $entries.len() }> =
            $crate::device_id::IdArray::new($entries);
        $crate::module_device_table!("i2c", $aliases, $name);
    };
}

/// A driver of I2C clients.
pub trait Driver {
    /// What the match tables say about each chip.
    type IdInfo: 'static;

    /// What the driver keeps for a client. It is dropped at unbind, before managed resources are.
    type Data<'bound>: Send + 'bound;

    /// The names that the driver takes.
    const I2C_ID_TABLE: Option<IdTable<Self::IdInfo>> = None;

    /// The compatible strings that the driver takes.
    const OF_ID_TABLE: Option<of::IdTable<Self::IdInfo>> = None;

    /// Binds to `client`.
    fn probe<'bound>(
        client: &'bound I2cClient<Core<'_>>,
        id_info: Option<&'bound Self::IdInfo>,
    ) -> impl PinInit<Self::Data<'bound>, Error> + 'bound;

    /// Quiets the chip before the system halts or restarts.
    #[inline]
    fn shutdown<'bound>(_client: &'bound I2cClient<Core<'_>>, _this: Pin<&Self::Data<'bound>>) {}

    /// Lets go of the chip, before its data is dropped.
    #[inline]
    fn unbind<'bound>(_client: &'bound I2cClient<Core<'_>>, _this: Pin<&Self::Data<'bound>>) {}
}

/// Puts a [`Driver`] on the I2C bus.
pub struct Adapter<T: Driver>(T);

// SAFETY: That is the offset of the `struct device_driver`. A kernel that drops `DriverData` by
// itself finds none left.
unsafe impl<T: Driver> driver::DriverLayout for Adapter<T> {
    type DriverType = bindings::i2c_driver;
    type DriverData<'bound> = T::Data<'bound>;
    const DEVICE_DRIVER_OFFSET: usize = offset_of!(bindings::i2c_driver, driver);
}

// SAFETY: `i2c_del_driver()` returns once the core is done with the structure.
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
            (*raw).id_table = T::I2C_ID_TABLE.map_or(ptr::null(), |t| t.as_ptr());
            (*raw).probe = Some(Self::probe);
            (*raw).remove = Some(Self::remove);
            (*raw).shutdown = Some(Self::shutdown);
            bindings::i2c_register_driver(module.as_ptr(), raw)
        })
    }

    #[inline]
    unsafe fn unregister(driver: &Opaque<Self::DriverType>) {
        // SAFETY: By the safety requirement.
        unsafe { bindings::i2c_del_driver(driver.get()) }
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
    /// Returns what the table of names says about `client`.
    fn info_by_name(client: &I2cClient) -> Option<&'static T::IdInfo> {
        let table = T::I2C_ID_TABLE?;
        // SAFETY: Both are valid, and the result is null or an entry of the static table.
        let id = unsafe {
            bindings::i2c_match_id(table.as_ptr(), client.0.get())
                .cast::<DeviceId>()
                .as_ref()
        }?;
        #[cfg(HAS_STATIC_ID_TABLES)]
        // SAFETY: The entry is from a table of this type, or of one without any information.
        return unsafe { id.info_unchecked_opt() };
        #[cfg(not(HAS_STATIC_ID_TABLES))]
        return Some(table.info(id.index()));
    }

    /// # Safety
    ///
    /// Only the I2C core may call this.
    unsafe extern "C" fn probe(raw: *mut bindings::i2c_client) -> c_int {
        // SAFETY: The client is locked and being probed by the driver that has `T`'s tables. It
        // stays valid until `remove` has dropped the data.
        unsafe {
            let client = &*raw.cast::<I2cClient<Core<'_>>>();
            let dev: &Device<Core<'_>> = client.as_ref();
            let info = Self::info_by_name(client).or_else(|| Self::id_info(dev));
            data::give::<T::Data<'static>>(client.raw_device(), T::probe(client, info))
        }
    }

    /// # Safety
    ///
    /// Only the I2C core may call this.
    unsafe extern "C" fn remove(raw: *mut bindings::i2c_client) {
        // SAFETY: The client is locked, `probe` has succeeded, and no callback follows this one.
        unsafe {
            let dev = &raw mut (*raw).dev;
            T::unbind(&*raw.cast(), data::borrow::<T::Data<'static>>(dev));
            data::free::<T::Data<'static>>(dev);
        }
    }

    /// # Safety
    ///
    /// Only the I2C core may call this.
    unsafe extern "C" fn shutdown(raw: *mut bindings::i2c_client) {
        // SAFETY: The client is locked and bound, so `probe` has succeeded and `remove` waits.
        unsafe {
            let data = data::borrow::<T::Data<'static>>(&raw mut (*raw).dev);
            T::shutdown(&*raw.cast(), data);
        }
    }
}

/// Declares a module that is one I2C driver.
#[macro_export]
macro_rules! module_i2c_driver {
    ($($info:tt)*) => {
        $crate::module_driver!(<T>, $crate::i2c::Adapter<T>, { $($info)* });
    };
}
