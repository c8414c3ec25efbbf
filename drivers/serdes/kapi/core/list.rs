// SPDX-License-Identifier: GPL-2.0

//! A short list that owns its items.
//!
//! It suits a static, which is never dropped, because an empty one holds no memory. Unlike a
//! [`KVec`], it never moves an item, and has no path to a panic.

use kernel::prelude::*;

/// A few items, the newest first. Dropping it takes stack in proportion to their number.
pub struct List<T>(Option<KBox<(T, List<T>)>>);

impl<T> Default for List<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> List<T> {
    /// Returns an empty list.
    pub const fn new() -> Self {
        Self(None)
    }

    /// Adds `item`, which stays at the returned address until it is removed.
    pub fn push(&mut self, item: T) -> Result<&mut T> {
        let room = KBox::new_uninit(GFP_KERNEL)?;
        let rest = Self(self.0.take());
        Ok(&mut self.0.insert(room.write((item, rest))).0)
    }

    /// Returns the newest item that is `wanted`.
    pub fn find(&mut self, wanted: impl Fn(&T) -> bool) -> Option<&mut T> {
        Some(&mut self.skip_to(wanted)?.0.as_mut()?.0)
    }

    /// Drops the newest item that is `unwanted`.
    pub fn remove(&mut self, unwanted: impl Fn(&T) -> bool) {
        if let Some(tail) = self.skip_to(unwanted) {
            tail.0 = tail.0.take().and_then(|mut first| first.1 .0.take());
        }
    }

    /// Returns the part of the list that starts with the newest item that is `wanted`.
    fn skip_to(&mut self, wanted: impl Fn(&T) -> bool) -> Option<&mut Self> {
        let mut tail = self;
        while !wanted(&tail.0.as_ref()?.0) {
            tail = &mut tail.0.as_mut()?.1;
        }
        Some(tail)
    }
}

#[cfg(CONFIG_SERDES_KUNIT_TEST)]
#[kunit_tests(serdes_kapi_list)]
mod tests {
    use super::*;

    #[test]
    fn removing_an_item_keeps_the_others() -> Result {
        for gone in 0..4 {
            let mut list = List::new();
            for item in 0..3 {
                list.push(item)?;
            }
            list.remove(|&item| item == gone);
            for kept in 0..3 {
                assert_eq!(list.find(|&item| item == kept).is_some(), kept != gone);
            }
        }
        Ok(())
    }
}
