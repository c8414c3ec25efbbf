// SPDX-License-Identifier: GPL-2.0

//! DRM bridge driver for the TI DS90C387R OpenLDI transmitter.
//!
//! The chip turns one or two 12-bit double-data-rate ports into as many LVDS links, at 25 to 85 MHz
//! each. It is set up over I2C or, with I2CSEL low, by pins; the same `Transmitter` drives both.
//!
//! Limits of the hardware:
//! - Nothing reports PLL lock, so the PLL is given the longest time that it can take.
//! - DC balance, DE polarity and pre-emphasis are pins, which the devicetree can only describe.
//! - The links cannot be swapped, and the mapping is fixed by the wiring.
//! - Registers are read and written one at a time, and the outputs are on after a reset.

use kapi::{
    i2c::{Access, Registers},
    irq::Irq,
    pm,
    power::Power,
    property::Node,
};
use kapi_drm::Handle;
use kernel::{
    device::{Core, Device},
    driver, i2c, of, platform,
    prelude::*,
    InPlaceModule,
};
use wire::Part;

mod config;
mod regs;
mod serial;
mod transmitter;

use config::{Config, Interface};
use serial::Serial;
use transmitter::Transmitter;

const NAME: &CStr = c"ds90c387r";

kapi::of_device_table!(OF_TABLE, (), [(of::DeviceId::new(c"ti,ds90c387r"), ())]);

fn probe(dev: &Device<Core<'_>>, registers: Option<Registers>) -> Result<Handle> {
    let interface = match registers {
        Some(_) => Interface::I2c,
        None => Interface::Pins,
    };
    let (config, sink) = Config::read(dev, interface)?;
    let irq = Irq::of_device(dev)?;
    let mut power = Power::get_as_found(dev, &[c"power"])?;

    let mut serial = None;
    if let Some(registers) = registers {
        let (running, supplied) = (power.is_on(), power.may_be_running());
        power.on()?;
        let chip = serial.insert(Serial::identify(registers, config)?);
        // With PD tied high, only its settings tell whether it can be showing a picture.
        if !(running || supplied && chip.was_sending()) {
            power.off_as_found();
        }
    }

    let transmitter = KBox::new(Transmitter::new(&config, power, serial), GFP_KERNEL)?;
    kapi_drm::register(dev, config.description(), sink, irq, transmitter)
}

struct Ds90c387r;

impl i2c::Driver for Ds90c387r {
    type IdInfo = ();
    type Data<'bound> = Handle;

    const OF_ID_TABLE: Option<of::IdTable<()>> = Some(&OF_TABLE);

    fn probe<'bound>(
        client: &'bound i2c::I2cClient<Core<'_>>,
        _info: Option<&'bound ()>,
    ) -> impl PinInit<Handle, Error> + 'bound {
        let dev = client.as_ref();
        let registers = Registers::new(client, Access::Byte)?;
        let address = registers.address();
        let mut strapped = Part::Ds90c387r.addresses().iter();
        if !strapped.any(|&allowed| address == allowed.into()) {
            let node = Node::of(dev)?;
            return Err(node.reject(fmt!("reg is {:#x}; it must be 0x38 to 0x3f", address)));
        }
        probe(dev, Some(registers))
    }

    fn shutdown<'bound>(_client: &'bound i2c::I2cClient<Core<'_>>, bridge: Pin<&Handle>) {
        bridge.shut_down();
    }
}

impl platform::Driver for Ds90c387r {
    type IdInfo = ();
    type Data<'bound> = Handle;

    const OF_ID_TABLE: Option<of::IdTable<()>> = Some(&OF_TABLE);

    fn probe<'bound>(
        pdev: &'bound platform::Device<Core<'_>>,
        _info: Option<&'bound ()>,
    ) -> impl PinInit<Handle, Error> + 'bound {
        probe(pdev.as_ref(), None)
    }
}

#[pin_data]
struct Module {
    #[pin]
    _i2c: driver::Registration<pm::Adapter<i2c::Adapter<Ds90c387r>>>,
    #[pin]
    _platform: driver::Registration<pm::Adapter<platform::Adapter<Ds90c387r>>>,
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
    name: "ds90c387r",
    authors: ["The lvds-serdes project"],
    description: "TI DS90C387R OpenLDI transmitter",
    license: "GPL",
}
