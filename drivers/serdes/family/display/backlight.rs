// SPDX-License-Identifier: GPL-2.0

//! One bridge's veto on the backlight at the end of its chain.

use kapi_kms::{Inhibitor, PanelProxy};
use kernel::sync::aref::ARef;

pub(crate) struct Backlight {
    panel: ARef<PanelProxy>,
    hold: Option<Inhibitor>,
}

impl Backlight {
    pub(crate) fn new(panel: &PanelProxy) -> Self {
        Self {
            panel: panel.into(),
            hold: None,
        }
    }

    pub(crate) fn panel(&self) -> &PanelProxy {
        &self.panel
    }

    /// Returns a veto for another bridge.
    pub(crate) fn share(&self) -> Self {
        Self::new(&self.panel)
    }

    pub(crate) fn is_held(&self) -> bool {
        self.hold.is_some()
    }

    /// Keeps the panel disabled, or stops doing so.
    pub(crate) fn hold(&mut self, held: bool) {
        if held != self.is_held() {
            self.hold = held.then(|| self.panel.inhibit());
        }
    }
}
