// SPDX-License-Identifier: GPL-2.0

//! Naming what a firmware node holds that its driver does not read.
//!
//! The kernel ignores such a property in silence, so a misspelt one looks like a dead board.

use crate::{bindings, property::Node};
use core::{ptr, slice};
use kernel::{device::property::FwNode, prelude::*, str::BStr};

/// What the kernel, its tools or a boot loader read from any node.
const GENERIC: &[&str] = &[
    "#*",
    "assigned-clock*",
    "bootph-*",
    "compatible",
    "label",
    "linux,phandle",
    "name",
    "phandle",
    "pinctrl-*",
    "post-init-providers",
    "power-domain*",
    "reg",
    "secure-status",
    "status",
    "u-boot,*",
];

fn is_listed(name: &[u8], list: &[&str]) -> bool {
    list.iter().any(|entry| match entry.as_bytes() {
        [start @ .., b'*'] => name.starts_with(start),
        whole => name == whole,
    })
}

impl Node<'_> {
    /// Warns of each property and child that is not `known`, or common to all nodes.
    ///
    /// A child's name includes its unit address. An entry that ends in `*` stands for every name
    /// that starts like it. Only a devicetree's properties can be listed.
    #[inline]
    pub fn report_unknown(&self, known: &[&str]) {
        self.report_unlisted(&[known]);
    }

    /// The same, with the known names in several lists.
    pub fn report_unlisted(&self, lists: &[&[&str]]) {
        let report = |name: *const c_char| {
            // SAFETY: Both callers pass a C string that belongs to a node which they hold.
            let name = unsafe { slice::from_raw_parts(name, bindings::strlen(name)) };
            if !lists.iter().any(|known| is_listed(name, known)) && !is_listed(name, GENERIC) {
                self.warn(fmt!(
                    "{} is ignored: it is misspelt, or does not belong in this node",
                    BStr::from_bytes(name)
                ));
            }
        };
        for index in 0..c_uint::MAX {
            // SAFETY: The node is valid.
            let name = unsafe { bindings::serdes_fwnode_property_name(self.as_raw(), index) };
            if name.is_null() {
                break;
            }
            report(name);
        }
        for child in self.children() {
            // CAST: `FwNode` is a transparent wrapper of `Opaque<bindings::fwnode_handle>`.
            let raw = ptr::from_ref::<FwNode>(&child).cast();
            // SAFETY: `child` is a valid node.
            let name = unsafe { bindings::fwnode_get_name(raw) };
            if !name.is_null() {
                report(name);
            }
        }
    }
}
