// SPDX-License-Identifier: GPL-2.0

//! The functions that the V4L2 core calls.
//!
//! Each `unsafe extern "C"` function here requires that it is called through [`TABLES`], as the
//! core documents: with the `raw` field of a live [`Subdevice`], with other pointers that are valid
//! and not shared, and with the state locked if it takes one.

#![expect(clippy::missing_safety_doc, reason = "stated once, above")]

use super::{events, mutex_as_raw, Active, InputStatus, Operations, Pad, Stage, State, Subdevice};
use crate::{bindings, dv, mbus};
use bindings::{v4l2_subdev as RawSubdev, v4l2_subdev_state as RawState};
use core::ptr;
use kernel::{
    prelude::*,
    sync::atomic::{Relaxed, Release},
};

pub(super) struct Tables {
    pub(super) subdev: bindings::v4l2_subdev_ops,
    pub(super) internal: bindings::v4l2_subdev_internal_ops,
    pub(super) entity: bindings::media_entity_operations,
    core: bindings::v4l2_subdev_core_ops,
    video: bindings::v4l2_subdev_video_ops,
    pad: bindings::v4l2_subdev_pad_ops,
}

// SAFETY: The tables are never written to, and point only to each other and to functions.
unsafe impl Sync for Tables {}

/// Returns a table with no entries.
///
/// # Safety
///
/// `T` must hold only optional function pointers and raw pointers.
const unsafe fn empty<T>() -> T {
    // SAFETY: Zero is valid for both.
    unsafe { core::mem::zeroed() }
}

// SAFETY: Each table holds only optional function pointers and raw pointers.
pub(super) static TABLES: Tables = unsafe {
    Tables {
        subdev: bindings::v4l2_subdev_ops {
            core: &raw const TABLES.core,
            video: &raw const TABLES.video,
            pad: &raw const TABLES.pad,
            ..empty()
        },
        internal: bindings::v4l2_subdev_internal_ops {
            init_state: Some(init_state),
            registered: Some(registered),
            unregistered: Some(unregistered),
            open: Some(open),
            release: Some(release),
            ..empty()
        },
        entity: bindings::media_entity_operations {
            get_fwnode_pad: Some(bindings::v4l2_subdev_get_fwnode_pad_1_to_1),
            link_validate: Some(bindings::v4l2_subdev_link_validate),
            ..empty()
        },
        core: bindings::v4l2_subdev_core_ops {
            log_status: Some(log_status),
            subscribe_event: Some(events::subscribe),
            unsubscribe_event: Some(bindings::v4l2_event_subdev_unsubscribe),
            #[cfg(CONFIG_VIDEO_ADV_DEBUG)]
            g_register: Some(g_register),
            #[cfg(CONFIG_VIDEO_ADV_DEBUG)]
            s_register: Some(s_register),
            ..empty()
        },
        video: bindings::v4l2_subdev_video_ops {
            s_stream: Some(s_stream),
            g_input_status: Some(g_input_status),
            ..empty()
        },
        pad: bindings::v4l2_subdev_pad_ops {
            enum_mbus_code: Some(enum_mbus_code),
            enum_frame_size: Some(enum_frame_size),
            get_fmt: Some(bindings::v4l2_subdev_get_fmt),
            set_fmt: Some(set_fmt),
            link_validate: Some(link_validate),
            get_frame_desc: Some(get_frame_desc),
            get_mbus_config: Some(get_mbus_config),
            enable_streams: Some(enable_streams),
            disable_streams: Some(disable_streams),
            dv_timings_cap: Some(dv_timings_cap),
            enum_dv_timings: Some(enum_dv_timings),
            g_dv_timings: Some(g_dv_timings),
            query_dv_timings: Some(query_dv_timings),
            s_dv_timings: Some(s_dv_timings),
            ..empty()
        },
    }
};

pub(super) fn status(result: Result) -> c_int {
    result.map_or_else(Error::to_errno, |()| 0)
}

/// Runs `f` under the state lock, which it takes unless `state` says that the caller has.
///
/// # Safety
///
/// `raw` must be the `raw` field of a live [`Subdevice`]. `state` must be null, or valid and
/// locked.
unsafe fn dispatch(
    raw: *mut RawSubdev,
    state: *mut RawState,
    f: &mut dyn FnMut(&dyn Operations, &mut Active<'_>) -> Result,
) -> c_int {
    // SAFETY: The caller guarantees it.
    let subdev = unsafe { Subdevice::from_raw(raw) };
    // Some receivers make a try state on their stack, with no lock.
    // SAFETY: `state` is valid unless it is null.
    if state.is_null() || unsafe { (*state).lock } != mutex_as_raw(&subdev.inner) {
        return status(subdev.call(&mut subdev.inner.lock(), f));
    }
    // SAFETY: The state is locked, and its lock is the subdevice's.
    let mut inner = unsafe { subdev.assume_locked() };
    status(subdev.call(&mut inner, f))
}

/// Defines callbacks that run under the state lock, with their last argument as a reference.
///
/// `[name]` declares a state argument before it, and `(name)` a pad.
macro_rules! callbacks {
    ($(
        $(#[$attribute:meta])*
        fn $name:ident($([$state:ident],)? $(($pad:ident),)? $argument:ident: $type:ty)
            = |$driver:pat_param, $active:pat_param| $body:expr;
    )*) => {$(
        $(#[$attribute])*
        unsafe extern "C" fn $name(
            raw: *mut RawSubdev,
            $($state: *mut RawState,)?
            $($pad: c_uint,)?
            argument: *mut $type,
        ) -> c_int {
            let _state: *mut RawState = ptr::null_mut();
            $(let _state = $state;)?
            // SAFETY: The argument is valid and not shared.
            let $argument = unsafe { &mut *argument };
            let f: &mut dyn FnMut(&dyn Operations, &mut Active<'_>) -> Result =
                &mut |$driver, $active| $body;
            // SAFETY: `raw` is a subdevice's, and the state is locked if there is one.
            unsafe { dispatch(raw, _state, f) }
        }
    )*};
}

callbacks! {
    fn enum_mbus_code([state], entry: bindings::v4l2_subdev_mbus_code_enum) = |driver, _| {
        let codes = driver.codes(Pad(entry.pad));
        entry.code = codes.get(entry.index as usize).ok_or(EINVAL)?.0;
        Ok(())
    };

    fn enum_frame_size([state], entry: bindings::v4l2_subdev_frame_size_enum) = |driver, _| {
        if entry.index > 0 || !driver.codes(Pad(entry.pad)).contains(&mbus::Code(entry.code)) {
            return Err(EINVAL);
        }
        let mbus::Size { width, height } = driver.frame_size();
        (entry.min_width, entry.max_width) = (width, width);
        (entry.min_height, entry.max_height) = (height, height);
        Ok(())
    };

    fn set_fmt([state], request: bindings::v4l2_subdev_format) = |driver, active| {
        let is_try = request.which == bindings::v4l2_subdev_format_whence_V4L2_SUBDEV_FORMAT_TRY;
        if !is_try && active.is_streaming() {
            return Err(EBUSY);
        }
        // SAFETY: The core supplies the active state in place of none, and it is locked.
        let mut state = unsafe { State::from_raw(state) };
        let pad = Pad(request.pad);
        driver.set_format(&mut state, pad, mbus::Format::from_raw(&request.format))?;
        request.format = *state.raw_format(pad)?;
        Ok(())
    };

    fn get_frame_desc((_pad), descriptor: bindings::v4l2_mbus_frame_desc) = |driver, _| {
        driver.frame_descriptor().store(descriptor);
        Ok(())
    };

    fn get_mbus_config((pad), config: bindings::v4l2_mbus_config) = |driver, active| {
        if Pad(pad) != active.subdev.source {
            return Err(EINVAL);
        }
        driver.bus_config().store(config);
        Ok(())
    };

    fn dv_timings_cap(capabilities: bindings::v4l2_dv_timings_cap) = |driver, _| {
        driver.timings_capabilities().store(capabilities);
        Ok(())
    };

    fn enum_dv_timings(entry: bindings::v4l2_enum_dv_timings) = |driver, _| {
        let timings = driver.enumerate_timings(entry.index as usize).ok_or(EINVAL)?;
        timings.store(&mut entry.timings);
        entry.reserved = Default::default();
        Ok(())
    };

    fn g_dv_timings((_pad), timings: bindings::v4l2_dv_timings) = |driver, _| {
        driver.timings().store(timings);
        Ok(())
    };

    fn query_dv_timings((_pad), timings: bindings::v4l2_dv_timings) = |driver, _| {
        driver.query_timings()?.store(timings);
        Ok(())
    };

    fn s_dv_timings((_pad), timings: bindings::v4l2_dv_timings) = |driver, active| {
        let Some(wanted) = dv::Timings::from_raw(timings) else {
            dev_err!(active.subdev.dev, "only progressive timings are supported\n");
            return Err(EINVAL);
        };
        driver.set_timings(active, &wanted)?;
        driver.timings().store(timings);
        Ok(())
    };

    fn g_input_status(flags: u32) = |driver, _| {
        *flags = match driver.input_status()? {
            InputStatus::Ok => 0,
            InputStatus::NoSync => bindings::V4L2_IN_ST_NO_SYNC,
            InputStatus::NoSignal => bindings::V4L2_IN_ST_NO_SIGNAL,
        };
        Ok(())
    };

    #[cfg(CONFIG_VIDEO_ADV_DEBUG)]
    fn g_register(register: bindings::v4l2_dbg_register) = |driver, _| {
        register.val = driver.read_register({ register.reg }.try_into()?)?.into();
        register.size = 1;
        Ok(())
    };
}

#[cfg(CONFIG_VIDEO_ADV_DEBUG)]
unsafe extern "C" fn s_register(
    raw: *mut RawSubdev,
    register: *const bindings::v4l2_dbg_register,
) -> c_int {
    // SAFETY: `register` is valid, and `raw` is a subdevice's.
    unsafe {
        let (address, value) = ((*register).reg, (*register).val);
        dispatch(raw, ptr::null_mut(), &mut |driver, _| {
            driver.write_register(address.try_into()?, value.try_into()?)
        })
    }
}

unsafe extern "C" fn log_status(raw: *mut RawSubdev) -> c_int {
    let mut log = |driver: &dyn Operations, _: &mut Active<'_>| {
        driver.log_status();
        Ok(())
    };
    // SAFETY: `raw` is a subdevice's. The controls are logged once the lock is free again.
    unsafe {
        match dispatch(raw, ptr::null_mut(), &mut log) {
            0 => bindings::v4l2_ctrl_subdev_log_status(raw),
            error => error,
        }
    }
}

unsafe extern "C" fn s_stream(raw: *mut RawSubdev, on: c_int) -> c_int {
    // SAFETY: `raw` is a subdevice's.
    unsafe {
        dispatch(raw, ptr::null_mut(), &mut |_, active| {
            active.set_streaming(on != 0)
        })
    }
}

unsafe extern "C" fn enable_streams(
    raw: *mut RawSubdev,
    state: *mut RawState,
    _pad: u32,
    _streams: u64,
) -> c_int {
    // SAFETY: `raw` is a subdevice's, and the state is locked.
    unsafe { dispatch(raw, state, &mut |_, active| active.set_streaming(true)) }
}

unsafe extern "C" fn disable_streams(
    raw: *mut RawSubdev,
    state: *mut RawState,
    _pad: u32,
    _streams: u64,
) -> c_int {
    // SAFETY: `raw` is a subdevice's, and the state is locked.
    unsafe { dispatch(raw, state, &mut |_, active| active.set_streaming(false)) }
}

/// Does the core's own check, and says in the log what did not match.
unsafe extern "C" fn link_validate(
    raw: *mut RawSubdev,
    link: *mut bindings::media_link,
    source: *mut bindings::v4l2_subdev_format,
    sink: *mut bindings::v4l2_subdev_format,
) -> c_int {
    // SAFETY: The pointers are valid, and `raw` is a subdevice's.
    let (result, subdev, source, sink) = unsafe {
        let result = bindings::v4l2_subdev_link_validate_default(raw, link, source, sink);
        (
            result,
            Subdevice::from_raw(raw),
            &(*source).format,
            &(*sink).format,
        )
    };
    if result != 0 {
        dev_err!(
            subdev.dev,
            "the source sends {}x{} with bus code {:#x}, but the sink pad is set to {}x{} with {:#x}\n",
            source.width,
            source.height,
            source.code,
            sink.width,
            sink.height,
            sink.code
        );
    }
    result
}

unsafe extern "C" fn init_state(raw: *mut RawSubdev, state: *mut RawState) -> c_int {
    // SAFETY: `raw` is a subdevice's. The core made the state with the subdevice's lock, and
    // holds it.
    let (subdev, inner, mut state) = unsafe {
        let subdev = Subdevice::from_raw(raw);
        (subdev, subdev.assume_locked(), State::from_raw(state))
    };
    let result = match &inner.driver {
        Some(driver) if inner.stage != Stage::Leaving => driver.init_state(&mut state),
        _ => Err(ENODEV),
    };
    if result.is_ok() && inner.stage == Stage::Registered {
        subdev.opening.add(1, Relaxed);
    }
    status(result)
}

unsafe extern "C" fn open(raw: *mut RawSubdev, handle: *mut bindings::v4l2_subdev_fh) -> c_int {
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
    subdev.opening.fetch_sub(1, Release);
    0
}

unsafe extern "C" fn release(raw: *mut RawSubdev) {
    // SAFETY: `raw` is a subdevice's.
    unsafe { Subdevice::from_raw(raw) }.listeners.lock().node = ptr::null_mut();
}

unsafe extern "C" fn registered(raw: *mut RawSubdev) -> c_int {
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

unsafe extern "C" fn unregistered(raw: *mut RawSubdev) {
    // SAFETY: `raw` is a subdevice's.
    let subdev = unsafe { Subdevice::from_raw(raw) };
    subdev.listeners.lock().receiver = false;
    // Nobody else can stop the stream from now on, and stopping cannot fail.
    let _ = subdev.with_active(|active| active.set_streaming(false));
}
