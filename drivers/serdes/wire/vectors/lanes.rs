// SPDX-License-Identifier: GPL-2.0

//! The 12-bit input, the plain 7:1 mappings and the receivers' pins.

#[cfg_attr(CONFIG_RUST, kernel::macros::kunit_tests(serdes_wire_lanes))]
mod tests {
    use crate::oracle::Oracle;
    use crate::reports;
    use wire::ddr::{self, Edges};
    use wire::lvds::{Coding, Decoder, Encoder, Format, Receiver, Word};
    use wire::{Control, Links, Location, Mapping, Pixel, Rgb, Rule};

    /// Makes a pixel with one signal high, named as in the datasheets: `R0` to `B7`, `HS`, `VS` or
    /// `DE`.
    fn signal(name: &str) -> Pixel {
        let color = |shift: u8, bit: u8| {
            Pixel::new(Rgb::from_xrgb(1 << (shift + bit - b'0')), Control::NONE)
        };
        match *name.as_bytes() {
            [b'R', bit] => color(16, bit),
            [b'G', bit] => color(8, bit),
            [b'B', bit] => color(0, bit),
            _ => Pixel::blank(Control::new(name == "HS", name == "VS", name == "DE")),
        }
    }

    /// RxOUT0 to RxOUT27 in the DS90CR286A's Tables 2 and 3.
    const TABLE_2: &str =
        "R2 R3 R4 R5 R6 R1 R7 G2 G3 G4 G0 G1 G5 G6 G7 B2 B0 B1 B3 B4 B5 B6 B7 GP HS VS DE R0";
    const TABLE_3: &str =
        "R0 R1 R2 R3 R4 R7 R5 G0 G1 G2 G6 G7 G3 G4 G5 B0 B6 B7 B1 B2 B3 B4 B5 GP HS VS DE R6";
    /// DIN0 to DIN20 in the DS90UR910Q's Table 4.
    const TABLE_4: &str = "R2 R3 R4 R5 R6 R7 G2 G3 G4 G5 G6 G7 B2 B3 B4 B5 B6 B7 HS VS DE";

    fn pins(table: &str) -> impl Iterator<Item = (u32, Pixel)> + '_ {
        let named = table
            .split(' ')
            .enumerate()
            .filter(|&(_, name)| name != "GP");
        named.map(|(pin, name)| (1 << pin, signal(name)))
    }

    #[test]
    fn ddr_follows_tables_7_to_9() {
        let first = pins("B0 B1 B2 B3 B4 B5 B6 B7 G0 G1 G2 G3").map(|(pin, p)| (pin, 0, p));
        let second = pins("G4 G5 G6 G7 R0 R1 R2 R3 R4 R5 R6 R7").map(|(pin, p)| (0, pin, p));
        for (first, second, pixel) in first.chain(second) {
            let (rgb, port1) = (pixel.rgb(), Edges { first, second });
            assert_eq!(Edges::one_port(rgb), port1);
            assert_eq!(Edges::two_ports(rgb, Rgb::BLACK), port1);
            assert_eq!(port1.pixels(), [rgb, Rgb::BLACK]);

            let [first, second] = [first << 12, second << 12];
            assert_eq!(Edges::two_ports(Rgb::BLACK, rgb), Edges { first, second });
            assert_eq!(Edges { first, second }.pixels(), [Rgb::BLACK, rgb]);
        }
    }

    #[test]
    fn a_permuted_input_gives_vesa() {
        for ((_, vesa), (_, jeida)) in pins(TABLE_3).zip(pins(TABLE_2)) {
            assert_eq!(ddr::permute(Mapping::Vesa24, vesa.rgb()), jeida.rgb());
            assert_eq!(ddr::permute(Mapping::Jeida24, vesa.rgb()), vesa.rgb());
        }
    }

    #[test]
    fn each_signal_has_its_slot_in_the_binding() {
        for &mapping in Mapping::ALL {
            for links in [Links::Single, Links::Dual] {
                let format = Format::new(Coding::Plain(mapping), links);
                let count = links.count() as usize;
                for (_, pixel) in pins(TABLE_2) {
                    let dark = Pixel::blank(pixel.control());
                    for pair in [[pixel, dark], [dark, pixel]] {
                        let mut words = [Word::default()];
                        assert_eq!(Encoder::new(format).encode(&pair, &mut words), 1);
                        assert_eq!(words[0], Oracle::new(format, 0).encode(&pair[..count]));

                        let mut seen = [Pixel::default(); 2];
                        assert!(reports(&[], |report| {
                            Decoder::new(format).decode(&words, &mut seen, report);
                        }));
                        let sent = pair.map(|p| p.rgb().truncate(mapping.depth()));
                        let sent = sent.map(|rgb| Pixel::new(rgb, pixel.control()));
                        assert_eq!(seen[..count], sent[..count]);
                    }
                }
            }
        }
    }

    #[test]
    fn one_pixel_in_each_mapping() {
        // R = 1100 0101, G = 0011 1010, B = 1001 0110.
        let pixel = Pixel::new(Rgb::new(0xc5, 0x3a, 0x96), Control::DE | Control::HSYNC);
        for (mapping, lanes) in [
            (Mapping::Jeida18, [0b0110001, 0b0100111, 0b1011001, 0]),
            (
                Mapping::Jeida24,
                [0b0110001, 0b0100111, 0b1011001, 0b0101001],
            ),
            (
                Mapping::Vesa24,
                [0b0000101, 0b1011101, 0b1010101, 0b0100011],
            ),
        ] {
            let word = Word::pack(mapping, pixel);
            assert_eq!(word.clock(), 0b1100011);
            assert_eq!([0, 1, 2, 3].map(|lane| word.lane(lane)), lanes);
        }
    }

    #[test]
    fn receivers_follow_their_tables() {
        for (receiver, mapping, table) in [
            (Receiver::Ds90cr286a, Mapping::Jeida24, TABLE_2),
            (Receiver::Ds90cr286a, Mapping::Vesa24, TABLE_3),
            (Receiver::Ds90cr216a, Mapping::Jeida18, TABLE_4),
        ] {
            for (pin, pixel) in pins(table) {
                assert_eq!(receiver.outputs(Word::pack(mapping, pixel)), pin);
                assert_eq!(receiver.word(pin).unpack(mapping), pixel);
            }
        }
        let spare = Word::new(Word::PLAIN_CLOCK, &[0, 0, 0, 0b1000000]);
        assert_eq!(Receiver::Ds90cr286a.outputs(spare), 1 << 23);
        assert_eq!(Receiver::Ds90cr216a.outputs(spare), 0);
    }

    #[test]
    fn pins18_follow_table_4() {
        for (pin, pixel) in pins(TABLE_4) {
            assert_eq!(pixel.to_pins18(), pin);
            assert_eq!(Pixel::from_pins18(pin), pixel);
        }
    }

    #[test]
    fn the_second_link_starts_at_a4() {
        let lanes = |mapping, links| Format::new(Coding::Plain(mapping), links).lanes();
        assert!(lanes(Mapping::Jeida18, Links::Dual).eq([0, 1, 2, 4, 5, 6]));
        assert!(lanes(Mapping::Vesa24, Links::Single).eq(0..4));
    }

    #[test]
    fn violations_are_located_across_calls() {
        let good = Word::new(Word::PLAIN_CLOCK, &[]);
        let words = [
            good.with_clock(0b1000111),
            good,
            good.with_lane(3, 0b1000000),
            good.with_lane(6, 0b0010000).with_lane(7, 0b1000000),
        ];
        let wanted = [
            (Location::Clock(0), Rule::ClockWord(0b1000111)),
            (Location::Lane { clock: 2, lane: 3 }, Rule::ReservedBit),
            (Location::Lane { clock: 3, lane: 6 }, Rule::LinkControl),
            (Location::Lane { clock: 3, lane: 7 }, Rule::ReservedBit),
        ];
        for (mapping, links, count) in [
            (Mapping::Jeida24, Links::Dual, 4),
            (Mapping::Vesa24, Links::Single, 2),
            (Mapping::Jeida18, Links::Single, 1),
        ] {
            let mut decoder = Decoder::new(Format::new(Coding::Plain(mapping), links));
            assert!(reports(&wanted[..count], |report| {
                for piece in words.chunks(3) {
                    decoder.decode(piece, &mut [Pixel::default(); 8], report);
                }
            }));
        }
    }
}
