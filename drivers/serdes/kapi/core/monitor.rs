// SPDX-License-Identifier: GPL-2.0

//! Watching a status line, by interrupt or else by polling.
//!
//! An interrupt masks itself, and is unmasked after a pause that doubles for as long as the line
//! stays busy. A flapping or stuck line therefore costs about one interrupt a second. The line is
//! checked again after each unmasking, so its final state is never missed.
//!
//! Checks run in process context, one at a time, and not while the system is suspending.
//!
//! C headers: [`include/linux/interrupt.h`](srctree/include/linux/interrupt.h),
//! [`include/linux/workqueue.h`](srctree/include/linux/workqueue.h)

use crate::{
    bindings, dev_err_probe,
    device::raw_name,
    irq::{Irq, Trigger},
    time::Stopwatch,
};
use core::{mem, ptr};
use kernel::{
    container_of,
    device::{Bound, Device},
    error::to_result,
    new_mutex,
    prelude::*,
    sync::{aref::ARef, Arc, Mutex},
    time::{Delta, Msecs},
    types::Opaque,
};

const SHORTEST_PAUSE: Msecs = 8;
const LONGEST_PAUSE: Msecs = 1024;

/// Why a [`Watcher`] is being called.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The interrupt has fired. The line may be back at its old level; and an edge that came while
    /// the interrupt was masked, even before [`Monitor::start`], may be reported late.
    Interrupt,
    /// The line may have changed unseen.
    Poll,
}

/// The driver's side of a [`Monitor`].
pub trait Watcher: Send + Sync {
    /// Reads the line and acts on it.
    ///
    /// It may sleep, and may call any method of the monitor. One call can still be under way after
    /// [`Monitor::stop`] has returned.
    fn check(&self, cause: Cause);
}

struct State {
    /// `Some` for as long as there is a [`Registration`].
    watcher: Option<Arc<dyn Watcher>>,
    /// The requested interrupt. It is disabled once if `masked`, and otherwise enabled.
    irq: Option<u32>,
    masked: bool,
    running: bool,
    /// Whether the interrupt has fired since the last check began.
    fired: bool,
    pause: Msecs,
    unmasked: Stopwatch,
}

impl State {
    fn is_active(&self) -> bool {
        self.running && self.watcher.is_some()
    }

    fn set_masked(&mut self, masked: bool) {
        let Some(irq) = self.irq else { return };
        match (mem::replace(&mut self.masked, masked), masked) {
            // SAFETY: `irq` is requested. This variant does not wait for the handler, so the
            // handler itself, and holders of the lock that it takes, may call it.
            (false, true) => unsafe { bindings::disable_irq_nosync(irq) },
            (true, false) => {
                self.unmasked = Stopwatch::start();
                // SAFETY: `irq` is requested, and disabled once.
                unsafe { bindings::enable_irq(irq) }
            }
            _ => {}
        }
    }
}

/// Calls a [`Watcher`] whenever a line may have changed.
///
/// The driver keeps the monitor in its state, to start and stop it, and the [`Registration`] in its
/// bus data. A stopped monitor has no timer and keeps its interrupt masked.
///
/// # Invariants
///
/// `work` is initialized. It is queued only with `state` locked and `state.watcher` set.
#[pin_data]
pub struct Monitor {
    #[pin]
    state: Mutex<State>,
    #[pin]
    work: Opaque<bindings::delayed_work>,
    period: Msecs,
}

// SAFETY: `work` is used only through the workqueue's functions, which any thread may call.
unsafe impl Send for Monitor {}

// SAFETY: As for `Send`; those functions do their own locking.
unsafe impl Sync for Monitor {}

impl Monitor {
    /// Creates a stopped monitor, which checks every `period` if it gets no interrupt.
    pub fn new(period: Delta) -> Result<Arc<Self>> {
        let period = Msecs::try_from(period.as_millis().max(1))?;
        Arc::pin_init(
            try_pin_init!(Self {
                state <- new_mutex!(State {
                    watcher: None,
                    irq: None,
                    masked: true,
                    running: false,
                    fired: false,
                    pause: SHORTEST_PAUSE,
                    unmasked: Stopwatch::start(),
                }),
                work <- Opaque::ffi_init(|work| {
                    // SAFETY: `work` is valid for writes, and pinned.
                    unsafe { bindings::serdes_init_delayed_work(work, Some(Self::work_callback)) }
                }),
                period,
            }),
            GFP_KERNEL,
        )
    }

    /// Checks the line soon, and from then on whenever it may have changed.
    pub fn start(&self) {
        let mut state = self.state.lock();
        state.running = true;
        state.pause = SHORTEST_PAUSE;
        self.schedule(&state, 0);
    }

    /// Stops watching. It does not wait for a check, so the caller may hold a lock that one takes.
    pub fn stop(&self) {
        let mut state = self.state.lock();
        state.running = false;
        state.fired = false;
        state.set_masked(true);
        // SAFETY: By the type invariant, `work` is initialized.
        unsafe { bindings::cancel_delayed_work(self.work.get()) };
    }

    /// Asks a running monitor for a check after `delay`, unless one is already arranged.
    pub fn check_again(&self, delay: Delta) {
        let state = self.state.lock();
        if state.is_active() {
            let delay = Msecs::try_from(delay.as_millis().max(0)).unwrap_or(Msecs::MAX);
            // SAFETY: As in `schedule`.
            unsafe { bindings::serdes_queue_freezable_work(self.work.get(), delay) }
        }
    }

    /// Returns whether the line is watched by interrupt.
    pub fn has_interrupt(&self) -> bool {
        self.state.lock().irq.is_some()
    }

    fn schedule(&self, state: &State, delay: Msecs) {
        if state.is_active() {
            // SAFETY: `work` is initialized. There is a `Registration`, which keeps `self` alive
            // until it has cleared `watcher` and then cancelled the work.
            unsafe { bindings::serdes_mod_freezable_work(self.work.get(), delay) }
        }
    }

    /// # Safety
    ///
    /// `data` must point to a live `Monitor`.
    #[no_mangle]
    unsafe extern "C" fn serdes_monitor_interrupt(data: *mut c_void) {
        // SAFETY: By the safety requirement.
        let this = unsafe { &*data.cast::<Self>() };
        let mut state = this.state.lock();
        if !state.masked {
            state.set_masked(true);
            state.fired = true;
            let longest = Delta::from_millis(LONGEST_PAUSE.into());
            state.pause = if state.unmasked.has_reached(longest) {
                SHORTEST_PAUSE
            } else {
                LONGEST_PAUSE.min(state.pause.saturating_mul(2))
            };
            this.schedule(&state, 0);
        }
    }

    /// # Safety
    ///
    /// `work` must be the `work.work` of a live `Monitor`.
    unsafe extern "C" fn work_callback(work: *mut bindings::work_struct) {
        // SAFETY: By the safety requirement, `work` is that field of a `delayed_work`.
        let work = unsafe { container_of!(work, bindings::delayed_work, work) };
        // SAFETY: By the safety requirement, the `delayed_work` is that field of a live `Monitor`.
        let this = unsafe { &*container_of!(Opaque::cast_from(work), Self, work) };

        if let Some((watcher, cause)) = this.advance() {
            watcher.check(cause);
        }
    }

    /// Arranges for the next check, and returns the one that is due.
    fn advance(&self) -> Option<(Arc<dyn Watcher>, Cause)> {
        let mut state = self.state.lock();
        let watcher = state.watcher.clone().filter(|_| state.running)?;
        if mem::take(&mut state.fired) {
            self.schedule(&state, state.pause);
            return Some((watcher, Cause::Interrupt));
        }
        match state.irq {
            Some(_) => state.set_masked(false),
            None => self.schedule(&state, self.period),
        }
        Some((watcher, Cause::Poll))
    }
}

/// Connects a [`Monitor`] to its interrupt and its [`Watcher`].
///
/// Dropping it waits for a check that is under way, so no lock that a check takes may be held.
///
/// # Invariants
///
/// It is what has set `monitor.state.watcher`. If `monitor.state.irq` is set, that interrupt is
/// requested with `monitor` as its data and with the name of `dev`.
pub struct Registration {
    monitor: Arc<Monitor>,
    dev: ARef<Device>,
}

impl Registration {
    /// Registers `watcher`. The monitor polls if `irq` is `None`, or is that of a GPIO line which
    /// cannot interrupt on both edges. Reports a failure.
    pub fn new(
        dev: &Device<Bound>,
        monitor: &Arc<Monitor>,
        irq: Option<Irq<'_>>,
        watcher: Arc<dyn Watcher>,
    ) -> Result<Self> {
        {
            let mut state = monitor.state.lock();
            if state.watcher.is_some() {
                return Err(EBUSY);
            }
            state.watcher = Some(watcher);
        }
        // INVARIANT: The watcher was set above, and there is no interrupt yet.
        let this = Self {
            monitor: monitor.clone(),
            dev: dev.into(),
        };
        if let Some(irq) = irq {
            match this.request(&irq) {
                Err(e) if irq.trigger == Trigger::BothEdges && e != ENOMEM => {
                    dev_info!(dev, "interrupt {}: {:?}; polling\n", irq.number, e);
                }
                result => result.map_err(|e| {
                    dev_err_probe!(dev, e, "cannot request interrupt {}\n", irq.number)
                })?,
            }
        }
        monitor.schedule(&monitor.state.lock(), 0);
        Ok(this)
    }

    fn request(&self, irq: &Irq<'_>) -> Result {
        let trigger = match irq.trigger {
            Trigger::Firmware => bindings::IRQF_TRIGGER_NONE,
            Trigger::BothEdges => bindings::IRQF_TRIGGER_RISING | bindings::IRQF_TRIGGER_FALLING,
        };
        let flags = trigger | bindings::IRQF_ONESHOT | bindings::IRQF_NO_AUTOEN;
        // SAFETY: The data is a `Monitor`, as the callback requires. `self` holds it and the
        // device, whose name stays as it is, and frees the interrupt before letting go of them.
        to_result(unsafe {
            bindings::serdes_request_monitor_irq(
                irq.number,
                flags as c_ulong,
                raw_name(&self.dev),
                self.data(),
            )
        })?;
        let mut state = self.monitor.state.lock();
        // INVARIANT: The interrupt is requested, and `IRQF_NO_AUTOEN` has left it disabled once.
        state.irq = Some(irq.number);
        state.masked = true;
        Ok(())
    }

    fn data(&self) -> *mut c_void {
        ptr::from_ref::<Monitor>(&self.monitor).cast_mut().cast()
    }
}

impl Drop for Registration {
    fn drop(&mut self) {
        let (irq, _watcher) = {
            let mut state = self.monitor.state.lock();
            state.set_masked(true);
            (state.irq.take(), state.watcher.take())
        };
        if let Some(irq) = irq {
            // SAFETY: By the type invariant, `irq` is requested with this data.
            unsafe { bindings::free_irq(irq, self.data()) };
        }
        // SAFETY: `work` is initialized. Only a later registration, which keeps the monitor alive
        // in its turn, can queue it again.
        unsafe { bindings::cancel_delayed_work_sync(self.monitor.work.get()) };
    }
}
