// SPDX-License-Identifier: GPL-2.0

//! DS99R frames, rasters and test patterns.

#[cfg_attr(CONFIG_RUST, kernel::macros::kunit_tests(serdes_wire_streams))]
mod tests {
    use crate::{prints, reports};
    use wire::ds99r::{Decoder, Deserializer, Encoder, Frame};
    // In KUnit, `assert!` hides the name `Location`.
    use wire::{
        Axis, Control, Framer, Links, Location as At, Pattern, Position, Rgb, Rule, Timing,
    };

    #[test]
    #[expect(clippy::unusual_byte_groupings, reason = "the groups are the fields")]
    fn ds99r_frame_layout() {
        for (data, dca, dcb, bits) in [
            (0x00_0001, false, false, 0b1_100000000000_00_000000000000_0),
            (0x00_0800, true, false, 0b1_000000000001_10_000000000000_0),
            (0x00_1000, false, false, 0b1_000000000000_00_100000000000_0),
            (0x80_0006, false, true, 0b1_100111111111_01_111111111110_0),
        ] {
            assert_eq!(Frame::new(data, dca, dcb).bits(), bits);
            assert_eq!(Frame::from_bits(bits).data(), data);
        }
    }

    #[test]
    fn ds99r_checks_the_clock_bits_and_not_dca() {
        let good = Frame::new(0x12_3456, false, true).bits();
        let wanted = [1, 3].map(|clock| (At::Clock(clock), Rule::ClockBits));
        let (mut decoder, mut same) = (Decoder::new(), true);
        assert!(reports(&wanted, |report| {
            for flipped in [0, 1 << 27, 1 << 14, 1] {
                same &= decoder.decode(Frame::from_bits(good ^ flipped), report) == 0x12_3456;
            }
        }));
        assert!(same);
    }

    #[test]
    fn ds99r_boundary_is_found_at_every_offset() {
        for data in [0, 0xff_ffff, 0x55_5555, 0x00_1fff] {
            for late in 0..28 {
                let (mut encoder, mut receiver) = (Encoder::new(), Deserializer::new());
                let bits = (0..40).flat_map(|_| encoder.encode(data).serialize());
                let frames = bits
                    .skip(late as usize)
                    .filter_map(|bit| receiver.push(bit, &mut |_| {}));
                let good = frames.filter(|frame| frame.data() == data).count();
                assert!((14..=33).contains(&good));
                assert_eq!(receiver.boundary(), Some((28 - late) % 28));
            }
        }
    }

    #[test]
    fn ds99r_does_not_guess_a_boundary() {
        // A frame that never changes has a rising edge in its data, too.
        let mut receiver = Deserializer::new();
        let mut bits = (0..40).flat_map(|_| Frame::new(0x10, false, false).serialize());
        assert!(bits.all(|bit| receiver.push(bit, &mut |_| {}).is_none()));
    }

    #[test]
    fn ds99r_locks_again_after_a_slip() {
        let (mut encoder, mut receiver) = (Encoder::new(), Deserializer::new());
        let bits = (0..60).flat_map(|_| encoder.encode(0).serialize());
        // Without bit 570, CLK1 stands where frame 20's CLK0 should.
        let slipped = bits.zip(0..).filter(|&(_, position)| position != 570);
        assert!(reports(&[(At::Bit(587), Rule::ClockBits)], |report| {
            slipped.for_each(|(bit, _)| _ = receiver.push(bit, report));
        }));
        assert_eq!(receiver.boundary(), Some(27));
    }

    /// Reads `#` as DE, and `v` as VSYNC.
    fn control(letter: u8) -> Control {
        Control::new(false, letter == b'v', letter == b'#')
    }

    #[test]
    fn a_raster_has_its_porches_and_syncs() {
        let (h, v) = (Axis::new(3, 1, 2, 4), Axis::new(2, 2, 1, 1));
        let mode = Timing {
            h,
            v,
            ..Timing::default()
        };
        let has = |x, y, signal| mode.control(x, y).contains(signal);
        assert!((0..10).filter(|&x| has(x, 1, Control::DE)).eq(0..3));
        assert!((0..10).filter(|&x| has(x, 5, Control::HSYNC)).eq(4..6));
        assert!((0..6).filter(|&y| has(0, y, Control::DE)).eq(0..2));
        assert!((0..6).filter(|&y| has(9, y, Control::VSYNC)).eq(4..5));
    }

    #[test]
    fn the_framer_takes_either_vsync_polarity() {
        for invert in [Control::NONE, Control::VSYNC] {
            let (mut framer, mut last) = (Framer::new(Links::Single), None);
            assert!(reports(&[], |report| {
                for letter in *b"###.###..vv.###.###." {
                    last = framer.push(control(letter) ^ invert, report).or(last);
                }
                framer.finish(report);
            }));
            assert_eq!(
                last,
                Some(Position {
                    frame: 1,
                    x: 2,
                    y: 1
                })
            );
        }
    }

    #[test]
    fn the_framer_reports_a_change_of_size() {
        let (found, expected) = (2, 4);
        let short_line = (At::Clock(4), Rule::LineLength { found, expected });
        let (found, expected) = (1, 2);
        let short_frame = (At::Clock(8), Rule::FrameHeight { found, expected });
        assert!(reports(&[short_line, short_frame], |report| {
            let mut framer = Framer::new(Links::Dual);
            for letter in *b"####..##..vv..##" {
                framer.push(control(letter), report);
            }
            framer.finish(report);
        }));
    }

    #[test]
    fn bars_are_in_order() {
        let at = |pattern: Pattern, x| pattern.pixel(x, 9, 640).xrgb();
        let bars = [
            0xffffff, 0xffff00, 0x00ffff, 0x00ff00, 0xff00ff, 0xff0000, 0x0000ff, 0,
        ];
        assert!((0..640).all(|x| at(Pattern::ColorBars, x) == bars[x as usize / 80]));
        let greys = [0, 39, 40, 639].map(|x| at(Pattern::Grayscale16, x));
        assert_eq!(greys, [0, 0, 0x111111, 0xffffff]);
    }

    #[test]
    fn every_pin_toggles_in_the_worst_case() {
        for width in [4, 5] {
            let at = |n| Pattern::WorstCase.pixel(n % width, n / width, width).xrgb();
            assert_eq!(at(0), 0x55_5555);
            assert!((0..20).all(|n| at(n) ^ at(n + 1) == 0xff_ffff));
        }
    }

    #[test]
    fn bits_walk() {
        let at = |x, y| Pattern::WalkingBits.pixel(x, y, 100);
        assert_eq!(
            [at(0, 0), at(23, 0), at(25, 2)].map(Rgb::xrgb),
            [1, 1 << 23, 2]
        );
        assert_eq!(at(4, 1).xrgb(), 0xff_ffef);
    }

    #[test]
    fn every_pin_carries_prbs7() {
        let at = |n: u32| Pattern::Prbs7.pixel(n % 200, n / 200, 200).xrgb();
        assert!((7..600).all(|n| at(n) == at(n - 6) ^ at(n - 7)));
        assert!((0..600).all(|n| at(n) >> 1 == at(n + 1) & 0x7f_ffff));
        assert_eq!((0..127).map(|n| at(n) & 1).sum::<u32>(), 64);
    }

    #[test]
    fn places_print() {
        let (clock, lane) = (5_000_000_000, 3);
        assert!(prints(
            At::Lane { clock, lane },
            "clock 5000000000, lane A3"
        ));
        assert!(prints(
            At::Packet {
                index: 0,
                offset: 10
            },
            "packet 0 at byte 10"
        ));
    }
}
