// SPDX-License-Identifier: GPL-2.0

//! Printing 64-bit numbers, which `core` does by a division that panics in a 32-bit kernel.

use core::fmt;

pub(crate) struct Decimal(pub(crate) u64);

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rest = self.0;
        for place in (0..=const { u64::MAX.ilog10() }).rev() {
            let weight = 10u64.pow(place);
            if place > 0 && self.0 < weight {
                continue;
            }
            let fits = |digit: &u8| {
                weight
                    .checked_mul((*digit).into())
                    .is_some_and(|v| v <= rest)
            };
            let digit = (1..=9).rfind(fits).unwrap_or(0);
            rest -= weight * u64::from(digit);
            write!(f, "{digit}")?;
        }
        Ok(())
    }
}

#[cfg(CONFIG_SERDES_KUNIT_TEST)]
#[kernel::macros::kunit_tests(serdes_sim_decimal)]
mod tests {
    use super::Decimal;
    use kernel::{prelude::*, str::CString};

    #[test]
    fn prints_every_digit() -> Result {
        for (value, text) in [
            (0, "0"),
            (9, "9"),
            (10, "10"),
            (65_000_000, "65000000"),
            (1 << 32, "4294967296"),
            (u64::MAX, "18446744073709551615"),
        ] {
            let printed = CString::try_from_fmt(format_args!("{}", Decimal(value)))?;
            assert!(printed.to_bytes() == text.as_bytes());
        }
        Ok(())
    }
}
