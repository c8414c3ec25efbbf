// SPDX-License-Identifier: GPL-2.0

//! DRM bridge driver for the TI DS99R101 serializer and DS99R102 deserializer.
//!
//! The pair carries 24 bits over one twisted pair, which as video is RGB666 with HSYNC, VSYNC and
//! DE. Both are controlled by pins alone. The deserializer's LOCK pin tells whether the link works,
//! but only while the serializer is sending.

use core::mem;
use kapi::{
    gpio::{self, Level},
    monitor::Cause,
    pm,
    power::Power,
    property::Node,
};
use kapi_drm::{BusFlags, BusFormat, Description, Edge, Handle, Output, Report, Sink};
use kernel::{device::Core, fmt, of, platform, prelude::*, sync::Arc};
use wire::Part;

mod lock;

use lock::Lock;

const INPUT_PORT: u32 = 0;
const OUTPUT_PORT: u32 = 1;

const SERIALIZER_NAMES: &[&str] = &[
    "edge-gpio*",
    "enable-gpio*",
    "port@*",
    "ports",
    "power-supply",
    "powerdown-gpio*",
    "ti,high-swing",
    "vodsel-gpio*",
];
const DESERIALIZER_NAMES: &[&str] = &[
    "edge-gpio*",
    "enable-gpio*",
    "lock-gpio*",
    "port@*",
    "ports",
    "power-supply",
    "powerdown-gpio*",
];

/// An input of the chip that may be tied off, and its level while it is in use.
struct Control(Option<gpio::Output>, Level);

impl Control {
    fn set(&self, in_use: bool) -> Result {
        // A high input could feed a chip that has no supply.
        let level = if in_use { self.1 } else { Level::Inactive };
        self.0.as_ref().map_or(Ok(()), |pin| pin.set(level))
    }
}

struct Chip {
    part: Part,
    /// DEN or REN.
    outputs: Control,
    /// TRFB or RRFB, and VODSEL.
    straps: [Control; 2],
    lock: Option<Lock>,
    power: Power,
    /// A boot loader may be showing a picture through it.
    was_started: bool,
}

impl Chip {
    fn release_pins(&self) {
        let [edge, swing] = &self.straps;
        for pin in [&self.outputs, edge, swing] {
            // Power-down floats the outputs whatever these pins say.
            let _ = pin.set(false).or_else(|_| pin.set(false));
        }
    }
}

impl kapi_drm::Driver for Chip {
    fn resume(&mut self) -> Result {
        if !self.was_started {
            self.release_pins();
        }
        Ok(())
    }

    fn pre_enable(&mut self) -> Result {
        if mem::take(&mut self.was_started) {
            self.outputs.set(false)?;
        }
        self.power.standby()?;
        self.straps.iter().try_for_each(|strap| strap.set(true))
    }

    fn enable(&mut self) -> Result {
        // Only now does the chip have a clock to wake up to.
        self.power.on()?;
        // By the truth tables, the PLL locks with the outputs off, and they float until it has.
        match &mut self.lock {
            Some(lock) => lock.acquire()?,
            None => kapi_drm::wait(self.part.lock_time()),
        }
        self.outputs.set(true)
    }

    fn disable(&mut self) {
        if let Some(lock) = &mut self.lock {
            lock.release();
        }
        // `post_disable` tries again.
        let _ = self.outputs.set(false);
        self.power.power_down();
    }

    fn post_disable(&mut self) {
        self.release_pins();
        self.power.off();
    }

    fn suspend(&mut self) {
        self.was_started = false;
        self.post_disable();
    }

    fn has_status_line(&self) -> bool {
        self.lock.as_ref().is_some_and(Lock::is_watched)
    }

    fn senses_when_idle(&self) -> bool {
        false
    }

    fn check(&mut self, cause: Cause) -> Result {
        self.lock.as_mut().map_or(Ok(()), |lock| lock.check(cause))
    }

    fn report(&mut self) -> Report {
        self.lock.as_mut().map(Lock::report).unwrap_or_default()
    }

    fn show(&mut self, out: &mut dyn fmt::Write) -> Result {
        self.lock.as_ref().map_or(Ok(()), |lock| lock.show(out))
    }
}

struct Ds99r10x;

kapi::of_device_table!(
    OF_TABLE,
    Part,
    [
        (of::DeviceId::new(c"ti,ds99r101"), Part::Ds99r101),
        (of::DeviceId::new(c"ti,ds99r102"), Part::Ds99r102),
    ]
);

impl platform::Driver for Ds99r10x {
    type IdInfo = Part;
    type Data<'bound> = Handle;

    const OF_ID_TABLE: Option<of::IdTable<Part>> = Some(&OF_TABLE);

    fn probe<'bound>(
        pdev: &'bound platform::Device<Core<'_>>,
        part: Option<&'bound Part>,
    ) -> impl PinInit<Handle, Error> + 'bound {
        let dev = pdev.as_ref();
        let part = *part.ok_or(ENODEV)?;
        let serializer = part == Part::Ds99r101;

        let node = Node::of(dev)?;
        let input = node.required_endpoint(INPUT_PORT)?;
        let output = node.required_endpoint(OUTPUT_PORT)?;
        let parallel = if serializer { &input } else { &output };
        let edge = kapi_drm::read_edge(parallel)?.unwrap_or(Edge::Rising);
        let high_swing = node.has(c"ti,high-swing");
        if high_swing && !node.has(c"vodsel-gpios") {
            return Err(node.reject(fmt!("ti,high-swing needs vodsel-gpios")));
        }
        let sink = Sink::find(dev, &output)?;
        node.report_unknown(if serializer {
            SERIALIZER_NAMES
        } else {
            DESERIALIZER_NAMES
        });

        let control = |name, active| -> Result<Control> {
            let pin = gpio::Output::get_as_found(dev, name, Level::Inactive)?;
            Ok(Control(pin, Level::from(active)))
        };
        let outputs = control(c"enable", true)?;
        let straps = [
            control(c"edge", edge == Edge::Rising)?,
            control(c"vodsel", high_swing)?,
        ];

        let serial = Output::Serial(part.depth());
        let mut description = Description::new(part, BusFormat::RGB666_1X18, serial);
        let mut lock_pin = None;
        if serializer {
            description.input_flags = BusFlags::sample(edge);
        } else {
            if let Some(pin) = gpio::Input::get_optional(dev, c"lock")? {
                lock_pin = Some(Arc::new(pin, GFP_KERNEL)?);
            }
            description.output = Output::Parallel(part.depth(), edge);
            description.detects = lock_pin.is_some();
        }

        let irq = lock_pin.as_ref().map_or(Ok(None), |pin| pin.irq())?;
        // This comes last, since a probe that is deferred after it turns the chip off.
        let power = Power::get_as_found(dev, &[c"power"])?;
        let chip = Chip {
            part,
            outputs,
            straps,
            lock: lock_pin.clone().map(Lock::new),
            was_started: power.may_be_running(),
            power,
        };
        kapi_drm::register(dev, description, sink, irq, KBox::new(chip, GFP_KERNEL)?)
    }
}

kernel::module_driver!(<T>, pm::Adapter<platform::Adapter<T>>, {
    type: Ds99r10x,
    name: "ds99r10x",
    authors: ["The lvds-serdes project"],
    description: "TI DS99R101 serializer and DS99R102 deserializer",
    license: "GPL",
});
