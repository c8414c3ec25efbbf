// SPDX-License-Identifier: GPL-2.0

//! OpenLDI DC balance.

#[cfg_attr(CONFIG_RUST, kernel::macros::kunit_tests(serdes_wire_balance))]
mod tests {
    use crate::oracle::Oracle;
    use crate::reports;
    use wire::lvds::{Coding, Decoder, Disparity, Encoder, Format, Word};
    // In KUnit, `assert!` hides the name `Location`.
    use wire::{Control, Links, Location as At, Pixel, Rgb, Rule};

    const SINGLE: Format = Format::new(Coding::Balanced, Links::Single);
    const DUAL: Format = Format::new(Coding::Balanced, Links::Dual);

    /// Encodes one clock from a running disparity.
    fn send(running: i8, pixels: [Pixel; 2]) -> (Word, [Option<i8>; 8]) {
        let mut encoder =
            Encoder::with_disparity(DUAL, Disparity::new(running).unwrap_or_default());
        let mut words = [Word::default()];
        encoder.encode(&pixels, &mut words);
        let after = core::array::from_fn(|lane| encoder.disparity(lane).map(Disparity::get));
        (words[0], after)
    }

    /// Returns the pixel that puts `data` on all four lanes of a link.
    fn everywhere(data: u8) -> Pixel {
        let mirrored = data.reverse_bits();
        let component = |shift: u8| mirrored | mirrored >> shift & 3;
        Pixel::active(Rgb::new(component(2), component(4), component(6)))
    }

    fn finds(words: &[Word], wanted: &[(At, Rule)]) -> bool {
        reports(wanted, |report| {
            Decoder::new(SINGLE).decode(words, &mut [Pixel::default(); 8], report);
        })
    }

    #[test]
    fn each_case_of_the_datasheets_rule() {
        for (running, data, sent, after) in [
            (3, 0b111100, 0b0000111, 2),
            (3, 0b111000, 0b1110000, 2),
            (1, 0b000000, 0b0000000, -6),
            (-2, 0b011111, 0b0111110, 1),
            (-2, 0b101010, 0b0101011, -1),
            (-1, 0b000001, 0b1111101, 4),
            (0, 0b111111, 0b0000001, -5),
            (0, 0b000000, 0b1111111, 7),
        ] {
            let (word, running) = send(running, [everywhere(data); 2]);
            assert!((0..8).all(|lane| word.lane(lane) == sent));
            assert_eq!(running, [Some(after); 8]);
        }
    }

    #[test]
    fn control_words_follow_table_10() {
        for (running, low, high) in [
            (1, 0b1110000, 0b1100000),
            (0, 0b1111000, 0b1111100),
            (-6, 0b1111000, 0b1111100),
        ] {
            let lanes = |control| {
                let (word, _) = send(running, [Pixel::blank(control); 2]);
                [word.clock(), word.lane(0), word.lane(1)]
            };
            assert_eq!(lanes(Control::NONE), [high, low, low]);
            assert_eq!(lanes(Control::HSYNC), [high, high, low]);
            assert_eq!(lanes(Control::VSYNC), [high, low, high]);
            assert_eq!(lanes(Control::DE)[0], low);
        }
    }

    #[test]
    fn every_disparity_with_every_word() {
        let blanking = (0..4).map(|n| Pixel::blank(Control::new(n & 1 == 1, n > 1, false)));
        let data = (0..64).map(|data| [everywhere(data), everywhere(data ^ 0b101101)]);
        for pixels in data.chain(blanking.map(|pixel| [pixel; 2])) {
            for running in -6..=7 {
                let mut oracle = Oracle::new(DUAL, running);
                let (word, after) = send(running, pixels);
                assert_eq!(word, oracle.encode(&pixels));
                assert_eq!(after, oracle.running.map(Some));
                assert!(oracle.running.iter().all(|now| (-6..=7).contains(now)));

                let mut seen = [Pixel::default(); 2];
                assert!(reports(&[], |report| {
                    Decoder::new(DUAL).decode(&[word], &mut seen, report);
                }));
                assert_eq!(seen, pixels);
            }
        }
        assert_eq!([-7, 8].map(Disparity::new), [None; 2]);
    }

    /// A stream is legal if and only if it is so from some initial disparity.
    #[test]
    fn the_verifier_judges_every_pair_of_words() {
        for clock in [0b1111000, 0b1111100] {
            let word = |bits| Word::new(clock, &[bits; 4]);
            for first in (0..128).map(word) {
                let fits =
                    |oracle: &mut Oracle, word| oracle.decode_balanced(word, &mut [Rgb::BLACK]);
                let after: [_; 14] = core::array::from_fn(|index| {
                    let mut oracle = Oracle::new(SINGLE, index as i8 - 6);
                    fits(&mut oracle, first).then_some(oracle.running[0])
                });
                for second in (0..128).map(word) {
                    let mut possible = after.iter().flatten();
                    let legal = possible.any(|&now| fits(&mut Oracle::new(SINGLE, now), second));
                    assert_eq!(finds(&[first, second], &[]), legal);
                }
            }
        }
    }

    #[test]
    fn violations_are_located() {
        let blank = |bits| Word::new(0b1111100, &[bits; 4]);
        let (up, down) = (blank(0b1111000), blank(0b1110000));
        assert!(finds(&[up, down, up, down], &[]));

        let on = |clock, lane| At::Lane { clock, lane };
        let stray = [up, down.with_lane(2, 0b1110001), up, down];
        assert!(finds(&stray, &[(on(1, 2), Rule::ControlWord(0b1110001))]));

        // After +1 and -1, the running disparity is known to be zero.
        let twice = [up, down, up.with_lane(1, 0b1110000), down];
        assert!(finds(&twice, &[(on(2, 1), Rule::Disparity(0b1110000))]));

        let plain = [up, down.with_clock(0b1100011), up];
        assert!(finds(&plain, &[(At::Clock(1), Rule::ClockWord(0b1100011))]));
    }

    #[test]
    fn syncs_hold_through_a_line() {
        let pixels = [Pixel::blank(Control::VSYNC), Pixel::active(Rgb::WHITE)];
        let (mut words, mut seen) = ([Word::default(); 2], [Pixel::default(); 2]);
        Encoder::new(SINGLE).encode(&pixels, &mut words);
        Decoder::new(SINGLE).decode(&words, &mut seen, &mut |_| {});
        assert_eq!(
            seen[1],
            Pixel::new(Rgb::WHITE, Control::VSYNC | Control::DE)
        );
    }
}
