// SPDX-License-Identifier: GPL-2.0

//! V4L2 driver for the TI DS90CR286A, DS90CR216A, DS99R101 and DS99R102 in a camera chain.
//!
//! What the hardware limits:
//!
//! - The chips pass bits on and measure nothing, so the source, the devicetree or user space has to
//!   say what is on the bus.
//! - They invert nothing. Only the DS99R101 and the DS99R102 have a choice of clock edge.
//! - Only the DS99R102 tells whether it has a signal, and only while it is awake.
//!
//! Locks nest in this order: the subdevice's two, then either the camera's state or the source's.
//!
//! See `Documentation/serdes/camera.rst`.

mod camera;
mod chain;
mod config;
mod formats;
mod ladder;
mod signal;
mod status;
mod subdev;
mod video;
mod watch;

use camera::Camera;
use config::Config;
use kapi::{debugfs, dev_err_probe, monitor, pm, property::Node};
use kapi_v4l2::subdev::{Registration, Subdevice};
use kernel::{
    device::{Core, Device},
    of, platform,
    prelude::*,
    sync::Arc,
    time::Delta,
};
use pins::{Chip, Straps};
use wire::Part;

/// A bound chip. The registrations are undone in the order of the fields.
struct SerdesCamera {
    _debugfs: debugfs::Dir,
    _subdev: Registration,
    _monitors: [monitor::Registration; 2],
    _off: TurnOff,
}

/// Turns the chip off for good. An open node may still be subscribed to its events.
struct TurnOff(Arc<Camera>);

impl Drop for TurnOff {
    fn drop(&mut self) {
        pm::Operations::suspend(&*self.0);
    }
}

impl SerdesCamera {
    fn new(dev: &Device<Core<'_>>, part: Part) -> Result<Self> {
        let node = Node::of(dev)?;
        if !pins::is_camera(&node, part) {
            return Err(ENODEV);
        }
        let upstream = chain::upstream(&node);
        let config = Config::parse(&node, part)?;
        let straps = Straps::read(&node, config.is_rising())?;
        let lock = pins::lock_pin(dev, part)?;
        let irq = lock.as_ref().map_or(Ok(None), |pin| pin.irq())?;

        let subdev = Subdevice::bridge(dev, part.name())?;
        let chip = Chip::get(dev, part, &straps, lock.clone())?;
        let camera = Camera::new(dev, config, chip, subdev.clone())?;
        drop(pm::enable(dev, camera.clone(), Delta::ZERO)?);

        let monitors = watch::register(dev, &camera, irq)?;
        let upstream = upstream.as_ref().map(|endpoint| (formats::SINK, endpoint));
        let registration = Registration::new(dev, subdev, camera.clone(), upstream)
            .map_err(|e| dev_err_probe!(dev, e, "cannot register the subdevice\n"))?;

        Ok(Self {
            _debugfs: debugfs::Dir::new(dev).with_file(c"status", camera.clone()),
            _subdev: registration,
            _monitors: monitors,
            _off: TurnOff(camera),
        })
    }
}

kapi::of_device_table!(
    OF_TABLE,
    Part,
    [
        (of::DeviceId::new(c"ti,ds90cr216a"), Part::Ds90cr216a),
        (of::DeviceId::new(c"ti,ds90cr286a"), Part::Ds90cr286a),
        (of::DeviceId::new(c"ti,ds99r101"), Part::Ds99r101),
        (of::DeviceId::new(c"ti,ds99r102"), Part::Ds99r102),
    ]
);

impl platform::Driver for SerdesCamera {
    type IdInfo = Part;
    type Data<'bound> = Self;

    const OF_ID_TABLE: Option<of::IdTable<Part>> = Some(&OF_TABLE);

    fn probe<'bound>(
        pdev: &'bound platform::Device<Core<'_>>,
        part: Option<&'bound Part>,
    ) -> impl PinInit<Self, Error> + 'bound {
        Self::new(pdev.as_ref(), *part.ok_or(ENODEV)?)
    }
}

kernel::module_driver!(<T>, pm::Adapter<platform::Adapter<T>>, {
    type: SerdesCamera,
    name: "serdes_camera",
    authors: ["The lvds-serdes project"],
    description: "TI DS90CR286A, DS90CR216A, DS99R101 and DS99R102 in a camera chain",
    license: "GPL",
});
