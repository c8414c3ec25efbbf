// SPDX-License-Identifier: GPL-2.0

//! Seeded property tests: round trips, corruption and arbitrary input.

mod arbitrary;
#[path = "../vectors/oracle.rs"]
mod oracle;

use arbitrary::{camera, exercise, formats, lanes, packets};
use fastrand::Rng;
use oracle::Oracle;
use wire::camera_link::{Beat, Layout};
use wire::csi2::{self, Crc, DataId, Header, SizeError};
use wire::ds90ur910q::{self, Board, FrameGap};
use wire::lvds::{Coding, Disparity, Encoder, Format, Word};
use wire::{dphy, ds99r, skew, Axis, BitRate, Control, Hertz, Links, Location, Millihertz};
use wire::{Part, Pattern, Picos, Pixel, Position, Rgb, Rule, Timing};

/// Runs `property` on seeds from zero. The last seed printed is the one that failed.
fn for_seeds(count: u64, mut property: impl FnMut(&mut Rng)) {
    for seed in 0..count {
        println!("seed {seed}");
        property(&mut Rng::with_seed(seed));
    }
}

fn bytes(rng: &mut Rng, size: usize) -> Vec<u8> {
    (0..size).map(|_| rng.u8(..)).collect()
}

/// Makes runs of noise, flat colour and blanking. Each pair of pixels shares its control levels.
fn video(rng: &mut Rng) -> Vec<Pixel> {
    let mut pixels = Vec::new();
    for _ in 0..12 {
        let control = Control::new(rng.bool(), rng.bool(), rng.bool());
        let (flat, noise) = (rng.u32(..), rng.choice([0, u32::MAX]).unwrap());
        for _ in 0..2 * rng.usize(1..12) {
            pixels.push(Pixel::new(
                Rgb::from_xrgb(flat ^ rng.u32(..) & noise),
                control,
            ));
        }
    }
    pixels
}

/// Encodes from any disparity, in pieces of any size.
fn encode(rng: &mut Rng, format: Format, pixels: &[Pixel]) -> (i8, Vec<Word>) {
    let (running, each) = (rng.i8(-6..=7), format.links.count() as usize);
    let mut encoder = Encoder::with_disparity(format, Disparity::new(running).unwrap());
    let (mut words, mut done) = (vec![Word::default(); pixels.len() / each], 0);
    for piece in words.chunks_mut(rng.usize(1..50)) {
        done += each * encoder.encode(&pixels[done..], piece);
    }
    assert_eq!(done, pixels.len());
    (running, words)
}

#[test]
fn lanes_match_the_oracle_and_decode_from_any_clock() {
    for_seeds(100, |rng| {
        for format in formats() {
            let (pixels, each) = (video(rng), format.links.count() as usize);
            let (running, words) = encode(rng, format, &pixels);
            let mut oracle = Oracle::new(format, running);
            assert_eq!(
                words,
                Vec::from_iter(pixels.chunks(each).map(|p| oracle.encode(p)))
            );

            let late = rng.usize(..words.len());
            let (seen, violations) = lanes(format, &words[late..], rng.usize(1..50));
            assert_eq!(violations, []);
            for (seen, sent) in seen.iter().zip(&pixels[late * each..]) {
                let rgb = sent.rgb().truncate(format.coding.depth());
                match format.coding {
                    Coding::Plain(_) => assert_eq!(*seen, Pixel::new(rgb, sent.control())),
                    _ if sent.is_active() => assert!(seen.is_active() && seen.rgb() == rgb),
                    _ => assert_eq!(*seen, Pixel::blank(sent.control())),
                }
            }
        }
    });
}

#[test]
fn a_damaged_balanced_word_is_reported_once_on_its_lane() {
    let format = Format::new(Coding::Balanced, Links::Dual);
    let mut caught = 0;
    for_seeds(300, |rng| {
        let pixels = video(rng);
        let (_, mut words) = encode(rng, format, &pixels);
        let (clean, _) = lanes(format, &words, 64);
        let (when, which) = (rng.usize(..words.len()), rng.usize(..8));
        words[when] = words[when].with_lane(which, words[when].lane(which) ^ rng.u8(1..128));

        // The oracle tries each initial disparity, for the last clock that any of them explains.
        let explained = (-6..=7).map(|running| {
            let mut oracle = Oracle::new(format, running);
            let alone = words
                .iter()
                .map(|w| Word::new(w.clock(), &[w.lane(which); 4]));
            alone
                .take_while(|&w| oracle.decode_balanced(w, &mut [Rgb::BLACK]))
                .count()
        });
        let first_bad = explained.max().filter(|&clock| clock < words.len());
        let wanted = first_bad.map(|clock| Location::Lane {
            clock: clock as u64,
            lane: which as u8,
        });

        let (seen, violations) = lanes(format, &words, 64);
        assert_eq!(
            Vec::from_iter(violations.iter().map(|v| v.at)),
            wanted.as_slice()
        );
        let mut after = seen.iter().zip(&clean).skip(2 * when + 2);
        assert!(after.all(|(seen, clean)| seen.rgb() == clean.rgb()));
        caught += violations.len();
    });
    assert!(caught > 200, "only {caught} of 300 were caught");
}

/// Sends up to three clocks with these enables, and anything on the other lines.
fn pause(rng: &mut Rng, words: &mut Vec<Word>, least: usize, enables: [Option<bool>; 3]) {
    for _ in 0..rng.usize(least..4) {
        let [lval, fval, dval] = enables.map(|level| level.unwrap_or(rng.bool()));
        let beat = Beat {
            ports: [(); 3].map(|()| rng.u8(..)),
            lval,
            fval,
            dval,
            spare: rng.bool(),
        };
        words.push(beat.to_word());
    }
}

#[test]
fn camera_link_round_trips_with_any_gaps_and_from_any_clock() {
    const HIGH: Option<bool> = Some(true);
    const LOW: Option<bool> = Some(false);
    for_seeds(200, |rng| {
        let layout = *rng.choice(Layout::ALL).unwrap();
        let (width, height) = (rng.u32(1..9), rng.u32(1..6));
        let (mut words, mut sent) = (Vec::new(), Vec::new());
        for frame in 0..3 {
            pause(rng, &mut words, 1, [None, LOW, None]);
            for y in 0..height {
                pause(rng, &mut words, 1, [LOW, HIGH, None]);
                for x in 0..width {
                    pause(rng, &mut words, 0, [HIGH, HIGH, LOW]);
                    let pixel = rng.u32(..1 << layout.bits());
                    words.push(Beat::pixel(layout.pack(pixel)).to_word());
                    sent.push((Position { frame, x, y }, pixel));
                }
            }
            pause(rng, &mut words, 0, [LOW, HIGH, None]);
        }
        let (seen, violations) = camera(&words);
        let seen = seen
            .iter()
            .map(|&(at, beat)| (at, layout.unpack(beat.ports)));
        assert_eq!((Vec::from_iter(seen), violations), (sent, vec![]));

        let start = rng.usize(..words.len());
        assert_eq!(camera(&words[start..rng.usize(start..words.len())]).1, []);
    });
}

#[test]
fn ds99r_round_trips_and_stays_balanced() {
    for_seeds(100, |rng| {
        let (mut encoder, mut receiver) = (ds99r::Encoder::new(), ds99r::Deserializer::new());
        let sent = Vec::from_iter(video(rng).into_iter().map(Pixel::to_pins18));
        let bits = Vec::from_iter(
            sent.iter()
                .flat_map(|&data| encoder.encode(data).serialize()),
        );
        let mut disparity = 0;
        for frame in bits.chunks(28) {
            disparity += frame
                .iter()
                .map(|&bit| if bit { 1 } else { -1 })
                .sum::<i32>();
            assert!(disparity.abs() <= 56);
        }

        let late = &bits[rng.usize(..28)..];
        let frames = late
            .iter()
            .filter_map(|&bit| receiver.push(bit, &mut |v| panic!("{v}")));
        let seen = Vec::from_iter(frames.map(ds99r::Frame::data));
        assert!(sent.ends_with(&seen) && seen.len() + 40 > sent.len());
    });
}

#[test]
fn crc_matches_the_crc_crate_in_any_pieces() {
    let reference = crc::Crc::<u16>::new(&crc::CRC_16_MCRF4XX);
    for_seeds(200, |rng| {
        let size = rng.usize(..4000);
        let (payload, mut crc) = (bytes(rng, size), Crc::new());
        payload
            .chunks(rng.usize(1..1000))
            .for_each(|piece| crc.update(piece));
        assert_eq!(
            [crc.value(), Crc::of(&payload)],
            [reference.checksum(&payload); 2]
        );
    });
}

/// Returns the lines of a frame, and its packets.
fn frame(rng: &mut Rng) -> (Vec<Vec<u8>>, Vec<Vec<u8>>) {
    let (width, number) = (rng.usize(1..100), rng.u16(..));
    let lines = Vec::from_iter((0..rng.usize(3..8)).map(|_| bytes(rng, 3 * width)));
    let mut stream = vec![Header::frame_start(number).to_bytes().to_vec()];
    for payload in &lines {
        let (mut line, mut packet) = (vec![Rgb::BLACK; width], vec![0; csi2::line_size(width)]);
        csi2::unpack_line(payload, &mut line);
        csi2::pack_line(&line, &mut packet).unwrap();
        stream.push(packet);
    }
    stream.push(Header::frame_end(number).to_bytes().to_vec());
    (lines, stream)
}

#[test]
fn csi2_round_trips_over_two_lanes() {
    for_seeds(200, |rng| {
        let (lines, mut stream) = frame(rng);
        for packet in &mut stream {
            let (mut lane0, mut lane1) = ([0; 200], [0; 200]);
            let [size0, size1] = csi2::split(packet, [&mut lane0, &mut lane1]).unwrap();
            packet.fill(0);
            csi2::merge([&lane0[..size0], &lane1[..size1]], packet).unwrap();
        }
        let capture = packets(&stream.concat(), rng.usize(1..500));
        assert_eq!((capture.frames, capture.violations), (vec![lines], vec![]));
    });
}

#[test]
fn any_flipped_csi2_bit_is_reported_in_its_packet() {
    for_seeds(500, |rng| {
        let (mut lines, mut stream) = frame(rng);
        let index = rng.usize(..stream.len());
        let offset = stream[..index].concat().len() as u64;
        let bit = rng.usize(..8 * stream[index].len());
        stream[index][bit / 8] ^= 1 << (bit % 8);

        let capture = packets(&stream.concat(), rng.usize(1..500));
        let [violation] = capture.violations[..] else {
            panic!("{:?}", capture.violations);
        };
        assert_eq!(
            violation.at,
            Location::Packet {
                index: index as u64,
                offset
            }
        );
        if bit < 32 {
            assert_eq!(violation.rule, Rule::HeaderBit(bit as u8));
        } else {
            assert!(matches!(violation.rule, Rule::Checksum { .. }));
            lines.remove(index - 1);
        }
        assert_eq!(capture.frames, [lines]);
    });
}

#[test]
fn csi2_loses_only_the_line_whose_header_is_beyond_repair() {
    for_seeds(300, |rng| {
        let (mut lines, mut stream) = frame(rng);
        let line = rng.usize(..lines.len());
        stream[line + 1][rng.usize(..4)] ^= 3 << rng.u8(..7);
        lines.remove(line);
        let capture = packets(&stream.concat(), rng.usize(1..500));
        assert_eq!(
            Vec::from_iter(capture.violations.iter().map(|v| v.rule)),
            [Rule::Header]
        );
        assert_eq!(capture.frames, [lines]);
    });
}

#[test]
fn the_word_count_limits_a_packet() {
    let mut packet = vec![0; 70_000];
    assert_eq!(
        csi2::pack(DataId::RGB888, &vec![0; 65_535], &mut packet),
        Ok(65_541)
    );
    let line = vec![Rgb::BLACK; 21_846];
    assert_eq!(
        csi2::pack_line(&line, &mut packet),
        Err(SizeError::Payload(65_538))
    );
}

#[test]
fn decoders_take_any_bytes() {
    for_seeds(200, |rng| {
        let size = rng.usize(..600);
        exercise(&bytes(rng, size));

        // Noise rarely gets past a header or a clock word, so also splice it into real streams.
        let pixels = video(rng);
        let (_, words) = encode(rng, Format::new(Coding::Balanced, Links::Dual), &pixels);
        let row = |word: Word| {
            [word.clock()]
                .into_iter()
                .chain((0..8).map(move |n| word.lane(n)))
        };
        let rows = words.into_iter().flat_map(row).collect();
        for mut stream in [rows, [frame(rng).1, frame(rng).1].concat().concat()] {
            for _ in 0..rng.usize(1..6) {
                let (at, size) = (rng.usize(..stream.len() - 9), rng.usize(..10));
                stream.splice(at..at + rng.usize(..10), bytes(rng, size));
            }
            exercise(&stream);
        }
    });
}

#[test]
fn arithmetic_takes_any_values() {
    for_seeds(3_000, |rng| {
        let mut any = || match rng.u8(..6) {
            0 => 0,
            1 => u64::MAX,
            2 => rng.u64(10_000_000..75_000_000),
            _ => rng.u64(..) >> rng.u32(..64),
        };
        let [h, v] = [(); 2].map(|()| {
            let [active, front_porch, sync, back_porch] = [(); 4].map(|()| any() as u32);
            Axis::new(active, front_porch, sync, back_porch)
        });
        let (clock, [x, y, z]) = (Hertz(any()), [(); 3].map(|()| any() as u32));
        let mode = Timing { clock, h, v };

        // The division that needs no 64-bit instruction agrees with the one that does.
        assert_eq!(ds90ur910q::pixel_clock(clock).0, clock.0 / 6);
        if let (Some(scaled), 1..) = (clock.0.checked_mul(2_000), mode.frame_clocks()) {
            let exact = (scaled / mode.frame_clocks()).div_ceil(2);
            assert_eq!(mode.refresh().0, exact.try_into().unwrap_or(u32::MAX));
        }
        let exact = format!("{}.{:06}", clock.0 / 1_000_000, clock.0 % 1_000_000);
        let exact = exact.trim_end_matches('0').trim_end_matches('.');
        assert_eq!(clock.to_string(), format!("{exact} MHz"));

        // The rest must only not panic.
        let board = Board {
            link_frequencies: &[Hertz(any())],
            csi_timing: true,
            frame_gap: FrameGap(x as u16),
        };
        let spread = skew::Spread {
            min: Picos(any() as i64),
            max: Picos(!any() as i64),
        };
        std::hint::black_box((
            board
                .check(&mode)
                .map_err(|error| error.to_string())
                .is_ok(),
            board.default_mode(),
            board.frame_gap.duration(clock).to_string(),
            ds90ur910q::min_line_blanking(clock),
            dphy::windows(BitRate(clock.0)).collect::<Vec<_>>(),
            (mode.to_string(), mode.control(x, y)),
            Timing::with_refresh(h, v, Millihertz(x)),
            Timing::estimate_clock(x, y, Millihertz(z)),
            Vec::from_iter(Pattern::ALL.iter().map(|pattern| pattern.pixel(x, y, z))),
            (
                skew::pulses(Part::Ds90c387r, clock),
                skew::strobes(Part::Ds90cr216a, clock),
            ),
            skew::margin(clock, &[spread; 7], &[spread; 7]),
            Word::default()
                .with_lane(x as usize, y as u8)
                .lane(z as usize),
        ));
    });
}
