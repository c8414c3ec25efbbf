// SPDX-License-Identifier: GPL-2.0

//! The bridge's operations, which outlive its driver.

use crate::{
    backlight::Backlight,
    description::{Description, Refusal},
    format::BusFormat,
    ladder::Phase,
    sequencer::Sequencer,
};
use kapi::{debugfs, monitor::Cause, pm, print::Budget};
use kapi_kms::{Bridge, BusFlags, Chain, Mode, ModeStatus, Operations, Status};
use kernel::{
    device::{property::FwNode, Device},
    fmt, new_mutex,
    prelude::*,
    sync::{aref::ARef, Arc, Mutex},
};
use wire::Micros;

#[pin_data]
pub(crate) struct Shell {
    dev: ARef<Device>,
    pub(crate) description: Description,
    /// Whether the source is known to refuse the input. A vendor's driver for it may not.
    unwelcome: bool,
    /// Taken under DRM's locks, and held while the driver is called.
    #[pin]
    pub(crate) sequencer: Mutex<Sequencer>,
    #[pin]
    refusals: Mutex<Budget<10, 5>>,
}

impl Shell {
    pub(crate) fn new(
        dev: &Device,
        description: Description,
        unwelcome: bool,
    ) -> Result<Arc<Self>> {
        let shell = pin_init!(Self {
            dev: dev.into(),
            description,
            unwelcome,
            sequencer <- new_mutex!(Sequencer::new(dev)),
            refusals <- new_mutex!(Budget::default()),
        });
        Arc::pin_init(shell, GFP_KERNEL)
    }

    /// Returns the shell of the bridge that is listed for `node`, if it has one.
    pub(crate) fn find(node: &FwNode) -> Option<Arc<Self>> {
        Bridge::find(node)?.resident()
    }

    pub(crate) fn set_suspended(&self, suspended: bool) {
        self.sequencer.lock().set_suspended(suspended);
    }

    /// Takes the head of a run of these bridges, which ends in `backlight` and needs `lock_time`.
    pub(crate) fn lead(&self, backlight: Option<Backlight>, lock_time: Micros) {
        if let Some(backlight) = &backlight {
            backlight.panel().present_through(self.description.front());
        }
        self.sequencer.lock().set_downstream(backlight, lock_time);
    }

    fn request(&self, phase: Phase) {
        self.sequencer.lock().request(phase);
    }

    fn explain(&self, refusal: &Refusal) {
        if self.refusals.lock().spend() {
            dev_warn!(self.dev, "{}\n", refusal);
        }
    }
}

impl Operations for Shell {
    fn attach(&self, chain: &mut Chain<'_>) -> Result {
        chain.attach_sink()?;
        let (backlight, lock_time) = match Self::find(chain.sink()) {
            Some(next) => {
                let (backlight, Micros(rest)) = next.sequencer.lock().downstream();
                let Micros(own) = next.description.part.lock_time();
                (backlight, Micros(rest.saturating_add(own)))
            }
            None => (chain.panel().map(Backlight::new), Micros(0)),
        };
        self.lead(backlight, lock_time);
        // Where that cannot be had, the sequencer copes with the order that the bus imposes.
        chain.suspend_controller_before(&self.dev);
        Ok(())
    }

    fn detach(&self) {
        self.request(Phase::Idle);
        self.sequencer.lock().set_downstream(None, Micros(0));
    }

    fn mode_valid(&self, mode: &Mode) -> ModeStatus {
        let verdict = self.description.check_mode(mode.into());
        match verdict.inspect_err(|refusal| self.explain(refusal)) {
            Ok(()) => ModeStatus::Ok,
            Err(Refusal::Clock(_, e)) if e.is_too_fast() => ModeStatus::ClockHigh,
            Err(Refusal::Clock(..)) => ModeStatus::ClockLow,
            Err(_) => ModeStatus::HorizontalIllegal,
        }
    }

    fn input_format(&self, output: kapi_kms::BusFormat) -> Option<kapi_kms::BusFormat> {
        let verdict = self.description.check_format(BusFormat(output));
        verdict.inspect_err(|refusal| self.explain(refusal)).ok()?;
        if self.unwelcome {
            self.explain(&Refusal::Source(self.description.input));
        }
        Some(self.description.input.0)
    }

    fn check(&self, mode: &Mode, output: BusFlags) -> Result<BusFlags> {
        // A bridge further down may have adjusted the mode since `mode_valid` saw it.
        let verdict = self.description.check_mode(mode.into());
        let verdict = verdict.and_then(|()| self.description.check_flags(output));
        verdict.map_err(|refusal| {
            self.explain(&refusal);
            EINVAL
        })
    }

    fn pre_enable(&self) {
        self.request(Phase::Prepared);
    }

    fn enable(&self) {
        self.request(Phase::Enabled);
    }

    fn disable(&self) {
        self.request(Phase::Prepared);
    }

    fn post_disable(&self) {
        self.request(Phase::Idle);
    }

    fn detect(&self) -> Status {
        let mut sequencer = self.sequencer.lock();
        sequencer.service(Cause::Poll);
        sequencer.status()
    }
}

impl pm::Operations for Shell {
    fn runtime_resume(&self) -> Result {
        self.set_suspended(false);
        Ok(())
    }

    fn runtime_suspend(&self) {
        self.set_suspended(true);
    }
}

impl debugfs::File for Shell {
    fn show(&self, out: &mut dyn fmt::Write) -> Result {
        let Description { part, clock, .. } = &self.description;
        writeln!(out, "part: {part}\npixel-clock: {clock}")?;
        self.sequencer.lock().show(out, self.description.detects)
    }
}
