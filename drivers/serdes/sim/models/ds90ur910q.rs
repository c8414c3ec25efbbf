// SPDX-License-Identifier: GPL-2.0

//! The DS90UR910Q: FPD-Link II to CSI-2.

mod bist;
mod lanes;
mod registers;

use crate::{
    bindings::serdes_sim_lane::{self as Lane, *},
    bus::Registers,
    command::{Words, YES_NO},
    model::{pins, require, Context, Model, Pin},
    node::Node,
    readings::{
        Reading::{self, *},
        Unkind,
    },
    signal::{Content, Dark, Form, FpdLink, Output, Raster, Serializer, Signal, Stream, Time},
};
use bist::Bist;
use core::fmt;
use kernel::prelude::*;
use lanes::Lanes;
use registers::{File, *};
use wire::{Depth, Hertz, Micros};

pins!(
    VDD = "vdd": Supply,
    VDDIO = "vddio": Supply,
    PDB = "pdb": PowerUpLast,
    BISTEN = "bisten": PulledDown,
    CONFIG0 = "config0": PulledDown,
    CONFIG1 = "config1": PulledDown,
    EQ1 = "eq1": PulledDown,
    EQ2 = "eq2": PulledDown,
    EQ3 = "eq3": PulledDown,
    LOCK = "lock": Output,
    PASS = "pass": Output,
);

/// tWAKEUP.
const WAKEUP: Micros = Micros::from_millis(1);

/// Table 7's frames at 60 Hz, and those that it also has at 30 Hz, in pixel clocks.
const FRAMES_AT_60: [u64; 12] = [
    399_056, 407_400, 420_000, 506_880, 640_200, 663_168, 684_288, 792_000, 811_008, 958_320,
    1_026_432, 1_083_264,
];
const FRAMES_AT_BOTH: [u64; 4] = [542_304, 554_400, 593_472, 964_370];

pub(crate) struct Ds90ur910q {
    /// The lowest and the highest equalizer level at which the cable gives no errors.
    eq_window: [u32; 2],
    pattern_needs_link: bool,
    channel: u32,
    file: File,
    bist: Bist,
    /// When the lanes will have left ULPS; `None` while they are in it.
    awake_at: Option<Time>,
    /// The same for the clock lane, which ULPS_MODE takes along.
    clock_awake_at: Option<Time>,
    locked: bool,
    eq: u32,
    pub(crate) lanes: Lanes,
}

fn eq_window([lowest, highest]: [u32; 2]) -> Option<[u32; 2]> {
    (lowest <= highest && highest <= 7).then_some([lowest, highest])
}

impl Ds90ur910q {
    pub(crate) fn new(node: &dyn Node) -> Result<Self> {
        let window = node.cells(c"eq-window")?.unwrap_or([0, 7]);
        Ok(Self {
            eq_window: eq_window(window).ok_or_else(|| {
                node.reject(fmt!(
                    "eq-window is {:?}; it must rise, within 0 to 7",
                    window
                ))
            })?,
            pattern_needs_link: true,
            channel: 0,
            file: File::new(Unkind::default()),
            bist: Bist::default(),
            awake_at: Some(Time::default()),
            clock_awake_at: Some(Time::default()),
            locked: false,
            eq: 0,
            lanes: Lanes::OFF,
        })
    }

    /// Returns what the data lanes and the clock lane do. `sending` says whether there are packets.
    fn lane_levels(&self, context: &mut Context<'_>, sending: bool) -> [Lane; 2] {
        let file = &self.file;
        let stopped = |ulps_ends: Option<Time>, context: &mut Context<'_>| {
            // The Mark-1 that ends ULPS is not yet a stop state.
            if !ulps_ends.is_some_and(|time| context.has_come(time)) {
                Some(SERDES_SIM_LANE_ULPS)
            } else {
                file.is_set(SLEEP).then_some(SERDES_SIM_LANE_OFF)
            }
        };
        let idle = match sending {
            true => SERDES_SIM_LANE_BURSTS,
            false if !self.locked && context.unkind.has(LanesNeedLock) => SERDES_SIM_LANE_OFF,
            false => SERDES_SIM_LANE_LP11,
        };
        let clock = match file.is_set(CCI_CONT_CLOCK) && (sending || self.locked) {
            true => SERDES_SIM_LANE_HS,
            false => idle,
        };
        [
            stopped(self.awake_at, context).unwrap_or(idle),
            stopped(self.clock_awake_at, context).unwrap_or(clock),
        ]
    }

    /// Returns by how many levels the equalizer misses what the cable needs.
    fn eq_error(&self) -> u32 {
        let [lowest, highest] = self.eq_window;
        self.eq.abs_diff(self.eq.clamp(lowest, highest))
    }

    /// Recovers the clock and the video.
    fn receive(&mut self, context: &mut Context<'_>) -> Result<(Hertz, FpdLink), Dark> {
        let straps = |pins: &[Pins]| {
            let levels = pins.iter().map(|&pin| u32::from(context.is_high(pin)));
            levels.fold(0, |value, level| value << 1 | level)
        };
        let config;
        (config, self.eq) = self.file.overrides().unwrap_or((
            straps(&[Pins::CONFIG1, Pins::CONFIG0]),
            straps(&[Pins::EQ3, Pins::EQ2, Pins::EQ1]),
        ));
        // Table 1.
        let serializer = match config {
            0b10 => Serializer::Gen2,
            0b11 => Serializer::Gen1,
            _ => Serializer::Normal,
        };

        require(!self.file.is_set(SLEEP), Dark::Asleep)?;
        let stopped = self.file.is_set(ULPS_EN) && context.unkind.has(NoLockInUlps);
        require(!stopped, Dark::Ulps)?;
        let Signal { clock, form } = context.input?;
        let Form::FpdLink(link) = form else {
            return Err(Dark::WrongInput);
        };
        require(link.serializer == serializer, Dark::WrongSerializer)?;
        require(self.eq_error() <= 1, Dark::CableLoss)?;
        context.lock(clock, [10, 75])?;
        Ok((clock, link))
    }

    /// Returns whether the look-up table covers this video: to 65 MHz, at 30 or 60 Hz.
    fn has_automatic_timing(clock: Hertz, raster: Raster) -> bool {
        let near = |rate: u64| {
            let error = clock.0.abs_diff(raster.clocks.saturating_mul(rate));
            error.saturating_mul(2) <= raster.clocks
        };
        clock <= Hertz::from_mhz(65) && (near(30) || near(60))
    }

    fn is_in_table_7(clock: Hertz, Raster { clocks, .. }: Raster) -> bool {
        let both = FRAMES_AT_BOTH.contains(&clocks);
        (both || FRAMES_AT_60.contains(&clocks)) && clock.0 == 60 * clocks
            || both && clock.0 == 30 * clocks
    }

    /// Returns whether Frame Start comes before the picture. Frame End is sent at VS.
    fn gap_fits(&self, link: &FpdLink) -> bool {
        let Raster {
            size,
            hblank,
            clocks,
        } = link.raster;
        let line = size.width as u64 + u64::from(hblank);
        let before_vs = line.saturating_mul(size.height as u64 + u64::from(link.front_porch));
        self.file.frame_gap() <= clocks.saturating_sub(before_vs).saturating_mul(3)
    }

    /// Returns whether a line's packet fits. A pixel clock is 12 bits on each lane. The sync byte,
    /// header and checksum take 32 of them, and entering and leaving high speed 14 and 355 ns:
    /// tLPX, tHS-PREPARE with tHS-ZERO, tHS-TRAIL and tHS-EXIT.
    fn has_room(clock: Hertz, raster: Raster) -> bool {
        let spare_bits = (12 * u64::from(raster.hblank)).saturating_sub(32 + 14);
        spare_bits.saturating_mul(1_000_000_000) >= clock.0.saturating_mul(12 * 355)
    }

    fn transmit(&self, context: &mut Context<'_>, link: Result<(Hertz, FpdLink), Dark>) -> Output {
        let file = &self.file;
        require(!file.is_set(SLEEP), Dark::Asleep)?;
        let (clock, raster, content) = if !file.is_set(PATGEN) {
            let (clock, link) = link?;
            require(!self.bist.running && !link.bist, Dark::Bist)?;
            let polarity = (file.is_set(CCI_INV_VS), file.expects_de_low());
            require(polarity == (link.vsync_high, link.de_low), Dark::Polarity)?;
            require(self.gap_fits(&link), Dark::LongFrameGap)?;
            let content = Content::Camera {
                widen: (link.serializer.depth() == Depth::Rgb666).then(|| file.omap()),
                bit_errors: self.eq_error() > 0,
            };
            (Some(clock), link.raster, content)
        } else {
            let clock = self.pattern_needs_link.then_some(link).transpose()?;
            let raster = file.pattern().ok_or(Dark::WrongInput)?;
            (clock.map(|(clock, _)| clock), raster, Content::Pattern)
        };

        require(
            context.has_come(self.awake_at.ok_or(Dark::Ulps)?),
            Dark::Waking,
        )?;
        require(
            clock.is_none_or(|clock| Self::has_room(clock, raster)),
            Dark::ShortBlanking,
        )?;
        let automatic = clock.is_none_or(|clock| Self::has_automatic_timing(clock, raster));
        require(
            automatic || file.is_set(CCI_EXTERNAL_TIMING),
            Dark::CsiTiming,
        )?;
        let listed = clock.is_none_or(|clock| Self::is_in_table_7(clock, raster));
        require(
            listed || !context.unkind.has(SparseTiming) || file.is_set(CCI_EXTERNAL_TIMING),
            Dark::UnlistedMode,
        )?;
        Ok(Signal {
            clock: clock.unwrap_or_default().times(6),
            form: Form::Csi(Stream {
                size: raster.size,
                content,
                channel: self.channel,
                continuous_clock: file.is_set(CCI_CONT_CLOCK),
            }),
        })
    }
}

impl Model for Ds90ur910q {
    fn pins(&self) -> &'static [Pin] {
        PINS
    }

    fn readings(&self) -> &'static [Reading] {
        &[
            SlowAnswer,
            SlowLock,
            LockBounces,
            NoLockInUlps,
            LanesNeedLock,
            DeInverted,
            EqLowBits,
            ReservedBits,
            ResetValues,
            SparseTiming,
            PatternExactSizes,
            BlackByPixel,
            PassMissesErrors,
            BistBriefErrors,
            BistKeepsVerdict,
            BistDropsVerdict,
        ]
    }

    /// tDDLT, which has only a typical value.
    fn lock_time(&self, unkind: Unkind) -> Micros {
        Micros::from_millis(if unkind.has(SlowLock) { 600 } else { 10 })
    }

    /// 22 uF on PDB through 10 k, and the 10 ms that a DS90UR906Q then needs.
    fn start_time(&self, unkind: Unkind) -> Micros {
        Micros::from_millis(if unkind.has(SlowAnswer) { 231 + 10 } else { 0 })
    }

    fn update(&mut self, context: &mut Context<'_>) -> Output {
        let link = self.receive(context);
        self.locked = link.is_ok();
        context.set(Pins::LOCK, self.locked);

        let (bist, noisy) = (context.is_high(Pins::BISTEN), self.eq_error() > 0);
        let errors = link.is_ok_and(|(_, link)| noisy || !link.bist);
        let upset = noisy && !context.unkind.has(PassMissesErrors);
        let timing_fault = link.is_ok_and(|(_, link)| upset || link.timing_fault);
        let pass = self.bist.update(context, bist, errors) && (bist || !timing_fault);
        context.set(Pins::PASS, pass);

        let ulps = self.file.is_set(ULPS_EN);
        let wake = |time: Option<Time>| time.unwrap_or(context.now() + WAKEUP);
        self.awake_at = (!ulps).then(|| wake(self.awake_at));
        self.clock_awake_at = self.is_driving().then(|| wake(self.clock_awake_at));
        let output = self.transmit(context, link);
        let sending = matches!(output, Ok(_) | Err(Dark::CsiTiming | Dark::UnlistedMode));
        let summary = match sending {
            _ if !self.is_driving() => "ulps",
            _ if ulps => "data-ulps",
            true => "active",
            false => "idle",
        };
        let levels = self.lane_levels(context, sending);
        self.lanes.set(context, summary, levels);
        output
    }

    fn reset(&mut self, context: &mut Context<'_>) {
        self.file = File::new(context.unkind);
        self.bist = Bist::default();
        self.awake_at = Some(Time::default());
        self.clock_awake_at = self.awake_at;
        self.lanes.set(context, "off", [SERDES_SIM_LANE_OFF; 2]);
    }

    fn is_driving(&self) -> bool {
        !(self.file.is_set(ULPS_EN) && self.file.is_set(ULPS_MODE))
    }

    fn registers(&self) -> Option<&dyn Registers> {
        Some(&self.file)
    }

    fn registers_mut(&mut self) -> Option<&mut dyn Registers> {
        Some(&mut self.file)
    }

    fn command(&mut self, name: &str, words: Words<'_>) -> Result {
        match name {
            "eq-window" => self.eq_window = eq_window(words.numbers()?).ok_or(EINVAL)?,
            "bit-error" => self.bist.injected = words.end().map(|()| true)?,
            "virtual-channel" => {
                self.channel = words.choice(&[("0", 0), ("1", 1), ("2", 2), ("3", 3)])?
            }
            "pattern-needs-link" => self.pattern_needs_link = words.choice(YES_NO)?,
            _ => return Err(EINVAL),
        }
        Ok(())
    }

    fn show(&self, out: &mut dyn fmt::Write) -> fmt::Result {
        self.lanes.show(out)?;
        writeln!(out, "eq {}", self.eq)
    }
}
