// SPDX-License-Identifier: GPL-2.0

//! What happens without being asked for: following LOCK, and bringing a chip back.

use crate::{
    camera::{Camera, POLL_PERIOD},
    signal::{News, Signal, DEBOUNCE},
};
use kapi::{
    irq::Irq,
    monitor::{Cause, Registration, Watcher},
    time::Stopwatch,
};
use kernel::{
    device::{Bound, Device},
    prelude::*,
    sync::Arc,
};

/// Connects the camera's monitors to their work, and to `irq`, which is LOCK's.
pub(crate) fn register(
    dev: &Device<Bound>,
    camera: &Arc<Camera>,
    irq: Option<Irq<'_>>,
) -> Result<[Registration; 2]> {
    let lock = Arc::new(LockWatcher(camera.clone(), Stopwatch::start()), GFP_KERNEL)?;
    let retry = Arc::new(RetryWatcher(camera.clone()), GFP_KERNEL)?;
    Ok([
        Registration::new(dev, &camera.lock_monitor, irq, lock)?,
        Registration::new(dev, &camera.retry_monitor, None, retry)?,
    ])
}

/// Reports changes of LOCK. The chips lock again by themselves.
struct LockWatcher(Arc<Camera>, Stopwatch);

impl Watcher for LockWatcher {
    fn check(&self, cause: Cause) {
        let Self(camera, epoch) = self;
        let state = &mut *camera.state();
        let Some(lock) = &mut state.ladder.chip.lock else {
            return;
        };
        if lock.check(cause).is_err() {
            return camera.lock_monitor.check_again(POLL_PERIOD);
        }
        let Some(locked) = lock.is_locked() else {
            return;
        };
        if let Some(news) = state.signal.read(locked, epoch.elapsed()) {
            let change = match news {
                News::Lost => "lost",
                News::Back => "is back",
            };
            camera.note(state, fmt!("signal {change}"));
            camera.subdev.notify_source_change();
        }
        if matches!(state.signal, Signal::Fading(_)) {
            camera.lock_monitor.check_again(DEBOUNCE);
        }
    }
}

struct RetryWatcher(Arc<Camera>);

impl Watcher for RetryWatcher {
    fn check(&self, _cause: Cause) {
        // With no registration there is nothing to bring back.
        let _ = self.0.subdev.with_active(|active| {
            self.0.restore(active);
            Ok(())
        });
    }
}
