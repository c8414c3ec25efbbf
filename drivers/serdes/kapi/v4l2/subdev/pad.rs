// SPDX-License-Identifier: GPL-2.0

//! Pads.

/// The index of a pad.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Pad(pub u32);

/// Which way video passes through a pad.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Direction {
    /// Into the subdevice.
    Sink,
    /// Out of the subdevice.
    Source,
}
