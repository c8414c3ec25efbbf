// SPDX-License-Identifier: GPL-2.0

//! The panel at the end of a chain.
//!
//! The kernel's panel bridge calls its panel for as long as an encoder holds it, even after the
//! panel's driver has gone, and lights the backlight whether or not the link came up. So it is
//! given a [`Proxy`], which passes calls on only while that is safe and right.
//!
//! C header: [`include/drm/drm_panel.h`](srctree/include/drm/drm_panel.h)

use crate::{bindings, ladder::Phase};
use core::{mem, ptr::NonNull};
use kapi::{compat, device, property::Node};
use kernel::{
    device::{Bound, Device},
    error::from_err_ptr,
    new_mutex,
    prelude::*,
    sync::{
        aref::{ARef, AlwaysRefCounted},
        Mutex,
    },
    types::Opaque,
};

/// A panel that has been looked up. Its driver may be unbound at any time.
///
/// # Invariants
///
/// `raw` is a panel to which `self` holds a reference, and `dev` is its device.
pub(crate) struct Panel {
    raw: NonNull<bindings::drm_panel>,
    dev: ARef<Device>,
}

// SAFETY: Any thread may call a panel's functions and put a reference to it.
unsafe impl Send for Panel {}

impl Panel {
    pub(crate) fn find(node: &Node<'_>) -> Option<Self> {
        // SAFETY: The node is valid. One that is not a devicetree's becomes null, which
        // `of_drm_find_panel()` takes for a disabled node.
        let raw =
            unsafe { bindings::of_drm_find_panel(bindings::serdes_drm_to_of_node(node.as_raw())) };
        let raw = NonNull::new(from_err_ptr(raw).ok()?)?;
        if !compat::FOUND_PANEL_IS_COUNTED {
            // SAFETY: The panel was registered a moment ago, and this kernel offers no more.
            unsafe { bindings::drm_panel_get(raw.as_ptr()) };
        }
        // SAFETY: The panel was registered a moment ago, so its driver was bound to this device.
        // C callers have no better hold on it: a panel has no reference to its device.
        let dev = unsafe { Device::get_device((*raw.as_ptr()).dev) };
        // INVARIANT: Both references have been taken above.
        Some(Self { raw, dev })
    }

    /// Has the driver core unbind `consumer`, which must be probing, before the panel.
    ///
    /// Returns [`EPROBE_DEFER`] if it is too late for that.
    pub(crate) fn link(self, consumer: &Device<Bound>, node: &Node<'_>) -> Result<Linked> {
        let flags = bindings::SERDES_DRM_LINK_AUTOPROBE_CONSUMER;
        // SAFETY: Both devices are valid. A managed link belongs to the driver core.
        let link = unsafe {
            bindings::device_link_add(device::as_raw(consumer), device::as_raw(&self.dev), flags)
        };
        if link.is_null() {
            return Err(EINVAL);
        }
        // SAFETY: The link has just been returned. Reading its status now is how the driver core
        // has a probing consumer learn whether its supplier is still there.
        let held = unsafe { bindings::serdes_drm_link_holds_supplier(link) };
        // The panel's driver may have been bound anew since the first look-up.
        Self::find(node)
            .filter(|_| held)
            .map(Linked)
            .ok_or(EPROBE_DEFER)
    }
}

impl Drop for Panel {
    fn drop(&mut self) {
        // SAFETY: By the type invariant, the reference is ours to put.
        unsafe { bindings::drm_panel_put(self.raw.as_ptr()) }
    }
}

/// A panel whose driver stays bound until the consumer's device resources have been released.
pub(crate) struct Linked(Panel);

/// # Invariants
///
/// The driver of `panel` is bound, and nothing else switches that panel.
struct State {
    panel: Option<Linked>,
    wanted: Phase,
    /// How many bridges want the backlight off.
    holds: u32,
}

impl State {
    fn raw(&self) -> Option<*mut bindings::drm_panel> {
        self.panel.as_ref().map(|panel| panel.0.raw.as_ptr())
    }

    fn apply(&self, phase: Phase) {
        let Some(panel) = self.raw() else { return };
        let prepare = phase >= Phase::Prepared;
        let enable = phase == Phase::Enabled && self.holds == 0;
        // SAFETY: By the type invariant, the panel may be called and its flags are stable.
        unsafe {
            if (*panel).enabled && !enable {
                bindings::drm_panel_disable(panel);
            }
            match ((*panel).prepared, prepare) {
                (true, false) => bindings::drm_panel_unprepare(panel),
                (false, true) => bindings::drm_panel_prepare(panel),
                _ => {}
            }
            if enable && (*panel).prepared && !(*panel).enabled {
                bindings::drm_panel_enable(panel);
            }
        }
    }
}

/// An unregistered `struct drm_panel` that stands in for the real one.
///
/// The C side frees it without dropping `state`, which owns nothing once it is disconnected.
///
/// # Invariants
///
/// It is the container of a panel from `__devm_drm_panel_alloc()`, with [`Proxy::FUNCS`].
#[repr(C)]
pub(crate) struct Proxy {
    raw: Opaque<bindings::drm_panel>,
    state: Mutex<State>,
}

// SAFETY: Any thread may put the last reference, and `State` is `Send`.
unsafe impl Send for Proxy {}

// SAFETY: Once shared, `raw` is touched only by the C side, and `state` is locked.
unsafe impl Sync for Proxy {}

// SAFETY: By the type invariant, the panel's count keeps the whole container alive.
unsafe impl AlwaysRefCounted for Proxy {
    fn inc_ref(&self) {
        // SAFETY: `self` is alive, so the count is not zero.
        unsafe { bindings::drm_panel_get(self.raw.get()) };
    }

    unsafe fn dec_ref(this: NonNull<Self>) {
        // SAFETY: The caller gives up a reference. `raw` is the first field.
        unsafe { bindings::drm_panel_put(this.as_ptr().cast()) }
    }
}

impl Proxy {
    const FUNCS: &'static bindings::drm_panel_funcs = &bindings::drm_panel_funcs {
        prepare: Some(Self::prepared_callback),
        enable: Some(Self::enabled_callback),
        disable: Some(Self::prepared_callback),
        unprepare: Some(Self::idle_callback),
        get_modes: Some(Self::get_modes_callback),
        get_orientation: Some(Self::get_orientation_callback),
        get_timings: None,
        debugfs_init: None,
    };

    /// Starts passing calls on to `panel`, and brings it to where the chain is.
    ///
    /// # Safety
    ///
    /// [`Proxy::disconnect`] must be called before the release of the resources of the device that
    /// `panel` was linked to is complete.
    pub(crate) unsafe fn connect(&self, panel: Linked) {
        let mut state = self.state.lock();
        // INVARIANT: By the safety requirement, the link keeps the driver bound. The devicetree
        // gives a panel one source.
        state.panel = Some(panel);
        state.apply(state.wanted);
    }

    /// Turns the panel off and lets go of it.
    pub(crate) fn disconnect(&self) {
        let mut state = self.state.lock();
        state.apply(Phase::Idle);
        state.panel = None;
    }

    fn switch(&self, phase: Phase) -> c_int {
        let mut state = self.state.lock();
        state.wanted = phase;
        state.apply(phase);
        0
    }

    /// # Safety
    ///
    /// `raw` must be the panel of a `Proxy` that is alive for `'a`.
    unsafe fn from_raw<'a>(raw: *mut bindings::drm_panel) -> &'a Self {
        // SAFETY: By the safety requirement; the panel is the first field.
        unsafe { &*raw.cast() }
    }

    extern "C" fn idle_callback(raw: *mut bindings::drm_panel) -> c_int {
        // SAFETY: Only a live proxy has this callback.
        unsafe { Self::from_raw(raw) }.switch(Phase::Idle)
    }

    extern "C" fn prepared_callback(raw: *mut bindings::drm_panel) -> c_int {
        // SAFETY: Only a live proxy has this callback.
        unsafe { Self::from_raw(raw) }.switch(Phase::Prepared)
    }

    extern "C" fn enabled_callback(raw: *mut bindings::drm_panel) -> c_int {
        // SAFETY: Only a live proxy has this callback.
        unsafe { Self::from_raw(raw) }.switch(Phase::Enabled)
    }

    extern "C" fn get_modes_callback(
        raw: *mut bindings::drm_panel,
        connector: *mut bindings::drm_connector,
    ) -> c_int {
        // SAFETY: Only a live proxy has this callback.
        let state = unsafe { Self::from_raw(raw) }.state.lock();
        state.raw().map_or(0, |panel| {
            // SAFETY: By the invariant of `State`, the panel may be called. `connector` and its
            // locks are our caller's.
            unsafe { bindings::drm_panel_get_modes(panel, connector) }
        })
    }

    extern "C" fn get_orientation_callback(
        raw: *mut bindings::drm_panel,
    ) -> bindings::drm_panel_orientation {
        // SAFETY: Only a live proxy has this callback.
        let state = unsafe { Self::from_raw(raw) }.state.lock();
        // SAFETY: By the invariant of `State`, the panel's driver and its functions are there.
        let ask = |panel: *mut bindings::drm_panel| unsafe {
            Some((*(*panel).funcs).get_orientation?(panel))
        };
        let unknown = bindings::drm_panel_orientation_DRM_MODE_PANEL_ORIENTATION_UNKNOWN;
        state.raw().and_then(ask).unwrap_or(unknown)
    }
}

/// The kernel's panel bridge around a [`Proxy`].
///
/// # Invariants
///
/// `self` holds a reference to `raw`, which is on no list that look-ups search. So the only way to
/// it is through the bridge that owns `self`. `_dev` is the device that the proxy and `raw` name.
pub(crate) struct PanelBridge {
    raw: NonNull<bindings::drm_bridge>,
    pub(crate) proxy: ARef<Proxy>,
    _dev: ARef<Device>,
}

impl PanelBridge {
    /// `connector_type` serves if the panel states none.
    pub(crate) fn new(dev: &Device<Bound>, panel: &Linked, connector_type: u32) -> Result<Self> {
        let real = panel.0.raw.as_ptr();
        // SAFETY: `panel` holds a reference, and these fields are set before it is registered.
        let (stated, prev_first) = unsafe { ((*real).connector_type, (*real).prepare_prev_first) };
        let connector_type = match stated.unsigned_abs() {
            bindings::DRM_MODE_CONNECTOR_Unknown => connector_type,
            stated => stated,
        };

        // SAFETY: `dev` is bound, the panel is the first field, and the functions are static.
        let raw: *mut Proxy = from_err_ptr(unsafe {
            bindings::__devm_drm_panel_alloc(
                device::as_raw(dev),
                size_of::<Proxy>(),
                0,
                Proxy::FUNCS,
                connector_type as c_int,
            )
        })?
        .cast();
        let state = new_mutex!(State {
            panel: None,
            wanted: Phase::Idle,
            holds: 0,
        });
        // SAFETY: The allocation is a `Proxy`'s size, is not shared yet and never moves. `dev`
        // keeps a reference to it while bound. The bridge takes its node from the panel's device.
        let proxy = unsafe {
            compat::raw_init(&raw mut (*raw).state, state);
            let fields = (*raw).raw.get();
            (*fields).dev = device::as_raw(&panel.0.dev);
            (*fields).prepare_prev_first = prev_first;
            // The real panel's lock nests inside this one, which needs a class of its own.
            bindings::serdes_drm_proxy_lock_init(fields);
            ARef::from(&*raw)
        };

        // SAFETY: The proxy is valid. The call adds a resource to the panel's device, which the
        // link keeps bound while `dev` is.
        let raw = unsafe { bindings::drm_panel_bridge_add_typed(proxy.raw.get(), connector_type) };
        let raw = NonNull::new(from_err_ptr(raw)?).ok_or(ENOMEM)?;
        // SAFETY: `raw` is a panel bridge. This trades the references that the list and the panel's
        // device hold for one of our own, so that it neither goes nor piles up with that device.
        unsafe { bindings::drm_panel_bridge_remove(bindings::drm_bridge_get(raw.as_ptr())) };
        // INVARIANT: A removed bridge cannot be looked up.
        Ok(Self {
            raw,
            proxy,
            _dev: panel.0.dev.clone(),
        })
    }

    pub(crate) fn as_raw(&self) -> *mut bindings::drm_bridge {
        self.raw.as_ptr()
    }

    pub(crate) fn backlight(&self) -> Backlight {
        Backlight {
            proxy: self.proxy.clone(),
            held: false,
        }
    }
}

impl Drop for PanelBridge {
    fn drop(&mut self) {
        // SAFETY: By the type invariant, the reference is ours to put. An encoder that is being
        // cleaned up may have the last one, but all it does is detach, which leaves the proxy be.
        unsafe { bindings::drm_bridge_put(self.raw.as_ptr()) }
    }
}

/// One bridge's veto on a panel's backlight.
pub(crate) struct Backlight {
    proxy: ARef<Proxy>,
    held: bool,
}

impl Backlight {
    /// Returns a veto for another bridge.
    pub(crate) fn share(&self) -> Self {
        Self {
            proxy: self.proxy.clone(),
            held: false,
        }
    }

    pub(crate) fn is_held(&self) -> bool {
        self.held
    }

    /// Keeps the panel disabled, or stops doing so.
    pub(crate) fn hold(&mut self, held: bool) {
        if mem::replace(&mut self.held, held) != held {
            let mut state = self.proxy.state.lock();
            state.holds = state.holds.saturating_add_signed(if held { 1 } else { -1 });
            state.apply(state.wanted);
        }
    }
}

impl Drop for Backlight {
    fn drop(&mut self) {
        self.hold(false);
    }
}
