// SPDX-License-Identifier: GPL-2.0

//! V4L2 subdevices.
//!
//! A driver creates a [`Subdevice`], implements [`Operations`], and joins the two in a
//! [`Registration`]. Dropping the registration stops the stream, waits for the callbacks in flight
//! and drops the driver's object. The C structures stay behind, answering [`ENODEV`], for as long
//! as an open node or a running pipeline points to them.
//!
//! One mutex covers the active state, the try states and the controls, and every method of
//! [`Operations`] runs under it.
//!
//! C header: [`include/media/v4l2-subdev.h`](srctree/include/media/v4l2-subdev.h)

mod callbacks;
mod controls;
mod events;
mod operations;
mod registration;
mod state;
mod upstream;

pub use controls::Controls;
pub use operations::{InputStatus, Operations};
pub use registration::Registration;
pub(crate) use registration::{exit, init};
pub use state::{Active, State};

use crate::bindings;
use core::{fmt::Write, mem::ManuallyDrop, ptr};
use kernel::{
    container_of,
    device::{Bound, Device},
    error::to_result,
    new_mutex,
    prelude::*,
    str::NullTerminatedFormatter,
    sync::{aref::ARef, atomic::Atomic, Arc, Mutex, MutexGuard},
    types::Opaque,
};

/// The index of a pad.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Pad(pub u32);

/// Which way video passes through a pad.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Direction {
    /// Into the subdevice.
    Sink,
    /// Out of the subdevice.
    Source,
}

/// A `MEDIA_ENT_F_*` entity function.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Function(u32);

impl Function {
    /// Converts video from one kind of bus to another.
    pub const INTERFACE_BRIDGE: Self = Self(bindings::MEDIA_ENT_F_VID_IF_BRIDGE);
}

/// What a subdevice is made of.
pub struct Description<'a> {
    /// What it does.
    pub function: Function,
    /// Its pads, numbered like the ports of its firmware node. Exactly one must be a source.
    pub pads: &'a [Direction],
    /// Its controls.
    pub controls: Controls,
}

/// Where a [`Subdevice`] is in its life. It only moves forward.
#[derive(Clone, Copy, Eq, PartialEq)]
enum Stage {
    New,
    /// It has a driver, but no active state yet.
    Starting,
    Registered,
    /// It takes no new file handles.
    Leaving,
}

impl Stage {
    fn leave(&mut self) {
        if *self == Self::Registered {
            *self = Self::Leaving;
        }
    }
}

/// What the state lock protects, besides the C state and controls.
struct Inner {
    stage: Stage,
    driver: Option<Arc<dyn Operations>>,
    upstream: upstream::Upstream,
    /// Subscriptions to source change events.
    watchers: usize,
}

/// A `struct v4l2_subdev` with its pads, controls and notifier.
///
/// # Invariants
///
/// - `raw` is an initialized subdevice whose entity has `pads`, and `source` is one of them.
/// - `inner`'s mutex is the lock of `raw`'s states and of its control handler.
/// - Once `raw` has an active state, it keeps it until it is dropped.
/// - The V4L2 core refers to `self` only while the list in `registration` keeps it alive.
#[pin_data(PinnedDrop)]
pub struct Subdevice {
    #[pin]
    raw: Opaque<bindings::v4l2_subdev>,
    #[pin]
    notifier: Opaque<bindings::v4l2_async_notifier>,
    #[pin]
    controls: controls::Handler,
    #[pin]
    inner: Mutex<Inner>,
    #[pin]
    listeners: Mutex<events::Listeners>,
    /// Held by the V4L2 core around each ioctl on the node.
    #[pin]
    ioctl: Mutex<()>,
    /// Calls to `open()` that are between the `init_state` and the `open` callback.
    opening: Atomic<u32>,
    /// Set once the registration has been dropped.
    gone: Atomic<bool>,
    pads: KVec<Opaque<bindings::media_pad>>,
    source: Pad,
    dev: ARef<Device>,
}

// SAFETY: The C structures are not tied to a thread.
unsafe impl Send for Subdevice {}

// SAFETY: The C structures are changed only under the mutexes in `Self` or the V4L2 core's own.
unsafe impl Sync for Subdevice {}

impl Subdevice {
    /// Creates a subdevice for `dev`, named after its driver and itself.
    pub fn new(dev: &Device<Bound>, description: &Description<'_>) -> Result<Arc<Self>> {
        let mut pads = KVec::new();
        let mut source = None;
        for (index, direction) in (0..).zip(description.pads) {
            let flags = match direction {
                Direction::Sink => bindings::MEDIA_PAD_FL_SINK,
                Direction::Source if source.replace(Pad(index)).is_some() => return Err(EINVAL),
                Direction::Source => bindings::MEDIA_PAD_FL_SOURCE,
            };
            let pad = bindings::media_pad {
                flags: flags as c_ulong,
                ..Default::default()
            };
            pads.push(Opaque::new(pad), GFP_KERNEL)?;
        }

        let this = Arc::pin_init(
            try_pin_init!(Self {
                raw: Opaque::zeroed(),
                notifier: Opaque::zeroed(),
                controls <- controls::Handler::new(&description.controls),
                inner <- new_mutex!(
                    Inner {
                        stage: Stage::New,
                        driver: None,
                        upstream: upstream::Upstream::None,
                        watchers: 0,
                    },
                    "Subdevice::inner"
                ),
                listeners <- new_mutex!(events::Listeners::NONE, "Subdevice::listeners"),
                ioctl <- new_mutex!((), "Subdevice::ioctl"),
                opening: Atomic::new(0),
                gone: Atomic::new(false),
                pads,
                source: source.ok_or(EINVAL)?,
                dev: dev.into(),
            }),
            GFP_KERNEL,
        )?;

        // SAFETY: `this` is pinned and not shared yet, and everything that the C structures are
        // given to point to is static or a part of it. A bound device has a driver, with a name.
        unsafe {
            let raw = this.as_raw();
            bindings::v4l2_subdev_init(raw, &callbacks::TABLES.subdev);
            (*raw).internal_ops = &callbacks::TABLES.internal;
            (*raw).flags =
                bindings::V4L2_SUBDEV_FL_HAS_DEVNODE | bindings::V4L2_SUBDEV_FL_HAS_EVENTS;
            (*raw).dev = kapi::device::as_raw(dev);
            (*raw).state_lock = mutex_as_raw(&this.inner);
            (*raw).ctrl_handler = this
                .controls
                .fill(&description.controls, (*raw).state_lock)?;
            (*raw).entity.function = description.function.0;
            (*raw).entity.ops = &callbacks::TABLES.entity;

            let driver = CStr::from_char_ptr((*(*kapi::device::as_raw(dev)).driver).name);
            let mut name = NullTerminatedFormatter::new(&mut (*raw).name).ok_or(EINVAL)?;
            name.write_fmt(fmt!("{driver} {}", dev.name()))?;

            let count = u16::try_from(this.pads.len())?;
            let pads = Opaque::cast_into(this.pads.as_ptr());
            to_result(bindings::media_entity_pads_init(
                &raw mut (*raw).entity,
                count,
                pads,
            ))?;
        }
        Ok(this)
    }

    /// Runs `f` under the state lock, as if it were a method of [`Operations`].
    ///
    /// Fails with [`ENODEV`] unless the subdevice has a [`Registration`]. Deadlocks if it is called
    /// from one of those methods.
    pub fn with_active<R>(&self, f: impl FnOnce(&mut Active<'_>) -> Result<R>) -> Result<R> {
        self.call(&mut self.inner.lock(), |_, active| f(active))
    }

    /// Runs `f` with the driver, if it is still there.
    fn call<R>(
        &self,
        inner: &mut Inner,
        f: impl FnOnce(&dyn Operations, &mut Active<'_>) -> Result<R>,
    ) -> Result<R> {
        let driver = inner
            .driver
            .clone()
            .filter(|_| inner.stage != Stage::Starting);
        let driver = driver.ok_or(ENODEV)?;
        // INVARIANT: The only `Inner` that callers can borrow is this subdevice's.
        f(
            &*driver,
            &mut Active {
                subdev: self,
                inner,
            },
        )
    }

    /// Returns a guard for the state lock that does not unlock it.
    ///
    /// # Safety
    ///
    /// C code further up the stack must hold the lock, and no other guard may exist.
    unsafe fn assume_locked(&self) -> ManuallyDrop<MutexGuard<'_, Inner>> {
        // SAFETY: The caller owns the lock.
        ManuallyDrop::new(unsafe { MutexGuard::new(&self.inner, ()) })
    }

    /// # Safety
    ///
    /// `raw` must be the `raw` field of a [`Subdevice`] that is alive for `'a`.
    unsafe fn from_raw<'a>(raw: *mut bindings::v4l2_subdev) -> &'a Self {
        // SAFETY: The caller guarantees it.
        unsafe { &*container_of!(Opaque::cast_from(raw), Self, raw) }
    }

    fn as_raw(&self) -> *mut bindings::v4l2_subdev {
        self.raw.get()
    }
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
fn mutex_as_raw<T>(mutex: &Mutex<T>) -> *mut bindings::mutex {
    // CAST: `Lock` is `repr(C)` and starts with the C lock.
    ptr::from_ref(mutex).cast_mut().cast()
}
