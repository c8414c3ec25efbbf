// SPDX-License-Identifier: GPL-2.0

//! V4L2 subdevices.
//!
//! A driver creates a [`Subdevice`], implements [`Operations`], and joins the two in a
//! [`Registration`]. Dropping the registration stops the stream, waits for the callbacks in flight
//! and drops the driver's object. The C structures stay behind, answering [`ENODEV`], for as long
//! as an open node or a running pipeline points to them.
//!
//! A chip that passes a parallel bus on also implements [`Bridge`].
//!
//! There are two locks. The V4L2 core's *state lock* covers the active state and the controls.
//! Receivers disagree on when they hold it, so the driver has a lock of its own inside that one,
//! which C code never sees. Every method of [`Operations`] runs under it.
//!
//! C header: [`include/media/v4l2-subdev.h`](srctree/include/media/v4l2-subdev.h)
//!
//! [`ENODEV`]: kernel::error::code::ENODEV

// Each uses only those before it.
mod class;
mod pad;

mod controls;
mod source;
mod state;

mod upstream;

mod active;
mod bridge;

mod operations;

mod object;

mod events;
mod lifetime;
mod notifier;

mod callbacks;

mod description;
mod registration;

pub use active::Active;
pub use bridge::Bridge;
pub use controls::Controls;
pub use description::{Description, Function};
pub use object::Subdevice;
pub use operations::{InputStatus, Operations};
pub use pad::{Direction, Pad};
pub use registration::Registration;
pub(crate) use registration::{exit, init};
pub use source::{Source, Which};
pub use state::State;
