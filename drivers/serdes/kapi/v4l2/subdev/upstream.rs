// SPDX-License-Identifier: GPL-2.0

//! Starting and stopping the subdevice that feeds a sink pad.

use super::source::Source;
use crate::bindings;
use core::mem;
use kapi::compat::code::{EALREADY, ENOLINK};
use kernel::{device::Device, prelude::*, types::Opaque};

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
        /// Whether there is a media device, with a link to it.
        linked: bool,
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

impl Upstream {
    pub(super) fn forget(&mut self) {
        if let Self::Bound { sink, .. } = *self {
            *self = Self::Waiting { sink };
        }
    }

    /// Returns the subdevice, if it can still be called. Some receivers unregister their subdevices
    /// before they end the connections, and some sources free their state before they do.
    ///
    /// # Safety
    ///
    /// The owner's notifier must have a connection, or be in its `unbind` callback.
    unsafe fn whole(&self) -> Option<Source<'_>> {
        let Self::Bound {
            raw,
            pad,
            linked,
            stateful,
            ..
        } = *self
        else {
            return None;
        };
        // SAFETY: By the invariant `raw` is valid. The pointers that are read are only compared.
        let gone = unsafe {
            (&raw const (*raw).v4l2_dev).read_volatile().is_null()
                || linked
                    && (&raw const (*raw).entity.graph_obj.mdev)
                        .read_volatile()
                        .is_null()
                || stateful && (&raw const (*raw).active_state).read_volatile().is_null()
        };
        // SAFETY: It is registered, and `unbind` needs `self` to itself before it can go. The
        // core omits that call for a source with a second connection, as `Source` allows for.
        (!gone).then(|| unsafe { Source::new(raw, pad, linked) })
    }

    /// # Safety
    ///
    /// `notifier` must be the owner's.
    pub(super) unsafe fn source(
        &self,
        notifier: &Opaque<bindings::v4l2_async_notifier>,
    ) -> Option<Source<'_>> {
        // SAFETY: The owner's notifier has a connection.
        has_connection(notifier).then(|| unsafe { self.whole() })?
    }

    /// Records whether the subdevice has been started, and returns whether that is a change.
    fn mark(&mut self, on: bool) -> bool {
        match self {
            Self::Bound { started, .. } => mem::replace(started, on) != on,
            _ => false,
        }
    }

    /// # Safety
    ///
    /// The owner's notifier must have a connection.
    pub(super) unsafe fn start(&mut self) -> Result {
        // SAFETY: The caller guarantees it.
        let source = unsafe { self.whole() }.ok_or(ENOLINK)?;
        if !matches!(self, Self::Bound { started: true, .. }) {
            match source.run(true) {
                // A source that failed to stop is still running, and must not block every restart.
                Err(error) if error != EALREADY => return Err(error),
                _ => self.mark(true),
            };
        }
        Ok(())
    }

    /// # Safety
    ///
    /// The owner's notifier must have a connection, or be in its `unbind` callback.
    pub(super) unsafe fn stop(&mut self, owner: &Device) {
        if !self.mark(false) {
            return;
        }
        // SAFETY: The caller guarantees it.
        if let Some(Err(error)) = unsafe { self.whole() }.map(|source| source.run(false)) {
            dev_err!(owner, "cannot stop the source: {error:?}\n");
        }
    }
}
