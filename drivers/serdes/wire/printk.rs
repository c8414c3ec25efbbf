// SPDX-License-Identifier: GPL-2.0

//! Lets the kernel's print macros take this crate's types.
//!
//! Those macros use a `Display` trait of their own, and the orphan rule allows only this crate to
//! implement it for these types.

macro_rules! forward {
    ($($type:ty),* $(,)?) => {$(
        impl kernel::fmt::Display for $type {
            #[inline]
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                core::fmt::Display::fmt(self, f)
            }
        }
    )*};
}

forward!(
    crate::BitRate,
    crate::ClockError,
    crate::ClockRange,
    crate::Hertz,
    crate::Location,
    crate::Mapping,
    crate::Micros,
    crate::Millihertz,
    crate::Part,
    crate::Pattern,
    crate::Picos,
    crate::Rule,
    crate::Timing,
    crate::Violation,
    crate::csi2::SizeError,
    crate::ds90ur910q::Equalizer,
    crate::ds90ur910q::ModeError,
    crate::ds90ur910q::Omap,
    crate::ds90ur910q::Serializer,
    crate::ds90ur910q::Setting,
    crate::lvds::Coding,
    crate::parallel::BusFormat,
    crate::parallel::Fault,
);
