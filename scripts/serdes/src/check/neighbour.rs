// SPDX-License-Identifier: GPL-2.0

//! Other vendors' devices: what their bindings say that they take and send.

use wire::Mapping;

use super::report::{Report, Rule};
use crate::bus::Bus;
use crate::dt::Node;
use crate::{either, spelling};

pub(super) const MAPPING_FIX: &str = "correct the `data-mapping` that does not match its wiring; \
    if both do, one side must be rewired";

const INPUTS: &[(Bus, &[&str])] = &[
    (
        Bus::Parallel,
        &[
            "panel-dpi",
            "lvds-encoder",
            "thine,thc63lvdm83d",
            "adi,adv7123",
            "adi,adv7511",
            "adi,adv7513",
            "dumb-vga-dac",
            "ite,it66121",
            "nxp,tda998x",
            "sil,sii9022",
            "ti,tfp410",
            "ti,ths8134",
            "ti,ths8135",
        ],
    ),
    (
        Bus::Lvds,
        &[
            "panel-lvds",
            "lvds-decoder",
            "ite,it6263",
            "thine,thc63lvd1024",
        ],
    ),
    (Bus::Other("DVI"), &["dvi-connector"]),
    (Bus::Other("HDMI"), &["hdmi-connector"]),
    (Bus::Other("DisplayPort"), &["dp-connector", "edp-panel"]),
    (VGA, &["vga-connector"]),
    (
        Bus::Other("analogue TV"),
        &["composite-video-connector", "svideo-connector"],
    ),
];

/// Resistors alone can make this from parallel RGB, so a tree may leave its converter out.
pub(super) const VGA: Bus = Bus::Other("analogue VGA");

const OUTPUTS: &[(Bus, &[&str])] = &[
    (Bus::Parallel, &["lvds-decoder", "thine,thc63lvd1024"]),
    (
        Bus::Lvds,
        &[
            "lvds-encoder",
            "thine,thc63lvdm83d",
            "fsl,imx53-ldb",
            "fsl,imx6q-ldb",
            "fsl,imx6sx-ldb",
            "fsl,imx8mp-ldb",
            "fsl,imx93-ldb",
            "nxp,ptn3460",
            "parade,ps8622",
            "parade,ps8625",
            "ti,sn65dsi83",
            "ti,sn65dsi84",
            "toshiba,tc358764",
            "toshiba,tc358765",
            "toshiba,tc358775",
        ],
    ),
];

/// The sources whose drivers take no bridge. The display drivers have the same list.
const PANEL_ONLY: [&str; 9] = [
    "fsl,imx6sx-ldb",
    "fsl,imx8mp-ldb",
    "fsl,imx93-ldb",
    "lvds-decoder",
    "lvds-encoder",
    "rockchip,px30-lvds",
    "rockchip,rk3288-lvds",
    "st,stm32mp25-lvds",
    "thine,thc63lvdm83d",
];

/// The kernel's codes for the mappings, which vendors' trees have in `bus-format`.
const BUS_FORMATS: [(u32, Mapping); 3] = [
    (0x1010, Mapping::Jeida18),
    (0x1011, Mapping::Vesa24),
    (0x1012, Mapping::Jeida24),
];

fn look_up(table: &[(Bus, &[&str])], device: Node<'_>) -> Option<Bus> {
    let has = |names: &[&str]| names.iter().any(|name| device.is_compatible(name));
    table.iter().find(|(_, names)| has(names)).map(|row| row.0)
}

pub(super) fn input_of(device: Node<'_>) -> Option<Bus> {
    look_up(INPUTS, device)
}

pub(super) fn output_of(device: Node<'_>) -> Option<Bus> {
    look_up(OUTPUTS, owner(device))
}

pub(super) fn needs_panel(device: Node<'_>) -> bool {
    PANEL_ONLY.iter().any(|name| device.is_compatible(name))
}

/// Whether a device is known to be a bridge or a connector.
pub(super) fn is_no_panel(device: Node<'_>) -> bool {
    let mut names = device.strings("compatible");
    input_of(device).is_some() && !names.any(|name| name.contains("panel"))
}

/// A device, or the one that it is a channel of.
pub(super) fn owner(device: Node<'_>) -> Node<'_> {
    let parent = device.parent().filter(|_| device.stem() == "lvds-channel");
    parent.unwrap_or(device)
}

/// A property that gives an LVDS mapping.
#[derive(Clone, Copy)]
pub(super) struct Statement<'a> {
    node: Node<'a>,
    pub(super) property: &'a str,
    /// None if the value is not one that the parts carry.
    pub(super) mapping: Option<Mapping>,
}

impl<'a> Statement<'a> {
    /// Finds the one of an endpoint, or else of its device.
    pub(super) fn at(endpoint: Node<'a>) -> Option<Self> {
        Self::within(endpoint).or_else(|| Self::within(endpoint.device()?))
    }

    fn within(node: Node<'a>) -> Option<Self> {
        let statement = |property, mapping| Self {
            node,
            property,
            mapping,
        };
        if node.has("data-mapping") {
            let mapping = node.string("data-mapping").and_then(Mapping::from_name);
            return Some(statement("data-mapping", mapping));
        }
        let mut names = node.property_names();
        if let Some((property, vendor)) =
            names.find_map(|name| Some((name, name.strip_suffix(",data-mapping")?)))
        {
            let value = node.string(property).unwrap_or_default();
            let width = node.cell(&format!("{vendor},data-width"));
            return Some(statement(property, meaning(value, width)));
        }
        let code = node.cell("bus-format")?;
        let &(_, mapping) = BUS_FORMATS.iter().find(|(known, _)| *known == code)?;
        Some(statement("bus-format", Some(mapping)))
    }

    fn value(&self) -> &'a str {
        self.node.string(self.property).unwrap_or_default()
    }

    /// Reports a value that means nothing here. `is_ignored` says that its driver will not mind.
    pub(super) fn check(&self, report: &mut Report, is_ignored: bool) {
        if self.mapping.is_some() {
            return;
        }
        let (node, property, value) = (self.node, self.property, self.value());
        let stated = format!("`{property}` is \"{value:.40}\"");
        if matches!(value, "jeida-30" | "vesa-30") {
            let cause = format!("{stated}, which takes a fifth lane that none of the parts has");
            return report.fault(Rule::Mapping, node, cause, "wire it for a 24-bit mapping");
        }
        let fix = match property {
            "data-mapping" => format!("set it to {}", suggestion(value, Mapping::ALL)),
            _ => "set it to \"jeida\", \"spwg\" or \"vesa\", as its binding allows, with a \
                  data width of 18 or 24"
                .into(),
        };
        let cause = format!("{stated}, which is not a known mapping");
        match property {
            _ if is_ignored => report.warn(Rule::Mapping, node, cause + ", and is ignored", fix),
            "data-mapping" | "fsl,data-mapping" => report.fault(Rule::Mapping, node, cause, fix),
            _ => report.note(Rule::Mapping, node, cause, fix),
        }
    }
}

/// Reads a vendor's name for a mapping, which may have its width in it or beside it.
fn meaning(value: &str, width: Option<u32>) -> Option<Mapping> {
    let name = spelling::plain(value);
    let (family, digits) = name.split_at(name.find(char::is_numeric).unwrap_or(name.len()));
    match (family, digits.parse().ok().or(width).unwrap_or(24)) {
        ("jeida" | "spwg" | "vesa", 18) => Some(Mapping::Jeida18),
        ("jeida", 24) => Some(Mapping::Jeida24),
        ("spwg" | "vesa", 24) => Some(Mapping::Vesa24),
        _ => None,
    }
}

/// What to write in place of a wrong `value`: the choice that it stands for, or else any.
pub(super) fn suggestion<T: ToString>(value: &str, choices: &[T]) -> String {
    let names: Vec<_> = choices.iter().map(T::to_string).collect();
    let has_width = value.contains(char::is_numeric);
    let meant = meaning(value, None).filter(|_| has_width);
    let meant = meant.map_or(value, |mapping| mapping.name());
    match spelling::nearest(meant, &names) {
        Some(near) => format!("\"{near}\", if that is what is meant"),
        None => either(names.iter().map(|name| format!("\"{name}\""))),
    }
}
