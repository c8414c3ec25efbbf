// SPDX-License-Identifier: GPL-2.0

//! The callbacks that follow a subdevice's receiver, node and file handles as they come and go.
//!
//! Each requires that the V4L2 core calls it, as one of a live [`Subdevice`]'s internal operations.

#![expect(clippy::missing_safety_doc, reason = "stated once, above")]

use super::{
    object::{mutex_as_raw, status, Stage, Subdevice},
    state::State,
};
use crate::bindings;
use bindings::{v4l2_subdev as RawSubdev, v4l2_subdev_state as RawState};
use core::ptr;
use kernel::{
    prelude::*,
    sync::atomic::{Relaxed, Release},
};

pub(super) unsafe extern "C" fn init_state(raw: *mut RawSubdev, state: *mut RawState) -> c_int {
    // SAFETY: `raw` is a subdevice's. The core has just made the state for it, and has not handed
    // it to anyone yet.
    let (subdev, mut state) = unsafe { (Subdevice::from_raw(raw), State::from_raw(state)) };
    let inner = subdev.inner.lock();
    let result = match &inner.driver {
        Some(driver) if inner.stage != Stage::Leaving => driver.init_state(&mut state),
        _ => Err(ENODEV),
    };
    if result.is_ok() && inner.stage == Stage::Registered {
        subdev.opening.add(1, Relaxed);
    }
    status(result)
}

pub(super) unsafe extern "C" fn open(
    raw: *mut RawSubdev,
    handle: *mut bindings::v4l2_subdev_fh,
) -> c_int {
    // SAFETY: `raw` is a subdevice's, and the handle is valid.
    let (subdev, node) = unsafe { (Subdevice::from_raw(raw), (*handle).vfh.vdev) };
    let mut listeners = subdev.listeners.lock();
    if listeners.node != node {
        // INVARIANT: The node is valid until `release`, which forgets it.
        listeners.node = node;
        // SAFETY: This is the node's first handle, so no ioctl reads the field yet. The subdevice
        // outlives the node.
        unsafe { (*node).lock = mutex_as_raw(&subdev.ioctl) };
    }
    subdev.opening.fetch_add(-1, Release);
    0
}

pub(super) unsafe extern "C" fn release(raw: *mut RawSubdev) {
    // SAFETY: `raw` is a subdevice's.
    unsafe { Subdevice::from_raw(raw) }.listeners.lock().node = ptr::null_mut();
}

pub(super) unsafe extern "C" fn registered(raw: *mut RawSubdev) -> c_int {
    // SAFETY: `raw` is a subdevice's, and its new receiver cannot use it yet.
    let subdev = unsafe {
        // The last receiver may have left without stopping the stream.
        (*raw).s_stream_enabled = false;
        Subdevice::from_raw(raw)
    };
    // INVARIANT: `v4l2_dev` has been set, and is valid until after `unregistered`.
    subdev.listeners.lock().receiver = true;
    0
}

pub(super) unsafe extern "C" fn unregistered(raw: *mut RawSubdev) {
    // SAFETY: `raw` is a subdevice's.
    let subdev = unsafe { Subdevice::from_raw(raw) };
    let mut listeners = subdev.listeners.lock();
    listeners.receiver = false;
    listeners.watched = false;
    drop(listeners);
    // SAFETY: `raw` is valid, and no event goes to the receiver any more. The field is the
    // receiver's, and i.MX6's next binding would follow it into memory that this one frees.
    unsafe { (*raw).host_priv = ptr::null_mut() };
    // Nobody else can stop the stream from now on, and stopping cannot fail.
    let _ = subdev.lock_and_call(&mut |driver, active| {
        let result = subdev.set_streaming(driver, active, false);
        driver.unprepare_stream();
        // The source may have been started outside a stream, and loses its media device next.
        active.stop_upstream();
        result
    });
}
