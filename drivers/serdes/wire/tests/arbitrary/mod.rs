// SPDX-License-Identifier: GPL-2.0

//! What must hold for any bytes at all. The property tests and the fuzzer both call this.

use wire::camera_link::{self, Beat};
use wire::csi2::{self, Event, Verifier};
use wire::lvds::{Coding, Decoder, Format, Word};
use wire::{ds99r, Framer, Links, Pixel, Position, Rgb, Violation};

/// Runs every decoder over `bytes`, whole and in pieces.
pub(crate) fn exercise(bytes: &[u8]) {
    let piece = bytes.first().map_or(1, |&byte| usize::from(byte) + 1);
    assert_eq!(packets(bytes, usize::MAX), packets(bytes, piece));

    let words = Vec::from_iter(bytes.chunks(9).map(|row| Word::new(row[0], &row[1..])));
    for format in formats() {
        assert_eq!(
            lanes(format, &words, usize::MAX),
            lanes(format, &words, piece)
        );
    }

    camera(&words);

    let mut receiver = ds99r::Deserializer::new();
    for bit in bytes
        .iter()
        .flat_map(|byte| (0..8).map(move |n| byte >> n & 1 == 1))
    {
        let frame = receiver.push(bit, &mut |_| {});
        assert!(frame.is_none_or(ds99r::Frame::has_clock_bits));
    }

    let mut line = vec![Rgb::BLACK; piece];
    assert_eq!(
        csi2::unpack_line(bytes, &mut line),
        piece.min(bytes.len() / 3)
    );
}

/// Returns every 7:1 format.
pub(crate) fn formats() -> impl Iterator<Item = Format> {
    let both = |&coding| [Links::Single, Links::Dual].map(|links| Format::new(coding, links));
    Coding::ALL.iter().flat_map(both)
}

/// Decodes `words`, `piece` at a time.
pub(crate) fn lanes(format: Format, words: &[Word], piece: usize) -> (Vec<Pixel>, Vec<Violation>) {
    let mut pixels = vec![Pixel::default(); words.len() * format.links.count() as usize];
    let (mut decoder, mut violations, mut done) = (Decoder::new(format), Vec::new(), 0);
    for words in words.chunks(piece) {
        done += decoder.decode(words, &mut pixels[done..], &mut |v| violations.push(v));
    }
    assert_eq!(done, pixels.len());

    let mut framer = Framer::new(format.links);
    for pixel in &pixels {
        assert_eq!(
            framer.push(pixel.control(), &mut |_| {}).is_some(),
            pixel.is_active()
        );
    }
    (pixels, violations)
}

/// Decodes `words` as Camera Link, and checks that no bit is lost and no place is given twice.
pub(crate) fn camera(words: &[Word]) -> (Vec<(Position, Beat)>, Vec<Violation>) {
    let (mut decoder, mut framer) = (camera_link::Decoder::new(), camera_link::Framer::new());
    let (mut pixels, mut violations) = (Vec::new(), Vec::new());
    for &word in words {
        let beat = decoder.decode(word, &mut |v| violations.push(v));
        assert!((0..4).all(|lane| beat.to_word().lane(lane) == word.lane(lane)));
        let place = framer.push(beat, &mut |v| violations.push(v));
        assert_eq!(place.is_some(), beat.is_pixel());
        pixels.extend(place.map(|place| (place, beat)));
    }
    let order = |(at, _): &(Position, Beat)| (at.frame, at.y, at.x);
    assert!(pixels.is_sorted_by(|a, b| order(a) < order(b)));
    (pixels, violations)
}

/// What a CSI-2 stream held.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Capture {
    /// The payloads of the intact lines of each frame.
    pub(crate) frames: Vec<Vec<Vec<u8>>>,
    pub(crate) violations: Vec<Violation>,
}

/// Verifies `bytes`, `piece` at a time, and checks that the events nest.
pub(crate) fn packets(bytes: &[u8], piece: usize) -> Capture {
    let mut capture = Capture::default();
    let (mut frame, mut line) = (None, None);
    let mut sink = |event: Event<'_>| match event {
        Event::FrameStart(_) => assert!(frame.replace(Vec::new()).is_none()),
        Event::LineStart(size) => assert!(line.replace((size, Vec::new())).is_none()),
        Event::Payload(bytes) => line.as_mut().unwrap().1.extend_from_slice(bytes),
        Event::LineEnd { intact } => {
            let (size, payload) = line.take().unwrap();
            assert!(!intact || payload.len() == usize::from(size));
            frame.as_mut().unwrap().extend(intact.then_some(payload));
        }
        Event::FrameEnd => capture.frames.push(frame.take().unwrap()),
        Event::Violation(violation) => capture.violations.push(violation),
        _ => unreachable!("{event:?}"),
    };
    let mut verifier = Verifier::new();
    bytes
        .chunks(piece)
        .for_each(|bytes| verifier.feed(bytes, &mut sink));
    verifier.finish(&mut sink);
    assert!(frame.is_none() && line.is_none());
    capture
}
