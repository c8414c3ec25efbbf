// SPDX-License-Identifier: GPL-2.0

//! A minimal V4L2 sensor: one mode on a CSI-2 link, and a power-down pin.
//!
//! See `Documentation/serdes/writing-drivers.rst`.

#![forbid(unsafe_code)]

use kapi::{
    gpio::{Level, Output},
    property::Node,
};
use kapi_v4l2::{mbus, subdev::*};
use kernel::{
    device::{Core, Device},
    of, platform,
    prelude::*,
    sync::Arc,
    time::{delay::fsleep, Delta},
};

/// 1024x768 at 60 Hz, in a frame of 1344x806.
const FORMAT: mbus::Format = mbus::Format {
    code: mbus::Code::RGB888_1X24,
    size: mbus::Size {
        width: 1024,
        height: 768,
    },
};
const PIXEL_RATE: u64 = 1344 * 806 * 60;

struct Sensor {
    powerdown: Output,
    lanes: mbus::Csi2,
}

impl Operations for Sensor {
    fn init_state(&self, state: &mut State<'_>) -> Result {
        state.set_format(Pad(0), FORMAT)
    }

    fn codes(&self, _pad: Pad) -> &[mbus::Code] {
        &[FORMAT.code]
    }

    fn frame_size(&self) -> mbus::Size {
        FORMAT.size
    }

    fn set_format(&self, state: &mut State<'_>, pad: Pad, _wanted: mbus::Format) -> Result {
        state.set_format(pad, FORMAT)
    }

    fn bus_config(&self) -> mbus::Config {
        mbus::Config {
            lanes: self.lanes,
            // 24 bits a pixel, on two lanes and both edges of the clock.
            link_frequency: PIXEL_RATE * 24 / 4,
        }
    }

    fn frame_descriptor(&self) -> mbus::FrameDescriptor {
        mbus::FrameDescriptor {
            code: FORMAT.code,
            channel: 0,
            data_type: mbus::DataType::RGB888,
        }
    }

    fn enable_stream(&self, _active: &mut Active<'_>) -> Result {
        self.powerdown.set(Level::Inactive)?;
        fsleep(Delta::from_millis(15));
        Ok(())
    }

    fn disable_stream(&self, _active: &mut Active<'_>) {
        // V4L2 has no way to fail a stop.
        let _ = self.powerdown.set(Level::Active);
    }
}

const DESCRIPTION: Description<'static> = Description {
    function: Function::CAMERA_SENSOR,
    pads: &[Direction::Source],
    controls: Controls {
        pixel_rate: PIXEL_RATE,
        pixel_rates: PIXEL_RATE..=PIXEL_RATE,
        test_patterns: &[],
    },
};

kapi::of_device_table!(
    OF_TABLE,
    (),
    [(of::DeviceId::new(c"linux,serdes-sample-sensor"), ())]
);

impl platform::Driver for Sensor {
    type IdInfo = ();
    type Data<'bound> = Registration;

    const OF_ID_TABLE: Option<of::IdTable<()>> = Some(&OF_TABLE);

    fn probe<'bound>(
        pdev: &'bound platform::Device<Core<'_>>,
        _info: Option<&'bound ()>,
    ) -> impl PinInit<Registration, Error> + 'bound {
        let dev: &Device<Core<'_>> = pdev.as_ref();
        let node = Node::of(dev)?;
        let powerdown = Output::get_optional(dev, c"powerdown", Level::Active)?;
        let sensor = Sensor {
            powerdown: powerdown.ok_or_else(|| node.missing(c"powerdown-gpios"))?,
            lanes: mbus::Csi2::from_endpoint(&node.required_endpoint(0)?)?,
        };
        let subdev = Subdevice::new(dev, &DESCRIPTION)?;
        Registration::new(dev, subdev, Arc::new(sensor, GFP_KERNEL)?, None)
    }
}

kernel::module_platform_driver! {
    type: Sensor,
    name: "serdes_sensor_sample",
    authors: ["The lvds-serdes project"],
    description: "Sample V4L2 sensor",
    license: "GPL",
}
