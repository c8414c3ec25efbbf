// SPDX-License-Identifier: GPL-2.0

//! `struct drm_bridge_funcs`.
//!
//! The DRM core calls these on a bridge that it found on its list and holds a reference to. Only a
//! [`Bridge`] has them, and it is listed only once it is initialized. The other pointers that the
//! core passes are valid, and guarded by locks that it holds, for the length of the call.

use crate::{
    bindings::{self, drm_bridge},
    bridge::Bridge,
    bus::{BusFlags, BusFormat},
    compat,
    mode::Mode,
};
use core::{mem, ptr};
use kernel::{error::from_result, prelude::*};

pub(crate) static FUNCS: bindings::drm_bridge_funcs =
    compat::with_state_constructor(bindings::drm_bridge_funcs {
        attach: Some(attach),
        detach: Some(detach),
        destroy: Some(destroy),
        detect: Some(detect),
        mode_valid: Some(mode_valid),
        atomic_check: Some(atomic_check),
        atomic_get_input_bus_fmts: Some(atomic_get_input_bus_fmts),
        atomic_pre_enable: Some(atomic_pre_enable),
        atomic_enable: Some(atomic_enable),
        atomic_disable: Some(atomic_disable),
        atomic_post_disable: Some(atomic_post_disable),
        atomic_duplicate_state: Some(bindings::drm_atomic_helper_bridge_duplicate_state),
        atomic_destroy_state: Some(bindings::drm_atomic_helper_bridge_destroy_state),
        // SAFETY: Every field is an optional function pointer, for which zero is `None`.
        ..unsafe { mem::zeroed() }
    });

extern "C" fn attach(
    raw: *mut drm_bridge,
    _encoder: *mut bindings::drm_encoder,
    flags: bindings::drm_bridge_attach_flags,
) -> c_int {
    // SAFETY: `raw` is a live `Bridge`, and this is its `attach` callback.
    from_result(|| unsafe { Bridge::from_raw(raw).attach(flags.0) }.map(|()| 0))
}

extern "C" fn detach(raw: *mut drm_bridge) {
    // SAFETY: `raw` is a live `Bridge`, and this is its `detach` callback.
    unsafe { Bridge::from_raw(raw).detach() }
}

/// Also called from within an allocation that fails half way, before the bridge is initialized.
extern "C" fn destroy(raw: *mut drm_bridge) {
    // SAFETY: The last reference has gone and the memory is freed next, so nothing else uses it. By
    // the invariant of `Bridge`, `driver_private` tells whether there is anything to undo. This is
    // the `destroy` callback, and nothing else sets `next_bridge`.
    unsafe {
        if (*raw).driver_private.is_null() {
            return;
        }
        let data = &raw mut (*raw.cast::<Bridge>()).data;
        let resident = (*data).resident;
        ptr::drop_in_place(data);
        if let Some(resident) = resident {
            bindings::serdes_drm_module_put(resident.module.as_ptr());
        }
        compat::enter_destructor(raw);
        bindings::serdes_drm_module_put(kapi::this_module!());
    }
}

extern "C" fn detect(
    raw: *mut drm_bridge,
    _connector: *mut bindings::drm_connector,
) -> bindings::drm_connector_status {
    // SAFETY: `raw` is a live `Bridge`, and is attached since it has a connector.
    unsafe { Bridge::from_raw(raw).call().detect().for_chain_of(raw) }
}

extern "C" fn mode_valid(
    raw: *mut drm_bridge,
    _info: *const bindings::drm_display_info,
    mode: *const bindings::drm_display_mode,
) -> bindings::drm_mode_status {
    // SAFETY: `raw` is a live `Bridge`, and `mode` is valid and does not change during the call.
    let (bridge, mode) = unsafe { (Bridge::from_raw(raw), Mode::from_raw(mode)) };
    bindings::drm_mode_status(bridge.call().mode_valid(mode) as i32)
}

extern "C" fn atomic_get_input_bus_fmts(
    raw: *mut drm_bridge,
    _state: *mut bindings::drm_bridge_state,
    _crtc: *mut bindings::drm_crtc_state,
    _connector: *mut bindings::drm_connector_state,
    output: u32,
    count: *mut c_uint,
) -> *mut u32 {
    // SAFETY: `raw` is a live `Bridge`, and `count` is the caller's variable for the result.
    let (bridge, count) = unsafe { (Bridge::from_raw(raw), &mut *count) };
    let output = bridge.panel_bus().map_or(BusFormat(output), |bus| bus.0);
    let input = bridge.call().input_format(output);
    // The caller frees the list with `kfree()`, and takes a count without a list for `ENOMEM`.
    *count = input.is_some().into();
    let list = input.and_then(|input| KBox::new(input.0, GFP_KERNEL).ok());
    list.map_or(ptr::null_mut(), KBox::into_raw)
}

extern "C" fn atomic_check(
    raw: *mut drm_bridge,
    state: *mut bindings::drm_bridge_state,
    crtc: *mut bindings::drm_crtc_state,
    _connector: *mut bindings::drm_connector_state,
) -> c_int {
    // SAFETY: `raw` is a live `Bridge`. Both states are new ones of a commit that is being checked,
    // so only this thread has them.
    let (bridge, state, mode) = unsafe {
        let mode = bindings::serdes_drm_adjusted_mode(crtc);
        (Bridge::from_raw(raw), &mut *state, Mode::from_raw(mode))
    };
    from_result(|| {
        let output = BusFlags(state.output_bus_cfg.flags);
        let output = bridge.panel_bus().map_or(output, |bus| bus.1);
        let BusFlags(input) = bridge.call().check(mode, output)?;
        state.input_bus_cfg.flags = input;
        // SAFETY: The bridge's modeset lock makes this the only writer. Only C reads the field, as
        // one aligned word.
        unsafe { (&raw mut (*bridge.timings.get()).input_bus_flags).write_volatile(input) };
        Ok(0)
    })
}

extern "C" fn atomic_pre_enable(raw: *mut drm_bridge, _commit: *mut bindings::drm_atomic_commit) {
    // SAFETY: `raw` is a live `Bridge`.
    unsafe { Bridge::from_raw(raw) }.call().pre_enable();
}

extern "C" fn atomic_enable(raw: *mut drm_bridge, _commit: *mut bindings::drm_atomic_commit) {
    // SAFETY: `raw` is a live `Bridge`.
    unsafe { Bridge::from_raw(raw) }.call().enable();
}

extern "C" fn atomic_disable(raw: *mut drm_bridge, _commit: *mut bindings::drm_atomic_commit) {
    // SAFETY: `raw` is a live `Bridge`.
    unsafe { Bridge::from_raw(raw) }.call().disable();
}

extern "C" fn atomic_post_disable(raw: *mut drm_bridge, _commit: *mut bindings::drm_atomic_commit) {
    // SAFETY: `raw` is a live `Bridge`.
    unsafe { Bridge::from_raw(raw) }.call().post_disable();
}
