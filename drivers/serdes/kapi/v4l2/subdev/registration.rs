// SPDX-License-Identifier: GPL-2.0

//! Registering a subdevice, and freeing it once the V4L2 core has let go.
//!
//! The core counts no references to a subdevice. A node that is open points to it until the last
//! close, and writes to it even after the `release` callback; a running pipeline points to its pads
//! until it stops, with no callback at all. So a list keeps each subdevice alive, and is swept of
//! those that are no longer in use whenever another comes or goes.

use super::{
    object::{publish_link_frequency, Stage, Subdevice},
    operations::Operations,
    pad::Pad,
};
use crate::bindings;
use core::mem;
use kapi::{graph::Endpoint, list::List, time::Stopwatch};
use kernel::{
    device::{Bound, Device},
    error::to_result,
    prelude::*,
    sync::{
        atomic::{Acquire, Release},
        Arc,
    },
    time::{delay::fsleep, Delta},
};

kernel::sync::global_lock! {
    // SAFETY: `init` initializes it before any driver can register.
    unsafe(uninit) static SUBDEVICES: Mutex<List<Arc<Subdevice>>> = List::new();
}

/// # Safety
///
/// Call it once, before anything else in this crate.
pub(crate) unsafe fn init() {
    // SAFETY: The caller guarantees that this is the only call.
    unsafe { SUBDEVICES.init() };
}

/// Frees what is left. No node can be open, because that pins the driver's module and so this one.
pub(crate) fn exit() {
    sweep();
    // A leak is all that keeps a pipeline that is still running from writing to freed pads.
    mem::forget(mem::take(&mut *SUBDEVICES.lock()));
}

fn sweep() {
    let list = &mut *SUBDEVICES.lock();
    let unused = |subdev: &Arc<Subdevice>| !subdev.is_in_use();
    while list.find(unused).is_some() {
        list.remove(unused);
    }
}

impl Subdevice {
    fn is_in_use(&self) -> bool {
        // SAFETY: The subdevice is valid, and the pointer is only compared.
        let node = || unsafe { (&raw const (*self.as_raw()).devnode).read_volatile() };
        // Once the subdevice is gone, the core can only clear these fields, and that is the last
        // that it does with the node's subdevice or the pipeline's pad.
        self.gone.load(Acquire) == 0 || !node().is_null() || self.is_in_pipeline()
    }
}

/// Offers a [`Subdevice`] to receivers, until it is dropped.
///
/// Dropping it from a method of [`Operations`] deadlocks.
pub struct Registration(Arc<Subdevice>);

impl Registration {
    /// Registers `subdev`, which can only be done once.
    ///
    /// `upstream` is a sink pad and the local endpoint that leads to its source. That subdevice is
    /// linked to the pad when its driver is bound. The core pins the module of `dev`'s driver while
    /// a receiver is bound or the node is open.
    pub fn new(
        dev: &Device<Bound>,
        subdev: Arc<Subdevice>,
        driver: Arc<dyn Operations>,
        upstream: Option<(Pad, &Endpoint<'_>)>,
    ) -> Result<Self> {
        sweep();
        {
            let mut inner = subdev.inner.lock();
            if inner.stage != Stage::New {
                return Err(EBUSY);
            }
            inner.stage = Stage::Starting;
            inner.driver = Some(driver);
        }
        // From here on, an error is undone by the destructor.
        let this = Self(subdev);
        let subdev = &*this.0;
        SUBDEVICES.lock().push(this.0.clone())?;

        // SAFETY: The subdevice is initialized, and the stage lets only one caller get here.
        to_result(unsafe { bindings::serdes_v4l2_subdev_init_finalize(subdev.as_raw()) })?;
        subdev.inner.lock().stage = Stage::Registered;
        subdev.lock_and_call(&mut publish_link_frequency)?;

        if let Some((sink, endpoint)) = upstream {
            // SAFETY: This is the only call, and the destructor forgets the upstream.
            unsafe { subdev.await_upstream(sink, endpoint) }?;
        }
        // SAFETY: The subdevice is complete, and the list keeps it alive while the core uses it.
        // A bound device has a driver.
        to_result(unsafe {
            let module = (*(*kapi::device::as_raw(dev)).driver).owner;
            bindings::__v4l2_async_register_subdev(subdev.as_raw(), module)
        })?;
        Ok(this)
    }
}

impl Drop for Registration {
    fn drop(&mut self) {
        let subdev = &*self.0;

        // The core clears the subdevice's `v4l2_dev` before it unregisters the node, while `open()`
        // and the control ioctls follow that pointer unchecked. Keep both out until it is done.
        if let stage @ Stage::Registered = &mut subdev.inner.lock().stage {
            *stage = Stage::Leaving;
        }
        // The count stays up if a try state was made for another reason than `open()`.
        let start = Stopwatch::start();
        while subdev.opening.load(Acquire) != 0 && !start.has_reached(Delta::from_secs(1)) {
            fsleep(Delta::from_millis(1));
        }
        {
            let _ioctls = subdev.ioctl.lock();
            subdev.forget_upstream();
            // SAFETY: The subdevice is valid. The call does nothing if it is not registered.
            unsafe { bindings::v4l2_async_unregister_subdev(subdev.as_raw()) };
        }

        // The driver's destructor runs outside the lock.
        let driver = subdev.inner.lock().driver.take();
        drop(driver);
        subdev.gone.store(1, Release);
        sweep();
    }
}
