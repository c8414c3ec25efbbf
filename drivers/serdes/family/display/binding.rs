// SPDX-License-Identifier: GPL-2.0

//! A driver's tenancy of a shell, from probe to unbind.

use crate::{
    backlight::Backlight,
    description::Description,
    driver::Driver,
    ladder::Ladder,
    sequencer::{Chip, POLL_PERIOD},
    shell::Shell,
    source,
};
use kapi::{
    debugfs,
    irq::Irq,
    monitor::{self, Cause, Monitor, Watcher},
    pm,
    property::Node,
};
use kapi_kms::{Registration, Sink, Status};
use kernel::{
    device::{Core, Device},
    prelude::*,
    sync::Arc,
    time::Delta,
};
use wire::Micros;

/// What the monitors call.
struct Tenancy {
    shell: Arc<Shell>,
    bridge: Registration,
}

impl Watcher for Tenancy {
    fn check(&self, cause: Cause) {
        let announcement = {
            let mut sequencer = self.shell.sequencer.lock();
            sequencer.service(cause);
            sequencer.take_announcement()
        };
        if let Some(status) = announcement {
            self.bridge.notify(status);
        }
    }
}

/// A registered bridge, for the driver's bus data.
///
/// Dropping it turns the backlight off, then the chip, and then the panel.
pub struct Handle {
    sources: Option<([monitor::Registration; 2], debugfs::Dir)>,
    tenancy: Arc<Tenancy>,
    /// The display controller decides when the chip is on, so runtime PM is left to system sleep.
    _active: pm::Active,
}

impl Handle {
    /// Brings the driver all the way down, for a system shutdown.
    pub fn shut_down(&self) {
        self.tenancy.shell.set_suspended(true);
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        // The driver is dropped after the interrupt is freed, since it may own that line.
        let chip = self.tenancy.shell.sequencer.lock().unbind();
        self.sources = None;
        drop(chip);
        self.tenancy.bridge.notify(Status::Disconnected);
    }
}

/// Registers a bridge for `dev`, which must be probing. Reports a failure.
///
/// `irq` is that of the chip's status line, if it has one. The driver must have been registered
/// through [`pm::Adapter`].
pub fn register(
    dev: &Device<Core<'_>>,
    description: Description,
    sink: Sink<'_>,
    irq: Option<Irq<'_>>,
    driver: KBox<dyn Driver>,
) -> Result<Handle> {
    let node = Node::of(dev)?;
    let as_panel = source::needs_panel(&node, &sink)?;
    // An earlier binding may have left its shell in a chain.
    let shell = match Shell::find(&node) {
        Some(shell) if shell.description == description => shell,
        _ => Shell::new(dev, description, source::refuses(&node, description.input))?,
    };
    let (config, module) = (description.config(as_panel), &kapi_kms::MODULE);
    let bridge = Registration::resident(dev, &config, &sink, shell.clone(), module)?;
    let tenancy = Arc::new(Tenancy { shell, bridge }, GFP_KERNEL)?;
    let Tenancy { shell, bridge } = &*tenancy;

    // Nothing attaches a panel, so its first binding does what that would.
    if as_panel && shell.sequencer.lock().downstream().0.is_none() {
        shell.lead(bridge.panel().map(Backlight::new), Micros(0));
    }

    let _active = pm::enable(dev, shell.clone(), Delta::ZERO)?;
    let (timer, interrupt) = (Monitor::new(POLL_PERIOD)?, Monitor::new(POLL_PERIOD)?);
    let monitors = [
        monitor::Registration::new(dev, &timer, None, tenancy.clone())?,
        monitor::Registration::new(dev, &interrupt, irq, tenancy.clone())?,
    ];
    let files = debugfs::Dir::new(dev).with_file(c"status", shell.clone());

    let status = {
        let mut sequencer = shell.sequencer.lock();
        sequencer.bind(Chip::new(Ladder::new(driver), timer, interrupt));
        sequencer.status()
    };
    bridge.publish();
    bridge.notify(status);
    Ok(Handle {
        sources: Some((monitors, files)),
        tenancy,
        _active,
    })
}
