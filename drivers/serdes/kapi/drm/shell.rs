// SPDX-License-Identifier: GPL-2.0

//! The `struct drm_bridge`, which outlives its driver.
//!
//! C header: [`include/drm/drm_bridge.h`](srctree/include/drm/drm_bridge.h)

use crate::{
    bindings,
    bridge::Link,
    description::{Description, Output, Refusal},
    ladder::Phase,
    panel::{Linked, PanelBridge},
    sequencer::Sequencer,
};
use core::{
    mem,
    ptr::{self, NonNull},
};
use kapi::{compat, device, monitor::Cause, print::Budget, property::Node};
use kernel::{
    device::{property::FwNode, Bound, Device},
    error::{from_err_ptr, to_result},
    new_mutex,
    prelude::*,
    sync::{
        aref::{ARef, AlwaysRefCounted},
        Mutex,
    },
    types::Opaque,
};
use wire::{Links, Micros, Picos};

mod callbacks;
mod connector;

/// A reference to a bridge of any driver.
///
/// # Invariants
///
/// `self` holds a reference to the bridge.
pub(crate) struct BridgeRef(NonNull<bindings::drm_bridge>);

impl BridgeRef {
    pub(crate) fn find(node: &FwNode) -> Option<Self> {
        let node = NonNull::new(of_node(node))?;
        // SAFETY: The call only compares the pointer.
        // INVARIANT: It returns null or a new reference.
        NonNull::new(unsafe { bindings::of_drm_find_and_get_bridge(node.as_ptr()) }).map(Self)
    }

    fn shell(&self) -> Option<&Shell> {
        // SAFETY: By the type invariant the bridge is alive, and its `funcs` never change.
        let ours = ptr::eq(unsafe { (*self.0.as_ptr()).funcs }, &callbacks::FUNCS);
        // SAFETY: Only a shell has those functions, and it is complete before it can be found.
        ours.then(|| unsafe { Shell::from_raw(self.0.as_ptr()) })
    }
}

impl Drop for BridgeRef {
    fn drop(&mut self) {
        // SAFETY: By the type invariant, the reference is ours to put.
        unsafe { bindings::drm_bridge_put(self.0.as_ptr()) }
    }
}

/// Returns the devicetree node that `node` is, or null.
fn of_node(node: &FwNode) -> *mut bindings::device_node {
    // SAFETY: `FwNode` is a transparent wrapper of a valid `fwnode_handle`.
    unsafe { bindings::serdes_drm_to_of_node(ptr::from_ref(node).cast_mut().cast()) }
}

/// Who needs the bridge to be on the kernel's list.
///
/// `drm_bridge_remove()` destroys the hot-plug locks, which a connector goes on taking. So it waits
/// for the encoder as well as the driver, and until then the next binding can find the shell.
#[derive(Default)]
struct Users {
    listed: bool,
    bound: bool,
    attached: bool,
}

/// The part of a shell that Rust initializes and drops.
#[pin_data]
pub(crate) struct Data {
    dev: ARef<Device>,
    /// The bridge's `of_node`, which an I2C client lets go of when it is deleted.
    _node: ARef<FwNode>,
    pub(crate) description: Description,
    timings: bindings::drm_bridge_timings,
    /// Another bridge is looked up on each attach, because it may have been replaced.
    sink: ARef<FwNode>,
    pub(crate) panel: Option<PanelBridge>,
    /// Taken under DRM's locks, and held while the driver is called.
    #[pin]
    pub(crate) sequencer: Mutex<Sequencer>,
    #[pin]
    users: Mutex<Users>,
    /// The display controller, while a device link orders its suspend before the bridge's.
    #[pin]
    controller: Mutex<Option<ARef<Device>>>,
    #[pin]
    refusals: Mutex<Budget<10, 5>>,
}

impl Data {
    pub(crate) fn disconnect_panel(&self) {
        if let Some(panel) = &self.panel {
            panel.proxy.disconnect();
        }
    }
}

/// A bridge and all that its callbacks use.
///
/// # Invariants
///
/// It is the container of a bridge from `__devm_drm_bridge_alloc()`, with [`callbacks::FUNCS`].
/// `driver_private` is non-null exactly if `data` is initialized and this module is pinned; that is
/// so for every `&Shell`. The bridge is on the kernel's list exactly if `users.listed`.
#[repr(C)]
pub(crate) struct Shell {
    raw: Opaque<bindings::drm_bridge>,
    pub(crate) data: Data,
}

// SAFETY: Any thread may put the last reference. The pointers in `data` are counted references to
// objects of which the same is true.
unsafe impl Send for Shell {}

// SAFETY: What changes in `data` is locked, and `raw` is shared only through C functions that lock.
unsafe impl Sync for Shell {}

// SAFETY: By the type invariant, the bridge's count keeps the whole container alive.
unsafe impl AlwaysRefCounted for Shell {
    fn inc_ref(&self) {
        // SAFETY: `self` is alive, so the count is not zero.
        unsafe { bindings::drm_bridge_get(self.raw.get()) };
    }

    unsafe fn dec_ref(this: NonNull<Self>) {
        // SAFETY: The caller gives up a reference. `raw` is the first field.
        unsafe { bindings::drm_bridge_put(this.as_ptr().cast()) }
    }
}

impl Shell {
    /// # Safety
    ///
    /// `raw` must be the bridge of an initialized `Shell` that is alive for `'a`.
    unsafe fn from_raw<'a>(raw: *mut bindings::drm_bridge) -> &'a Self {
        // SAFETY: By the safety requirement; the bridge is the first field.
        unsafe { &*raw.cast() }
    }

    /// Takes over the shell that an earlier binding of `dev` left in a chain, or else makes one.
    ///
    /// [`Shell::release`] undoes it.
    pub(crate) fn claim(
        dev: &Device<Bound>,
        description: Description,
        sink: &Node<'_>,
        panel: Option<&Linked>,
    ) -> Result<ARef<Self>> {
        let node = Node::of(dev)?;
        if let Some(bridge) = BridgeRef::find(&node) {
            let shell = bridge.shell().ok_or(EBUSY)?;
            let data = &shell.data;
            let same = data.description == description
                && ptr::eq::<FwNode>(&*data.sink, &**sink)
                && data.panel.is_some() == panel.is_some();
            let mut users = data.users.lock();
            if users.listed {
                if users.bound || !same {
                    return Err(EBUSY);
                }
                users.bound = true;
                return Ok(shell.into());
            }
        }
        Self::new(dev, &node, description, sink, panel)
    }

    fn new(
        dev: &Device<Bound>,
        node: &FwNode,
        description: Description,
        sink: &FwNode,
        panel: Option<&Linked>,
    ) -> Result<ARef<Self>> {
        let connector_type = match description.output {
            Output::Parallel(..) => bindings::DRM_MODE_CONNECTOR_DPI,
            Output::Lvds(_) | Output::Serial(_) => bindings::DRM_MODE_CONNECTOR_LVDS,
        };
        let panel = panel.map(|panel| PanelBridge::new(dev, panel, connector_type));
        let panel = panel.transpose()?;
        let times = description.part.setup_and_hold();
        let (Picos(setup), Picos(hold)) = times.unwrap_or_default();
        let timings = bindings::drm_bridge_timings {
            input_bus_flags: description.input_flags.0,
            setup_time_ps: setup.try_into()?,
            hold_time_ps: hold.try_into()?,
            dual_link: description.links == Links::Dual,
        };
        let data = pin_init!(Data {
            dev: ARef::from(&**dev),
            _node: node.into(),
            description,
            timings,
            sink: sink.into(),
            panel,
            sequencer <- new_mutex!(Sequencer::new(dev)),
            users <- new_mutex!(Users {
                bound: true,
                ..Users::default()
            }),
            controller <- new_mutex!(None),
            refusals <- new_mutex!(Budget::default()),
        });

        // SAFETY: `dev` is bound, the bridge is the first field, and the functions are static.
        let this: *mut Self = from_err_ptr(unsafe {
            bindings::__devm_drm_bridge_alloc(
                device::as_raw(dev),
                size_of::<Self>(),
                0,
                &callbacks::FUNCS,
            )
        })?
        .cast();
        // SAFETY: The allocation is a `Shell`'s size, is not shared yet and never moves. `dev`
        // keeps a reference to it while bound. `data` keeps the node. The calling driver's
        // module depends on this one, which therefore is not on its way out.
        // INVARIANT: `driver_private` is set along with the data and the module's count.
        unsafe {
            compat::raw_init(&raw mut (*this).data, data);
            bindings::serdes_drm_module_get();
            let raw = (*this).raw.get();
            (*raw).driver_private = this.cast();
            (*raw).of_node = of_node(node);
            (*raw).type_ = connector_type as c_int;
            // Some display controllers prefer these to the panel's flags, even if they are empty.
            if times.is_some() {
                (*raw).timings = &raw const (*this).data.timings;
            }
            if description.detects {
                (*raw).ops = bindings::drm_bridge_ops_DRM_BRIDGE_OP_DETECT
                    | bindings::drm_bridge_ops_DRM_BRIDGE_OP_HPD;
            }
            Ok(ARef::from(&*this))
        }
    }

    /// Lets display controllers find the bridge.
    pub(crate) fn publish(&self) {
        if !mem::replace(&mut self.data.users.lock().listed, true) {
            // SAFETY: The bridge is initialized and is not on the list. The binding that calls this
            // keeps anything from removing it.
            unsafe { bindings::drm_bridge_add(self.raw.get()) };
        }
    }

    pub(crate) fn release(&self) {
        self.leave(|users| users.bound = false);
    }

    fn leave(&self, change: impl FnOnce(&mut Users)) {
        let mut users = self.data.users.lock();
        change(&mut users);
        if !users.bound && !users.attached && mem::take(&mut users.listed) {
            // SAFETY: The bridge is on the list. Our caller has a reference besides the list's.
            unsafe { bindings::drm_bridge_remove(self.raw.get()) };
        }
    }

    /// Sends a hot-plug event. A client may modeset in answer, so no lock of the shell may be held.
    ///
    /// Only the binding may call this, which keeps the bridge listed meanwhile.
    pub(crate) fn announce(&self, link: Link) {
        if self.data.description.detects && self.data.users.lock().attached {
            // SAFETY: The bridge has been attached, so added, and its hot-plug locks are valid.
            unsafe { bindings::drm_bridge_hpd_notify(self.raw.get(), callbacks::status(link)) };
        }
    }

    fn detect(&self) -> Link {
        let mut sequencer = self.data.sequencer.lock();
        sequencer.service(Cause::Poll);
        sequencer.link()
    }

    fn explain(&self, refusal: &Refusal) {
        if self.data.refusals.lock().spend() {
            dev_warn!(self.data.dev, "{}\n", refusal);
        }
    }

    /// # Safety
    ///
    /// The caller must be the bridge's `attach` callback, with its arguments.
    unsafe fn attach(&self, encoder: *mut bindings::drm_encoder, flags: u32) -> Result {
        {
            let mut users = self.data.users.lock();
            // The controller looked the bridge up just before it was unbound.
            if !users.listed {
                return Err(EPROBE_DEFER);
            }
            users.attached = true;
        }
        // SAFETY: By the safety requirement.
        unsafe { self.attach_sink(encoder, flags) }.inspect_err(|_| self.detach())?;

        // SAFETY: The encoder is valid, and its DRM device has a reference to its parent.
        let controller =
            unsafe { Device::get_device(bindings::serdes_drm_encoder_device(encoder)) };
        let (consumer, supplier) = (device::as_raw(&controller), device::as_raw(&self.data.dev));
        let flags = bindings::SERDES_DRM_LINK_STATELESS;
        // SAFETY: Both devices are valid. There is no link if the bridge hangs off a bus of the
        // controller's, and then the sequencer copes with the order that the bus imposes.
        if !unsafe { bindings::device_link_add(consumer, supplier, flags) }.is_null() {
            *self.data.controller.lock() = Some(controller);
        }
        Ok(())
    }

    /// # Safety
    ///
    /// As for [`Shell::attach`].
    unsafe fn attach_sink(&self, encoder: *mut bindings::drm_encoder, flags: u32) -> Result {
        const NO_CONNECTOR: u32 = bindings::drm_bridge_attach_flags_DRM_BRIDGE_ATTACH_NO_CONNECTOR;
        let data = &self.data;
        let bridge;
        let (next, shell) = match &data.panel {
            Some(panel) => (panel.as_raw(), None),
            None => {
                bridge = BridgeRef::find(&data.sink).ok_or(EPROBE_DEFER)?;
                (bridge.0.as_ptr(), bridge.shell())
            }
        };

        // A connector that the sink made would not ask this bridge for its status.
        let connect = data.description.detects && flags & NO_CONNECTOR == 0;
        let flags = if connect { flags | NO_CONNECTOR } else { flags };
        // SAFETY: By the safety requirement, this bridge is in the chain of the valid `encoder`.
        // `next` is held above, and the chain takes a reference of its own.
        to_result(unsafe { bindings::drm_bridge_attach(encoder, next, self.raw.get(), flags) })?;
        if connect {
            // SAFETY: The chain of the valid `encoder` is complete, and has this bridge.
            unsafe { connector::create(self, encoder) }?;
        }

        let (backlight, lock_time) = match shell {
            Some(Self { data: next, .. }) => {
                let (backlight, Micros(rest)) = next.sequencer.lock().downstream();
                let Micros(own) = next.description.part.lock_time();
                (backlight, Micros(rest.saturating_add(own)))
            }
            None => (data.panel.as_ref().map(PanelBridge::backlight), Micros(0)),
        };
        data.sequencer.lock().set_downstream(backlight, lock_time);
        Ok(())
    }

    fn detach(&self) {
        // Not every controller does this, and the callback's connector is about to go.
        // SAFETY: An attached bridge is listed, so its hot-plug locks are valid.
        unsafe { bindings::drm_bridge_hpd_disable(self.raw.get()) };
        {
            let mut sequencer = self.data.sequencer.lock();
            sequencer.request(Phase::Idle);
            sequencer.set_downstream(None, Micros(0));
        }
        let controller = self.data.controller.lock().take();
        if let Some(controller) = controller {
            let supplier = device::as_raw(&self.data.dev);
            // SAFETY: Both devices are valid. If either has been deleted, so has the link, and the
            // call finds nothing to do.
            unsafe { bindings::device_link_remove(device::as_raw(&controller).cast(), supplier) };
        }
        self.leave(|users| users.attached = false);
    }
}
