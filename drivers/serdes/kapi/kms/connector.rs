// SPDX-License-Identifier: GPL-2.0

//! Connectors, and the one that a bridge makes if its display controller leaves that to the chain.
//!
//! `drm_bridge_connector_init()` will not do. Its connector is a managed resource, and such
//! controllers tend to call `drm_mode_config_cleanup()` themselves, which then oopses.
//!
//! C header: [`include/drm/drm_connector.h`](srctree/include/drm/drm_connector.h)

use crate::bindings::{self, drm_bridge, drm_connector, drm_connector_status};
use core::{mem, ptr};
use kernel::{error::to_result, prelude::*, types::Opaque};

/// What a bridge's output is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum ConnectorType {
    /// Parallel RGB.
    Dpi = bindings::DRM_MODE_CONNECTOR_DPI,
    /// LVDS.
    Lvds = bindings::DRM_MODE_CONNECTOR_LVDS,
}

/// Whether anything is plugged in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Something is.
    Connected,
    /// Nothing is.
    Disconnected,
    /// Nothing is, and only an output that stays on can find out when something is.
    ///
    /// A DRM master is told that it is disconnected. The kernel's console would answer that by
    /// turning the output off and on for ever, so without a master it is connected.
    Searching,
}

impl Status {
    /// # Safety
    ///
    /// `bridge` must be valid and attached.
    pub(crate) unsafe fn for_chain_of(self, bridge: *mut drm_bridge) -> drm_connector_status {
        let connected = match self {
            Self::Connected => true,
            Self::Disconnected => false,
            // SAFETY: An attached bridge has a valid device.
            Self::Searching => !unsafe { bindings::serdes_drm_has_master((*bridge).dev) },
        };
        drm_connector_status(match connected {
            true => bindings::SERDES_DRM_CONNECTED,
            false => bindings::SERDES_DRM_DISCONNECTED,
        })
    }
}

/// Room for the connector of a bridge. It is valid when zeroed.
///
/// # Invariants
///
/// While `raw` is initialized, `bridge` is listed and attached. Bridges leave a chain from the
/// front, so those behind it are attached too.
#[repr(C)]
pub(crate) struct BridgeConnector {
    raw: Opaque<drm_connector>,
    bridge: Opaque<*mut drm_bridge>,
}

impl BridgeConnector {
    /// Gives the encoder of `bridge` a connector with that bridge's status and its chain's modes.
    ///
    /// # Safety
    ///
    /// The caller must be the `attach` callback of `bridge`, and the rest of the chain must be
    /// attached. `self` must be unused, and must stay put until [`Self::clean_up`], which has to
    /// come before `bridge` is detached or unlisted.
    pub(crate) unsafe fn init(&self, bridge: *mut drm_bridge) -> Result {
        let raw = self.raw.get();
        // SAFETY: By the safety requirement `raw` is zeroed and pinned, and the bridges are valid
        // and have their device and encoder. The functions are static.
        unsafe {
            // INVARIANT: By the safety requirement.
            self.bridge.get().write(bridge);
            let (drm, last) = ((*bridge).dev, last_with(bridge, None));
            // Others walk a registered device's connectors, so this one is listed when it is whole.
            let (kind, ddc) = ((*last).type_, ptr::null_mut());
            let error = bindings::drm_connector_dynamic_init(drm, raw, FUNCS, kind, ddc);
            to_result(error).inspect_err(|_| raw.write_bytes(0, 1))?;
            bindings::serdes_drm_connector_set_helpers(raw, HELPERS);
            bindings::serdes_drm_connector_poll_by_hpd(raw);
            let error = bindings::drm_connector_attach_encoder(raw, (*bridge).encoder);
            to_result(error)?;
            if bindings::drm_bridge_is_panel(last) {
                to_result(bindings::drm_panel_bridge_set_orientation(raw, last))?;
            }
            // The controller resets the connectors that it has when it registers.
            if bindings::serdes_drm_is_registered(drm) {
                bindings::drm_atomic_helper_connector_reset(raw);
                if !bindings::serdes_drm_connector_has_state(raw) {
                    return Err(ENOMEM);
                }
            }
            // This lists it even if it fails, and then it has to stay.
            if bindings::drm_connector_dynamic_register(raw) != 0 {
                pr_warn!("a connector lacks its sysfs entry\n");
            }
        }
        Ok(())
    }

    /// Undoes [`Self::init`], if that was called and the DRM core has not done so.
    ///
    /// # Safety
    ///
    /// The caller must be the bridge's `detach` callback or its failing `attach` callback, and the
    /// bridge's hot-plug detection must be disabled.
    pub(crate) unsafe fn clean_up(&self) {
        // SAFETY: Nothing else is using the connector: either its encoder is being cleaned up, or
        // `init` failed, which leaves one that was never listed. This zeroes it.
        unsafe {
            if bindings::serdes_drm_connector_is_initialized(self.raw.get()) {
                bindings::drm_connector_cleanup(self.raw.get());
            }
        }
    }
}

/// Returns the last bridge from `bridge` on that has one of `ops`, or null. With `None`, any does.
///
/// # Safety
///
/// `bridge` must be in a chain that is not changing.
unsafe fn last_with(mut bridge: *mut drm_bridge, ops: Option<u32>) -> *mut drm_bridge {
    let mut found = ptr::null_mut();
    while !bridge.is_null() {
        // SAFETY: By the safety requirement, the chain holds each of its bridges.
        unsafe {
            if ops.is_none_or(|ops| (*bridge).ops & ops != 0) {
                found = bridge;
            }
            bridge = bindings::serdes_drm_next_bridge(bridge);
        }
    }
    found
}

/// # Safety
///
/// `raw` must be the initialized connector of a [`BridgeConnector`].
unsafe fn bridge_of(raw: *mut drm_connector) -> *mut drm_bridge {
    // SAFETY: By the safety requirement; the connector is the first field.
    unsafe { *(*raw.cast::<BridgeConnector>()).bridge.get() }
}

// Only an initialized `BridgeConnector` has these callbacks.
const FUNCS: &bindings::drm_connector_funcs = &bindings::drm_connector_funcs {
    detect: Some(detect),
    destroy: Some(bindings::drm_connector_cleanup),
    fill_modes: Some(bindings::drm_helper_probe_single_connector_modes),
    reset: Some(bindings::drm_atomic_helper_connector_reset),
    atomic_duplicate_state: Some(bindings::drm_atomic_helper_connector_duplicate_state),
    atomic_destroy_state: Some(bindings::drm_atomic_helper_connector_destroy_state),
    // SAFETY: Every field is an optional function pointer, for which zero is `None`.
    ..unsafe { mem::zeroed() }
};

const HELPERS: &bindings::drm_connector_helper_funcs = &bindings::drm_connector_helper_funcs {
    get_modes: Some(get_modes),
    enable_hpd: Some(enable_hpd),
    disable_hpd: Some(disable_hpd),
    // SAFETY: Every field is an optional function pointer, for which zero is `None`.
    ..unsafe { mem::zeroed() }
};

extern "C" fn detect(raw: *mut drm_connector, _force: bool) -> drm_connector_status {
    // SAFETY: `raw` is a `BridgeConnector`, by whose invariant the bridge is valid.
    unsafe { bindings::drm_bridge_detect(bridge_of(raw), raw) }
}

/// Asks the same bridge as `drm_bridge_connector` would: the last that has modes or an EDID.
extern "C" fn get_modes(raw: *mut drm_connector) -> c_int {
    const KNOWS: u32 =
        bindings::drm_bridge_ops_DRM_BRIDGE_OP_EDID | bindings::drm_bridge_ops_DRM_BRIDGE_OP_MODES;
    // SAFETY: `raw` is a `BridgeConnector`, by whose invariant the chain is whole. The caller has
    // the locks for probing it, and the bridge functions check what `source` can do.
    unsafe {
        let source = last_with(bridge_of(raw), Some(KNOWS));
        if source.is_null() {
            return 0;
        }
        let edid = bindings::drm_bridge_edid_read(source, raw);
        if edid.is_null() {
            return bindings::drm_bridge_get_modes(source, raw);
        }
        bindings::drm_edid_connector_update(raw, edid);
        bindings::drm_edid_free(edid);
        bindings::drm_edid_connector_add_modes(raw)
    }
}

extern "C" fn enable_hpd(raw: *mut drm_connector) {
    // SAFETY: `raw` is a `BridgeConnector`, by whose invariant the bridge is listed. The calls are
    // disabled before the connector is cleaned up.
    unsafe { bindings::drm_bridge_hpd_enable(bridge_of(raw), Some(hotplug), raw.cast()) }
}

extern "C" fn disable_hpd(raw: *mut drm_connector) {
    // SAFETY: As in `enable_hpd`.
    unsafe { bindings::drm_bridge_hpd_disable(bridge_of(raw)) }
}

extern "C" fn hotplug(raw: *mut c_void, _status: drm_connector_status) {
    // SAFETY: `raw` is the initialized connector from `enable_hpd`.
    unsafe {
        // The helper says nothing of a link that is back as it was.
        if !bindings::drm_connector_helper_hpd_irq_event(raw.cast()) {
            bindings::drm_kms_helper_connector_hotplug_event(raw.cast());
        }
    }
}
