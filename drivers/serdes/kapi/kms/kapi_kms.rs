// SPDX-License-Identifier: GPL-2.0

//! DRM bridges, and the panels and connectors that they deal with.
//!
//! A driver finds its [`Sink`], implements [`Operations`], and keeps a [`Registration`] in its bus
//! data. `samples/serdes/serdes_bridge_sample.rs` is a whole one.
//!
//! # Lifetimes
//!
//! An encoder keeps its bridges until it is cleaned up, mostly with its DRM device, which user
//! space can put off for as long as it likes. So the `struct drm_bridge` and its callbacks belong
//! to this module, which each [`Bridge`] pins. Dropping the registration drops the driver's
//! operations, whose module is then free to go, and leaves an inert bridge in the chain. A driver
//! that wants to come back to the same chain registers as a [resident](Registration::resident).
//!
//! Like every bridge, these rely on the display controller not to probe a connector once it has
//! cleaned up that connector's encoder.

#![feature(cfi_encoding)]

use kernel::prelude::*;

mod bindings;
mod bridge;
mod bus;
mod callbacks;
mod chain;
mod claim;
mod compat;
mod connector;
mod face;
mod mode;
mod panel;
mod probe;
mod proxy;
mod registration;
mod sink;

pub use bridge::{Bridge, Config, Operations, Timings};
pub use bus::{read_edge, BusFlags, BusFormat, Edge, Polarity};
pub use chain::Chain;
pub use connector::{ConnectorType, Status};
pub use mode::{Mode, ModeStatus};
pub use proxy::{Inhibitor, Input, PanelProxy};
pub use registration::Registration;
pub use sink::Sink;

module! {
    type: Kms,
    name: "serdes_kapi_drm",
    authors: ["The lvds-serdes project"],
    description: "Rust wrappers for DRM bridges",
    license: "GPL",
}

/// The module that this crate is linked into.
// SAFETY: The pointer is that of the module in which this static lives.
pub static MODULE: ThisModule = unsafe { ThisModule::from_ptr(kapi::this_module!()) };

struct Kms;

impl kernel::Module for Kms {
    fn init(_module: &'static ThisModule) -> Result<Self> {
        // SAFETY: A module is initialized once, and before anything can use it.
        unsafe {
            claim::init();
            face::init();
        }
        Ok(Self)
    }
}

impl Drop for Kms {
    fn drop(&mut self) {
        compat::wait_for_destructors();
    }
}
