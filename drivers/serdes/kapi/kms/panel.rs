// SPDX-License-Identifier: GPL-2.0

//! Another driver's panel.
//!
//! A reference keeps a panel's memory, but not its driver. So calling a panel takes a proof that
//! the driver is there, which is a [`Bound`].
//!
//! C header: [`include/drm/drm_panel.h`](srctree/include/drm/drm_panel.h)

use crate::{bindings, compat, probe::Probe};
use core::{mem, ptr::NonNull};
use kapi::device;
use kernel::{
    device::{property::FwNode, Core, Device},
    prelude::*,
    sync::aref::ARef,
};

/// How far a panel has been brought up.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Stage {
    Off,
    Prepared,
    Enabled,
}

/// A panel that has been looked up. Its driver may be unbound at any time.
///
/// # Invariants
///
/// `raw` is a panel to which `self` holds a reference, and `dev` is its device.
pub(crate) struct Panel {
    raw: NonNull<bindings::drm_panel>,
    pub(crate) dev: ARef<Device>,
}

// SAFETY: Any thread may call a panel's functions and put a reference to it.
unsafe impl Send for Panel {}

impl Panel {
    pub(crate) fn find(node: &FwNode) -> Option<Self> {
        let raw = compat::find_panel(node)?;
        // SAFETY: The panel was listed a moment ago, so its driver was bound to this device.
        // C callers have no better hold on it: a panel has no reference to its device.
        let dev = unsafe { Device::get_device((*raw.as_ptr()).dev) };
        // INVARIANT: Both references have been taken above.
        Some(Self { raw, dev })
    }

    /// Has the driver core unbind `consumer` before the panel, and probe it again after the panel.
    ///
    /// Returns the panel of `node`, whose driver then stays bound for the rest of the probe of
    /// `consumer`, or [`EPROBE_DEFER`] if that driver is leaving or has gone.
    pub(crate) fn link(&self, consumer: &Device<Core<'_>>, node: &FwNode) -> Result<Self> {
        let supplier = device::as_raw(&self.dev);
        // A driver lists its panel before its probe has ended, and the lock waits for that end. It
        // then keeps the driver from going, and with it the link.
        // SAFETY: `supplier` is valid. The driver core also locks a supplier within its consumer,
        // and never a consumer within its supplier.
        unsafe { bindings::serdes_drm_device_lock(supplier) };
        // SAFETY: `supplier` is valid and locked, so a link to it stays until it is unlocked.
        let linked = unsafe { link_locked(device::as_raw(consumer), supplier) };
        // The driver may have been bound anew since the first look-up.
        let panel = linked.and_then(|()| Self::find(node).ok_or(EPROBE_DEFER));
        // SAFETY: `supplier` was locked above.
        unsafe { bindings::serdes_drm_device_unlock(supplier) };
        panel.and_then(|panel| match device::as_raw(&panel.dev) == supplier {
            true => Ok(panel),
            false => Err(EPROBE_DEFER),
        })
    }

    /// Returns the `DRM_MODE_CONNECTOR_*` that the panel states, if any.
    pub(crate) fn connector_type(&self) -> Option<u32> {
        // SAFETY: By the type invariant the panel is alive, and this is set before it is listed.
        let stated = unsafe { (*self.raw.as_ptr()).connector_type }.unsigned_abs();
        (stated != bindings::DRM_MODE_CONNECTOR_Unknown).then_some(stated)
    }

    pub(crate) fn prepares_previous_first(&self) -> bool {
        // SAFETY: As in `connector_type`.
        unsafe { (*self.raw.as_ptr()).prepare_prev_first }
    }
}

impl Drop for Panel {
    fn drop(&mut self) {
        // SAFETY: By the type invariant, the reference is ours to put.
        unsafe { bindings::drm_panel_put(self.raw.as_ptr()) }
    }
}

/// # Safety
///
/// Both devices must be valid and locked.
unsafe fn link_locked(consumer: *mut bindings::device, supplier: *mut bindings::device) -> Result {
    // SAFETY: By the safety requirement. The lock covers the supplier's status. A managed link
    // belongs to the driver core, which frees it only when one of its ends is bound, unbound or
    // deleted, and each of those takes that end's lock first.
    unsafe {
        if !bindings::serdes_drm_device_is_settled(supplier) {
            return Err(EPROBE_DEFER);
        }
        let flags = bindings::SERDES_DRM_LINK_AUTOPROBE_CONSUMER;
        let link = bindings::device_link_add(consumer, supplier, flags);
        if link.is_null() {
            return Err(EINVAL);
        }
        // The call leaves the flag out of a link that fw_devlink has made, and the core's lock for
        // the flags is private. With both ends locked, the one other writer is fw_devlink marking a
        // cycle. If the two collide, the flag that is lost affects only the order of probes.
        bindings::serdes_drm_link_set_autoprobe(link);
        // Only a link in this state makes an unbind of the supplier wait.
        match bindings::serdes_drm_link_is_probing(link) {
            true => Ok(()),
            false => Err(EPROBE_DEFER),
        }
    }
}

/// Takes the steps from where `panel` is to `stage`.
///
/// # Safety
///
/// `panel` must be valid, its functions must be there, and no other source may be switching it.
pub(crate) unsafe fn switch(panel: *mut bindings::drm_panel, stage: Stage) {
    let (prepare, enable) = (stage >= Stage::Prepared, stage == Stage::Enabled);
    // SAFETY: By the safety requirement, the panel may be called. Its own driver may change the
    // flags too, as at shutdown, but the DRM core checks them again.
    unsafe {
        if (*panel).enabled && !enable {
            bindings::drm_panel_disable(panel);
        }
        match ((*panel).prepared, prepare) {
            (true, false) => bindings::drm_panel_unprepare(panel),
            (false, true) => {
                // The panel does not know of a backlight that a boot loader has left on.
                bindings::serdes_drm_backlight_disable((*panel).backlight);
                bindings::drm_panel_prepare(panel);
            }
            _ => {}
        }
        if enable && (*panel).prepared && !(*panel).enabled {
            bindings::drm_panel_enable(panel);
        }
    }
}

/// A panel that may be called.
///
/// # Invariants
///
/// The panel's driver is bound, and no other driver switches the panel.
pub(crate) struct Bound(Panel);

impl Bound {
    /// # Safety
    ///
    /// The panel's driver must be bound, and the result must be dropped before that driver is
    /// removed. No other driver may switch the panel until then.
    pub(crate) unsafe fn new(panel: Panel) -> Self {
        // INVARIANT: By the safety requirement.
        Self(panel)
    }

    pub(crate) fn device(&self) -> &Device {
        &self.0.dev
    }

    pub(crate) fn switch(&mut self, stage: Stage) {
        // SAFETY: By the type invariant.
        unsafe { switch(self.0.raw.as_ptr(), stage) }
    }

    pub(crate) fn get_modes(&self, probe: &mut Probe) -> c_int {
        // SAFETY: By the invariants of both types.
        unsafe { bindings::drm_panel_get_modes(self.0.raw.as_ptr(), probe.as_raw()) }
    }

    /// Returns the slowest and the fastest pixel clock in hertz, if the panel gives those for a
    /// picture of this size.
    pub(crate) fn clock_range(&self, (width, height): (u16, u16)) -> Option<(u32, u32)> {
        const MOST: usize = 4;
        let panel = self.0.raw.as_ptr();
        // SAFETY: The timings are plain integers. By the type invariant the panel may be called,
        // and each call writes no more timings than it is told there is room for.
        let timings = unsafe {
            let mut timings: [bindings::display_timing; MOST] = mem::zeroed();
            match (*panel).funcs.as_ref()?.get_timings {
                Some(get_timings) => get_timings(panel, MOST as c_uint, timings.as_mut_ptr()),
                // `panel-lvds` passes only the typical values on.
                None => bindings::serdes_drm_get_panel_timing((*panel).dev, timings.as_mut_ptr()),
            };
            timings
        };
        let size = (width.into(), height.into());
        let mut timings = timings.iter();
        let timing = timings.find(|timing| (timing.hactive.typ, timing.vactive.typ) == size)?;
        Some((timing.pixelclock.min, timing.pixelclock.max))
    }

    pub(crate) fn orientation(&self) -> Option<bindings::drm_panel_orientation> {
        let panel = self.0.raw.as_ptr();
        // SAFETY: By the type invariant, the panel's driver and its functions are there.
        unsafe { Some((*panel).funcs.as_ref()?.get_orientation?(panel)) }
    }
}
