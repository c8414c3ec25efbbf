// SPDX-License-Identifier: GPL-2.0

//! The ports and endpoints that join devices, as the kernel's `graph.yaml` lays them out.

use super::Node;

impl<'a> Node<'a> {
    /// A device's ports.
    pub(crate) fn ports(self) -> impl Iterator<Item = Self> + 'a {
        let holder = self.child("ports").unwrap_or(self);
        holder.children().filter(|node| node.stem() == "port")
    }

    /// A port's number.
    pub(crate) fn number(self) -> u32 {
        self.cell("reg").unwrap_or(0)
    }

    /// The port of a device that has this number.
    pub(crate) fn port(self, number: u32) -> Option<Self> {
        self.ports().find(|port| port.number() == number)
    }

    /// A port's endpoints.
    pub(crate) fn endpoints(self) -> impl Iterator<Item = Self> + 'a {
        self.children().filter(|node| node.stem() == "endpoint")
    }

    /// The first endpoint of a device's port.
    pub(crate) fn endpoint(self, port: u32) -> Option<Self> {
        self.port(port)?.endpoints().next()
    }

    /// The node that an endpoint names as its other end.
    pub(crate) fn remote(self) -> Option<Self> {
        self.follow("remote-endpoint")
    }

    /// The device that an endpoint belongs to; none if this is not an endpoint in a port.
    pub(crate) fn device(self) -> Option<Self> {
        let port = self.parent().filter(|port| port.stem() == "port")?;
        let holder = port.parent().filter(|_| self.stem() == "endpoint")?;
        match holder.name() {
            "ports" | "in-ports" | "out-ports" => holder.parent(),
            _ => Some(holder),
        }
    }
}
