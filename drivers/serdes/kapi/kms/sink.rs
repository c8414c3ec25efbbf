// SPDX-License-Identifier: GPL-2.0

//! The panel or bridge that a bridge feeds.

use crate::{chain::AnyBridge, panel::Panel};
use kapi::{dev_err_probe, graph::Endpoint, property::Node};
use kernel::{
    device::{Core, Device},
    prelude::*,
};

/// The device at the far end of an output, which has been seen to have a driver.
pub struct Sink<'a> {
    node: Node<'a>,
    panel: Option<Panel>,
}

impl<'a> Sink<'a> {
    /// Follows `output`. Reports a failure, and defers the probe if the sink has no driver yet.
    pub fn find(dev: &'a Device, output: &Endpoint<'a>) -> Result<Self> {
        let node = output
            .remote()
            .and_then(|remote| remote.device())
            .ok_or_else(|| output.missing(c"remote-endpoint"))?;
        if !node.is_available() {
            return Err(output.reject(fmt!("it leads to {}, which is disabled", node)));
        }
        if node == Node::of(dev)? {
            return Err(output.reject(fmt!("it leads back to its own device")));
        }
        let panel = Panel::find(&node);
        if panel.is_none() && AnyBridge::find(&node).is_none() {
            return Err(dev_err_probe!(
                dev,
                EPROBE_DEFER,
                "waiting for the panel or bridge {}\n",
                node
            ));
        }
        Ok(Self { node, panel })
    }

    /// Returns the sink's node.
    #[inline]
    pub fn node(&self) -> &Node<'a> {
        &self.node
    }

    /// Returns whether the sink is a panel, not a bridge.
    #[inline]
    pub fn is_panel(&self) -> bool {
        self.panel.is_some()
    }

    /// Does `Panel::link`, if the sink is a panel. Reports a failure.
    pub(crate) fn link_panel(&self, dev: &Device<Core<'_>>) -> Result<Option<Panel>> {
        let linked = self.panel.as_ref().map(|panel| panel.link(dev, &self.node));
        linked
            .transpose()
            .map_err(|e| dev_err_probe!(dev, e, "cannot link to the panel {}\n", self.node))
    }
}
