// SPDX-License-Identifier: GPL-2.0

//! The unkind readings of what the datasheets leave open.
//!
//! A model follows the kind reading unless it is told otherwise. None of these is known to be what
//! a chip does.

use crate::command::Words;
use core::fmt;
use kernel::prelude::*;

macro_rules! readings {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)+) => {
        #[derive(Clone, Copy)]
        pub(crate) enum Reading { $($(#[$doc])* $variant),+ }

        impl Reading {
            fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),+ }
            }
        }
    };
}

readings! {
    /// The chip is still in reset for a while after it is powered up.
    SlowAnswer = "slow-answer",
    /// It does not acknowledge the first transfer after that.
    MissesTransfer = "misses-transfer",
    /// A PLL that has only a typical lock time takes far longer.
    SlowLock = "slow-lock",
    /// The PLL loses its lock once, just after it has found it.
    LockBounces = "lock-bounces",
    /// The PLL stops while the lanes are in ULPS.
    NoLockInUlps = "no-lock-in-ulps",
    /// Without a lock the lanes are off, not in LP-11.
    LanesNeedLock = "lanes-need-lock",
    /// CCI_INV_DE is set for an active-high DE, and so resets to 1.
    DeInverted = "de-inverted",
    /// The equalizer's level is in bits 6:4, and has no enable.
    EqLowBits = "eq-low-bits",
    /// Reserved bits are the opposite of what the table gives.
    ReservedBits = "reserved-bits",
    /// The settings of features that are off reset to other values.
    ResetValues = "reset-values",
    /// Automatic D-PHY timing knows only the rows of Table 7.
    SparseTiming = "sparse-timing",
    /// The pattern generator's sizes are not stored less one.
    PatternExactSizes = "pattern-exact-sizes",
    /// OMAP 01 asks whether the pixel is black, not each component.
    BlackByPixel = "black-by-pixel",
    /// Outside a BIST, bit errors do not show on PASS.
    PassMissesErrors = "pass-misses-errors",
    /// An error pulls PASS low too briefly to be polled.
    BistBriefErrors = "bist-brief-errors",
    /// After a failed BIST, PASS is low until the next one or a power-down.
    BistKeepsVerdict = "bist-keeps-verdict",
    /// PASS does not hold the verdict at all, unless it keeps it.
    BistDropsVerdict = "bist-drops-verdict",
    /// BSEL and EDGE do not override the DUAL and R_FB pins.
    StrapsWin = "straps-win",
    /// Writing 0 to MDI makes an event.
    MdiWritable = "mdi-writable",
    /// RSEN reads 0 while the LVDS drivers are off.
    NoRsenWhenOff = "no-rsen-when-off",
    /// An active-low DE stays so on the link.
    DeNotInverted = "de-not-inverted",
    /// The differential clock works only with low-swing inputs.
    ClockNeedsLowSwing = "clock-needs-low-swing",
    /// The PLL never locks if power-down ends before the supply and the clock are there.
    ClockFirst = "clock-first",
    /// A receiver of four lanes does not work on three.
    NeedsFourthLane = "needs-fourth-lane",
    /// The clock edge is chosen once, as the chip wakes.
    StaticStraps = "static-straps",
    /// RPWDNB does what the pin table says, which is what REN does.
    RpwdnbOnlyMutes = "rpwdnb-only-mutes",
}

/// The readings that a part follows.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Unkind(u32);

impl Unkind {
    pub(crate) fn has(self, reading: Reading) -> bool {
        self.0 & 1 << reading as u32 != 0
    }

    fn with(self, reading: &Reading) -> Self {
        Self(self.0 | 1 << *reading as u32)
    }

    /// Reads `none`, `all`, or names from `known`.
    pub(crate) fn parse(mut words: Words<'_>, known: &[Reading]) -> Result<Self> {
        let none = Self::default();
        let first = match words.word()? {
            "none" => return words.end().map(|()| none),
            "all" => return words.end().map(|()| known.iter().fold(none, Self::with)),
            name => name,
        };
        let rest = core::iter::from_fn(|| words.word().ok());
        Iterator::chain([first].into_iter(), rest).try_fold(none, |set, name| {
            let reading = known.iter().find(|reading| reading.name() == name);
            reading.map(|reading| set.with(reading)).ok_or(EINVAL)
        })
    }

    /// Lists the readings that a part knows, and those that it follows.
    pub(crate) fn show(self, known: &[Reading], out: &mut dyn fmt::Write) -> fmt::Result {
        if known.is_empty() {
            return Ok(());
        }
        out.write_str("readings")?;
        for reading in known {
            write!(out, " {}", reading.name())?;
        }
        out.write_str("\nunkind")?;
        for reading in known.iter().filter(|&&reading| self.has(reading)) {
            write!(out, " {}", reading.name())?;
        }
        out.write_str(if self.0 == 0 { " none\n" } else { "\n" })
    }
}
