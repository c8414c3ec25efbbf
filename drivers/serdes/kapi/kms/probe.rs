// SPDX-License-Identifier: GPL-2.0

//! A connector that is being asked for its modes.
//!
//! C header: [`include/drm/drm_connector.h`](srctree/include/drm/drm_connector.h)

use crate::{
    bindings,
    bus::{BusFlags, BusFormat},
    mode::Mode,
};
use core::ptr;

/// # Invariants
///
/// The connector is valid, and this task holds the locks for probing it.
pub(crate) struct Probe(*mut bindings::drm_connector);

impl Probe {
    /// # Safety
    ///
    /// The result must not outlast the `get_modes` callback that was given `connector`.
    pub(crate) unsafe fn new(connector: *mut bindings::drm_connector) -> Self {
        // INVARIANT: By the safety requirement.
        Self(connector)
    }

    pub(crate) fn as_raw(&self) -> *mut bindings::drm_connector {
        self.0
    }

    /// Returns the bus that the connector states.
    pub(crate) fn bus(&self) -> (BusFormat, BusFlags) {
        // SAFETY: By the type invariant.
        unsafe {
            let format = BusFormat(bindings::serdes_drm_connector_format(self.0));
            (
                format,
                BusFlags(bindings::serdes_drm_connector_flags(self.0)),
            )
        }
    }

    pub(crate) fn set_bus(&mut self, format: BusFormat, flags: BusFlags) {
        // SAFETY: By the type invariant.
        unsafe { bindings::serdes_drm_connector_set_bus(self.0, format.0, flags.0) }
    }

    /// Calls `visit` with each mode that has been added so far.
    pub(crate) fn for_each_mode(&mut self, visit: &mut dyn FnMut(&mut Mode)) {
        let mut mode = ptr::null_mut();
        loop {
            // SAFETY: By the type invariant, the list and its modes are this task's alone.
            unsafe {
                mode = bindings::serdes_drm_next_probed_mode(self.0, mode);
                let Some(mode) = mode.cast::<Mode>().as_mut() else {
                    return;
                };
                visit(mode);
            }
        }
    }
}
