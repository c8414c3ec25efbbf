// SPDX-License-Identifier: GPL-2.0

//! The device that feeds a bridge.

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

/// Returns whether the bridge at `node` has to be offered as a panel. Reports if it cannot be.
pub(crate) fn needs_panel(node: &Node<'_>, sink: &Sink<'_>) -> Result<bool> {
    let source = node
        .endpoint(INPUT_PORT)
        .and_then(|input| input.remote()?.device());
    let Some(source) = source else {
        return Ok(false);
    };
    let is_one_of = |names: &[&CStr]| names.iter().any(|name| source.is_compatible(name));
    if !is_one_of(PANEL_ONLY) {
        return Ok(false);
    }
    if !sink.is_panel() {
        // A vendor's driver for one of the others may take a bridge.
        node.warn(fmt!(
            "{} takes only a panel, which this chip can stand for only if it feeds one",
            source
        ));
        if is_one_of(HOSTILE) {
            return Err(EINVAL);
        }
    }
    Ok(sink.is_panel())
}
