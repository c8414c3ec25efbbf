// SPDX-License-Identifier: GPL-2.0

//! Safe wrappers for V4L2 subdevices. Start at [`subdev`].

use kernel::prelude::*;

mod bindings;
pub mod dv;
pub mod mbus;
pub mod parallel;
pub mod subdev;

module! {
    type: KapiV4l2,
    name: "serdes_kapi_v4l2",
    authors: ["The lvds-serdes project"],
    description: "Rust wrappers for V4L2 subdevices",
    license: "GPL",
}

struct KapiV4l2;

impl kernel::Module for KapiV4l2 {
    fn init(_module: &'static ThisModule) -> Result<Self> {
        // SAFETY: A module is initialized once, and before those that use it.
        unsafe { subdev::init() };
        Ok(Self)
    }
}

impl Drop for KapiV4l2 {
    fn drop(&mut self) {
        subdev::exit();
    }
}
