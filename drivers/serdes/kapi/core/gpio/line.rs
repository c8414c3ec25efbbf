// SPDX-License-Identifier: GPL-2.0

//! Lines that have one consumer.

use crate::{bindings, dev_err_probe, device, irq::Irq};
use core::ptr::NonNull;
use kernel::{
    device::{Bound, Device},
    error::{from_err_ptr, to_result},
    prelude::*,
};

/// The logical level of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    /// The function that the line is named after is off.
    Inactive,
    /// The function that the line is named after is on.
    Active,
}

impl From<bool> for Level {
    #[inline]
    fn from(active: bool) -> Self {
        if active {
            Self::Active
        } else {
            Self::Inactive
        }
    }
}

/// A requested line.
///
/// # Invariants
///
/// The pointer came from `gpiod_get_optional()` and has not been put. That pins the descriptor;
/// if its chip is removed, gpiolib fails each call.
struct Line(NonNull<bindings::gpio_desc>);

// SAFETY: A descriptor may be used and put from any thread.
unsafe impl Send for Line {}

// SAFETY: gpiolib and the chip's driver serialize the calls that `&Line` allows.
unsafe impl Sync for Line {}

pub(super) fn report(dev: &Device, name: &CStr, error: Error) -> Error {
    dev_err_probe!(dev, error, "cannot get {}-gpios\n", name)
}

impl Line {
    fn get(dev: &Device<Bound>, name: &CStr, flags: bindings::gpiod_flags) -> Result<Option<Self>> {
        // SAFETY: `dev` is valid and `name` is a C string, which gpiolib copies if it keeps it.
        let desc = unsafe {
            bindings::serdes_gpiod_get_optional(device::as_raw(dev), name.as_char_ptr(), flags)
        };
        // INVARIANT: A pointer that is neither an error nor null is a requested line.
        Ok(NonNull::new(from_err_ptr(desc)?).map(Self))
    }

    fn level(&self) -> Result<Level> {
        // SAFETY: By the type invariant, the descriptor is valid.
        let value = unsafe { bindings::serdes_gpiod_get_value_cansleep(self.0.as_ptr()) };
        to_result(value)?;
        Ok(Level::from(value != 0))
    }
}

impl Drop for Line {
    fn drop(&mut self) {
        // SAFETY: By the type invariant, the line is ours to put.
        unsafe { bindings::serdes_gpiod_put(self.0.as_ptr()) }
    }
}

/// A line that the driver drives. Dropping it frees the line and leaves its level alone.
pub struct Output(Line);

impl Output {
    /// Requests `<name>-gpios` at the `initial` level, if the device has it. Reports a failure.
    pub fn get_optional(dev: &Device<Bound>, name: &CStr, initial: Level) -> Result<Option<Self>> {
        let flags = match initial {
            Level::Inactive => bindings::gpiod_flags_GPIOD_OUT_LOW,
            Level::Active => bindings::gpiod_flags_GPIOD_OUT_HIGH,
        };
        let line = Line::get(dev, name, flags).map_err(|e| report(dev, name, e))?;
        Ok(line.map(Self))
    }

    /// Requests `<name>-gpios`, if the device has it, and holds it at the level that it has.
    /// Reports a failure.
    ///
    /// A line that cannot be read is driven to `otherwise`.
    pub fn get_as_found(
        dev: &Device<Bound>,
        name: &CStr,
        otherwise: Level,
    ) -> Result<Option<Self>> {
        let found = Self::adopt(dev, name, otherwise).map_err(|e| report(dev, name, e))?;
        Ok(found.map(|(output, _)| output))
    }

    /// The same, but it also returns the level, and reports nothing.
    pub(super) fn adopt(
        dev: &Device<Bound>,
        name: &CStr,
        otherwise: Level,
    ) -> Result<Option<(Self, Level)>> {
        let Some(line) = Line::get(dev, name, bindings::gpiod_flags_GPIOD_ASIS)? else {
            return Ok(None);
        };
        let level = line.level().unwrap_or(otherwise);
        let value = c_int::from(level == Level::Active);
        // SAFETY: By the invariant of `Line`, the descriptor is valid.
        to_result(unsafe { bindings::serdes_gpiod_direction_output(line.0.as_ptr(), value) })?;
        Ok(Some((Self(line), level)))
    }

    /// Returns a number that no other line has for as long as `self` exists.
    pub(super) fn identity(&self) -> usize {
        self.0 .0.as_ptr() as usize
    }

    /// Drives the line to `level`.
    pub fn set(&self, level: Level) -> Result {
        let value = c_int::from(level == Level::Active);
        // SAFETY: By the invariant of `Line`, the descriptor is valid.
        to_result(unsafe { bindings::serdes_gpiod_set_value_cansleep(self.0 .0.as_ptr(), value) })
    }
}

/// A line that the driver reads.
pub struct Input(Line);

impl Input {
    /// Requests `<name>-gpios`, if the device has it. Reports a failure.
    pub fn get_optional(dev: &Device<Bound>, name: &CStr) -> Result<Option<Self>> {
        let line = Line::get(dev, name, bindings::gpiod_flags_GPIOD_IN);
        Ok(line.map_err(|e| report(dev, name, e))?.map(Self))
    }

    /// Reads the line.
    pub fn level(&self) -> Result<Level> {
        self.0.level()
    }

    /// Returns the interrupt for both edges of the line, if its chip has one.
    pub fn irq(&self) -> Result<Option<Irq<'_>>> {
        // SAFETY: By the invariant of `Line`, the descriptor is valid.
        let number = unsafe { bindings::serdes_gpiod_to_irq(self.0 .0.as_ptr()) };
        match to_result(number) {
            Ok(()) => Ok(Some(Irq::of_line(number.unsigned_abs()))),
            Err(e) if e == EPROBE_DEFER => Err(e),
            Err(_) => Ok(None),
        }
    }
}
