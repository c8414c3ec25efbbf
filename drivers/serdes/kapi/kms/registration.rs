// SPDX-License-Identifier: GPL-2.0

//! Making a bridge, finding it again, and undoing it.
//!
//! C header: [`include/drm/drm_bridge.h`](srctree/include/drm/drm_bridge.h)

use crate::{
    bindings,
    bridge::{Bridge, Config, Data, Operations, Resident, State},
    callbacks::FUNCS,
    chain::{AnyBridge, Next},
    compat,
    connector::Status,
    face,
    panel::Panel,
    proxy::{Connection, PanelBridge, PanelProxy},
    sink::Sink,
};
use core::{any::TypeId, mem, ptr};
use kapi::{dev_err_probe, device, property::Node};
use kernel::{
    device::{property::FwNode, Core, Device},
    error::from_err_ptr,
    new_condvar, new_mutex,
    prelude::*,
    sync::{aref::ARef, Arc},
    types::ScopeGuard,
};

impl Bridge {
    /// Returns the bridge that is listed or offered as a panel for `node`, if it is this crate's.
    pub fn find(node: &FwNode) -> Option<ARef<Self>> {
        if let Some(bridge) = face::find(node) {
            return Some(bridge);
        }
        let bridge = AnyBridge::find(node)?;
        // SAFETY: The bridge is alive. Only a `Bridge` has our `funcs`, and it is initialized
        // before it can be found.
        unsafe {
            let ours = ptr::eq((*bridge.as_raw()).funcs, &FUNCS);
            ours.then(|| Self::from_raw(bridge.as_raw()).into())
        }
    }
}

/// A driver's hold on its bridge, for its bus data.
///
/// Dropping it turns the backlight off, waits for calls of the operations and drops them, and only
/// then turns the panel off. So nothing drives a panel that has no supply.
///
/// # Invariants
///
/// It is what has set `state.registered` of `bridge`.
pub struct Registration {
    bridge: ARef<Bridge>,
    panel: Option<Connection>,
}

impl Registration {
    /// Makes a bridge for `dev`, which must be probing. Reports a failure.
    ///
    /// Nothing can find the bridge before [`Registration::publish`]. If the sink is a panel, `dev`
    /// is from now on unbound before it, and probed again after it.
    pub fn new(
        dev: &Device<Core<'_>>,
        config: &Config,
        sink: &Sink<'_>,
        operations: Arc<dyn Operations>,
    ) -> Result<Self> {
        Self::register(dev, config, sink, operations, None)
    }

    /// Like [`Registration::new`], but `operations` stay for as long as the bridge does, and so
    /// does `module`. They must not own the resources of `dev`. Fails with [`EINVAL`] unless
    /// `module` is the caller's, since that has their code or depends on the module that does.
    /// That module's initializer must not fail once it has registered its driver.
    ///
    /// If an earlier binding left its bridge in a chain, [`Bridge::find`] and [`Bridge::resident`]
    /// give its operations. Passing those here takes that bridge over, so the display controller
    /// need not start again. Fails with [`EBUSY`] if there is such a bridge and anything differs.
    pub fn resident<T: Operations + 'static>(
        dev: &Device<Core<'_>>,
        config: &Config,
        sink: &Sink<'_>,
        operations: Arc<T>,
        module: &'static ThisModule,
    ) -> Result<Self> {
        /// Whichever module has this function also has the table of methods that it returns.
        #[inline(never)]
        fn erase<T: Operations + 'static>(operations: Arc<T>) -> Arc<dyn Operations> {
            operations
        }

        let erase: fn(Arc<T>) -> Arc<dyn Operations> = erase;
        // SAFETY: A `ThisModule` is a valid module or null, and the address is only compared.
        if !unsafe { bindings::serdes_drm_module_has(module.as_ptr(), erase as usize as c_ulong) } {
            return Err(dev_err_probe!(
                dev,
                EINVAL,
                "the bridge's operations are another module's\n"
            ));
        }
        let type_id = TypeId::of::<T>();
        let resident = Resident { type_id, module };
        Self::register(dev, config, sink, erase(operations), Some(resident))
    }

    fn register(
        dev: &Device<Core<'_>>,
        config: &Config,
        sink: &Sink<'_>,
        operations: Arc<dyn Operations>,
        resident: Option<Resident>,
    ) -> Result<Self> {
        let node = Node::of(dev)?;
        let panel = sink.link_panel(dev)?;
        let register = || {
            if config.as_panel.is_some() && (resident.is_none() || panel.is_none()) {
                return Err(EINVAL);
            }
            let old = match resident {
                Some(_) => take_over(&node, config, sink, &operations)?,
                None => None,
            };
            let bridge = match old {
                Some(bridge) => bridge,
                None => {
                    // SAFETY: The link keeps the panel's driver bound while `dev` is probing.
                    let next = unsafe { next(dev, config, sink, panel.as_ref()) }?;
                    create(dev, &node, config, next, operations, resident)?
                }
            };
            // INVARIANT: Both of those set `registered`.
            let mut this = Self {
                bridge,
                panel: None,
            };
            if let (Some(next), Some(panel)) = (&this.bridge.data.next.panel, panel) {
                // SAFETY: The link keeps the panel's driver bound while `dev` is probing. Like
                // all of DRM, this trusts the devicetree to give a panel one source driver, and
                // a second of ours is refused. Only a registration has a connection, which it drops
                // before another can be made.
                this.panel = Some(unsafe { next.proxy.connect(panel) }?);
            }
            let has_face = this.bridge.data.state.lock().face.is_some();
            if let (Some(connector_type), false) = (config.as_panel, has_face) {
                let face = face::create(dev, &this.bridge, connector_type)?;
                this.bridge.data.state.lock().face = Some(face);
            }
            Ok(this)
        };
        register().map_err(|e| dev_err_probe!(dev, e, "cannot create the bridge\n"))
    }

    /// Returns the sink, if that is a panel.
    pub fn panel(&self) -> Option<&PanelProxy> {
        self.bridge.panel()
    }

    /// Lets display controllers find the bridge.
    pub fn publish(&self) {
        let mut state = self.bridge.data.state.lock();
        if let Some(face) = state.face {
            if !mem::replace(&mut state.offered, true) {
                // SAFETY: A face is valid for good, and this one is not listed.
                unsafe { bindings::drm_panel_add(face.as_ptr()) };
            }
        } else if !mem::replace(&mut state.listed, true) {
            // SAFETY: The bridge is initialized and is not on the list.
            unsafe { bindings::drm_bridge_add(self.bridge.raw.get()) };
        }
    }

    /// Sends a hot-plug event, if the bridge [detects](Config::detects) and is in a chain.
    ///
    /// A client may modeset in answer, so no lock may be held that the operations take.
    pub fn notify(&self, status: Status) {
        let data = &self.bridge.data;
        let state = data.state.lock();
        if data.config.detects && state.attached {
            // SAFETY: The bridge is attached, and the lock keeps it so.
            let status = unsafe { status.for_chain_of(self.bridge.raw.get()) };
            drop(state);
            // SAFETY: The bridge has been attached, so listed, and `self` keeps it so. Its hot-plug
            // locks are therefore valid.
            unsafe { bindings::drm_bridge_hpd_notify(self.bridge.raw.get(), status) };
        }
    }
}

impl Drop for Registration {
    fn drop(&mut self) {
        let data = &self.bridge.data;
        let dark = self.panel().map(PanelProxy::inhibit);
        if data.resident.is_none() {
            self.bridge.revoke();
        }
        self.panel = None;
        drop(dark);
        let mut state = data.state.lock();
        if let (Some(face), true) = (state.face, mem::take(&mut state.offered)) {
            // SAFETY: A face is valid for good, and this one is listed.
            unsafe { bindings::drm_panel_remove(face.as_ptr()) };
        }
        state.registered = false;
        self.bridge.unlist_if_unused(&mut state);
    }
}

/// Marks as registered the bridge that is still there for `node`, if there is one.
fn take_over(
    node: &FwNode,
    config: &Config,
    sink: &Sink<'_>,
    operations: &Arc<dyn Operations>,
) -> Result<Option<ARef<Bridge>>> {
    let Some(bridge) = Bridge::find(node) else {
        return Ok(None);
    };
    let data = &bridge.data;
    let mut state = data.state.lock();
    if !state.listed && state.face.is_none() {
        return Ok(None);
    }
    let is_ours = |old: &Arc<dyn Operations>| ptr::addr_eq(&**old, &**operations);
    let same = state.operations.as_ref().is_some_and(is_ours)
        && data.config == *config
        && ptr::eq::<FwNode>(&*data.next.node, &**sink.node())
        && data.next.panel.is_some() == sink.is_panel();
    if state.registered || !same {
        return Err(EBUSY);
    }
    state.registered = true;
    drop(state);
    Ok(Some(bridge))
}

/// # Safety
///
/// The driver of `panel` must stay bound during the call.
unsafe fn next(
    dev: &Device<Core<'_>>,
    config: &Config,
    sink: &Sink<'_>,
    panel: Option<&Panel>,
) -> Result<Next> {
    // SAFETY: By the safety requirement.
    let wrap = |panel| unsafe { PanelBridge::new(dev, panel, config.connector_type as u32) };
    Ok(Next {
        node: ARef::from(&**sink.node()),
        panel: panel.map(wrap).transpose()?,
    })
}

/// Returns a new bridge, marked as registered.
fn create(
    dev: &Device<Core<'_>>,
    node: &FwNode,
    config: &Config,
    next: Next,
    operations: Arc<dyn Operations>,
    resident: Option<Resident>,
) -> Result<ARef<Bridge>> {
    // A probe does not keep its own module from being removed.
    let module = resident.map_or(ptr::null_mut(), |resident| resident.module.as_ptr());
    // SAFETY: `module` is null, which needs no count, or its exit waits for this probe.
    if !unsafe { bindings::serdes_drm_try_module_get(module) } {
        return Err(ENODEV);
    }
    // SAFETY: The count was raised above.
    let pinned = ScopeGuard::new(|| unsafe { bindings::serdes_drm_module_put(module) });
    // SAFETY: `dev` is bound, the bridge is the first field, and the functions are static.
    let this: *mut Bridge = from_err_ptr(unsafe {
        bindings::__devm_drm_bridge_alloc(device::as_raw(dev), size_of::<Bridge>(), 0, &FUNCS)
    })?
    .cast();
    pinned.dismiss();
    let data = pin_init!(Data {
        node: node.into(),
        config: *config,
        next,
        resident,
        state <- new_mutex!(State::registered(operations)),
        returned <- new_condvar!(),
    });
    // SAFETY: The allocation is a `Bridge`'s size, is zeroed, is not shared yet and never moves.
    // `dev` keeps a reference to it while bound, and `data` keeps the node. The probing driver's
    // module depends on this one, which therefore is not on its way out.
    // INVARIANT: `driver_private` is set along with the data and the modules' counts.
    unsafe {
        kapi::compat::raw_init(&raw mut (*this).data, data);
        bindings::serdes_drm_module_get(kapi::this_module!());
        let raw = (*this).raw.get();
        (*raw).driver_private = this.cast();
        (*raw).of_node = compat::of_node(node);
        (*raw).type_ = config.connector_type as c_int;
        if let Some(timings) = config.timings {
            (*this).timings.get().write(bindings::drm_bridge_timings {
                input_bus_flags: timings.flags.0,
                setup_time_ps: timings.setup_ps,
                hold_time_ps: timings.hold_ps,
                dual_link: timings.dual_link,
            });
            (*raw).timings = (*this).timings.get();
        }
        if config.detects {
            (*raw).ops = bindings::drm_bridge_ops_DRM_BRIDGE_OP_DETECT
                | bindings::drm_bridge_ops_DRM_BRIDGE_OP_HPD;
        }
        Ok(ARef::from(&*this))
    }
}
