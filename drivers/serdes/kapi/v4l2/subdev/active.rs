// SPDX-License-Identifier: GPL-2.0

//! What a driver can do to its subdevice while it has both locks.

use super::{
    controls::Handler,
    source::Source,
    state::State,
    upstream::{has_connection, Upstream},
};
use crate::bindings;
use kapi::compat::code::ENOLINK;
use kernel::{device::Device, prelude::*, types::Opaque};

/// A registered subdevice whose state lock is held.
///
/// # Invariants
///
/// The fields are parts of one subdevice, which has an active state and all its controls. Its state
/// lock and its driver's lock are held.
pub struct Active<'a> {
    pub(super) raw: &'a Opaque<bindings::v4l2_subdev>,
    pub(super) notifier: &'a Opaque<bindings::v4l2_async_notifier>,
    pub(super) controls: &'a Handler,
    pub(super) upstream: &'a mut Upstream,
    pub(super) dev: &'a Device,
}

impl Active<'_> {
    /// Returns the active state.
    pub fn state(&mut self) -> State<'_> {
        // SAFETY: By the invariant there is an active state, and `self` holds its lock.
        unsafe { State::from_raw((*self.raw.get()).active_state) }
    }

    /// Returns whether the stream runs.
    pub fn is_streaming(&self) -> bool {
        // SAFETY: The subdevice is valid, and the state lock is held.
        unsafe { bindings::v4l2_subdev_is_streaming(self.raw.get()) }
    }

    /// Sets `V4L2_CID_PIXEL_RATE`, and tells its subscribers.
    pub fn set_pixel_rate(&mut self, rate: u64) -> Result {
        // SAFETY: By the invariant the controls exist, and their lock is held.
        unsafe { self.controls.set_pixel_rate(rate) }
    }

    /// Returns the upstream subdevice, while its driver is bound.
    #[inline]
    pub fn source(&self) -> Option<Source<'_>> {
        // SAFETY: The notifier is the owner's.
        unsafe { self.upstream.source(self.notifier) }
    }

    /// Starts the upstream subdevice, if there is one and it is stopped.
    ///
    /// Fails with [`ENOLINK`] while its driver is not bound.
    pub fn start_upstream(&mut self) -> Result {
        match self.upstream {
            Upstream::None => Ok(()),
            // SAFETY: The notifier is the owner's, and has a connection.
            _ if has_connection(self.notifier) => unsafe { self.upstream.start() },
            _ => Err(ENOLINK),
        }
    }

    /// Undoes [`Self::start_upstream`].
    pub fn stop_upstream(&mut self) {
        if has_connection(self.notifier) {
            // SAFETY: The notifier is the owner's, and has a connection.
            unsafe { self.upstream.stop(self.dev) };
        }
    }
}
