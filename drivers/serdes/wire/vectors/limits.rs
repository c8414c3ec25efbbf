// SPDX-License-Identifier: GPL-2.0

//! Limits and link arithmetic.

#[cfg_attr(CONFIG_RUST, kernel::macros::kunit_tests(serdes_wire_limits))]
mod tests {
    use crate::prints;
    use wire::ds90c387r::{self, ClockInput, PreEmphasis};
    use wire::ds90ur910q::{self, Board, Equalizer, FrameGap, ModeError, PhyTiming, MODES};
    use wire::{dphy, skew, Axis, BitRate, Depth, Hertz, Links, Mapping};
    use wire::{Micros, Millihertz, Part, Picos, Timing};

    fn mode([width, h_blank, height, v_blank]: [u32; 4], millihertz: u32) -> Timing {
        let (h, v) = (
            Axis::with_blanking(width, h_blank),
            Axis::with_blanking(height, v_blank),
        );
        Timing::with_refresh(h, v, Millihertz(millihertz))
    }

    const XGA: [u32; 4] = [1024, 320, 768, 38];

    #[test]
    fn the_worked_examples() {
        let example = mode([640, 40, 480, 41], 59_950);
        assert_eq!(example.clock, Hertz(21_239_086));
        assert_eq!(example.refresh(), Millihertz(59_950));
        assert_eq!(
            Timing::estimate_clock(640, 480, Millihertz(59_950)),
            Hertz(22_099_968)
        );
    }

    #[test]
    fn each_part_has_its_datasheets_limits() {
        for (name, min, max, lock, top_rate, depth) in [
            ("DS90UR910Q", 10, 75, 10, 2_100, 24),
            ("DS90C387R", 25, 85, 10, 595, 24),
            ("DS90CR286A", 20, 66, 10, 462, 24),
            ("DS90CR216A", 20, 66, 10, 462, 18),
            ("DS99R101", 3, 40, 10, 1_120, 18),
            ("DS99R102", 3, 40, 50, 1_120, 18),
        ] {
            let part = Part::from_name(name).unwrap_or(Part::Ds99r102);
            assert!(prints(part, name));
            let (min, max) = (min * 1_000_000, max * 1_000_000);
            let verdict = |hz| part.clock().check(Hertz(hz)).map_err(|e| e.is_too_fast());
            let verdicts = [min - 1, min, max, max + 1].map(verdict);
            assert_eq!(verdicts, [Err(false), Ok(()), Ok(()), Err(true)]);
            assert_eq!(part.lock_time(), Micros(lock * 1_000));
            assert_eq!(part.line_rate(Hertz(max)), BitRate(top_rate * 1_000_000));
            assert_eq!(part.depth().bits(), depth);
        }
        assert_eq!(Part::Ds90ur910q.addresses(), [0x3c, 0x3d, 0x36, 0x37]);
        assert!(Part::Ds90c387r
            .addresses()
            .iter()
            .copied()
            .eq(0b0111000..=0b0111111));
        assert_eq!(Part::Ds90cr216a.mappings(), [Mapping::Jeida18]);
        assert_eq!(
            Part::Ds90c387r.setup_and_hold(),
            Some((Picos(1_800), Picos(2_000)))
        );
        assert_eq!(
            Part::Ds99r101.setup_and_hold(),
            Some((Picos(5_000), Picos(5_000)))
        );
    }

    #[test]
    fn the_ds90c387r_has_four_ranges() {
        for (links, input, range) in [
            (Links::Single, ClockInput::Differential, "25-85 MHz"),
            (Links::Single, ClockInput::SingleEnded, "25-65 MHz"),
            (Links::Dual, ClockInput::Differential, "50-170 MHz"),
            (Links::Dual, ClockInput::SingleEnded, "50-130 MHz"),
        ] {
            assert!(prints(ds90c387r::pixel_clock(links, input), range));
        }
        assert_eq!(
            Links::Dual.link_clock(Hertz::from_mhz(162)),
            Hertz::from_mhz(81)
        );
    }

    #[test]
    fn only_jeida_24_feeds_another_mapping() {
        let all = ["jeida-18", "jeida-24", "vesa-24"].map(Mapping::from_name);
        let feeds = all.map(|from| all.map(|to| Some(from?.feeds(to?))));
        let wanted = [
            [true, false, false],
            [true, true, false],
            [false, false, true],
        ];
        assert_eq!(feeds, wanted.map(|row| row.map(Some)));
        assert_eq!(Mapping::from_name("jeida-30"), None);
    }

    #[test]
    fn table_7_has_twenty_usable_rows() {
        let rows = [
            (800, 480, 24_444_000),
            (1280, 480, 38_412_000),
            (640, 480, 23_943_360),
            (800, 600, 39_790_080),
            (800, 480, 30_412_800),
            (1280, 480, 48_660_480),
            (960, 540, 41_057_280),
            (1440, 540, 61_585_920),
            (1000, 600, 47_520_000),
            (640, 480, 25_200_000),
            (1024, 768, 64_995_840),
            (1440, 550, 57_499_200),
            (800, 480, 33_264_000),
            (800, 480, 16_632_000),
            (1024, 480, 32_538_240),
            (1024, 480, 16_269_120),
            (1024, 480, 35_608_320),
            (1024, 480, 17_804_160),
            (1440, 550, 57_862_200),
            (1440, 550, 28_931_100),
        ];
        assert!(MODES
            .iter()
            .map(|m| (m.h.active, m.v.active, m.clock.0))
            .eq(rows));
        for mode in MODES {
            let link_frequencies = &[Hertz(mode.clock.0 * 6)];
            let board = Board {
                link_frequencies,
                ..Board::default()
            };
            assert_eq!(board.check(mode), Ok(PhyTiming::Automatic));
            assert_eq!(board.default_mode(), Some(*mode));
        }
    }

    #[test]
    fn csi2_rates_at_75_mhz() {
        let clock = Hertz::from_mhz(75);
        assert_eq!(ds90ur910q::link_frequency(clock), Hertz::from_mhz(450));
        assert_eq!(ds90ur910q::pixel_clock(Hertz::from_mhz(450)), clock);
        assert_eq!(ds90ur910q::lane_rate(clock), BitRate(900_000_000));
        assert!(prints(ds90ur910q::LINK_FREQUENCY, "60-450 MHz"));
        // 9 x 8/3 clocks of 13.33 ns.
        assert_eq!(FrameGap(9).duration(clock), Picos(320_000));
    }

    #[test]
    fn automatic_timing_is_to_65_mhz_at_30_or_60_hz() {
        let at = |hz| Timing {
            clock: Hertz(hz),
            ..mode(XGA, 0)
        };
        let manual = Board {
            csi_timing: true,
            ..Board::default()
        };
        for covered in [at(65_000_000), mode(XGA, 59_940), mode(XGA, 29_970)] {
            assert_eq!(Board::default().check(&covered), Ok(PhyTiming::Automatic));
            assert_eq!(manual.check(&covered), Ok(PhyTiming::Manual));
        }
        for other in [
            at(65_000_001),
            at(75_000_000),
            mode(XGA, 59_000),
            mode(XGA, 31_000),
        ] {
            assert_eq!(manual.check(&other), Ok(PhyTiming::Manual));
            assert_eq!(
                Board::default().check(&other),
                Err(ModeError::NeedsManualTiming)
            );
        }
        for hz in [9_999_999, 75_000_001] {
            assert!(matches!(manual.check(&at(hz)), Err(ModeError::Clock(_))));
        }
    }

    #[test]
    fn a_frame_gap_cannot_use_the_front_porch() {
        let check = |v, gap| {
            let board = Board {
                frame_gap: FrameGap(gap),
                ..Board::default()
            };
            let (clock, h) = (Hertz::from_khz(25_200), wire::Axis::new(640, 16, 96, 48));
            board.check(&Timing { clock, h, v }).err()
        };
        // Frame End is sent at VS. 35 lines are 28000 clocks, less two bursts of 13.
        let vga = wire::Axis::new(480, 10, 2, 33);
        assert_eq!(check(vga, 10_490), None);
        let (found, needed) = (35, 36);
        assert_eq!(
            check(vga, 10_491),
            Some(ModeError::FrameBlanking { found, needed })
        );
        assert_eq!(check(wire::Axis::new(480, 45, 0, 0), 0), None);
    }

    #[test]
    fn blanking_must_hold_the_overhead() {
        let check = |size, gap| {
            let board = Board {
                csi_timing: true,
                frame_gap: FrameGap(gap),
                ..Board::default()
            };
            board
                .check(&Timing {
                    clock: Hertz::from_mhz(75),
                    ..mode(size, 0)
                })
                .err()
        };
        // TLPX, THS-PREPARE + THS-ZERO, THS-TRAIL and THS-EXIT are 355 ns + 14 UI. The sync byte,
        // the header and the checksum are 32 UI. At 75 MHz that is 26.625 + 3.833 clocks.
        assert_eq!(check([969, 31, 100, 1], 0), None);
        let (found, needed) = (30, 31);
        assert_eq!(
            check([970, 30, 100, 1], 0),
            Some(ModeError::LineBlanking { found, needed })
        );
        assert_eq!(ds90ur910q::min_line_blanking(Hertz::from_mhz(10)), 8);

        // A line of 1000 clocks holds two such bursts and 351 x 8/3 more.
        assert_eq!(check([969, 31, 100, 1], 351), None);
        let (found, needed) = (1, 2);
        assert_eq!(
            check([969, 31, 100, 1], 352),
            Some(ModeError::FrameBlanking { found, needed })
        );

        assert_eq!(check([21_845, 31, 65_535, 1], 0), None);
        for [width, height] in [[0, 1], [1, 0], [21_846, 1], [1, 65_536]] {
            assert_eq!(check([width, 100, height, 100], 0), Some(ModeError::Size));
        }
    }

    #[test]
    fn with_no_bus_only_automatic_timing_is_left() {
        use ds90ur910q::Interface::{I2c, Pins};

        let (at_60, at_50) = (mode(XGA, 60_000), mode(XGA, 50_000));
        for csi_timing in [false, true] {
            let board = Board {
                csi_timing,
                ..Board::default()
            };
            assert_eq!(board.check_on(Pins, &at_60), Ok(PhyTiming::Automatic));
            assert_eq!(board.check_on(Pins, &at_50), Err(ModeError::NeedsBus));
            assert_eq!(board.check_on(I2c, &at_50), board.check(&at_50));
        }
    }

    #[test]
    fn link_frequencies_match_within_half_a_percent() {
        let link_frequencies = &[100, 391, 390, 201].map(Hertz::from_mhz);
        let board = Board {
            link_frequencies,
            ..Board::default()
        };
        let index = |hz| board.link_frequency_index(Hertz(hz));
        assert_eq!(
            [65_000_000, 33_667_500, 33_667_501].map(index),
            [Some(2), Some(3), None]
        );
        assert_eq!(
            board.default_mode().map(|m| m.clock),
            Some(Hertz(16_632_000))
        );

        let board = Board {
            link_frequencies: &link_frequencies[3..],
            ..board
        };
        let xga = mode(XGA, 60_000);
        assert_eq!(
            board.check(&xga),
            Err(ModeError::LinkFrequency(Hertz(389_975_040)))
        );
        assert_eq!(board.default_mode(), None);
        assert_eq!(Board::default().default_mode(), Some(xga));
    }

    #[test]
    fn dphy_windows_at_2_ns_a_bit() {
        let nanos = |time: Option<Picos>| time.map_or(0, |time| time.0 as i32 / 1_000);
        let windows = dphy::windows(BitRate(500_000_000));
        assert!(windows.map(|w| (w.name, nanos(w.min), nanos(w.max))).eq([
            ("TLPX", 50, 0),
            ("TCLK-PREPARE", 38, 95),
            ("TCLK-PREPARE + TCLK-ZERO", 300, 0),
            ("TCLK-PRE", 16, 0),
            ("TCLK-POST", 164, 0),
            ("TCLK-TRAIL", 60, 0),
            ("THS-PREPARE", 48, 97),
            ("THS-PREPARE + THS-ZERO", 165, 0),
            ("THS-TRAIL", 68, 0),
            ("TEOT", 0, 129),
            ("THS-EXIT", 100, 0),
            ("TCLK-SETTLE", 95, 300),
            ("THS-SETTLE", 97, 165),
        ]));
    }

    #[test]
    fn skew_margin_is_the_worst_bit() {
        let margin = |mhz| {
            let clock = Hertz::from_mhz(mhz);
            let pulses = skew::pulses(Part::Ds90c387r, clock)?;
            let margin = skew::margin(clock, &pulses, &skew::strobes(Part::Ds90cr286a, clock)?);
            Some([margin.left.0, margin.right.0, margin.least().0])
        };
        // Bit 4: 15.1 - (14.286 + 0.3) ns. Bit 1: (7.143 - 0.3) - 5.8 ns.
        assert_eq!(margin(40), Some([514, 1_043, 514]));
        // Bit 0: 0.7 - 0.3 ns. Bit 6: (15.152 - 0.3) - 14.6 ns.
        assert_eq!(margin(66), Some([400, 252, 252]));
        assert_eq!([24, 67].map(margin), [None; 2]);

        // TPPOS6 is 9.78 to 10.38 ns at 85 MHz.
        let last = skew::pulses(Part::Ds90c387r, Hertz::from_mhz(85)).map(|all| all[6]);
        assert_eq!(
            last.map(|p| [p.min.0, p.max.0].map(|t| t as i32 / 10)),
            Some([978, 1_038])
        );
    }

    #[test]
    fn pre_emphasis_follows_tables_11_and_12() {
        let rows = PreEmphasis::ALL
            .iter()
            .map(|row| (row.ohms, row.millivolts));
        let ohms = [1_000_000, 50_000, 9_000, 3_000, 1_000, 100];
        assert!(rows.eq(ohms
            .into_iter()
            .zip([750, 1_000, 1_500, 2_000, 2_600, 3_300])));
        for (mhz, millimetres, millivolts) in [
            (85, 2_000, Some(750)),
            (25, 2_001, Some(1_500)),
            (85, 7_000, Some(1_500)),
            (66, 7_001, None),
            (65, 10_000, Some(1_500)),
            (65, 10_001, None),
        ] {
            let row = PreEmphasis::for_cable(Hertz::from_mhz(mhz), millimetres);
            assert_eq!(row.map(|row| row.millivolts), millivolts);
        }
    }

    #[test]
    fn the_settings_follow_tables_1_and_2() {
        let boosts = [0, 3_000, 4_500, 6_000, 7_500, 9_000, 10_500, 12_000];
        assert!(Equalizer::all().map(Equalizer::millidecibels).eq(boosts));
        assert_eq!([7, 8].map(Equalizer::new), [Some(Equalizer::MAX), None]);

        let modes = ds90ur910q::Serializer::ALL.iter();
        let deep = modes.map(|&mode| (mode as u8, mode.depth() == Depth::Rgb888));
        assert!(deep.eq([(0, true), (1, true), (2, false), (3, false)]));
    }

    #[test]
    fn units_print_exactly() {
        assert!(prints(Hertz(0), "0 MHz"));
        assert!(prints(Hertz(1), "0.000001 MHz"));
        assert!(prints(Hertz(100_050_000), "100.05 MHz"));
        assert!(prints(Hertz(u64::MAX), "18446744073709.551615 MHz"));
        assert!(prints(format_args!("{:?}", Hertz(1_500_000)), "1.5 MHz"));
        assert!(prints(Picos(-250), "-0.25 ns"));
        assert!(prints(Micros(10_000), "10 ms"));
        assert!(prints(BitRate(1_120_000_000), "1120 Mbit/s"));
        assert!(prints(mode(XGA, 60_000), "1024x768 at 60 Hz"));
    }
}
