// SPDX-License-Identifier: GPL-2.0

//! Source change events.
//!
//! C header: [`include/media/v4l2-event.h`](srctree/include/media/v4l2-event.h)

use super::object::Subdevice;
use crate::bindings;
use core::ptr;
use kernel::prelude::*;

impl Subdevice {
    /// Tells the receiver and user space that the signal on pad 0 has come, gone or changed.
    ///
    /// Does nothing unless the subdevice is bound to a receiver, and streams or has a subscriber.
    pub fn notify_source_change(&self) {
        let mut event = bindings::v4l2_event {
            type_: bindings::V4L2_EVENT_SOURCE_CHANGE,
            ..Default::default()
        };
        event.u.src_change.changes = bindings::V4L2_EVENT_SRC_CH_RESOLUTION;

        // Not `v4l2_subdev_notify_event()`, which reads `devnode` while it may be freed.
        let listeners = self.listeners.lock();
        if listeners.receiver && (listeners.streaming || listeners.watched) {
            // SAFETY: The invariants of `Listeners` hold while it is locked. The first call takes a
            // null node, and neither keeps the event.
            unsafe {
                bindings::v4l2_event_queue(listeners.node, &event);
                bindings::serdes_v4l2_subdev_notify(
                    self.as_raw(),
                    bindings::SERDES_V4L2_DEVICE_NOTIFY_EVENT,
                    ptr::from_mut(&mut event).cast(),
                );
            }
        }
    }

    /// Counts a subscription in or out, and tells the driver of the first and the last.
    fn count_watcher(&self, change: isize) {
        let mut inner = self.inner.lock();
        let before = inner.watchers > 0;
        inner.watchers = inner.watchers.saturating_add_signed(change);
        let after = inner.watchers > 0;
        let mut listeners = self.listeners.lock();
        // The subscribers that remain may be those of an earlier receiver's node.
        listeners.watched = after && (change > 0 || listeners.watched);
        drop(listeners);
        if let Some(driver) = inner.driver.as_ref().filter(|_| before != after) {
            driver.set_watched(after);
        }
    }

    /// # Safety
    ///
    /// `subscription` must be valid, and made by [`subscribe`].
    unsafe fn from_subscription<'a>(
        subscription: *mut bindings::v4l2_subscribed_event,
    ) -> &'a Self {
        // SAFETY: A subscription's file handle keeps the node alive, and so the subdevice, which is
        // the node's driver data.
        unsafe {
            let node = (*(*subscription).fh).vdev;
            Self::from_raw(bindings::serdes_video_get_drvdata(node).cast())
        }
    }
}

// There is only one kind of change, so a newer event can simply take an older one's place.
static SUBSCRIPTION: bindings::v4l2_subscribed_event_ops = bindings::v4l2_subscribed_event_ops {
    add: Some(add),
    del: Some(remove),
    replace: None,
    merge: None,
};

/// # Safety
///
/// Only the V4L2 core may call this, for a [`Subdevice`].
pub(super) unsafe extern "C" fn subscribe(
    raw: *mut bindings::v4l2_subdev,
    handle: *mut bindings::v4l2_fh,
    wanted: *mut bindings::v4l2_event_subscription,
) -> c_int {
    // SAFETY: The core passes valid pointers.
    unsafe {
        if (*wanted).type_ != bindings::V4L2_EVENT_SOURCE_CHANGE {
            return bindings::v4l2_ctrl_subdev_subscribe_event(raw, handle, wanted);
        }
        // A receiver may pass on a handle of its own node, whose driver data is something else.
        if bindings::serdes_video_get_drvdata((*handle).vdev) != raw.cast() {
            return bindings::v4l2_src_change_event_subdev_subscribe(raw, handle, wanted);
        }
        bindings::v4l2_event_subscribe(handle, wanted, 1, &SUBSCRIPTION)
    }
}

/// # Safety
///
/// Only the V4L2 core may call this.
unsafe extern "C" fn add(subscription: *mut bindings::v4l2_subscribed_event, _: c_uint) -> c_int {
    // SAFETY: Only `subscribe` installs this callback.
    unsafe { Subdevice::from_subscription(subscription) }.count_watcher(1);
    0
}

/// # Safety
///
/// Only the V4L2 core may call this.
unsafe extern "C" fn remove(subscription: *mut bindings::v4l2_subscribed_event) {
    // SAFETY: Only `subscribe` installs this callback.
    unsafe { Subdevice::from_subscription(subscription) }.count_watcher(-1);
}
