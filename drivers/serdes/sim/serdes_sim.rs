// SPDX-License-Identifier: GPL-2.0

//! The virtual board's chip models.
//!
//! The C files in `soc/` stand in for an SoC, and reach the models through `ffi`, which holds
//! all of this crate's `unsafe`. The models take their registers and limits from the datasheets,
//! not from the drivers or from `wire`, so that one misreading cannot cancel itself.
//!
//! Uses point one way: from `ffi` through `files`, `board`, `part` and `models` down to `model`,
//! and from there to the buses, signals and the log.

#![deny(unsafe_code)]

#[allow(unsafe_code)]
mod bindings;
mod board;
mod bus;
mod command;
mod decimal;
#[allow(unsafe_code)]
mod ffi;
mod files;
mod imaging;
mod lines;
mod log;
mod model;
mod models;
mod netlist;
mod node;
mod packets;
mod part;
mod picture;
mod readings;
mod sampling;
mod scan;
mod signal;
mod stage;
#[cfg(CONFIG_SERDES_KUNIT_TEST)]
mod tests;
mod wires;

const __LOG_PREFIX: &[u8] = b"serdes_sim\0";
