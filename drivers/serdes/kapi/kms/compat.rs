// SPDX-License-Identifier: GPL-2.0

//! What this crate needs of DRM that not every kernel offers in the same way.

use crate::bindings::{self, device_node, drm_bridge, drm_bridge_funcs, drm_panel};
use core::ptr::NonNull;
use kernel::{device::property::FwNode, error::from_err_ptr};

/// Returns the devicetree node that `node` is, or null.
pub(crate) fn of_node(node: &FwNode) -> *mut device_node {
    // SAFETY: `FwNode` is a transparent wrapper of a valid `fwnode_handle`.
    unsafe { bindings::serdes_drm_to_of_node(core::ptr::from_ref(node).cast_mut().cast()) }
}

/// Returns a new reference to the bridge that is listed for `node`.
pub(crate) fn find_bridge(node: &FwNode) -> Option<NonNull<drm_bridge>> {
    let node = NonNull::new(of_node(node))?;
    // SAFETY: The call only compares the pointer.
    NonNull::new(unsafe { bindings::serdes_drm_find_bridge(node.as_ptr()) })
}

/// Returns a new reference to the panel that is listed for `node`.
pub(crate) fn find_panel(node: &FwNode) -> Option<NonNull<drm_panel>> {
    // SAFETY: The node is valid or null, which the call takes for a disabled node.
    let panel = unsafe { bindings::of_drm_find_panel(of_node(node)) };
    let panel = NonNull::new(from_err_ptr(panel).ok()?)?;
    if !kapi::compat::FOUND_PANEL_IS_COUNTED {
        // SAFETY: The panel was listed a moment ago, and this kernel offers no more.
        unsafe { bindings::drm_panel_get(panel.as_ptr()) };
    }
    Some(panel)
}

/// Adds the stock constructor of bridge states to `funcs`.
pub(crate) const fn with_state_constructor(funcs: drm_bridge_funcs) -> drm_bridge_funcs {
    kapi::with_bridge_state_constructor!(bindings, funcs)
}

/// Makes [`wait_for_destructors`] wait until the calling `destroy` callback has returned.
///
/// That callback unpins this module while it is still running in it. The DRM core puts a bridge's
/// `next_bridge` after the callback, so a count there is lowered from outside the module.
///
/// # Safety
///
/// The caller must be the `destroy` callback of `bridge`, which has no `next_bridge`.
#[cfg(HAS_BRIDGE_NEXT)]
pub(crate) unsafe fn enter_destructor(bridge: *mut drm_bridge) {
    // SAFETY: By the safety requirement nothing else uses `bridge`. The fence is never freed.
    unsafe { (*bridge).next_bridge = bindings::drm_bridge_get(bindings::serdes_drm_fence()) };
}

/// Waits until no task is left in a `destroy` callback, for the module's exit.
#[cfg(HAS_BRIDGE_NEXT)]
pub(crate) fn wait_for_destructors() {
    // SAFETY: The fence is a static bridge with a count.
    while unsafe { bindings::serdes_drm_bridge_count(bindings::serdes_drm_fence()) } > 1 {
        kapi::delay::sleep(kernel::time::Delta::from_millis(1));
    }
}

/// Without `next_bridge`, nothing is left to do: the callback does not sleep after this.
///
/// # Safety
///
/// The caller must be the `destroy` callback of a bridge.
#[cfg(not(HAS_BRIDGE_NEXT))]
pub(crate) unsafe fn enter_destructor(_bridge: *mut drm_bridge) {}

/// Waits until every task that was preempted, in a `destroy` callback or elsewhere, has moved on.
#[cfg(not(HAS_BRIDGE_NEXT))]
pub(crate) fn wait_for_destructors() {
    // SAFETY: The call needs only a state to sleep in.
    unsafe { bindings::serdes_drm_synchronize_rcu_tasks() }
}
