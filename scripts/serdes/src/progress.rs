// SPDX-License-Identifier: GPL-2.0

//! A progress bar on standard error, if that is a terminal and the work takes a while.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Work that is over sooner shows no bar.
const DELAY: Duration = Duration::from_millis(500);

#[derive(Clone)]
pub(crate) struct Progress {
    bar: ProgressBar,
    start: Instant,
}

impl Progress {
    fn new(length: Option<u64>, template: &str) -> Self {
        let style = ProgressStyle::with_template(template);
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
        Self {
            bar: ProgressBar::with_draw_target(length, ProgressDrawTarget::hidden())
                .with_style(style),
            start: Instant::now(),
        }
    }

    /// For reading a file, or a pipe of unknown size.
    pub(crate) fn bytes(size: Option<u64>) -> Self {
        match size {
            Some(_) => Self::new(size, "{wide_bar} {bytes} of {total_bytes}, {eta} left"),
            None => Self::new(size, "{spinner} {bytes} read"),
        }
    }

    pub(crate) fn lines(lines: u64) -> Self {
        Self::new(Some(lines), "{wide_bar} line {pos} of {len}, {eta} left")
    }

    pub(crate) fn advance(&self, steps: u64) {
        // This target stays hidden unless standard error is a terminal.
        if self.bar.is_hidden() && self.start.elapsed() > DELAY {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.bar.inc(steps);
    }

    /// Returns a writer whose lines do not run into the bar.
    pub(crate) fn beside<'a>(&'a self, out: &'a mut dyn Write) -> impl Write + 'a {
        Beside(&self.bar, out)
    }

    pub(crate) fn finish(&self) {
        self.bar.finish_and_clear();
    }
}

struct Beside<'a>(&'a ProgressBar, &'a mut dyn Write);

impl Write for Beside<'_> {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        self.0.suspend(|| self.1.write(text))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.1.flush()
    }
}
