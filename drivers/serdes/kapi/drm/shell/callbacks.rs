// SPDX-License-Identifier: GPL-2.0

//! `struct drm_bridge_funcs`.
//!
//! The DRM core calls these on a bridge that it found on its list and holds a reference to. Only a
//! [`Shell`] has them, and it is listed only once it is initialized. The other pointers that the
//! core passes are valid, and guarded by locks that it holds, for the length of the call.

use super::Shell;
use crate::{
    bindings::{self, drm_bridge},
    bridge::Link,
    bus::{BusFlags, BusFormat},
    description::{Mode, Refusal},
    ladder::Phase,
};
use core::{mem, ptr};
use kernel::{error::from_result, prelude::*};
use wire::Hertz;

pub(super) static FUNCS: bindings::drm_bridge_funcs =
    kapi::with_bridge_state_constructor!(bindings, COMMON_FUNCS);

const COMMON_FUNCS: bindings::drm_bridge_funcs = bindings::drm_bridge_funcs {
    attach: Some(attach),
    detach: Some(detach),
    destroy: Some(destroy),
    detect: Some(detect),
    mode_valid: Some(mode_valid),
    atomic_check: Some(atomic_check),
    atomic_get_input_bus_fmts: Some(atomic_get_input_bus_fmts),
    atomic_pre_enable: Some(prepared),
    atomic_enable: Some(enabled),
    atomic_disable: Some(prepared),
    atomic_post_disable: Some(idle),
    atomic_duplicate_state: Some(bindings::drm_atomic_helper_bridge_duplicate_state),
    atomic_destroy_state: Some(bindings::drm_atomic_helper_bridge_destroy_state),
    // SAFETY: Every field is an optional function pointer, for which zero is `None`.
    ..unsafe { mem::zeroed() }
};

pub(super) fn status(link: Link) -> bindings::drm_connector_status {
    match link {
        Link::Up => bindings::drm_connector_status_connector_status_connected,
        Link::Down => bindings::drm_connector_status_connector_status_disconnected,
    }
}

impl From<&bindings::drm_display_mode> for Mode {
    fn from(mode: &bindings::drm_display_mode) -> Self {
        Self {
            clock: Hertz::from_khz(mode.clock.try_into().unwrap_or(0)),
            width: mode.hdisplay,
            height: mode.vdisplay,
            line_length: mode.htotal,
        }
    }
}

extern "C" fn attach(
    raw: *mut drm_bridge,
    encoder: *mut bindings::drm_encoder,
    flags: bindings::drm_bridge_attach_flags,
) -> c_int {
    // SAFETY: `raw` is a live shell, and this is its `attach` callback.
    from_result(|| unsafe { Shell::from_raw(raw).attach(encoder, flags) }.map(|()| 0))
}

extern "C" fn detach(raw: *mut drm_bridge) {
    // SAFETY: `raw` is a live shell.
    unsafe { Shell::from_raw(raw) }.detach();
}

/// Also called from within an allocation that fails half way, before the shell is initialized.
extern "C" fn destroy(raw: *mut drm_bridge) {
    // SAFETY: The last reference has gone and the memory is freed next, so nothing else uses it. By
    // the invariant of `Shell`, `driver_private` tells whether there is anything to undo.
    unsafe {
        if !(*raw).driver_private.is_null() {
            ptr::drop_in_place(&raw mut (*raw.cast::<Shell>()).data);
            bindings::serdes_drm_module_put();
        }
    }
}

extern "C" fn detect(
    raw: *mut drm_bridge,
    _connector: *mut bindings::drm_connector,
) -> bindings::drm_connector_status {
    // SAFETY: `raw` is a live shell.
    status(unsafe { Shell::from_raw(raw) }.detect())
}

extern "C" fn mode_valid(
    raw: *mut drm_bridge,
    _info: *const bindings::drm_display_info,
    mode: *const bindings::drm_display_mode,
) -> bindings::drm_mode_status {
    // SAFETY: `raw` is a live shell, and `mode` is valid and does not change during the call.
    let (shell, mode) = unsafe { (Shell::from_raw(raw), Mode::from(&*mode)) };
    let verdict = shell.data.description.check_mode(mode);
    match verdict.inspect_err(|refusal| shell.explain(refusal)) {
        Ok(()) => bindings::drm_mode_status_MODE_OK,
        Err(Refusal::Clock(_, e)) if e.is_too_fast() => bindings::drm_mode_status_MODE_CLOCK_HIGH,
        Err(Refusal::Clock(..)) => bindings::drm_mode_status_MODE_CLOCK_LOW,
        Err(_) => bindings::drm_mode_status_MODE_H_ILLEGAL,
    }
}

extern "C" fn atomic_get_input_bus_fmts(
    raw: *mut drm_bridge,
    _state: *mut bindings::drm_bridge_state,
    _crtc: *mut bindings::drm_crtc_state,
    _connector: *mut bindings::drm_connector_state,
    output: u32,
    count: *mut c_uint,
) -> *mut u32 {
    // SAFETY: `raw` is a live shell, and `count` is the caller's variable for the result.
    let (shell, count) = unsafe { (Shell::from_raw(raw), &mut *count) };
    let description = &shell.data.description;
    if let Err(refusal) = description.check_format(BusFormat(output)) {
        shell.explain(&refusal);
        *count = 0;
        return ptr::null_mut();
    }
    // The caller frees the list with `kfree()`, and takes a count without a list for `ENOMEM`.
    *count = 1;
    KBox::new(description.input.0, GFP_KERNEL).map_or(ptr::null_mut(), KBox::into_raw)
}

extern "C" fn atomic_check(
    raw: *mut drm_bridge,
    state: *mut bindings::drm_bridge_state,
    crtc: *mut bindings::drm_crtc_state,
    _connector: *mut bindings::drm_connector_state,
) -> c_int {
    // SAFETY: `raw` is a live shell. Both states are new ones of a commit that is being checked, so
    // only this thread has them.
    let (shell, state, mode) = unsafe {
        let mode = bindings::serdes_drm_adjusted_mode(crtc);
        (Shell::from_raw(raw), &mut *state, Mode::from(&*mode))
    };
    let description = &shell.data.description;
    // A bridge further down may have adjusted the mode since `mode_valid` saw it.
    let verdict = description
        .check_mode(mode)
        .and_then(|()| description.check_flags(BusFlags(state.output_bus_cfg.flags)));
    match verdict {
        Ok(flags) => {
            state.input_bus_cfg.flags = flags.0;
            0
        }
        Err(refusal) => {
            shell.explain(&refusal);
            EINVAL.to_errno()
        }
    }
}

extern "C" fn idle(raw: *mut drm_bridge, _commit: *mut bindings::drm_atomic_commit) {
    // SAFETY: `raw` is a live shell.
    let shell = unsafe { Shell::from_raw(raw) };
    shell.data.sequencer.lock().request(Phase::Idle);
}

extern "C" fn prepared(raw: *mut drm_bridge, _commit: *mut bindings::drm_atomic_commit) {
    // SAFETY: `raw` is a live shell.
    let shell = unsafe { Shell::from_raw(raw) };
    shell.data.sequencer.lock().request(Phase::Prepared);
}

extern "C" fn enabled(raw: *mut drm_bridge, _commit: *mut bindings::drm_atomic_commit) {
    // SAFETY: `raw` is a live shell.
    let shell = unsafe { Shell::from_raw(raw) };
    shell.data.sequencer.lock().request(Phase::Enabled);
}
