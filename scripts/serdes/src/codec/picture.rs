// SPDX-License-Identifier: GPL-2.0

//! PNG and PPM files.

use std::io::Cursor;
use std::path::Path;

use anyhow::{bail, ensure, Context, Result};
use image::codecs::png::PngEncoder;
use image::codecs::pnm::{PnmEncoder, PnmSubtype, SampleEncoding};
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, RgbImage};

use crate::{files, text};

/// The most pixels in a line, and the most lines.
pub(crate) const MAX_SIDE: u32 = 4096;
/// Room for the largest picture as a 16-bit PPM.
const MAX_BYTES: u64 = 128 << 20;

/// Reads a picture as 8-bit RGB. A link has no transparency, so alpha is dropped.
pub(crate) fn read(path: &Path) -> Result<RgbImage> {
    parse(&files::read_limited(path, MAX_BYTES)?)
}

pub(crate) fn parse(file: &[u8]) -> Result<RgbImage> {
    // A plain PPM is text, which Windows may have saved with a byte-order mark.
    let bytes = text::decode_all(file)?;
    let Ok(format @ (ImageFormat::Png | ImageFormat::Pnm)) = image::guess_format(&bytes) else {
        bail!("not a PNG or PPM image: {}", files::describe(&bytes));
    };
    let damaged = "the image is truncated or damaged";
    let decoder = ImageReader::with_format(Cursor::new(bytes), format)
        .into_decoder()
        .context(damaged)?;
    let (width, height) = decoder.dimensions();
    ensure!(
        [width, height]
            .iter()
            .all(|side| (1..=MAX_SIDE).contains(side)),
        "the image is {width}x{height}; the limits are 1x1 and {MAX_SIDE}x{MAX_SIDE}"
    );
    let image = DynamicImage::from_decoder(decoder).context(damaged)?;
    Ok(image.into_rgb8())
}

/// A file that a picture can be written to.
pub(crate) struct Target<'a> {
    path: &'a Path,
    is_png: bool,
}

impl<'a> Target<'a> {
    /// The extension picks the format. Without one, as for standard output, it is PPM.
    pub(crate) fn new(path: &'a Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let is_png = match extension.to_str() {
            Some("png") => true,
            Some("ppm" | "pnm" | "") => false,
            _ => bail!("{}: the name must end in .png or .ppm", path.display()),
        };
        Ok(Self { path, is_png })
    }

    pub(crate) fn write(&self, picture: &RgbImage) -> Result<()> {
        files::write(self.path, |out| {
            if self.is_png {
                picture.write_with_encoder(PngEncoder::new(out))?;
            } else {
                let pixmap = PnmSubtype::Pixmap(SampleEncoding::Binary);
                picture.write_with_encoder(PnmEncoder::new(out).with_subtype(pixmap))?;
            }
            Ok(())
        })
    }
}
