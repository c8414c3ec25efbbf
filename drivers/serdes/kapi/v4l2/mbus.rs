// SPDX-License-Identifier: GPL-2.0

//! Media bus formats and configuration.
//!
//! C header: [`include/media/v4l2-mediabus.h`](srctree/include/media/v4l2-mediabus.h)

use crate::bindings;
use kapi::graph::Endpoint;
use kernel::{error::to_result, prelude::*};

/// A `MEDIA_BUS_FMT_*` code.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Code(pub u32);

impl Code {
    /// One 18-bit RGB pixel a clock.
    pub const RGB666_1X18: Self = Self(bindings::MEDIA_BUS_FMT_RGB666_1X18);
    /// One 24-bit RGB pixel a clock.
    pub const RGB888_1X24: Self = Self(bindings::MEDIA_BUS_FMT_RGB888_1X24);
    /// The same with red and blue swapped. On CSI-2, i.MX receivers' name for RGB888.
    pub const BGR888_1X24: Self = Self(bindings::MEDIA_BUS_FMT_BGR888_1X24);
    /// The same with green and blue swapped. On CSI-2, Xilinx receivers' name for RGB888.
    pub const RBG888_1X24: Self = Self(bindings::MEDIA_BUS_FMT_RBG888_1X24);
}

/// The size of a picture.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Size {
    /// In pixels.
    pub width: u32,
    /// In lines.
    pub height: u32,
}

/// The format on a pad. It is always progressive, full-range sRGB.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Format {
    /// How pixels are sent.
    pub code: Code,
    /// The size of a frame.
    pub size: Size,
}

impl Format {
    pub(crate) fn from_raw(raw: &bindings::v4l2_mbus_framefmt) -> Self {
        Self {
            code: Code(raw.code),
            size: Size {
                width: raw.width,
                height: raw.height,
            },
        }
    }

    pub(crate) fn into_raw(self) -> bindings::v4l2_mbus_framefmt {
        bindings::v4l2_mbus_framefmt {
            width: self.size.width,
            height: self.size.height,
            code: self.code.0,
            field: bindings::v4l2_field_V4L2_FIELD_NONE,
            colorspace: bindings::v4l2_colorspace_V4L2_COLORSPACE_SRGB,
            quantization: bindings::v4l2_quantization_V4L2_QUANTIZATION_FULL_RANGE as u16,
            xfer_func: bindings::v4l2_xfer_func_V4L2_XFER_FUNC_SRGB as u16,
            ..Default::default()
        }
    }
}

/// A [`Format`] with its field order and colorimetry, for a subdevice that passes them on.
#[derive(Clone, Copy)]
pub struct Picture(pub(crate) bindings::v4l2_mbus_framefmt);

impl Picture {
    /// Returns a progressive picture, in the colour space that is usual for its code.
    #[inline]
    pub fn new(format: Format) -> Self {
        Self(Default::default()).with_format(format)
    }

    /// Returns the code and the size.
    #[inline]
    pub fn format(&self) -> Format {
        Format::from_raw(&self.0)
    }

    /// Returns the picture in `format`, with the default in place of whatever V4L2 does not define.
    #[inline]
    pub fn with_format(&self, format: Format) -> Self {
        use bindings::*;
        let below = |value: u16, end: u32| if u32::from(value) < end { value } else { 0 };
        let (old, mut new) = (&self.0, format.into_raw());
        if (v4l2_field_V4L2_FIELD_NONE..=v4l2_field_V4L2_FIELD_INTERLACED_BT).contains(&old.field) {
            new.field = old.field;
        }
        if (1..v4l2_colorspace_V4L2_COLORSPACE_LAST).contains(&old.colorspace) {
            new.colorspace = old.colorspace;
        } else if format.code.0 >> 12 == MEDIA_BUS_FMT_SBGGR8_1X8 >> 12 {
            new.colorspace = v4l2_colorspace_V4L2_COLORSPACE_RAW;
        }
        // SAFETY: Both members of the union are a `u16`.
        let encoding = unsafe { old.__bindgen_anon_1.ycbcr_enc };
        new.__bindgen_anon_1.ycbcr_enc = below(encoding, v4l2_ycbcr_encoding_V4L2_YCBCR_ENC_LAST);
        new.xfer_func = below(old.xfer_func, v4l2_xfer_func_V4L2_XFER_FUNC_LAST);
        let ranges = v4l2_quantization_V4L2_QUANTIZATION_LIM_RANGE + 1;
        new.quantization = below(old.quantization, ranges);
        Self(new)
    }
}

/// The time from one frame to the next, as a fraction of a second in its lowest terms.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Interval {
    numerator: u32,
    denominator: u32,
}

impl Interval {
    /// Returns the time of `clocks` cycles at `hertz`. Terms of more than 32 bits are rounded.
    pub fn new(clocks: u64, hertz: u64) -> Self {
        let excess = u32::BITS.saturating_sub((clocks | hertz).leading_zeros());
        let [numerator, denominator] =
            [clocks, hertz].map(|term| (term.checked_shr(excess).unwrap_or(0) as u32).max(1));
        let (mut divisor, mut rest) = (numerator, denominator);
        while let Some(next) = divisor.checked_rem(rest) {
            (divisor, rest) = (rest, next);
        }
        Self {
            numerator: numerator.checked_div(divisor).unwrap_or(numerator),
            denominator: denominator.checked_div(divisor).unwrap_or(denominator),
        }
    }

    /// Returns [`None`] if a term is zero, which asks for no interval in particular.
    pub(crate) fn from_raw(raw: bindings::v4l2_fract) -> Option<Self> {
        let given = raw.numerator != 0 && raw.denominator != 0;
        given.then(|| Self::new(raw.numerator.into(), raw.denominator.into()))
    }

    pub(crate) fn into_raw(self) -> bindings::v4l2_fract {
        bindings::v4l2_fract {
            numerator: self.numerator,
            denominator: self.denominator,
        }
    }
}

/// What a CSI-2 clock lane does between packets.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Clock {
    /// It keeps running.
    Continuous,
    /// It may stop.
    NonContinuous,
}

/// The lanes of a MIPI CSI-2 D-PHY link.
#[derive(Clone, Copy)]
pub struct Csi2(bindings::v4l2_mbus_config_mipi_csi2);

impl Csi2 {
    const NONE: Self = {
        // SAFETY: The structure holds only integers and booleans.
        Self(unsafe { core::mem::zeroed() })
    };

    /// Reads the lanes from a firmware endpoint.
    ///
    /// Fails if the endpoint describes another kind of bus. The V4L2 core replaces a lane list that
    /// makes no sense with its default, so a driver that wants to refuse one has to read it too.
    pub fn from_endpoint(endpoint: &Endpoint<'_>) -> Result<Self> {
        let mut parsed = bindings::v4l2_fwnode_endpoint {
            bus_type: bindings::v4l2_mbus_type_V4L2_MBUS_CSI2_DPHY,
            ..Default::default()
        };
        // SAFETY: Both pointers are valid. This variant of the parser allocates nothing.
        to_result(unsafe { bindings::v4l2_fwnode_endpoint_parse(endpoint.as_raw(), &mut parsed) })?;
        Ok(Self(parsed.bus.mipi_csi2))
    }

    /// Returns what the clock lane does between packets.
    pub fn clock(&self) -> Clock {
        match self.0.flags & bindings::SERDES_V4L2_MBUS_CSI2_NONCONTINUOUS_CLOCK {
            0 => Clock::Continuous,
            _ => Clock::NonContinuous,
        }
    }

    /// Returns the same lanes with `clock`, for a transmitter that has no choice.
    #[inline]
    pub fn with_clock(mut self, clock: Clock) -> Self {
        let stops = bindings::SERDES_V4L2_MBUS_CSI2_NONCONTINUOUS_CLOCK;
        match clock {
            Clock::Continuous => self.0.flags &= !stops,
            Clock::NonContinuous => self.0.flags |= stops,
        }
        self
    }
}

/// How a source pad drives its link.
pub struct Config {
    /// The lanes.
    pub lanes: Csi2,
    /// The frequency of the clock lane, in Hz.
    pub link_frequency: u64,
}

impl Config {
    /// That of a subdevice with no CSI-2 link.
    pub const NONE: Self = Self {
        lanes: Csi2::NONE,
        link_frequency: 0,
    };

    pub(crate) fn store(&self, raw: &mut bindings::v4l2_mbus_config) {
        raw.type_ = bindings::v4l2_mbus_type_V4L2_MBUS_CSI2_DPHY;
        raw.link_freq = self.link_frequency;
        raw.bus.mipi_csi2 = self.lanes.0;
    }
}

/// A `MIPI_CSI2_DT_*` data type.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct DataType(u8);

impl DataType {
    /// 24-bit RGB.
    pub const RGB888: Self = Self(bindings::MIPI_CSI2_DT_RGB888 as u8);
}

/// The packets of a CSI-2 link that carries one stream.
pub struct FrameDescriptor {
    /// The pad's bus code.
    pub code: Code,
    /// The virtual channel.
    pub channel: u8,
    /// The data type of the long packets.
    pub data_type: DataType,
}

impl FrameDescriptor {
    /// That of a subdevice with no CSI-2 link.
    pub const NONE: Self = Self {
        code: Code(0),
        channel: 0,
        data_type: DataType(0),
    };

    pub(crate) fn store(&self, raw: &mut bindings::v4l2_mbus_frame_desc) {
        raw.type_ = bindings::v4l2_mbus_frame_desc_type_V4L2_MBUS_FRAME_DESC_TYPE_CSI2;
        raw.num_entries = 1;
        raw.entry[0].pixelcode = self.code.0;
        raw.entry[0].bus.csi2 = bindings::v4l2_mbus_frame_desc_entry_csi2 {
            vc: self.channel,
            dt: self.data_type.0,
        };
    }
}

#[cfg(CONFIG_SERDES_KUNIT_TEST)]
#[kunit_tests(serdes_kapi_v4l2_mbus)]
mod tests {
    use super::*;

    #[test]
    fn an_interval_is_in_its_lowest_terms() {
        let terms = |clocks, hertz| {
            let interval = Interval::new(clocks, hertz);
            (interval.numerator, interval.denominator)
        };
        // CTA-861's 640x480 at 60 Hz, and its 720x480 at 60 / 1.001 Hz.
        assert_eq!(terms(800 * 525, 25_200_000), (1, 60));
        assert_eq!(terms(858 * 525, 27_000_000), (1001, 60_000));
        assert_eq!(terms(3 << 40, 1 << 26), (3 << 14, 1));
        assert_eq!(terms(u64::MAX, 1), (u32::MAX, 1));
        assert_eq!(terms(0, 0), (1, 1));
    }

    #[test]
    fn a_picture_keeps_only_what_is_defined() {
        use bindings::*;
        let passed = |code, field, colorspace, xfer_func| {
            let raw = v4l2_mbus_framefmt {
                code,
                field,
                colorspace,
                xfer_func,
                ..Default::default()
            };
            let Picture(raw) = Picture(raw).with_format(Format::from_raw(&raw));
            (raw.field, raw.colorspace, raw.xfer_func)
        };
        let (yuv, bayer) = (MEDIA_BUS_FMT_UYVY8_2X8, MEDIA_BUS_FMT_SRGGB16_1X16);
        // videodev2.h: field 1 is none and 7 alternate; space 1 is SMPTE 170M, 8 sRGB and 11 raw.
        assert_eq!(passed(yuv, 7, 1, 1), (7, 1, 1));
        assert_eq!(passed(yuv, u32::MAX, u32::MAX, u16::MAX), (1, 8, 0));
        assert_eq!(passed(bayer, 0, 0, 0), (1, 11, 0));
    }
}
