// SPDX-License-Identifier: GPL-2.0

//! The chip's I2C bus, on a board that connects it.

use crate::{
    program::{Ledger, Program},
    regs::{self, Field, Image},
    wait::{nap, ANSWER_TIMEOUT},
};
use kapi::{i2c::Registers, property::Node, time::Stopwatch};
use kernel::{prelude::*, str::BStr, time::Delta};

/// The registers, and what is known of them.
pub(crate) struct Bus {
    registers: Registers,
    /// As last read or written. It means nothing unless `known`.
    image: Image,
    known: bool,
    /// The register to read to tell whether the chip has been reset.
    witness: Option<u8>,
    ledger: Ledger,
}

impl Bus {
    pub(crate) fn new(registers: Registers) -> Self {
        Self {
            registers,
            image: [0; regs::END],
            known: false,
            witness: None,
            ledger: Ledger::EMPTY,
        }
    }

    /// Makes the next change read the registers afresh.
    pub(crate) fn forget(&mut self) {
        self.known = false;
    }

    /// Returns whether the last change succeeded, and nothing has put the registers in doubt since.
    pub(crate) fn is_known(&self) -> bool {
        self.known
    }

    /// Brings the image up to date, and puts it in doubt: the caller is about to change the chip.
    fn begin_change(&mut self) -> Result {
        if !core::mem::take(&mut self.known) {
            for run in &regs::READ_RUNS {
                let values = self.image.get_mut(run.start.into()..run.end.into());
                self.registers
                    .read_block(run.start, values.ok_or(EINVAL)?)?;
            }
        }
        Ok(())
    }

    /// Writes the registers that `program` changes, and no other. Returns whether that woke the
    /// lanes.
    pub(crate) fn load(&mut self, program: &Program) -> Result<bool> {
        self.begin_change()?;
        let old = self.image;
        self.image = self.ledger.apply(program, &old);
        let new = &self.image;
        let differs = |address: u8| old.get(usize::from(address)) != new.get(usize::from(address));
        for run in &regs::WRITE_RUNS {
            let mut rest = run.clone();
            while let Some(first) = rest.find(|&address| differs(address)) {
                let end = rest.find(|&address| !differs(address)).unwrap_or(run.end);
                let values = new.get(first.into()..end.into()).ok_or(EINVAL)?;
                self.registers.write_block(first, values)?;
            }
        }
        (self.known, self.witness) = (true, program.witness());
        Ok(differs(regs::ULPS.address))
    }

    /// Puts the lanes in ULPS. A failure is logged.
    pub(crate) fn quiet(&mut self) -> Result {
        self.insist(regs::ULPS, regs::ULPS_ALL)
    }

    /// Makes the chip take the least power that it can with PDB high. A failure is logged.
    pub(crate) fn sleep(&mut self) {
        let _ = self.quiet();
        let _ = self.insist(regs::SLEEP, 1);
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
        self.begin_change()?;
        let byte = field.insert(&mut self.image, value);
        self.registers.write_byte(field.address, byte)?;
        self.known = true;
        Ok(())
    }

    /// Waits for a chip that has just been powered up, and checks its ID. A failure is logged.
    pub(crate) fn identify(&mut self) -> Result {
        self.forget();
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

    /// Returns whether the chip has been reset since the last load that succeeded.
    pub(crate) fn was_reset(&mut self) -> Result<bool> {
        let (true, Some(address)) = (self.known, self.witness) else {
            return Ok(false);
        };
        let found = self.registers.read_byte(address)?;
        self.known = self.image.get(usize::from(address)) == Some(&found);
        Ok(!self.known)
    }

    #[cfg(CONFIG_VIDEO_ADV_DEBUG)]
    pub(crate) fn read_register(&self, address: u8) -> Result<u8> {
        self.registers.read_byte(address)
    }

    #[cfg(CONFIG_VIDEO_ADV_DEBUG)]
    pub(crate) fn write_register(&mut self, address: u8, value: u8) -> Result {
        self.registers.write_byte(address, value)?;
        // So that the change is not taken for a reset.
        if let Some(known) = self.image.get_mut(usize::from(address)) {
            *known = value;
        }
        Ok(())
    }
}
