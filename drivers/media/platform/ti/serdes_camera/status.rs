// SPDX-License-Identifier: GPL-2.0

//! The report that `VIDIOC_LOG_STATUS` and debugfs give. Making it does not wake the chip.

use crate::{camera::Camera, ladder::Stage};
use kapi::debugfs::File;
use kernel::{fmt, prelude::*};

impl Camera {
    /// Calls `line` with each `key: value` line.
    pub(crate) fn report(&self, line: &mut dyn FnMut(fmt::Arguments<'_>)) {
        let state = self.state();
        let stage = match state.ladder.stage() {
            Stage::Off => "off",
            Stage::Supplied => "standby",
            Stage::Awake => "watching",
            Stage::Driving => "streaming",
        };
        line(fmt!("state: {stage}"));

        let (format, size) = (state.video.format, state.video.size());
        line(fmt!("format: {}x{} {}", size.width, size.height, format));
        match state.video.timing.clock {
            wire::Hertz(0) => line(fmt!("clock: unknown")),
            clock => line(fmt!("clock: {clock}")),
        }

        let Some(lock) = &state.ladder.chip.lock else {
            return line(fmt!("lock: not wired"));
        };
        let level = match lock.is_locked() {
            Some(true) => "high",
            Some(false) => "low",
            None => "unknown",
        };
        line(fmt!("lock: {level}"));
        for (key, count) in &lock.counters() {
            line(fmt!("{key}: {count}"));
        }
    }
}

impl File for Camera {
    fn show(&self, out: &mut dyn fmt::Write) -> Result {
        let mut result = Ok(());
        self.report(&mut |line| result = result.and_then(|()| writeln!(out, "{line}")));
        Ok(result?)
    }
}
