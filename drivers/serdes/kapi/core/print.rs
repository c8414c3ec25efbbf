// SPDX-License-Identifier: GPL-2.0

//! Formatting help for log messages.

use kernel::fmt;

/// Shows the items of an iterator as `a, b or c`.
pub struct Alternatives<I>(pub I);

impl<I> fmt::Display for Alternatives<I>
where
    I: Iterator<Item: core::fmt::Display> + Clone,
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = self.0.clone().count();
        for (i, item) in self.0.clone().enumerate() {
            f.write_str(match i {
                0 => "",
                _ if i + 1 == count => " or ",
                _ => ", ",
            })?;
            core::fmt::Display::fmt(&item, f)?;
        }
        Ok(())
    }
}
