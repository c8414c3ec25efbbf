// SPDX-License-Identifier: GPL-2.0

//! What a bridge driver implements, and how it registers.

use crate::{
    bindings,
    description::Description,
    ladder::Ladder,
    sequencer::{Chip, POLL_PERIOD},
    shell::Shell,
    sink::Sink,
};
use kapi::{
    debugfs, dev_err_probe,
    irq::Irq,
    monitor::{self, Cause, Monitor, Watcher},
    pm,
};
use kernel::{
    device::{Core, Device},
    devres, fmt,
    prelude::*,
    sync::{aref::ARef, Arc},
    time::Delta,
};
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
    /// Puts the chip in its idle state, after binding or a system resume.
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
    let slack = time.0 / 32;
    // SAFETY: The call has no requirements on its arguments, of which the first is the smaller.
    unsafe {
        bindings::serdes_drm_usleep_range(
            time.0 as c_ulong,
            time.0.saturating_add(slack) as c_ulong,
        )
    }
}

/// A registered bridge, for the driver's bus data.
///
/// The registration is a resource of the device, and ends at unbind whatever becomes of this.
/// Dropping this lets go of the panel, which a failed probe has to do before it returns.
pub struct Handle {
    shell: ARef<Shell>,
    /// The display controller decides when the chip is on, so runtime PM is left to system sleep.
    _active: pm::Active,
}

impl Handle {
    /// Brings the driver all the way down, for a system shutdown.
    pub fn shut_down(&self) {
        self.shell.data.sequencer.lock().set_suspended(true);
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        self.shell.data.disconnect_panel();
    }
}

/// Takes the calls of the monitors, of power management and of debugfs.
struct Events(ARef<Shell>);

impl pm::Operations for Events {
    fn runtime_resume(&self) -> Result {
        self.0.data.sequencer.lock().set_suspended(false);
        Ok(())
    }

    fn runtime_suspend(&self) {
        self.0.data.sequencer.lock().set_suspended(true);
    }
}

impl Watcher for Events {
    fn check(&self, cause: Cause) {
        let announcement = {
            let mut sequencer = self.0.data.sequencer.lock();
            sequencer.service(cause);
            sequencer.take_announcement()
        };
        if let Some(link) = announcement {
            self.0.announce(link);
        }
    }
}

impl debugfs::File for Events {
    fn show(&self, out: &mut dyn fmt::Write) -> Result {
        let data = &self.0.data;
        writeln!(out, "part: {}", data.description.part)?;
        writeln!(out, "pixel-clock: {}", data.description.clock)?;
        data.sequencer.lock().show(out, data.description.detects)
    }
}

/// A driver's tenancy of a shell. Dropping it turns the chip and its panel off.
struct Binding {
    shell: ARef<Shell>,
    sources: Option<([monitor::Registration; 2], debugfs::Dir)>,
}

impl Drop for Binding {
    fn drop(&mut self) {
        let data = &self.shell.data;
        // The driver is dropped after the interrupt is freed, since it may own that line.
        let chip = data.sequencer.lock().unbind();
        self.sources = None;
        drop(chip);
        data.disconnect_panel();
        self.shell.announce(Link::Down);
        self.shell.release();
    }
}

/// Registers a bridge for `dev`, which must be probing, until it is unbound. Reports a failure.
///
/// `irq` is that of the chip's status line, if it has one. The driver must have been registered
/// through [`pm::Adapter`].
pub fn register(
    dev: &Device<Core<'_>>,
    description: Description,
    mut sink: Sink<'_>,
    irq: Option<Irq<'_>>,
    driver: KBox<dyn Driver>,
) -> Result<Handle> {
    let panel = sink.link_panel(dev)?;
    let shell = Shell::claim(dev, description, sink.node(), panel.as_ref())
        .map_err(|e| dev_err_probe!(dev, e, "cannot create the bridge\n"))?;
    let mut binding = Binding {
        shell: shell.clone(),
        sources: None,
    };

    let events = Arc::new(Events(shell.clone()), GFP_KERNEL)?;
    let (timer, interrupt) = (Monitor::new(POLL_PERIOD)?, Monitor::new(POLL_PERIOD)?);
    let monitors = [
        monitor::Registration::new(dev, &timer, None, events.clone())?,
        monitor::Registration::new(dev, &interrupt, irq, events.clone())?,
    ];
    let files = debugfs::Dir::new(dev).with_file(c"status", events.clone());
    binding.sources = Some((monitors, files));
    devres::register::<Binding, _>(dev, binding, GFP_KERNEL)?;
    let _active = pm::enable(dev, events, Delta::ZERO)?;

    if let (Some(bridge), Some(panel)) = (&shell.data.panel, panel) {
        // SAFETY: `panel` is linked to `dev`, whose resources now include the `Binding` that
        // disconnects it.
        unsafe { bridge.proxy.connect(panel) };
    }
    let link = {
        let mut sequencer = shell.data.sequencer.lock();
        sequencer.bind(Chip::new(Ladder::new(driver), timer, interrupt));
        sequencer.link()
    };
    shell.publish();
    shell.announce(link);
    Ok(Handle { shell, _active })
}
