// SPDX-License-Identifier: GPL-2.0

//! Starting and stopping the subdevice that feeds a sink pad.

use crate::bindings;
use kapi::compat::code::{EALREADY, ENOLINK};
use kernel::{device::Device, error::to_result, prelude::*, types::Opaque};

/// The mask of the one stream on a pad.
const STREAM: u64 = 1;

/// # Invariants
///
/// In `Bound`, `raw` is a valid subdevice as long as [`has_connection`] holds for its owner's
/// notifier, and during that notifier's `unbind` callback.
pub(super) enum Upstream {
    None,
    Waiting {
        sink: u16,
    },
    Bound {
        sink: u16,
        raw: *mut bindings::v4l2_subdev,
        pad: u32,
        /// Whether it had an active state when it was bound.
        stateful: bool,
        started: bool,
    },
}

// SAFETY: A subdevice may be used from any thread.
unsafe impl Send for Upstream {}

/// Returns whether the core has a source bound. One with several connections can leave without a
/// word, because the core calls `unbind` for only the last.
pub(super) fn has_connection(notifier: &Opaque<bindings::v4l2_async_notifier>) -> bool {
    // SAFETY: The notifier is valid, and the pointer that is read is only compared.
    unsafe {
        let done = &raw mut (*notifier.get()).done_list;
        (&raw const (*done).next).read_volatile() != done
    }
}

/// Returns whether the V4L2 core can still start or stop `raw`. Some receivers unregister their
/// subdevices before they end the connections, and some sources free their state before they do.
///
/// # Safety
///
/// `raw` must be valid.
unsafe fn is_whole(raw: *mut bindings::v4l2_subdev, stateful: bool) -> bool {
    // SAFETY: The caller guarantees it, and the pointers that are read are only compared.
    let (media, state) = unsafe {
        let media = (&raw const (*raw).entity.graph_obj.mdev).read_volatile();
        (media, (&raw const (*raw).active_state).read_volatile())
    };
    !(media.is_null() || stateful && state.is_null())
}

impl Upstream {
    pub(super) fn forget(&mut self) {
        if let Self::Bound { sink, .. } = *self {
            *self = Self::Waiting { sink };
        }
    }

    /// # Safety
    ///
    /// The owner's notifier must have a connection.
    pub(super) unsafe fn start(&mut self) -> Result {
        let Self::Bound {
            raw,
            pad,
            stateful,
            started,
            ..
        } = self
        else {
            return Err(ENOLINK);
        };
        // SAFETY: By the invariant `raw` is valid.
        if !unsafe { is_whole(*raw, *stateful) } {
            return Err(ENOLINK);
        }
        if !*started {
            // SAFETY: `raw` is valid, with its media device and its state.
            let result = unsafe { bindings::v4l2_subdev_enable_streams(*raw, *pad, STREAM) };
            // A source that failed to stop is still running, and must not block every restart.
            if result != EALREADY.to_errno() {
                to_result(result)?;
            }
            *started = true;
        }
        Ok(())
    }

    /// # Safety
    ///
    /// The owner's notifier must have a connection, or be in its `unbind` callback.
    pub(super) unsafe fn stop(&mut self, owner: &Device) {
        let Self::Bound {
            raw,
            pad,
            stateful,
            started: started @ true,
            ..
        } = self
        else {
            return;
        };
        *started = false;
        // SAFETY: By the invariant `raw` is valid.
        if !unsafe { is_whole(*raw, *stateful) } {
            return;
        }
        // SAFETY: `raw` is valid, with its media device and its state.
        let result = unsafe { bindings::v4l2_subdev_disable_streams(*raw, *pad, STREAM) };
        if let Err(error) = to_result(result) {
            dev_err!(owner, "cannot stop the source: {error:?}\n");
        }
    }
}
