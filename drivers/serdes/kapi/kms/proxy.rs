// SPDX-License-Identifier: GPL-2.0

//! The stand-in through which a chain drives its panel.
//!
//! The kernel's panel bridge calls its panel for as long as an encoder holds it, even after the
//! panel's driver has gone. So it is given a [`PanelProxy`], which passes calls on only while that
//! driver is there.
//!
//! C header: [`include/drm/drm_panel.h`](srctree/include/drm/drm_panel.h)

use crate::{
    bindings::{self, drm_panel},
    bus::{BusFlags, BusFormat},
    claim::Claim,
    panel::{self, Bound, Panel, Stage},
    probe::Probe,
};
use core::{
    mem,
    ptr::{self, NonNull},
};
use kapi::{compat, device};
use kernel::{
    container_of,
    device::{Core, Device},
    error::{from_err_ptr, to_result},
    new_mutex,
    prelude::*,
    sync::{
        aref::{ARef, AlwaysRefCounted},
        Mutex,
    },
    types::Opaque,
};

/// The input of a bridge on the way to a panel. See [`PanelProxy::present_through`].
#[derive(Clone, Copy)]
pub struct Input {
    /// The format that it takes.
    pub format: BusFormat,
    /// How it must be clocked. Without a DE polarity here, the panel's is passed on.
    pub flags: BusFlags,
    /// The slowest pixel clock that it carries, in kilohertz.
    pub min_clock_khz: u32,
    /// The fastest one.
    pub max_clock_khz: u32,
}

struct State {
    panel: Option<Bound>,
    wanted: Stage,
    inhibitors: u32,
    /// What the connector is to state.
    front: Option<Input>,
    /// What the panel itself has stated, once the connector says something else.
    stated: Option<(BusFormat, BusFlags)>,
}

impl State {
    fn apply(&mut self) {
        let stage = match self.wanted {
            Stage::Enabled if self.inhibitors > 0 => Stage::Prepared,
            wanted => wanted,
        };
        if let Some(panel) = &mut self.panel {
            panel.switch(stage);
        }
    }

    fn get_modes(&mut self, probe: &mut Probe) -> c_int {
        let Some(panel) = &self.panel else { return 0 };
        let count = panel.get_modes(probe);
        let Some(front) = self.front.filter(|_| count > 0) else {
            return count;
        };
        // Only the first probe tells: a panel that states nothing leaves what is put there next.
        let (_, flags) = *self.stated.get_or_insert_with(|| probe.bus());
        probe.set_bus(front.format, front.flags.or_data_enable_of(flags));

        probe.for_each_mode(&mut |mode| {
            let clock = mode.clock_khz();
            let nearest = clock.max(front.min_clock_khz).min(front.max_clock_khz);
            let suits = |(min, max)| (min..=max).contains(&nearest.saturating_mul(1_000));
            if nearest != clock && panel.clock_range(mode.active()).is_some_and(suits) {
                mode.set_clock_khz(nearest);
            }
        });
        count
    }

    fn let_go(&mut self) {
        if let Some(mut panel) = self.panel.take() {
            panel.switch(Stage::Off);
        }
    }
}

/// The panel at the end of a chain, whether or not it has a driver at present.
///
/// # Invariants
///
/// It is the container of an unlisted panel from `__devm_drm_panel_alloc()`, with `FUNCS`.
/// `state.panel` is set only while a `Connection` has `notifier` on that panel's bus. So `state`
/// owns nothing when the C side frees it.
#[repr(C)]
pub struct PanelProxy {
    raw: Opaque<drm_panel>,
    notifier: Opaque<bindings::notifier_block>,
    state: Mutex<State>,
}

// SAFETY: Any thread may put the last reference, and `State` is `Send`.
unsafe impl Send for PanelProxy {}

// SAFETY: Once shared, `raw` and `notifier` are touched only by the C side, and `state` is locked.
unsafe impl Sync for PanelProxy {}

// SAFETY: By the type invariant, the panel's count keeps the whole container alive.
unsafe impl AlwaysRefCounted for PanelProxy {
    #[inline]
    fn inc_ref(&self) {
        // SAFETY: `self` is alive, so the count is not zero.
        unsafe { bindings::drm_panel_get(self.raw.get()) };
    }

    #[inline]
    unsafe fn dec_ref(this: NonNull<Self>) {
        // SAFETY: The caller gives up a reference. `raw` is the first field.
        unsafe { bindings::drm_panel_put(this.as_ptr().cast()) }
    }
}

impl PanelProxy {
    /// Keeps the panel disabled, and so its backlight off, until the result is dropped.
    pub fn inhibit(&self) -> Inhibitor {
        self.count_inhibitor(1);
        Inhibitor(self.into())
    }

    /// Has the connector describe the panel as it is seen through `input`, which is in front of
    /// those given before. That lasts until the panel leaves its chain.
    ///
    /// The connector then states the format and flags of `input`, for the display controllers that
    /// look nowhere else. A mode that is too fast or slow for any of the inputs gets the nearest
    /// clock that they carry, if the panel allows that.
    pub fn present_through(&self, mut input: Input) {
        let mut state = self.state.lock();
        if let Some(behind) = state.front {
            input.min_clock_khz = input.min_clock_khz.max(behind.min_clock_khz);
            input.max_clock_khz = input.max_clock_khz.min(behind.max_clock_khz);
        }
        state.front = Some(input);
    }

    /// Returns the bus that the panel takes, if its connector does not tell.
    pub(crate) fn stated(&self) -> Option<(BusFormat, BusFlags)> {
        self.state.lock().stated
    }

    pub(crate) fn get_modes(&self, probe: &mut Probe) -> c_int {
        self.state.lock().get_modes(probe)
    }

    pub(crate) fn orientation(&self) -> bindings::drm_panel_orientation {
        let unknown = bindings::drm_panel_orientation(bindings::SERDES_DRM_ORIENTATION_UNKNOWN);
        let known = self
            .state
            .lock()
            .panel
            .as_ref()
            .and_then(Bound::orientation);
        known.unwrap_or(unknown)
    }

    fn count_inhibitor(&self, change: i32) {
        let mut state = self.state.lock();
        state.inhibitors = state.inhibitors.saturating_add_signed(change);
        state.apply();
    }

    /// Starts passing calls on to `panel`, and brings it to where the chain is. Fails with
    /// [`EBUSY`] if another proxy has that panel.
    ///
    /// # Safety
    ///
    /// The panel's driver must stay bound during the call, and no C driver may be its source.
    /// The proxy must have no other connection.
    pub(crate) unsafe fn connect(&self, panel: Panel) -> Result<Connection> {
        let _claim = Claim::new(&panel.dev)?;
        // SAFETY: The device is valid, and it has a bus since it has a driver.
        let bus = unsafe { (*device::as_raw(&panel.dev)).bus };
        // SAFETY: By the safety requirement, the notifier is on no list. The `Connection` keeps it
        // alive until it has been taken off.
        to_result(unsafe { bindings::bus_register_notifier(bus, self.notifier.get()) })?;
        let mut state = self.state.lock();
        // SAFETY: The driver is bound now, and from here on the notifier drops the panel before
        // that driver is removed. The `Connection` drops it before the notifier is taken off,
        // and before the claim that keeps other proxies away.
        state.panel = Some(unsafe { Bound::new(panel) });
        state.apply();
        // INVARIANT: The notifier was registered above.
        Ok(Connection {
            proxy: self.into(),
            bus,
            _claim,
        })
    }

    pub(crate) fn switch(&self, stage: Stage) {
        let mut state = self.state.lock();
        state.wanted = stage;
        state.apply();
    }

    /// # Safety
    ///
    /// `raw` must be the panel of a `PanelProxy` that is alive for `'a`.
    unsafe fn from_raw<'a>(raw: *mut drm_panel) -> &'a Self {
        // SAFETY: By the safety requirement; the panel is the first field.
        unsafe { &*raw.cast() }
    }
}

/// A demand that a panel stay disabled. See [`PanelProxy::inhibit`].
#[must_use = "the panel may be enabled as soon as this is dropped"]
pub struct Inhibitor(ARef<PanelProxy>);

impl Drop for Inhibitor {
    fn drop(&mut self) {
        self.0.count_inhibitor(-1);
    }
}

/// Ties a proxy to its panel. Dropping it turns the panel off and lets go of it.
///
/// # Invariants
///
/// The notifier of `proxy` is registered with `bus`.
pub(crate) struct Connection {
    proxy: ARef<PanelProxy>,
    bus: *const bindings::bus_type,
    _claim: Claim,
}

// SAFETY: Any thread may unregister a notifier.
unsafe impl Send for Connection {}

// SAFETY: A `&Connection` allows nothing.
unsafe impl Sync for Connection {}

impl Drop for Connection {
    fn drop(&mut self) {
        self.proxy.state.lock().let_go();
        // SAFETY: By the type invariant. The call looks the bus up by its address, so it does
        // nothing if that has gone.
        unsafe { bindings::bus_unregister_notifier(self.bus, self.proxy.notifier.get()) };
    }
}

/// Lets go of a panel whose driver is about to be removed.
///
/// The device link has usually seen to that. But the driver core ends a link's hold before it
/// releases what a failed probe has left.
///
/// # Safety
///
/// `block` must be the notifier of a live [`PanelProxy`].
unsafe extern "C" fn bus_event(
    block: *mut bindings::notifier_block,
    action: c_ulong,
    dev: *mut c_void,
) -> c_int {
    if action == bindings::SERDES_DRM_NOTIFY_UNBIND_DRIVER as c_ulong {
        // SAFETY: By the safety requirement.
        let proxy = unsafe { &*container_of!(Opaque::cast_from(block), PanelProxy, notifier) };
        let mut state = proxy.state.lock();
        let leaves = |panel: &Bound| ptr::eq(device::as_raw(panel.device()), dev.cast());
        if state.panel.as_ref().is_some_and(leaves) {
            state.let_go();
        }
    }
    bindings::SERDES_DRM_NOTIFY_DONE
}

const FUNCS: &bindings::drm_panel_funcs = &bindings::drm_panel_funcs {
    prepare: Some(prepared),
    enable: Some(enabled),
    disable: Some(prepared),
    unprepare: Some(off),
    get_modes: Some(get_modes),
    get_orientation: Some(get_orientation),
    // SAFETY: Every field is an optional function pointer, for which zero is `None`.
    ..unsafe { mem::zeroed() }
};

extern "C" fn off(raw: *mut drm_panel) -> c_int {
    // SAFETY: Only a live proxy has this callback.
    unsafe { PanelProxy::from_raw(raw) }.switch(Stage::Off);
    0
}

extern "C" fn prepared(raw: *mut drm_panel) -> c_int {
    // SAFETY: Only a live proxy has this callback.
    unsafe { PanelProxy::from_raw(raw) }.switch(Stage::Prepared);
    0
}

extern "C" fn enabled(raw: *mut drm_panel) -> c_int {
    // SAFETY: Only a live proxy has this callback.
    unsafe { PanelProxy::from_raw(raw) }.switch(Stage::Enabled);
    0
}

extern "C" fn get_modes(raw: *mut drm_panel, connector: *mut bindings::drm_connector) -> c_int {
    // SAFETY: Only a live proxy has this callback, within which the probe ends.
    unsafe { PanelProxy::from_raw(raw).get_modes(&mut Probe::new(connector)) }
}

extern "C" fn get_orientation(raw: *mut drm_panel) -> bindings::drm_panel_orientation {
    // SAFETY: Only a live proxy has this callback.
    unsafe { PanelProxy::from_raw(raw) }.orientation()
}

/// The kernel's panel bridge around a [`PanelProxy`].
///
/// # Invariants
///
/// `self` holds a reference to `raw`, which is on no list that look-ups search. So it is only in
/// the chain of the bridge that owns `self`. `_dev` is the device that the proxy and `raw` name.
pub(crate) struct PanelBridge {
    raw: NonNull<bindings::drm_bridge>,
    pub(crate) proxy: ARef<PanelProxy>,
    _dev: ARef<Device>,
}

impl PanelBridge {
    /// `connector_type` serves if the panel states none.
    ///
    /// # Safety
    ///
    /// The driver of `panel` must stay bound during the call.
    pub(crate) unsafe fn new(
        dev: &Device<Core<'_>>,
        panel: &Panel,
        connector_type: u32,
    ) -> Result<Self> {
        let connector_type = panel.connector_type().unwrap_or(connector_type);
        // SAFETY: `dev` is bound, the panel is the first field, and the functions are static.
        let raw: *mut PanelProxy = from_err_ptr(unsafe {
            bindings::__devm_drm_panel_alloc(
                device::as_raw(dev),
                size_of::<PanelProxy>(),
                0,
                FUNCS,
                connector_type as c_int,
            )
        })?
        .cast();
        let state = new_mutex!(State {
            panel: None,
            wanted: Stage::Off,
            inhibitors: 0,
            front: None,
            stated: None,
        });
        // SAFETY: The allocation is a proxy's size, is zeroed, is not shared yet and never moves.
        // `dev` keeps a reference to it while bound. The bridge takes its node from the panel's
        // device.
        let proxy = unsafe {
            compat::raw_init(&raw mut (*raw).state, state);
            (*(*raw).notifier.get()).notifier_call = Some(bus_event);
            let fields = (*raw).raw.get();
            (*fields).dev = device::as_raw(&panel.dev);
            (*fields).prepare_prev_first = panel.prepares_previous_first();
            // The real panel's lock nests inside this one, which needs a class of its own.
            bindings::serdes_drm_proxy_lock_init(fields);
            ARef::from(&*raw)
        };

        // SAFETY: The proxy is valid. The call adds a resource to the panel's device, which is
        // bound by the safety requirement.
        let raw = unsafe { bindings::drm_panel_bridge_add_typed(proxy.raw.get(), connector_type) };
        let raw = NonNull::new(from_err_ptr(raw)?).ok_or(ENOMEM)?;
        // SAFETY: `raw` is a panel bridge. This trades the references that the list and the panel's
        // device hold for one of our own, so that it neither goes nor piles up with that device.
        unsafe { bindings::drm_panel_bridge_remove(bindings::drm_bridge_get(raw.as_ptr())) };
        // INVARIANT: A removed bridge cannot be looked up.
        Ok(Self {
            raw,
            proxy,
            _dev: panel.dev.clone(),
        })
    }

    pub(crate) fn as_raw(&self) -> *mut bindings::drm_bridge {
        self.raw.as_ptr()
    }

    /// Disables the panel as a commit would, and forgets the chain.
    ///
    /// # Safety
    ///
    /// No commit may be under way on the chain that has this bridge.
    pub(crate) unsafe fn leave_chain(&self) {
        // SAFETY: The proxy and its functions are there, and only commits switch it otherwise.
        unsafe { panel::switch(self.proxy.raw.get(), Stage::Off) };
        let mut state = self.proxy.state.lock();
        (state.front, state.stated) = (None, None);
    }
}

impl Drop for PanelBridge {
    fn drop(&mut self) {
        // SAFETY: By the type invariant, the reference is ours to put. An encoder that is being
        // cleaned up may have the last one, but all it does is detach, which leaves the proxy be.
        // A connector may still point to it, but is not probed without its encoder.
        unsafe { bindings::drm_bridge_put(self.raw.as_ptr()) }
    }
}
