// SPDX-License-Identifier: GPL-2.0

//! The operations that receivers and user space call.
//!
//! Each `unsafe extern "C"` function here requires that it is called through [`TABLES`], with the
//! `raw` field of a live [`Subdevice`] and other pointers that are valid and not shared.
//!
//! Nothing is assumed of the state lock where receivers make the call themselves, since some hold
//! it and some do not. The operations that only ask questions do not take it either, because
//! receivers ask them during link validation, when the core holds it.

#![expect(clippy::missing_safety_doc, reason = "stated once, above")]

use super::{
    controls::{Handler, Kind},
    events, lifetime,
    object::{publish_link_frequency, status, Subdevice},
    operations::{InputStatus, Operations},
    pad::Pad,
    source::{Source, Which},
    state::State,
};
use crate::{bindings, dv, mbus};
use bindings::{
    v4l2_subdev as RawSubdev, v4l2_subdev_frame_interval as RawInterval,
    v4l2_subdev_frame_size_enum as RawFrameSize, v4l2_subdev_state as RawState,
};
use kernel::{container_of, prelude::*};

const TRY: u32 = bindings::v4l2_subdev_format_whence_V4L2_SUBDEV_FORMAT_TRY;
const PARALLEL_FRAME: u32 = bindings::v4l2_mbus_frame_desc_type_V4L2_MBUS_FRAME_DESC_TYPE_PARALLEL;

pub(super) struct Tables {
    pub(super) subdev: bindings::v4l2_subdev_ops,
    pub(super) internal: bindings::v4l2_subdev_internal_ops,
    pub(super) entity: bindings::media_entity_operations,
    pub(super) bridge: bindings::media_entity_operations,
    pub(super) control: bindings::v4l2_ctrl_ops,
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
            init_state: Some(lifetime::init_state),
            registered: Some(lifetime::registered),
            unregistered: Some(lifetime::unregistered),
            open: Some(lifetime::open),
            release: Some(lifetime::release),
            ..empty()
        },
        entity: bindings::media_entity_operations {
            get_fwnode_pad: Some(bindings::v4l2_subdev_get_fwnode_pad_1_to_1),
            link_validate: Some(bindings::v4l2_subdev_link_validate),
            ..empty()
        },
        // ST's and Allwinner's receivers ask for the pad of the device's node, not an endpoint's.
        // With no operation for it, the core finds the one source pad.
        bridge: bindings::media_entity_operations {
            link_validate: Some(bindings::v4l2_subdev_link_validate),
            ..empty()
        },
        control: bindings::v4l2_ctrl_ops {
            g_volatile_ctrl: Some(get_pixel_rate),
            s_ctrl: Some(set_test_pattern),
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
            pre_streamon: Some(pre_streamon),
            post_streamoff: Some(post_streamoff),
            g_input_status: Some(g_input_status),
            ..empty()
        },
        pad: bindings::v4l2_subdev_pad_ops {
            enum_mbus_code: Some(enum_mbus_code),
            enum_frame_size: Some(enum_frame_size),
            get_frame_interval: Some(get_frame_interval),
            set_frame_interval: Some(set_frame_interval),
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

/// Defines callbacks that run under the driver's lock, with their last argument as a reference.
///
/// `[name]` declares a state argument before it, and `(name)` a pad. The body gets the subdevice,
/// its driver and its source.
macro_rules! callbacks {
    ($(
        $(#[$attribute:meta])*
        fn $name:ident($([$state:ident],)? $(($pad:ident),)? $argument:ident: $type:ty)
            = |$subdev:pat_param, $driver:pat_param, $source:pat_param| $body:expr;
    )*) => {$(
        $(#[$attribute])*
        unsafe extern "C" fn $name(
            raw: *mut RawSubdev,
            $($state: *mut RawState,)?
            $($pad: c_uint,)?
            argument: *mut $type,
        ) -> c_int {
            // SAFETY: `raw` is a subdevice's, and the argument is valid and not shared.
            let (subdev, $argument) = unsafe { (Subdevice::from_raw(raw), &mut *argument) };
            let $subdev = subdev;
            status(subdev.ask(&mut |$driver, $source| $body))
        }
    )*};
}

callbacks! {
    fn enum_mbus_code([_state], entry: bindings::v4l2_subdev_mbus_code_enum) = |_, driver, source| {
        if let Some(bridge) = driver.bridge() {
            entry.code = bridge.code(source, entry.index).ok_or(EINVAL)?.0;
            return Ok(());
        }
        let codes = driver.codes(Pad(entry.pad));
        entry.code = codes.get(entry.index as usize).ok_or(EINVAL)?.0;
        Ok(())
    };

    fn enum_frame_size([_state], entry: RawFrameSize) = |_, driver, source| {
        let code = mbus::Code(entry.code);
        let [least, most] = match driver.bridge() {
            Some(bridge) => bridge.sizes(source, code, entry.index)?,
            None if entry.index > 0 => return Err(EINVAL),
            None if !driver.codes(Pad(entry.pad)).contains(&code) => return Err(EINVAL),
            None => [driver.frame_size(); 2],
        };
        (entry.min_width, entry.max_width) = (least.width, most.width);
        (entry.min_height, entry.max_height) = (least.height, most.height);
        Ok(())
    };

    fn get_frame_interval([state], request: RawInterval) = |subdev, driver, source| {
        frame_interval(subdev, driver, source, state, request, None)
    };

    fn set_frame_interval([state], request: RawInterval) = |subdev, driver, source| {
        // SAFETY: The driver's lock is held.
        let streaming = unsafe { is_streaming(subdev) };
        let wanted = mbus::Interval::from_raw(request.interval).filter(|_| !streaming);
        frame_interval(subdev, driver, source, state, request, wanted)
    };

    fn set_fmt([state], request: bindings::v4l2_subdev_format) = |subdev, driver, source| {
        let is_active = state == active_state(subdev);
        // SAFETY: The driver's lock is held, and the state is valid unless it is null.
        let (streaming, is_ours) = unsafe {
            // Atmel's receiver names the subdevice in a state of its own, which has no lock.
            let is_whole = !state.is_null() && !(*state).lock.is_null();
            (is_streaming(subdev), is_whole && (*state).sd == subdev.as_raw())
        };
        if request.which != TRY && streaming {
            return Err(EBUSY);
        }
        let mut scratch;
        let mut state = if is_ours && is_active != (request.which == TRY) {
            // SAFETY: The core made the state for this subdevice. A try state is the caller's own.
            // The active one comes locked, and the driver's lock is held too.
            unsafe { State::from_raw(state) }
        } else {
            // Some receivers try formats on a state of their own making, with one pad.
            scratch = KVec::with_capacity(subdev.pads.len(), GFP_KERNEL)?;
            for _ in &subdev.pads {
                scratch.push_within_capacity(Default::default()).map_err(|_| ENOMEM)?;
            }
            let mut state = State(&mut scratch);
            driver.init_state(&mut state)?;
            state
        };
        let pad = Pad(request.pad);
        let wanted = mbus::Picture(request.format);
        let which = if request.which == TRY { Which::Try } else { Which::Active };
        match driver.bridge() {
            Some(bridge) => bridge.negotiate(source, &mut state, pad, &wanted, which)?,
            None => driver.set_format(&mut state, pad, wanted.format())?,
        }
        request.format = *state.raw_format(pad)?;
        Ok(())
    };

    fn get_frame_desc((_pad), descriptor: bindings::v4l2_mbus_frame_desc) = |subdev, driver, _| {
        // SAFETY: The active state has an entry for the source pad, and the driver's lock is enough
        // to read it.
        let pad = unsafe { &*(*active_state(subdev)).pads.add(subdev.source.0 as usize) };
        let code = mbus::Code(pad.format.code);
        mbus::FrameDescriptor { code, ..driver.frame_descriptor() }.store(descriptor);
        if driver.bridge().is_some() {
            descriptor.type_ = PARALLEL_FRAME;
        }
        Ok(())
    };

    // Some receivers name pad 0, whichever they are linked to. There is only one bus to describe.
    fn get_mbus_config((_pad), config: bindings::v4l2_mbus_config) = |subdev, driver, source| {
        if let Some(bridge) = driver.bridge() {
            bridge.bus(source).store(config);
            return Ok(());
        }
        // SAFETY: The driver's lock is held.
        if subdev.is_in_pipeline() && !unsafe { is_streaming(subdev) } {
            driver.expect_stream();
        }
        driver.bus_config().store(config);
        Ok(())
    };

    fn dv_timings_cap(capabilities: bindings::v4l2_dv_timings_cap) = |_, driver, _| {
        timings_capabilities(driver)?.store(capabilities);
        Ok(())
    };

    fn enum_dv_timings(entry: bindings::v4l2_enum_dv_timings) = |_, driver, _| {
        timings_capabilities(driver)?;
        let timings = driver.enumerate_timings(entry.index as usize).ok_or(EINVAL)?;
        timings.store(&mut entry.timings);
        entry.reserved = Default::default();
        Ok(())
    };

    fn g_dv_timings((_pad), timings: bindings::v4l2_dv_timings) = |_, driver, _| {
        timings_capabilities(driver)?;
        driver.timings().store(timings);
        Ok(())
    };

    fn query_dv_timings((_pad), timings: bindings::v4l2_dv_timings) = |_, driver, _| {
        driver.query_timings()?.store(timings);
        Ok(())
    };

    fn g_input_status(flags: u32) = |_, driver, _| {
        *flags = match driver.input_status()? {
            InputStatus::Ok => 0,
            InputStatus::NoSync => bindings::V4L2_IN_ST_NO_SYNC,
            InputStatus::NoSignal => bindings::V4L2_IN_ST_NO_SIGNAL,
        };
        Ok(())
    };

    #[cfg(CONFIG_VIDEO_ADV_DEBUG)]
    fn g_register(register: bindings::v4l2_dbg_register) = |_, driver, _| {
        register.val = driver.read_register({ register.reg }.try_into()?)?.into();
        register.size = 1;
        Ok(())
    };
}

/// Answers a request for the interval, after asking a bridge for `wanted`.
fn frame_interval(
    subdev: &Subdevice,
    driver: &dyn Operations,
    source: Option<Source<'_>>,
    state: *mut RawState,
    request: &mut RawInterval,
    wanted: Option<mbus::Interval>,
) -> Result {
    // A receiver's `VIDIOC_G_PARM` and `VIDIOC_S_PARM` alone pass the active state for a try.
    if request.which != TRY || state != active_state(subdev) {
        return Err(ENOIOCTLCMD);
    }
    let interval = match driver.bridge() {
        Some(bridge) => bridge.interval(source, wanted)?,
        None => driver.frame_interval().ok_or(ENOIOCTLCMD)?,
    };
    request.interval = interval.into_raw();
    Ok(())
}

/// Returns the active state's address, for a callback that has reached the driver.
fn active_state(subdev: &Subdevice) -> *mut RawState {
    // SAFETY: The subdevice is valid. The field is set before the driver can be reached, and stays.
    unsafe { (*subdev.as_raw()).active_state }
}

/// The driver's lock must be held.
unsafe fn is_streaming(subdev: &Subdevice) -> bool {
    // SAFETY: Without routing, the call reads only `enabled_pads`, for which that lock is enough.
    unsafe { bindings::v4l2_subdev_is_streaming(subdev.as_raw()) }
}

fn timings_capabilities(driver: &dyn Operations) -> Result<dv::Capabilities> {
    let capabilities = driver.timings_capabilities();
    match capabilities.pixel_clock.is_empty() {
        true => Err(ENOIOCTLCMD),
        false => Ok(capabilities),
    }
}

unsafe extern "C" fn s_dv_timings(
    raw: *mut RawSubdev,
    _pad: c_uint,
    timings: *mut bindings::v4l2_dv_timings,
) -> c_int {
    // SAFETY: `raw` is a subdevice's, and the timings are valid and not shared.
    let (subdev, timings) = unsafe { (Subdevice::from_raw(raw), &mut *timings) };
    status(subdev.lock_and_call(&mut |driver, active| {
        timings_capabilities(driver)?;
        let Some(wanted) = dv::Timings::from_raw(timings) else {
            dev_err!(subdev.dev, "only progressive timings are supported\n");
            return Err(EINVAL);
        };
        driver.set_timings(active, &wanted)?;
        driver.timings().store(timings);
        publish_link_frequency(driver, active)
    }))
}

#[cfg(CONFIG_VIDEO_ADV_DEBUG)]
unsafe extern "C" fn s_register(
    raw: *mut RawSubdev,
    register: *const bindings::v4l2_dbg_register,
) -> c_int {
    // SAFETY: `raw` is a subdevice's, and `register` is valid.
    let (subdev, address, value) =
        unsafe { (Subdevice::from_raw(raw), (*register).reg, (*register).val) };
    status(subdev.call(|driver| driver.write_register(address.try_into()?, value.try_into()?)))
}

unsafe extern "C" fn log_status(raw: *mut RawSubdev) -> c_int {
    let log = |driver: &dyn Operations| {
        driver.log_status();
        Ok(())
    };
    // SAFETY: `raw` is a subdevice's. The controls are logged once the lock is free again.
    unsafe {
        let subdev = Subdevice::from_raw(raw);
        match subdev.call(log) {
            // The core would show a volatile pixel rate without reading it.
            Ok(()) if subdev.kind == Kind::Bridge => 0,
            Ok(()) => bindings::v4l2_ctrl_subdev_log_status(raw),
            Err(error) => error.to_errno(),
        }
    }
}

unsafe extern "C" fn get_pixel_rate(control: *mut bindings::v4l2_ctrl) -> c_int {
    // SAFETY: The control is valid and locked, and belongs to the `Handler` of a `Subdevice`. Only
    // the pixel rate is volatile, and that is an `s64`.
    let (subdev, value) = unsafe {
        let subdev = &*container_of!(Handler::of(control), Subdevice, controls);
        (subdev, &mut *(*control).p_new.p_s64)
    };
    status(subdev.ask(&mut |driver, source| {
        *value = driver.bridge().ok_or(EINVAL)?.pixel_rate(source).into();
        Ok(())
    }))
}

unsafe extern "C" fn set_test_pattern(control: *mut bindings::v4l2_ctrl) -> c_int {
    // SAFETY: The control is valid, and belongs to the `Handler` of a `Subdevice`.
    let (subdev, value) = unsafe {
        let subdev = &*container_of!(Handler::of(control), Subdevice, controls);
        (subdev, (*control).val)
    };
    status(subdev.call(|driver| driver.set_test_pattern(value.try_into()?)))
}

unsafe extern "C" fn pre_streamon(raw: *mut RawSubdev, _flags: u32) -> c_int {
    // SAFETY: `raw` is a subdevice's.
    status(unsafe { Subdevice::from_raw(raw) }.call(|driver| driver.prepare_stream()))
}

unsafe extern "C" fn post_streamoff(raw: *mut RawSubdev) -> c_int {
    // SAFETY: `raw` is a subdevice's.
    status(unsafe { Subdevice::from_raw(raw) }.call(|driver| {
        driver.unprepare_stream();
        Ok(())
    }))
}

unsafe extern "C" fn s_stream(raw: *mut RawSubdev, on: c_int) -> c_int {
    // SAFETY: `raw` is a subdevice's.
    let subdev = unsafe { Subdevice::from_raw(raw) };
    status(
        subdev.lock_and_call(&mut |driver, active| subdev.set_streaming(driver, active, on != 0)),
    )
}

unsafe extern "C" fn enable_streams(
    raw: *mut RawSubdev,
    _: *mut RawState,
    _: u32,
    _: u64,
) -> c_int {
    // SAFETY: Only `v4l2_subdev_enable_streams()` calls this operation, and it locks the state.
    unsafe { switch_streams(raw, true) }
}

unsafe extern "C" fn disable_streams(
    raw: *mut RawSubdev,
    _: *mut RawState,
    _: u32,
    _: u64,
) -> c_int {
    // SAFETY: Only `v4l2_subdev_disable_streams()` calls this operation, and it locks the state.
    unsafe { switch_streams(raw, false) }
}

/// The state lock must be held.
unsafe fn switch_streams(raw: *mut RawSubdev, on: bool) -> c_int {
    // SAFETY: `raw` is a subdevice's, and the caller holds its state lock.
    status(unsafe {
        let subdev = Subdevice::from_raw(raw);
        subdev.call_locked(&mut |driver, active| subdev.set_streaming(driver, active, on))
    })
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
