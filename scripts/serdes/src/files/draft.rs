// SPDX-License-Identifier: GPL-2.0

//! A file that is being written, and that Ctrl-C does not leave behind.

use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

/// The draft's name. Dropping it removes the file.
static DRAFT: Mutex<Option<TempPath>> = Mutex::new(None);

fn draft() -> MutexGuard<'static, Option<TempPath>> {
    DRAFT.lock().unwrap_or_else(PoisonError::into_inner)
}

/// There is one at a time.
pub(super) struct Draft(pub(super) File);

impl Draft {
    pub(super) fn create(folder: &Path) -> io::Result<Self> {
        #[cfg(unix)]
        watch_signals()?;
        let mut name = draft();
        // `File::create_new` gives the usual permissions, where `tempfile`'s own are private.
        let (file, path) = tempfile::Builder::new()
            .prefix(".serdes-")
            .make_in(folder, |path| File::create_new(path))?
            .into_parts();
        *name = Some(path);
        Ok(Self(file))
    }

    pub(super) fn rename(self, path: &Path) -> io::Result<()> {
        self.0.sync_all()?;
        let mut name = draft();
        let name = name.take().ok_or(io::ErrorKind::NotFound)?;
        name.persist(path).map_err(|failure| failure.error)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        *draft() = None;
    }
}

/// Has the signals that end a command remove the draft first.
#[cfg(unix)]
fn watch_signals() -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    use std::sync::atomic::{AtomicBool, Ordering};

    static IS_WATCHING: AtomicBool = AtomicBool::new(false);
    if IS_WATCHING.swap(true, Ordering::Relaxed) {
        return Ok(());
    }
    // What `nohup` or a shell's `&` has set to be ignored stays so.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let ignored = ignored.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok());
    let is_heeded = |signal: &i32| ignored.unwrap_or(0) >> (signal - 1) & 1 == 0;
    let heeded = [SIGHUP, SIGINT, SIGQUIT, SIGTERM]
        .into_iter()
        .filter(is_heeded);

    let mut signals = signal_hook::iterator::Signals::new(heeded)?;
    std::thread::Builder::new().spawn(move || {
        for signal in &mut signals {
            // The lock is held to the end, so that no other draft starts.
            let mut name = draft();
            *name = None;
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    })?;
    Ok(())
}
