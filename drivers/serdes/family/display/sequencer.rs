// SPDX-License-Identifier: GPL-2.0

//! Keeps a chip where the display controller wants it, and the backlight off while it is not.
//!
//! DRM's enable callbacks cannot fail and are not repeated. So they only set a goal here, which is
//! pursued again after an error, a system suspend or a new binding.

use crate::{
    backlight::Backlight,
    driver::{wait, Link},
    ladder::{Ladder, Phase},
};
use core::mem;
use kapi::{
    monitor::{Cause, Monitor},
    print::Budget,
    time::Stopwatch,
};
use kapi_kms::Status;
use kernel::{
    device::Device,
    fmt,
    prelude::*,
    sync::{aref::ARef, Arc},
    time::Delta,
};
use wire::Micros;

/// How often a chip is looked at while it needs that.
pub(crate) const POLL_PERIOD: Delta = Delta::from_millis(500);
const FIRST_RETRY: Micros = Micros::from_millis(250);
const LONGEST_RETRY: Micros = Micros::from_millis(8_000);

/// A [`Monitor`] that is started only when it is stopped, because each start makes a check.
struct Watch {
    monitor: Arc<Monitor>,
    running: bool,
}

impl Watch {
    fn run(&mut self, running: bool) {
        match (mem::replace(&mut self.running, running), running) {
            (false, true) => self.monitor.start(),
            (true, false) => self.monitor.stop(),
            _ => {}
        }
    }
}

/// Everything that lasts for one binding.
pub(crate) struct Chip {
    ladder: Ladder,
    timer: Watch,
    interrupt: Watch,
    suspended: bool,
    link: Link,
    /// When a step last failed, and how long to wait before it is tried again.
    retry: Option<(Stopwatch, Micros)>,
    /// Whether user space has yet to hear of a change.
    unannounced: bool,
    announcements: u32,
    messages: Budget<4, 60>,
}

impl Chip {
    pub(crate) fn new(ladder: Ladder, timer: Arc<Monitor>, interrupt: Arc<Monitor>) -> Self {
        let stopped = |monitor| Watch {
            monitor,
            running: false,
        };
        Self {
            ladder,
            timer: stopped(timer),
            interrupt: stopped(interrupt),
            suspended: false,
            link: Link::Up,
            retry: None,
            unannounced: false,
            announcements: 0,
            messages: Budget::default(),
        }
    }

    fn target(&self, wanted: Phase) -> Phase {
        if self.suspended {
            Phase::Suspended
        } else {
            wanted
        }
    }

    fn go_to(&mut self, dev: &Device, target: Phase) {
        let mut result = self.ladder.go_to(target);
        if result.is_err() && self.retry.is_none() {
            // One glitch on a bus need not delay the picture.
            result = self.ladder.go_to(target);
        }
        self.retry = match (result, self.retry) {
            (Ok(()), _) => None,
            (Err(_), Some((_, pause))) => {
                Some(LONGEST_RETRY.min(Micros(pause.0.saturating_mul(2))))
            }
            (Err(e), None) => {
                dev_err!(dev, "cannot become {}: {:?}; retrying\n", target.name(), e);
                Some(FIRST_RETRY)
            }
        }
        .map(|pause| (Stopwatch::start(), pause));
    }

    fn check(&mut self, dev: &Device, cause: Cause) {
        if self.ladder.phase() == Phase::Suspended {
            return;
        }
        if let Err(e) = self.ladder.driver.check(cause) {
            if self.messages.spend() {
                dev_err!(dev, "cannot check the link: {:?}\n", e);
            }
        }
    }

    fn take_report(&mut self, dev: &Device) {
        let report = self.ladder.driver.report();
        let changed = mem::replace(&mut self.link, report.link) != report.link;
        self.unannounced |= changed || report.bounced;
        if changed && report.link == Link::Down && self.messages.spend() {
            dev_warn!(dev, "the link is down; check the cable and its far end\n");
        }
    }

    fn arm(&mut self) {
        let driver = &self.ladder.driver;
        let awake = self.ladder.phase() != Phase::Suspended;
        let watching = awake && driver.has_status_line();
        let by_interrupt = watching && self.interrupt.monitor.has_interrupt();
        let polling = watching != by_interrupt || awake && driver.needs_polling();
        let busy = self.retry.is_some() || self.unannounced || self.link == Link::Down;
        self.interrupt.run(by_interrupt);
        self.timer.run(!self.suspended && (polling || busy));
    }
}

/// The state of a bridge, with or without a driver.
pub(crate) struct Sequencer {
    dev: ARef<Device>,
    chip: Option<Chip>,
    wanted: Phase,
    /// The panel that ends the chain, if every bridge from here to there is of this crate.
    backlight: Option<Backlight>,
    /// How long the bridges further down take to lock once this one sends.
    downstream_lock_time: Micros,
}

impl Sequencer {
    pub(crate) fn new(dev: &Device) -> Self {
        Self {
            dev: dev.into(),
            chip: None,
            wanted: Phase::Idle,
            backlight: None,
            downstream_lock_time: Micros(0),
        }
    }

    pub(crate) fn downstream(&self) -> (Option<Backlight>, Micros) {
        let backlight = self.backlight.as_ref().map(Backlight::share);
        (backlight, self.downstream_lock_time)
    }

    pub(crate) fn set_downstream(&mut self, backlight: Option<Backlight>, lock_time: Micros) {
        self.backlight = backlight;
        self.downstream_lock_time = lock_time;
    }

    /// Takes a step that the DRM core asks for. The bridges further down have yet to be enabled.
    pub(crate) fn request(&mut self, phase: Phase) {
        self.wanted = phase;
        if self.chip.is_none() && phase == Phase::Enabled {
            dev_warn!(self.dev, "no picture until a driver is bound\n");
        }
        self.pursue();
        self.conclude(Micros(0));
    }

    pub(crate) fn bind(&mut self, chip: Chip) {
        self.chip = Some(chip);
        self.set_suspended(false);
    }

    pub(crate) fn unbind(&mut self) -> Option<Chip> {
        self.set_suspended(true);
        self.chip.take()
    }

    pub(crate) fn set_suspended(&mut self, suspended: bool) {
        let Some(chip) = &mut self.chip else { return };
        chip.suspended = suspended;
        self.hold_backlight(self.wanted == Phase::Enabled);
        self.pursue();
        self.look(Cause::Poll);
    }

    /// Retries a failed step if that is due, and has the driver look at the chip.
    pub(crate) fn service(&mut self, cause: Cause) {
        let retry = self.chip.as_ref().and_then(|chip| chip.retry);
        if retry.is_some_and(|(since, pause)| since.has_reached(Delta::from_micros(pause.0.into())))
        {
            self.pursue();
        }
        self.look(cause);
    }

    pub(crate) fn status(&self) -> Status {
        match &self.chip {
            Some(chip) if chip.link == Link::Up => Status::Connected,
            Some(chip) if !chip.ladder.driver.senses_when_idle() => Status::Searching,
            _ => Status::Disconnected,
        }
    }

    /// Returns the state of the link if user space is to be told of it now.
    pub(crate) fn take_announcement(&mut self) -> Option<Status> {
        let chip = self.chip.as_mut().filter(|chip| chip.unannounced)?;
        chip.unannounced = false;
        chip.announcements = chip.announcements.wrapping_add(1);
        chip.arm();
        Some(self.status())
    }

    pub(crate) fn show(&mut self, out: &mut dyn fmt::Write, detects: bool) -> Result {
        let chip = self.chip.as_mut().ok_or(ENODEV)?;
        writeln!(out, "state: {}", chip.ladder.phase().name())?;
        if detects {
            let link = if chip.link == Link::Up { "up" } else { "down" };
            writeln!(out, "link: {link}\nhot-plugs: {}", chip.announcements)?;
        }
        chip.ladder.driver.show(out)
    }

    fn pursue(&mut self) {
        if let Some(chip) = &mut self.chip {
            chip.go_to(&self.dev, chip.target(self.wanted));
        }
    }

    fn look(&mut self, cause: Cause) {
        if let Some(chip) = &mut self.chip {
            chip.check(&self.dev, cause);
        }
        self.conclude(self.downstream_lock_time);
    }

    /// Acts on the state reached. A link that has just come up needs `settling` to be stable.
    fn conclude(&mut self, settling: Micros) {
        let sending = self.chip.as_mut().is_some_and(|chip| {
            chip.take_report(&self.dev);
            chip.arm();
            chip.ladder.phase() == Phase::Enabled && chip.link == Link::Up
        });
        if sending && settling.0 > 0 && self.backlight.as_ref().is_some_and(Backlight::is_held) {
            wait(settling);
        }
        self.hold_backlight(self.wanted == Phase::Enabled && !sending);
    }

    fn hold_backlight(&mut self, held: bool) {
        if let Some(backlight) = &mut self.backlight {
            backlight.hold(held);
        }
    }
}
