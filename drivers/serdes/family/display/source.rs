// SPDX-License-Identifier: GPL-2.0

//! The device that feeds a bridge.

use crate::format::{BusFormat, Signal};
use kapi::property::Node;
use kapi_kms::Sink;
use kernel::prelude::*;

const INPUT_PORT: u32 = 0;

/// Sources whose drivers wait for ever for a panel, or break, if a bridge is behind them.
///
/// The rest are given no choice, because most would take the panel, and lose the bridge's checks of
/// each commit and its detection.
const PANEL_ONLY: &[&CStr] = &[
    c"fsl,imx6sx-ldb",
    c"fsl,imx8mp-ldb",
    c"fsl,imx93-ldb",
    c"lvds-decoder",
    c"lvds-encoder",
    c"rockchip,px30-lvds",
    c"rockchip,rk3288-lvds",
    c"st,stm32mp25-lvds",
    c"thine,thc63lvdm83d",
];

/// Those of them whose driver replaces the callbacks of any bridge that it finds.
const HOSTILE: &[&CStr] = &[c"rockchip,px30-lvds", c"rockchip,rk3288-lvds"];

/// Sources whose drivers refuse a format that is not parallel RGB, and log nothing.
const PARALLEL_ONLY: &[&CStr] = &[
    c"fsl,imx-parallel-display",
    c"nxp,imx91-pdfc",
    c"nxp,imx93-pdfc",
    c"ti,am625-dss",
    c"ti,am62a7-dss",
    c"ti,am62l-dss",
    c"ti,j721e-dss",
    c"ti,k2g-dss",
];

fn source_of<'a>(node: &Node<'a>) -> Option<Node<'a>> {
    node.endpoint(INPUT_PORT)?.remote()?.device()
}

fn is_one_of(source: &Node<'_>, names: &[&CStr]) -> bool {
    names.iter().any(|name| source.is_compatible(name))
}

/// Returns whether the source of the bridge at `node` is known to refuse `input`.
///
/// The DRM core does not tell a bridge that a negotiation has failed in front of it.
pub(crate) fn refuses(node: &Node<'_>, input: BusFormat) -> bool {
    source_of(node).is_some_and(|source| match input.signal() {
        Signal::Parallel(_) => false,
        Signal::Lvds(_) => is_one_of(&source, PARALLEL_ONLY),
        // This one's first port is LVDS.
        _ => is_one_of(&source, PARALLEL_ONLY) || source.is_compatible(c"ti,am65x-dss"),
    })
}

/// Returns whether the bridge at `node` has to be offered as a panel. Reports if it cannot be.
pub(crate) fn needs_panel(node: &Node<'_>, sink: &Sink<'_>) -> Result<bool> {
    let Some(source) = source_of(node).filter(|source| is_one_of(source, PANEL_ONLY)) else {
        return Ok(false);
    };
    if !sink.is_panel() {
        // A vendor's driver for one of the others may take a bridge.
        node.warn(fmt!(
            "{} takes only a panel, which this chip can stand for only if it feeds one",
            source
        ));
        if is_one_of(&source, HOSTILE) {
            return Err(EINVAL);
        }
    }
    Ok(sink.is_panel())
}
