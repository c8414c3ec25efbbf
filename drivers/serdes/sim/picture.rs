// SPDX-License-Identifier: GPL-2.0

//! Pictures: what a camera looks at, and binary PPM files.

use crate::signal::Size;
use core::fmt::{self, Write};
use kernel::{prelude::*, sync::Arc};
use wire::Rgb;

/// The contents of a file.
#[derive(Default)]
pub(crate) struct Contents(pub(crate) KVVec<u8>);

impl Write for Contents {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let result = self.0.extend_from_slice(text.as_bytes(), GFP_KERNEL);
        result.map_err(|_| fmt::Error)
    }
}

/// Makes a PPM file from the rows that `draw` fills in. Each starts out black.
pub(crate) fn ppm(size: Size, mut draw: impl FnMut(usize, &mut [Rgb])) -> Result<Contents> {
    let mut file = Contents::default();
    write!(file, "P6\n{} {}\n255\n", size.width, size.height)?;
    file.0.reserve(size.width * size.height * 3, GFP_KERNEL)?;

    let mut row = KVec::from_elem(Rgb::BLACK, size.width, GFP_KERNEL)?;
    let mut bytes = KVec::from_elem([0; 3], size.width, GFP_KERNEL)?;
    for y in 0..size.height {
        row.fill(Rgb::BLACK);
        draw(y, &mut row);
        for (bytes, rgb) in bytes.iter_mut().zip(&row) {
            *bytes = rgb.components();
        }
        file.0.extend_from_slice(bytes.as_flattened(), GFP_KERNEL)?;
    }
    Ok(file)
}

pub(crate) struct Picture {
    size: Size,
    file: KVVec<u8>,
    header: usize,
}

#[derive(Clone)]
pub(crate) enum Scene {
    /// Every bit of a pixel changes along each row or column, and no two rows are alike.
    BuiltIn,
    Bars,
    File(Arc<Picture>),
}

impl Scene {
    pub(crate) fn draw(&self, y: usize, row: &mut [Rgb]) {
        match self {
            Self::BuiltIn => {
                for (x, rgb) in row.iter_mut().enumerate() {
                    *rgb = Rgb::new(x as u8, y as u8, ((x >> 4) ^ (y >> 4) ^ (x + y)) as u8);
                }
            }
            Self::Bars => {
                let bar_width = row.len().div_ceil(8).max(1);
                for (bar, pixels) in row.chunks_mut(bar_width).enumerate() {
                    let level = |bit: usize| if bar & bit == 0 { u8::MAX } else { 0 };
                    pixels.fill(Rgb::new(level(2), level(4), level(1)));
                }
            }
            Self::File(picture) => {
                let Size { width, height } = picture.size;
                let start = picture.header + y % height * width * 3;
                let line = picture.file.get(start..start + width * 3).unwrap_or(&[]);
                for tile in row.chunks_mut(width) {
                    for (rgb, bytes) in tile.iter_mut().zip(line.chunks_exact(3)) {
                        if let &[red, green, blue] = bytes {
                            *rgb = Rgb::new(red, green, blue);
                        }
                    }
                }
            }
        }
    }
}

/// Returns the size in a PPM header and the header's length, or `None` if more of it is to come.
fn parse_header(file: &[u8]) -> Result<Option<(Size, usize)>> {
    const MAX_LENGTH: usize = 4096;

    let mut fields = [0u32; 3];
    let (mut field, mut digits, mut comment) = (0, false, false);
    for (at, &byte) in file.iter().enumerate() {
        match (at, byte) {
            (0, b'P') | (1, b'6') => {}
            (0 | 1 | MAX_LENGTH, _) => return Err(EINVAL),
            _ if comment => comment = byte != b'\n',
            (_, b'#') if !digits => comment = true,
            (_, b'0'..=b'9') => {
                let value = fields.get_mut(field).ok_or(EINVAL)?;
                *value = value
                    .saturating_mul(10)
                    .saturating_add((byte - b'0').into());
                digits = true;
            }
            _ if byte.is_ascii_whitespace() => field += usize::from(core::mem::take(&mut digits)),
            _ => return Err(EINVAL),
        }
        if field == fields.len() {
            let [width, height, max] = fields;
            let size = Size::new(width, height).filter(|_| max == 255);
            return Ok(Some((size.ok_or(EINVAL)?, at + 1)));
        }
    }
    Ok(None)
}

/// A PPM file that is being written.
#[derive(Default)]
pub(crate) struct Upload(KVVec<u8>);

impl Upload {
    pub(crate) fn is_under_way(&self) -> bool {
        !self.0.is_empty()
    }

    /// Adds a piece, and returns the picture once it is whole. An error drops what has come.
    pub(crate) fn push(&mut self, piece: &[u8], first: bool) -> Result<Option<Scene>> {
        let mut file = core::mem::take(&mut self.0);
        if first {
            file.clear();
        }
        file.extend_from_slice(piece, GFP_KERNEL)?;

        if let Some((size, header)) = parse_header(&file)? {
            match (header + size.width * size.height * 3).checked_sub(file.len()) {
                None => return Err(EFBIG),
                Some(0) => {
                    let picture = Arc::new(Picture { size, file, header }, GFP_KERNEL)?;
                    return Ok(Some(Scene::File(picture)));
                }
                Some(missing) => file.reserve(missing, GFP_KERNEL)?,
            }
        }
        self.0 = file;
        Ok(None)
    }
}
