// SPDX-License-Identifier: GPL-2.0

//! A bridge and its panel, offered together as one panel. See [`Config::as_panel`].
//!
//! C header: [`include/drm/drm_panel.h`](srctree/include/drm/drm_panel.h)
//!
//! [`Config::as_panel`]: crate::Config::as_panel

use crate::{
    bindings::{self, drm_panel},
    bridge::Bridge,
    connector::ConnectorType,
    mode::ModeStatus,
    panel::Stage,
    probe::Probe,
    proxy::PanelProxy,
};
use core::{
    mem,
    ptr::{self, NonNull},
};
use kapi::{device, list::List};
use kernel::{
    device::{property::FwNode, Core, Device},
    error::from_err_ptr,
    prelude::*,
    sync::aref::ARef,
    types::Opaque,
};

/// # Invariants
///
/// It is the container of a panel from `__devm_drm_panel_alloc()`, with [`FUNCS`]. Once initialized
/// it is never freed, so nor are its bridge and its device.
#[repr(C)]
struct Face {
    raw: Opaque<drm_panel>,
    bridge: ARef<Bridge>,
    panel: ARef<PanelProxy>,
    _dev: ARef<Device>,
}

kernel::sync::global_lock! {
    // SAFETY: The module's initializer calls `init`.
    unsafe(uninit) static OFFERED: Mutex<List<ARef<Bridge>>> = List::new();
}

/// # Safety
///
/// It must be called once, before anything else here.
pub(crate) unsafe fn init() {
    // SAFETY: By the safety requirement.
    unsafe { OFFERED.init() }
}

/// Returns the bridge of `node`, if it has a face.
///
/// Such a bridge is kept off the kernel's list, where its source would find it in place of a panel
/// that is away.
pub(crate) fn find(node: &FwNode) -> Option<ARef<Bridge>> {
    let is_of_node = |bridge: &ARef<Bridge>| ptr::eq(&*bridge.data.node, node);
    OFFERED.lock().find(is_of_node).cloned()
}

/// Returns an unlisted panel of `dev` for `bridge`, which is valid for good.
pub(crate) fn create(
    dev: &Device<Core<'_>>,
    bridge: &Bridge,
    connector_type: ConnectorType,
) -> Result<NonNull<drm_panel>> {
    let panel = bridge.panel().ok_or(EINVAL)?;
    // SAFETY: `dev` is bound, the panel is the first field, and the functions are static.
    let face: *mut Face = from_err_ptr(unsafe {
        bindings::__devm_drm_panel_alloc(
            device::as_raw(dev),
            size_of::<Face>(),
            0,
            FUNCS,
            connector_type as c_int,
        )
    })?
    .cast();
    OFFERED.lock().push(bridge.into())?;
    // SAFETY: The allocation is a `Face`'s size, and is not shared yet.
    // INVARIANT: Nothing puts the reference that is taken here.
    let raw = unsafe {
        (&raw mut (*face).bridge).write(bridge.into());
        (&raw mut (*face).panel).write(panel.into());
        (&raw mut (*face)._dev).write(ARef::from(&**dev));
        // The real panel's lock nests inside this one, which needs a class of its own.
        bindings::serdes_drm_proxy_lock_init((*face).raw.get());
        bindings::drm_panel_get((*face).raw.get())
    };
    NonNull::new(raw).ok_or(ENOMEM)
}

/// # Safety
///
/// `raw` must be the panel of an initialized [`Face`].
unsafe fn face(raw: *mut drm_panel) -> &'static Face {
    // SAFETY: By the safety requirement and the type invariant; the panel is the first field.
    unsafe { &*raw.cast() }
}

// Only a `Face` has these callbacks, and it is initialized before it is listed. They take the two
// in the order of a chain.
const FUNCS: &bindings::drm_panel_funcs = &bindings::drm_panel_funcs {
    prepare: Some(prepare),
    enable: Some(enable),
    disable: Some(disable),
    unprepare: Some(unprepare),
    get_modes: Some(get_modes),
    get_orientation: Some(get_orientation),
    // SAFETY: Every field is an optional function pointer, for which zero is `None`.
    ..unsafe { mem::zeroed() }
};

extern "C" fn prepare(raw: *mut drm_panel) -> c_int {
    // SAFETY: `raw` is a `Face`.
    let face = unsafe { face(raw) };
    face.panel.switch(Stage::Prepared);
    face.bridge.call().pre_enable();
    0
}

extern "C" fn enable(raw: *mut drm_panel) -> c_int {
    // SAFETY: `raw` is a `Face`.
    let face = unsafe { face(raw) };
    face.bridge.call().enable();
    face.panel.switch(Stage::Enabled);
    0
}

extern "C" fn disable(raw: *mut drm_panel) -> c_int {
    // SAFETY: `raw` is a `Face`.
    let face = unsafe { face(raw) };
    face.panel.switch(Stage::Prepared);
    face.bridge.call().disable();
    0
}

extern "C" fn unprepare(raw: *mut drm_panel) -> c_int {
    // SAFETY: `raw` is a `Face`.
    let face = unsafe { face(raw) };
    face.bridge.call().post_disable();
    face.panel.switch(Stage::Off);
    0
}

/// A panel has no say in a commit, so this is the only chance to refuse anything.
extern "C" fn get_modes(raw: *mut drm_panel, connector: *mut bindings::drm_connector) -> c_int {
    // SAFETY: `raw` is a `Face`, and the probe ends within this callback.
    let (face, mut probe) = unsafe { (face(raw), Probe::new(connector)) };
    let count = face.panel.get_modes(&mut probe);
    let (format, flags) = face.panel.stated().unwrap_or_else(|| probe.bus());
    let operations = face.bridge.call();
    probe.for_each_mode(&mut |mode| {
        let fits =
            || operations.input_format(format).is_some() && operations.check(mode, flags).is_ok();
        let status = match operations.mode_valid(mode) {
            ModeStatus::Ok if !fits() => ModeStatus::Bad,
            status => status,
        };
        mode.set_status(status);
    });
    count
}

extern "C" fn get_orientation(raw: *mut drm_panel) -> bindings::drm_panel_orientation {
    // SAFETY: `raw` is a `Face`.
    unsafe { face(raw) }.panel.orientation()
}
