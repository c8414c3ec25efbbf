// SPDX-License-Identifier: GPL-2.0

//! Hearing that a supply has been turned on, by any of its consumers.
//!
//! C header: [`include/linux/regulator/consumer.h`](srctree/include/linux/regulator/consumer.h)

use crate::{bindings, device, monitor::Monitor};
use kernel::{
    container_of,
    device::{Bound, Device},
    error::{from_err_ptr, to_result},
    prelude::*,
    sync::{aref::ARef, Arc},
    types::Opaque,
};

/// Starts a [`Monitor`] each time that a supply goes from off to on, until it is dropped.
///
/// # Invariants
///
/// `regulator` came from `regulator_get()` for `_dev`, to which it has no reference of its own, and
/// has not been put. `block` is registered with it, or with nothing.
#[pin_data(PinnedDrop)]
pub struct Notifier {
    #[pin]
    block: Opaque<bindings::notifier_block>,
    regulator: *mut bindings::regulator,
    monitor: Arc<Monitor>,
    _dev: ARef<Device>,
}

// SAFETY: The regulator core does its own locking, and takes calls from any thread.
unsafe impl Send for Notifier {}

// SAFETY: As for `Send`.
unsafe impl Sync for Notifier {}

impl Notifier {
    /// Listens to the `<name>-supply` of `dev`, without enabling it.
    pub fn new(dev: &Device<Bound>, name: &CStr, monitor: Arc<Monitor>) -> Result<Pin<KBox<Self>>> {
        let room = KBox::new_uninit(GFP_KERNEL)?;
        // SAFETY: `dev` is valid, and `name` is a C string.
        let regulator = unsafe { bindings::regulator_get(device::as_raw(dev), name.as_char_ptr()) };
        // INVARIANT: The regulator has just been got, and the block is not registered.
        let this = Pin::from(room.write(Self {
            block: Opaque::new(bindings::notifier_block {
                notifier_call: Some(Self::callback),
                ..Default::default()
            }),
            regulator: from_err_ptr(regulator)?,
            monitor,
            _dev: dev.into(),
        }));
        // SAFETY: The regulator is valid. The block is pinned, and the destructor unregisters it.
        to_result(unsafe {
            bindings::serdes_regulator_register_notifier(this.regulator, this.block.get())
        })?;
        Ok(this)
    }

    /// Returns whether the supply is on, or may be.
    pub fn is_on(&self) -> bool {
        // SAFETY: By the type invariant, the regulator is valid.
        unsafe { bindings::regulator_is_enabled(self.regulator) != 0 }
    }

    /// # Safety
    ///
    /// `block` must be the `block` of a live `Notifier`.
    unsafe extern "C" fn callback(
        block: *mut bindings::notifier_block,
        event: c_ulong,
        _data: *mut c_void,
    ) -> c_int {
        // SAFETY: By the safety requirement.
        let this = unsafe { &*container_of!(Opaque::cast_from(block), Self, block) };
        if event & bindings::REGULATOR_EVENT_ENABLE as c_ulong != 0 {
            this.monitor.start();
        }
        bindings::NOTIFY_DONE as c_int
    }
}

#[pinned_drop]
impl PinnedDrop for Notifier {
    fn drop(self: Pin<&mut Self>) {
        // SAFETY: By the type invariant, the regulator is ours to put. Unregistering takes a block
        // that is not registered too, and waits for a callback that is under way.
        unsafe {
            bindings::serdes_regulator_unregister_notifier(self.regulator, self.block.get());
            bindings::regulator_put(self.regulator);
        }
    }
}
