// SPDX-License-Identifier: GPL-2.0

//! Expected values are from the datasheet's Tables 1, 2, 6 and 7.

use crate::{
    config::{Input, Settings, Slew},
    program::{Lanes, Ledger, Pattern, Program},
    regs::{Image, END},
};
use kapi_v4l2::{dv::Polarity, mbus::Clock};
use kernel::prelude::*;
use wire::{
    ds90ur910q::{Equalizer, FrameGap, Omap, Serializer},
    Axis, Hertz, Timing,
};

/// A devicetree that says nothing.
const SILENT: Settings = Settings {
    input: None,
    omap: None,
    vsync: Polarity::Low,
    data_enable: None,
    clock: Clock::NonContinuous,
    frame_gap: None,
    slew: None,
    cmlout_swing: None,
    csi_timing: None,
};

/// The registers as Table 6 says that they reset.
fn reset() -> Image {
    let mut image = [0; END];
    image[0x02] = 0x04;
    image[0x1b..].copy_from_slice(&[0x30, 0x0f, 0xdf, 0x25, 0xff, 0xff, 9, 9, 9]);
    image
}

fn program(change: impl FnOnce(&mut Settings)) -> Program {
    let mut settings = SILENT;
    change(&mut settings);
    Program::new(&settings, None, Lanes::Running)
}

fn over(current: &Image, program: &Program) -> Image {
    let mut ledger = Ledger::EMPTY;
    ledger.apply(program, current)
}

fn input(serializer: Serializer, level: u32) -> Option<Input> {
    Some(Input {
        serializer,
        equalizer: Equalizer::new(level)?,
    })
}

fn pattern(width: u32, h_total: u32, height: u32, v_total: u32) -> Result<Image> {
    let timing = Timing {
        clock: Hertz::from_mhz(40),
        h: Axis::with_blanking(width, h_total - width),
        v: Axis::with_blanking(height, v_total - height),
    };
    let pattern = Pattern::new(&timing).ok_or(ERANGE)?;
    Ok(over(
        &reset(),
        &Program::new(&SILENT, Some(&pattern), Lanes::Running),
    ))
}

#[kunit_tests(ds90ur910q_program)]
mod suite {
    use super::*;

    #[test]
    fn a_silent_devicetree_changes_nothing_after_a_reset() {
        let silent = program(|_| {});
        assert_eq!(over(&reset(), &silent), reset());
        assert_eq!(silent.witness(), None);
    }

    #[test]
    fn a_silent_devicetree_clears_only_what_would_spoil_the_picture() {
        let mut expected = [0xff; END];
        // SLEEP and USEREG; CCI_INV_VS, CCI_CONT_CLOCK and CCI_EXTERNAL_TIMING; ULPS; PATGEN.
        (expected[0x01], expected[0x11]) = (0b1111_1100, 0b0011_1101);
        (expected[0x19], expected[0x1b]) = (0b1111_1100, 0b1111_1110);
        assert_eq!(over(&[0xff; END], &program(|_| {})), expected);
    }

    #[test]
    fn serializer_and_equalizer_override_the_straps_together() {
        for (serializer, level, config1, eq) in [
            (Serializer::Normal, 0, 0b0001, 0x00),
            (Serializer::Filtered, 1, 0b0101, 0x30),
            (Serializer::Gen2, 4, 0b1001, 0x90),
            (Serializer::Gen1, 7, 0b1101, 0xf0),
        ] {
            let p = program(|s| s.input = input(serializer, level));
            assert_eq!(over(&reset(), &p)[0x01..=0x03], [config1, 0x04, eq]);
            assert_eq!(p.witness(), Some(0x01));
        }
    }

    #[test]
    fn each_setting_reaches_its_own_bits() {
        type Change = fn(&mut Settings);
        let cases: [(Change, usize, u8); 11] = [
            (|s| s.slew = Some(Slew::Fast), 0x01, 0x20),
            (|s| s.omap = Some(Omap::ZeroIfBlack), 0x02, 0x14),
            (|s| s.omap = Some(Omap::Zero), 0x02, 0x24),
            (|s| s.cmlout_swing = Some(0), 0x04, 0x80),
            (|s| s.cmlout_swing = Some(3), 0x04, 0x87),
            (|s| s.cmlout_swing = Some(6), 0x04, 0xbf),
            (|s| s.vsync = Polarity::High, 0x11, 0x80),
            (|s| s.clock = Clock::Continuous, 0x11, 0x40),
            (|s| s.data_enable = Some(Polarity::Low), 0x11, 0x01),
            (|s| s.frame_gap = Some(FrameGap(0x00a5)), 0x12, 0xa5),
            (|s| s.frame_gap = Some(FrameGap(0x5a00)), 0x13, 0x5a),
        ];
        for (change, address, value) in cases {
            let mut expected = reset();
            expected[address] = value;
            assert_eq!(over(&reset(), &program(change)), expected);
        }
    }

    #[test]
    fn csi_timing_fills_its_fields() {
        let manual = program(|s| s.csi_timing = Some([17, 18, 3, 9, 10, 5, 12, 19, 6]));
        assert_eq!(
            over(&reset(), &manual)[0x11..=0x18],
            [0x02, 0, 0, 0x11, 0x93, 0x9a, 0x5c, 0x9e]
        );
    }

    #[test]
    fn a_continuous_clock_waits_for_the_stream() {
        let settings = Settings {
            clock: Clock::Continuous,
            ..SILENT
        };
        let standby = Program::new(&settings, None, Lanes::Standby);
        assert_eq!(over(&reset(), &standby), reset());
    }

    #[test]
    fn what_is_no_longer_asked_for_is_put_back() {
        let (mut ledger, mut found) = (Ledger::EMPTY, reset());
        found[0x03] = 0x5a;
        let swept = ledger.apply(&program(|s| s.input = input(Serializer::Gen1, 5)), &found);
        assert_eq!(swept[0x01..=0x03], [0b1101, 0x04, 0xba]);
        assert_eq!(ledger.apply(&Program::strapped(), &swept), found);
    }

    #[test]
    fn the_pattern_is_sized_from_the_mode() -> Result {
        assert_eq!(
            pattern(1280, 1536, 480, 528)?[0x1b..],
            [0x31, 0x0f, 0xdf, 0x25, 0xff, 0xff, 9, 9, 9]
        );
        assert_eq!(
            pattern(1024, 1344, 768, 806)?[0x1b..=0x20],
            [0x59, 0x25, 0xff, 0x1d, 0xff, 0x3f]
        );
        // Five lines of blanking have no room for ten of porch and ten of sync.
        assert_eq!(pattern(800, 840, 480, 485)?[0x21..], [0, 0, 9]);
        Ok(())
    }

    #[test]
    fn a_pattern_too_large_for_its_fields_is_refused() {
        assert!(pattern(1920, 2048, 1000, 1024).is_ok());
        assert_eq!(pattern(1920, 2049, 1000, 1024).err(), Some(ERANGE));
        assert_eq!(pattern(1920, 2048, 1000, 1025).err(), Some(ERANGE));
    }
}
