// SPDX-License-Identifier: GPL-2.0

//! The `struct drm_bridge`, and what a driver implements for it.
//!
//! C header: [`include/drm/drm_bridge.h`](srctree/include/drm/drm_bridge.h)

use crate::{
    bindings::{self, drm_bridge},
    bus::{BusFlags, BusFormat},
    chain::{Chain, Next, SleepOrder},
    connector::{BridgeConnector, ConnectorType, Status},
    mode::{Mode, ModeStatus},
    proxy::PanelProxy,
};
use core::{any::TypeId, mem, ops::Deref, ptr::NonNull};
use kernel::{
    device::property::FwNode,
    prelude::*,
    sync::{
        aref::{ARef, AlwaysRefCounted},
        Arc, CondVar, Mutex,
    },
    types::Opaque,
};

/// A bridge driver's callbacks. They may sleep, and must not drop the bridge's registration.
///
/// The four steps of an enable and a disable come one at a time. The rest can come at any time.
pub trait Operations: Send + Sync {
    /// Joins an encoder's chain. It has to call [`Chain::attach_sink`].
    fn attach(&self, chain: &mut Chain<'_>) -> Result {
        chain.attach_sink()
    }

    /// Leaves the chain, or undoes an [`Operations::attach`] that failed.
    ///
    /// Not every display controller disables its chain first.
    fn detach(&self) {}

    /// Returns whether the chip can carry `mode`.
    fn mode_valid(&self, _mode: &Mode) -> ModeStatus {
        ModeStatus::Ok
    }

    /// Returns the format that the chip must be given for a sink that takes `output`, or `None` if
    /// it cannot feed that sink.
    fn input_format(&self, _output: BusFormat) -> Option<BusFormat> {
        Some(BusFormat::FIXED)
    }

    /// Accepts or refuses a commit, in which the bridges further down may have adjusted the mode.
    ///
    /// Given how the sink must be clocked, it returns how the chip must be. That goes into the
    /// bridge's atomic state and into its [`Timings`], since each has controllers that read it.
    fn check(&self, _mode: &Mode, output: BusFlags) -> Result<BusFlags> {
        Ok(output)
    }

    /// Powers the chip. Its input may have no clock yet.
    fn pre_enable(&self) {}

    /// Starts the outputs. The input is clocked, and the sink is enabled next.
    fn enable(&self) {}

    /// Stops the outputs. The sink has been disabled.
    fn disable(&self) {}

    /// Powers the chip down. Its input may have stopped.
    fn post_disable(&self) {}

    /// Returns whether anything is plugged in. Only a bridge that [`Config::detects`] is asked.
    fn detect(&self) -> Status {
        Status::Disconnected
    }
}

/// The operations of a bridge whose driver has gone.
struct Inert;

impl Operations for Inert {}

/// What a chip needs of its parallel input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timings {
    /// How it must be clocked, as far as that is known without the sink.
    pub flags: BusFlags,
    /// How long data must be stable before the clock's edge, in picoseconds.
    pub setup_ps: u32,
    /// How long data must be stable after it, in picoseconds.
    pub hold_ps: u32,
    /// Whether it takes two pixels on each clock.
    pub dual_link: bool,
}

/// What is fixed about a bridge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Config {
    /// The type of the connector, unless the sink states one.
    pub connector_type: ConnectorType,
    /// Some display controllers prefer these to the panel's flags, even if they are empty.
    pub timings: Option<Timings>,
    /// Whether the bridge gives the connector its status and its hot-plug events.
    pub detects: bool,
    /// Offers the bridge as a panel of this type instead, to a source that accepts nothing else.
    ///
    /// It takes a [resident](crate::Registration::resident) whose sink is a panel. The source's
    /// panel calls become the four steps, and the checks weed out the modes. There is no `attach`
    /// and no detection. Nothing tells when a source has let go of a panel, so such a bridge is
    /// never freed.
    pub as_panel: Option<ConnectorType>,
}

impl Config {
    /// Describes an ordinary bridge with no timings and no detection.
    #[inline]
    pub const fn new(connector_type: ConnectorType) -> Self {
        Self {
            connector_type,
            timings: None,
            detects: false,
            as_panel: None,
        }
    }
}

/// Operations that stay for as long as their bridge does.
#[derive(Clone, Copy)]
pub(crate) struct Resident {
    pub(crate) type_id: TypeId,
    pub(crate) module: &'static ThisModule,
}

/// What changes about a bridge.
///
/// `drm_bridge_remove()` destroys the hot-plug locks, which a connector goes on taking. So a bridge
/// stays listed until it has left its encoder as well as its registration.
pub(crate) struct State {
    pub(crate) operations: Option<Arc<dyn Operations>>,
    /// How many [`Call`]s there are.
    calls: usize,
    pub(crate) listed: bool,
    pub(crate) registered: bool,
    pub(crate) attached: bool,
    sleep_order: Option<SleepOrder>,
    /// The panel that it is offered as, which is never freed.
    pub(crate) face: Option<NonNull<bindings::drm_panel>>,
    /// Whether `face` is listed.
    pub(crate) offered: bool,
}

// SAFETY: Any thread may list and unlist a panel, and the rest is `Send`.
unsafe impl Send for State {}

impl State {
    pub(crate) fn registered(operations: Arc<dyn Operations>) -> Self {
        Self {
            operations: Some(operations),
            calls: 0,
            listed: false,
            registered: true,
            attached: false,
            sleep_order: None,
            face: None,
            offered: false,
        }
    }
}

/// The part of a bridge that Rust initializes and drops.
#[pin_data]
pub(crate) struct Data {
    /// The bridge's `of_node`, which an I2C client lets go of when it is deleted.
    pub(crate) node: ARef<FwNode>,
    pub(crate) config: Config,
    pub(crate) next: Next,
    pub(crate) resident: Option<Resident>,
    /// Taken under DRM's locks, and never held while the driver is called.
    #[pin]
    pub(crate) state: Mutex<State>,
    /// Signalled when a [`Call`] ends.
    #[pin]
    pub(crate) returned: CondVar,
}

/// A bridge of this crate, and all that its callbacks use.
///
/// # Invariants
///
/// - It is the container of a bridge from `__devm_drm_bridge_alloc()`, with this crate's callbacks.
/// - `driver_private` is non-null exactly if `data` is initialized, and this module and that of a
///   resident are pinned. That is so for every `&Bridge`.
/// - The bridge is on the kernel's list exactly if `state.listed`, which `state.attached` implies.
/// - `state.operations` is not dropped while there is a call of it. A resident's is of its type.
///   The code of any other stays until its registration is dropped, as [`kapi`] demands.
#[repr(C)]
pub struct Bridge {
    pub(crate) raw: Opaque<drm_bridge>,
    pub(crate) timings: Opaque<bindings::drm_bridge_timings>,
    connector: BridgeConnector,
    pub(crate) data: Data,
}

// SAFETY: Any thread may put the last reference. The pointers in `data` are counted references to
// objects of which the same is true.
unsafe impl Send for Bridge {}

// SAFETY: What changes in `data` is locked. The rest is shared through C functions that lock, or is
// written only by callbacks that the DRM core serializes.
unsafe impl Sync for Bridge {}

// SAFETY: By the type invariant, the bridge's count keeps the whole container alive.
unsafe impl AlwaysRefCounted for Bridge {
    #[inline]
    fn inc_ref(&self) {
        // SAFETY: `self` is alive, so the count is not zero.
        unsafe { bindings::drm_bridge_get(self.raw.get()) };
    }

    #[inline]
    unsafe fn dec_ref(this: NonNull<Self>) {
        // SAFETY: The caller gives up a reference. `raw` is the first field.
        unsafe { bindings::drm_bridge_put(this.as_ptr().cast()) }
    }
}

impl Bridge {
    /// # Safety
    ///
    /// `raw` must be the bridge of an initialized `Bridge` that is alive for `'a`.
    pub(crate) unsafe fn from_raw<'a>(raw: *mut drm_bridge) -> &'a Self {
        // SAFETY: By the safety requirement; the bridge is the first field.
        unsafe { &*raw.cast() }
    }

    /// Returns the bridge's operations, if they are resident and are a `T`.
    pub fn resident<T: Operations + 'static>(&self) -> Option<Arc<T>> {
        if self.data.resident?.type_id != TypeId::of::<T>() {
            return None;
        }
        let operations = self.data.state.lock().operations.clone()?;
        // SAFETY: By the type invariant, this was coerced from an `Arc<T>`.
        Some(unsafe { Arc::from_raw(Arc::into_raw(operations).cast::<T>()) })
    }

    pub(crate) fn panel(&self) -> Option<&PanelProxy> {
        self.data.next.panel.as_ref().map(|panel| &*panel.proxy)
    }

    /// Returns the bus that the sink takes, if it is a panel whose connector does not tell.
    pub(crate) fn panel_bus(&self) -> Option<(BusFormat, BusFlags)> {
        self.panel()?.stated()
    }

    /// Returns the driver's operations, or inert ones if it has gone.
    pub(crate) fn call(&self) -> Call<'_> {
        let mut state = self.data.state.lock();
        state.calls = state.calls.saturating_add(1);
        Call {
            bridge: self,
            operations: state.operations.as_deref().unwrap_or(&Inert).into(),
        }
    }

    /// Turns new calls of the operations away, waits for those under way, and drops them.
    pub(crate) fn revoke(&self) {
        let mut state = self.data.state.lock();
        let operations = state.operations.take();
        // INVARIANT: `operations` outlasts the calls.
        while state.calls > 0 {
            self.data.returned.wait(&mut state);
        }
        drop(state);
        drop(operations);
    }

    /// Takes the bridge off the kernel's list, unless something still needs it there.
    pub(crate) fn unlist_if_unused(&self, state: &mut State) {
        if !state.registered && !state.attached && mem::take(&mut state.listed) {
            // SAFETY: The bridge is on the list. `self` is a reference besides the list's.
            unsafe { bindings::drm_bridge_remove(self.raw.get()) };
        }
    }

    /// # Safety
    ///
    /// The caller must be the bridge's `attach` callback, and `flags` its argument.
    pub(crate) unsafe fn attach(&self, flags: u32) -> Result {
        {
            let mut state = self.data.state.lock();
            // The controller looked the bridge up just before it was unbound.
            if !state.listed {
                return Err(EPROBE_DEFER);
            }
            state.attached = true;
        }
        // INVARIANT: By the safety requirement.
        let mut chain = Chain {
            bridge: self.raw.get(),
            flags,
            next: &self.data.next,
            needs_connector: false,
            sleep_order: None,
        };
        let mut result = self.call().attach(&mut chain);
        // It comes last, because user space may get hold of it, and then it cannot be taken back.
        if result.is_ok() && chain.needs_connector {
            // SAFETY: This is the `attach` callback, and by the invariant of `Chain` the rest is
            // attached. `detach` cleans the connector up, so it is unused.
            result = unsafe { self.connector.init(self.raw.get()) };
        }
        self.data.state.lock().sleep_order = chain.sleep_order;
        if result.is_err() {
            // The DRM core leaves an attached sink in the chain, and will never say when a panel
            // bridge has left it. So its proxy has to stay for good.
            // SAFETY: By the safety requirement, the bridge is in a chain that only we change.
            let stranded = !unsafe { bindings::serdes_drm_next_bridge(self.raw.get()) }.is_null();
            if stranded && self.data.next.panel.is_some() {
                self.inc_ref();
            }
            // SAFETY: This is the failing `attach` callback.
            unsafe { self.detach() };
        }
        result
    }

    /// # Safety
    ///
    /// The caller must be the bridge's `detach` callback, or its `attach` callback as it fails.
    pub(crate) unsafe fn detach(&self) {
        // SAFETY: An attached bridge is listed, so its hot-plug locks are valid. Not every
        // controller disables detection before its connector goes.
        unsafe {
            bindings::drm_bridge_hpd_disable(self.raw.get());
            self.connector.clean_up();
        }
        // Nor does every controller disable its chain.
        if let Some(panel) = &self.data.next.panel {
            // SAFETY: An encoder has no commits while its chain is being made or taken apart.
            unsafe { panel.leave_chain() };
        }
        self.call().detach();
        let sleep_order = self.data.state.lock().sleep_order.take();
        drop(sleep_order);
        let mut state = self.data.state.lock();
        state.attached = false;
        self.unlist_if_unused(&mut state);
    }
}

/// A call of a bridge's operations that is under way.
///
/// # Invariants
///
/// It is counted in the `state.calls` of `bridge`, whose operations or inert ones it points to.
pub(crate) struct Call<'a> {
    bridge: &'a Bridge,
    operations: NonNull<dyn Operations>,
}

impl Deref for Call<'_> {
    type Target = dyn Operations;

    fn deref(&self) -> &Self::Target {
        // SAFETY: By the invariants of `Call` and `Bridge`, the operations outlast `self`.
        unsafe { self.operations.as_ref() }
    }
}

impl Drop for Call<'_> {
    fn drop(&mut self) {
        let data = &self.bridge.data;
        let mut state = data.state.lock();
        state.calls = state.calls.saturating_sub(1);
        data.returned.notify_all();
    }
}
