// SPDX-License-Identifier: GPL-2.0

//! The V4L2 subdevice.

use crate::{
    chip::{Activity, Chip, State as ChipState},
    config::Config,
};
use kapi::compat::code::{ENOLCK, ENOLINK};
use kapi_v4l2::{
    dv,
    mbus::{self, Code, Format, Size},
    subdev::{
        Active, Controls, Description, Direction, Function, InputStatus, Operations, Pad, State,
    },
};
use kernel::prelude::*;
use wire::{
    ds90ur910q::{self as part, Interface},
    Axis, ClockRange, Depth, Hertz, Part, Timing,
};

pub(crate) const SINK: Pad = Pad(0);
const SOURCE: Pad = Pad(1);

const CLOCK: ClockRange = Part::Ds90ur910q.clock();

/// Straps may select either depth, and an 18-bit serializer may take a part of 24 bits.
const INPUTS: [Code; 2] = [Code::RGB888_1X24, Code::RGB666_1X18];

/// The output is CSI-2's RGB888 whatever the serializer sends (Table 1). Receivers disagree on its
/// name, so these all mean the same packets.
const OUTPUTS: [Code; 3] = [Code::RGB888_1X24, Code::BGR888_1X24, Code::RBG888_1X24];

/// The datasheet does not say what the generator draws.
const PATTERNS: [&CStr; 2] = [c"Disabled", c"Pattern Generator"];

pub(crate) fn description(config: &Config) -> Description<'static> {
    Description {
        function: Function::INTERFACE_BRIDGE,
        pads: &[Direction::Sink, Direction::Source],
        controls: Controls {
            pixel_rate: config.initial_timing.clock.0,
            pixel_rates: CLOCK.min.0..=CLOCK.max.0,
            test_patterns: match config.interface {
                Interface::I2c => &PATTERNS,
                Interface::Pins => &[],
            },
        },
    }
}

impl Chip {
    fn timing(&self) -> Timing {
        self.state().timing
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

    /// Sets both pads to the size of the mode, and `pad` to `code`.
    fn set_formats(&self, state: &mut State<'_>, pad: Pad, code: Code) -> Result {
        let size = self.frame_size();
        for each in [SINK, SOURCE] {
            let kept = state.format(each)?.code;
            let wanted = if each == pad { code } else { kept };
            let offered = self.codes(each).iter().find(|&&code| code == wanted);
            let code = offered.copied().unwrap_or(self.default_code(each));
            state.set_format(each, Format { code, size })?;
        }
        Ok(())
    }

    fn default_code(&self, pad: Pad) -> Code {
        match self.config.settings.input.map(|i| i.serializer.depth()) {
            Some(Depth::Rgb666) if pad == SINK => Code::RGB666_1X18,
            _ => Code::RGB888_1X24,
        }
    }

    fn read_status(&self, state: &ChipState) -> Result<InputStatus> {
        Ok(if !self.wait_for_lock(state)? {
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
        self.set_formats(state, SINK, self.default_code(SINK))
    }

    fn codes(&self, pad: Pad) -> &[Code] {
        match pad {
            SINK => &INPUTS,
            _ => &OUTPUTS,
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
        self.set_formats(state, pad, wanted.code)
    }

    fn frame_interval(&self) -> Option<mbus::Interval> {
        let timing = self.timing();
        Some(mbus::Interval::new(timing.frame_clocks(), timing.clock.0))
    }

    fn bus_config(&self) -> mbus::Config {
        mbus::Config {
            lanes: self.config.lanes,
            link_frequency: part::link_frequency(self.timing().clock).0,
        }
    }

    fn frame_descriptor(&self) -> mbus::FrameDescriptor {
        mbus::FrameDescriptor {
            code: Code::RGB888_1X24,
            // Assumed: the datasheet names no virtual channel, and no register sets one.
            channel: 0,
            data_type: mbus::DataType::RGB888,
        }
    }

    fn prepare_stream(&self) -> Result {
        let state = &mut *self.state();
        match state.activity {
            Activity::Prepared | Activity::Streaming => return Ok(()),
            #[cfg(CONFIG_DEBUG_FS)]
            Activity::Diagnosing => return Err(EBUSY),
            Activity::Idle | Activity::Expecting(_) => state.activity = Activity::Prepared,
        }
        // A receiver may resume first. The chip then follows when it resumes itself.
        if state.is_forbidden() {
            return Ok(());
        }
        self.show_lp11(state).inspect_err(|_| {
            state.activity = Activity::Idle;
            self.settle(state);
        })
    }

    fn unprepare_stream(&self) {
        let state = &mut *self.state();
        if matches!(state.activity, Activity::Prepared | Activity::Expecting(_)) {
            state.activity = Activity::Idle;
            self.settle(state);
        }
    }

    /// R-Car's receiver waits for LP-11 before it starts the stream, and gives no other warning.
    fn expect_stream(&self) {
        let state = &mut *self.state();
        if !state.is_free() {
            return;
        }
        if matches!(state.activity, Activity::Idle) {
            // The start tries again, and has a way to fail.
            let _ = self.show_lp11(state);
        }
        self.expect(state);
    }

    fn enable_stream(&self, active: &mut Active<'_>) -> Result {
        self.start(active)
    }

    fn disable_stream(&self, active: &mut Active<'_>) {
        self.stop(&mut self.state(), active);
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
        let first = &self.config.initial_timing;
        let Some(index) = index.checked_sub(1) else {
            return Some(self.to_dv(first));
        };
        let mut rest = part::MODES
            .iter()
            .filter(|&timing| timing != first && self.config.check(timing).is_ok());
        Some(self.to_dv(rest.nth(index)?))
    }

    fn timings(&self) -> dv::Timings {
        self.to_dv(&self.timing())
    }

    /// The chip measures nothing, so a good signal is taken to have the timings that were set.
    fn query_timings(&self) -> Result<dv::Timings> {
        match self.input_status()? {
            InputStatus::NoSignal => Err(ENOLINK),
            InputStatus::NoSync => Err(ENOLCK),
            InputStatus::Ok => Ok(self.timings()),
        }
    }

    fn set_timings(&self, active: &mut Active<'_>, timings: &dv::Timings) -> Result {
        let timing = from_dv(timings);
        {
            let state = &mut *self.state();
            if timing == state.timing {
                return Ok(());
            }
            if active.is_streaming() {
                return Err(EBUSY);
            }
            if let Err(fault) = self.config.check(&timing) {
                dev_err!(self.dev(), "{timing}: {fault}\n");
                return Err(ERANGE);
            }
            self.select(state, &timing, state.pattern.is_some())?;
        }
        active.set_pixel_rate(timing.clock.0)?;
        let mut formats = active.state();
        let input = formats.format(SINK)?.code;
        self.set_formats(&mut formats, SINK, input)
    }

    fn input_status(&self) -> Result<InputStatus> {
        let state = &mut *self.state();
        let streaming = matches!(state.activity, Activity::Streaming);
        // No fault can be known without a pin, or of a source that is stopped.
        let wired = self.hardware.lock.is_some() || self.hardware.pass.is_some();
        if !wired || self.config.has_upstream && !streaming {
            return Ok(InputStatus::Ok);
        }
        if state.is_followed() || matches!(state.activity, Activity::Prepared) {
            return self.read_status(state);
        }
        if !state.is_free() {
            return Err(EBUSY);
        }
        let status = self.wake(state).and_then(|()| self.read_status(state));
        if status == Ok(InputStatus::NoSignal) {
            // The caller will ask again, and a slow link should not have to start over.
            self.expect(state);
        }
        self.settle(state);
        status
    }

    fn set_watched(&self, watched: bool) {
        let state = &mut *self.state();
        // Without the pin there is nothing to see, and a stopped source sends nothing.
        state.watched = watched && self.hardware.lock.is_some() && !self.config.has_upstream;
        if state.is_free() || matches!(state.activity, Activity::Prepared) {
            self.settle(state);
        }
    }

    fn set_test_pattern(&self, index: usize) -> Result {
        let state = &mut *self.state();
        self.select(state, &{ state.timing }, index > 0)
    }

    fn log_status(&self) {
        self.report(&mut |line| dev_info!(self.dev(), "{line}\n"));
    }

    #[cfg(CONFIG_VIDEO_ADV_DEBUG)]
    fn read_register(&self, address: u8) -> Result<u8> {
        let state = self.state();
        let _power = self.power_for_debugging(&state)?;
        self.hardware.with_bus(|bus| bus.read_register(address))
    }

    #[cfg(CONFIG_VIDEO_ADV_DEBUG)]
    fn write_register(&self, address: u8, value: u8) -> Result {
        let state = self.state();
        let _power = self.power_for_debugging(&state)?;
        self.hardware
            .with_bus(|bus| bus.write_register(address, value))
    }
}

#[cfg(CONFIG_VIDEO_ADV_DEBUG)]
impl Chip {
    fn power_for_debugging(&self, state: &ChipState) -> Result<kapi::pm::Active> {
        if state.is_forbidden() {
            return Err(EBUSY);
        }
        kapi::pm::Active::new(self.dev())
    }
}
