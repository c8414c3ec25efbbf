// SPDX-License-Identifier: GPL-2.0

//! The DS90UR910Q, its source and its CSI-2 receiver.

use wire::ds90ur910q::{self as chip, Board, Equalizer, FrameGap, Interface, ModeError};
use wire::ds90ur910q::{Omap, ResetValue, Serializer, Setting};
use wire::{Hertz, Timing};

use super::chain::{peer, INPUT, OUTPUT};
use super::report::{Report, Rule, Stage};
use super::{receivers, Chip};
use crate::bus::Bus;
use crate::dt::Node;
use crate::mode;

const MEDIA_BUS_TYPE_CSI2_DPHY: u32 = 4;
const USE_A_BUS: &str = "put the chip on an I2C bus";

pub(crate) fn check(report: &mut Report, Chip { node, .. }: Chip<'_>) -> Vec<Stage> {
    check_settings(report, node);
    let output = node.endpoint(OUTPUT);
    if interface(node) == Interface::Pins {
        check_no_register(report, node, output);
    }
    if let Some(output) = output {
        check_lanes(report, output);
    }
    let frequencies = output.map_or(Some(Vec::new()), |output| read_frequencies(report, output));
    let gap = report.number(node, "ti,frame-gap", 0..=u16::MAX.into());
    let board = Board {
        link_frequencies: frequencies.as_deref().unwrap_or_default(),
        csi_timing: node.has("ti,csi-timing"),
        frame_gap: FrameGap(gap.unwrap_or(0) as u16),
    };
    let timing = match node.child("video-timing") {
        Some(timing) => report.timing(timing, Node::only_cell),
        None if frequencies.is_some() => default_mode(report, node, &board),
        None => None,
    };
    if let Some(timing) = &timing {
        check_mode(report, node, &board, timing);
    }

    let mut stages = Vec::new();
    if let Some(source) = peer(node, INPUT).and_then(Node::device) {
        stages.push(Stage::new(source));
        stages[0].output = Some(Bus::FpdLink.to_string());
    }
    let mut stage = Stage::new(node);
    let clock = timing.map(|timing| format!(", {}", chip::link_frequency(timing.clock)));
    let clock = clock.unwrap_or_default();
    stage.mode = timing.as_ref().map(mode::describe);
    stage.output = Some(format!("{}, {} lanes{clock}", Bus::Csi2, chip::LANES));
    stages.push(stage);
    if let Some(receiver) = peer(node, OUTPUT) {
        check_receiver(report, receiver, timing);
        if let Some(output) = output {
            receivers::check(report, output, receiver);
        }
        stages.extend(receiver.device().map(Stage::new));
    }
    stages
}

fn interface(chip: Node<'_>) -> Interface {
    match chip.has("reg") {
        true => Interface::I2c,
        false => Interface::Pins,
    }
}

fn check_no_register(report: &mut Report, node: Node<'_>, output: Option<Node<'_>>) {
    for setting in Setting::ALL {
        let name = &*setting.name.to_string_lossy();
        let is_as_reset = match setting.reset {
            ResetValue::Absent => false,
            ResetValue::Cell(cell) => node.only_cell(name) == Some(cell),
            ResetValue::Text(text) => node.string(name) == Some(text),
        };
        if node.has(name) && !is_as_reset {
            let cause = format!("{setting} needs a register, and the chip has no `reg`");
            let fix = format!("{USE_A_BUS}, or do without `{name}`");
            report.fault(Rule::Property, node, cause, fix);
        }
    }
    if let Some(output) = output.filter(|output| !output.has("clock-noncontinuous")) {
        let cause = "a continuous clock needs a register, and the chip has no `reg`";
        let fix = format!("add `clock-noncontinuous` if the receiver allows it, or {USE_A_BUS}");
        report.warn(Rule::Lanes, output, cause, fix);
    }
}

fn check_settings(report: &mut Report, node: Node<'_>) {
    for name in ["vsync-active", "data-enable-active", "slew-rate"] {
        report.number(node, name, 0..=1);
    }
    report.number(node, "ti,eq-level", 0..=Equalizer::MAX.level().into());
    report.number(node, "ti,cmlout-swing", 0..=chip::MAX_CMLOUT_SWING);
    report.choice(node, "ti,serializer-mode", Serializer::ALL);
    report.choice(node, "ti,color-expansion", Omap::ALL);

    let because = "the chip overrides the CONFIG and EQ straps together";
    report.needs(node, "ti,serializer-mode", "ti,eq-level", because);
    report.needs(node, "ti,eq-level", "ti,serializer-mode", because);

    let fields = chip::CSI_TIMING_FIELDS;
    let found = node.cells("ti,csi-timing").count();
    if node.has("ti,csi-timing") && found != fields.len() {
        let cause = format!("`ti,csi-timing` has {found} values, not {}", fields.len());
        let fix = format!("give {}", fields.map(|(name, _)| name).join(", "));
        return report.fault(Rule::CsiTiming, node, cause, fix);
    }
    for (value, (name, max)) in node.cells("ti,csi-timing").zip(fields) {
        if value > max.into() {
            let cause = format!("{name} in `ti,csi-timing` is {value}");
            report.fault(
                Rule::CsiTiming,
                node,
                cause,
                format!("set it to 0 to {max}"),
            );
        }
    }
}

fn check_lanes(report: &mut Report, output: Node<'_>) {
    if !output.cells("data-lanes").eq(1..=chip::LANES) {
        let cause = format!(
            "{}, but the chip always uses both lanes, in order",
            lanes(output)
        );
        report.fault(Rule::Lanes, output, cause, "set `data-lanes = <1 2>`");
    }
    if output.cell("clock-lanes").is_some_and(|lane| lane != 0) {
        let cause = "`clock-lanes` is not 0, but the chip cannot move its clock lane";
        report.fault(Rule::Lanes, output, cause, "remove the property");
    }
    if output.has("lane-polarities") {
        let cause = "`lane-polarities` is set, but the chip cannot invert a lane";
        report.fault(
            Rule::Lanes,
            output,
            cause,
            "move it to the receiver's endpoint",
        );
    }
    check_bus_type(report, output);
}

fn lanes(endpoint: Node<'_>) -> String {
    let lanes = endpoint.cells("data-lanes").take(16);
    match lanes.map(|lane| lane.to_string()).collect::<Vec<_>>() {
        lanes if lanes.is_empty() => "`data-lanes` is missing".into(),
        lanes => format!("`data-lanes` is <{}>", lanes.join(" ")),
    }
}

fn check_bus_type(report: &mut Report, endpoint: Node<'_>) {
    let is_other = |&found: &u32| found != MEDIA_BUS_TYPE_CSI2_DPHY;
    if let Some(found) = endpoint.cell("bus-type").filter(is_other) {
        let cause = format!("`bus-type` is {found}, but the link is CSI-2 on D-PHY");
        let fix =
            format!("set it to MEDIA_BUS_TYPE_CSI2_DPHY, which is {MEDIA_BUS_TYPE_CSI2_DPHY}");
        report.fault(Rule::Bus, endpoint, cause, fix);
    }
}

pub(super) fn frequencies(endpoint: Node<'_>) -> impl Iterator<Item = Hertz> + '_ {
    let bytes = endpoint.bytes("link-frequencies").unwrap_or_default();
    let entries = bytes.chunks(8).filter_map(|entry| entry.try_into().ok());
    entries.map(|entry| Hertz(u64::from_be_bytes(entry)))
}

/// Returns `link-frequencies`, which is empty if absent; none if it is at fault.
fn read_frequencies(report: &mut Report, output: Node<'_>) -> Option<Vec<Hertz>> {
    let range = chip::LINK_FREQUENCY;
    let listed: Vec<_> = frequencies(output).collect();
    let outside = listed.iter().find(|&&entry| !range.contains(entry));
    let Some(bytes) = output.bytes("link-frequencies") else {
        return Some(listed);
    };
    let (cause, fix) = if bytes.is_empty() || bytes.len() % 8 != 0 || listed[0].0 >> 40 != 0 {
        let fix = "write it as `link-frequencies = /bits/ 64 <...>`";
        ("is not a list of 64-bit numbers".into(), fix)
    } else if let Some(entry) = outside {
        let fix = "list six times each pixel clock, which is half of a lane's bit rate";
        (format!("has {entry}, which is outside {range}"), fix)
    } else if listed.len() > chip::MAX_LINK_FREQUENCIES {
        let fix = "list fewer, or remove the property to allow all";
        (
            format!("has more than {} entries", chip::MAX_LINK_FREQUENCIES),
            fix,
        )
    } else {
        return Some(listed);
    };
    let cause = format!("`link-frequencies` {cause}");
    report.fault(Rule::LinkFrequency, output, cause, fix);
    None
}

fn default_mode(report: &mut Report, node: Node<'_>, board: &Board<'_>) -> Option<Timing> {
    let timing = board.default_mode();
    if let (None, Some(first)) = (timing, board.link_frequencies.first()) {
        report.fault(
            Rule::LinkFrequency,
            node,
            format!("`link-frequencies` starts with {first}, which fits no mode of Table 7"),
            "set it to six times the pixel clock, and describe the source in a `video-timing` node",
        );
    }
    timing
}

fn check_mode(report: &mut Report, node: Node<'_>, board: &Board<'_>, timing: &Timing) {
    let Err(error) = board.check_on(interface(node), timing) else {
        return;
    };
    let change = "make the source send another mode, and correct `video-timing`";
    let (rule, fix) = match error {
        ModeError::LinkFrequency(needed) => (Rule::LinkFrequency, add_frequency(needed)),
        ModeError::NeedsManualTiming => (
            Rule::CsiTiming,
            "add `ti,csi-timing`; `serdes plan` prints the D-PHY times that it must give".into(),
        ),
        ModeError::NeedsBus => (Rule::CsiTiming, format!("{USE_A_BUS}, or {change}")),
        ModeError::Clock(_) => (Rule::Clock, change.into()),
        _ => (Rule::Blanking, change.into()),
    };
    let cause = format!("for {}: {error}", mode::describe(timing));
    report.fault(rule, node, cause, fix);
}

fn add_frequency(needed: Hertz) -> String {
    format!("set `link-frequencies = /bits/ 64 <{}>`", needed.0)
}

fn check_receiver(report: &mut Report, input: Node<'_>, timing: Option<Timing>) {
    check_bus_type(report, input);
    if input.has("data-lanes") && input.cells("data-lanes").count() != chip::LANES as usize {
        let cause = format!("{}, but a DS90UR910Q sends on two lanes", lanes(input));
        report.fault(
            Rule::Lanes,
            input,
            cause,
            "list the two lanes that are wired",
        );
    }
    let listed: Vec<_> = frequencies(input).collect();
    let allowed = Board {
        link_frequencies: &listed,
        ..Board::default()
    };
    if let Some(Timing { clock, .. }) = timing.filter(|_| !listed.is_empty()) {
        if allowed.link_frequency_index(clock).is_none() {
            let needed = chip::link_frequency(clock);
            let cause = format!("the receiver's `link-frequencies` lacks {needed}");
            report.warn(Rule::LinkFrequency, input, cause, add_frequency(needed));
        }
    }
}
