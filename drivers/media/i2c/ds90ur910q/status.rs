// SPDX-License-Identifier: GPL-2.0

//! The report that `VIDIOC_LOG_STATUS` and debugfs give. Making it does not wake the chip.

use crate::{
    chip::{Activity, Chip},
    link::Signal,
};
use kapi_v4l2::mbus::Clock;
use kernel::{fmt, prelude::*};
use wire::ds90ur910q::link_frequency;

impl Chip {
    /// Calls `line` with each `key: value` line.
    pub(crate) fn report(&self, line: &mut dyn FnMut(fmt::Arguments<'_>)) {
        let state = self.state();
        let (settings, timing) = (&self.config.settings, &state.timing);

        let activity = match state.activity {
            Activity::Idle if state.watched => "watching",
            Activity::Idle => "idle",
            Activity::Expecting(_) | Activity::Prepared => "standby",
            Activity::Streaming => "streaming",
            #[cfg(CONFIG_DEBUG_FS)]
            Activity::Diagnosing => "diagnosing",
        };
        let level = |wired: bool, level| match level {
            _ if !wired => "not wired",
            Some(true) => "high",
            Some(false) => "low",
            None => "unknown",
        };
        let signal = state.lock.signal;
        let locked = (signal != Signal::Unknown).then_some(signal == Signal::Present);
        let mut show = |key: &str, value: &dyn fmt::Display| line(fmt!("{key}: {value}"));
        show("state", &activity);
        show("lock", &level(self.hardware.lock.is_some(), locked));
        show(
            "pass",
            &level(self.hardware.pass.is_some(), state.pass.passing),
        );
        show("signal losses", &state.lock.losses);
        show("signal dips", &state.lock.dips);
        show("timing faults", &state.pass.faults);
        show("chip resets", &state.upkeep.resets);

        line(fmt!("configured mode: {timing}, {}", timing.clock));
        match settings.input {
            Some(input) => line(fmt!(
                "input: {}, equalizer level {}",
                input.serializer.name(),
                input.equalizer.level()
            )),
            None => line(fmt!("input: as strapped")),
        }

        let clock = match settings.clock {
            Clock::Continuous => "continuous",
            Clock::NonContinuous => "non-continuous",
        };
        let phy = match settings.csi_timing {
            None => "automatic",
            Some(_) => "manual",
        };
        let frequency = link_frequency(timing.clock);
        line(fmt!("output: {frequency} {clock} clock, {phy} timing"));
    }
}
