// SPDX-License-Identifier: GPL-2.0

//! PNG, JPEG, BMP, PPM and PGM files.

use std::io::Cursor;
use std::path::Path;

use anyhow::{bail, ensure, Context, Result};
use image::codecs::jpeg::JpegEncoder;
use image::codecs::pnm::{PnmEncoder, PnmSubtype, SampleEncoding};
use image::metadata::Orientation;
use image::ImageFormat::{Bmp, Jpeg, Png, Pnm};
use image::{DynamicImage, ImageBuffer, ImageDecoder, ImageFormat, ImageReader, Luma, RgbImage};
use wire::Rgb;

use crate::{files, text};

/// The most pixels in a line, and the most lines.
pub(crate) const MAX_SIDE: u32 = 4096;
/// Room for the largest picture as a 16-bit PPM.
const MAX_BYTES: u64 = 128 << 20;
const JPEG_QUALITY: u8 = 95;

/// A picture as a link carries it.
pub(crate) struct Picture {
    /// Each pixel is 24 bits, the high byte first: a colour, or a level of grey.
    pub(crate) pixels: RgbImage,
    /// The bits of a level, if it is grey.
    pub(crate) grey: Option<u32>,
}

impl Picture {
    pub(crate) fn get(&self, x: u32, y: u32) -> Option<u32> {
        self.pixels.get_pixel_checked(x, y).map(number)
    }

    /// Keeps the top `bits` of each pixel's brightness.
    fn grey(image: DynamicImage, bits: u32) -> Self {
        let image = image.into_rgb16();
        let pixels = RgbImage::from_fn(image.width(), image.height(), |x, y| {
            // The weights of ITU-R BT.709, which leave a grey as it is.
            let [r, g, b] = image.get_pixel(x, y).0.map(u32::from);
            let level = (2126 * r + 7152 * g + 722 * b + 5000) / 10_000;
            image::Rgb(Rgb::from_xrgb(level >> (u16::BITS - bits)).components())
        });
        Self {
            pixels,
            grey: Some(bits),
        }
    }

    /// Says so if it looks as though a file had the levels in its low bits.
    pub(crate) fn warning(&self) -> Option<String> {
        let bits = self.grey.filter(|bits| (9..u16::BITS).contains(bits))?;
        let most = self.pixels.pixels().map(number).max()?;
        (1..1 << (2 * bits - u16::BITS)).contains(&most).then(|| {
            format!(
                "the picture is very dark; if its levels are the low {bits} bits of 16, save it as \
                 a PGM whose maximum is {}",
                (1 << bits) - 1
            )
        })
    }
}

fn number(&image::Rgb([high, middle, low]): &image::Rgb<u8>) -> u32 {
    Rgb::new(high, middle, low).xrgb()
}

/// Reads a picture as 8-bit RGB, or as grey of so many bits. A link has no transparency, so alpha
/// is dropped.
///
/// A photograph is turned as its EXIF data says.
pub(crate) fn read(path: &Path, grey: Option<u32>) -> Result<Picture> {
    parse(&files::read_limited(path, MAX_BYTES)?, grey)
}

pub(crate) fn parse(file: &[u8], grey: Option<u32>) -> Result<Picture> {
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
    Ok(match grey {
        Some(bits) => Picture::grey(image, bits),
        None => Picture {
            pixels: image.into_rgb8(),
            grey,
        },
    })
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
    /// The bits of a level, if the picture is grey.
    grey: Option<u32>,
    /// Whether even a grey one needs three samples a pixel.
    is_pixmap: bool,
}

impl<'a> Target<'a> {
    /// The extension picks the format. Without one, as for standard output, it is PPM or PGM.
    pub(crate) fn new(path: &'a Path, grey: Option<u32>) -> Result<Self> {
        let (name, extension) = (path.display(), path.extension().unwrap_or_default());
        let extension = extension.to_ascii_lowercase();
        let format = match (extension.to_str(), grey) {
            (Some("png"), _) => Png,
            (Some("ppm" | "pnm" | ""), _) | (Some("pgm"), Some(_)) => Pnm,
            (_, Some(bits @ 9..)) => {
                bail!("{name}: to keep {bits} bits, the name must end in .png, .pgm or .ppm")
            }
            (Some("jpg" | "jpeg"), _) => Jpeg,
            (Some("bmp"), _) => Bmp,
            (_, Some(_)) => bail!("{name}: the name must end in .png, .pgm, .ppm, .bmp or .jpg"),
            (_, None) => bail!("{name}: the name must end in .png, .ppm, .bmp or .jpg"),
        };
        Ok(Self {
            path,
            format,
            grey,
            is_pixmap: extension == "ppm",
        })
    }

    /// Writes the [pixels](Picture::pixels) of a picture.
    pub(crate) fn write(&self, pixels: RgbImage) -> Result<()> {
        let (width, height) = pixels.dimensions();
        let level = |x, y| number(pixels.get_pixel(x, y));
        let file = match self.grey {
            None => self.encode(pixels.into())?,
            Some(bits) if self.format == Pnm => self.netpbm(&pixels, bits),
            Some(8) => {
                let shade = |x, y| Luma([level(x, y) as u8]);
                self.encode(ImageBuffer::from_fn(width, height, shade).into())?
            }
            Some(bits) => {
                // PNG has 16 bits. Repeating the top ones below the level keeps full scale.
                let widen = |level: u32| (level << bits | level) >> (2 * bits - u16::BITS);
                let shade = |x, y| Luma([widen(level(x, y)) as u16]);
                self.encode(ImageBuffer::from_fn(width, height, shade).into())?
            }
        };
        files::write(self.path, |out| Ok(out.write_all(&file)?))
    }

    fn encode(&self, image: DynamicImage) -> Result<Vec<u8>> {
        let mut file = Vec::new();
        let pixmap = PnmSubtype::Pixmap(SampleEncoding::Binary);
        match self.format {
            Pnm => image.write_with_encoder(PnmEncoder::new(&mut file).with_subtype(pixmap)),
            Jpeg => {
                image.write_with_encoder(JpegEncoder::new_with_quality(&mut file, JPEG_QUALITY))
            }
            other => image.write_to(&mut Cursor::new(&mut file), other),
        }?;
        Ok(file)
    }

    /// A PGM or a PPM that has the levels as they are, under their own maximum.
    fn netpbm(&self, pixels: &RgbImage, bits: u32) -> Vec<u8> {
        let (magic, samples) = if self.is_pixmap { ("P6", 3) } else { ("P5", 1) };
        let ((width, height), most) = (pixels.dimensions(), (1 << bits) - 1);
        let mut file = format!("{magic}\n{width} {height}\n{most}\n").into_bytes();
        for image::Rgb(bytes) in pixels.pixels() {
            let sample = &bytes[bytes.len() - bits.div_ceil(8) as usize..];
            (0..samples).for_each(|_| file.extend(sample));
        }
        file
    }
}
