// SPDX-License-Identifier: GPL-2.0

//! The way through the devicetree from a part to its camera.

use kapi::{graph::Endpoint, property::Node};
use kernel::prelude::*;
use wire::{parallel, Part};

const INPUT_PORT: u32 = 0;

/// More than any board has. The V4L2 core would follow a loop until its stack ran out.
const MOST_PARTS: usize = 8;

const PARTS: [(&CStr, Part); 4] = [
    (c"ti,ds90cr216a", Part::Ds90cr216a),
    (c"ti,ds90cr286a", Part::Ds90cr286a),
    (c"ti,ds99r101", Part::Ds99r101),
    (c"ti,ds99r102", Part::Ds99r102),
];

/// Returns the input endpoint of `node`, if it leads to a source that Linux drives.
pub(crate) fn upstream<'a>(node: &Node<'a>) -> Option<Endpoint<'a>> {
    let endpoint = node.endpoint(INPUT_PORT)?;
    let source = endpoint.remote()?.device()?;
    source.is_available().then_some(endpoint)
}

/// Returns the part that `node` describes, if it is one of the four.
fn part_of(node: &Node<'_>) -> Option<Part> {
    let mut parts = PARTS.iter();
    Some(parts.find(|(name, _)| node.is_compatible(name))?.1)
}

/// The endpoints that describe one bus: a part's own parallel endpoint, then those on the way to
/// the camera.
pub(crate) struct Chain<'a> {
    endpoints: KVec<Endpoint<'a>>,
    /// The input of the DS99R101 whose bits this part puts out.
    pub(crate) serializer: Option<Endpoint<'a>>,
}

impl<'a> Chain<'a> {
    /// Follows the graph from `node`, and reports a fault.
    pub(crate) fn follow(node: &Node<'a>, part: Part) -> Result<Self> {
        let mut chain = Self {
            endpoints: KVec::with_capacity(MOST_PARTS + 1, GFP_KERNEL)?,
            serializer: None,
        };
        let (mut device, mut kind) = (node.clone(), part);
        for step in 0..MOST_PARTS {
            let endpoint = device.required_endpoint(parallel::port(kind).ok_or(EINVAL)?)?;
            if !pins::is_camera(&device, kind) {
                return Err(endpoint.reject(fmt!("it feeds a camera chain, but has no bus-type")));
            }
            if step == 1 && kind == Part::Ds99r101 {
                chain.serializer = Some(endpoint.clone());
            }
            chain.add(endpoint)?;

            let Some(remote) = upstream(&device).and_then(|input| input.remote()) else {
                return Ok(chain);
            };
            device = remote.device().ok_or(EINVAL)?;
            match part_of(&device) {
                Some(next) => kind = next,
                None => return chain.add(remote).map(|()| chain),
            }
        }
        Err(node.reject(fmt!("remote-endpoint leads round in a loop")))
    }

    fn add(&mut self, endpoint: Endpoint<'a>) -> Result {
        Ok(self.endpoints.push_within_capacity(endpoint)?)
    }

    /// Returns the part's own parallel endpoint.
    pub(crate) fn own(&self) -> Result<&Endpoint<'a>> {
        self.endpoints.first().ok_or(EINVAL)
    }

    /// Returns the nearest endpoint that has the property `name`, or else the part's own.
    pub(crate) fn nearest(&self, name: &CStr) -> Result<&Endpoint<'a>> {
        let mut endpoints = self.endpoints.iter();
        endpoints.find(|e| e.has(name)).map_or(self.own(), Ok)
    }
}
