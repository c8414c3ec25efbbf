// SPDX-License-Identifier: GPL-2.0

//! What a bridge accepts and sends, and the checks that follow from it.

use crate::format::{BusFormat, Signal};
use kapi::{graph::Endpoint, print::Alternatives};
use kapi_kms::{BusFlags, Config, ConnectorType, Edge, Input, Polarity, Timings};
use kernel::{fmt, prelude::*};
use wire::{ClockError, ClockRange, Depth, Hertz, Links, Mapping, Part, Picos};

/// What a bridge sends to the next one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    /// 7:1 LVDS lanes.
    Lvds(Mapping),
    /// Parallel RGB, to be sampled on this edge.
    Parallel(Depth, Edge),
    /// Parallel RGB on one pair, with an embedded clock.
    Serial(Depth),
}

/// The fixed properties of a bridge, as it is wired on its board.
///
/// It is plain data, so the bridge can go on answering from it once its driver has gone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Description {
    /// The chip, for its lock time and its setup and hold times.
    pub part: Part,
    /// The one format that the chip takes.
    pub input: BusFormat,
    /// How the input must be clocked. Without a DE polarity here, the sink's is passed on.
    pub input_flags: BusFlags,
    /// How many pixels go in and out on each clock.
    pub links: Links,
    /// The pixel clocks that the chip carries, over all its links.
    pub clock: ClockRange,
    /// What the chip sends.
    pub output: Output,
    /// Whether the driver's reports give the connector its status and hot-plug events.
    pub detects: bool,
}

/// The parts of a display mode that a bridge can object to.
#[derive(Clone, Copy)]
pub(crate) struct Mode {
    pub(crate) clock: Hertz,
    pub(crate) width: u16,
    pub(crate) height: u16,
    pub(crate) line_length: u16,
}

impl From<&kapi_kms::Mode> for Mode {
    fn from(mode: &kapi_kms::Mode) -> Self {
        let (width, height) = mode.active();
        Self {
            clock: Hertz::from_khz(mode.clock_khz()),
            width,
            height,
            line_length: mode.total().0,
        }
    }
}

/// Why a bridge cannot carry a mode, feed a sink or be fed by its source.
#[derive(Clone, Copy)]
pub(crate) enum Refusal {
    Clock(Mode, ClockError),
    OddLine(Mode),
    Format(Output, BusFormat),
    Source(BusFormat),
    Edge { output: Edge, sink: Edge },
    DataEnable,
}

impl Description {
    /// Describes a single-link use of `part` over its whole clock range, without detection.
    #[inline]
    pub const fn new(part: Part, input: BusFormat, output: Output) -> Self {
        Self {
            part,
            input,
            input_flags: BusFlags::NONE,
            links: Links::Single,
            clock: part.clock(),
            output,
            detects: false,
        }
    }

    /// Returns the input, as a panel behind the chip is to be presented.
    pub(crate) fn front(&self) -> Input {
        // The parts' limits are whole megahertz, below the 4 GHz that a `u32` holds.
        let khz = |Hertz(clock)| u32::try_from(clock).unwrap_or(u32::MAX) / 1_000;
        Input {
            format: self.input.0,
            flags: self.input_flags,
            min_clock_khz: khz(self.clock.min),
            max_clock_khz: khz(self.clock.max),
        }
    }

    pub(crate) fn config(&self, as_panel: bool) -> Config {
        let picos = |Picos(time)| u32::try_from(time).unwrap_or(u32::MAX);
        Config {
            connector_type: match self.output {
                Output::Parallel(..) => ConnectorType::Dpi,
                Output::Lvds(_) | Output::Serial(_) => ConnectorType::Lvds,
            },
            timings: self.part.setup_and_hold().map(|(setup, hold)| Timings {
                flags: self.input_flags,
                setup_ps: picos(setup),
                hold_ps: picos(hold),
                // Plain RGB888 is for logic that makes the pairs itself.
                dual_link: self.links == Links::Dual && self.input != BusFormat::RGB888_1X24,
            }),
            detects: self.detects,
            as_panel: as_panel.then(|| match self.input.signal() {
                Signal::Lvds(_) => ConnectorType::Lvds,
                _ => ConnectorType::Dpi,
            }),
        }
    }

    pub(crate) fn check_mode(&self, mode: Mode) -> Result<(), Refusal> {
        let clock = self.clock.check(mode.clock);
        clock.map_err(|error| Refusal::Clock(mode, error))?;
        if self.links == Links::Dual && (mode.width | mode.line_length) & 1 != 0 {
            return Err(Refusal::OddLine(mode));
        }
        Ok(())
    }

    /// A parallel sink of another depth has the low bits left open or tied off.
    pub(crate) fn check_format(&self, sink: BusFormat) -> Result<(), Refusal> {
        match (self.output, sink.signal()) {
            (_, Signal::Unstated) => Ok(()),
            (Output::Lvds(sent), Signal::Lvds(wanted)) if sent.feeds(wanted) => Ok(()),
            (Output::Parallel(..) | Output::Serial(_), Signal::Parallel(_)) => Ok(()),
            _ => Err(Refusal::Format(self.output, sink)),
        }
    }

    /// Returns the flags for the input, given those of the sink.
    pub(crate) fn check_flags(&self, flags: BusFlags) -> Result<BusFlags, Refusal> {
        // What a chip that is strapped for an active-low DE sends is not public.
        if self
            .input_flags
            .contains(BusFlags::data_enable(Polarity::High))
            && flags.contains(BusFlags::data_enable(Polarity::Low))
        {
            return Err(Refusal::DataEnable);
        }
        match (self.output, flags.edge()) {
            (Output::Parallel(_, output), Some(sink)) if output != sink => {
                Err(Refusal::Edge { output, sink })
            }
            _ => Ok(self.input_flags.or_data_enable_of(flags)),
        }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Clock(Mode { width, height, .. }, error) => {
                write!(f, "mode {width}x{height} refused: {error}")
            }
            Self::OddLine(mode) => write!(
                f,
                "mode {}x{} refused: a dual link needs an even width and line length, not {} in {}",
                mode.width, mode.height, mode.width, mode.line_length
            ),
            Self::Format(output, sink) => {
                let carried = match output {
                    Output::Lvds(mapping) => mapping.name(),
                    Output::Parallel(..) | Output::Serial(_) => "parallel RGB",
                };
                f.write_fmt(fmt!(
                    "format refused: the sink takes {}, but the link carries {}",
                    sink,
                    carried
                ))
            }
            Self::Source(input) => f.write_fmt(fmt!(
                "format refused: the source offers parallel RGB, but the chip needs {}",
                input
            )),
            Self::Edge { output, sink } => write!(
                f,
                "clock edge refused: the sink samples on the {} edge, \
                 but the data is valid on the {}",
                sink.name(),
                output.name()
            ),
            Self::DataEnable => f.write_str(
                "DE polarity refused: the sink takes it active low, but the link carries it high",
            ),
        }
    }
}

/// Reads an endpoint's `data-mapping`. Reports one that `part` cannot carry.
///
/// The default is the JEIDA mapping that uses all the part's lanes.
pub fn read_mapping(endpoint: &Endpoint<'_>, part: Part) -> Result<Mapping> {
    let Some(name) = endpoint.string(c"data-mapping")? else {
        return Ok(match part.depth() {
            Depth::Rgb666 => Mapping::Jeida18,
            _ => Mapping::Jeida24,
        });
    };
    let allowed = part.mappings();
    let mapping = Mapping::from_name(name).filter(|mapping| allowed.contains(mapping));
    mapping.ok_or_else(|| {
        endpoint.reject(fmt!(
            "data-mapping is {}; for a {} it must be {}",
            name,
            part,
            Alternatives(allowed.iter())
        ))
    })
}

#[cfg(CONFIG_SERDES_KUNIT_TEST)]
#[kunit_tests(serdes_drm_description)]
mod tests {
    use super::*;

    const fn code(code: u32) -> BusFormat {
        BusFormat(kapi_kms::BusFormat(code))
    }

    // From `include/uapi/linux/media-bus-format.h`.
    const FIXED: BusFormat = code(0x0001);
    const RGB666: BusFormat = code(0x1009);
    const RGB888: BusFormat = code(0x100a);
    const JEIDA_18: BusFormat = code(0x1010);
    const VESA_24: BusFormat = code(0x1011);
    const JEIDA_24: BusFormat = code(0x1012);
    const YUYV: BusFormat = code(0x2011);

    fn sending(output: Output) -> Description {
        Description::new(Part::Ds90cr286a, FIXED, output)
    }

    fn feeds_just(output: Output, sinks: &[BusFormat]) -> bool {
        let feeds = |sink| sending(output).check_format(sink).is_ok();
        let stated = [RGB666, RGB888, JEIDA_18, VESA_24, JEIDA_24, YUYV];
        feeds(FIXED) && feeds(code(0)) && stated.iter().all(|s| feeds(*s) == sinks.contains(s))
    }

    #[test]
    fn mappings() {
        let lvds = Output::Lvds;
        assert!(feeds_just(lvds(Mapping::Jeida18), &[JEIDA_18]));
        assert!(feeds_just(lvds(Mapping::Jeida24), &[JEIDA_18, JEIDA_24]));
        assert!(feeds_just(lvds(Mapping::Vesa24), &[VESA_24]));
    }

    #[test]
    fn depths() {
        let parallel = |depth| Output::Parallel(depth, Edge::Rising);
        assert!(feeds_just(parallel(Depth::Rgb888), &[RGB666, RGB888]));
        assert!(feeds_just(parallel(Depth::Rgb666), &[RGB666, RGB888]));
        assert!(feeds_just(Output::Serial(Depth::Rgb666), &[RGB666, RGB888]));
    }

    #[test]
    fn only_data_enable_crosses_a_link() {
        let receiver = sending(Output::Parallel(Depth::Rgb888, Edge::Rising));
        let low = BusFlags::data_enable(Polarity::Low);
        let high = BusFlags::data_enable(Polarity::High);
        let sink = BusFlags::sample(Edge::Rising) | low;
        assert_eq!(receiver.check_flags(sink).ok(), Some(low));
        assert!(receiver
            .check_flags(BusFlags::sample(Edge::Falling))
            .is_err());

        let strapped = |input_flags| Description {
            input_flags,
            ..receiver
        };
        assert_eq!(strapped(low).check_flags(high).ok(), Some(low));
        assert!(strapped(high).check_flags(low).is_err());
    }

    #[test]
    fn dual_links_carry_whole_pairs() {
        let carries = |links, width, line_length| {
            let description = Description {
                links,
                ..sending(Output::Lvds(Mapping::Jeida24))
            };
            let mode = Mode {
                clock: Hertz::from_mhz(60),
                width,
                height: 768,
                line_length,
            };
            description.check_mode(mode).is_ok()
        };
        assert!(carries(Links::Dual, 1024, 1344));
        assert!(!carries(Links::Dual, 1023, 1344));
        assert!(!carries(Links::Dual, 1024, 1343));
        assert!(carries(Links::Single, 1023, 1343));
    }
}
