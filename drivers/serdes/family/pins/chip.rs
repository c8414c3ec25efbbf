// SPDX-License-Identifier: GPL-2.0

//! Any of the four parts, with the further pins of a DS99R101 or a DS99R102.

use crate::{lock::Lock, pll::Pll};
use core::mem;
use kapi::{
    gpio::{Input, Level, Output},
    property::Node,
};
use kernel::{
    device::{Bound, Device},
    prelude::*,
    sync::Arc,
};
use wire::Part;

/// The levels of the inputs that stay as they are while a chip runs.
pub struct Straps {
    edge: Level,
    swing: Level,
}

impl Straps {
    /// Reads the swing from `node`, and reports a fault. `rising` is whether the data is valid on
    /// the clock's rising edge.
    pub fn read(node: &Node<'_>, rising: bool) -> Result<Self> {
        let high_swing = node.has(c"ti,high-swing");
        if high_swing && !node.has(c"vodsel-gpios") {
            return Err(node.reject(fmt!("ti,high-swing needs vodsel-gpios")));
        }
        Ok(Self {
            edge: rising.into(),
            swing: high_swing.into(),
        })
    }
}

/// Requests a DS99R102's LOCK, if it is wired. Reports a failure.
pub fn lock_pin(dev: &Device<Bound>, part: Part) -> Result<Option<Arc<Input>>> {
    if part != Part::Ds99r102 {
        return Ok(None);
    }
    let pin = Input::get_optional(dev, c"lock")?;
    Ok(pin.map(|pin| Arc::new(pin, GFP_KERNEL)).transpose()?)
}

/// An input of the chip that may be tied off, and its level while it is in use.
struct Control(Option<Output>, Level);

impl Control {
    fn set(&self, in_use: bool) -> Result {
        // A high input could feed a chip that has no supply.
        let level = if in_use { self.1 } else { Level::Inactive };
        self.0.as_ref().map_or(Ok(()), |pin| pin.set(level))
    }
}

/// A part with all the pins that a board wires.
pub struct Chip {
    /// DEN or REN.
    outputs: Control,
    /// TRFB or RRFB, and VODSEL.
    straps: [Control; 2],
    /// LOCK, which is watched while the chip is awake.
    pub lock: Option<Lock>,
    pll: Pll,
    /// A boot loader may be sending a picture through it.
    was_started: bool,
}

impl Chip {
    /// Takes the other pins as a boot loader left them, like [`Pll::get`].
    pub fn get(
        dev: &Device<Bound>,
        part: Part,
        straps: &Straps,
        lock: Option<Arc<Input>>,
    ) -> Result<Self> {
        let control = |name, level| -> Result<Control> {
            let pin = match part {
                Part::Ds99r101 | Part::Ds99r102 => {
                    Output::get_as_found(dev, name, Level::Inactive)?
                }
                _ => None,
            };
            Ok(Control(pin, level))
        };
        let outputs = control(c"enable", Level::Active)?;
        let straps = [
            control(c"edge", straps.edge)?,
            control(c"vodsel", straps.swing)?,
        ];
        let pll = Pll::get(dev, part)?;
        Ok(Self {
            outputs,
            straps,
            lock: lock.map(Lock::new),
            was_started: pll.may_be_running(),
            pll,
        })
    }

    fn release_pins(&self) {
        let [edge, swing] = &self.straps;
        for pin in [&self.outputs, edge, swing] {
            // Power-down floats the outputs whatever these pins say.
            let _ = pin.set(false).or_else(|_| pin.set(false));
        }
    }

    /// Lowers the inputs of a chip that is off. One that a boot loader has started runs on.
    pub fn idle(&self) {
        if !self.was_started {
            self.release_pins();
        }
    }

    /// Powers the chip and sets its straps. Its input may have no clock yet.
    pub fn supply(&mut self) -> Result {
        if mem::take(&mut self.was_started) {
            self.outputs.set(false)?;
        }
        self.pll.supply()?;
        self.straps.iter().try_for_each(|strap| strap.set(true))
    }

    /// Ends the power-down once the input is clocked, and waits for lock.
    ///
    /// By the truth tables, the PLL locks with the outputs off, and they float until it has.
    pub fn wake(&mut self) -> Result {
        self.pll.wake()?;
        match &mut self.lock {
            Some(lock) => lock.acquire()?,
            None => self.pll.wait(),
        }
        Ok(())
    }

    /// Switches the outputs of a chip that is awake, where a pin can.
    pub fn drive(&self, on: bool) -> Result {
        self.outputs.set(on)
    }

    /// Undoes [`Self::wake`] and [`Self::drive`].
    pub fn power_down(&mut self) {
        if let Some(lock) = &mut self.lock {
            lock.release();
        }
        // `off` tries again.
        let _ = self.drive(false);
        self.pll.power_down();
    }

    /// Undoes [`Self::supply`], or what a boot loader did.
    pub fn off(&mut self) {
        self.was_started = false;
        self.release_pins();
        self.pll.off();
    }
}
