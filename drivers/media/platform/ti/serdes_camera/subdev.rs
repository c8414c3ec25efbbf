// SPDX-License-Identifier: GPL-2.0

//! The V4L2 subdevice: its stream, its input, and the timings of a camera outside Linux.

use crate::{camera::Camera, formats::SINK, ladder::Stage, video::Video};
use kapi::{compat::code::ENOLINK, monitor::Cause};
use kapi_v4l2::{
    dv::{self, Polarity},
    mbus::Picture,
    parallel::Syncs,
    subdev::{Active, Bridge, InputStatus, Operations, State},
};
use kernel::prelude::*;
use wire::{parallel::BusFormat, Axis, Timing};

impl Camera {
    /// DV timings count pixels, of which a format may take two clocks each.
    fn to_dv(&self, format: BusFormat, timing: &Timing) -> dv::Timings {
        let axis = |axis: Axis| dv::Axis {
            active: axis.active,
            front_porch: axis.front_porch,
            sync: axis.sync,
            back_porch: axis.back_porch,
        };
        dv::Timings {
            pixel_clock: format.pixel_rate(timing.clock),
            horizontal: axis(timing.h),
            vertical: axis(timing.v),
            vsync: match self.config.syncs {
                Syncs::Lines([_, Some(polarity), _]) => polarity,
                _ => Polarity::High,
            },
        }
    }

    fn check_timing(&self, video: &Video) -> Result {
        let (limits, timing) = (&self.config.limits, &video.timing);
        self.check_clock(video.format, timing.clock)?;
        if limits.timing.is_some_and(|fixed| fixed != *timing) {
            dev_err!(
                self.dev,
                "the devicetree's video-timing fixes the timings\n"
            );
        } else if let Some(fixed) = limits.clock.filter(|&fixed| fixed != timing.clock) {
            dev_err!(self.dev, "link-frequencies fixes the clock at {fixed}\n");
        } else if limits.adjust(video, video.mbus_format()) != *video {
            let most = wire::parallel::MAX_SIZE;
            dev_err!(self.dev, "the width and the height must be 1 to {most}\n");
        } else {
            return Ok(());
        }
        Err(ERANGE)
    }
}

/// The polarity is left out: it belongs to the board, and the devicetree gives it.
fn from_dv(format: BusFormat, timings: &dv::Timings) -> Timing {
    let axis = |a: dv::Axis| Axis::new(a.active, a.front_porch, a.sync, a.back_porch);
    Timing {
        clock: format.clock(timings.pixel_clock),
        h: axis(timings.horizontal),
        v: axis(timings.vertical),
    }
}

impl Operations for Camera {
    fn init_state(&self, state: &mut State<'_>) -> Result {
        state.fill(&Picture::new(self.state().video.mbus_format()));
        Ok(())
    }

    fn bridge(&self) -> Option<&dyn Bridge> {
        Some(self)
    }

    fn enable_stream(&self, active: &mut Active<'_>) -> Result {
        self.check_source(active.source())?;
        self.start(active)
    }

    fn disable_stream(&self, active: &mut Active<'_>) {
        self.stop(active);
    }

    fn timings_capabilities(&self) -> dv::Capabilities {
        if self.config.has_upstream {
            return dv::Capabilities::NONE;
        }
        let (limits, range) = (&self.config.limits, self.config.part.clock());
        let format = self.state().video.format;
        let rate = |end| format.pixel_rate(limits.clock.unwrap_or(end));
        let [least, most] = limits.sizes();
        dv::Capabilities {
            width: least.width..=most.width,
            height: least.height..=most.height,
            pixel_clock: rate(range.min)..=rate(range.max),
        }
    }

    fn enumerate_timings(&self, index: usize) -> Option<dv::Timings> {
        let format = self.state().video.format;
        (index == 0).then(|| self.to_dv(format, &self.config.limits.example()))
    }

    fn timings(&self) -> dv::Timings {
        let Video { format, timing } = self.state().video;
        self.to_dv(format, &timing)
    }

    /// The chip measures nothing, so a signal is taken to have the timings that were set.
    fn query_timings(&self) -> Result<dv::Timings> {
        if self.config.has_upstream {
            return Err(ENOIOCTLCMD);
        }
        match self.input_status()? {
            InputStatus::Ok => Ok(self.timings()),
            _ => Err(ENOLINK),
        }
    }

    fn set_timings(&self, active: &mut Active<'_>, timings: &dv::Timings) -> Result {
        let mut video = self.state().video;
        // The devicetree's clock need not be a whole number of pixels a second.
        let reported = |timing| from_dv(video.format, &self.to_dv(video.format, &timing));
        let (wanted, example) = (from_dv(video.format, timings), self.config.limits.example());
        if wanted == reported(video.timing) {
            return Ok(());
        }
        if active.is_streaming() {
            return Err(EBUSY);
        }
        let clock = match wanted.clock == reported(example).clock {
            true => example.clock,
            false => wanted.clock,
        };
        video.timing = Timing { clock, ..wanted };
        self.check_timing(&video)?;

        let mut formats = active.state();
        let picture = formats.picture(SINK)?.with_format(video.mbus_format());
        formats.fill(&picture);
        self.state().video = video;
        Ok(())
    }

    fn input_status(&self) -> Result<InputStatus> {
        let state = &mut *self.state();
        // No fault can be known without the pin, or of a source that is stopped.
        if state.ladder.chip.lock.is_none() || self.config.has_upstream && !state.streaming {
            return Ok(InputStatus::Ok);
        }
        if state.asleep {
            return Err(EBUSY);
        }
        // A stream that is not up yet is brought back in its own order.
        let woken = match state.streaming {
            true => Ok(()),
            false => self.raise(state, Stage::Awake),
        };
        let lock = state.ladder.chip.lock.as_mut().ok_or(ENODEV)?;
        let read = woken.and_then(|()| lock.check(Cause::Poll));
        let locked = lock.is_locked();
        self.settle(state);
        read.map(|()| match locked {
            Some(true) => InputStatus::Ok,
            _ => InputStatus::NoSignal,
        })
    }

    fn set_watched(&self, watched: bool) {
        let state = &mut *self.state();
        // Without the pin there is nothing to see, and a stopped source sends nothing.
        state.watched = watched && state.ladder.chip.lock.is_some() && !self.config.has_upstream;
        if !state.streaming {
            self.rest(state);
        }
    }

    fn log_status(&self) {
        self.report(&mut |line| dev_info!(self.dev, "{line}\n"));
    }
}
