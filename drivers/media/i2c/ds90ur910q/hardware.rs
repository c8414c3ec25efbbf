// SPDX-License-Identifier: GPL-2.0

//! The chip's supplies, pins and bus.

use crate::{
    program::Program,
    regs::{self, Config1, Ulps},
};
use kapi::{
    gpio::{Input, Level, Output},
    i2c::{Access, Register, Registers},
    power::Power,
    property::Node,
};
use kernel::{
    device::{Bound, Device},
    i2c::I2cClient,
    io::poll::read_poll_timeout,
    new_mutex,
    prelude::*,
    str::BStr,
    sync::Mutex,
    time::{delay::fsleep, Delta, Instant, Monotonic},
};
use wire::{Micros, Part};

/// The PLL's typical lock time. The datasheet gives no maximum.
pub(crate) const LOCK_TIME: Delta = delta(Part::Ds90ur910q.lock_time());

/// Ten times [`LOCK_TIME`], for a source that is already sending.
pub(crate) const LOCK_TIMEOUT: Delta = Delta::from_millis(100);

/// How often a pin is read while it is being waited for.
pub(crate) const SAMPLE_PERIOD: Delta = Delta::from_micros(200);

/// Twice the delay of the RC network that the datasheet recommends for a PDB that is tied high.
const PDB_RC_DELAY: Delta = Delta::from_millis(200);

pub(crate) const fn delta(time: Micros) -> Delta {
    Delta::from_micros(time.0 as i64)
}

#[pin_data]
pub(crate) struct Hardware {
    pub(crate) registers: Registers,
    #[pin]
    power: Mutex<Power>,
    pub(crate) lock: Option<Input>,
    pub(crate) pass: Option<Input>,
    pub(crate) bist: Option<Output>,
}

impl Hardware {
    pub(crate) fn new(client: &I2cClient<Bound>) -> impl PinInit<Self, Error> + '_ {
        let dev: &Device<Bound> = client.as_ref();
        try_pin_init!(Self {
            registers: Registers::new(client, Access::Sequential)?,
            power <- new_mutex!(Power::get(dev, &[c"vdd", c"vddio"])?),
            lock: Input::get_optional(dev, c"lock")?,
            pass: Input::get_optional(dev, c"pass")?,
            bist: Output::get_optional(dev, c"bist", Level::Inactive)?,
        })
    }

    pub(crate) fn dev(&self) -> &Device {
        self.registers.device()
    }

    pub(crate) fn has_powerdown_pin(&self) -> bool {
        self.power.lock().has_powerdown_pin()
    }

    /// Powers the chip up, checks its ID and quiets its lanes, which are on after a reset.
    pub(crate) fn power_on(&self) -> Result {
        let mut power = self.power.lock();
        power.on()?;
        let patience = match power.has_powerdown_pin() {
            true => LOCK_TIME,
            false => PDB_RC_DELAY,
        };
        self.identify(patience)
            .and_then(|()| self.insist(Ulps::quiet()))
            .inspect_err(|_| power.off())
    }

    pub(crate) fn power_off(&self) {
        let mut power = self.power.lock();
        // With PDB tied high and a rail that stays up, this is the least power that the chip takes.
        if power.is_on() && !power.has_powerdown_pin() {
            let _ = self.insist(Ulps::quiet());
            let _ = self.insist(Config1::from(0).with_sleep(true));
        }
        power.off();
    }

    /// The datasheet does not say how soon after power-up the chip answers.
    fn identify(&self, patience: Delta) -> Result {
        let start = Instant::<Monotonic>::now();
        let mut id = [0; regs::CHIP_ID.len()];
        let mut late = false;
        while let Err(error) = self.registers.read_block(regs::CSI_ID0, &mut id) {
            if late {
                dev_err!(self.dev(), "the chip does not answer: {error:?}\n");
                return Err(error);
            }
            late = start.elapsed() > patience;
            fsleep(Delta::from_millis(2));
        }
        if id != regs::CHIP_ID {
            let (node, found) = (Node::of(self.dev())?, BStr::from_bytes(&id));
            let wanted = BStr::from_bytes(&regs::CHIP_ID);
            dev_err!(
                self.dev(),
                "{node}: the ID is {found}; it must be {wanted}\n"
            );
            return Err(ENODEV);
        }
        Ok(())
    }

    /// Writes a register that nothing else would put right later, so it gets a second try.
    pub(crate) fn insist<R: Register>(&self, value: R) -> Result {
        self.insist_on_byte(R::ADDRESS, value.into())
    }

    fn insist_on_byte(&self, address: u8, value: u8) -> Result {
        let write = || self.registers.write_byte(address, value);
        write().or_else(|_| write()).inspect_err(|error| {
            dev_err!(
                self.dev(),
                "cannot write register {address:#04x}: {error:?}\n"
            )
        })
    }

    /// Writes the parts of `new` that differ from `old`, or all of it.
    pub(crate) fn load(&self, new: &Program, old: Option<&Program>) -> Result {
        for block in &regs::BLOCKS {
            let values = new.block(block);
            if old.is_none_or(|old| old.block(block) != values) {
                self.registers.write_block(*block.start(), values)?;
            }
        }
        Ok(())
    }

    /// Returns whether the chip still holds `program`, or has been reset since.
    pub(crate) fn holds(&self, program: &Program) -> Result<bool> {
        match program.witness() {
            Some((address, value)) => Ok(self.registers.read_byte(address)? == value),
            None => Ok(true),
        }
    }

    /// Returns whether LOCK is high, or [`None`] if it is not wired.
    pub(crate) fn is_locked(&self) -> Result<Option<bool>> {
        is_active(self.lock.as_ref())
    }

    /// Returns whether PASS is high, or [`None`] if it is not wired.
    pub(crate) fn passes(&self) -> Result<Option<bool>> {
        is_active(self.pass.as_ref())
    }

    /// Returns whether the link locks within `timeout`. Without the pin, it is taken to have done
    /// so after [`LOCK_TIME`].
    pub(crate) fn wait_for_lock(&self, timeout: Delta) -> Result<bool> {
        let start = Instant::<Monotonic>::now();
        // One long sleep may overrun by a quarter, so the wait without the pin is in steps too.
        let locked = || Ok(self.is_locked()?.unwrap_or(start.elapsed() >= LOCK_TIME));
        match read_poll_timeout(locked, |&locked| locked, SAMPLE_PERIOD, timeout) {
            Err(error) if error == ETIMEDOUT => Ok(false),
            result => result,
        }
    }

    pub(crate) fn set_bist(&self, level: Level) -> Result {
        self.bist.as_ref().map_or(Ok(()), |pin| pin.set(level))
    }
}

fn is_active(pin: Option<&Input>) -> Result<Option<bool>> {
    pin.map(|pin| Ok(pin.level()? == Level::Active)).transpose()
}
