// SPDX-License-Identifier: GPL-2.0

//! Keeps two bridges from driving one panel, which a graph with two ports into it would allow.

use core::ptr;
use kapi::list::List;
use kernel::{device::Device, prelude::*, sync::aref::ARef};

kernel::sync::global_lock! {
    // SAFETY: The module's initializer calls `init`.
    unsafe(uninit) static CLAIMED: Mutex<List<ARef<Device>>> = List::new();
}

/// # Safety
///
/// It must be called once, before any [`Claim`] is made.
pub(crate) unsafe fn init() {
    // SAFETY: By the safety requirement.
    unsafe { CLAIMED.init() }
}

/// The only claim to a panel's device.
pub(crate) struct Claim(ARef<Device>);

impl Claim {
    pub(crate) fn new(panel: &Device) -> Result<Self> {
        let mut claimed = CLAIMED.lock();
        if claimed.find(|other| ptr::eq(&**other, panel)).is_some() {
            return Err(EBUSY);
        }
        claimed.push(panel.into())?;
        Ok(Self(panel.into()))
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        CLAIMED.lock().remove(|other| ptr::eq(&**other, &*self.0));
    }
}
