// SPDX-License-Identifier: GPL-2.0

//! The V4L2 subdevice.

use crate::{
    chip::{Activity, Chip},
    config::Config,
    hardware::LOCK_TIMEOUT,
    program::Picture,
};
use kapi::compat::code::{ENOLCK, ENOLINK, EOPNOTSUPP};
use kapi_v4l2::{
    dv,
    mbus::{self, Code, Format, Size},
    subdev::{
        Active, Controls, Description, Direction, Function, InputStatus, Operations, Pad, State,
    },
};
use kernel::prelude::*;
use wire::{ds90ur910q as part, Axis, ClockRange, Depth, Hertz, Part, Timing};

pub(crate) const SINK: Pad = Pad(0);
const SOURCE: Pad = Pad(1);

const CLOCK: ClockRange = Part::Ds90ur910q.clock();

/// The output is RGB888 whatever the serializer sends (Table 1).
const OUTPUT: Code = Code::RGB888_1X24;

/// The datasheet does not say what the generator draws.
const PATTERNS: [&CStr; 2] = [c"Disabled", c"Pattern Generator"];

pub(crate) fn description(config: &Config) -> Description<'static> {
    Description {
        function: Function::INTERFACE_BRIDGE,
        pads: &[Direction::Sink, Direction::Source],
        controls: Controls {
            pixel_rate: config.initial_mode.timing.clock.0,
            pixel_rates: CLOCK.min.0..=CLOCK.max.0,
            test_patterns: &PATTERNS,
        },
    }
}

impl Chip {
    fn timing(&self) -> Timing {
        self.state.lock().mode.timing
    }

    fn to_dv(&self, timing: &Timing) -> dv::Timings {
        let axis = |axis: Axis| dv::Axis {
            active: axis.active,
            front_porch: axis.front_porch,
            sync: axis.sync,
            back_porch: axis.back_porch,
        };
        dv::Timings {
            pixel_clock: timing.clock.0,
            horizontal: axis(timing.h),
            vertical: axis(timing.v),
            vsync: self.config.settings.vsync,
        }
    }

    /// Sets both pads to the size of the mode.
    fn set_formats(&self, state: &mut State<'_>, input: Code) -> Result {
        let size = self.frame_size();
        state.set_format(SINK, Format { code: input, size })?;
        state.set_format(SOURCE, Format { code: OUTPUT, size })
    }

    fn default_input(&self) -> Code {
        match self.config.settings.input.map(|i| i.serializer.depth()) {
            Some(Depth::Rgb666) => Code::RGB666_1X18,
            _ => Code::RGB888_1X24,
        }
    }

    fn read_status(&self) -> Result<InputStatus> {
        Ok(if !self.hardware.wait_for_lock(LOCK_TIMEOUT)? {
            InputStatus::NoSignal
        } else if self.hardware.passes()? == Some(false) {
            InputStatus::NoSync
        } else {
            InputStatus::Ok
        })
    }
}

/// The polarity is left out: it belongs to the board, and the devicetree gives it.
fn from_dv(timings: &dv::Timings) -> Timing {
    let axis = |a: dv::Axis| Axis::new(a.active, a.front_porch, a.sync, a.back_porch);
    Timing {
        clock: Hertz(timings.pixel_clock),
        h: axis(timings.horizontal),
        v: axis(timings.vertical),
    }
}

impl Operations for Chip {
    fn init_state(&self, state: &mut State<'_>) -> Result {
        self.set_formats(state, self.default_input())
    }

    fn codes(&self, pad: Pad) -> &[Code] {
        match pad {
            // Straps may select either depth, and an 18-bit serializer may take a part of 24 bits.
            SINK => &[Code::RGB888_1X24, Code::RGB666_1X18],
            _ => &[OUTPUT],
        }
    }

    fn frame_size(&self) -> Size {
        let timing = self.timing();
        Size {
            width: timing.h.active,
            height: timing.v.active,
        }
    }

    fn set_format(&self, state: &mut State<'_>, pad: Pad, wanted: Format) -> Result {
        let input = match pad {
            SINK if self.codes(SINK).contains(&wanted.code) => wanted.code,
            SINK => self.default_input(),
            _ => state.format(SINK)?.code,
        };
        self.set_formats(state, input)
    }

    fn bus_config(&self) -> mbus::Config {
        mbus::Config {
            lanes: self.config.lanes,
            link_frequency: part::link_frequency(self.timing().clock).0,
        }
    }

    fn frame_descriptor(&self) -> mbus::FrameDescriptor {
        mbus::FrameDescriptor {
            code: OUTPUT,
            // Assumed: the datasheet names no virtual channel, and no register sets one.
            channel: 0,
            data_type: mbus::DataType::RGB888,
        }
    }

    fn enable_stream(&self, active: &mut Active<'_>) -> Result {
        self.start(active)
    }

    fn disable_stream(&self, active: &mut Active<'_>) {
        self.stop(active);
    }

    fn timings_capabilities(&self) -> dv::Capabilities {
        let max = match self.config.settings.csi_timing {
            Some(_) => CLOCK.max,
            None => part::AUTOMATIC_CLOCK.max,
        };
        dv::Capabilities {
            width: 1..=part::MAX_WIDTH,
            height: 1..=part::MAX_HEIGHT,
            pixel_clock: CLOCK.min.0..=max.0,
        }
    }

    /// The devicetree's mode, then the rest of Table 7 as far as the board can carry it.
    fn enumerate_timings(&self, index: usize) -> Option<dv::Timings> {
        let first = &self.config.initial_mode.timing;
        let rest = part::MODES
            .iter()
            .filter(|&timing| timing != first && self.config.mode(*timing).is_ok());
        let timing = Iterator::chain(core::iter::once(first), rest).nth(index)?;
        Some(self.to_dv(timing))
    }

    fn timings(&self) -> dv::Timings {
        self.to_dv(&self.timing())
    }

    /// The chip measures nothing, so all that this can tell is whether there is a signal.
    fn query_timings(&self) -> Result<dv::Timings> {
        Err(match self.input_status()? {
            InputStatus::NoSignal => ENOLINK,
            InputStatus::NoSync => ENOLCK,
            // ENODATA would say that the input does not use DV timings at all.
            InputStatus::Ok => EOPNOTSUPP,
        })
    }

    fn set_timings(&self, active: &mut Active<'_>, timings: &dv::Timings) -> Result {
        let timing = from_dv(timings);
        {
            let state = &mut *self.state.lock();
            if timing == state.mode.timing {
                return Ok(());
            }
            if active.is_streaming() {
                return Err(EBUSY);
            }
            let mode = self.config.mode(timing).map_err(|fault| {
                dev_err!(self.dev(), "{timing}: {fault}\n");
                ERANGE
            })?;
            self.select(state, mode, state.picture)?;
        }
        active.set_pixel_rate(timing.clock.0)?;
        let mut formats = active.state();
        let input = formats.format(SINK)?.code;
        self.set_formats(&mut formats, input)
    }

    fn input_status(&self) -> Result<InputStatus> {
        let state = &mut *self.state.lock();
        if self.hardware.lock.is_none() && self.hardware.pass.is_none() {
            return Ok(InputStatus::Ok);
        }
        if state.is_monitored() {
            return self.read_status();
        }
        if state.activity != Activity::Idle || state.suspended {
            return Err(EBUSY);
        }
        let status = self.wake(state).and_then(|()| self.read_status());
        self.settle(state);
        status
    }

    fn set_watched(&self, watched: bool) {
        let state = &mut *self.state.lock();
        // Without the pin there is nothing to see, and a stopped source sends nothing.
        state.watched = watched && self.hardware.lock.is_some() && !self.config.has_upstream;
        if state.activity == Activity::Idle {
            self.settle(state);
        }
    }

    fn set_test_pattern(&self, index: usize) -> Result {
        let picture = match index {
            0 => Picture::Link,
            _ => Picture::Pattern,
        };
        let state = &mut *self.state.lock();
        self.select(state, state.mode, picture)
    }

    fn log_status(&self) {
        self.report(&mut |line| dev_info!(self.dev(), "{line}\n"));
    }

    #[cfg(CONFIG_VIDEO_ADV_DEBUG)]
    fn read_register(&self, address: u8) -> Result<u8> {
        let state = self.state.lock();
        let _power = self.power_for_debugging(&state)?;
        self.hardware.registers.read_byte(address)
    }

    #[cfg(CONFIG_VIDEO_ADV_DEBUG)]
    fn write_register(&self, address: u8, value: u8) -> Result {
        let mut state = self.state.lock();
        let _power = self.power_for_debugging(&state)?;
        self.hardware.registers.write_byte(address, value)?;
        // So that the change is not taken for a reset, and undone.
        if let Some(program) = &mut state.loaded {
            program.set_byte(address, value);
        }
        Ok(())
    }
}

#[cfg(CONFIG_VIDEO_ADV_DEBUG)]
impl Chip {
    fn power_for_debugging(&self, state: &crate::chip::State) -> Result<kapi::pm::Active> {
        if state.suspended {
            return Err(EBUSY);
        }
        kapi::pm::Active::new(self.dev())
    }
}
