// SPDX-License-Identifier: GPL-2.0

//! Runtime power management with autosuspend, and system sleep.
//!
//! A driver registers through [`Adapter`], calls [`enable`] in its probe, and holds an [`Active`]
//! for as long as it needs the device.
//!
//! ```ignore
//! kernel::module_driver!(<T>, pm::Adapter<i2c::Adapter<T>>, {
//!     type: MyDriver,
//!     name: "my_driver",
//!     license: "GPL",
//! });
//! ```
//!
//! C header: [`include/linux/pm_runtime.h`](srctree/include/linux/pm_runtime.h)

use crate::{bindings, device::as_raw};
use core::ptr;
use kernel::{
    device::{Core, Device},
    driver::{DriverLayout, RegistrationOps},
    error::{from_result, to_result},
    prelude::*,
    sync::{aref::ARef, Arc},
    time::Delta,
    types::Opaque,
};

/// A device's power transitions.
///
/// The runtime methods are called from [`enable`] and [`Active::new`], so they must not take a lock
/// that is held around those.
pub trait Operations: Send + Sync {
    /// Powers the device up. After an error it must be left off.
    fn runtime_resume(&self) -> Result;

    /// Powers the device down.
    ///
    /// This cannot fail, because an error would stop runtime PM for the device for good.
    fn runtime_suspend(&self);

    /// Stops using the device before system sleep. It is powered down next, if it is on.
    fn suspend(&self) {}

    /// Undoes [`Self::suspend`]. The device is on again if an [`Active`] was held over the sleep.
    fn resume(&self) {}

    /// Says that every device has resumed, or that a sleep was given up before this one suspended.
    fn complete(&self) {}
}

/// The contents of the devres node through which the callbacks find a device's [`Operations`].
type Node = Arc<dyn Operations>;

/// Powers `dev` up, and manages its power until it is unbound, which powers it down.
///
/// The I2C core does that before it drops the driver's data, so a driver must stop using the device
/// in its `unbind` method.
///
/// It is also powered down once no [`Active`] has existed for `autosuspend`. Without `CONFIG_PM` it
/// stays on. Fails with [`EINVAL`] if the driver does not use [`Adapter`], and with [`EBUSY`] if
/// called twice.
pub fn enable(
    dev: &Device<Core<'_>>,
    operations: Arc<dyn Operations>,
    autosuspend: Delta,
) -> Result<Active> {
    let raw = as_raw(dev);
    let delay = c_int::try_from(autosuspend.as_millis())?;

    // SAFETY: A `Core` device is valid and has a driver.
    if !ptr::eq(unsafe { (*(*raw).driver).pm }, &CALLBACKS.0) {
        return Err(EINVAL);
    }
    // SAFETY: `raw` is valid, and a `Core` device is locked.
    if unsafe { find(raw) }.is_some() {
        return Err(EBUSY);
    }

    // SAFETY: The name is static, and `release` expects the `Node` that is written below.
    let node = unsafe {
        bindings::__devres_alloc_node(
            Some(release),
            size_of::<Node>(),
            bindings::GFP_KERNEL,
            bindings::NUMA_NO_NODE,
            c"kapi::pm".as_char_ptr(),
        )
    };
    if node.is_null() {
        return Err(ENOMEM);
    }
    if let Err(error) = operations.runtime_resume() {
        // SAFETY: `node` came from `__devres_alloc_node()` and was not added to a device.
        unsafe { bindings::devres_free(node) };
        return Err(error);
    }

    // SAFETY: `node` has room for a `Node`, with the alignment of `kmalloc()`. `raw` is valid.
    unsafe {
        node.cast::<Node>().write(operations);
        bindings::devres_add(raw, node);
        bindings::serdes_pm_runtime_set_active(raw);
        bindings::serdes_pm_runtime_get_noresume(raw);
        bindings::serdes_pm_runtime_set_autosuspend_delay(raw, delay);
        bindings::serdes_pm_runtime_use_autosuspend(raw);
        bindings::serdes_pm_runtime_enable(raw);
    }
    // INVARIANT: The usage count was raised above.
    Ok(Active(dev.into()))
}

/// Keeps a device powered, except during system sleep.
///
/// # Invariants
///
/// Owns one increment of the device's usage count.
#[must_use = "the device may be powered down as soon as this is dropped"]
pub struct Active(ARef<Device>);

impl Active {
    /// Powers `dev` up if it is off, even if that has failed before.
    pub fn new(dev: &Device) -> Result<Self> {
        // User space can ask for a resume too, through `power/control`.
        forget_failed_resume(dev);
        // SAFETY: `dev` is valid.
        to_result(unsafe { bindings::serdes_pm_runtime_resume_and_get(as_raw(dev)) })
            .inspect_err(|_| forget_failed_resume(dev))?;
        // INVARIANT: The call raises the count if it succeeds.
        Ok(Self(dev.into()))
    }
}

/// Before Linux 7.3, the PM core refuses every resume after a failed one until a status is set.
/// Nothing in a kernel's headers shows that, and this is harmless where it is not so.
fn forget_failed_resume(dev: &Device) {
    let raw = as_raw(dev);
    // SAFETY: `raw` is valid. The request only restates the status that the device has.
    unsafe {
        if bindings::serdes_pm_runtime_status_suspended(raw) {
            bindings::serdes_pm_runtime_set_suspended(raw);
        }
    }
}

impl Drop for Active {
    fn drop(&mut self) {
        // SAFETY: The device is valid, and by the invariant the count is ours to lower.
        unsafe { bindings::serdes_pm_runtime_put_autosuspend(as_raw(&self.0)) };
    }
}

/// Registers a driver as the bus adapter `A` does, with power management callbacks added.
pub struct Adapter<A>(A);

// SAFETY: The layout is that of `A`.
unsafe impl<A: DriverLayout> DriverLayout for Adapter<A> {
    type DriverType = A::DriverType;
    type DriverData<'bound> = A::DriverData<'bound>;
    const DEVICE_DRIVER_OFFSET: usize = A::DEVICE_DRIVER_OFFSET;
}

// SAFETY: Both methods forward to `A`.
unsafe impl<A: RegistrationOps> RegistrationOps for Adapter<A> {
    unsafe fn register(
        driver: &Opaque<Self::DriverType>,
        name: &'static CStr,
        module: &'static ThisModule,
    ) -> Result {
        // SAFETY: `DriverLayout` vouches for the offset, and the driver is not shared until it is
        // registered. The caller meets the requirements of `A::register`.
        unsafe {
            let base = driver.get().byte_add(A::DEVICE_DRIVER_OFFSET);
            (*base.cast::<bindings::device_driver>()).pm = &CALLBACKS.0;
            A::register(driver, name, module)
        }
    }

    unsafe fn unregister(driver: &Opaque<Self::DriverType>) {
        // SAFETY: The caller meets the requirements of `A::unregister`.
        unsafe { A::unregister(driver) }
    }
}

struct Callbacks(bindings::dev_pm_ops);

static CALLBACKS: Callbacks = Callbacks(bindings::dev_pm_ops {
    suspend: Some(suspend),
    freeze: Some(suspend),
    poweroff: Some(suspend),
    resume: Some(resume),
    thaw: Some(resume),
    restore: Some(resume),
    complete: Some(complete),
    runtime_suspend: Some(runtime_suspend),
    runtime_resume: Some(runtime_resume),
    ..pin_init::zeroed()
});

/// Returns the operations that [`enable`] was given.
///
/// # Safety
///
/// `dev` must be valid. For `'a`, it must be locked or in a runtime PM callback, both of which hold
/// [`release`] off.
unsafe fn find<'a>(dev: *mut bindings::device) -> Option<&'a Node> {
    // SAFETY: Only `enable` adds nodes with this release function, and each holds a `Node`.
    unsafe {
        bindings::devres_find(dev, Some(release), None, ptr::null_mut())
            .cast::<Node>()
            .as_ref()
    }
}

/// # Safety
///
/// Only devres may call this, for the node that [`enable`] added.
unsafe extern "C" fn release(dev: *mut bindings::device, node: *mut c_void) {
    // SAFETY: `dev` is valid and locked. Disabling runtime PM waits for its callbacks, so nothing
    // else refers to the node when it is read, and devres frees it next.
    unsafe {
        bindings::serdes_pm_runtime_disable(dev);
        bindings::serdes_pm_runtime_dont_use_autosuspend(dev);
        let operations = node.cast::<Node>().read();
        if !bindings::serdes_pm_runtime_status_suspended(dev) {
            operations.runtime_suspend();
            bindings::serdes_pm_runtime_set_suspended(dev);
        }
    }
}

/// # Safety
///
/// Only the PM core may call this.
unsafe extern "C" fn runtime_resume(dev: *mut bindings::device) -> c_int {
    // SAFETY: This is a runtime PM callback, or `resume` holds the device lock.
    let operations = unsafe { find(dev) };
    from_result(|| operations.ok_or(ENODEV)?.runtime_resume().map(|()| 0))
}

/// # Safety
///
/// Only the PM core may call this.
unsafe extern "C" fn runtime_suspend(dev: *mut bindings::device) -> c_int {
    // SAFETY: This is a runtime PM callback, or `suspend` holds the device lock.
    let operations = unsafe { find(dev) };
    from_result(|| {
        // Devres unlists a node before it releases it. The device then has to stay active, so that
        // `release` powers it down.
        operations.ok_or(EBUSY)?.runtime_suspend();
        Ok(0)
    })
}

/// # Safety
///
/// Only the PM core may call this.
unsafe extern "C" fn suspend(dev: *mut bindings::device) -> c_int {
    // SAFETY: The PM core passes a valid device and holds its lock.
    let Some(operations) = (unsafe { find(dev) }) else {
        return 0;
    };
    operations.suspend();
    // SAFETY: `dev` is valid.
    unsafe { bindings::serdes_pm_runtime_force_suspend(dev) }
}

/// # Safety
///
/// Only the PM core may call this.
unsafe extern "C" fn resume(dev: *mut bindings::device) -> c_int {
    // SAFETY: The PM core passes a valid device and holds its lock.
    let Some(operations) = (unsafe { find(dev) }) else {
        return 0;
    };
    // SAFETY: `dev` is valid.
    let status = unsafe { bindings::serdes_pm_runtime_force_resume(dev) };
    // Even after an error: the next `Active::new` tries to power the device up again.
    operations.resume();
    status
}

/// # Safety
///
/// Only the PM core may call this.
unsafe extern "C" fn complete(dev: *mut bindings::device) {
    // SAFETY: The PM core passes a valid device and holds its lock.
    if let Some(operations) = unsafe { find(dev) } {
        operations.complete();
    }
}
