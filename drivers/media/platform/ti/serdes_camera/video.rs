// SPDX-License-Identifier: GPL-2.0

//! What is on the bus, and what a board allows there. Nothing here touches a chip.

use kapi_v4l2::mbus::{Code, Format, Interval, Size};
use wire::{
    parallel::{Bus, BusFormat, MAX_SIZE},
    Axis, Hertz, Timing,
};

/// CTA-861's 640x480 at 60 Hz, whose clock every part carries.
const VGA: Timing = Timing {
    clock: Hertz(25_200_000),
    h: Axis::new(640, 16, 96, 48),
    v: Axis::new(480, 10, 2, 33),
};

/// What a camera sends.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Video {
    pub(crate) format: BusFormat,
    /// Its clock is the one on the bus. That and the blanking are zero where they are not known.
    pub(crate) timing: Timing,
}

impl Video {
    pub(crate) fn size(&self) -> Size {
        Size {
            width: self.timing.h.active,
            height: self.timing.v.active,
        }
    }

    pub(crate) fn mbus_format(&self) -> Format {
        Format {
            code: Code(self.format.code()),
            size: self.size(),
        }
    }

    pub(crate) fn interval(&self) -> Option<Interval> {
        let Timing { clock, h, v } = self.timing;
        let clocks = self.format.clock(self.timing.frame_clocks()).0;
        let known = clock.0 != 0 && (h.blanking(), v.blanking()) != (0, 0);
        known.then(|| Interval::new(clocks, clock.0))
    }
}

/// The lines that a board has, and what its devicetree fixes.
pub(crate) struct Limits {
    pub(crate) bus: Bus,
    pub(crate) format: Option<BusFormat>,
    pub(crate) timing: Option<Timing>,
    pub(crate) clock: Option<Hertz>,
}

impl Limits {
    /// Returns what to assume until user space says more.
    pub(crate) fn initial(&self) -> Video {
        Video {
            format: self.format.unwrap_or(self.bus.default_format()),
            timing: self.timing.unwrap_or(Timing {
                clock: self.clock.unwrap_or_default(),
                h: Axis::with_blanking(VGA.h.active, 0),
                v: Axis::with_blanking(VGA.v.active, 0),
            }),
        }
    }

    /// Returns a timing that the board takes.
    pub(crate) fn example(&self) -> Timing {
        let clock = self.clock.unwrap_or(VGA.clock);
        self.timing.unwrap_or(Timing { clock, ..VGA })
    }

    /// Returns the format with this code, if the board takes it.
    pub(crate) fn format(&self, code: Code) -> Option<BusFormat> {
        let format = BusFormat::from_code(code.0)?;
        let allowed = self.format.is_none_or(|fixed| fixed == format);
        (allowed && self.bus.check(format).is_ok()).then_some(format)
    }

    /// Returns the least and the greatest size.
    pub(crate) fn sizes(&self) -> [Size; 2] {
        let size = |width, height| Size { width, height };
        match self.timing {
            Some(Timing { h, v, .. }) => [size(h.active, v.active); 2],
            None => [size(1, 1), size(MAX_SIZE, MAX_SIZE)],
        }
    }

    /// Returns the nearest to `wanted` that the board takes. It keeps the format of `old` in place
    /// of one that it does not take, and the blanking only along with the size.
    pub(crate) fn adjust(&self, old: &Video, wanted: Format) -> Video {
        let [least, most] = self.sizes();
        let size = Size {
            width: wanted.size.width.max(least.width).min(most.width),
            height: wanted.size.height.max(least.height).min(most.height),
        };
        let mut timing = old.timing;
        if size != old.size() {
            timing.h = Axis::with_blanking(size.width, 0);
            timing.v = Axis::with_blanking(size.height, 0);
        }
        Video {
            format: self.format(wanted.code).unwrap_or(old.format),
            timing,
        }
    }
}

#[cfg(CONFIG_SERDES_KUNIT_TEST)]
#[kernel::macros::kunit_tests(serdes_camera_video)]
mod tests {
    use super::*;
    use kernel::prelude::*;
    use wire::Part;

    // From media-bus-format.h.
    const Y8: Code = Code(0x2001);
    const Y10: Code = Code(0x200a);
    const Y12: Code = Code(0x2013);
    const UYVY: Code = Code(0x2006);

    /// A DS99R102 with ten lines.
    fn board(format: Option<BusFormat>, timing: Option<Timing>) -> Result<Limits> {
        Ok(Limits {
            bus: Bus::new(Part::Ds99r102, Some(10), 0).map_err(|_| EINVAL)?,
            format,
            timing,
            clock: None,
        })
    }

    fn format(code: Code, width: u32, height: u32) -> Format {
        let size = Size { width, height };
        Format { code, size }
    }

    #[test]
    fn a_format_with_no_lines_leaves_the_old_one() -> Result {
        let limits = board(None, None)?;
        let adjusted = |wanted| limits.adjust(&limits.initial(), wanted).mbus_format();
        assert_eq!(adjusted(format(Y8, 752, 480)), format(Y8, 752, 480));
        assert_eq!(adjusted(format(Y12, 752, 480)), format(Y10, 752, 480));
        assert_eq!(adjusted(format(Code(!0), 0, !0)), format(Y10, 1, 16_384));
        Ok(())
    }

    #[test]
    fn the_devicetree_fixes_what_it_gives() -> Result {
        let limits = board(BusFormat::from_code(UYVY.0), Some(VGA))?;
        let adjusted = limits.adjust(&limits.initial(), format(Y8, 752, 400));
        assert_eq!(adjusted.mbus_format(), format(UYVY, 640, 480));
        assert!(adjusted.timing == VGA);
        Ok(())
    }

    /// BT.601's 525 lines of 858 pixels take two clocks each at 27 MHz, 29.97 times a second.
    #[test]
    fn an_interval_needs_the_clock_and_the_blanking() -> Result {
        let limits = board(None, None)?;
        assert_eq!(limits.initial().interval(), None);
        let video = Video {
            format: limits.format(UYVY).ok_or(EINVAL)?,
            timing: Timing {
                clock: Hertz(27_000_000),
                h: Axis::with_blanking(720, 138),
                v: Axis::with_blanking(480, 45),
            },
        };
        let after = |wanted| limits.adjust(&video, wanted).interval();
        assert_eq!(
            after(format(UYVY, 720, 480)),
            Some(Interval::new(1001, 30_000))
        );
        assert_eq!(
            after(format(Y8, 720, 480)),
            Some(Interval::new(1001, 60_000))
        );
        assert_eq!(after(format(UYVY, 640, 480)), None);
        Ok(())
    }
}
