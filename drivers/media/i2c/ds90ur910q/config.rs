// SPDX-License-Identifier: GPL-2.0

//! The devicetree, parsed once.

use kapi::{graph::Endpoint, print::Alternatives, property::Node};
use kapi_v4l2::{dv::Polarity, mbus};
use kernel::prelude::*;
use wire::{
    ds90ur910q::{
        self as part, Board, Equalizer, FrameGap, ModeError, Omap, Serializer, MAX_CMLOUT_SWING,
        MAX_LINK_FREQUENCIES,
    },
    Axis, Hertz, Part, Timing,
};

const INPUT_PORT: u32 = 0;
const OUTPUT_PORT: u32 = 1;
const POLARITIES: [(u32, Polarity); 2] = [(0, Polarity::Low), (1, Polarity::High)];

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

pub(crate) struct Config {
    pub(crate) settings: Settings,
    pub(crate) lanes: mbus::Csi2,
    pub(crate) initial_timing: Timing,
    /// Whether the source is a subdevice, which sends nothing until it is started.
    pub(crate) has_upstream: bool,
    link_frequencies: KVec<Hertz>,
}

impl Config {
    pub(crate) fn parse(node: &Node<'_>) -> Result<Self> {
        report_unknown(node);
        check_address(node)?;
        let output = node.required_endpoint(OUTPUT_PORT)?;
        let lanes = lanes(&output)?;
        let link_frequencies = link_frequencies(&output)?;
        let settings = Settings::parse(node, lanes.clock())?;

        let board = settings.board(&link_frequencies);
        let (origin, timing) = match node.child(c"video-timing") {
            Some(child) => (child.clone(), video_timing(&child)?),
            None => (node.clone(), default_timing(&output, &board)?),
        };
        if let Err(fault) = check(&board, &timing) {
            // A gap that needs the front porch too is a fault, but not one that may cost the probe.
            let v = Axis::with_blanking(timing.v.active, timing.v.blanking());
            if check(&board, &Timing { v, ..timing }).is_err() {
                return Err(origin.reject(fmt!("{timing}: {fault}")));
            }
            origin.warn(fmt!("{timing}: {fault}"));
        }

        Ok(Self {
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
            false => check(&self.settings.board(&self.link_frequencies), timing),
        }
    }
}

/// The one copy of [`Board::check`], which is large and inline.
#[inline(never)]
fn check(board: &Board<'_>, timing: &Timing) -> Result<(), ModeError> {
    board.check(timing).map(drop)
}

impl Settings {
    fn parse(node: &Node<'_>, clock: mbus::Clock) -> Result<Self> {
        let omaps = [Omap::Replicate, Omap::ZeroIfBlack, Omap::Zero].map(|o| (o.name(), o));
        let frame_gap = node.u32_in(c"ti,frame-gap", 0..=u16::MAX.into())?;
        Ok(Self {
            input: input(node)?,
            omap: node.string_choice(c"ti,color-expansion", &omaps)?,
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

    fn board<'a>(&self, link_frequencies: &'a [Hertz]) -> Board<'a> {
        Board {
            link_frequencies,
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

    const OUTPUT: &[&str] = &[
        "bus-type",
        "clock-lanes",
        "clock-noncontinuous",
        "data-lanes",
        "lane-polarities",
        "link-frequencies",
        "remote-endpoint",
    ];
    for (port, known) in [
        (INPUT_PORT, &["remote-endpoint"][..]),
        (OUTPUT_PORT, OUTPUT),
    ] {
        if let Some(endpoint) = node.endpoint(port) {
            endpoint.report_unknown(known);
            if let Some(port) = endpoint.port() {
                port.report_unknown(&["endpoint*"]);
            }
        }
    }
}

fn check_address(node: &Node<'_>) -> Result {
    let allowed = Part::Ds90ur910q.addresses();
    match node.u32(c"reg")? {
        Some(reg) if !allowed.iter().any(|&address| reg == address.into()) => {
            Err(node.reject(fmt!(
                "reg is {reg:#x}; the ID pins give {}",
                Alternatives(allowed.iter().map(Address))
            )))
        }
        _ => Ok(()),
    }
}

struct Address<'a>(&'a u8);

impl core::fmt::Display for Address<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "{:#x}", self.0)
    }
}

fn lanes(output: &Endpoint<'_>) -> Result<mbus::Csi2> {
    const CSI2_DPHY: u32 = 4;

    output.u32_choice(c"bus-type", &[(CSI2_DPHY, ())])?;
    output.u32_choice(c"clock-lanes", &[(0, ())])?;
    match output.array::<u32, 2>(c"data-lanes")? {
        Some([1, 2]) => {}
        Some([a, b]) => {
            return Err(output.reject(fmt!("data-lanes is <{a} {b}>; it must be <1 2>")));
        }
        None => return Err(output.missing(c"data-lanes")),
    }
    if output.has(c"lane-polarities") {
        return Err(output.reject(fmt!("lane-polarities is set; the chip cannot invert lanes")));
    }
    let stops = |end: &Endpoint<'_>| end.has(c"clock-noncontinuous");
    if output.remote().is_some_and(|remote| stops(&remote)) && !stops(output) {
        output.warn(fmt!(
            "clock-noncontinuous is only in the receiver's endpoint; the clock is continuous"
        ));
    }
    mbus::Csi2::from_endpoint(output)
}

fn link_frequencies(output: &Endpoint<'_>) -> Result<KVec<Hertz>> {
    let mut room = [0; MAX_LINK_FREQUENCIES];
    let values = output.u64s(c"link-frequencies", &mut room)?;
    let mut frequencies = KVec::with_capacity(values.len(), GFP_KERNEL)?;
    for &value in values {
        let frequency = Hertz(value);
        let allowed = part::LINK_FREQUENCY;
        if !allowed.contains(frequency) {
            return Err(output.reject(fmt!(
                "link-frequencies has {frequency}; each must be {allowed}"
            )));
        }
        frequencies
            .push_within_capacity(frequency)
            .map_err(|_| ENOMEM)?;
    }
    Ok(frequencies)
}

fn input(node: &Node<'_>) -> Result<Option<Input>> {
    use Serializer::*;

    let serializers = [Normal, Filtered, Gen2, Gen1].map(|s| (s.name(), s));
    let serializer = node.string_choice(c"ti,serializer-mode", &serializers)?;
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
    let Some(cells) = node.array::<u32, 9>(c"ti,csi-timing")? else {
        return Ok(None);
    };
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
    let read = |name| node.u32(name)?.ok_or_else(|| node.missing(name));
    Ok(Timing {
        clock: Hertz(read(c"clock-frequency")?.into()),
        h: Axis::new(
            read(c"hactive")?,
            read(c"hfront-porch")?,
            read(c"hsync-len")?,
            read(c"hback-porch")?,
        ),
        v: Axis::new(
            read(c"vactive")?,
            read(c"vfront-porch")?,
            read(c"vsync-len")?,
            read(c"vback-porch")?,
        ),
    })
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
