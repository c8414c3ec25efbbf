// SPDX-License-Identifier: GPL-2.0

//! Passing the format, the clock and the bus on from the source, and refusing what does not fit.

use crate::camera::Camera;
use kapi_v4l2::{
    dv::Polarity,
    mbus::{Code, Interval, Picture, Size},
    parallel::{self, Syncs},
    subdev::{Bridge, Pad, Source, State, Which},
};
use kernel::prelude::*;
use wire::{parallel::BusFormat, Hertz};

pub(crate) const SINK: Pad = Pad(0);

/// More codes than V4L2 has, in case a source's list does not end.
const MOST_CODES: u32 = 256;

/// Returns the source if it is left to this subdevice to set it up.
fn unlinked(source: Option<Source<'_>>) -> Option<Source<'_>> {
    source.filter(|source| !source.is_linked())
}

impl Camera {
    /// Returns the clock on the bus, or zero if it is not known.
    fn clock(&self, source: Option<Source<'_>>) -> Hertz {
        let video = self.state().video;
        let asked = || {
            let source = source?;
            let stated = source.bus().map(|bus| Hertz(bus.clock));
            let rate = || Some(video.format.clock(source.pixel_rate()?));
            stated.filter(|clock| clock.0 != 0).or_else(rate)
        };
        match self.config.has_upstream {
            true => self.config.limits.clock.or_else(asked).unwrap_or_default(),
            false => video.timing.clock,
        }
    }

    /// Logs why the board does not take `code`, if that is for want of lines.
    fn explain(&self, code: Code) {
        let check = |format| self.config.limits.bus.check(format);
        if let Some(Err(fault)) = BusFormat::from_code(code.0).map(check) {
            dev_err!(self.dev, "{fault}\n");
        }
    }

    /// Checks that the chip can lock to `clock`, which it takes to carry `format`.
    pub(crate) fn check_clock(&self, format: BusFormat, clock: Hertz) -> Result {
        let part = self.config.part;
        part.clock().check(clock).map_err(|fault| {
            dev_err!(self.dev, "the {part} cannot carry {format}: {fault}\n");
            ERANGE
        })
    }

    /// Checks what the source is about to send. Not every receiver has the links validated.
    pub(crate) fn check_source(&self, source: Option<Source<'_>>) -> Result {
        let video = self.state().video;
        let sent = source.and_then(|source| source.picture().ok());
        if let Some(sent) = sent.map(|picture| picture.format()) {
            if sent != video.mbus_format() {
                self.explain(sent.code);
                dev_err!(
                    self.dev,
                    "the source sends {}x{} with bus code {:#x}, which the sink pad is not set to\n",
                    sent.size.width,
                    sent.size.height,
                    sent.code.0
                );
                return Err(EPIPE);
            }
        }
        let clock = self.clock(source);
        if clock.0 != 0 {
            self.check_clock(video.format, clock)?;
        }
        self.state().video.timing.clock = clock;
        Ok(())
    }
}

impl Bridge for Camera {
    fn code(&self, source: Option<Source<'_>>, index: u32) -> Option<Code> {
        let source = unlinked(source);
        let entry = |place: u32| match source {
            Some(source) => source.code(place).ok(),
            None => Some(Code(BusFormat::ALL.get(place as usize)?.code())),
        };
        let codes = (0..MOST_CODES).map_while(entry);
        let mut carried = codes.filter(|&code| self.config.limits.format(code).is_some());
        carried.nth(index as usize)
    }

    fn sizes(&self, source: Option<Source<'_>>, code: Code, index: u32) -> Result<[Size; 2]> {
        self.config.limits.format(code).ok_or(EINVAL)?;
        match unlinked(source) {
            Some(source) => source.sizes(code, index),
            None if index == 0 => Ok(self.config.limits.sizes()),
            None => Err(EINVAL),
        }
    }

    fn negotiate(
        &self,
        source: Option<Source<'_>>,
        state: &mut State<'_>,
        pad: Pad,
        wanted: &Picture,
        which: Which,
    ) -> Result {
        // ST's DCMI sets the source pad of what it takes for the camera.
        if pad != SINK && source.is_some_and(Source::is_linked) {
            return Ok(());
        }
        let limits = &self.config.limits;
        let mut video = self.state().video;
        if which == Which::Active {
            self.explain(wanted.format().code);
        }
        video = limits.adjust(&video, wanted.format());
        let mut picture = wanted.with_format(video.mbus_format());
        if let Some(source) = unlinked(source) {
            let sent = source.negotiate(&picture, which)?;
            video = limits.adjust(&video, sent.format());
            picture = sent.with_format(video.mbus_format());
        }
        if which == Which::Active {
            self.state().video = video;
        }
        state.fill(&picture);
        Ok(())
    }

    fn interval(&self, source: Option<Source<'_>>, wanted: Option<Interval>) -> Result<Interval> {
        match source {
            Some(source) => source.interval(wanted),
            None => self.state().video.interval().ok_or(ENOIOCTLCMD),
        }
    }

    fn bus(&self, source: Option<Source<'_>>) -> parallel::Config {
        let mut syncs = self.config.syncs;
        if let Syncs::Lines(own) = &mut syncs {
            let sent = match source.and_then(Source::bus).map(|bus| bus.syncs) {
                Some(Syncs::Lines(polarities)) => polarities,
                _ => [None; 3],
            };
            // As in Camera Link. A receiver that is told of DE heeds it, and it may not be wired.
            let usual = [Some(Polarity::High), Some(Polarity::High), None];
            for ((own, sent), usual) in own.iter_mut().zip(sent).zip(usual) {
                *own = own.or(sent).or(usual);
            }
        }
        let (bus, format) = (self.config.limits.bus, self.state().video.format);
        parallel::Config {
            syncs,
            edge: self.config.edge,
            width: bus.width().unwrap_or(format.width()) as u8,
            shift: bus.shift() as u8,
            clock: self.clock(source).0,
        }
    }

    fn pixel_rate(&self, source: Option<Source<'_>>) -> u32 {
        let format = self.state().video.format;
        let rate = format.pixel_rate(self.clock(source));
        rate.try_into().unwrap_or(u32::MAX)
    }
}
