// SPDX-License-Identifier: GPL-2.0

//! Texas Instruments DS90UR910Q FPD-Link II to MIPI CSI-2 converter.
//!
//! What the hardware limits:
//!
//! - No register reports the incoming timing, so the devicetree or user space has to give it.
//! - LOCK and PASS are pins only, and mean nothing unless the chip is awake.
//! - The straps cannot be read, and one bit overrides the equalizer and serializer straps together.
//! - The CSI-2 clock is six times the pixel clock, on exactly two lanes.
//! - A board may leave the I2C bus out. The chip is then a platform device, whose registers stay as
//!   they reset.
//!
//! Locks nest in this order: the subdevice's two, the chip's state, the hardware's.
//!
//! See `Documentation/serdes/ds90ur910q.rst`.

mod bus;
mod chip;
mod config;
#[cfg(CONFIG_DEBUG_FS)]
mod diagnostics;
mod hardware;
mod link;
mod program;
#[cfg(CONFIG_SERDES_KUNIT_TEST)]
mod program_tests;
mod regs;
#[cfg(CONFIG_DEBUG_FS)]
mod results;
mod status;
mod subdev;
mod upkeep;
mod wait;
mod watch;

use chip::Chip;
use config::Config;
use hardware::Hardware;
use kapi::{
    dev_err_probe,
    i2c::{Access, Registers},
    monitor, pm,
    property::Node,
};
use kapi_v4l2::subdev::{Registration, Subdevice};
use kernel::{
    device::{Core, Device},
    driver,
    i2c::{self, I2cClient},
    of, platform,
    prelude::*,
    sync::Arc,
    time::Delta,
    InPlaceModule,
};
use wire::ds90ur910q::Interface;

const NAME: &CStr = c"ds90ur910q";

/// Long enough to keep the link locked between two captures.
const AUTOSUSPEND: Delta = Delta::from_secs(1);

/// A bound chip. The registrations are undone in the order of the fields.
struct Ds90ur910q {
    #[cfg(CONFIG_DEBUG_FS)]
    _debugfs: kapi::debugfs::Dir,
    _subdev: Registration,
    _monitors: [monitor::Registration; 3],
    chip: Arc<Chip>,
}

impl Ds90ur910q {
    /// The probe, in one copy for both buses.
    #[inline(never)]
    fn new(dev: &Device<Core<'_>>, registers: Option<Registers>) -> Result<Self> {
        let interface = match registers {
            Some(_) => Interface::I2c,
            None => Interface::Pins,
        };
        let node = Node::of(dev)?;
        let config = Config::parse(&node, interface)?;
        let upstream = config::upstream(&node)?;

        let subdev = Subdevice::new(dev, &subdev::description(&config))?;
        let chip = Chip::new(Hardware::new(dev, registers), &config, &subdev)?;
        // With a bus, this powers the chip up and checks its ID.
        let _active = pm::enable(dev, chip.clone(), AUTOSUSPEND)?;

        let monitors = watch::register(dev, &chip)?;
        let upstream = upstream.as_ref().map(|endpoint| (subdev::SINK, endpoint));
        let registration = Registration::new(dev, subdev, chip.clone(), upstream)
            .map_err(|e| dev_err_probe!(dev, e, "cannot register the subdevice\n"))?;

        Ok(Self {
            #[cfg(CONFIG_DEBUG_FS)]
            _debugfs: diagnostics::register(dev, &chip),
            _subdev: registration,
            _monitors: monitors,
            chip,
        })
    }

    /// Stops using the chip, for good. This also ends a diagnostic, which removing its file would
    /// otherwise wait for.
    fn let_go(&self) {
        pm::Operations::suspend(&*self.chip);
    }
}

kapi::of_device_table!(OF_TABLE, (), [(of::DeviceId::new(c"ti,ds90ur910q"), ())]);
kapi::i2c_device_table!(I2C_TABLE, (), [(i2c::DeviceId::new(c"ds90ur910q"), ())]);

impl i2c::Driver for Ds90ur910q {
    type IdInfo = ();
    type Data<'bound> = Self;

    const OF_ID_TABLE: Option<of::IdTable<()>> = Some(&OF_TABLE);
    const I2C_ID_TABLE: Option<i2c::IdTable<()>> = Some(&I2C_TABLE);

    fn probe<'bound>(
        client: &'bound I2cClient<Core<'_>>,
        _info: Option<&'bound ()>,
    ) -> impl PinInit<Self, Error> + 'bound {
        Self::new(
            client.as_ref(),
            Some(Registers::new(client, Access::Sequential)?),
        )
    }

    fn unbind<'bound>(_client: &'bound I2cClient<Core<'_>>, this: Pin<&Self>) {
        this.let_go();
    }

    fn shutdown<'bound>(_client: &'bound I2cClient<Core<'_>>, this: Pin<&Self>) {
        this.let_go();
        this.chip.hardware.shut_down();
    }
}

impl platform::Driver for Ds90ur910q {
    type IdInfo = ();
    type Data<'bound> = Self;

    const OF_ID_TABLE: Option<of::IdTable<()>> = Some(&OF_TABLE);

    fn probe<'bound>(
        pdev: &'bound platform::Device<Core<'_>>,
        _info: Option<&'bound ()>,
    ) -> impl PinInit<Self, Error> + 'bound {
        Self::new(pdev.as_ref(), None)
    }

    fn unbind<'bound>(_pdev: &'bound platform::Device<Core<'_>>, this: Pin<&Self>) {
        this.let_go();
    }
}

#[pin_data]
struct Module {
    #[pin]
    _i2c: driver::Registration<pm::Adapter<i2c::Adapter<Ds90ur910q>>>,
    #[pin]
    _platform: driver::Registration<pm::Adapter<platform::Adapter<Ds90ur910q>>>,
}

impl InPlaceModule for Module {
    fn init(module: &'static ThisModule) -> impl PinInit<Self, Error> {
        try_pin_init!(Self {
            _i2c <- driver::Registration::new(NAME, module),
            _platform <- driver::Registration::new(NAME, module),
        })
    }
}

module! {
    type: Module,
    name: "ds90ur910q",
    authors: ["The lvds-serdes project"],
    description: "TI DS90UR910Q FPD-Link II to MIPI CSI-2 converter",
    license: "GPL",
}
