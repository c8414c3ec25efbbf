// SPDX-License-Identifier: GPL-2.0

//! Expected values are from the datasheet's Tables 1, 2, 6 and 7.

use super::*;
use crate::config::Input;
use wire::{
    ds90ur910q::{Equalizer, FrameGap, Omap, Serializer},
    Axis, Hertz,
};

/// What the chip does with no register written.
const STRAPPED: Settings = Settings {
    input: None,
    omap: Omap::Replicate,
    vsync: Polarity::Low,
    data_enable: Polarity::High,
    clock: Clock::NonContinuous,
    frame_gap: FrameGap(0),
    slew: Slew::Normal,
    cmlout_swing: None,
    csi_timing: None,
};

fn mode(width: u32, h_total: u32, height: u32, v_total: u32) -> Mode {
    Mode {
        timing: Timing {
            clock: Hertz::from_mhz(40),
            h: Axis::with_blanking(width, h_total - width),
            v: Axis::with_blanking(height, v_total - height),
        },
        phy: PhyTiming::Automatic,
    }
}

fn program(change: impl FnOnce(&mut Settings, &mut Mode)) -> Result<Program> {
    let (mut settings, mut mode) = (STRAPPED, mode(1024, 1344, 768, 806));
    change(&mut settings, &mut mode);
    Program::new(&settings, &mode, Picture::Link, Lanes::Running)
}

fn pattern(mode: Mode) -> Result<Program> {
    Program::new(&STRAPPED, &mode, Picture::Pattern, Lanes::Running)
}

#[kunit_tests(ds90ur910q_program)]
mod suite {
    use super::*;

    #[test]
    fn a_silent_devicetree_gives_the_reset_values() -> Result {
        let p = program(|_, _| {})?;
        assert_eq!(p.block(&(0x01..=0x04)), [0, 0x04, 0, 0]);
        assert_eq!(p.block(&(0x11..=0x19)), [0; 9]);
        assert_eq!(
            p.block(&(0x1b..=0x23)),
            [0x30, 0x0f, 0xdf, 0x25, 0xff, 0xff, 9, 9, 9]
        );
        assert_eq!(p.witness(), None);
        Ok(())
    }

    #[test]
    fn serializer_and_equalizer_override_the_straps_together() -> Result {
        for (serializer, level, config1, eq) in [
            (Serializer::Normal, 0, 0b0001, 0x10),
            (Serializer::Filtered, 1, 0b0101, 0x30),
            (Serializer::Gen2, 4, 0b1001, 0x90),
            (Serializer::Gen1, 7, 0b1101, 0xf0),
        ] {
            let equalizer = Equalizer::new(level).ok_or(EINVAL)?;
            let p = program(|s, _| {
                s.input = Some(Input {
                    serializer,
                    equalizer,
                })
            })?;
            assert_eq!(p.block(&(0x01..=0x03)), [config1, 0x04, eq]);
            assert_eq!(p.witness(), Some((0x01, config1)));
        }
        Ok(())
    }

    #[test]
    fn each_setting_reaches_its_own_bits() -> Result {
        type Change = fn(&mut Settings);
        let cases: [(Change, u8, u8); 11] = [
            (|s| s.slew = Slew::Fast, 0x01, 0x20),
            (|s| s.omap = Omap::ZeroIfBlack, 0x02, 0x14),
            (|s| s.omap = Omap::Zero, 0x02, 0x24),
            (|s| s.cmlout_swing = Some(0), 0x04, 0x80),
            (|s| s.cmlout_swing = Some(3), 0x04, 0x87),
            (|s| s.cmlout_swing = Some(6), 0x04, 0xbf),
            (|s| s.vsync = Polarity::High, 0x11, 0x80),
            (|s| s.clock = Clock::Continuous, 0x11, 0x40),
            (|s| s.data_enable = Polarity::Low, 0x11, 0x01),
            (|s| s.frame_gap = FrameGap(0x00a5), 0x12, 0xa5),
            (|s| s.frame_gap = FrameGap(0x5a00), 0x13, 0x5a),
        ];
        for (change, address, value) in cases {
            let mut expected = Program::reset();
            expected.set_byte(address, value);
            assert_eq!(program(|s, _| change(s))?.0, expected.0);
        }
        Ok(())
    }

    #[test]
    fn csi_timing_is_used_only_by_a_mode_that_needs_it() -> Result {
        let fields = Some([17, 18, 3, 9, 10, 5, 12, 19, 6]);
        let automatic = program(|s, _| s.csi_timing = fields)?;
        assert_eq!(automatic.block(&(0x11..=0x18)), [0; 8]);

        let manual = program(|s, m| (s.csi_timing, m.phy) = (fields, PhyTiming::Manual))?;
        assert_eq!(
            manual.block(&(0x11..=0x18)),
            [0x02, 0, 0, 0x11, 0x93, 0x9a, 0x5c, 0x9e]
        );
        Ok(())
    }

    #[test]
    fn quiet_lanes_include_the_clock() -> Result {
        let p = Program::new(
            &STRAPPED,
            &mode(640, 800, 480, 525),
            Picture::Link,
            Lanes::Quiet,
        )?;
        assert_eq!(p.block(&(0x19..=0x19)), [0x03]);
        Ok(())
    }

    #[test]
    fn the_pattern_is_sized_from_the_mode() -> Result {
        let reset_size = pattern(mode(1280, 1536, 480, 528))?;
        assert_eq!(
            reset_size.block(&(0x1b..=0x23)),
            [0x31, 0x0f, 0xdf, 0x25, 0xff, 0xff, 9, 9, 9]
        );
        let xga = pattern(mode(1024, 1344, 768, 806))?;
        assert_eq!(
            xga.block(&(0x1b..=0x20)),
            [0x59, 0x25, 0xff, 0x1d, 0xff, 0x3f]
        );
        // Five lines of blanking have no room for ten of porch and ten of sync.
        assert_eq!(
            pattern(mode(800, 840, 480, 485))?.block(&(0x21..=0x23)),
            [0, 0, 9]
        );
        Ok(())
    }

    #[test]
    fn a_pattern_too_large_for_its_fields_is_refused() {
        assert!(pattern(mode(1920, 2048, 1000, 1024)).is_ok());
        assert_eq!(pattern(mode(1920, 2049, 1000, 1024)).err(), Some(ERANGE));
        assert_eq!(pattern(mode(1920, 2048, 1000, 1025)).err(), Some(ERANGE));
    }
}
