// SPDX-License-Identifier: GPL-2.0

//! Finding the subdevice that feeds a sink pad, through an asynchronous notifier.
//!
//! C header: [`include/media/v4l2-async.h`](srctree/include/media/v4l2-async.h)

use super::{controls::Kind, object::Subdevice, pad::Pad, upstream::Upstream};
use crate::bindings;
use core::ptr;
use kapi::graph::Endpoint;
use kernel::{
    container_of,
    error::{from_err_ptr, to_result},
    prelude::*,
    types::Opaque,
};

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
        // The core would recurse for ever, to find out whether the chain is complete.
        if endpoint.remote().and_then(|remote| remote.device()) == endpoint.device() {
            return Err(endpoint.reject(fmt!("remote-endpoint leads back to the same device")));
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

    /// Stops and unbinds the upstream subdevice, and stops waiting for one.
    pub(super) fn forget_upstream(&self) {
        let _ = self.lock_and_call(&mut |_, active| {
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
    /// `source` must be valid, and in the same media device as `self`.
    unsafe fn create_link(
        &self,
        source: *mut bindings::v4l2_subdev,
        pad: u32,
        sink: u16,
    ) -> Result {
        // SAFETY: Both entities are registered, and the call checks the pads.
        to_result(unsafe {
            bindings::media_create_pad_link(
                &raw mut (*source).entity,
                u16::try_from(pad)?,
                &raw mut (*self.as_raw()).entity,
                sink,
                bindings::MEDIA_LNK_FL_ENABLED | bindings::MEDIA_LNK_FL_IMMUTABLE,
            )
        })
    }

    /// Adds `self` to `media` if it is not there yet, and likewise the subdevices that it feeds.
    ///
    /// Microchip's ISC gets its media device only after it has bound those that it finds at once.
    /// The core takes them out again as if it had added them.
    ///
    /// # Safety
    ///
    /// The caller must be [`bound`], and `media` that of the receiver that `self` is bound to.
    unsafe fn join(&self, media: *mut bindings::media_device) -> Result {
        // SAFETY: The core's lock keeps the chain as it is. A notifier that has these operations is
        // that of a `Subdevice`.
        unsafe {
            let entity = &raw mut (*self.as_raw()).entity;
            if !(*entity).graph_obj.mdev.is_null() {
                return Ok(());
            }
            to_result(bindings::media_device_register_entity(media, entity))
                .inspect_err(|_| (*entity).graph_obj.mdev = ptr::null_mut())?;
            let parent = (*self.notifier.get()).parent;
            if parent.is_null() || !ptr::eq((*parent).ops, &OPERATIONS) {
                return Ok(());
            }
            let next = Self::from_notifier(parent);
            next.join(media)?;
            if let Upstream::Bound {
                sink,
                pad,
                linked: linked @ false,
                ..
            } = &mut next.inner.lock().upstream
            {
                next.create_link(self.as_raw(), *pad, *sink)?;
                *linked = true;
            }
        }
        Ok(())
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
        let (receiver, theirs) = unsafe { ((*self.as_raw()).v4l2_dev, (*raw).v4l2_dev) };
        if receiver.is_null() {
            return Err(ENODEV);
        }
        // SAFETY: A receiver is valid while a subdevice is registered with it.
        let media = unsafe { (*receiver).mdev };
        if !media.is_null() {
            // This comes first, since the receiver links to `self` whatever becomes of the source.
            // SAFETY: This is `bound`, and `media` is the receiver's.
            unsafe { self.join(media)? };
        }
        if theirs != receiver {
            // That receiver could take it away unannounced.
            dev_err!(self.dev, "the source already feeds another receiver\n");
            return Ok(());
        }
        // SAFETY: `raw` is valid.
        let (joined, pad) = unsafe {
            let (entity, source) = (&raw mut (*raw).entity, bindings::MEDIA_PAD_FL_SOURCE);
            let pad = bindings::media_entity_get_fwnode_pad(entity, endpoint, source as c_ulong);
            ((*entity).graph_obj.mdev, pad)
        };
        let linked = !media.is_null() && joined == media;
        if linked {
            to_result(pad)?;
        } else if self.kind != Kind::Bridge {
            return Err(ENODEV);
        }
        // An older sensor has no pads, and takes the number 0.
        let pad = u32::try_from(pad).unwrap_or(0);
        if linked {
            // SAFETY: `raw` is valid, and both are a part of `media`.
            unsafe { self.create_link(raw, pad, sink)? };
        }
        // INVARIANT: The driver of `raw` frees it only after the core has ended the connection, and
        // has returned from `unbind`.
        self.inner.lock().upstream = Upstream::Bound {
            sink,
            raw,
            pad,
            linked,
            // SAFETY: `raw` is valid.
            stateful: !unsafe { (*raw).active_state }.is_null(),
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
    subdev.inner.lock().upstream.forget();
    // SAFETY: This is `bound`, and the connection matches by firmware node.
    let result = unsafe { subdev.link(raw, (*connection).match_.__bindgen_anon_1.fwnode) };
    if let Err(error) = result {
        dev_err!(subdev.dev, "cannot link the source: {error:?}\n");
    }
    // An error would fail the probe of whichever driver came last, and oops in Linux 6.18's core.
    // A stream fails to start instead.
    0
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
    // SAFETY: This is the notifier's `unbind` callback.
    unsafe { upstream.stop(&subdev.dev) };
    upstream.forget();
}
