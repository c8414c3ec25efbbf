// SPDX-License-Identifier: GPL-2.0

//! The report that `VIDIOC_LOG_STATUS` and debugfs give. Making it does not wake the chip.

use crate::chip::{Activity, Chip};
use kapi_v4l2::mbus::Clock;
use kernel::{fmt, prelude::*};
use wire::ds90ur910q::{link_frequency, PhyTiming};

impl Chip {
    /// Calls `line` with each `key: value` line.
    pub(crate) fn report(&self, line: &mut dyn FnMut(fmt::Arguments<'_>)) {
        let state = self.state.lock();
        let (settings, timing, link) = (&self.config.settings, &state.mode.timing, &state.link);

        let activity = match state.activity {
            Activity::Idle if state.watched => "watching",
            Activity::Idle => "idle",
            Activity::Streaming => "streaming",
            #[cfg(CONFIG_DEBUG_FS)]
            Activity::Diagnosing => "diagnosing",
        };
        line(fmt!("state: {activity}"));

        let level = |wired: bool, level| match level {
            _ if !wired => "not wired",
            Some(true) => "high",
            Some(false) => "low",
            None => "unknown",
        };
        let hardware = &self.hardware;
        line(fmt!(
            "lock: {}",
            level(hardware.lock.is_some(), link.locked)
        ));
        line(fmt!(
            "pass: {}",
            level(hardware.pass.is_some(), link.passing)
        ));
        line(fmt!("signal losses: {}", link.losses));
        line(fmt!("timing faults: {}", link.timing_faults));
        line(fmt!("chip resets: {}", link.resets));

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
        let phy = match state.mode.phy {
            PhyTiming::Automatic => "automatic",
            PhyTiming::Manual => "manual",
        };
        let frequency = link_frequency(timing.clock);
        line(fmt!("output: {frequency} {clock} clock, {phy} timing"));
    }
}
