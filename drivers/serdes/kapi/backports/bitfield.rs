// SPDX-License-Identifier: GPL-2.0

//! Registers with named fields: as much of the kernel's `bitfield!` as an 8-bit register needs.

use kernel::prelude::*;

/// The value of a field that is `BITS` wide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field<const BITS: u32>(u8);

impl<const BITS: u32> Field<BITS> {
    const MAX: u8 = u8::MAX >> (u8::BITS - BITS);

    /// Returns `VALUE`, or stops the build if it does not fit.
    #[inline]
    pub const fn new<const VALUE: u8>() -> Self {
        const { assert!(VALUE <= Self::MAX) };
        Self(VALUE)
    }

    /// Returns `value`, or [`EOVERFLOW`] if it does not fit.
    #[inline]
    pub fn fit(value: impl TryInto<u8>) -> Result<Self> {
        let value = value.try_into().ok().filter(|&value| value <= Self::MAX);
        value.map(Self).ok_or(EOVERFLOW)
    }

    /// Returns the field whose lowest bit is number `low` of `register`.
    #[inline]
    pub const fn extract(register: u8, low: u32) -> Self {
        Self((register >> low) & Self::MAX)
    }

    /// Returns `register` with this in place of the field at `low`.
    #[inline]
    pub const fn insert(self, register: u8, low: u32) -> u8 {
        (register & !(Self::MAX << low)) | (self.0 << low)
    }

    /// Returns the value.
    #[inline]
    pub const fn get(self) -> u8 {
        self.0
    }
}

impl Field<1> {
    /// Returns whether the bit is set.
    #[inline]
    pub const fn into_bool(self) -> bool {
        self.0 != 0
    }
}

impl<const BITS: u32> From<bool> for Field<BITS> {
    #[inline]
    fn from(set: bool) -> Self {
        Self(set.into())
    }
}

impl From<Field<1>> for bool {
    #[inline]
    fn from(bit: Field<1>) -> Self {
        bit.into_bool()
    }
}

impl<const BITS: u32> PartialEq<u8> for Field<BITS> {
    #[inline]
    fn eq(&self, other: &u8) -> bool {
        self.0 == *other
    }
}

/// Declares a register: `struct Name(u8) { HIGH:LOW field; BIT:BIT flag => bool; }`.
#[macro_export]
macro_rules! bitfield {
    ($(#[$attribute:meta])* $vis:vis struct $name:ident(u8) {
        $($(#[doc = $doc:expr])* $high:literal:$low:literal $field:ident $(=> $type:ty)?;)*
    }) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        $vis struct $name(u8);

        #[allow(dead_code)]
        impl $name {
            /// Wraps the register's bits.
            $vis const fn from_raw(bits: u8) -> Self {
                Self(bits)
            }

            /// Returns the register's bits.
            $vis const fn into_raw(self) -> u8 {
                self.0
            }

            $($crate::bitfield!(
                @field $(#[doc = $doc])* $vis $field $low
                ($crate::bitfield::Field<{ $high + 1 - $low }>) $($type)?
            );)*
        }

        impl From<u8> for $name {
            fn from(bits: u8) -> Self {
                Self(bits)
            }
        }

        impl From<$name> for u8 {
            fn from(register: $name) -> Self {
                register.0
            }
        }
    };

    (@field $(#[$doc:meta])* $vis:vis $field:ident $low:literal ($bits:ty) $type:ty) => {
        $crate::macros::paste! {
            $(#[$doc])*
            $vis fn $field(self) -> $type {
                <$bits>::extract(self.0, $low).into()
            }

            $(#[$doc])*
            $vis fn [<with_ $field>](self, value: $type) -> Self {
                Self(<$bits>::from(value).insert(self.0, $low))
            }
        }
    };

    (@field $(#[$doc:meta])* $vis:vis $field:ident $low:literal ($bits:ty)) => {
        $crate::macros::paste! {
            $(#[$doc])*
            $vis fn $field(self) -> $bits {
                <$bits>::extract(self.0, $low)
            }

            $(#[$doc])*
            $vis fn [<with_ $field>](self, value: impl Into<$bits>) -> Self {
                Self(value.into().insert(self.0, $low))
            }

            $(#[$doc])*
            $vis const fn [<with_const_ $field>]<const VALUE: u8>(self) -> Self {
                Self(<$bits>::new::<VALUE>().insert(self.0, $low))
            }

            $(#[$doc])*
            $vis fn [<try_with_ $field>](
                self,
                value: impl TryInto<u8>,
            ) -> $crate::error::Result<Self> {
                Ok(Self(<$bits>::fit(value)?.insert(self.0, $low)))
            }
        }
    };
}
