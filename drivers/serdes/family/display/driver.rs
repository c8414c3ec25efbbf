// SPDX-License-Identifier: GPL-2.0

//! What a bridge driver implements.

use kapi::{delay, monitor::Cause};
use kernel::{fmt, prelude::*, time::Delta};
use wire::Micros;

/// Whether a link reaches its far end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Link {
    /// It does, or the chip cannot tell.
    #[default]
    Up,
    /// It does not.
    Down,
}

impl From<bool> for Link {
    #[inline]
    fn from(up: bool) -> Self {
        if up {
            Self::Up
        } else {
            Self::Down
        }
    }
}

/// What a driver last saw of its link.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Report {
    /// The state of the link.
    pub link: Link,
    /// Whether it may have changed and changed back since the last report.
    pub bounced: bool,
}

/// Switches a bridge chip.
///
/// The methods are called one at a time and may sleep. Steps up come in the order `resume`,
/// `pre_enable`, `enable`. Each is undone by one call of `suspend`, `post_disable` or `disable`,
/// in reverse order. A step up that fails is undone at once, and tried again until it works. The
/// driver is brought all the way down before it is dropped.
///
/// The backlight is kept off unless the driver is enabled and reports [`Link::Up`].
pub trait Driver: Send {
    /// Puts the chip in its idle state, after binding or a system resume. One that a boot loader
    /// has started may be left running, until the first `pre_enable` or `suspend`.
    fn resume(&mut self) -> Result {
        Ok(())
    }

    /// Powers the chip. Its input may have no clock yet.
    fn pre_enable(&mut self) -> Result;

    /// Starts the outputs and waits until they are stable. The input is clocked.
    fn enable(&mut self) -> Result;

    /// Stops the outputs.
    fn disable(&mut self) {}

    /// Returns the chip to its idle state.
    fn post_disable(&mut self);

    /// Turns off whatever the idle state keeps on.
    fn suspend(&mut self) {}

    /// Returns whether the chip signals changes of the link at present. If so, [`Driver::check`] is
    /// called on each interrupt, or periodically if there is no interrupt.
    fn has_status_line(&self) -> bool {
        false
    }

    /// Returns whether the chip can tell the state of its link while it is not enabled.
    fn senses_when_idle(&self) -> bool {
        true
    }

    /// Returns whether [`Driver::check`] must be called periodically at present, come what may.
    fn needs_polling(&self) -> bool {
        false
    }

    /// Looks at the chip. This can be called at any time between `resume` and `suspend`.
    fn check(&mut self, _cause: Cause) -> Result {
        Ok(())
    }

    /// Returns what is known of the link, without touching the chip. A change is a hot-plug event.
    fn report(&mut self) -> Report {
        Report::default()
    }

    /// Adds `key: value` lines to the device's `status` file in debugfs.
    fn show(&mut self, _out: &mut dyn fmt::Write) -> Result {
        Ok(())
    }
}

/// Sleeps for a time from a datasheet. `fsleep()` would let a long one run over by a quarter.
pub fn wait(time: Micros) {
    delay::sleep(Delta::from_micros(time.0.into()));
}
