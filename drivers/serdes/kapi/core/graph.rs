// SPDX-License-Identifier: GPL-2.0

//! The firmware graph: the ports and endpoints that say how devices are wired together.
//!
//! C header: [`include/linux/property.h`](srctree/include/linux/property.h)

use crate::{bindings, property::Node};
use core::ops::Deref;
use kernel::prelude::*;

/// One end of a connection. It dereferences to its [`Node`], for its properties.
#[derive(Clone, PartialEq)]
pub struct Endpoint<'a>(Node<'a>);

impl<'a> Node<'a> {
    /// Returns the first endpoint in this device's port number `port`, whatever it is connected to.
    pub fn endpoint(&self, port: u32) -> Option<Endpoint<'a>> {
        let flags = bindings::SERDES_GRAPH_ANY_ENDPOINT as c_ulong;
        // SAFETY: The node is valid. The call returns null or a new reference, which is passed on.
        unsafe {
            self.adopt(bindings::fwnode_graph_get_endpoint_by_id(
                self.as_raw(),
                port,
                0,
                flags,
            ))
        }
        .map(Endpoint)
    }

    /// Like [`Node::endpoint`], but reports a port that has none.
    pub fn required_endpoint(&self, port: u32) -> Result<Endpoint<'a>> {
        self.endpoint(port)
            .ok_or_else(|| self.reject(fmt!("port {} has no endpoint", port)))
    }
}

impl<'a> Endpoint<'a> {
    /// Returns the endpoint that this one's `remote-endpoint` names.
    pub fn remote(&self) -> Option<Self> {
        // SAFETY: The node is valid. The call returns null or a new reference, which is passed on.
        unsafe { self.adopt(bindings::serdes_fwnode_remote_endpoint(self.as_raw())) }.map(Self)
    }

    /// Returns the port that this endpoint is in.
    pub fn port(&self) -> Option<Node<'a>> {
        // SAFETY: The node is valid. The call returns null or a new reference, which is passed on.
        unsafe { self.adopt(bindings::fwnode_get_parent(self.as_raw())) }
    }

    /// Returns the device that this endpoint belongs to.
    pub fn device(&self) -> Option<Node<'a>> {
        // SAFETY: The node is valid. The call returns null or a new reference, which is passed on.
        unsafe { self.adopt(bindings::fwnode_graph_get_port_parent(self.as_raw())) }
    }
}

impl<'a> Deref for Endpoint<'a> {
    type Target = Node<'a>;

    #[inline]
    fn deref(&self) -> &Node<'a> {
        &self.0
    }
}
