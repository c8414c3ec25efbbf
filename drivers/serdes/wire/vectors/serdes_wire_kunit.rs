// SPDX-License-Identifier: GPL-2.0

//! Test vectors for `wire`: a KUnit module under Kbuild, and a test under cargo.
//!
//! The expected values are from the datasheets, the kernel's `lvds-data-mapping.yaml`, Camera
//! Link's bit assignment and the CSI-2 specification. Only a `#[test]` function may assert:
//! anywhere else it would panic the kernel.

mod balance;
mod camera_link;
mod csi2;
mod lanes;
mod limits;
mod oracle;
mod parallel;
mod streams;

use core::fmt::{self, Write};
use wire::{Location, Rule, Violation};

#[cfg(CONFIG_RUST)]
kernel::prelude::module! {
    type: Vectors,
    name: "serdes_wire_kunit",
    authors: ["The lvds-serdes project"],
    description: "KUnit tests for serdes_wire",
    license: "GPL",
}

#[cfg(CONFIG_RUST)]
struct Vectors;

#[cfg(CONFIG_RUST)]
impl kernel::Module for Vectors {
    fn init(_module: &'static kernel::ThisModule) -> kernel::error::Result<Self> {
        Ok(Self)
    }
}

/// Returns whether `value` prints as `text`.
fn prints(value: impl fmt::Display, text: &str) -> bool {
    struct Rest<'a>(&'a str);

    impl Write for Rest<'_> {
        fn write_str(&mut self, piece: &str) -> fmt::Result {
            self.0 = self.0.strip_prefix(piece).ok_or(fmt::Error)?;
            Ok(())
        }
    }

    let mut rest = Rest(text);
    write!(rest, "{value}").is_ok() && rest.0.is_empty()
}

/// Returns whether `run` reports these violations, in order, and no others.
fn reports(wanted: &[(Location, Rule)], run: impl FnOnce(&mut dyn FnMut(Violation))) -> bool {
    let (mut wanted, mut same) = (wanted.iter(), true);
    run(&mut |found| same &= wanted.next() == Some(&(found.at, found.rule)));
    same && wanted.next().is_none()
}
