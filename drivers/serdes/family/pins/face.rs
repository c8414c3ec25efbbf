// SPDX-License-Identifier: GPL-2.0

//! Which of a part's two drivers a node is for, and what both find in it.

use kapi::property::Node;
use wire::{parallel, Part};

/// Returns whether `node`, which describes `part`, is in a camera chain.
///
/// Both drivers match every node. The one that it is not for fails its probe with `ENODEV`, which
/// the driver core takes in silence, and tries the other.
pub fn is_camera(node: &Node<'_>, part: Part) -> bool {
    let endpoint = parallel::port(part).and_then(|port| node.endpoint(port));
    let bus_type = endpoint.and_then(|endpoint| endpoint.u32(c"bus-type").ok().flatten());
    bus_type.is_some_and(parallel::is_camera)
}

/// Warns of whatever `node` has besides its ports, the pins of `part` and the names in `more`.
pub fn report_unknown(node: &Node<'_>, part: Part, more: &[&str]) {
    let common = ["port@*", "ports", "power-supply", "powerdown-gpio*"];
    let own: &[&str] = match part {
        Part::Ds99r101 => &[
            "edge-gpio*",
            "enable-gpio*",
            "ti,high-swing",
            "vodsel-gpio*",
        ],
        Part::Ds99r102 => &["edge-gpio*", "enable-gpio*", "lock-gpio*"],
        _ => &[],
    };
    node.report_unlisted(&[&common, own, more]);
}
