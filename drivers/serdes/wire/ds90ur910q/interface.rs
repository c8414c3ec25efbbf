// SPDX-License-Identifier: GPL-2.0

//! What the part can do with its I2C bus, and what without.

use core::{ffi::CStr, fmt};

/// How the part is controlled.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub enum Interface {
    /// Through its registers. Its node is on an I2C bus, and has a `reg`.
    I2c,
    /// By its straps and pins alone, so that every register stays as it resets (Table 6).
    ///
    /// Its clock lane then stops in blanking, and its D-PHY timing is automatic.
    Pins,
}

/// The value of a property that says what a register holds after a reset.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum ResetValue {
    /// There is none: only leaving the property out says that.
    Absent,
    /// One cell.
    Cell(u32),
    /// One string.
    Text(&'static str),
}

/// A property that a register carries out.
///
/// It prints as what a part with no bus cannot have.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Setting {
    /// The property.
    pub name: &'static CStr,
    /// The only value that it may have with [`Interface::Pins`].
    pub reset: ResetValue,
}

impl Setting {
    /// Every such property.
    pub const ALL: &'static [Self] = &[
        Self::new(c"data-enable-active", ResetValue::Cell(1)),
        Self::new(c"slew-rate", ResetValue::Cell(0)),
        Self::new(c"ti,cmlout-swing", ResetValue::Absent),
        Self::new(c"ti,color-expansion", ResetValue::Text("replicate")),
        Self::new(c"ti,csi-timing", ResetValue::Absent),
        Self::new(c"ti,eq-level", ResetValue::Absent),
        Self::new(c"ti,frame-gap", ResetValue::Cell(0)),
        Self::new(c"ti,serializer-mode", ResetValue::Absent),
        Self::new(c"vsync-active", ResetValue::Cell(0)),
    ];

    const fn new(name: &'static CStr, reset: ResetValue) -> Self {
        Self { name, reset }
    }
}

impl fmt::Display for Setting {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name.to_str().unwrap_or_default())?;
        let value: &dyn fmt::Display = match &self.reset {
            ResetValue::Absent => return Ok(()),
            ResetValue::Cell(cell) => cell,
            ResetValue::Text(text) => text,
        };
        f.write_str(" other than ")?;
        value.fmt(f)
    }
}
