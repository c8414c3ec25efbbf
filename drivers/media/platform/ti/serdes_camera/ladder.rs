// SPDX-License-Identifier: GPL-2.0

//! Taking a chip up and down, a step at a time.

use kapi::pm;
use kernel::{device::Device, prelude::*};
use pins::{Chip, Lock};

/// How far a chip is up.
#[derive(Clone, Copy, Eq, Ord, PartialEq, PartialOrd)]
pub(crate) enum Stage {
    Off,
    /// In power-down, and ready for its input to be driven.
    Supplied,
    /// Locked if it can be, with its outputs off.
    Awake,
    Driving,
}

pub(crate) struct Ladder {
    pub(crate) chip: Chip,
    stage: Stage,
    /// Held unless the chip is off, which keeps its power domain on.
    active: Option<pm::Active>,
}

impl Ladder {
    /// Turns `chip` off, however it was found.
    pub(crate) fn new(mut chip: Chip) -> Self {
        chip.off();
        Self {
            chip,
            stage: Stage::Off,
            active: None,
        }
    }

    pub(crate) fn stage(&self) -> Stage {
        self.stage
    }

    /// Returns LOCK as it was last read, if it is wired and the chip is awake.
    pub(crate) fn is_locked(&self) -> Option<bool> {
        self.chip.lock.as_ref().and_then(Lock::is_locked)
    }

    /// Brings the chip up to `target`, if it is below. After an error it is off.
    pub(crate) fn raise(&mut self, dev: &Device, target: Stage) -> Result {
        if self.stage < target && self.active.is_none() {
            self.active = Some(pm::Active::new(dev)?);
        }
        while self.stage < target {
            let result;
            (self.stage, result) = match self.stage {
                Stage::Off => (Stage::Supplied, self.chip.supply()),
                Stage::Supplied => (Stage::Awake, self.chip.wake()),
                Stage::Awake | Stage::Driving => (Stage::Driving, self.chip.drive(true)),
            };
            result.inspect_err(|_| self.lower(Stage::Off))?;
        }
        Ok(())
    }

    /// Brings the chip down to `target`, or below it if the outputs cannot be switched off.
    pub(crate) fn lower(&mut self, target: Stage) {
        if self.stage <= target {
            return;
        }
        if target == Stage::Awake && self.chip.drive(false).is_ok() {
            self.stage = Stage::Awake;
            return;
        }
        if self.stage > Stage::Supplied {
            self.chip.power_down();
        }
        if target == Stage::Off {
            self.chip.off();
            self.active = None;
        }
        self.stage = target.min(Stage::Supplied);
    }
}
