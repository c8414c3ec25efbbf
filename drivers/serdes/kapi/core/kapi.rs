// SPDX-License-Identifier: GPL-2.0

//! Safe wrappers that the `kernel` crate lacks, for drivers of any subsystem.
//!
//! Every resource here is an owned, `'static` value that holds its own references, so no borrow
//! depends on a destructor being run. A driver keeps its resources in an [`Arc`], and its
//! registrations in its bus data. Dropping a registration stops its callbacks, waits for those in
//! flight and lets go of the [`Arc`], so unbinding releases every resource. As with the `kernel`
//! crate's own, a registration that is leaked must not outlive the module whose code it calls.
//!
//! [`Arc`]: kernel::sync::Arc

use kernel::prelude::*;

mod bindings;
pub mod compat;
pub mod debugfs;
pub mod delay;
pub mod device;
pub mod gpio;
pub mod graph;
#[cfg(CONFIG_I2C)]
pub mod i2c;
pub mod irq;
pub mod list;
pub mod monitor;
pub mod pm;
pub mod power;
pub mod print;
pub mod property;
pub mod supply;
pub mod time;
mod unknown;

module! {
    type: Kapi,
    name: "serdes_kapi",
    authors: ["The lvds-serdes project"],
    description: "Rust wrappers for GPIO, I2C, firmware graphs and power management",
    license: "GPL",
}

struct Kapi {
    _debugfs: debugfs::Root,
}

impl kernel::Module for Kapi {
    fn init(_module: &'static ThisModule) -> Result<Self> {
        // SAFETY: A module is initialized once, and before anything can use it.
        unsafe { gpio::init() };
        Ok(Self {
            // SAFETY: This is the initializer, and its result is dropped by the module's exit.
            _debugfs: unsafe { debugfs::Root::new() },
        })
    }
}
