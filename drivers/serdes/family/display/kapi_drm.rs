// SPDX-License-Identifier: GPL-2.0

//! What this family's DRM bridges share, on top of [`kapi_kms`].
//!
//! A driver states what its chip accepts in a [`Description`], implements [`Driver`] to switch the
//! chip, and passes both to [`register`].
//!
//! # Lifetimes
//!
//! A bridge stays in its chain after its driver has been unbound. Its operations are therefore a
//! resident shell, and the driver is a tenant. Unbinding turns the chip off and drops the driver,
//! whose module is then free to go; the shell goes on answering from the description. Binding again
//! moves a new driver into the same shell and brings the chip back to where the display controller
//! left the chain.

#![forbid(unsafe_code)]

mod backlight;
mod binding;
mod description;
mod driver;
mod format;
mod ladder;
mod sequencer;
mod shell;
mod source;

pub use binding::{register, Handle};
pub use description::{read_mapping, Description, Output};
pub use driver::{wait, Driver, Link, Report};
pub use format::BusFormat;
pub use kapi_kms::{read_edge, BusFlags, Edge, Polarity, Sink};
