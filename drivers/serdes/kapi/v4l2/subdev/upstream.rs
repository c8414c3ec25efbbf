// SPDX-License-Identifier: GPL-2.0

//! The subdevice that feeds a sink pad, bound through an asynchronous notifier.
//!
//! C header: [`include/media/v4l2-async.h`](srctree/include/media/v4l2-async.h)

use super::{callbacks::status, Active, Pad, Subdevice};
use crate::bindings;
use kapi::{
    compat::code::{EALREADY, ENOLINK},
    graph::Endpoint,
};
use kernel::{
    container_of,
    error::{from_err_ptr, to_result},
    prelude::*,
    types::Opaque,
};

/// The mask of the one stream on a pad.
const STREAM: u64 = 1;

/// # Invariants
///
/// In `Bound`, `raw` is a subdevice that is registered with its owner's media device, as long as
/// [`Subdevice::has_connection`] holds, and during [`unbind`].
pub(super) enum Upstream {
    None,
    Waiting {
        sink: u16,
    },
    Bound {
        sink: u16,
        raw: *mut bindings::v4l2_subdev,
        pad: u32,
        started: bool,
    },
}

// SAFETY: A subdevice may be used from any thread.
unsafe impl Send for Upstream {}

impl Upstream {
    fn forget(&mut self) {
        if let Self::Bound { sink, .. } = *self {
            *self = Self::Waiting { sink };
        }
    }

    fn stop(&mut self, owner: &Subdevice) {
        let Self::Bound {
            raw,
            pad,
            started: started @ true,
            ..
        } = self
        else {
            return;
        };
        *started = false;
        // SAFETY: By the invariant `raw` is valid and has a media device.
        let result = unsafe { bindings::v4l2_subdev_disable_streams(*raw, *pad, STREAM) };
        if let Err(error) = to_result(result) {
            dev_err!(owner.dev, "cannot stop the source: {error:?}\n");
        }
    }
}

impl Active<'_> {
    /// Starts the upstream subdevice, if there is one and it is stopped.
    ///
    /// Fails with [`ENOLINK`] while its driver is not bound.
    pub fn start_upstream(&mut self) -> Result {
        match &mut self.inner.upstream {
            Upstream::Bound { .. } if !self.subdev.has_connection() => Err(ENOLINK),
            Upstream::None | Upstream::Bound { started: true, .. } => Ok(()),
            Upstream::Waiting { .. } => Err(ENOLINK),
            Upstream::Bound {
                raw, pad, started, ..
            } => {
                // SAFETY: By the invariant `raw` is valid and has a media device.
                let result = unsafe { bindings::v4l2_subdev_enable_streams(*raw, *pad, STREAM) };
                // A source that failed to stop is still running, and must not block every restart.
                if result != EALREADY.to_errno() {
                    to_result(result)?;
                }
                *started = true;
                Ok(())
            }
        }
    }

    /// Undoes [`Self::start_upstream`].
    pub fn stop_upstream(&mut self) {
        if self.subdev.has_connection() {
            self.inner.upstream.stop(self.subdev);
        }
    }
}

static OPERATIONS: bindings::v4l2_async_notifier_operations =
    bindings::v4l2_async_notifier_operations {
        bound: Some(bound),
        unbind: Some(unbind),
        complete: None,
        destroy: None,
    };

impl Subdevice {
    /// Waits for the subdevice at the far end of `endpoint`, to link it to `sink`.
    ///
    /// # Safety
    ///
    /// Call it once at most, and [`Self::forget_upstream`] afterwards even if it fails.
    pub(super) unsafe fn await_upstream(&self, sink: Pad, endpoint: &Endpoint<'_>) -> Result {
        let sink = u16::try_from(sink.0)?;
        if usize::from(sink) >= self.pads.len() || u32::from(sink) == self.source.0 {
            return Err(EINVAL);
        }
        self.inner.lock().upstream = Upstream::Waiting { sink };

        let notifier = self.notifier.get();
        // SAFETY: The notifier is pinned and not in use. The connection takes its own reference to
        // the remote endpoint.
        unsafe {
            bindings::v4l2_async_subdev_nf_init(notifier, self.as_raw());
            (*notifier).ops = &OPERATIONS;
            from_err_ptr(bindings::__v4l2_async_nf_add_fwnode_remote(
                notifier,
                endpoint.as_raw(),
                size_of::<bindings::v4l2_async_connection>() as c_uint,
            ))?;
            to_result(bindings::v4l2_async_nf_register(notifier))
        }
    }

    /// Returns whether the core has a source bound. One with several connections can leave without
    /// a word, because the core calls `unbind` for only the last.
    fn has_connection(&self) -> bool {
        // SAFETY: The notifier is valid, and the pointer that is read is only compared.
        unsafe {
            let done = &raw mut (*self.notifier.get()).done_list;
            (&raw const (*done).next).read_volatile() != done
        }
    }

    /// Stops and unbinds the upstream subdevice, and stops waiting for one.
    pub(super) fn forget_upstream(&self) {
        let _ = self.with_active(|active| {
            active.stop_upstream();
            Ok(())
        });
        // SAFETY: The notifier is zeroed or initialized, and both calls take either.
        unsafe {
            bindings::v4l2_async_nf_unregister(self.notifier.get());
            bindings::v4l2_async_nf_cleanup(self.notifier.get());
        }
    }

    /// # Safety
    ///
    /// `notifier` must be the notifier of a [`Subdevice`] that is alive for `'a`.
    unsafe fn from_notifier<'a>(notifier: *mut bindings::v4l2_async_notifier) -> &'a Self {
        // SAFETY: The caller guarantees it.
        unsafe { &*container_of!(Opaque::cast_from(notifier), Self, notifier) }
    }

    /// # Safety
    ///
    /// The caller must be [`bound`], with the subdevice that it was given and its endpoint.
    unsafe fn link(
        &self,
        raw: *mut bindings::v4l2_subdev,
        endpoint: *mut bindings::fwnode_handle,
    ) -> Result {
        let (Upstream::Waiting { sink } | Upstream::Bound { sink, .. }) =
            self.inner.lock().upstream
        else {
            return Err(EINVAL);
        };
        // SAFETY: Both subdevices are valid, and the core's lock keeps them registered.
        if unsafe { (*raw).v4l2_dev != (*self.as_raw()).v4l2_dev } {
            // That receiver could take it away unannounced. An error here would fail its probe.
            dev_err!(self.dev, "the source already feeds another receiver\n");
            self.inner.lock().upstream.forget();
            return Ok(());
        }
        // SAFETY: Both subdevices are valid and registered, `sink` was checked, and the link is
        // only made if they have a media device.
        let pad = unsafe {
            let entity = &raw mut (*raw).entity;
            if (*entity).graph_obj.mdev.is_null() {
                return Err(ENODEV);
            }
            let source = bindings::MEDIA_PAD_FL_SOURCE as c_ulong;
            let pad = bindings::media_entity_get_fwnode_pad(entity, endpoint, source);
            to_result(pad)?;
            let pad = u16::try_from(pad)?;
            to_result(bindings::media_create_pad_link(
                entity,
                pad,
                &raw mut (*self.as_raw()).entity,
                sink,
                bindings::MEDIA_LNK_FL_ENABLED | bindings::MEDIA_LNK_FL_IMMUTABLE,
            ))?;
            pad
        };
        // INVARIANT: The core ends the connection before it unregisters `raw`, and `unbind` comes
        // between the two.
        self.inner.lock().upstream = Upstream::Bound {
            sink,
            raw,
            pad: pad.into(),
            started: false,
        };
        Ok(())
    }
}

/// # Safety
///
/// Only the V4L2 core may call this.
unsafe extern "C" fn bound(
    notifier: *mut bindings::v4l2_async_notifier,
    raw: *mut bindings::v4l2_subdev,
    connection: *mut bindings::v4l2_async_connection,
) -> c_int {
    // SAFETY: Only `await_upstream` installs this callback.
    let subdev = unsafe { Subdevice::from_notifier(notifier) };
    // SAFETY: This is `bound`, and the connection matches by firmware node.
    let result = unsafe { subdev.link(raw, (*connection).match_.__bindgen_anon_1.fwnode) };
    status(result.inspect_err(|error| dev_err!(subdev.dev, "cannot link the source: {error:?}\n")))
}

/// # Safety
///
/// Only the V4L2 core may call this.
unsafe extern "C" fn unbind(
    notifier: *mut bindings::v4l2_async_notifier,
    _: *mut bindings::v4l2_subdev,
    _: *mut bindings::v4l2_async_connection,
) {
    // SAFETY: Only `await_upstream` installs this callback.
    let subdev = unsafe { Subdevice::from_notifier(notifier) };
    let upstream = &mut subdev.inner.lock().upstream;
    upstream.stop(subdev);
    upstream.forget();
}
