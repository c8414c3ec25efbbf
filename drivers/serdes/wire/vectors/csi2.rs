// SPDX-License-Identifier: GPL-2.0

//! CSI-2 packets.

#[cfg_attr(CONFIG_RUST, kernel::macros::kunit_tests(serdes_wire_csi2))]
mod tests {
    use crate::reports;
    use wire::csi2::{self, Crc, DataId, Event, Header, SizeError, Verifier};
    use wire::ds90ur910q::Omap;
    use wire::{Location, Rgb, Rule};

    /// The specification's example payload, whose checksum is 0x00f0.
    const PAYLOAD: [u8; 24] = [
        0xff, 0x00, 0x00, 0x02, 0xb9, 0xdc, 0xf3, 0x72, 0xbb, 0xd4, 0xb8, 0x5a, 0xc8, 0x75, 0xc2,
        0x7c, 0x81, 0xf8, 0x05, 0xdf, 0xff, 0x00, 0x00, 0x01,
    ];

    const START: &[u8] = &[0x00, 0x01, 0x00, 0x1a];
    const END: &[u8] = &[0x01, 0x01, 0x00, 0x1d];

    fn line<const SIZE: usize>(payload: &[u8]) -> [u8; SIZE] {
        let mut packet = [0; SIZE];
        let _ = csi2::pack(DataId::RGB888, payload, &mut packet);
        packet
    }

    fn flip<const SIZE: usize>(mut bytes: [u8; SIZE], bits: &[usize]) -> [u8; SIZE] {
        bits.iter().for_each(|bit| bytes[bit / 8] ^= 1 << (bit % 8));
        bytes
    }

    fn at(index: u64, offset: u64) -> Location {
        Location::Packet { index, offset }
    }

    /// Returns whether the stream has these violations, and this many frames and intact lines.
    fn finds(stream: &[&[u8]], wanted: &[(Location, Rule)], counts: [u32; 2]) -> bool {
        let (mut frames, mut lines) = (0, 0);
        let same = reports(wanted, |report| {
            let mut sink = |event: Event<'_>| match event {
                Event::Violation(violation) => report(violation),
                Event::FrameEnd => frames += 1,
                Event::LineEnd { intact } => lines += u32::from(intact),
                _ => {}
            };
            let mut verifier = Verifier::new();
            stream
                .iter()
                .for_each(|bytes| verifier.feed(bytes, &mut sink));
            verifier.finish(&mut sink);
        });
        same && [frames, lines] == counts
    }

    #[test]
    fn ecc_matches_the_specification() {
        let (id, word_count) = (DataId(0x37), 0x01f0);
        assert_eq!(
            Header { id, word_count }.to_bytes(),
            [0x37, 0xf0, 0x01, 0x3f]
        );
        assert_eq!(Header::frame_start(1).to_bytes(), START);
        assert_eq!(Header::frame_end(1).to_bytes(), END);

        // The masks, read down their columns.
        let columns = [
            0x07, 0x0b, 0x0d, 0x0e, 0x13, 0x15, 0x16, 0x19, 0x1a, 0x1c, 0x23, 0x25, 0x26, 0x29,
            0x2a, 0x2c, 0x31, 0x32, 0x34, 0x38, 0x1f, 0x2f, 0x37, 0x3b,
        ];
        for (bit, ecc) in columns.into_iter().enumerate() {
            assert!(Header::from_bytes(flip([0, 0, 0, ecc], &[bit])).is_some());
        }
    }

    #[test]
    fn every_one_and_two_bit_header_error() {
        // The code is linear, so what holds for one header holds for all.
        for (id, word_count) in [(DataId(0x37), 0x01f0), (DataId::RGB888, 3072)] {
            let header = Header { id, word_count };
            let bytes = header.to_bytes();
            assert_eq!(Header::correct(bytes), Some((header, None)));
            for a in 0..32 {
                assert_eq!(
                    Header::correct(flip(bytes, &[a])),
                    Some((header, Some(a as u8)))
                );
                assert!((0..a).all(|b| Header::correct(flip(bytes, &[a, b])).is_none()));
            }
        }
    }

    #[test]
    fn crc_matches_the_specification() {
        assert_eq!(Crc::of(&PAYLOAD), 0x00f0);
        assert_eq!(Crc::of(&[]), 0xffff);
    }

    #[test]
    fn crc_of_every_length_matches_the_shift_register() {
        let bytes: [u8; 530] = core::array::from_fn(|n| (n * n / 3 + n) as u8);
        let mut register = 0xffff_u16;
        for (length, byte) in bytes.iter().enumerate() {
            assert_eq!(Crc::of(&bytes[..length]), register);
            for bit in 0..8 {
                let feedback = (register ^ u16::from(byte >> bit)) & 1;
                register = register >> 1 ^ (feedback * 0x8408);
            }
        }
    }

    #[test]
    fn a_line_is_header_blue_first_pixels_and_checksum() {
        let pixels: [Rgb; 8] = core::array::from_fn(|x| {
            Rgb::new(PAYLOAD[3 * x + 2], PAYLOAD[3 * x + 1], PAYLOAD[3 * x])
        });
        let mut packet = [0; 30];
        assert_eq!(csi2::pack_line(&pixels, &mut packet), Ok(30));
        assert_eq!(packet[..4], [0x24, 24, 0, 0x0d ^ 0x15 ^ 0x25 ^ 0x26]);
        assert_eq!(packet[4..28], PAYLOAD);
        assert_eq!(packet[28..], [0xf0, 0x00]);

        for width in 0..8 {
            let mut seen = [Rgb::BLACK; 8];
            assert_eq!(
                csi2::pack_line(&pixels[..width], &mut packet),
                Ok(3 * width + 6)
            );
            assert_eq!(packet[4..][..3 * width], PAYLOAD[..3 * width]);
            assert_eq!(
                csi2::unpack_line(&PAYLOAD[..3 * width + 2], &mut seen),
                width
            );
            assert_eq!(seen[..width], pixels[..width]);
        }
        assert_eq!(
            csi2::pack_line(&pixels, &mut packet[1..]),
            Err(SizeError::Buffer(30))
        );
    }

    #[test]
    fn bytes_alternate_between_the_lanes() {
        let (mut lane0, mut lane1, mut packet) = ([0; 3], [0; 3], [0; 5]);
        assert_eq!(csi2::split(b"abcde", [&mut lane0, &mut lane1]), Ok([3, 2]));
        assert_eq!([&lane0, &lane1], [b"ace", b"bd\0"]);
        assert_eq!(csi2::merge([b"ace", b"bd"], &mut packet), Ok(5));
        assert_eq!(&packet, b"abcde");
        assert_eq!(
            csi2::merge([b"ac", b"bdf"], &mut packet),
            Err(SizeError::Lanes)
        );
        assert_eq!(
            csi2::merge([b"ace", b"bdf"], &mut packet),
            Err(SizeError::Buffer(6))
        );
    }

    #[test]
    fn omap_fills_the_low_bits() {
        for six in 0..64 {
            let high = six << 2;
            for (omap, low) in [
                (Omap::Replicate, six >> 4),
                (Omap::ZeroIfBlack, if six == 0 { 0 } else { 3 }),
                (Omap::Zero, 0),
            ] {
                let (given, wide) = (high | 1, high | low);
                assert_eq!(
                    omap.expand(Rgb::new(given, 0, given)),
                    Rgb::new(wide, 0, wide)
                );
                assert_eq!(omap.expand(Rgb::new(0, given, 0)), Rgb::new(0, wide, 0));
            }
        }
    }

    #[test]
    fn damage_is_located_and_survived() {
        let good = line::<30>(&PAYLOAD);
        let damaged = |bits: &[usize], rule, lines| {
            let stream = [START, &good, &flip(good, bits), &good, END];
            finds(&stream, &[(at(2, 34), rule)], [1, lines])
        };
        assert!(finds(&[START, &good, &good, END], &[], [1, 2]));
        assert!(damaged(&[9], Rule::HeaderBit(9), 3));
        assert!(damaged(&[9, 20], Rule::Header, 2));
        let (found, expected) = (0x00f1, 0x00f0);
        assert!(damaged(&[28 * 8], Rule::Checksum { found, expected }, 2));
    }

    #[test]
    fn black_pixels_do_not_pass_for_frame_start() {
        let black = line::<30>(&[0; 24]);
        let stream = [START, &flip(black, &[0, 1]), &black, END];
        assert!(finds(&stream, &[(at(1, 4), Rule::Header)], [1, 1]));

        // A real one is found again, even after the Frame End before it was lost.
        let stream = [START, &black, &[0x02, 0x01, 0x00, 0x1d], START, &black, END];
        let wanted = [
            (at(2, 34), Rule::Header),
            (at(3, 38), Rule::MissingFrameEnd),
        ];
        assert!(finds(&stream, &wanted, [2, 2]));
    }

    #[test]
    fn framing_faults_are_located() {
        let (long, short) = (&line::<12>(b"abcdef")[..], &line::<9>(b"abc")[..]);
        let one = |stream: &[&[u8]], at, rule, counts| finds(stream, &[(at, rule)], counts);
        assert!(one(
            &[long, long, END],
            at(0, 0),
            Rule::MissingFrameStart,
            [1, 2]
        ));
        assert!(one(&[END], at(0, 0), Rule::MissingFrameStart, [0, 0]));
        assert!(one(
            &[START, long],
            at(2, 16),
            Rule::MissingFrameEnd,
            [1, 1]
        ));
        assert!(one(&[&START[..3]], at(0, 0), Rule::Truncated, [0, 0]));
        assert!(one(
            &[START, &line::<8>(b"ab"), END],
            at(1, 4),
            Rule::WordCount(2),
            [1, 1]
        ));

        let mut raw8 = [0; 7];
        assert_eq!(csi2::pack(DataId(0x2a), b"a", &mut raw8), Ok(7));
        assert!(one(
            &[START, &raw8, long, END],
            at(1, 4),
            Rule::DataId(0x2a),
            [1, 1]
        ));

        let (found, expected) = (2, 1);
        let other_end = Header::frame_end(2).to_bytes();
        let rule = Rule::FrameNumber { found, expected };
        assert!(one(&[START, long, &other_end], at(2, 16), rule, [1, 1]));
        let (found, expected) = (2, 1);
        let rule = Rule::LineLength { found, expected };
        assert!(one(&[START, short, long, END], at(2, 13), rule, [1, 2]));
        let rule = Rule::FrameHeight { found, expected };
        assert!(one(
            &[START, long, END, START, long, long, END],
            at(6, 48),
            rule,
            [2, 3]
        ));

        let wanted = [
            (at(1, 4), Rule::Truncated),
            (at(1, 4), Rule::MissingFrameEnd),
        ];
        assert!(finds(&[START, &long[..11]], &wanted, [1, 0]));
    }
}
