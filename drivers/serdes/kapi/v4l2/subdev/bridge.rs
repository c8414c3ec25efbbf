// SPDX-License-Identifier: GPL-2.0

//! What the driver of a parallel bridge implements.

use super::{
    pad::Pad,
    source::{Source, Which},
    state::State,
};
use crate::{mbus, parallel};
use kernel::prelude::*;

/// The formats and the bus of a chip that passes a parallel bus on, whatever is on it.
///
/// The methods run as those of [`Operations`](super::Operations) do. Each gets the upstream
/// subdevice, if there is one and its driver is bound. Both pads take the same formats, since many
/// parallel receivers ask about pad 0 whichever they are linked to.
pub trait Bridge {
    /// Returns an entry in the list of bus codes, or [`None`] past its end.
    fn code(&self, source: Option<Source<'_>>, index: u32) -> Option<mbus::Code>;

    /// Returns the least and the greatest size in an entry of the list for `code`.
    fn sizes(
        &self,
        source: Option<Source<'_>>,
        code: mbus::Code,
        index: u32,
    ) -> Result<[mbus::Size; 2]>;

    /// Stores in `state` the format nearest to `wanted` that `pad` takes.
    ///
    /// It is not called with [`Which::Active`] while the stream runs.
    fn negotiate(
        &self,
        source: Option<Source<'_>>,
        state: &mut State<'_>,
        pad: Pad,
        wanted: &mbus::Picture,
        which: Which,
    ) -> Result;

    /// Returns the time from one frame to the next, after trying for `wanted`. This serves a
    /// receiver's `VIDIOC_G_PARM` and `VIDIOC_S_PARM`. Nothing is wanted while the stream runs.
    fn interval(
        &self,
        source: Option<Source<'_>>,
        wanted: Option<mbus::Interval>,
    ) -> Result<mbus::Interval>;

    /// Returns how the source pad drives its bus.
    fn bus(&self, source: Option<Source<'_>>) -> parallel::Config;

    /// Returns the pixels a second, or 0 if that is not known.
    fn pixel_rate(&self, source: Option<Source<'_>>) -> u32;
}
