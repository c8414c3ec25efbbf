// SPDX-License-Identifier: GPL-2.0

//! The DS90UR910Q's modes, settings and CSI-2 link arithmetic.
//!
//! Two lanes carry exactly 24 bits a pixel clock, so all packet overhead must fit in the blanking.
//!
//! ```
//! use wire::ds90ur910q::{link_frequency, Board, PhyTiming};
//! use wire::{Axis, Hertz, Timing};
//!
//! let hd = Timing {
//!     clock: Hertz::from_khz(74_250),
//!     h: Axis::new(1280, 110, 40, 220),
//!     v: Axis::new(720, 5, 5, 20),
//! };
//! assert_eq!(link_frequency(hd.clock), Hertz(445_500_000));
//!
//! let mut board = Board::default();
//! assert!(board.check(&hd).is_err());
//! board.csi_timing = true;
//! assert_eq!(board.check(&hd), Ok(PhyTiming::Manual));
//! ```

mod interface;
mod settings;

pub use interface::{Interface, ResetValue, Setting};
pub use settings::{Equalizer, Omap, Serializer, CSI_TIMING_FIELDS};

use crate::units::{div_ceil, div_rem, narrow};
use crate::{dphy, Axis, BitRate, ClockError, ClockRange, Hertz};
use crate::{Micros, Millihertz, Part, Picos, Timing};
use core::fmt;

/// The CSI-2 data lanes. The part cannot use fewer.
pub const LANES: u32 = 2;

/// The time that the lanes take to leave the ultra-low-power state.
pub const WAKEUP_TIME: Micros = Micros::from_millis(1);

/// The time that the part may take to start after PDB has been raised.
///
/// Assumed: TI asks for more than 10 uF on that pin, behind 10 k. 22 uF takes 231 ms to reach the
/// input's threshold, and the DS90UR906Q, whose core this part has, needs 10 ms more.
pub const START_TIME: Micros = Micros::from_millis(250);

/// The pixel clocks that automatic D-PHY timing covers.
pub const AUTOMATIC_CLOCK: ClockRange = ClockRange::from_mhz(10, 65);

/// The frequencies of the CSI-2 clock lane.
pub const LINK_FREQUENCY: ClockRange = Part::Ds90ur910q.clock().times(LANE_BITS / 2);

/// The most entries that the binding allows in `link-frequencies`.
pub const MAX_LINK_FREQUENCIES: usize = 32;

/// The highest step of the CMLOUT swing, as in `ti,cmlout-swing` (Table 6).
pub const MAX_CMLOUT_SWING: u32 = 6;

/// The most lines in a picture: CSI-2 numbers lines with 16 bits.
pub const MAX_HEIGHT: u32 = u16::MAX as u32;

/// The longest line that the 16-bit word count of an RGB888 packet can describe.
pub const MAX_WIDTH: u32 = u16::MAX as u32 / 3;

/// Bits that each lane sends in one pixel clock.
const LANE_BITS: u32 = 24 / LANES;

/// The rows of Table 7 in order, less the repeated one, the garbled one and the five under 10 MHz.
///
/// The table gives no porches, so each axis is an [`Axis::with_blanking`].
pub const MODES: &[Timing] = &[
    row(800, 40, 480, 5, 60),
    row(1280, 40, 480, 5, 60),
    row(640, 144, 480, 29, 60),
    row(800, 256, 600, 28, 60),
    row(800, 160, 480, 48, 60),
    row(1280, 256, 480, 48, 60),
    row(960, 192, 540, 54, 60),
    row(1440, 288, 540, 54, 60),
    row(1000, 200, 600, 60, 60),
    row(640, 160, 480, 45, 60),
    XGA,
    row(1440, 144, 550, 55, 60),
    row(800, 256, 480, 45, 60),
    row(800, 256, 480, 45, 30),
    row(1024, 52, 480, 24, 60),
    row(1024, 52, 480, 24, 30),
    row(1024, 100, 480, 48, 60),
    row(1024, 100, 480, 48, 30),
    row(1440, 154, 550, 55, 60),
    row(1440, 154, 550, 55, 30),
];

const XGA: Timing = row(1024, 320, 768, 38, 60);

const fn row(width: u32, h_blank: u32, height: u32, v_blank: u32, hz: u32) -> Timing {
    Timing::with_refresh(
        Axis::with_blanking(width, h_blank),
        Axis::with_blanking(height, v_blank),
        Millihertz::from_hz(hz),
    )
}

/// Returns the frequency of the CSI-2 clock lane, as in `link-frequencies`.
#[inline]
pub const fn link_frequency(pixel_clock: Hertz) -> Hertz {
    pixel_clock.times(LANE_BITS / 2)
}

/// Returns the pixel clock that gives a link frequency, rounded down.
#[inline]
pub const fn pixel_clock(link_frequency: Hertz) -> Hertz {
    Hertz(div_rem(link_frequency.0, LANE_BITS as u64 / 2).0)
}

/// Returns the bit rate of each CSI-2 data lane.
#[inline]
pub const fn lane_rate(pixel_clock: Hertz) -> BitRate {
    BitRate(pixel_clock.times(LANE_BITS).0)
}

/// The delay from Frame End to Frame Start (CSI_FRM_GAP), in units of 8/3 of a pixel clock.
#[derive(Clone, Copy, Debug, Default, Eq, Hash, PartialEq)]
pub struct FrameGap(pub u16);

impl FrameGap {
    /// Returns the delay as a time.
    #[inline]
    pub const fn duration(self, pixel_clock: Hertz) -> Picos {
        pixel_clock.times(3).cycles(self.0 as u32 * 8)
    }

    #[inline]
    const fn clocks(self) -> u32 {
        (self.0 as u32 * 8).div_ceil(3)
    }
}

/// Where the D-PHY timing comes from (CCI_EXTERNAL_TIMING).
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub enum PhyTiming {
    /// The part's own table.
    Automatic,
    /// The CSI_TIMING registers.
    Manual,
}

/// Returns whether automatic D-PHY timing covers a mode: 10 to 65 MHz, at 30 or 60 Hz.
///
/// Assumed: a rate that rounds to 30 or 60 Hz counts. The datasheet gives no tolerance.
#[inline]
pub const fn has_automatic_timing(mode: &Timing) -> bool {
    AUTOMATIC_CLOCK.contains(mode.clock)
        && matches!(mode.refresh().0, 29_500..30_500 | 59_500..60_500)
}

/// Returns the least horizontal blanking, in pixel clocks, that has room for a packet's header and
/// checksum and for entering and leaving high-speed mode, at D-PHY's minimum times.
///
/// The clock lane does not count: the part stops it between lines only if there is time.
#[inline]
pub const fn min_line_blanking(pixel_clock: Hertz) -> u32 {
    const PACKET_BITS: u64 = 6 * 8 / LANES as u64;
    const GIGA: u64 = 1_000_000_000;
    // Both terms are in billionths of a bit.
    let fixed = lane_rate(pixel_clock).0.saturating_mul(dphy::BURST.nanos);
    let all = fixed.saturating_add((dphy::BURST.bits + PACKET_BITS) * GIGA);
    narrow(div_ceil(all, LANE_BITS as u64 * GIGA))
}

/// Why the part cannot carry a mode.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub enum ModeError {
    /// The pixel clock is out of range.
    Clock(ClockError),
    /// The picture is empty, or over [`MAX_WIDTH`] or [`MAX_HEIGHT`].
    Size,
    /// The horizontal blanking is less than [`min_line_blanking`].
    LineBlanking {
        /// The blanking, in pixel clocks.
        found: u32,
        /// The least that would do.
        needed: u32,
    },
    /// The vertical sync and back porch have no room for Frame End, the frame gap and Frame Start.
    FrameBlanking {
        /// The room, in lines.
        found: u32,
        /// The least that would do.
        needed: u32,
    },
    /// The mode needs this link frequency, and the board does not list it.
    LinkFrequency(Hertz),
    /// The mode would work with [`PhyTiming::Manual`], and only so.
    NeedsManualTiming,
    /// The same, and with [`Interface::Pins`] nothing can select that.
    NeedsBus,
}

impl fmt::Display for ModeError {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Clock(error) => error.fmt(f),
            Self::Size => write!(f, "the size is outside 1x1 to {MAX_WIDTH}x{MAX_HEIGHT}"),
            Self::LineBlanking { found, needed } => write!(
                f,
                "horizontal blanking is {found} pixels; CSI-2 packets need {needed}"
            ),
            Self::FrameBlanking { found, needed } => write!(
                f,
                "vertical blanking from VS on is {found} lines; CSI-2 packets and ti,frame-gap \
                 need {needed}"
            ),
            Self::LinkFrequency(needed) => write!(f, "link-frequencies lacks {needed}"),
            Self::NeedsManualTiming => write!(
                f,
                "ti,csi-timing is needed for all but {AUTOMATIC_CLOCK} at 30 or 60 Hz"
            ),
            Self::NeedsBus => write!(
                f,
                "a chip on I2C, with a reg and ti,csi-timing, is needed for all but \
                 {AUTOMATIC_CLOCK} at 30 or 60 Hz"
            ),
        }
    }
}

impl core::error::Error for ModeError {}

/// What a board's devicetree says that limits the modes.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub struct Board<'a> {
    /// `link-frequencies`. An empty list allows all.
    pub link_frequencies: &'a [Hertz],
    /// Whether `ti,csi-timing` is present.
    pub csi_timing: bool,
    /// `ti,frame-gap`.
    pub frame_gap: FrameGap,
}

impl Board<'_> {
    /// Checks that the board can carry `mode`, and returns the D-PHY timing to use for it.
    #[inline]
    pub fn check(&self, mode: &Timing) -> Result<PhyTiming, ModeError> {
        let range = Part::Ds90ur910q.clock();
        range.check(mode.clock).map_err(ModeError::Clock)?;
        let (1..=MAX_WIDTH, 1..=MAX_HEIGHT) = (mode.h.active, mode.v.active) else {
            return Err(ModeError::Size);
        };

        let burst = min_line_blanking(mode.clock);
        let (found, needed) = (mode.h.blanking(), burst);
        if found < needed {
            return Err(ModeError::LineBlanking { found, needed });
        }

        // Each of the two short packets is a burst of its own.
        let clocks = burst
            .saturating_mul(2)
            .saturating_add(self.frame_gap.clocks());
        let needed = narrow(div_ceil(clocks.into(), mode.h.total().into()));
        // Frame End is sent at VS. Timings that only give the blanking as a whole may have it all
        // in the front porch, which is harmless while there is no gap.
        let found = match self.frame_gap {
            FrameGap(0) => mode.v.blanking(),
            _ => mode.v.sync.saturating_add(mode.v.back_porch),
        };
        if found < needed {
            return Err(ModeError::FrameBlanking { found, needed });
        }

        let fits = |&listed| mismatch(listed, mode.clock).is_some();
        if !self.link_frequencies.is_empty() && !self.link_frequencies.iter().any(fits) {
            Err(ModeError::LinkFrequency(link_frequency(mode.clock)))
        } else if self.csi_timing {
            // Even where automatic timing should do: the part's table may lack the mode.
            Ok(PhyTiming::Manual)
        } else if has_automatic_timing(mode) {
            Ok(PhyTiming::Automatic)
        } else {
            Err(ModeError::NeedsManualTiming)
        }
    }

    /// Like [`Self::check`], for a part that is controlled through `interface`.
    #[inline]
    pub fn check_on(&self, interface: Interface, mode: &Timing) -> Result<PhyTiming, ModeError> {
        match (interface, self.check(mode)) {
            (Interface::Pins, Err(ModeError::NeedsManualTiming)) => Err(ModeError::NeedsBus),
            (Interface::Pins, Ok(_)) if !has_automatic_timing(mode) => Err(ModeError::NeedsBus),
            (Interface::Pins, Ok(_)) => Ok(PhyTiming::Automatic),
            (_, result) => result,
        }
    }

    /// Returns the index of the listed frequency that is nearest to what `pixel_clock` gives, if
    /// one is within 0.5%.
    #[inline]
    pub fn link_frequency_index(&self, pixel_clock: Hertz) -> Option<usize> {
        let listed = self.link_frequencies.iter();
        nearest(listed.map(|&listed| mismatch(listed, pixel_clock)))
    }

    /// Returns the mode to assume when the devicetree gives none: the one of [`MODES`] that fits
    /// the first link frequency, or 1024x768 at 60 Hz if the list is empty.
    #[inline]
    pub fn default_mode(&self) -> Option<Timing> {
        let Some(&first) = self.link_frequencies.first() else {
            return Some(XGA);
        };
        let index = nearest(MODES.iter().map(|mode| mismatch(first, mode.clock)))?;
        MODES.get(index).copied()
    }
}

/// Returns how far `listed` is from the link frequency of `pixel_clock`, if within 0.5%.
#[inline]
fn mismatch(listed: Hertz, pixel_clock: Hertz) -> Option<u64> {
    let difference = listed.0.abs_diff(link_frequency(pixel_clock).0);
    (difference.saturating_mul(200) <= listed.0).then_some(difference)
}

/// Returns the index of the least mismatch.
#[inline]
fn nearest(mismatches: impl Iterator<Item = Option<u64>>) -> Option<usize> {
    let (mut best, mut index) = (None, 0usize);
    let mut least = u64::MAX;
    for mismatch in mismatches {
        if let Some(by) = mismatch.filter(|&by| by < least) {
            (best, least) = (Some(index), by);
        }
        index = index.saturating_add(1);
    }
    best
}
