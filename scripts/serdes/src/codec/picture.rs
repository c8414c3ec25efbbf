// SPDX-License-Identifier: GPL-2.0

//! PNG, JPEG, BMP and PPM files.

use std::io::Cursor;
use std::path::Path;

use anyhow::{bail, ensure, Context, Result};
use image::codecs::jpeg::JpegEncoder;
use image::codecs::pnm::{PnmEncoder, PnmSubtype, SampleEncoding};
use image::metadata::Orientation;
use image::ImageFormat::{Bmp, Jpeg, Png, Pnm};
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, RgbImage};

use crate::{files, text};

/// The most pixels in a line, and the most lines.
pub(crate) const MAX_SIDE: u32 = 4096;
/// Room for the largest picture as a 16-bit PPM.
const MAX_BYTES: u64 = 128 << 20;
const JPEG_QUALITY: u8 = 95;

/// Reads a picture as 8-bit RGB. A link has no transparency, so alpha is dropped.
///
/// A photograph is turned as its EXIF data says.
pub(crate) fn read(path: &Path) -> Result<RgbImage> {
    parse(&files::read_limited(path, MAX_BYTES)?)
}

pub(crate) fn parse(file: &[u8]) -> Result<RgbImage> {
    // A plain PPM is text, which Windows may have saved with a byte-order mark.
    let bytes = text::decode_all(file)?;
    let Ok(format @ (Png | Jpeg | Bmp | Pnm)) = image::guess_format(&bytes) else {
        bail!(
            "not a PNG, JPEG, BMP or PPM image: {}",
            files::describe(&bytes)
        );
    };
    let damaged = "the image is truncated or damaged";
    ensure!(format != Jpeg || jpeg_ends(&bytes), damaged);
    let mut decoder = ImageReader::with_format(Cursor::new(bytes), format)
        .into_decoder()
        .context(damaged)?;
    let (width, height) = decoder.dimensions();
    ensure!(
        [width, height]
            .iter()
            .all(|side| (1..=MAX_SIDE).contains(side)),
        "the image is {width}x{height}; the limits are 1x1 and {MAX_SIDE}x{MAX_SIDE}"
    );
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let mut image = DynamicImage::from_decoder(decoder).context(damaged)?;
    image.apply_orientation(orientation);
    Ok(image.into_rgb8())
}

/// Whether the scans have their end marker. The decoder would fill in what is missing with grey.
fn jpeg_ends(file: &[u8]) -> bool {
    let mut rest = file.get(2..).unwrap_or_default();
    // The segments before the first scan may hold a thumbnail, which has an end of its own.
    loop {
        let skipped = match *rest {
            [0xff, 0xda, ..] => return memchr::memmem::find(rest, b"\xff\xd9").is_some(),
            [0xff, 0x01..=0xfe, high, low, ..] => 2 + usize::from(u16::from_be_bytes([high, low])),
            [_, ..] => 1,
            [] => return false,
        };
        rest = rest.get(skipped..).unwrap_or_default();
    }
}

/// A file that a picture can be written to.
pub(crate) struct Target<'a> {
    path: &'a Path,
    format: ImageFormat,
}

impl<'a> Target<'a> {
    /// The extension picks the format. Without one, as for standard output, it is PPM.
    pub(crate) fn new(path: &'a Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let format = match extension.to_str() {
            Some("png") => Png,
            Some("jpg" | "jpeg") => Jpeg,
            Some("bmp") => Bmp,
            Some("ppm" | "pnm" | "") => Pnm,
            _ => bail!(
                "{}: the name must end in .png, .ppm, .bmp or .jpg",
                path.display()
            ),
        };
        Ok(Self { path, format })
    }

    pub(crate) fn write(&self, picture: &RgbImage) -> Result<()> {
        let mut file = Vec::new();
        let pixmap = PnmSubtype::Pixmap(SampleEncoding::Binary);
        match self.format {
            Pnm => picture.write_with_encoder(PnmEncoder::new(&mut file).with_subtype(pixmap)),
            Jpeg => {
                picture.write_with_encoder(JpegEncoder::new_with_quality(&mut file, JPEG_QUALITY))
            }
            other => picture.write_to(&mut Cursor::new(&mut file), other),
        }?;
        files::write(self.path, |out| Ok(out.write_all(&file)?))
    }
}
