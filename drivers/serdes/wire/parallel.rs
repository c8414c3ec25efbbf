// SPDX-License-Identifier: GPL-2.0

//! What the four pin-only parts carry as a camera's parallel bus.
//!
//! They pass bits on without knowing what they mean, so the limits are the number of lines and
//! [`Part::clock`].
//!
//! ```
//! use wire::parallel::{Bus, BusFormat};
//! use wire::Part;
//!
//! let bus = Bus::new(Part::Ds99r101, None, 0).unwrap();
//! assert_eq!(
//!     bus.check(BusFormat::RGB888).unwrap_err().to_string(),
//!     "RGB888_1X24 needs 24 data lines; the DS99R101 carries at most 16"
//! );
//! ```

use crate::part::named;
use crate::units::div_round;
use crate::{Hertz, Part};
use core::fmt;

/// The devicetree's `bus-type` for a bus with sync lines.
pub const BUS_TYPE_PARALLEL: u32 = 5;
/// The devicetree's `bus-type` for a bus whose syncs are codes in the data.
pub const BUS_TYPE_BT656: u32 = 6;

/// The most pixels in a line, and lines in a frame. The chips have no such limit.
pub const MAX_SIZE: u32 = 16_384;

/// Returns the number of the port that is a pin-only part's parallel side.
#[inline]
pub const fn port(part: Part) -> Option<u32> {
    match part {
        Part::Ds99r101 => Some(0),
        Part::Ds99r102 | Part::Ds90cr286a | Part::Ds90cr216a => Some(1),
        Part::Ds90ur910q | Part::Ds90c387r => None,
    }
}

/// Returns whether this `bus-type`, in the endpoint of [`port`], puts a part in a camera chain.
#[inline]
pub const fn is_camera(bus_type: u32) -> bool {
    matches!(bus_type, BUS_TYPE_PARALLEL | BUS_TYPE_BT656)
}

/// Returns the widest bus that passes along with its syncs, or 0 for a part that is not pin-only.
#[inline]
pub const fn max_width(part: Part) -> u32 {
    match part {
        Part::Ds90cr286a => 24,
        Part::Ds90cr216a | Part::Ds99r101 | Part::Ds99r102 => 16,
        Part::Ds90ur910q | Part::Ds90c387r => 0,
    }
}

/// Returns how many lines `data-shift` counts: Camera Link's ports A to C on a DS90CR286A, and
/// every data pin on the others.
#[inline]
pub const fn lines(part: Part) -> u32 {
    match part {
        Part::Ds90cr216a => 21,
        _ => 24,
    }
}

/// How pixels lie on a parallel bus: one of the kernel's media bus formats.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub struct BusFormat {
    name: &'static str,
    code: u16,
    width: u8,
    clocks: u8,
}

impl BusFormat {
    /// 24-bit colour, one pixel a clock.
    pub const RGB888: Self = Self::new("RGB888_1X24", 0x100a, 24, 1);

    /// Every format that some part carries. The first of each width is the plainest.
    pub const ALL: &'static [Self] = &[
        Self::new("Y8_1X8", 0x2001, 8, 1),
        Self::new("Y10_1X10", 0x200a, 10, 1),
        Self::new("Y12_1X12", 0x2013, 12, 1),
        Self::new("Y14_1X14", 0x202d, 14, 1),
        Self::new("Y16_1X16", 0x202e, 16, 1),
        Self::new("SBGGR8_1X8", 0x3001, 8, 1),
        Self::new("SGBRG8_1X8", 0x3013, 8, 1),
        Self::new("SGRBG8_1X8", 0x3002, 8, 1),
        Self::new("SRGGB8_1X8", 0x3014, 8, 1),
        Self::new("SBGGR10_1X10", 0x3007, 10, 1),
        Self::new("SGBRG10_1X10", 0x300e, 10, 1),
        Self::new("SGRBG10_1X10", 0x300a, 10, 1),
        Self::new("SRGGB10_1X10", 0x300f, 10, 1),
        Self::new("SBGGR12_1X12", 0x3008, 12, 1),
        Self::new("SGBRG12_1X12", 0x3010, 12, 1),
        Self::new("SGRBG12_1X12", 0x3011, 12, 1),
        Self::new("SRGGB12_1X12", 0x3012, 12, 1),
        Self::new("SBGGR14_1X14", 0x3019, 14, 1),
        Self::new("SGBRG14_1X14", 0x301a, 14, 1),
        Self::new("SGRBG14_1X14", 0x301b, 14, 1),
        Self::new("SRGGB14_1X14", 0x301c, 14, 1),
        Self::new("SBGGR16_1X16", 0x301d, 16, 1),
        Self::new("SGBRG16_1X16", 0x301e, 16, 1),
        Self::new("SGRBG16_1X16", 0x301f, 16, 1),
        Self::new("SRGGB16_1X16", 0x3020, 16, 1),
        Self::new("UYVY8_2X8", 0x2006, 8, 2),
        Self::new("VYUY8_2X8", 0x2007, 8, 2),
        Self::new("YUYV8_2X8", 0x2008, 8, 2),
        Self::new("YVYU8_2X8", 0x2009, 8, 2),
        Self::new("UYVY8_1X16", 0x200f, 16, 1),
        Self::new("VYUY8_1X16", 0x2010, 16, 1),
        Self::new("YUYV8_1X16", 0x2011, 16, 1),
        Self::new("YVYU8_1X16", 0x2012, 16, 1),
        Self::new("RGB565_2X8_BE", 0x1007, 8, 2),
        Self::new("RGB565_2X8_LE", 0x1008, 8, 2),
        Self::new("RGB565_1X16", 0x1017, 16, 1),
        Self::RGB888,
    ];

    const fn new(name: &'static str, code: u16, width: u8, clocks: u8) -> Self {
        Self {
            name,
            code,
            width,
            clocks,
        }
    }

    /// Finds the format with this [code](Self::code).
    #[inline]
    pub fn from_code(code: u32) -> Option<Self> {
        let mut all = Self::ALL.iter().copied();
        all.find(|format| format.code() == code)
    }

    /// Returns the name that follows `MEDIA_BUS_FMT_`, which is also the value of `ti,bus-format`.
    #[inline]
    pub const fn name(self) -> &'static str {
        self.name
    }

    /// Returns the value of its `MEDIA_BUS_FMT_*`.
    #[inline]
    pub const fn code(self) -> u32 {
        self.code as u32
    }

    /// Returns the data lines that it needs.
    #[inline]
    pub const fn width(self) -> u32 {
        self.width as u32
    }

    /// Returns the clocks that a pixel takes: 1 or 2.
    #[inline]
    pub const fn clocks_per_pixel(self) -> u32 {
        self.clocks as u32
    }

    /// Returns the clock on the bus at `pixel_rate` pixels a second.
    #[inline]
    pub const fn clock(self, pixel_rate: u64) -> Hertz {
        Hertz(pixel_rate).times(self.clocks_per_pixel())
    }

    /// Returns the pixels a second with `clock` on the bus.
    #[inline]
    pub const fn pixel_rate(self, clock: Hertz) -> u64 {
        div_round(clock.0, self.clocks as u64)
    }
}

named!(BusFormat);

/// The data lines of a part that a board uses.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Bus {
    part: Part,
    width: Option<u32>,
    shift: u32,
    default: BusFormat,
}

impl Bus {
    /// Checks an endpoint's `bus-width` and `data-shift`. With no width, every line from the shift
    /// on may be in use.
    #[inline]
    pub fn new(part: Part, width: Option<u32>, shift: u32) -> Result<Self, Fault> {
        let plainest = width.unwrap_or(match (part, shift) {
            (Part::Ds90cr286a, 0) => 24,
            _ => 8,
        });
        let mut all = BusFormat::ALL.iter().copied();
        let default = all
            .find(|format| format.width() == plainest && plainest <= max_width(part))
            .ok_or(Fault::Width(part, plainest))?;
        if plainest.saturating_add(shift) > lines(part) {
            return Err(Fault::Shift(part, plainest, shift));
        }
        Ok(Self {
            part,
            width,
            shift,
            default,
        })
    }

    /// Returns `bus-width`, if the board states it.
    #[inline]
    pub const fn width(&self) -> Option<u32> {
        self.width
    }

    /// Returns `data-shift`.
    #[inline]
    pub const fn shift(&self) -> u32 {
        self.shift
    }

    /// Returns the format to assume until one is given: monochrome that fills the bus, or RGB888.
    #[inline]
    pub const fn default_format(&self) -> BusFormat {
        self.default
    }

    /// Checks that there are lines for `format`.
    #[inline]
    pub const fn check(&self, format: BusFormat) -> Result<(), Fault> {
        let needed = format.width();
        match self.width {
            _ if needed > max_width(self.part) => Err(Fault::TooWideForPart(format, self.part)),
            Some(width) if needed > width => Err(Fault::TooWideForBus(format, width)),
            _ if needed.saturating_add(self.shift) > lines(self.part) => {
                Err(Fault::Shift(self.part, needed, self.shift))
            }
            _ => Ok(()),
        }
    }

    /// Returns the formats that there are lines for.
    #[inline]
    pub fn formats(self) -> impl Iterator<Item = BusFormat> + Clone {
        let all = BusFormat::ALL.iter().copied();
        all.filter(move |&format| self.check(format).is_ok())
    }
}

/// Why a part cannot carry a bus or a format. It prints with the limit.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub enum Fault {
    /// The part takes no bus of this width.
    Width(Part, u32),
    /// A bus of this width, at this shift, runs past the part's last line.
    Shift(Part, u32, u32),
    /// The part has too few lines for the format.
    TooWideForPart(BusFormat, Part),
    /// The format is wider than this `bus-width`.
    TooWideForBus(BusFormat, u32),
}

impl fmt::Display for Fault {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Width(part, width) => {
                let rest = match max_width(part) {
                    0 => return write!(f, "the {part} has no camera bus"),
                    24 => ", 16 or 24",
                    _ => " or 16",
                };
                write!(
                    f,
                    "bus-width is {width}; the {part} takes 8, 10, 12, 14{rest}"
                )
            }
            Self::Shift(part, width, shift) => write!(
                f,
                "bus-width {width} at data-shift {shift} needs {} lines; the {part} has {}",
                width.saturating_add(shift),
                lines(part)
            ),
            Self::TooWideForPart(format, part) => write!(
                f,
                "{format} needs {} data lines; the {part} carries at most {}",
                format.width(),
                max_width(part)
            ),
            Self::TooWideForBus(format, width) => write!(
                f,
                "{format} needs {} data lines; bus-width is {width}",
                format.width()
            ),
        }
    }
}

impl core::error::Error for Fault {}
