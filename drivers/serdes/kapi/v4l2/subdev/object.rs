// SPDX-License-Identifier: GPL-2.0

//! The subdevice itself, and the ways from it to its driver.

use super::{
    active::Active,
    class::Class,
    controls::{Handler, Kind},
    operations::Operations,
    pad::Pad,
    source::Source,
    upstream::Upstream,
};
use crate::bindings;
use core::ptr;
use kernel::{
    container_of,
    device::Device,
    prelude::*,
    sync::{aref::ARef, atomic::Atomic, Arc, Mutex},
    types::Opaque,
};

/// Where a [`Subdevice`] is in its life. It only moves forward.
#[derive(Clone, Copy, Eq, PartialEq)]
pub(super) enum Stage {
    New,
    /// It has a driver, but no active state yet.
    Starting,
    Registered,
    /// It has an active state, but takes no new file handles.
    Leaving,
}

/// What the driver's lock protects.
pub(super) struct Inner {
    pub(super) stage: Stage,
    pub(super) driver: Option<Arc<dyn Operations>>,
    pub(super) upstream: Upstream,
    /// Subscriptions to source change events.
    pub(super) watchers: usize,
}

impl Inner {
    /// Returns the driver and its source, if it is there and the subdevice has an active state.
    #[inline(never)]
    fn driver(&mut self) -> Result<(&dyn Operations, &mut Upstream)> {
        let ready = self.stage != Stage::Starting;
        let driver = self.driver.as_deref().filter(|_| ready).ok_or(ENODEV)?;
        Ok((driver, &mut self.upstream))
    }
}

/// Where events go. It has a lock of its own, so that they can be sent under any other.
///
/// # Invariants
///
/// `node` is null or valid. While `receiver` is set, the subdevice's `v4l2_dev` is valid.
pub(super) struct Listeners {
    pub(super) node: *mut bindings::video_device,
    pub(super) receiver: bool,
    /// A receiver can take an event only while one of these is set. Before it has made the node, or
    /// for a subdevice that it never starts, Tegra's would follow a null pointer.
    pub(super) streaming: bool,
    pub(super) watched: bool,
}

// SAFETY: A video device may be used from any thread.
unsafe impl Send for Listeners {}

/// A `struct v4l2_subdev` with its pads, controls and notifier.
///
/// # Invariants
///
/// - `raw` is an initialized subdevice whose entity has `pads`, and `source` is one of them.
/// - `state_lock` is the lock of `raw`'s states and of its control handler.
/// - From `Stage::Registered` on, `raw` has an active state. That and `raw.enabled_pads` change
///   only under both `state_lock` and `inner`'s lock, so either is enough to read them. The core
///   also stores to `enabled_pads`, under `state_lock`, the value that it has already.
/// - The V4L2 core refers to `self` only while the list of registrations keeps it alive.
#[pin_data(PinnedDrop)]
pub struct Subdevice {
    #[pin]
    pub(super) raw: Opaque<bindings::v4l2_subdev>,
    #[pin]
    pub(super) notifier: Opaque<bindings::v4l2_async_notifier>,
    #[pin]
    pub(super) controls: Handler,
    /// Held by the V4L2 core around each ioctl on the node. The locks below nest in their order.
    #[pin]
    pub(super) ioctl: Mutex<()>,
    #[pin]
    pub(super) state_lock: Mutex<()>,
    #[pin]
    pub(super) inner: Mutex<Inner>,
    #[pin]
    pub(super) listeners: Mutex<Listeners>,
    /// Subdevices in a chain take each other's `state_lock` and `inner`, so each has its own class.
    #[pin]
    pub(super) state_class: Class,
    #[pin]
    pub(super) inner_class: Class,
    /// Calls to `open()` that are between the `init_state` and the `open` callback.
    pub(super) opening: Atomic<i32>,
    /// 1 once the registration has been dropped. Not every kernel has an `Atomic<bool>`.
    pub(super) gone: Atomic<u32>,
    pub(super) pads: KVec<Opaque<bindings::media_pad>>,
    pub(super) source: Pad,
    pub(super) kind: Kind,
    pub(super) dev: ARef<Device>,
}

// SAFETY: The C structures are not tied to a thread.
unsafe impl Send for Subdevice {}

// SAFETY: The C structures are changed only under the mutexes in `Self` or the V4L2 core's own.
unsafe impl Sync for Subdevice {}

/// What is to be done with a driver and its locked subdevice.
pub(super) type Action<'a> = &'a mut dyn FnMut(&dyn Operations, &mut Active<'_>) -> Result;

/// What is to be asked of a driver and its source.
type Question<'a> = &'a mut dyn FnMut(&dyn Operations, Option<Source<'_>>) -> Result;

impl Subdevice {
    /// Runs `f` under the state lock, as if it were a method of [`Operations`].
    ///
    /// Fails with [`ENODEV`] unless the subdevice has a [`Registration`](super::Registration).
    /// Deadlocks if it is called from one of those methods.
    pub fn with_active<R>(&self, f: impl FnOnce(&mut Active<'_>) -> Result<R>) -> Result<R> {
        let (mut f, mut value) = (Some(f), None);
        self.lock_and_call(&mut |_, active| {
            value = f.take().map(|f| f(active)).transpose()?;
            Ok(())
        })?;
        value.ok_or(ENODEV)
    }

    /// Runs `f` with the driver, if it is there. The caller may or may not hold the state lock.
    pub(super) fn call(&self, f: impl FnOnce(&dyn Operations) -> Result) -> Result {
        f(self.inner.lock().driver()?.0)
    }

    /// Like [`Self::call`], with the upstream subdevice while that is bound.
    #[inline(never)]
    pub(super) fn ask(&self, f: Question<'_>) -> Result {
        let inner = &mut *self.inner.lock();
        let (driver, upstream) = inner.driver()?;
        // SAFETY: The notifier is the owner's.
        f(driver, unsafe { upstream.source(&self.notifier) })
    }

    /// Takes the state lock, and runs `f` with the driver if it is there.
    #[inline(never)]
    pub(super) fn lock_and_call(&self, f: Action<'_>) -> Result {
        let _state = self.state_lock.lock();
        // SAFETY: The state lock has just been taken.
        unsafe { self.call_locked(f) }
    }

    /// # Safety
    ///
    /// The caller must hold the state lock.
    pub(super) unsafe fn call_locked(&self, f: Action<'_>) -> Result {
        let inner = &mut *self.inner.lock();
        let (driver, upstream) = inner.driver()?;
        // INVARIANT: A subdevice with a driver is past `New`, and both locks are held.
        let mut active = Active {
            raw: &self.raw,
            notifier: &self.notifier,
            controls: &self.controls,
            upstream,
            dev: &self.dev,
        };
        f(driver, &mut active)
    }

    /// Starts or stops the stream without the V4L2 core's helpers, and keeps its record of it.
    ///
    /// Those helpers take the state lock themselves, and oops if there is no media device.
    pub(super) fn set_streaming(
        &self,
        driver: &dyn Operations,
        active: &mut Active<'_>,
        on: bool,
    ) -> Result {
        if active.is_streaming() == on {
            return Ok(());
        }
        self.listeners.lock().streaming = on;
        if on {
            driver
                .enable_stream(active)
                .inspect_err(|_| self.listeners.lock().streaming = false)?;
        } else {
            driver.disable_stream(active);
        }
        let pads = u64::from(on).checked_shl(self.source.0).unwrap_or(0);
        // SAFETY: The subdevice is valid, and `active` holds both its locks.
        unsafe { (*active.raw.get()).enabled_pads = pads };
        Ok(())
    }

    /// Returns whether a started media pipeline has any of the pads.
    pub(super) fn is_in_pipeline(&self) -> bool {
        // SAFETY: The pads are valid. The core sets the field under a lock of its own, so this is a
        // `READ_ONCE()`, and the pointer is only compared.
        let pipe = |pad: &Opaque<bindings::media_pad>| unsafe {
            (&raw const (*pad.get()).pipe).read_volatile()
        };
        self.pads.iter().any(|pad| !pipe(pad).is_null())
    }

    /// # Safety
    ///
    /// `raw` must be the `raw` field of a [`Subdevice`] that is alive for `'a`.
    pub(super) unsafe fn from_raw<'a>(raw: *mut bindings::v4l2_subdev) -> &'a Self {
        // SAFETY: The caller guarantees it.
        unsafe { &*container_of!(Opaque::cast_from(raw), Self, raw) }
    }

    pub(super) fn as_raw(&self) -> *mut bindings::v4l2_subdev {
        self.raw.get()
    }
}

/// Brings `V4L2_CID_LINK_FREQ` in line with the driver's bus configuration.
pub(super) fn publish_link_frequency(driver: &dyn Operations, active: &mut Active<'_>) -> Result {
    let frequency = driver.bus_config().link_frequency;
    // SAFETY: `active` holds the lock of its controls.
    unsafe { active.controls.set_link_frequency(frequency) };
    Ok(())
}

#[pinned_drop]
impl PinnedDrop for Subdevice {
    fn drop(self: Pin<&mut Self>) {
        // SAFETY: By the invariants the V4L2 core no longer refers to `self`. Both calls accept an
        // object that is only partly set up, and the mutex that the second takes is still there.
        unsafe {
            bindings::v4l2_subdev_cleanup(self.as_raw());
            self.controls.free();
        }
    }
}

/// Returns the `struct mutex` in `mutex`.
pub(super) fn mutex_as_raw<T>(mutex: &Mutex<T>) -> *mut bindings::mutex {
    // CAST: `Lock` is `repr(C)` and starts with the C lock.
    ptr::from_ref(mutex).cast_mut().cast()
}

/// Returns `result` as a C function does.
pub(super) fn status(result: Result) -> c_int {
    result.map_or_else(Error::to_errno, |()| 0)
}
