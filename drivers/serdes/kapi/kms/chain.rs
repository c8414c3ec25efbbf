// SPDX-License-Identifier: GPL-2.0

//! A bridge's place in an encoder's chain, and how it attaches what comes after it.
//!
//! C header: [`include/drm/drm_bridge.h`](srctree/include/drm/drm_bridge.h)

use crate::{
    bindings::{self, drm_bridge, drm_bridge_attach_flags},
    compat,
    proxy::{PanelBridge, PanelProxy},
};
use core::ptr::NonNull;
use kapi::device;
use kernel::{
    device::{property::FwNode, Device},
    error::to_result,
    prelude::*,
    sync::aref::ARef,
};

/// A reference to a bridge of any driver.
///
/// # Invariants
///
/// `self` holds a reference to the bridge.
pub(crate) struct AnyBridge(NonNull<drm_bridge>);

impl AnyBridge {
    pub(crate) fn find(node: &FwNode) -> Option<Self> {
        // INVARIANT: The look-up takes a reference.
        compat::find_bridge(node).map(Self)
    }

    pub(crate) fn as_raw(&self) -> *mut drm_bridge {
        self.0.as_ptr()
    }
}

impl Drop for AnyBridge {
    fn drop(&mut self) {
        // SAFETY: By the type invariant, the reference is ours to put.
        unsafe { bindings::drm_bridge_put(self.0.as_ptr()) }
    }
}

/// What a bridge feeds.
pub(crate) struct Next {
    /// Another bridge is looked up on each attach, because it may have been replaced.
    pub(crate) node: ARef<FwNode>,
    pub(crate) panel: Option<PanelBridge>,
}

/// A device link that has a display controller suspend before a bridge, and resume after it.
///
/// # Invariants
///
/// `self` owns one count of the stateless link from `controller` to `bridge`.
pub(crate) struct SleepOrder {
    controller: ARef<Device>,
    bridge: ARef<Device>,
}

impl Drop for SleepOrder {
    fn drop(&mut self) {
        let controller = device::as_raw(&self.controller);
        // SAFETY: Both devices are valid. If either has been deleted, so has the link, and the call
        // finds nothing to do.
        unsafe { bindings::device_link_remove(controller.cast(), device::as_raw(&self.bridge)) };
    }
}

/// The chain that a bridge is being attached to, for [`Operations::attach`].
///
/// # Invariants
///
/// It exists only within the `attach` callback of `bridge`, which was given `flags`. `next` is that
/// bridge's. `needs_connector` is set only once the rest of the chain is attached.
///
/// [`Operations::attach`]: crate::Operations::attach
pub struct Chain<'a> {
    pub(crate) bridge: *mut drm_bridge,
    pub(crate) flags: u32,
    pub(crate) next: &'a Next,
    pub(crate) needs_connector: bool,
    pub(crate) sleep_order: Option<SleepOrder>,
}

impl Chain<'_> {
    /// Attaches the sink, and through it the rest of the chain. A second call fails.
    ///
    /// If the display controller leaves the connector to the chain, a bridge that
    /// [detects](crate::Config::detects) makes it, since one that the sink made would not ask this
    /// bridge for its status. The bridges behind it must then be able to do without.
    pub fn attach_sink(&mut self) -> Result {
        const NO_CONNECTOR: u32 = bindings::SERDES_DRM_ATTACH_NO_CONNECTOR;
        let found;
        let next = match &self.next.panel {
            Some(panel) => panel.as_raw(),
            None => {
                found = AnyBridge::find(&self.next.node).ok_or(EPROBE_DEFER)?;
                found.as_raw()
            }
        };
        // SAFETY: By the type invariant, the bridge is valid and is in its encoder's chain. `next`
        // is held above, and the chain takes a reference of its own.
        unsafe {
            if !bindings::serdes_drm_next_bridge(self.bridge).is_null() {
                return Err(EBUSY);
            }
            let detects = (*self.bridge).ops & bindings::drm_bridge_ops_DRM_BRIDGE_OP_DETECT != 0;
            let flags = self.flags | if detects { NO_CONNECTOR } else { 0 };
            to_result(bindings::drm_bridge_attach(
                (*self.bridge).encoder,
                next,
                self.bridge,
                drm_bridge_attach_flags(flags),
            ))?;
            self.needs_connector = flags != self.flags;
        }
        Ok(())
    }

    /// Returns the sink's node.
    #[inline]
    pub fn sink(&self) -> &FwNode {
        &self.next.node
    }

    /// Returns the sink, if that is a panel.
    #[inline]
    pub fn panel(&self) -> Option<&PanelProxy> {
        self.next.panel.as_ref().map(|panel| &*panel.proxy)
    }

    /// Has the display controller suspend before `dev`, for as long as the bridge is attached.
    ///
    /// That cannot be had if `dev` hangs off a bus of the controller's, and then this does nothing.
    pub fn suspend_controller_before(&mut self, dev: &Device) {
        // SAFETY: By the type invariant the bridge has a valid encoder, whose DRM device has a
        // reference to its parent.
        let controller = unsafe {
            Device::get_device(bindings::serdes_drm_encoder_device((*self.bridge).encoder))
        };
        let (consumer, supplier) = (device::as_raw(&controller), device::as_raw(dev));
        let flags = bindings::SERDES_DRM_LINK_STATELESS;
        // SAFETY: Both devices are valid.
        if !unsafe { bindings::device_link_add(consumer, supplier, flags) }.is_null() {
            // INVARIANT: The link has just been added.
            self.sleep_order = Some(SleepOrder {
                controller,
                bridge: dev.into(),
            });
        }
    }
}
