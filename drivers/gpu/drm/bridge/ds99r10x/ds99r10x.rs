// SPDX-License-Identifier: GPL-2.0

//! DRM bridge driver for the TI DS99R101 serializer and DS99R102 deserializer.
//!
//! The pair carries 24 bits over one twisted pair, which as video is RGB666 with HSYNC, VSYNC and
//! DE. Both are controlled by pins alone. The deserializer's LOCK pin tells whether the link works,
//! but only while the serializer is sending.

use kapi::{monitor::Cause, pm, property::Node};
use kapi_drm::{BusFlags, BusFormat, Description, Edge, Handle, Output, Report, Sink};
use kernel::{device::Core, fmt, of, platform, prelude::*};
use pins::{Chip, Lock, Straps};
use wire::Part;

const INPUT_PORT: u32 = 0;
const OUTPUT_PORT: u32 = 1;

struct Bridge(Chip);

impl Bridge {
    fn is_locked(&self) -> Option<bool> {
        self.0.lock.as_ref().and_then(Lock::is_locked)
    }
}

impl kapi_drm::Driver for Bridge {
    fn resume(&mut self) -> Result {
        self.0.idle();
        Ok(())
    }

    fn pre_enable(&mut self) -> Result {
        self.0.supply()
    }

    fn enable(&mut self) -> Result {
        self.0.wake()?;
        self.0.drive(true)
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

    fn has_status_line(&self) -> bool {
        self.is_locked().is_some()
    }

    fn senses_when_idle(&self) -> bool {
        false
    }

    fn check(&mut self, cause: Cause) -> Result {
        self.0
            .lock
            .as_mut()
            .map_or(Ok(()), |lock| lock.check(cause))
    }

    /// A link that is off counts as up, or nothing would ever turn it on to find out.
    fn report(&mut self) -> Report {
        Report {
            link: self.is_locked().unwrap_or(true).into(),
            bounced: self.0.lock.as_mut().is_some_and(Lock::take_bounce),
        }
    }

    fn show(&mut self, out: &mut dyn fmt::Write) -> Result {
        if let Some(lock) = &self.0.lock {
            for (key, count) in &lock.counters() {
                writeln!(out, "{key}: {count}")?;
            }
        }
        Ok(())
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
        if pins::is_camera(&node, part) {
            return Err(ENODEV);
        }
        let input = node.required_endpoint(INPUT_PORT)?;
        let output = node.required_endpoint(OUTPUT_PORT)?;
        let parallel = if serializer { &input } else { &output };
        let edge = kapi_drm::read_edge(parallel)?.unwrap_or(Edge::Rising);
        let straps = Straps::read(&node, edge == Edge::Rising)?;
        let sink = Sink::find(dev, &output)?;
        pins::report_unknown(&node, part, &[]);

        let lock = pins::lock_pin(dev, part)?;
        let irq = lock.as_ref().map_or(Ok(None), |pin| pin.irq())?;

        let serial = Output::Serial(part.depth());
        let mut description = Description::new(part, BusFormat::RGB666_1X18, serial);
        if serializer {
            description.input_flags = BusFlags::sample(edge);
        } else {
            description.output = Output::Parallel(part.depth(), edge);
            description.detects = lock.is_some();
        }

        let bridge = Bridge(Chip::get(dev, part, &straps, lock.clone())?);
        kapi_drm::register(dev, description, sink, irq, KBox::new(bridge, GFP_KERNEL)?)
    }
}

kernel::module_driver!(<T>, pm::Adapter<platform::Adapter<T>>, {
    type: Ds99r10x,
    name: "ds99r10x",
    authors: ["The lvds-serdes project"],
    description: "TI DS99R101 serializer and DS99R102 deserializer",
    license: "GPL",
});

// The crate `pins` is in no module that could run them.
#[cfg(CONFIG_SERDES_KUNIT_TEST)]
#[kunit_tests(ds99r10x_lock)]
mod tests {
    use pins::History;

    /// Returns the losses, the returns and whether the pin bounced, starting from lock.
    fn after(readings: &[(bool, bool)]) -> (u32, u32, bool) {
        let mut history = History::default();
        history.locked = Some(true);
        for &(locked, edge) in readings {
            history.record(locked, edge);
        }
        (history.losses, history.returns, history.bounced)
    }

    #[test]
    fn each_change_counts_once() {
        assert_eq!(after(&[(true, false)]), (0, 0, false));
        let lost = [(false, true), (false, false)];
        assert_eq!(after(&lost), (1, 0, false));
        let back = [(false, false), (true, true)];
        assert_eq!(after(&back), (1, 1, false));
    }

    #[test]
    fn a_glitch_counts_both_ways() {
        assert_eq!(after(&[(true, true)]), (1, 1, true));
    }
}
