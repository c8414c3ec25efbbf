// SPDX-License-Identifier: GPL-2.0

//! Finds where packets start in a stream of bytes.

use wire::csi2::{Crc, DataId, Header};

/// What D-PHY sends on each lane before a burst.
const SYNC: u8 = 0xb8;
const MAX_LANES: usize = 4;
/// The most bytes of HS-zero and HS-trail between two bursts.
const MAX_FILLER: usize = 4096;
/// The most short packets in a row before a long one.
const MAX_SHORT: usize = 8;
/// The most checksums that the search for the first packet works out.
const MAX_TRIES: u32 = 4096;

/// The bytes from the start of one packet that settle everything about it.
pub(super) const REACH: usize = (MAX_SHORT + 2) * (MAX_FILLER + 8) + (1 << 16);

pub(super) fn data_type(header: Header) -> DataId {
    DataId(header.id.0 & 0x3f)
}

pub(super) fn channel(header: Header) -> u8 {
    header.id.0 >> 6
}

/// The bytes of the whole packet.
pub(super) fn size(header: Header) -> usize {
    match header.id.is_long() {
        true => Header::SIZE + usize::from(header.word_count) + 2,
        false => Header::SIZE,
    }
}

fn intact(bytes: &[u8]) -> Option<Header> {
    Header::from_bytes(*bytes.first_chunk()?)
}

/// Returns the bytes before the header that `bytes` starts with, and how many are sync bytes.
///
/// No header starts with a sync byte, whose data type is reserved. Filler is skipped only
/// `in_bursts` and before sync bytes, since four zeros are also a Frame Start.
pub(super) fn preamble(bytes: &[u8], in_bursts: bool) -> (usize, usize) {
    let start = bytes.iter().take(if in_bursts { MAX_FILLER } else { 0 });
    let filler = start.take_while(|byte| [0x00, 0xff].contains(byte)).count();
    let syncs = bytes[filler..]
        .iter()
        .take(MAX_LANES)
        .take_while(|&&byte| byte == SYNC);
    match syncs.count() {
        0 if filler == bytes.len() => (filler, 0),
        0 => (0, 0),
        syncs => (filler + syncs, syncs),
    }
}

/// Follows intact headers through `bytes`, and gives each with the bytes from its start on.
pub(super) fn walk(mut bytes: &[u8]) -> impl Iterator<Item = (Header, &[u8])> {
    let mut in_bursts = false;
    std::iter::from_fn(move || {
        let (length, syncs) = preamble(bytes, in_bursts);
        in_bursts |= syncs > 0;
        let packet = &bytes[length..];
        let header = intact(packet)?;
        bytes = packet.get(size(header)..).unwrap_or_default();
        Some((header, packet))
    })
}

/// Returns the first long packet, if only a few short ones of known types come before it.
pub(super) fn first_long(bytes: &[u8]) -> Option<(Header, &[u8])> {
    let known = |header: &Header| !matches!(data_type(*header).0, 4..=7 | 0x38..);
    let headers = walk(bytes).take(MAX_SHORT + 1);
    headers
        .take_while(|(header, _)| known(header))
        .find(|(header, _)| header.id.is_long())
}

/// Returns the checksum in a long packet and that of its payload, if all of it is there.
pub(super) fn checksums(header: Header, packet: &[u8]) -> Option<(u16, u16)> {
    let (payload, found) = packet.get(Header::SIZE..size(header))?.split_last_chunk()?;
    Some((u16::from_le_bytes(*found), Crc::of(payload)))
}

/// Whether these are Frame Start and, soon after, the header of a long packet.
pub(super) fn starts_frame(bytes: &[u8]) -> bool {
    let first = walk(bytes).next();
    first.is_some_and(|(header, _)| data_type(header) == DataId::FRAME_START)
        && first_long(bytes).is_some_and(|(header, _)| header.word_count > 0)
}

/// Finds the first packet. Any bytes pass for a header now and then, but not for two in a row
/// at the very start, or for a whole long packet and what follows it.
pub(super) fn find_start(bytes: &[u8]) -> Option<usize> {
    if starts_frame(bytes) {
        return Some(0);
    }
    let mut tries = 0;
    (0..bytes.len()).find(|&at| {
        let Some((header, packet)) = first_long(&bytes[at..]) else {
            return false;
        };
        let Some(after) = packet.get(size(header)..) else {
            return false;
        };
        let next = &after[preamble(after, true).0..];
        let goes_on = at == 0 || next.len() < Header::SIZE || intact(next).is_some();
        tries += u32::from(goes_on);
        goes_on
            && header.word_count > 0
            && tries <= MAX_TRIES
            && checksums(header, packet).is_some_and(|(found, expected)| found == expected)
    })
}
