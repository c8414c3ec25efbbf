// SPDX-License-Identifier: GPL-2.0

//! Frequencies and times. Arithmetic on them saturates.

use core::fmt;

/// Returns the quotient and the remainder. Division by zero gives `u64::MAX`.
///
/// A 32-bit kernel has no routine behind the `/` operator for 64-bit values.
#[inline]
pub(crate) const fn div_rem(dividend: u64, divisor: u64) -> (u64, u64) {
    let (mut quotient, mut rest) = (0, dividend);
    let mut bit = u64::BITS;
    while bit > 0 {
        bit -= 1;
        if rest >> bit >= divisor {
            rest = rest.saturating_sub(divisor << bit);
            quotient |= 1 << bit;
        }
    }
    (quotient, rest)
}

/// Divides to the nearest whole number.
#[inline]
pub(crate) const fn div_round(dividend: u64, divisor: u64) -> u64 {
    div_rem(dividend.saturating_add(divisor >> 1), divisor).0
}

/// Divides, rounding up.
#[inline]
pub(crate) const fn div_ceil(dividend: u64, divisor: u64) -> u64 {
    let (quotient, rest) = div_rem(dividend, divisor);
    quotient.saturating_add((rest != 0) as u64)
}

/// Narrows to 32 bits, saturating.
#[inline]
pub(crate) const fn narrow(value: u64) -> u32 {
    if value > u32::MAX as u64 {
        u32::MAX
    } else {
        value as u32
    }
}

/// Prints `.0 / 10.pow(.1)` exactly, with no trailing zeros.
///
/// It goes digit by digit because `core` prints a `u64` by 64-bit division.
pub(crate) struct Decimal(pub(crate) u64, pub(crate) u32);

impl fmt::Display for Decimal {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(value, point) = *self;
        let mut rest = value;
        for place in (0..=const { u64::MAX.ilog10() }).rev() {
            let weight = 10u64.wrapping_pow(place);
            if place > point && value < weight {
                continue;
            }
            if place < point && rest == 0 {
                break;
            }
            if place + 1 == point {
                f.write_str(".")?;
            }
            let digit;
            (digit, rest) = div_rem(rest, weight);
            write!(f, "{}", digit as u32)?;
        }
        Ok(())
    }
}

/// A clock frequency.
///
/// ```
/// assert_eq!(wire::Hertz::from_khz(25_175).to_string(), "25.175 MHz");
/// ```
#[derive(Clone, Copy, Default, Eq, Hash, Ord, PartialEq, PartialOrd)]
pub struct Hertz(pub u64);

impl Hertz {
    /// Converts from kilohertz, the unit of DRM modes.
    #[inline]
    pub const fn from_khz(khz: u32) -> Self {
        Self(khz as u64 * 1_000)
    }

    /// Converts from megahertz.
    #[inline]
    pub const fn from_mhz(mhz: u32) -> Self {
        Self(mhz as u64 * 1_000_000)
    }

    /// Returns `factor` times this frequency.
    #[inline]
    pub const fn times(self, factor: u32) -> Self {
        Self(self.0.saturating_mul(factor as u64))
    }

    /// Returns the length of one cycle, to the nearest picosecond.
    #[inline]
    pub const fn period(self) -> Picos {
        self.cycles(1)
    }

    /// Returns the length of `count` cycles, to the nearest picosecond.
    #[inline]
    pub(crate) const fn cycles(self, count: u32) -> Picos {
        let picos = div_round((count as u64).saturating_mul(1_000_000_000_000), self.0);
        Picos(0i64.saturating_add_unsigned(picos))
    }
}

impl fmt::Display for Hertz {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} MHz", Decimal(self.0, 6))
    }
}

/// A refresh rate: 59.95 Hz is `Millihertz(59_950)`.
#[derive(Clone, Copy, Debug, Default, Eq, Hash, Ord, PartialEq, PartialOrd)]
pub struct Millihertz(pub u32);

impl Millihertz {
    /// Converts from hertz.
    #[inline]
    pub const fn from_hz(hz: u32) -> Self {
        Self(hz.saturating_mul(1_000))
    }
}

impl fmt::Display for Millihertz {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} Hz", Decimal(self.0.into(), 3))
    }
}

/// Bits a second.
#[derive(Clone, Copy, Default, Eq, Hash, Ord, PartialEq, PartialOrd)]
pub struct BitRate(pub u64);

impl fmt::Display for BitRate {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} Mbit/s", Decimal(self.0, 6))
    }
}

/// A time that software waits for, in microseconds.
#[derive(Clone, Copy, Debug, Default, Eq, Hash, Ord, PartialEq, PartialOrd)]
pub struct Micros(pub u32);

impl Micros {
    /// Converts from milliseconds.
    #[inline]
    pub const fn from_millis(millis: u32) -> Self {
        Self(millis.saturating_mul(1_000))
    }
}

impl fmt::Display for Micros {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ms", Decimal(self.0.into(), 3))
    }
}

/// A time on the wire, in picoseconds. A margin can be negative.
#[derive(Clone, Copy, Default, Eq, Hash, Ord, PartialEq, PartialOrd)]
pub struct Picos(pub i64);

impl fmt::Display for Picos {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.0 < 0 { "-" } else { "" };
        write!(f, "{sign}{} ns", Decimal(self.0.unsigned_abs(), 3))
    }
}

/// The frequencies that a part accepts, both ends included.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub struct ClockRange {
    /// The lowest frequency.
    pub min: Hertz,
    /// The highest frequency.
    pub max: Hertz,
}

impl ClockRange {
    #[inline]
    pub(crate) const fn from_mhz(min: u32, max: u32) -> Self {
        Self {
            min: Hertz::from_mhz(min),
            max: Hertz::from_mhz(max),
        }
    }

    /// Returns whether `clock` is in the range.
    #[inline]
    pub const fn contains(self, clock: Hertz) -> bool {
        self.min.0 <= clock.0 && clock.0 <= self.max.0
    }

    /// Returns the range with both ends multiplied by `factor`.
    #[inline]
    pub const fn times(self, factor: u32) -> Self {
        Self {
            min: self.min.times(factor),
            max: self.max.times(factor),
        }
    }

    /// Checks that `clock` is in the range.
    #[inline]
    pub const fn check(self, clock: Hertz) -> Result<(), ClockError> {
        if self.contains(clock) {
            Ok(())
        } else {
            Err(ClockError { clock, range: self })
        }
    }
}

impl fmt::Display for ClockRange {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{}", Decimal(self.min.0, 6), self.max)
    }
}

/// A clock outside a [`ClockRange`].
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub struct ClockError {
    /// The clock that was refused.
    pub clock: Hertz,
    /// What is allowed.
    pub range: ClockRange,
}

impl ClockError {
    /// Returns whether the clock is above the range, and not below it.
    #[inline]
    pub const fn is_too_fast(&self) -> bool {
        self.clock.0 > self.range.max.0
    }
}

impl fmt::Display for ClockError {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "pixel clock {} is outside {}", self.clock, self.range)
    }
}

impl core::error::Error for ClockError {}
