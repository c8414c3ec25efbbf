// SPDX-License-Identifier: GPL-2.0

//! What passes from one part to the next, short of the pixels themselves.

use crate::bindings::serdes_sim_image;
use core::{fmt, ops};
use wire::{Depth, Hertz, Micros, Rgb};

/// Microseconds since boot.
#[derive(Clone, Copy, Default, Eq, Ord, PartialEq, PartialOrd)]
pub(crate) struct Time(pub(crate) u64);

impl ops::Add<Micros> for Time {
    type Output = Self;

    fn add(self, time: Micros) -> Self {
        Self(self.0.saturating_add(time.0.into()))
    }
}

/// The clock edge on which data, or its first half, is valid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Edge {
    Rising,
    Falling,
}

impl Edge {
    pub(crate) fn rising_if(rising: bool) -> Self {
        if rising {
            Self::Rising
        } else {
            Self::Falling
        }
    }
}

/// A picture's width and height, each 1 to [`Size::MAX`].
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Size {
    pub(crate) width: usize,
    pub(crate) height: usize,
}

impl Size {
    const MAX: u32 = crate::bindings::SERDES_SIM_MAX_SIZE;

    pub(crate) fn new(width: u32, height: u32) -> Option<Self> {
        let allowed = 1..=Self::MAX;
        (allowed.contains(&width) && allowed.contains(&height)).then_some(Self {
            width: width as usize,
            height: height as usize,
        })
    }
}

/// A picture's size, and the pixel clocks in a line's blanking and in a whole frame.
#[derive(Clone, Copy)]
pub(crate) struct Raster {
    pub(crate) size: Size,
    pub(crate) hblank: u32,
    pub(crate) clocks: u64,
}

impl Raster {
    /// Returns `None` if the size is out of range, or either axis has no blanking.
    pub(crate) fn new([hactive, htotal, vactive, vtotal]: [u32; 4]) -> Option<Self> {
        (htotal > hactive && vtotal > vactive).then_some(Self {
            size: Size::new(hactive, vactive)?,
            hblank: htotal.saturating_sub(hactive),
            clocks: u64::from(htotal) * u64::from(vtotal),
        })
    }
}

/// The families of FPD-Link II serializer in the DS90UR910Q's Table 1.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Serializer {
    Normal,
    Gen2,
    Gen1,
}

impl Serializer {
    pub(crate) const NAMES: &[(&str, Self)] = &[
        ("24-bit", Self::Normal),
        ("18-bit-gen2", Self::Gen2),
        ("18-bit-gen1", Self::Gen1),
    ];

    pub(crate) fn depth(self) -> Depth {
        match self {
            Self::Normal => Depth::Rgb888,
            Self::Gen2 | Self::Gen1 => Depth::Rgb666,
        }
    }
}

/// What a camera's serializer sends.
#[derive(Clone, Copy)]
pub(crate) struct FpdLink {
    pub(crate) raster: Raster,
    pub(crate) serializer: Serializer,
    /// The lines between the picture and VS.
    pub(crate) front_porch: u32,
    pub(crate) vsync_high: bool,
    pub(crate) de_low: bool,
    pub(crate) timing_fault: bool,
    pub(crate) bist: bool,
}

/// What fills the two low bits of each component of 18-bit video.
#[derive(Clone, Copy)]
pub(crate) enum Omap {
    TopBits,
    OnesUnlessComponentIsZero,
    OnesUnlessPixelIsZero,
    Zeros,
}

impl Omap {
    pub(crate) fn expand(self, rgb: Rgb) -> Rgb {
        let sent = rgb.components().map(|component| component & 0xfc);
        let [red, green, blue] = sent.map(|component| match self {
            Self::TopBits => component | component >> 6,
            Self::OnesUnlessComponentIsZero if component != 0 => component | 3,
            Self::OnesUnlessPixelIsZero if sent != [0; 3] => component | 3,
            _ => component,
        });
        Rgb::new(red, green, blue)
    }
}

/// Where a CSI-2 stream's pixels come from.
#[derive(Clone, Copy)]
pub(crate) enum Content {
    Camera {
        /// How 18 bits become 24, if the serializer sends 18.
        widen: Option<Omap>,
        bit_errors: bool,
    },
    Pattern,
}

/// What a DS90UR910Q sends.
#[derive(Clone, Copy)]
pub(crate) struct Stream {
    pub(crate) size: Size,
    pub(crate) content: Content,
    pub(crate) continuous_clock: bool,
    pub(crate) channel: u32,
}

/// The kind of bus or cable, and what a receiver can tell from it without decoding.
#[derive(Clone, Copy)]
pub(crate) enum Form {
    Parallel(Edge),
    Ddr(Edge),
    Lanes,
    Serial,
    /// A source subdevice's leave for its camera to run, and what a sensor's has set it to.
    Run(Option<serdes_sim_image>),
    FpdLink(FpdLink),
    Csi(Stream),
}

#[derive(Clone, Copy)]
pub(crate) struct Signal {
    /// The clock on the wires, or 0 where it is unknown.
    pub(crate) clock: Hertz,
    pub(crate) form: Form,
}

/// Why no picture gets past a part.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Dark {
    Off,
    Stopped,
    NoInput,
    WrongInput,
    NoClock,
    ClockRange(Hertz),
    Locking,
    OutputsOff,
    NoBacklight,
    Asleep,
    WrongSerializer,
    CableLoss,
    Bist,
    Polarity,
    Ulps,
    Waking,
    ShortBlanking,
    CsiTiming,
    LinkFrequency,
    ClockMode,
    Starting,
    WokeEarly,
    WrongStrap,
    UnlistedMode,
    LongFrameGap,
    Channel,
}

impl fmt::Display for Dark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Off => "off",
            Self::Stopped => "stopped",
            Self::NoInput => "no-input",
            Self::WrongInput => "wrong-input",
            Self::NoClock => "no-clock",
            Self::ClockRange(_) => "clock-range",
            Self::Locking => "locking",
            Self::OutputsOff => "outputs-off",
            Self::NoBacklight => "no-backlight",
            Self::Asleep => "asleep",
            Self::WrongSerializer => "wrong-serializer",
            Self::CableLoss => "cable-loss",
            Self::Bist => "bist",
            Self::Polarity => "wrong-polarity",
            Self::Ulps => "ulps",
            Self::Waking => "leaving-ulps",
            Self::ShortBlanking => "short-blanking",
            Self::CsiTiming => "needs-csi-timing",
            Self::LinkFrequency => "wrong-link-frequency",
            Self::ClockMode => "wrong-clock-mode",
            Self::Starting => "starting",
            Self::WokeEarly => "woke-too-early",
            Self::WrongStrap => "wrong-strap",
            Self::UnlistedMode => "unlisted-mode",
            Self::LongFrameGap => "long-frame-gap",
            Self::Channel => "wrong-channel",
        })
    }
}

pub(crate) type Output = Result<Signal, Dark>;
