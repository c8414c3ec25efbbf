// SPDX-License-Identifier: GPL-2.0

//! GPIO consumers.
//!
//! Levels are logical: the firmware says whether a line is active high or low. Every call may
//! sleep, so a line may be on an expander.
//!
//! C header: [`include/linux/gpio/consumer.h`](srctree/include/linux/gpio/consumer.h)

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

impl Line {
    fn get(dev: &Device<Bound>, name: &CStr, flags: bindings::gpiod_flags) -> Result<Option<Self>> {
        // SAFETY: `dev` is valid and `name` is a C string, which gpiolib copies if it keeps it.
        let desc = unsafe {
            bindings::serdes_gpiod_get_optional(device::as_raw(dev), name.as_char_ptr(), flags)
        };
        let desc = from_err_ptr(desc)
            .map_err(|e| dev_err_probe!(dev, e, "cannot get {}-gpios\n", name))?;
        // INVARIANT: A pointer that is neither an error nor null is a requested line.
        Ok(NonNull::new(desc).map(Self))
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
        Ok(Line::get(dev, name, flags)?.map(Self))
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
        Ok(Line::get(dev, name, bindings::gpiod_flags_GPIOD_IN)?.map(Self))
    }

    /// Reads the line.
    pub fn level(&self) -> Result<Level> {
        // SAFETY: By the invariant of `Line`, the descriptor is valid.
        let value = unsafe { bindings::serdes_gpiod_get_value_cansleep(self.0 .0.as_ptr()) };
        to_result(value)?;
        Ok(Level::from(value != 0))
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
