// SPDX-License-Identifier: GPL-2.0

//! Camera Link's base configuration.

#[cfg_attr(CONFIG_RUST, kernel::macros::kunit_tests(serdes_wire_camera_link))]
mod tests {
    use crate::{prints, reports};
    use wire::camera_link::{Beat, Decoder, Framer, Layout};
    use wire::lvds::{Receiver, Word};
    use wire::{Location, Position, Rule, Violation};

    /// The standard's bit assignment, as makers of cameras and frame grabbers publish it: the TxIN
    /// and RxOUT pin of bits 0 to 7 of ports A, B and C.
    const PORTS: [[u32; 8]; 3] = [
        [0, 1, 2, 3, 4, 6, 27, 5],
        [7, 8, 9, 12, 13, 14, 10, 11],
        [15, 18, 19, 20, 21, 22, 16, 17],
    ];
    const SPARE: u32 = 23;
    const LVAL: u32 = 24;
    const FVAL: u32 = 25;
    const DVAL: u32 = 26;

    fn is_on_pin(beat: Beat, pin: u32) -> bool {
        let receiver = Receiver::Ds90cr286a;
        receiver.outputs(beat.to_word()) == 1 << pin
            && Beat::from_word(receiver.word(1 << pin)) == beat
    }

    /// Frames a stream with one character a clock: `#` for a pixel, `-` for a gap in a line, `.`
    /// between lines, a space between frames, and `^` for LVAL and DVAL without FVAL. Returns the
    /// place of the last pixel.
    fn frame(stream: &str, report: &mut dyn FnMut(Violation)) -> Option<Position> {
        let mut framer = Framer::new();
        let beats = stream.bytes().map(|clock| Beat {
            lval: b"#-^".contains(&clock),
            fval: b"#-.".contains(&clock),
            dval: b"#^".contains(&clock),
            ..Beat::default()
        });
        beats.fold(None, |last, beat| framer.push(beat, report).or(last))
    }

    fn is_sound(stream: &str, frame_number: u32, x: u32, y: u32) -> bool {
        let mut last = None;
        reports(&[], |report| last = frame(stream, report))
            && last.is_some_and(|at| (at.frame, at.x, at.y) == (frame_number, x, y))
    }

    #[test]
    fn each_signal_has_its_pin() {
        for (port, pins) in PORTS.into_iter().enumerate() {
            for (bit, pin) in pins.into_iter().enumerate() {
                let mut beat = Beat::default();
                beat.ports[port] = 1 << bit;
                assert!(is_on_pin(beat, pin));
            }
        }
        for pin in [SPARE, LVAL, FVAL, DVAL] {
            let beat = Beat {
                ports: [0; 3],
                lval: pin == LVAL,
                fval: pin == FVAL,
                dval: pin == DVAL,
                spare: pin == SPARE,
            };
            assert!(is_on_pin(beat, pin));
        }
    }

    #[test]
    fn each_layout_has_its_ports() {
        for (layout, name, pixel, ports, all) in [
            (Layout::Rgb888, "rgb888", 0xc53a96, [0xc5, 0x3a, 0x96], 24),
            (Layout::Mono8, "mono8", 0xc5, [0xc5, 0, 0], 8),
            (Layout::Mono10, "mono10", 0x2c5, [0xc5, 0x02, 0], 10),
            (Layout::Mono12, "mono12", 0xac5, [0xc5, 0x0a, 0], 12),
            (Layout::Mono14, "mono14", 0x3ac5, [0xc5, 0x3a, 0], 14),
            (Layout::Mono16, "mono16", 0xbac5, [0xc5, 0xba, 0], 16),
        ] {
            assert_eq!(layout.pack(pixel), ports);
            assert_eq!(layout.pack(pixel | u32::MAX << all), ports);
            assert_eq!(layout.unpack(ports), pixel);
            assert_eq!(layout.unpack([0xff; 3]), (1 << all) - 1);
            assert_eq!(Layout::with_bits(all), Some(layout));
            assert!(prints(layout, name));
        }
        assert_eq!(Layout::with_bits(9), None);
    }

    #[test]
    fn only_the_clock_lane_can_be_wrong() {
        let all_high = Word::new(0b1100011, &[0x7f; 4]);
        let wanted = [(Location::Clock(1), Rule::ClockWord(0b0011100))];
        let mut decoder = Decoder::new();
        assert!(reports(&wanted, |report| {
            for word in [all_high, all_high.with_clock(0b0011100), all_high] {
                decoder.decode(word, report);
            }
        }));
    }

    #[test]
    fn gaps_and_blanking_may_vary() {
        assert!(is_sound(" .###.###. ", 0, 2, 1));
        assert!(is_sound(" -#--##-.....#-#-#  ..###.###", 1, 2, 1));
        // LVAL goes on between frames, and a line may have no pixel at all.
        assert!(is_sound("^^ ^^^^ ###.---.### ^ ###.### ", 1, 2, 1));
    }

    #[test]
    fn what_the_stream_cuts_short_is_not_verified() {
        assert!(is_sound("#.### ###.###.### ###.##", 2, 1, 1));
        assert!(is_sound("-##.###.### ###.###.###.### ", 1, 2, 3));
    }

    #[test]
    fn a_change_of_size_is_located() {
        let length = |found, expected| Rule::LineLength { found, expected };
        let height = |found, expected| Rule::FrameHeight { found, expected };
        let wanted = [
            (Location::Clock(8), length(2, 3)),
            (Location::Clock(11), height(1, 2)),
        ];
        assert!(reports(&wanted, |report| {
            frame(" ###.#-# ## ", report);
        }));
    }

    #[test]
    fn a_line_does_not_outlast_two_frames() {
        let wanted = [(Location::Clock(6), Rule::LineSpansFrames)];
        assert!(reports(&wanted, |report| {
            frame(" ##^##^##^ ##^ ##^ ", report);
        }));
    }
}
