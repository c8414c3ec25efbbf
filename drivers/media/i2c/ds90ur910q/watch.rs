// SPDX-License-Identifier: GPL-2.0

//! What happens without being asked for: following LOCK and PASS, putting the registers back after
//! the chip has lost power, and putting an unused chip to rest.

use crate::{
    chip::{Activity, Chip, Power, State},
    hardware::SUPPLIES,
    link::{News, Signal, Trust, DEBOUNCE},
};
use core::mem;
use kapi::{
    gpio::Input,
    monitor::{Cause, Monitor, Registration, Watcher},
    pm,
    print::Budget,
    property::Node,
    supply::Notifier,
    time::Stopwatch,
};
use kernel::{
    device::{Bound, Device},
    fmt, new_mutex,
    prelude::*,
    sync::{Arc, Mutex},
    time::Delta,
};

/// How often the registers are checked, unless an interrupt from LOCK would show a reset.
const CHECK_PERIOD: Delta = Delta::from_secs(1);

/// After this many failures, a chip that may be dead is tried less often.
const QUICK_RETRIES: u32 = 5;
const SLOW_RETRY_PERIOD: Delta = Delta::from_secs(10);

/// How long an edge that was latched while PASS was not being followed is given to turn up.
const PASS_SETTLING: Delta = Delta::from_millis(100);

/// How long a stream is expected. Applications that wait for a signal ask once a second.
const EXPECTATION: Delta = Delta::from_secs(2);

/// Connects the chip's monitors to their interrupts and their work.
pub(crate) fn register(dev: &Device<Bound>, chip: &Arc<Chip>) -> Result<[Registration; 3]> {
    let connect = |monitor: &Arc<Monitor>, pin: Option<&Input>, watcher: Arc<dyn Watcher>| {
        let irq = pin.map(Input::irq).transpose()?.flatten();
        Registration::new(dev, monitor, irq, watcher)
    };
    let lock = try_pin_init!(LockWatcher {
        chip: chip.clone(),
        epoch: Stopwatch::start(),
        upkeep <- new_mutex!(Upkeep {
            interrupted: false,
            failures: 0,
            checked_at: Stopwatch::start(),
            messages: Budget::default(),
        }),
    });
    let lock = Arc::pin_init(lock, GFP_KERNEL)?;
    let pass = Arc::new(PassWatcher(chip.clone()), GFP_KERNEL)?;
    let idle = Arc::new(IdleWatcher::new(dev, chip)?, GFP_KERNEL)?;
    Ok([
        connect(&chip.lock_monitor, chip.hardware.lock.as_ref(), lock)?,
        connect(&chip.pass_monitor, chip.hardware.pass.as_ref(), pass)?,
        connect(&chip.idle_monitor, None, idle)?,
    ])
}

struct Upkeep {
    /// Whether the last check followed an interrupt, which has been masked since.
    interrupted: bool,
    /// Attempts in a row that did not reach the chip.
    failures: u32,
    checked_at: Stopwatch,
    messages: Budget<6, 30>,
}

impl Upkeep {
    fn period(&self) -> Delta {
        match self.failures {
            ..QUICK_RETRIES => CHECK_PERIOD,
            _ => SLOW_RETRY_PERIOD,
        }
    }

    fn log(&mut self, chip: &Chip, message: fmt::Arguments<'_>) {
        if self.messages.spend() {
            dev_warn!(chip.dev(), "{message}\n");
        }
    }

    /// Programs the chip again if it has been reset, or if the last attempt failed.
    fn repair(&mut self, chip: &Chip, state: &mut State) -> Result {
        if matches!(state.power, Power::Held(..)) && chip.hardware.is_loaded() {
            if !chip.hardware.was_reset()? {
                return Ok(());
            }
            state.resets = state.resets.wrapping_add(1);
            self.log(chip, fmt!("the chip lost its registers; restoring them"));
        }
        chip.load(state)
    }
}

/// Reports changes of LOCK, and restores the chip.
#[pin_data]
struct LockWatcher {
    chip: Arc<Chip>,
    epoch: Stopwatch,
    #[pin]
    upkeep: Mutex<Upkeep>,
}

impl LockWatcher {
    fn follow(&self, state: &mut State, upkeep: &mut Upkeep) -> Result<News> {
        let chip = &*self.chip;
        let Some(locked) = chip.hardware.is_locked()? else {
            return Ok(News::None);
        };
        let news = state.lock.read(locked, self.epoch.elapsed());
        match news {
            News::None => return Ok(news),
            News::Unsettled => {}
            News::Arrived => upkeep.log(chip, fmt!("signal has come")),
            News::Lost => upkeep.log(chip, fmt!("signal lost")),
            News::Back => upkeep.log(chip, fmt!("signal is back")),
        }
        if matches!(news, News::Lost | News::Back) {
            chip.subdev.notify_source_change();
        }
        chip.read_pass_afresh(state);
        Ok(news)
    }
}

impl Watcher for LockWatcher {
    fn check(&self, cause: Cause) {
        let chip = &*self.chip;
        let (state, upkeep) = (&mut *chip.state(), &mut *self.upkeep.lock());
        if !state.is_followed() {
            return;
        }
        let news = self.follow(state, upkeep);

        // A chip that loses power drops LOCK. Polling can miss that, and with the wrong straps it
        // does not lock again by itself, so in those cases the registers are checked by the clock.
        let interrupted = cause == Cause::Interrupt;
        let due = mem::replace(&mut upkeep.interrupted, interrupted)
            || interrupted
            || news.is_ok_and(|news| news != News::None)
            || upkeep.checked_at.has_reached(upkeep.period());
        if due {
            upkeep.checked_at = Stopwatch::start();
            match upkeep.repair(chip, state) {
                Ok(()) => upkeep.failures = 0,
                Err(error) => {
                    upkeep.failures = upkeep.failures.saturating_add(1);
                    upkeep.log(
                        chip,
                        fmt!("cannot restore the chip: {error:?}; trying again"),
                    );
                }
            }
        }

        let locked = news.is_ok() && state.lock.signal == Signal::Present;
        if news == Ok(News::Unsettled) {
            chip.lock_monitor.check_again(DEBOUNCE);
        } else if !locked || upkeep.failures > 0 || !chip.hardware.is_loaded() {
            chip.lock_monitor.check_again(upkeep.period());
        }
    }
}

/// Counts the timing faults that PASS reports.
struct PassWatcher(Arc<Chip>);

impl Watcher for PassWatcher {
    fn check(&self, cause: Cause) {
        let chip = &*self.0;
        let state = &mut *chip.state();
        let (followed, pass) = (state.is_followed(), &mut state.pass);
        pass.edges = pass.edges.wrapping_add((cause == Cause::Interrupt).into());
        if !followed {
            return;
        }
        match (chip.hardware.is_locked(), chip.hardware.passes()) {
            (Ok(Some(false)), Ok(_)) => pass.passing = None,
            (Ok(_), Ok(Some(passing))) => {
                pass.read(passing, cause);
                if pass.trust == Trust::Soon {
                    chip.pass_monitor.check_again(PASS_SETTLING);
                }
            }
            _ => chip.pass_monitor.check_again(CHECK_PERIOD),
        }
    }
}

/// Quiets a chip whose stream never came, or whose rails a neighbour has turned on.
struct IdleWatcher {
    chip: Arc<Chip>,
    /// Empty if PDB keeps the chip off whatever they do.
    rails: [Option<Pin<KBox<Notifier>>>; 2],
}

impl IdleWatcher {
    fn new(dev: &Device<Bound>, chip: &Arc<Chip>) -> Result<Self> {
        let (node, mut rails) = (Node::of(dev)?, [None, None]);
        let properties = [c"vdd-supply", c"vddio-supply"];
        for ((rail, name), property) in rails.iter_mut().zip(SUPPLIES).zip(properties) {
            if node.has(property) && !chip.hardware.has_powerdown_pin() {
                *rail = Some(Notifier::new(dev, name, chip.idle_monitor.clone())?);
            }
        }
        let chip = chip.clone();
        Ok(Self { chip, rails })
    }
}

impl Watcher for IdleWatcher {
    fn check(&self, _cause: Cause) {
        let chip = &*self.chip;
        let state = &mut *chip.state();
        if let Activity::Expecting(since) = state.activity {
            if !since.has_reached(EXPECTATION) {
                return;
            }
            state.activity = Activity::Idle;
            chip.settle(state);
        }
        // Before the rails are looked at, so that one which rises afterwards starts it again.
        chip.idle_monitor.stop();
        let mut rails = self.rails.iter().flatten().peekable();
        let woken = matches!(state.power, Power::Released) && rails.peek().is_some();
        if woken && rails.all(|rail| rail.is_on()) {
            // Powering up quiets the lanes, and powering down again ends in SLEEP.
            drop(pm::Active::new(chip.dev()));
        }
    }
}
