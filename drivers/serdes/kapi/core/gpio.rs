// SPDX-License-Identifier: GPL-2.0

//! GPIO consumers.
//!
//! Levels are logical: the firmware says whether a line is active high or low. Every call may
//! sleep, so a line may be on an expander.
//!
//! C header: [`include/linux/gpio/consumer.h`](srctree/include/linux/gpio/consumer.h)

mod line;
mod shared;

pub use line::{Input, Level, Output};
pub(crate) use shared::init;
pub use shared::SharedOutput;
