// SPDX-License-Identifier: GPL-2.0

//! MIPI CSI-2 packets, as the DS90UR910Q sends them.
//!
//! A frame is Frame Start, one RGB888 packet a line, and Frame End. An 18-bit source is first
//! widened by [`Omap::expand`](crate::ds90ur910q::Omap::expand).
//!
//! ```
//! use wire::csi2::{self, Event, Header, Verifier};
//! use wire::Rgb;
//!
//! let mut packet = [0; csi2::line_size(2)];
//! csi2::pack_line(&[Rgb::new(1, 2, 3), Rgb::new(4, 5, 6)], &mut packet)?;
//!
//! let mut payload = Vec::new();
//! let mut sink = |event: Event<'_>| match event {
//!     Event::Payload(bytes) => payload.extend_from_slice(bytes),
//!     Event::Violation(violation) => panic!("{violation}"),
//!     _ => {}
//! };
//! let mut verifier = Verifier::new();
//! verifier.feed(&Header::frame_start(1).to_bytes(), &mut sink);
//! verifier.feed(&packet, &mut sink);
//! verifier.feed(&Header::frame_end(1).to_bytes(), &mut sink);
//! verifier.finish(&mut sink);
//! assert_eq!(payload, [3, 2, 1, 6, 5, 4]);
//! # Ok::<(), csi2::SizeError>(())
//! ```

mod crc;
mod header;
mod verifier;

pub use crc::Crc;
pub use header::{DataId, Header};
pub use verifier::{Event, Verifier};

use crate::Rgb;
use core::fmt;

/// Why a packet could not be written. The output is then untouched.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub enum SizeError {
    /// The payload has this many bytes, and the word count cannot say more than 65535.
    Payload(usize),
    /// An output buffer is shorter than this many bytes.
    Buffer(usize),
    /// The second lane has neither as many bytes as the first, nor one fewer.
    Lanes,
}

impl fmt::Display for SizeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Payload(bytes) => write!(f, "a payload of {bytes} bytes is over CSI-2's 65535"),
            Self::Buffer(bytes) => write!(f, "the buffer is shorter than {bytes} bytes"),
            Self::Lanes => f.write_str("the two lanes differ in length"),
        }
    }
}

impl core::error::Error for SizeError {}

/// The header and the checksum.
const OVERHEAD: usize = Header::SIZE + 2;

/// Returns the bytes in the packet for a line of `width` pixels.
pub const fn line_size(width: usize) -> usize {
    width.saturating_mul(3).saturating_add(OVERHEAD)
}

/// Writes a long packet with any payload to the start of `out`, and returns its size.
pub fn pack(id: DataId, payload: &[u8], out: &mut [u8]) -> Result<usize, SizeError> {
    long_packet(id, payload.len(), out, |room| room.copy_from_slice(payload))
}

/// Writes a line's RGB888 packet to the start of `out`, and returns its size.
pub fn pack_line(line: &[Rgb], out: &mut [u8]) -> Result<usize, SizeError> {
    long_packet(DataId::RGB888, line.len() * 3, out, |room| {
        // Blue goes first, so a pixel is its three low bytes in little-endian order. Two pixels are
        // stored as eight bytes, of which the next two overwrite the last two.
        let (mut line, mut room) = (line, room);
        while let (Some((group, later)), Some(bytes)) =
            (line.split_first_chunk::<16>(), room.first_chunk_mut::<50>())
        {
            for (n, pair) in group.chunks_exact(2).enumerate() {
                if let ([a, b], Some(eight)) = (pair, bytes.get_mut(6 * n..6 * n + 8)) {
                    let both = u64::from(a.xrgb()) | u64::from(b.xrgb()) << 24;
                    eight.copy_from_slice(&both.to_le_bytes());
                }
            }
            (line, room) = (later, room.get_mut(48..).unwrap_or_default());
        }
        for (bytes, rgb) in room.chunks_exact_mut(3).zip(line) {
            let [red, green, blue] = rgb.components();
            bytes.copy_from_slice(&[blue, green, red]);
        }
    })
}

/// Converts an RGB888 payload to as many whole pixels as both slices hold, and returns that count.
pub fn unpack_line(payload: &[u8], line: &mut [Rgb]) -> usize {
    for (rgb, bytes) in line.iter_mut().zip(payload.chunks_exact(3)) {
        if let [blue, green, red] = *bytes {
            *rgb = Rgb::new(red, green, blue);
        }
    }
    line.len().min(payload.len() / 3)
}

fn long_packet(
    id: DataId,
    bytes: usize,
    out: &mut [u8],
    fill: impl FnOnce(&mut [u8]),
) -> Result<usize, SizeError> {
    let word_count = u16::try_from(bytes).map_err(|_| SizeError::Payload(bytes))?;
    let size = bytes + OVERHEAD;
    let short = SizeError::Buffer(size);
    let packet = out.get_mut(..size).ok_or(short)?;
    let (header, rest) = packet.split_first_chunk_mut().ok_or(short)?;
    let (payload, checksum) = rest.split_last_chunk_mut().ok_or(short)?;

    *header = Header { id, word_count }.to_bytes();
    fill(payload);
    *checksum = Crc::of(payload).to_le_bytes();
    Ok(size)
}

/// Deals a packet's bytes to the two lanes in turn, and returns how many each got.
///
/// Every packet starts on lane 0, so lane 1 ends a byte early if the size is odd.
///
/// ```
/// let (mut lane0, mut lane1) = ([0; 3], [0; 2]);
/// assert_eq!(wire::csi2::split(&[1, 2, 3, 4, 5], [&mut lane0, &mut lane1]), Ok([3, 2]));
/// assert_eq!((lane0, lane1), ([1, 3, 5], [2, 4]));
/// ```
pub fn split(packet: &[u8], [lane0, lane1]: [&mut [u8]; 2]) -> Result<[usize; 2], SizeError> {
    let sizes @ [size0, size1] = [packet.len().div_ceil(2), packet.len() / 2];
    let lane0 = lane0.get_mut(..size0).ok_or(SizeError::Buffer(size0))?;
    let lane1 = lane1.get_mut(..size1).ok_or(SizeError::Buffer(size1))?;
    let pairs = packet.chunks_exact(2);
    if let ([odd], Some(last)) = (pairs.remainder(), lane0.last_mut()) {
        *last = *odd;
    }
    for ((first, second), pair) in lane0.iter_mut().zip(lane1).zip(pairs) {
        if let [a, b] = *pair {
            (*first, *second) = (a, b);
        }
    }
    Ok(sizes)
}

/// Undoes [`split`], and returns the size of the packet.
pub fn merge([lane0, lane1]: [&[u8]; 2], packet: &mut [u8]) -> Result<usize, SizeError> {
    let (Some(0 | 1), size) = (
        lane0.len().checked_sub(lane1.len()),
        lane0.len() + lane1.len(),
    ) else {
        return Err(SizeError::Lanes);
    };
    let packet = packet.get_mut(..size).ok_or(SizeError::Buffer(size))?;
    let mut pairs = packet.chunks_exact_mut(2);
    for (pair, (&first, &second)) in (&mut pairs).zip(lane0.iter().zip(lane1)) {
        pair.copy_from_slice(&[first, second]);
    }
    if let ([odd], Some(last)) = (pairs.into_remainder(), lane0.last()) {
        *odd = *last;
    }
    Ok(size)
}
