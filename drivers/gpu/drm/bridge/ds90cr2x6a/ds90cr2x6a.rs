// SPDX-License-Identifier: GPL-2.0

//! DRM bridge driver for the TI DS90CR286A and DS90CR216A Channel Link receivers.
//!
//! They turn four or three LVDS lanes into parallel RGB. Their one control is a power-down pin and
//! they have no status pin, so the PLL is given the longest time that it can take.

use kapi::{pm, property::Node};
use kapi_drm::{BusFormat, Description, Edge, Handle, Output, Sink};
use kernel::{device::Core, of, platform, prelude::*};
use pins::Pll;
use wire::Part;

const LVDS_PORT: u32 = 0;
const PARALLEL_PORT: u32 = 1;

struct Receiver(Pll);

impl kapi_drm::Driver for Receiver {
    fn pre_enable(&mut self) -> Result {
        self.0.supply()
    }

    fn enable(&mut self) -> Result {
        self.0.wake()?;
        self.0.wait();
        Ok(())
    }

    fn disable(&mut self) {
        self.0.power_down();
    }

    fn post_disable(&mut self) {
        self.0.off();
    }

    fn suspend(&mut self) {
        self.0.off();
    }
}

struct Ds90cr2x6a;

kapi::of_device_table!(
    OF_TABLE,
    Part,
    [
        (of::DeviceId::new(c"ti,ds90cr216a"), Part::Ds90cr216a),
        (of::DeviceId::new(c"ti,ds90cr286a"), Part::Ds90cr286a),
    ]
);

impl platform::Driver for Ds90cr2x6a {
    type IdInfo = Part;
    type Data<'bound> = Handle;

    const OF_ID_TABLE: Option<of::IdTable<Part>> = Some(&OF_TABLE);

    fn probe<'bound>(
        pdev: &'bound platform::Device<Core<'_>>,
        part: Option<&'bound Part>,
    ) -> impl PinInit<Handle, Error> + 'bound {
        let dev = pdev.as_ref();
        let part = *part.ok_or(ENODEV)?;
        let node = Node::of(dev)?;
        if pins::is_camera(&node, part) {
            return Err(ENODEV);
        }

        let mapping = kapi_drm::read_mapping(&node.required_endpoint(LVDS_PORT)?, part)?;
        let output = Output::Parallel(mapping.depth(), Edge::Rising);
        let description = Description::new(part, BusFormat::lvds(mapping), output);

        let sink = Sink::find(dev, &node.required_endpoint(PARALLEL_PORT)?)?;
        pins::report_unknown(&node, part, &[]);
        let receiver = KBox::new(Receiver(Pll::get(dev, part)?), GFP_KERNEL)?;
        kapi_drm::register(dev, description, sink, None, receiver)
    }
}

kernel::module_driver!(<T>, pm::Adapter<platform::Adapter<T>>, {
    type: Ds90cr2x6a,
    name: "ds90cr2x6a",
    authors: ["The lvds-serdes project"],
    description: "TI DS90CR286A and DS90CR216A Channel Link receivers",
    license: "GPL",
});
