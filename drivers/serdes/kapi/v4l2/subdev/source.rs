// SPDX-License-Identifier: GPL-2.0

//! Calling the subdevice that feeds a sink pad.
//!
//! The questions are inline, so that only the drivers that ask them carry their code.

use super::class;
use crate::{bindings, mbus, parallel};
use bindings::{v4l2_ctrl as RawControl, v4l2_subdev_state as RawState};
use core::{marker::PhantomData, mem::offset_of, ptr};
use kernel::{
    error::{from_err_ptr, to_result},
    prelude::*,
    static_lock_class,
    sync::Mutex,
};

/// The mask of the one stream on a pad.
const STREAM: u64 = 1;

/// Whether a request is meant to take effect.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[repr(u32)]
pub enum Which {
    /// It only asks what would happen.
    Try = bindings::v4l2_subdev_format_whence_V4L2_SUBDEV_FORMAT_TRY,
    /// It is.
    Active = bindings::v4l2_subdev_format_whence_V4L2_SUBDEV_FORMAT_ACTIVE,
}

/// The upstream subdevice. An operation that it lacks fails with [`ENOIOCTLCMD`].
///
/// # Invariants
///
/// For `'a`, `raw` is a valid and registered subdevice, with a media device if `linked`, and keeps
/// its active state. That last part is up to its driver: one that frees the state before it
/// unregisters races with every caller, the V4L2 core included. So does the unbind of one that
/// also feeds another device, of which the core tells only one of the two.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    raw: *mut bindings::v4l2_subdev,
    pad: u32,
    linked: bool,
    lifetime: PhantomData<&'a ()>,
}

/// C's `v4l2_subdev_call()`, for a pad operation that the core has a wrapper for. It is `unsafe`.
macro_rules! call {
    ($source:expr, $operation:ident, $($argument:expr),*) => {{
        let own = (*(*$source.raw).ops).pad.as_ref().and_then(|pad| pad.$operation);
        match own.and((*bindings::v4l2_subdev_call_wrappers.pad).$operation) {
            Some(wrapper) => to_result(wrapper($source.raw, $($argument),*)),
            None => Err(ENOIOCTLCMD),
        }
    }};
}

impl Source<'_> {
    /// # Safety
    ///
    /// The arguments must meet the invariant for as long as the result lives.
    pub(super) unsafe fn new(raw: *mut bindings::v4l2_subdev, pad: u32, linked: bool) -> Self {
        Self {
            raw,
            pad,
            linked,
            lifetime: PhantomData,
        }
    }

    /// Starts or stops its stream.
    pub(super) fn run(self, on: bool) -> Result {
        // SAFETY: The subdevice is valid, and has the media device that the core's helpers need.
        to_result(unsafe {
            match (self.linked, on) {
                (true, true) => bindings::v4l2_subdev_enable_streams(self.raw, self.pad, STREAM),
                (true, false) => bindings::v4l2_subdev_disable_streams(self.raw, self.pad, STREAM),
                (false, _) => bindings::serdes_v4l2_subdev_run(self.raw, on),
            }
        })
    }

    /// Returns whether a media link leads to it.
    ///
    /// A receiver with no media device takes the nearest subdevice for the sensor, so nothing sets
    /// this one up unless its requests are passed on.
    #[inline]
    pub fn is_linked(self) -> bool {
        self.linked
    }

    /// Runs `f` with a locked state: a new one to try on, or the active one, which may be null.
    #[inline]
    fn with_state(self, which: Which, f: &mut dyn FnMut(*mut RawState) -> Result) -> Result {
        let mut only_pad = bindings::v4l2_subdev_pad_config::default();
        // SAFETY: The subdevice is valid, and the name and the key are static. A state's lock is an
        // initialized mutex. One that was made here is freed after it is unlocked, and has lost
        // `only_pad` by then. The active one lasts as the invariant says.
        unsafe {
            let state = match which {
                Which::Active => (*self.raw).active_state,
                Which::Try => {
                    let (name, key) = (
                        c"Source::try".as_char_ptr(),
                        class::as_raw(static_lock_class!().get_ref()),
                    );
                    from_err_ptr(bindings::__v4l2_subdev_state_alloc(self.raw, name, key))?
                }
            };
            // The core refuses to try anything on a state with no pads, as an older sensor's is.
            let lent = which == Which::Try && (*self.raw).entity.num_pads == 0;
            if lent {
                (*state).pads = &mut only_pad;
            }
            let guard = (!state.is_null()).then(|| Mutex::from_raw((*state).lock).lock());
            let result = f(state);
            drop(guard);
            if lent {
                (*state).pads = ptr::null_mut();
            }
            if which == Which::Try {
                bindings::__v4l2_subdev_state_free(state);
            }
            result
        }
    }

    /// Returns an entry in its list of bus codes.
    #[inline]
    pub fn code(self, index: u32) -> Result<mbus::Code> {
        let mut entry = bindings::v4l2_subdev_mbus_code_enum {
            pad: self.pad,
            which: Which::Active as u32,
            index,
            ..Default::default()
        };
        // SAFETY: The state is the subdevice's, and is locked.
        let ask = &mut |state| unsafe { call!(self, enum_mbus_code, state, &mut entry) };
        self.with_state(Which::Active, ask)?;
        Ok(mbus::Code(entry.code))
    }

    /// Returns the least and the greatest size in an entry of its list for `code`.
    #[inline]
    pub fn sizes(self, code: mbus::Code, index: u32) -> Result<[mbus::Size; 2]> {
        let mut entry = bindings::v4l2_subdev_frame_size_enum {
            pad: self.pad,
            which: Which::Active as u32,
            code: code.0,
            index,
            ..Default::default()
        };
        // SAFETY: The state is the subdevice's, and is locked.
        let ask = &mut |state| unsafe { call!(self, enum_frame_size, state, &mut entry) };
        self.with_state(Which::Active, ask)?;
        let size = |width, height| mbus::Size { width, height };
        Ok([
            size(entry.min_width, entry.min_height),
            size(entry.max_width, entry.max_height),
        ])
    }

    /// Returns its active format.
    #[inline]
    pub fn picture(self) -> Result<mbus::Picture> {
        let mut request = bindings::v4l2_subdev_format {
            pad: self.pad,
            which: Which::Active as u32,
            ..Default::default()
        };
        // SAFETY: The state is the subdevice's, and is locked.
        let ask = &mut |state| unsafe { call!(self, get_fmt, state, &mut request) };
        self.with_state(Which::Active, ask)?;
        Ok(mbus::Picture(request.format))
    }

    /// Asks it for `wanted`, and returns the format that it makes of that.
    #[inline]
    pub fn negotiate(self, wanted: &mbus::Picture, which: Which) -> Result<mbus::Picture> {
        let mut request = bindings::v4l2_subdev_format {
            pad: self.pad,
            which: which as u32,
            format: wanted.0,
            ..Default::default()
        };
        // SAFETY: The state is the subdevice's, and is locked.
        let ask = &mut |state| unsafe { call!(self, set_fmt, state, &mut request) };
        match self.with_state(which, ask) {
            Err(error) if error == ENOIOCTLCMD => self.picture(),
            result => result.map(|()| mbus::Picture(request.format)),
        }
    }

    /// Returns its frame interval, after asking it for `wanted`.
    #[inline]
    pub fn interval(self, wanted: Option<mbus::Interval>) -> Result<mbus::Interval> {
        let mut request = bindings::v4l2_subdev_frame_interval {
            pad: self.pad,
            interval: wanted.map(mbus::Interval::into_raw).unwrap_or_default(),
            ..Default::default()
        };
        let mut ask = |state, which: Which| {
            request.which = which as u32;
            // SAFETY: The state is the subdevice's, and is locked.
            unsafe {
                match wanted.map(|_| call!(self, set_frame_interval, state, &mut request)) {
                    Some(result) if result != Err(ENOIOCTLCMD) => result,
                    _ => call!(self, get_frame_interval, state, &mut request),
                }
            }
        };
        self.with_state(
            Which::Active,
            &mut |state| match ask(state, Which::Active) {
                // Another bridge answers only in the form that `v4l2_g_parm_cap()` asks in.
                Err(error) if error == ENOIOCTLCMD && !state.is_null() => ask(state, Which::Try),
                result => result,
            },
        )?;
        mbus::Interval::from_raw(request.interval).ok_or(ENOIOCTLCMD)
    }

    /// Returns how it drives its bus, if it says so and the bus is parallel.
    #[inline]
    pub fn bus(self) -> Option<parallel::Config> {
        let mut config = bindings::v4l2_mbus_config::default();
        // SAFETY: The operation takes no state, and `config` is valid for writes.
        unsafe { call!(self, get_mbus_config, self.pad, &mut config) }.ok()?;
        parallel::Config::from_raw(&config)
    }

    /// Returns its `V4L2_CID_PIXEL_RATE`, if it has one.
    ///
    /// Some sensors free their controls before they unregister, so the control is found and read
    /// under one hold of their lock, which the core's functions cannot do.
    #[inline]
    pub fn pixel_rate(self) -> Option<u64> {
        // SAFETY: The subdevice is valid, and its handler is a part of the same driver's data. One
        // with buckets is initialized. Its list and its controls' values are stable under its lock,
        // which is also the one that `g_volatile_ctrl` expects. The control's type is checked.
        unsafe {
            let handler = (*self.raw).ctrl_handler;
            if handler.is_null() || (&raw const (*handler).buckets).read_volatile().is_null() {
                return None;
            }
            let _guard = Mutex::from_raw((*handler).lock).lock();
            let head = &raw mut (*handler).ctrls;
            let mut node = head;
            let control = loop {
                node = (*node).next;
                if node == head {
                    return None;
                }
                let control = node
                    .byte_sub(offset_of!(RawControl, node))
                    .cast::<RawControl>();
                if (*control).id == bindings::V4L2_CID_PIXEL_RATE {
                    break control;
                }
            };
            if (*control).type_ != bindings::v4l2_ctrl_type_V4L2_CTRL_TYPE_INTEGER64 {
                return None;
            }
            let mut rate = *(*control).p_cur.p_s64;
            let volatile = (*control).flags & bindings::V4L2_CTRL_FLAG_VOLATILE as c_ulong != 0;
            let read = (*control).ops.as_ref().and_then(|ops| ops.g_volatile_ctrl);
            if let Some(read) = read.filter(|_| volatile && (*control).ncontrols == 1) {
                *(*control).p_new.p_s64 = rate;
                to_result(read(control)).ok()?;
                rate = *(*control).p_new.p_s64;
            }
            rate.try_into().ok()
        }
    }
}
