// SPDX-License-Identifier: GPL-2.0

//! The board: its parts and lines, kept up to date with one another and with the time.

use crate::{
    bindings::serdes_sim_step::{self as Step, *},
    bus::Message,
    lines::{LineId, Lines, Pull},
    log::{Event, Log, Violation},
    model::Role,
    models::{camera::Camera, ds90ur910q::Ds90ur910q, Kind},
    part::Part,
    signal::{Dark, Time},
    stage::Stage,
};
use core::{fmt, iter};
use kernel::prelude::*;

/// What the board needs from the machine that it runs on.
pub(crate) trait Host {
    fn now(&self) -> Time;

    /// Asks for a call of [`Board::act`] at `time`, in place of any asked for before.
    fn wake_at(&self, time: Time);

    /// Takes the level of each line, whenever one changes.
    fn set_levels(&self, levels: u64);

    /// Fetches row `y` from the framebuffer of the display controller `part`.
    fn read_row(&self, part: usize, y: usize, row: &mut [u32]);
}

pub(crate) struct Board {
    pub(crate) parts: KVec<Part>,
    pub(crate) log: Log,
    lines: Lines,
    /// When something next happens by itself. An idle board has no such time.
    wake: Option<Time>,
}

impl Board {
    /// A bound for a board that is wired to oscillate. Others settle in three or four passes.
    const PASSES: usize = 16;

    /// Another for one that oscillates through a PLL, faster than it can be simulated.
    const CATCH_UP_STEPS: usize = 256;

    pub(crate) fn new(parts: KVec<Part>) -> Result<Self> {
        Ok(Self {
            log: Log::new(parts.len())?,
            lines: Lines::new()?,
            wake: None,
            parts,
        })
    }

    /// Runs `action` at the present time, and lets the board respond.
    ///
    /// Whatever fell due before happens first, at its own time, so a late timer changes nothing.
    pub(crate) fn act<R>(&mut self, host: &dyn Host, action: impl FnOnce(&mut Self) -> R) -> R {
        let (wall, asked) = (host.now(), self.wake);
        for _ in 0..Self::CATCH_UP_STEPS {
            let Some(time) = self.wake.filter(|&time| time <= wall) else {
                break;
            };
            self.log.now = time;
            self.settle(host, wall);
        }
        self.log.now = wall;
        let result = action(self);
        self.settle(host, wall);
        if let Some(time) = self.wake.filter(|_| self.wake != asked) {
            host.wake_at(time);
        }
        result
    }

    fn settle(&mut self, host: &dyn Host, wall: Time) {
        let next_edge = self.lines.flap(self.log.now, wall);
        for _ in 0..Self::PASSES {
            let mut pull = Pull::default();
            self.parts.iter().for_each(|part| part.pull(&mut pull));
            if self.lines.resolve(pull) {
                host.set_levels(self.lines.levels);
            }
            if !self.update_parts() {
                break;
            }
        }
        let wakes = self.parts.iter().filter_map(|part| part.wake);
        self.wake = Iterator::chain(wakes, next_edge).min();
    }

    fn update_parts(&mut self) -> bool {
        let mut changed = false;
        for index in 0..self.parts.len() {
            let Some((before, [part, after @ ..])) = self.parts.split_at_mut_checked(index) else {
                break;
            };
            let input = part
                .feeder
                .and_then(|feeder| before.get(feeder)?.output.ok());
            let mut sinks = after.iter().filter(|sink| sink.feeder == Some(index));
            let sink_supplied = sinks.any(|sink| sink.plugged && sink.supplied);
            changed |= part.update(input, sink_supplied, &self.lines, &mut self.log);
        }
        changed
    }

    pub(crate) fn kind_mut(&mut self, part: usize) -> Result<&mut Kind> {
        Ok(&mut self.parts.get_mut(part).ok_or(EINVAL)?.kind)
    }

    /// Returns `part`, then the one that feeds it, and so on.
    pub(crate) fn upstream(&self, part: usize) -> impl Iterator<Item = &Part> {
        iter::successors(self.parts.get(part), |part| self.parts.get(part.feeder?))
    }

    /// Returns the DS90UR910Q that is `part`, or leads to it.
    pub(crate) fn deserializer(&self, part: usize) -> Option<&Ds90ur910q> {
        self.upstream(part).find_map(|part| match &part.kind {
            Kind::Ds90ur910q(chip) => Some(chip),
            _ => None,
        })
    }

    /// Returns the camera that is `part`, or leads to it.
    pub(crate) fn camera(&self, part: usize) -> Option<&Camera> {
        self.upstream(part).find_map(|part| match &part.kind {
            Kind::Camera(camera) => Some(camera),
            _ => None,
        })
    }

    /// Returns what the parts up to `end` do to the pixels, in order.
    pub(crate) fn stages(&self, end: usize) -> Result<KVec<Stage>> {
        let mut stages = KVec::new();
        for part in self.upstream(end) {
            for stage in part.kind.model().stages().into_iter().rev().flatten() {
                stages.push(stage, GFP_KERNEL)?;
            }
        }
        stages.reverse();
        Ok(stages)
    }

    /// Returns a mask of the parts that a picture passes on its way to or from `end`.
    fn chain_of(&self, end: usize) -> u64 {
        let feeds = |from, to| self.upstream(to).any(|part| part.label.index == from);
        (0..self.parts.len())
            .filter(|&part| feeds(part, end) || feeds(end, part))
            .fold(0, |mask, part| mask | 1 << part)
    }

    pub(crate) fn read_line(&mut self, line: LineId) -> Result<bool> {
        let result = self.lines.get_mut(line)?.read();
        self.note_failure(line, result)?;
        Ok(self.lines.is_high(line))
    }

    /// Drives a line from the SoC, or with `None` lets go of it.
    pub(crate) fn drive_line(&mut self, line: LineId, level: Option<bool>) -> Result {
        let result = self.lines.get_mut(line)?.drive(level);
        self.note_failure(line, result)?;
        for part in &self.parts {
            let Some(pin) = part.pin_on(line) else {
                continue;
            };
            if let (Role::Output, Some(_)) | (Role::OpenDrain, Some(true)) = (pin.role, level) {
                self.log.violation(
                    &part.label,
                    Violation::Contention,
                    format_args!("the SoC drives {}, which is an output", pin.name),
                );
            }
        }
        Ok(())
    }

    fn note_failure(&mut self, line: LineId, result: Result) -> Result {
        result.inspect_err(|_| {
            for part in self.parts.iter_mut().filter(|p| p.pin_on(line).is_some()) {
                part.disturbed = true;
                self.log.record(&part.label, Event::Text("pin-failed"));
            }
        })
    }

    /// Passes one I2C message to the chip at `address`. `first` says whether it starts a transfer.
    pub(crate) fn message(
        &mut self,
        bus: u32,
        address: u16,
        message: Message<'_>,
        first: bool,
    ) -> Result {
        let part = self
            .parts
            .iter_mut()
            .find(|part| part.answers(bus, address));
        part.ok_or(ENXIO)?
            .serve(message, first, &self.lines, &mut self.log)
    }

    pub(crate) fn suspend(&mut self, suspended: bool) {
        self.parts
            .iter_mut()
            .for_each(|part| part.suspend(suspended));
    }

    pub(crate) fn shut_down(&mut self) {
        for part in &self.parts {
            part.check_shutdown(&mut self.log);
        }
    }

    pub(crate) fn command(&mut self, part: usize, text: &str) -> Result {
        let part = self.parts.get_mut(part).ok_or(EINVAL)?;
        part.command(text, &mut self.lines, self.log.now)
    }

    pub(crate) fn show(&self, part: usize, out: &mut dyn fmt::Write) -> fmt::Result {
        let part = self.parts.get(part).ok_or(fmt::Error)?;
        part.show(&self.lines, &self.log, out)
    }

    pub(crate) fn show_events(&self, out: &mut dyn fmt::Write) -> fmt::Result {
        self.log
            .show(|part| Some(&self.parts.get(part)?.label), out)
    }

    /// Takes note of a step that the display controller or receiver `end` has reached.
    pub(crate) fn report(&mut self, end: usize, step: Step) {
        let chain = self.chain_of(end);
        let lanes = self.deserializer(end).map(|chip| chip.lanes.summary());
        let Some(part) = self.parts.get_mut(end) else {
            return;
        };
        self.log.record(&part.label, Event::Text(step_name(step)));
        let stops = matches!(step, SERDES_SIM_START_FAILED | SERDES_SIM_STOP_BEGIN);
        match (&mut part.kind, step) {
            (Kind::CsiReceiver(receiver), SERDES_SIM_START_BEGIN) => receiver.start(lanes),
            (Kind::CsiReceiver(receiver), _) if stops => receiver.stop(),
            (Kind::ParallelReceiver(receiver), SERDES_SIM_START_BEGIN) => receiver.streaming = true,
            (Kind::ParallelReceiver(receiver), _) if stops => receiver.streaming = false,
            _ => {}
        }

        match step {
            SERDES_SIM_ENABLE_BEGIN | SERDES_SIM_START_BEGIN => {
                for part in &mut self.parts {
                    part.disturbed &= chain & 1 << part.label.index == 0;
                }
            }
            SERDES_SIM_ENABLE_END | SERDES_SIM_START_END => self.judge(chain),
            _ => {}
        }
    }

    /// Checks a chain that the drivers have just declared ready.
    fn judge(&mut self, chain: u64) {
        let parts = self.parts.iter();
        let parts = parts.filter(|part| chain & 1 << part.label.index != 0);
        if parts
            .clone()
            .any(|part| part.disturbed || part.is_tampered(&self.lines))
        {
            return;
        }

        let locking = parts
            .clone()
            .any(|part| matches!(part.output, Err(Dark::Locking)));
        let slow = parts.clone().any(Part::is_slow);
        for part in parts {
            let mut complain = |kind, cause: fmt::Arguments<'_>| {
                self.log.violation(&part.label, kind, cause);
            };
            match part.output {
                Err(Dark::ClockRange(clock)) => complain(
                    Violation::ClockRange,
                    format_args!("it cannot take a clock of {clock}"),
                ),
                Err(Dark::Locking) if !slow => complain(
                    Violation::NotLocked,
                    format_args!("declared ready before its PLL had locked"),
                ),
                Err(Dark::Waking) => complain(
                    Violation::NotLocked,
                    format_args!("declared ready before its lanes had left ULPS"),
                ),
                Err(Dark::CsiTiming) => complain(
                    Violation::CsiTiming,
                    format_args!("automatic D-PHY timing does not cover the video"),
                ),
                _ => {}
            }
            if let Some(index) = part
                .kind
                .model()
                .registers()
                .and_then(|chip| chip.overwritten())
            {
                complain(
                    Violation::Overwritten,
                    format_args!("register {index:#04x} was changed, and nothing asked for that"),
                );
            }
            if !slow && matches!(&part.kind, Kind::Panel(panel) if panel.was_lit_early(locking)) {
                complain(
                    Violation::EarlyBacklight,
                    format_args!("the backlight came on before the link was stable"),
                );
            }
        }
    }
}

fn step_name(step: Step) -> &'static str {
    match step {
        SERDES_SIM_ENABLE_BEGIN => "enable-begin",
        SERDES_SIM_ENABLE_END => "enable-end",
        SERDES_SIM_DISABLE_BEGIN => "disable-begin",
        SERDES_SIM_DISABLE_END => "disable-end",
        SERDES_SIM_START_BEGIN => "start-begin",
        SERDES_SIM_START_END => "start-end",
        SERDES_SIM_START_FAILED => "start-failed",
        SERDES_SIM_STOP_BEGIN => "stop-begin",
        SERDES_SIM_STOP_END => "stop-end",
    }
}
