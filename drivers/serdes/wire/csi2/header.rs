// SPDX-License-Identifier: GPL-2.0

//! Packet headers and their error-correcting code.

/// The first byte of a packet: the virtual channel in bits 7:6, and the data type.
///
/// The constants are on channel 0. Assumed: the DS90UR910Q, which has no setting for it, uses that.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub struct DataId(pub u8);

impl DataId {
    /// Frame Start.
    pub const FRAME_START: Self = Self(0x00);
    /// Frame End.
    pub const FRAME_END: Self = Self(0x01);
    /// A line of 24-bit pixels.
    pub const RGB888: Self = Self(0x24);

    /// Returns whether a payload and a checksum follow the header.
    pub const fn is_long(self) -> bool {
        self.0 & 0x3f >= 0x10
    }
}

/// The header of a long packet, or the whole of a short one.
///
/// ```
/// use wire::csi2::{DataId, Header};
///
/// let header = Header { id: DataId(0x37), word_count: 0x01f0 };
/// assert_eq!(header.to_bytes(), [0x37, 0xf0, 0x01, 0x3f]);
/// assert_eq!(Header::correct([0x37, 0xf0, 0x03, 0x3f]), Some((header, Some(17))));
/// ```
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub struct Header {
    /// What the packet is.
    pub id: DataId,
    /// The bytes of payload, or a short packet's data.
    pub word_count: u16,
}

/// Bit n of the ECC is the parity of the header bits in mask n.
const ECC_MASKS: [u32; 6] = [
    0xf1_2cb7, 0xf2_555b, 0x74_9a6d, 0xb8_e38e, 0xdf_03f0, 0xef_fc00,
];

fn ecc(bits: u32) -> u8 {
    let parities = ECC_MASKS.iter().map(|mask| (bits & mask).count_ones() & 1);
    parities.rfold(0, |ecc, parity| ecc << 1 | parity as u8)
}

/// Returns zero for an intact header. The two unused bits of the ECC byte must be zero.
fn syndrome(bits: u32) -> u8 {
    ecc(bits) ^ (bits >> 24) as u8
}

impl Header {
    /// The bytes in a header.
    pub const SIZE: usize = 4;

    /// Makes a Frame Start packet. A sender that does not count frames uses zero.
    pub const fn frame_start(number: u16) -> Self {
        Self {
            id: DataId::FRAME_START,
            word_count: number,
        }
    }

    /// Makes a Frame End packet.
    pub const fn frame_end(number: u16) -> Self {
        Self {
            id: DataId::FRAME_END,
            word_count: number,
        }
    }

    /// Returns the bytes to send, ECC last.
    pub fn to_bytes(self) -> [u8; Self::SIZE] {
        let bits = u32::from(self.id.0) | u32::from(self.word_count) << 8;
        (bits | u32::from(ecc(bits)) << 24).to_le_bytes()
    }

    /// Reads an intact header.
    pub fn from_bytes(bytes: [u8; Self::SIZE]) -> Option<Self> {
        let [id, low, high, _] = bytes;
        (syndrome(u32::from_le_bytes(bytes)) == 0).then_some(Self {
            id: DataId(id),
            word_count: u16::from_le_bytes([low, high]),
        })
    }

    /// Reads a header with at most one wrong bit, and says which of the 32 that was.
    ///
    /// Any two wrong bits give `None`.
    pub fn correct(bytes: [u8; Self::SIZE]) -> Option<(Self, Option<u8>)> {
        let bits = u32::from_le_bytes(bytes);
        let mut guesses = [None].into_iter().chain((0..32).map(Some));
        guesses.find_map(|wrong| {
            let mended = bits ^ wrong.map_or(0, |bit| 1 << bit);
            Some((Self::from_bytes(mended.to_le_bytes())?, wrong))
        })
    }
}
