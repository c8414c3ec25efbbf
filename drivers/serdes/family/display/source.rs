// SPDX-License-Identifier: GPL-2.0

//! The device that feeds a bridge.

use kapi::property::Node;
use kapi_kms::Sink;
use kernel::{device::Device, prelude::*};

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

/// Returns whether the bridge at `node` has to be offered as a panel. Warns if it cannot be.
pub(crate) fn needs_panel(dev: &Device, node: &Node<'_>, sink: &Sink<'_>) -> bool {
    let source = node
        .endpoint(INPUT_PORT)
        .and_then(|input| input.remote()?.device());
    let Some(source) = source.filter(|s| PANEL_ONLY.iter().any(|name| s.is_compatible(name)))
    else {
        return false;
    };
    if !sink.is_panel() {
        dev_warn!(
            dev,
            "{} takes only a panel, which this chip can stand for only if it feeds one\n",
            source
        );
    }
    sink.is_panel()
}
