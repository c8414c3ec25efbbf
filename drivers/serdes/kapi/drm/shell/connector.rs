// SPDX-License-Identifier: GPL-2.0

//! The connector of a detecting bridge whose display controller leaves that to the chain.
//!
//! `drm_bridge_connector_init()` will not do. Its connector is a managed resource, and such
//! controllers tend to call `drm_mode_config_cleanup()` themselves, which then oopses.
//!
//! The DRM core calls each callback on a connector that it holds a reference to, and only a
//! [`Connector`] has them.
//!
//! C header: [`include/drm/drm_connector.h`](srctree/include/drm/drm_connector.h)

use super::{callbacks, BridgeRef, Shell};
use crate::bindings::{self, drm_connector, drm_connector_status};
use core::{mem, ptr::NonNull};
use kernel::{error::to_result, prelude::*, sync::aref::ARef, types::Opaque};

/// # Invariants
///
/// Once `raw` is initialized, this is in a leaked [`KBox`] that [`destroy`] frees. The encoder is
/// cleaned up before that, and detaching the shell ends its hot-plug calls.
#[repr(C)]
#[pin_data]
struct Connector {
    #[pin]
    raw: Opaque<drm_connector>,
    /// The end of the chain, which knows the modes.
    last: BridgeRef,
    /// It also keeps this module loaded, so nothing that can sleep may be dropped after it.
    shell: ARef<Shell>,
}

const FUNCS: &bindings::drm_connector_funcs = &bindings::drm_connector_funcs {
    detect: Some(detect),
    destroy: Some(destroy),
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

/// Gives `encoder` a connector that has the status of `shell`.
///
/// # Safety
///
/// `encoder` must be valid, with a complete chain that has `shell` in it and is not changing.
pub(super) unsafe fn create(shell: &Shell, encoder: *mut bindings::drm_encoder) -> Result {
    // SAFETY: By the safety requirement.
    let last = unsafe { bindings::serdes_drm_get_last_bridge(encoder) };
    // INVARIANT: The look-up took a reference.
    let held = BridgeRef(NonNull::new(last).ok_or(EINVAL)?);
    let connector = try_pin_init!(Connector {
        raw <- pin_init::init_zeroed(),
        last: held,
        shell: shell.into(),
    });
    let connector = KBox::pin_init(connector, GFP_KERNEL)?;
    let raw = connector.raw.get();
    // SAFETY: `raw` is zeroed and pinned, and the functions are static. `last` is attached, so it
    // has the encoder's device.
    unsafe {
        to_result(bindings::drm_connector_init(
            (*last).dev,
            raw,
            FUNCS,
            (*last).type_,
        ))?;
        // INVARIANT: The DRM device now has the connector, and destroys it.
        mem::forget(connector);
        bindings::serdes_drm_connector_set_helpers(raw, HELPERS);
        bindings::serdes_drm_connector_set_polled(
            raw,
            bindings::SERDES_DRM_CONNECTOR_POLL_HPD as u8,
        );
        if bindings::drm_bridge_is_panel(last) {
            to_result(bindings::drm_panel_bridge_set_orientation(raw, last))?;
        }
        to_result(bindings::drm_connector_attach_encoder(raw, encoder))
    }
}

impl Connector {
    /// # Safety
    ///
    /// `raw` must be the connector of a `Connector` that is alive for `'a`.
    unsafe fn from_raw<'a>(raw: *mut drm_connector) -> &'a Self {
        // SAFETY: By the safety requirement; the connector is the first field.
        unsafe { &*raw.cast() }
    }
}

extern "C" fn destroy(raw: *mut drm_connector) {
    // SAFETY: The last reference has gone. By the invariant of `Connector`, it is a leaked box.
    unsafe {
        bindings::drm_connector_cleanup(raw);
        drop(KBox::from_raw(raw.cast::<Connector>()));
    }
}

extern "C" fn detect(raw: *mut drm_connector, _force: bool) -> drm_connector_status {
    // SAFETY: `raw` is a live `Connector`.
    callbacks::status(unsafe { Connector::from_raw(raw) }.shell.detect())
}

extern "C" fn get_modes(raw: *mut drm_connector) -> c_int {
    // SAFETY: `raw` is a live `Connector`, which holds `last`, and the caller has the locks for
    // probing it. The bridge functions check what `last` can do.
    unsafe {
        let last = Connector::from_raw(raw).last.0.as_ptr();
        let edid = bindings::drm_bridge_edid_read(last, raw);
        if edid.is_null() {
            return bindings::drm_bridge_get_modes(last, raw);
        }
        bindings::drm_edid_connector_update(raw, edid);
        bindings::drm_edid_free(edid);
        bindings::drm_edid_connector_add_modes(raw)
    }
}

extern "C" fn enable_hpd(raw: *mut drm_connector) {
    // SAFETY: `raw` is a live `Connector` of a device that is polling, so its shell is attached and
    // listed. By the invariant of `Connector`, the calls end before it does.
    unsafe {
        let bridge = Connector::from_raw(raw).shell.raw.get();
        bindings::drm_bridge_hpd_enable(bridge, Some(hotplug), raw.cast());
    }
}

extern "C" fn disable_hpd(raw: *mut drm_connector) {
    // SAFETY: As in `enable_hpd`.
    unsafe { bindings::drm_bridge_hpd_disable(Connector::from_raw(raw).shell.raw.get()) }
}

extern "C" fn hotplug(raw: *mut c_void, _status: drm_connector_status) {
    // SAFETY: `raw` is the live connector from `enable_hpd`, and no lock of the shell is held.
    unsafe {
        // The helper says nothing of a link that is back as it was.
        if !bindings::drm_connector_helper_hpd_irq_event(raw.cast()) {
            bindings::drm_kms_helper_connector_hotplug_event(raw.cast());
        }
    }
}
