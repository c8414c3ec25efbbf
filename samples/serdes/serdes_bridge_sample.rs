// SPDX-License-Identifier: GPL-2.0

//! A whole DRM bridge driver, on `kapi` and `kapi_kms` alone.
//!
//! Its chip is a transmitter with a supply and a power-down pin. It takes RGB666 at 3 to 40 MHz on
//! the rising edge, and its PLL locks in 10 ms. `Documentation/serdes/writing-drivers.rst` walks
//! through it.

#![forbid(unsafe_code)]

use kapi::{delay, power::Power, property::Node};
use kapi_kms::{
    BusFlags, BusFormat, Config, ConnectorType, Edge, Mode, ModeStatus, Operations, Registration,
    Sink,
};
use kernel::{
    device::Core,
    new_mutex, of, platform,
    prelude::*,
    sync::{Arc, Mutex},
    time::Delta,
};

const OUTPUT_PORT: u32 = 1;
const LOCK_TIME: Delta = Delta::from_millis(10);

#[pin_data]
struct Transmitter {
    #[pin]
    power: Mutex<Power>,
}

impl Operations for Transmitter {
    fn mode_valid(&self, mode: &Mode) -> ModeStatus {
        match mode.clock_khz() {
            ..3_000 => ModeStatus::ClockLow,
            3_000..=40_000 => ModeStatus::Ok,
            _ => ModeStatus::ClockHigh,
        }
    }

    fn input_format(&self, _output: BusFormat) -> Option<BusFormat> {
        Some(BusFormat::RGB666_1X18)
    }

    fn check(&self, _mode: &Mode, output: BusFlags) -> Result<BusFlags> {
        // The clock edge is the chip's own affair, but DE passes through it as data.
        Ok(BusFlags::sample(Edge::Rising).or_data_enable_of(output))
    }

    fn pre_enable(&self) {
        // A commit cannot fail by now, and `Power` has logged the cause.
        let _ = self.power.lock().on();
    }

    fn enable(&self) {
        // The PLL has had a clock only since `pre_enable` returned.
        delay::sleep(LOCK_TIME);
    }

    fn post_disable(&self) {
        self.power.lock().off();
    }
}

struct Sample;

kapi::of_device_table!(OF_TABLE, (), [(of::DeviceId::new(c"test,rust-bridge"), ())]);

impl platform::Driver for Sample {
    type IdInfo = ();
    type Data<'bound> = Registration;

    const OF_ID_TABLE: Option<of::IdTable<()>> = Some(&OF_TABLE);

    fn probe<'bound>(
        pdev: &'bound platform::Device<Core<'_>>,
        _info: Option<&'bound ()>,
    ) -> impl PinInit<Registration, Error> + 'bound {
        let dev = pdev.as_ref();
        let sink = Sink::find(dev, &Node::of(dev)?.required_endpoint(OUTPUT_PORT)?)?;
        let power = Power::get(dev, &[c"power"])?;
        let transmitter = pin_init!(Transmitter { power <- new_mutex!(power) });
        let transmitter: Arc<Transmitter> = Arc::pin_init(transmitter, GFP_KERNEL)?;

        let config = Config::new(ConnectorType::Lvds);
        let bridge = Registration::new(dev, &config, &sink, transmitter)?;
        bridge.publish();
        Ok(bridge)
    }
}

kernel::module_platform_driver! {
    type: Sample,
    name: "serdes_bridge_sample",
    authors: ["The lvds-serdes project"],
    description: "Sample DRM bridge driver",
    license: "GPL",
}
