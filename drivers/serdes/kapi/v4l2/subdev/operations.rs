// SPDX-License-Identifier: GPL-2.0

//! What a driver implements.

use super::{active::Active, bridge::Bridge, pad::Pad, state::State};
use crate::{dv, mbus};
use kernel::prelude::*;

/// The state of a receiver's input.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum InputStatus {
    /// No fault is known.
    Ok,
    /// There is a signal, but its timing is not steady.
    NoSync,
    /// There is no signal.
    NoSignal,
}

/// The callbacks of a subdevice with one stream.
///
/// They run one at a time, and may sleep. Each [`Pad`] passed in exists. A driver that leaves a
/// method out does not offer that operation. One with a CSI-2 source pad needs [`Self::codes`],
/// [`Self::frame_size`], [`Self::set_format`], [`Self::bus_config`] and [`Self::frame_descriptor`].
/// One with a parallel bus has [`Self::bridge`] in their place.
///
/// This is a trait object and not a `#[vtable]`, so that the functions that C code points to are in
/// this module, which outlives the driver's.
pub trait Operations: Send + Sync {
    /// Sets the formats of a new state: the active one, or the try state of a file handle.
    fn init_state(&self, state: &mut State<'_>) -> Result;

    /// Returns the callbacks for the formats and the bus of a parallel bridge.
    fn bridge(&self) -> Option<&dyn Bridge> {
        None
    }

    /// Returns the bus codes that `pad` takes.
    fn codes(&self, _pad: Pad) -> &[mbus::Code] {
        &[]
    }

    /// Returns the one frame size that the pads take at present.
    fn frame_size(&self) -> mbus::Size {
        mbus::Size {
            width: 0,
            height: 0,
        }
    }

    /// Stores in `state` the format nearest to `wanted` that `pad` takes.
    ///
    /// It is not called for the active state while the stream runs.
    fn set_format(&self, _state: &mut State<'_>, _pad: Pad, _wanted: mbus::Format) -> Result {
        Err(ENOIOCTLCMD)
    }

    /// Returns the time from one frame to the next, for a receiver's `VIDIOC_G_PARM`.
    ///
    /// The subdevice's own node does not offer it: V4L2 reserves those requests for devices that
    /// can choose the interval, and `v4l2-compliance` fails any that answers them.
    fn frame_interval(&self) -> Option<mbus::Interval> {
        None
    }

    /// Returns how the source pad drives its link. Only [`Self::set_timings`] may change that.
    fn bus_config(&self) -> mbus::Config {
        mbus::Config::NONE
    }

    /// Returns which packets the source pad sends. Receivers get it with that pad's active code.
    fn frame_descriptor(&self) -> mbus::FrameDescriptor {
        mbus::FrameDescriptor::NONE
    }

    /// Lets the receiver see every lane in LP-11, ahead of a stream: `pre_streamon`.
    fn prepare_stream(&self) -> Result {
        Err(ENOIOCTLCMD)
    }

    /// Undoes [`Self::prepare_stream`], if there is anything to undo: `post_streamoff`.
    fn unprepare_stream(&self) {}

    /// Says that a receiver is setting itself up for a stream: its pipeline has started, and it
    /// asks how the link is driven.
    ///
    /// Some wait for LP-11 next, without a [`Self::prepare_stream`]. Nothing follows if they give
    /// up.
    fn expect_stream(&self) {}

    /// Starts the stream, which is stopped. After an error it must be left stopped.
    fn enable_stream(&self, active: &mut Active<'_>) -> Result;

    /// Stops the stream, which is running.
    ///
    /// This cannot fail, because the V4L2 core would then refuse to start the stream again. It is
    /// also called if either end of the link is unbound in mid-stream.
    fn disable_stream(&self, active: &mut Active<'_>);

    /// Returns the limits on timings. With [`dv::Capabilities::NONE`] there are no DV timings.
    fn timings_capabilities(&self) -> dv::Capabilities {
        dv::Capabilities::NONE
    }

    /// Returns an entry in the list of known timings, or [`None`] past its end.
    fn enumerate_timings(&self, _index: usize) -> Option<dv::Timings> {
        None
    }

    /// Returns the timings that were set.
    fn timings(&self) -> dv::Timings {
        dv::Timings::NONE
    }

    /// Returns the timings at the input.
    fn query_timings(&self) -> Result<dv::Timings> {
        Err(ENOIOCTLCMD)
    }

    /// Checks and sets the timings.
    fn set_timings(&self, _active: &mut Active<'_>, _timings: &dv::Timings) -> Result {
        Err(ENOIOCTLCMD)
    }

    /// Returns the state of the input.
    fn input_status(&self) -> Result<InputStatus> {
        Err(ENOIOCTLCMD)
    }

    /// Says whether any file handle is subscribed to source change events.
    fn set_watched(&self, _watched: bool) {}

    /// Selects an entry of [`Controls::test_patterns`](super::Controls::test_patterns).
    fn set_test_pattern(&self, _index: usize) -> Result {
        Err(EINVAL)
    }

    /// Writes the device's state to the kernel log. The controls follow, but not a bridge's.
    fn log_status(&self) {}

    /// Reads an 8-bit register, for debugging.
    #[cfg(CONFIG_VIDEO_ADV_DEBUG)]
    fn read_register(&self, _address: u8) -> Result<u8> {
        Err(ENOIOCTLCMD)
    }

    /// Writes an 8-bit register, for debugging.
    #[cfg(CONFIG_VIDEO_ADV_DEBUG)]
    fn write_register(&self, _address: u8, _value: u8) -> Result {
        Err(ENOIOCTLCMD)
    }
}
