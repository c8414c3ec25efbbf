// SPDX-License-Identifier: GPL-2.0

//! The DS90UR910Q's self test.

use crate::{model::Context, readings::Reading::*, signal::Time};
use core::mem;
use wire::Micros;

/// What PASS does in and after a BIST. The datasheet has no times, so these are the model's own.
#[derive(Default)]
pub(super) struct Bist {
    pub(super) running: bool,
    failed: bool,
    pub(super) injected: bool,
    low_until: Time,
    next_error: Time,
}

impl Bist {
    const PULSE: Micros = Micros(500);
    const BRIEF_PULSE: Micros = Micros(1);
    const ERROR_INTERVAL: Micros = Micros::from_millis(4);
    const VERDICT: Micros = Micros::from_millis(20);

    /// Returns whether the BIST leaves PASS high.
    pub(super) fn update(
        &mut self,
        context: &mut Context<'_>,
        running: bool,
        errors: bool,
    ) -> bool {
        let (now, unkind) = (context.now(), context.unkind);
        match (mem::replace(&mut self.running, running), running) {
            (false, true) => (self.failed, self.low_until, self.next_error) = (false, now, now),
            (true, false) if unkind.has(BistDropsVerdict) => self.low_until = now,
            (true, false) if self.failed => self.low_until = now + Self::VERDICT,
            _ => {}
        }
        let injected = mem::take(&mut self.injected);
        if running && (injected || errors && context.has_come(self.next_error)) {
            self.failed = true;
            self.low_until = now
                + if unkind.has(BistBriefErrors) {
                    Self::BRIEF_PULSE
                } else {
                    Self::PULSE
                };
            self.next_error = now + Self::ERROR_INTERVAL;
        }
        let kept = self.failed && !running && unkind.has(BistKeepsVerdict);
        context.has_come(self.low_until) && !kept
    }
}
