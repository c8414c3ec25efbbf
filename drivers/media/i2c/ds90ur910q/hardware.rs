// SPDX-License-Identifier: GPL-2.0

//! The chip's supplies, pins and bus.

use crate::{
    program::{Ledger, Program},
    regs::{self, Field, Image},
};
use kapi::{
    gpio::{Input, Level, Output},
    i2c::{Access, Registers},
    power::Power,
    property::Node,
    time::Stopwatch,
};
use kernel::{
    device::{Bound, Device},
    i2c::I2cClient,
    new_mutex,
    prelude::*,
    str::BStr,
    sync::{aref::ARef, Mutex},
    time::{delay::fsleep, Delta},
};
use wire::{ds90ur910q::WAKEUP_TIME, Micros, Part};

/// The rails, in the order that they rise.
pub(crate) const SUPPLIES: [&CStr; 2] = [c"vdd", c"vddio"];

/// The PLL's typical lock time. The datasheet gives no maximum.
pub(crate) const LOCK_TIME: Delta = delta(Part::Ds90ur910q.lock_time());

/// How long the chip may take to answer after power-up. TI puts more than 10 uF on PDB, even where
/// a GPIO drives it, which through 10 k takes a tenth to a quarter of this.
const ANSWER_TIMEOUT: Delta = Delta::from_secs(1);

const fn delta(time: Micros) -> Delta {
    Delta::from_micros(time.0 as i64)
}

/// Sleeps between two looks at something that has taken `waited` so far. The looks get further
/// apart, but never add more than a thirtieth to the wait, or 200 us.
pub(crate) fn nap(waited: Delta) {
    fsleep(Delta::from_micros(
        (waited.as_nanos() >> 15).clamp(200, 20_000),
    ));
}

/// The registers, and what is known of them.
struct Bus {
    registers: Registers,
    /// As last read or written, or [`None`] if they may have changed since.
    known: Option<Image>,
    /// The register to read to tell whether the chip has been reset.
    witness: Option<u8>,
    ledger: Ledger,
}

impl Bus {
    /// Returns the registers' values, and forgets them: the caller is about to change some.
    fn take(&mut self) -> Result<Image> {
        if let Some(image) = self.known.take() {
            return Ok(image);
        }
        let mut image = [0; regs::END];
        for run in &regs::READ_RUNS {
            let values = image.get_mut(run.start.into()..run.end.into());
            self.registers
                .read_block(run.start, values.ok_or(EINVAL)?)?;
        }
        Ok(image)
    }

    /// Writes the registers that `program` changes, and no other. Returns whether that woke the
    /// lanes.
    fn load(&mut self, program: &Program) -> Result<bool> {
        let old = self.take()?;
        let new = self.ledger.apply(program, &old);
        let differs = |address: u8| old.get(usize::from(address)) != new.get(usize::from(address));
        for run in &regs::WRITE_RUNS {
            let mut rest = run.clone();
            while let Some(first) = rest.find(|&address| differs(address)) {
                let end = rest.find(|&address| !differs(address)).unwrap_or(run.end);
                let values = new.get(first.into()..end.into()).ok_or(EINVAL)?;
                self.registers.write_block(first, values)?;
            }
        }
        (self.known, self.witness) = (Some(new), program.witness());
        Ok(differs(regs::ULPS.address))
    }

    /// Writes a field that nothing else would put right later, so it gets a second try.
    fn insist(&mut self, field: Field, value: u8) -> Result {
        self.write(field, value)
            .or_else(|_| self.write(field, value))
            .inspect_err(|error| {
                let (dev, address) = (self.registers.device(), field.address);
                dev_err!(dev, "cannot write register {address:#04x}: {error:?}\n");
            })
    }

    fn write(&mut self, field: Field, value: u8) -> Result {
        let mut image = self.take()?;
        let byte = field.insert(&mut image, value);
        self.registers.write_byte(field.address, byte)?;
        self.known = Some(image);
        Ok(())
    }

    fn identify(&self) -> Result {
        let (dev, start) = (self.registers.device(), Stopwatch::start());
        let mut id = [0; regs::CHIP_ID.len()];
        let mut waited = Delta::ZERO;
        while let Err(error) = self.registers.read_block(regs::CSI_ID0, &mut id) {
            if waited > ANSWER_TIMEOUT {
                dev_err!(
                    dev,
                    "the chip does not answer: {error:?}; check reg, PDB and the supplies\n"
                );
                return Err(error);
            }
            waited = start.elapsed();
            nap(waited);
        }
        if id != regs::CHIP_ID {
            let (node, found) = (Node::of(dev)?, BStr::from_bytes(&id));
            dev_err!(dev, "{node}: the ID is {found}; it must be _UR910\n");
            return Err(ENODEV);
        }
        Ok(())
    }
}

/// What runtime PM uses too, from outside the chip's own lock.
struct Switched {
    power: Power,
    bus: Bus,
}

impl Switched {
    fn power_on(&mut self) -> Result {
        self.power.on()?;
        self.bus.known = None;
        self.bus.identify()
    }
}

#[pin_data]
pub(crate) struct Hardware {
    pub(crate) dev: ARef<Device>,
    #[pin]
    switched: Mutex<Switched>,
    pub(crate) lock: Option<Input>,
    pub(crate) pass: Option<Input>,
    pub(crate) bist: Option<Output>,
}

impl Hardware {
    pub(crate) fn new(client: &I2cClient<Bound>) -> impl PinInit<Self, Error> + '_ {
        let dev: &Device<Bound> = client.as_ref();
        try_pin_init!(Self {
            switched <- new_mutex!(Switched {
                bus: Bus {
                    registers: Registers::new(client, Access::Sequential)?,
                    known: None,
                    witness: None,
                    ledger: Ledger::EMPTY,
                },
                power: Power::get(dev, &SUPPLIES)?,
            }),
            lock: Input::get_optional(dev, c"lock")?,
            pass: Input::get_optional(dev, c"pass")?,
            bist: Output::get_optional(dev, c"bist", Level::Inactive)?,
            dev: dev.into(),
        })
    }

    pub(crate) fn has_powerdown_pin(&self) -> bool {
        self.switched.lock().power.has_powerdown_pin()
    }

    /// Powers the chip up, checks its ID and quiets its lanes, which are on after a reset.
    pub(crate) fn power_on(&self) -> Result {
        let switched = &mut *self.switched.lock();
        switched
            .power_on()
            .and_then(|()| switched.bus.insist(regs::ULPS, regs::ULPS_ALL))
            .inspect_err(|_| switched.power.off())
    }

    pub(crate) fn power_off(&self) {
        let Switched { power, bus } = &mut *self.switched.lock();
        // With PDB tied high and a rail that stays up, this is the least power that the chip takes.
        if power.is_on() && !power.has_powerdown_pin() {
            let _ = bus.insist(regs::ULPS, regs::ULPS_ALL);
            let _ = bus.insist(regs::SLEEP, 1);
        }
        power.off();
        bus.known = None;
    }

    /// Powers down for good. A chip with PDB tied high may run on into the next boot, whose loader
    /// expects it as strapped.
    pub(crate) fn shut_down(&self) {
        let switched = &mut *self.switched.lock();
        if !switched.power.has_powerdown_pin() && switched.power_on().is_ok() {
            let (bus, strapped) = (&mut switched.bus, Program::strapped());
            if let Err(error) = bus.load(&strapped).or_else(|_| bus.load(&strapped)) {
                self.fail("hand the chip back to its straps", error);
            }
        }
        switched.power.off();
    }

    /// Logs that the driver cannot do `what`, and returns `error`.
    pub(crate) fn fail(&self, what: &str, error: Error) -> Error {
        dev_err!(self.dev, "cannot {what}: {error:?}\n");
        error
    }

    /// Gives the chip what it lacks of `program`. If that takes the lanes out of ULPS, waits for
    /// them, and returns the time since they were told to leave it.
    pub(crate) fn load(&self, program: &Program) -> Result<Option<Stopwatch>> {
        let woken = self
            .switched
            .lock()
            .bus
            .load(program)?
            .then(Stopwatch::start);
        if woken.is_some() {
            fsleep(delta(WAKEUP_TIME));
        }
        Ok(woken)
    }

    /// Puts the lanes in ULPS. If the chip does not take that, powering it down is what stops them.
    pub(crate) fn quiet(&self) {
        let _ = self.switched.lock().bus.insist(regs::ULPS, regs::ULPS_ALL);
    }

    /// Makes the next load read the registers afresh.
    pub(crate) fn forget(&self) {
        self.switched.lock().bus.known = None;
    }

    /// Returns whether the last load succeeded, and nothing has put the registers in doubt since.
    pub(crate) fn is_loaded(&self) -> bool {
        self.switched.lock().bus.known.is_some()
    }

    /// Returns whether the chip has been reset since the last load that succeeded.
    pub(crate) fn was_reset(&self) -> Result<bool> {
        let bus = &mut self.switched.lock().bus;
        let (Some(image), Some(address)) = (&bus.known, bus.witness) else {
            return Ok(false);
        };
        let reset = image.get(usize::from(address)) != Some(&bus.registers.read_byte(address)?);
        if reset {
            bus.known = None;
        }
        Ok(reset)
    }

    #[cfg(CONFIG_VIDEO_ADV_DEBUG)]
    pub(crate) fn read_register(&self, address: u8) -> Result<u8> {
        self.switched.lock().bus.registers.read_byte(address)
    }

    #[cfg(CONFIG_VIDEO_ADV_DEBUG)]
    pub(crate) fn write_register(&self, address: u8, value: u8) -> Result {
        let bus = &mut self.switched.lock().bus;
        bus.registers.write_byte(address, value)?;
        // So that the change is not taken for a reset.
        if let Some(image) = &mut bus.known {
            Field {
                address,
                mask: u8::MAX,
            }
            .insert(image, value);
        }
        Ok(())
    }

    /// Returns whether LOCK is high, or [`None`] if it is not wired.
    pub(crate) fn is_locked(&self) -> Result<Option<bool>> {
        is_active(self.lock.as_ref())
    }

    /// Returns whether PASS is high, or [`None`] if it is not wired.
    pub(crate) fn passes(&self) -> Result<Option<bool>> {
        is_active(self.pass.as_ref())
    }

    pub(crate) fn set_bist(&self, level: Level) -> Result {
        self.bist.as_ref().map_or(Ok(()), |pin| pin.set(level))
    }
}

#[inline(never)]
fn is_active(pin: Option<&Input>) -> Result<Option<bool>> {
    pin.map(|pin| Ok(pin.level()? == Level::Active)).transpose()
}
