// SPDX-License-Identifier: GPL-2.0

//! DRM bridges in safe Rust.
//!
//! A driver states what its chip accepts in a [`Description`], implements [`Driver`] to switch the
//! chip, and passes both to [`register`].
//!
//! # Lifetimes
//!
//! An encoder keeps its bridges until its DRM device is released, which user space can put off for
//! as long as it likes. The `struct drm_bridge` is therefore a shell whose callbacks and data all
//! belong to this module, which it pins. The driver is a tenant. Unbinding turns the chip off and
//! drops the driver, whose module is then free to go; the shell goes on answering from the
//! description. Binding again moves a new driver into the same shell and brings the chip back to
//! where the display controller left the chain.

use kernel::prelude::*;

mod bindings;
mod bridge;
mod bus;
mod description;
mod ladder;
mod panel;
mod sequencer;
mod shell;
mod sink;

pub use bridge::{register, wait, Driver, Handle, Link, Report};
pub use bus::{read_edge, BusFlags, BusFormat, Edge, Polarity};
pub use description::{read_mapping, Description, Output};
pub use sink::Sink;

module! {
    type: KapiDrm,
    name: "serdes_kapi_drm",
    authors: ["The lvds-serdes project"],
    description: "Rust wrappers for DRM bridges",
    license: "GPL",
}

struct KapiDrm;

impl kernel::Module for KapiDrm {
    fn init(_module: &'static ThisModule) -> Result<Self> {
        Ok(Self)
    }
}

impl Drop for KapiDrm {
    fn drop(&mut self) {
        // The task that let go of this module's last bridge may not have returned from its code.
        // SAFETY: A module's exit function may sleep.
        unsafe { bindings::serdes_drm_synchronize_rcu_tasks() }
    }
}
