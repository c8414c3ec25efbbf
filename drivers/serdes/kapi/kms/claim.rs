// SPDX-License-Identifier: GPL-2.0

//! Keeps two bridges from driving one panel, which a graph with two ports into it would allow.

use core::ptr;
use kernel::{device::Device, prelude::*, sync::aref::ARef};

kernel::sync::global_lock! {
    // SAFETY: The module's initializer calls `init`.
    unsafe(uninit) static CLAIMED: Mutex<KVec<ARef<Device>>> = KVec::new();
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
        if claimed.iter().any(|other| ptr::eq(&**other, panel)) {
            return Err(EBUSY);
        }
        claimed.reserve(1, GFP_KERNEL)?;
        claimed.push_within_capacity(panel.into())?;
        Ok(Self(panel.into()))
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        let mut claimed = CLAIMED.lock();
        if let Some(at) = claimed.iter().position(|other| ptr::eq(&**other, &*self.0)) {
            drop(claimed.remove(at));
        }
        // Nothing frees the list when the module is removed.
        if claimed.is_empty() {
            *claimed = KVec::new();
        }
    }
}
