// SPDX-License-Identifier: GPL-2.0

//! The devicetree, parsed once.

use kapi::{graph::Endpoint, property::Node};
use kapi_v4l2::{dv::Polarity, mbus};
use kernel::prelude::*;
use wire::{
    ds90ur910q::{
        self as part, Board, Equalizer, FrameGap, Interface, ModeError, Omap, ResetValue,
        Serializer, Setting, MAX_CMLOUT_SWING, MAX_LINK_FREQUENCIES,
    },
    Axis, Hertz, Part, Timing,
};

const INPUT_PORT: u32 = 0;
const OUTPUT_PORT: u32 = 1;
const POLARITIES: [(u32, Polarity); 2] = [(0, Polarity::Low), (1, Polarity::High)];

const OMAPS: [(&str, Omap); 3] = [
    (Omap::Replicate.name(), Omap::Replicate),
    (Omap::ZeroIfBlack.name(), Omap::ZeroIfBlack),
    (Omap::Zero.name(), Omap::Zero),
];

const SERIALIZERS: [(&str, Serializer); 4] = [
    (Serializer::Normal.name(), Serializer::Normal),
    (Serializer::Filtered.name(), Serializer::Filtered),
    (Serializer::Gen2.name(), Serializer::Gen2),
    (Serializer::Gen1.name(), Serializer::Gen1),
];

/// The edge rate of LOCK and PASS.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Slew {
    Normal,
    Fast,
}

/// What takes the place of the CONFIG and EQ straps.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Input {
    pub(crate) serializer: Serializer,
    pub(crate) equalizer: Equalizer,
}

/// What the board asks of the registers. Where it is silent, they stay as the chip has them.
#[derive(Clone, Copy)]
pub(crate) struct Settings {
    /// [`None`] leaves the straps in charge.
    pub(crate) input: Option<Input>,
    pub(crate) omap: Option<Omap>,
    pub(crate) vsync: Polarity,
    pub(crate) data_enable: Option<Polarity>,
    pub(crate) clock: mbus::Clock,
    pub(crate) frame_gap: Option<FrameGap>,
    pub(crate) slew: Option<Slew>,
    pub(crate) cmlout_swing: Option<u32>,
    /// In the order of [`part::CSI_TIMING_FIELDS`].
    pub(crate) csi_timing: Option<[u8; 9]>,
}

/// `link-frequencies`: the first `count` of `values`.
#[derive(Clone, Copy)]
struct LinkFrequencies {
    values: [Hertz; MAX_LINK_FREQUENCIES],
    count: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Config {
    pub(crate) interface: Interface,
    pub(crate) settings: Settings,
    pub(crate) lanes: mbus::Csi2,
    pub(crate) initial_timing: Timing,
    /// Whether the source is a subdevice, which sends nothing until it is started.
    pub(crate) has_upstream: bool,
    link_frequencies: LinkFrequencies,
}

impl Config {
    // Inlined, its result would be moved about byte by byte.
    #[inline(never)]
    pub(crate) fn parse(node: &Node<'_>, interface: Interface) -> Result<Self> {
        report_unknown(node);
        match interface {
            Interface::I2c => check_address(node)?,
            Interface::Pins => check_no_register(node)?,
        }
        let output = node.required_endpoint(OUTPUT_PORT)?;
        let lanes = lanes(&output, interface)?;
        let link_frequencies = link_frequencies(&output)?;
        let settings = Settings::parse(node, lanes.clock())?;

        let board = settings.board(&link_frequencies);
        let child = node.child(c"video-timing");
        let (origin, timing) = match &child {
            Some(child) => (child, video_timing(child)?),
            None => (node, default_timing(&output, &board)?),
        };
        if let Err(fault) = check(&board, interface, &timing) {
            // A gap that needs the front porch too is a fault, but not one that may cost the probe.
            let v = Axis::with_blanking(timing.v.active, timing.v.blanking());
            if check(&board, interface, &Timing { v, ..timing }).is_err() {
                return Err(origin.reject(fmt!("{timing}: {fault}")));
            }
            origin.warn(fmt!("{timing}: {fault}"));
        }

        Ok(Self {
            interface,
            settings,
            lanes,
            initial_timing: timing,
            has_upstream: upstream(node)?.is_some(),
            link_frequencies,
        })
    }

    /// Checks that the board can carry `timing`.
    pub(crate) fn check(&self, timing: &Timing) -> Result<(), ModeError> {
        match *timing == self.initial_timing {
            true => Ok(()),
            false => check(
                &self.settings.board(&self.link_frequencies),
                self.interface,
                timing,
            ),
        }
    }
}

/// The one copy of [`Board::check`], which is large and inline.
#[inline(never)]
fn check(board: &Board<'_>, interface: Interface, timing: &Timing) -> Result<(), ModeError> {
    board.check_on(interface, timing).map(drop)
}

impl Settings {
    fn parse(node: &Node<'_>, clock: mbus::Clock) -> Result<Self> {
        let frame_gap = node.u32_in(c"ti,frame-gap", 0..=u16::MAX.into())?;
        Ok(Self {
            input: input(node)?,
            omap: node.string_choice(c"ti,color-expansion", &OMAPS)?,
            vsync: node
                .u32_choice(c"vsync-active", &POLARITIES)?
                .unwrap_or(Polarity::Low),
            data_enable: node.u32_choice(c"data-enable-active", &POLARITIES)?,
            clock,
            frame_gap: frame_gap.map(|gap| FrameGap(gap as u16)),
            slew: node.u32_in(c"slew-rate", 0..=1)?.map(|rate| match rate {
                0 => Slew::Normal,
                _ => Slew::Fast,
            }),
            cmlout_swing: node.u32_in(c"ti,cmlout-swing", 0..=MAX_CMLOUT_SWING)?,
            csi_timing: csi_timing(node)?,
        })
    }

    fn board<'a>(&self, listed: &'a LinkFrequencies) -> Board<'a> {
        Board {
            link_frequencies: listed.values.get(..listed.count).unwrap_or_default(),
            csi_timing: self.csi_timing.is_some(),
            frame_gap: self.frame_gap.unwrap_or_default(),
        }
    }
}

/// Returns the input endpoint, if it leads to a source that Linux drives.
pub(crate) fn upstream<'a>(node: &Node<'a>) -> Result<Option<Endpoint<'a>>> {
    let Some(endpoint) = node.endpoint(INPUT_PORT) else {
        return Ok(None);
    };
    let source = endpoint.remote().and_then(|remote| remote.device());
    let source = source.ok_or_else(|| endpoint.missing(c"remote-endpoint"))?;
    Ok(source.is_available().then_some(endpoint))
}

/// Names whatever the binding does not have, in each node that it describes.
fn report_unknown(node: &Node<'_>) {
    node.report_unknown(&[
        "bist-gpio",
        "bist-gpios",
        "data-enable-active",
        "lock-gpio",
        "lock-gpios",
        "pass-gpio",
        "pass-gpios",
        "port@0",
        "port@1",
        "ports",
        "powerdown-gpio",
        "powerdown-gpios",
        "slew-rate",
        "ti,cmlout-swing",
        "ti,color-expansion",
        "ti,csi-timing",
        "ti,eq-level",
        "ti,frame-gap",
        "ti,serializer-mode",
        "vdd-supply",
        "vddio-supply",
        "video-timing",
        "vsync-active",
    ]);
    if let Some(timing) = node.child(c"video-timing") {
        timing.report_unknown(&[
            "clock-frequency",
            "hactive",
            "hback-porch",
            "hfront-porch",
            "hsync-len",
            "vactive",
            "vback-porch",
            "vfront-porch",
            "vsync-len",
        ]);
    }
    if let Some(ports) = node.child(c"ports") {
        ports.report_unknown(&["port@0", "port@1"]);
    }

    report_unknown_in_port(node, INPUT_PORT, &["remote-endpoint"]);
    report_unknown_in_port(
        node,
        OUTPUT_PORT,
        &[
            "bus-type",
            "clock-lanes",
            "clock-noncontinuous",
            "data-lanes",
            "lane-polarities",
            "link-frequencies",
            "remote-endpoint",
        ],
    );
}

fn report_unknown_in_port(node: &Node<'_>, port: u32, known: &[&str]) {
    if let Some(endpoint) = node.endpoint(port) {
        endpoint.report_unknown(known);
        if let Some(port) = endpoint.port() {
            port.report_unknown(&["endpoint*"]);
        }
    }
}

fn check_address(node: &Node<'_>) -> Result {
    let allowed = Part::Ds90ur910q.addresses();
    match node.u32(c"reg")? {
        Some(reg) if !allowed.iter().any(|&address| reg == address.into()) => Err(node.reject(
            fmt!("reg is {reg:#x}; the ID pins give 0x3c, 0x3d, 0x36 or 0x37"),
        )),
        _ => Ok(()),
    }
}

/// Refuses whatever a chip with no bus cannot be told.
fn check_no_register(node: &Node<'_>) -> Result {
    if node.has(c"reg") {
        return Err(node.reject(fmt!("reg is set, but the node is not on an I2C bus")));
    }
    for setting in Setting::ALL.iter().filter(|setting| node.has(setting.name)) {
        let is_as_reset = match setting.reset {
            ResetValue::Absent => false,
            ResetValue::Cell(cell) => node.u32(setting.name)? == Some(cell),
            ResetValue::Text(text) => node.string(setting.name)? == Some(text),
        };
        if !is_as_reset {
            return Err(node.reject(fmt!(
                "{setting} needs a register, and so a chip on I2C, with a reg"
            )));
        }
    }
    Ok(())
}

fn lanes(output: &Endpoint<'_>, interface: Interface) -> Result<mbus::Csi2> {
    const CSI2_DPHY: u32 = 4;

    output.u32_choice(c"bus-type", &[(CSI2_DPHY, ())])?;
    output.u32_choice(c"clock-lanes", &[(0, ())])?;
    let mut order = [0; 2];
    if !output.cells(c"data-lanes", &mut order)? {
        return Err(output.missing(c"data-lanes"));
    }
    if order != [1, 2] {
        let [a, b] = order;
        return Err(output.reject(fmt!("data-lanes is <{a} {b}>; it must be <1 2>")));
    }
    if output.has(c"lane-polarities") {
        return Err(output.reject(fmt!("lane-polarities is set; the chip cannot invert lanes")));
    }
    let lanes = mbus::Csi2::from_endpoint(output)?;
    let stops = |end: &Endpoint<'_>| end.has(c"clock-noncontinuous");
    if stops(output) {
        return Ok(lanes);
    }
    if interface == Interface::Pins {
        output.warn(fmt!(
            "clock-noncontinuous is missing; a continuous clock needs a chip on I2C, so it stops"
        ));
        return Ok(lanes.with_clock(mbus::Clock::NonContinuous));
    }
    if output.remote().is_some_and(|remote| stops(&remote)) {
        output.warn(fmt!(
            "clock-noncontinuous is only in the receiver's endpoint; the clock is continuous"
        ));
    }
    Ok(lanes)
}

fn link_frequencies(output: &Endpoint<'_>) -> Result<LinkFrequencies> {
    let mut room = [0; MAX_LINK_FREQUENCIES];
    let found = output.u64s(c"link-frequencies", &mut room)?;
    let mut values = [Hertz(0); MAX_LINK_FREQUENCIES];
    for (frequency, &value) in values.iter_mut().zip(found) {
        *frequency = Hertz(value);
        let allowed = &part::LINK_FREQUENCY;
        if !allowed.contains(*frequency) {
            return Err(output.reject(fmt!(
                "link-frequencies has {}; each must be {}",
                *frequency,
                *allowed
            )));
        }
    }
    let count = found.len();
    Ok(LinkFrequencies { values, count })
}

fn input(node: &Node<'_>) -> Result<Option<Input>> {
    let serializer = node.string_choice(c"ti,serializer-mode", &SERIALIZERS)?;
    let level = node.u32_in(c"ti,eq-level", 0..=Equalizer::MAX.level().into())?;
    match (serializer, level.and_then(Equalizer::new)) {
        (Some(serializer), Some(equalizer)) => Ok(Some(Input {
            serializer,
            equalizer,
        })),
        (None, None) => Ok(None),
        _ => Err(node.reject(fmt!(
            "ti,serializer-mode and ti,eq-level override the straps together; give both or neither"
        ))),
    }
}

fn csi_timing(node: &Node<'_>) -> Result<Option<[u8; 9]>> {
    let mut cells = [0; 9];
    if !node.cells(c"ti,csi-timing", &mut cells)? {
        return Ok(None);
    }
    let mut fields = [0; 9];
    for ((field, &cell), &(name, max)) in
        fields.iter_mut().zip(&cells).zip(&part::CSI_TIMING_FIELDS)
    {
        *field = u8::try_from(cell)
            .ok()
            .filter(|&v| v <= max)
            .ok_or_else(|| {
                node.reject(fmt!(
                    "ti,csi-timing's {name} is {cell}; it must be 0 to {max}"
                ))
            })?;
    }
    Ok(Some(fields))
}

fn video_timing(node: &Node<'_>) -> Result<Timing> {
    let axis = |names: &[&CStr; 4]| -> Result<Axis> {
        let mut parts = [0; 4];
        for (part, name) in parts.iter_mut().zip(names) {
            *part = required_cell(node, name)?;
        }
        let [active, front_porch, sync, back_porch] = parts;
        Ok(Axis::new(active, front_porch, sync, back_porch))
    };
    Ok(Timing {
        clock: Hertz(required_cell(node, c"clock-frequency")?.into()),
        h: axis(&[c"hactive", c"hfront-porch", c"hsync-len", c"hback-porch"])?,
        v: axis(&[c"vactive", c"vfront-porch", c"vsync-len", c"vback-porch"])?,
    })
}

fn required_cell(node: &Node<'_>, name: &CStr) -> Result<u32> {
    node.u32(name)?.ok_or_else(|| node.missing(name))
}

fn default_timing(output: &Endpoint<'_>, board: &Board<'_>) -> Result<Timing> {
    board.default_mode().ok_or_else(|| {
        let first = board.link_frequencies.first().copied().unwrap_or_default();
        output.reject(fmt!(
            "link-frequencies starts with {first}, which is not 6 times the pixel clock of a \
             known mode; correct it or add a video-timing node"
        ))
    })
}
