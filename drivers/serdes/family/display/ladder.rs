// SPDX-License-Identifier: GPL-2.0

//! Calls a driver's methods in order and in pairs, whatever is asked for and whatever fails.

use crate::driver::Driver;
use kernel::prelude::*;

/// How far a chip has been brought up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Phase {
    Suspended,
    Idle,
    Prepared,
    Enabled,
}

impl Phase {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Suspended => "suspended",
            Self::Idle => "idle",
            Self::Prepared => "prepared",
            Self::Enabled => "enabled",
        }
    }
}

/// A driver and the phase that it has reached. Dropping it brings the driver all the way down.
pub(crate) struct Ladder {
    pub(crate) driver: KBox<dyn Driver>,
    phase: Phase,
}

impl Ladder {
    pub(crate) fn new(driver: KBox<dyn Driver>) -> Self {
        Self {
            driver,
            phase: Phase::Suspended,
        }
    }

    pub(crate) fn phase(&self) -> Phase {
        self.phase
    }

    /// Moves to `target`. Going down cannot fail. A step up that fails is undone.
    pub(crate) fn go_to(&mut self, target: Phase) -> Result {
        while self.phase > target {
            self.step_down();
        }
        while self.phase < target {
            self.step_up().inspect_err(|_| self.step_down())?;
        }
        Ok(())
    }

    fn step_up(&mut self) -> Result {
        let result;
        (self.phase, result) = match self.phase {
            Phase::Suspended => (Phase::Idle, self.driver.resume()),
            Phase::Idle => (Phase::Prepared, self.driver.pre_enable()),
            Phase::Prepared | Phase::Enabled => (Phase::Enabled, self.driver.enable()),
        };
        result
    }

    fn step_down(&mut self) {
        (self.phase, ()) = match self.phase {
            Phase::Enabled => (Phase::Prepared, self.driver.disable()),
            Phase::Prepared => (Phase::Idle, self.driver.post_disable()),
            Phase::Idle | Phase::Suspended => (Phase::Suspended, self.driver.suspend()),
        };
    }
}

impl Drop for Ladder {
    fn drop(&mut self) {
        while self.phase > Phase::Suspended {
            self.step_down();
        }
    }
}

#[cfg(CONFIG_SERDES_KUNIT_TEST)]
#[kunit_tests(serdes_drm_ladder)]
mod tests {
    use super::*;
    use kernel::{
        new_mutex,
        sync::{Arc, Mutex},
    };

    /// Writes a capital for each step up, and the same small letter for its step down.
    struct Recorder {
        calls: Arc<Mutex<KVec<u8>>>,
        failing: u8,
    }

    impl Recorder {
        fn call(&self, letter: u8) -> Result {
            self.calls.lock().push(letter, GFP_KERNEL)?;
            if letter == self.failing {
                return Err(EIO);
            }
            Ok(())
        }
    }

    impl Driver for Recorder {
        fn resume(&mut self) -> Result {
            self.call(b'R')
        }

        fn pre_enable(&mut self) -> Result {
            self.call(b'P')
        }

        fn enable(&mut self) -> Result {
            self.call(b'E')
        }

        fn disable(&mut self) {
            let _ = self.call(b'e');
        }

        fn post_disable(&mut self) {
            let _ = self.call(b'p');
        }

        fn suspend(&mut self) {
            let _ = self.call(b'r');
        }
    }

    /// Visits `targets`, marks each failure with `!`, drops the ladder, and compares the calls.
    fn calls_are(expected: &str, failing: u8, targets: &[Phase]) -> Result<bool> {
        let calls = Arc::pin_init(new_mutex!(KVec::new()), GFP_KERNEL)?;
        let recorder = Recorder {
            calls: calls.clone(),
            failing,
        };
        let mut ladder = Ladder::new(KBox::new(recorder, GFP_KERNEL)?);
        for &target in targets {
            if ladder.go_to(target).is_err() {
                calls.lock().push(b'!', GFP_KERNEL)?;
            }
        }
        drop(ladder);
        let same = calls.lock().as_slice() == expected.as_bytes();
        Ok(same)
    }

    #[test]
    fn steps_are_neither_skipped_nor_repeated() -> Result {
        let targets = [Phase::Enabled, Phase::Enabled, Phase::Idle, Phase::Enabled];
        assert!(calls_are("RPEepPEepr", 0, &targets)?);
        Ok(())
    }

    #[test]
    fn a_failed_step_is_undone() -> Result {
        assert!(calls_are("Rr!", b'R', &[Phase::Enabled])?);
        assert!(calls_are("RPp!r", b'P', &[Phase::Enabled])?);
        assert!(calls_are("RPEe!Ee!pr", b'E', &[Phase::Enabled; 2])?);
        Ok(())
    }
}
