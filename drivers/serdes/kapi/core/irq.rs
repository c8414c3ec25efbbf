// SPDX-License-Identifier: GPL-2.0

//! Interrupts of GPIO lines and of devices on any bus.
//!
//! [`kernel::irq`] serves only platform and PCI devices, and cannot mask a line. A
//! [`Monitor`](crate::monitor::Monitor) requests and handles the interrupts found here.

use crate::{bindings, dev_err_probe, property::Node};
use core::marker::PhantomData;
use kernel::{
    device::{Bound, Device},
    error::to_result,
    prelude::*,
};

/// An interrupt that has been looked up but not requested.
pub struct Irq<'a> {
    pub(crate) number: u32,
    pub(crate) trigger: Trigger,
    _source: PhantomData<&'a ()>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Trigger {
    /// As the firmware describes it.
    Firmware,
    /// Both edges, which not every GPIO chip can do.
    BothEdges,
}

impl<'a> Irq<'a> {
    /// Returns the first interrupt of `dev`, if it has any. Reports a failure.
    pub fn of_device(dev: &'a Device<Bound>) -> Result<Option<Self>> {
        let node = Node::of(dev)?;
        if !node.has(c"interrupts") && !node.has(c"interrupts-extended") {
            return Ok(None);
        }
        // SAFETY: `node` holds a reference to a valid firmware node.
        let number = unsafe { bindings::fwnode_irq_get(node.as_raw(), 0) };
        to_result(number).map_err(|e| dev_err_probe!(dev, e, "cannot get the interrupt\n"))?;
        Ok(Some(Self {
            number: number.unsigned_abs(),
            trigger: Trigger::Firmware,
            _source: PhantomData,
        }))
    }

    pub(crate) fn of_line(number: u32) -> Self {
        Self {
            number,
            trigger: Trigger::BothEdges,
            _source: PhantomData,
        }
    }
}
