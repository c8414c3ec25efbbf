// SPDX-License-Identifier: GPL-2.0

//! `csi2` files: packets back to back.

use std::io::{Read, Write};

use anyhow::{bail, Result};
use image::RgbImage;
use wire::csi2::{self, DataId, Event, Header, Verifier};
use wire::Rgb;

use super::capture::Capture;
use crate::files;

const CHUNK: u64 = 1 << 20;

pub(crate) fn write(out: &mut dyn Write, picture: &RgbImage) -> Result<()> {
    let mut packet = vec![0; csi2::line_size(picture.width() as usize)];
    out.write_all(&Header::frame_start(1).to_bytes())?;
    for row in picture.rows() {
        let line: Vec<_> = row
            .map(|&image::Rgb([r, g, b])| Rgb::new(r, g, b))
            .collect();
        csi2::pack_line(&line, &mut packet)?;
        out.write_all(&packet)?;
    }
    Ok(out.write_all(&Header::frame_end(1).to_bytes())?)
}

pub(crate) fn read(mut input: Box<dyn Read>, capture: &mut Capture<'_>) -> Result<()> {
    let mut next_chunk = || -> Result<Vec<u8>> {
        let mut chunk = Vec::new();
        input.by_ref().take(CHUNK).read_to_end(&mut chunk)?;
        Ok(chunk)
    };
    let mut chunk = next_chunk()?;
    if !looks_like_packets(&chunk) {
        if let Some(mistake) = suggest(&chunk) {
            capture.hint(format_args!("the input fits if {mistake}"));
        }
        bail!(
            "no CSI-2 line in the first MiB: {}",
            files::describe(&chunk)
        );
    }

    let mut verifier = Verifier::new();
    let mut payload = Vec::new();
    let mut result = Ok(());
    while !chunk.is_empty() {
        verifier.feed(&chunk, &mut |event| {
            take(event, &mut payload, capture, &mut result)
        });
        std::mem::replace(&mut result, Ok(()))?;
        chunk = next_chunk()?;
    }
    verifier.finish(&mut |event| take(event, &mut payload, capture, &mut result));
    result
}

/// Passes an event on to `capture`, unless `result` already holds an error.
fn take(
    event: Event<'_>,
    payload: &mut Vec<u8>,
    capture: &mut Capture<'_>,
    result: &mut Result<()>,
) {
    match event {
        _ if result.is_err() => {}
        Event::Payload(bytes) => payload.extend_from_slice(bytes),
        Event::LineEnd { .. } => {
            let mut line = vec![Rgb::BLACK; payload.len() / 3];
            csi2::unpack_line(payload, &mut line);
            payload.clear();
            *result = capture
                .start_line()
                .and_then(|()| line.into_iter().try_for_each(|rgb| capture.pixel(rgb)));
        }
        Event::FrameEnd => capture.end_frame(),
        Event::Violation(violation) => capture.violation(violation),
        _ => {}
    }
}

/// Any bytes pass for a header now and then, but not for two in a row, or for a whole line.
fn looks_like_packets(start: &[u8]) -> bool {
    let mut has_line = false;
    Verifier::new().feed(start, &mut |event| {
        has_line |= event == Event::LineEnd { intact: true };
    });
    has_line || start.first_chunk().is_some_and(starts_frame)
}

/// Whether these are Frame Start and the header of a long packet.
fn starts_frame(&[a, b, c, d, e, f, g, h]: &[u8; 8]) -> bool {
    let id = |bytes| Header::from_bytes(bytes).map(|header| header.id);
    id([a, b, c, d]) == Some(DataId::FRAME_START) && id([e, f, g, h]).is_some_and(DataId::is_long)
}

fn suggest(start: &[u8]) -> Option<&'static str> {
    let bytes: &[u8; 8] = start.first_chunk()?;
    let mistakes = [
        (
            std::array::from_fn(|at| bytes[at ^ 1]),
            "the two lanes are swapped",
        ),
        (
            bytes.map(u8::reverse_bits),
            "each byte is reversed: D-PHY sends bit 0 first",
        ),
        (
            bytes.map(|byte| !byte),
            "the lanes have their P and N swapped",
        ),
    ];
    let found = mistakes.into_iter().find(|(bytes, _)| starts_frame(bytes));
    found.map(|(_, mistake)| mistake)
}
