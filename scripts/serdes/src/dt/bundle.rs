// SPDX-License-Identifier: GPL-2.0

//! Finds the blobs in a file: one alone, several in a row, after a kernel, or in a FIT image.

use std::collections::HashMap;
use std::io::{Read, SeekFrom};
use std::ops::Range;

use anyhow::{anyhow, bail, ensure, Context, Result};
use flate2::read::GzDecoder;
use memchr::memmem;

use super::blob::{self, read_at, File, Header, HEADER_BYTES, MAGIC};
use super::{Node, Tree, MAX_BYTES};
use crate::text;

const MAX_TREES: usize = 4096;
/// The most that may be read of a file's trees, each as often as it is used.
const MAX_WORK: u64 = 256 << 20;
/// What the smallest tree counts for.
const MIN_WORK: u64 = 16 << 10;
const CHUNK: u64 = 1 << 16;

#[derive(Clone)]
enum Packing {
    Plain,
    Gzip,
    /// It says why the blob cannot be read.
    Closed(String),
}

/// Where a blob is.
#[derive(Clone)]
pub(super) struct Place {
    range: Range<u64>,
    packing: Packing,
}

/// What a boot loader may pick: a blob, and the overlays that go on it.
pub(super) struct Choice {
    /// A FIT's name for it, or else its number.
    pub(super) name: String,
    /// How to find it in the file.
    pub(super) detail: String,
    pub(super) blobs: Vec<Place>,
}

pub(super) struct Bundle<'a> {
    file: &'a mut dyn File,
    size: u64,
    work: u64,
    /// The blob at the start of the file, which is often all there is, and is read just once.
    first: Option<Tree>,
}

pub(super) struct Contents {
    /// A FIT's default comes first.
    pub(super) choices: Vec<Choice>,
    /// The bytes that are neither in a blob nor padding.
    pub(super) foreign: u64,
}

impl Contents {
    /// Whether the file is one DTB, whatever may trail it.
    pub(super) fn is_plain(&self) -> bool {
        let starts_file = |choice: &Choice| choice.blobs.iter().all(|blob| blob.range.start == 0);
        matches!(&self.choices[..], [only] if only.name == "1" && starts_file(only))
    }

    fn add(&mut self, name: String, detail: String, blobs: Vec<Place>) -> Result<()> {
        ensure!(
            self.choices.len() < MAX_TREES && blobs.len() <= MAX_TREES,
            "more trees than the limit of {MAX_TREES}"
        );
        self.choices.push(Choice {
            name: text::escape(name),
            detail,
            blobs,
        });
        Ok(())
    }
}

impl<'a> Bundle<'a> {
    pub(super) fn new(file: &'a mut dyn File, size: u64) -> Self {
        Self {
            file,
            size,
            work: 0,
            first: None,
        }
    }

    /// Fails once the file has cost more than it may.
    pub(super) fn check_work(&self) -> Result<()> {
        ensure!(
            self.work <= MAX_WORK,
            "its trees add up to more than the limit of {} MiB",
            MAX_WORK >> 20
        );
        Ok(())
    }

    pub(super) fn read(&mut self, Place { range, packing }: &Place) -> Result<Tree> {
        self.check_work()?;
        match packing {
            Packing::Closed(reason) => bail!("{reason}"),
            Packing::Plain => match self.first.take_if(|_| range.start == 0) {
                Some(tree) => Ok(tree),
                None => {
                    self.work += (range.end - range.start).clamp(MIN_WORK, MAX_BYTES);
                    blob::read(self.file, range.clone())
                }
            },
            Packing::Gzip => {
                let mut bytes = Vec::new();
                self.file.seek(SeekFrom::Start(range.start))?;
                let size = MAX_BYTES.min(range.end - range.start);
                let mut unpacked =
                    GzDecoder::new(Read::take(&mut self.file, size)).take(MAX_BYTES + 1);
                let outcome = unpacked.read_to_end(&mut bytes);
                self.work += size.max(bytes.len() as u64);
                outcome.context("its gzip stream is damaged")?;
                ensure!(
                    bytes.len() as u64 <= MAX_BYTES,
                    "larger than the limit of {} MiB",
                    MAX_BYTES >> 20
                );
                blob::from_bytes(&bytes)
            }
        }
    }

    /// Goes through the whole file.
    pub(super) fn list(&mut self) -> Result<Contents> {
        let mut contents = Contents {
            choices: Vec::new(),
            foreign: 0,
        };
        let mut from = 0;
        while let Some((start, header)) = self.find(from, &mut contents.foreign)? {
            let end = header.map_or(self.size, |header| start + header.total);
            let place = Place {
                range: start..end.clamp(start, self.size),
                packing: Packing::Plain,
            };
            // Nothing that a broken header says can be trusted, so look inside.
            let inside = start + MAGIC.len() as u64;
            from = match self.read(&place) {
                Ok(tree) if is_fit(&tree) => self
                    .list_fit(&tree, &place, &mut contents)?
                    .unwrap_or(inside),
                read => {
                    let is_sound = read.is_ok();
                    if start == 0 {
                        self.first = read.ok();
                    }
                    let number = contents.choices.len() + 1;
                    contents.add(number.to_string(), format!("at byte {start}"), vec![place])?;
                    if is_sound {
                        end
                    } else {
                        inside
                    }
                }
            };
            self.check_work()?;
        }
        Ok(contents)
    }

    /// Finds the next blob. Right where one is due, the magic number is proof enough.
    fn find(&mut self, from: u64, foreign: &mut u64) -> Result<Option<(u64, Option<Header>)>> {
        for base in (from..self.size).step_by(CHUNK as usize) {
            let bytes = read_at(self.file, base..base + CHUNK + HEADER_BYTES)?;
            let mut hits = memmem::find_iter(&bytes, &MAGIC).take_while(|&at| (at as u64) < CHUNK);
            let hit = hits.find_map(|at| {
                let header = Header::parse(&bytes[at..]).ok();
                let is_blob =
                    base + at as u64 == from || header.as_ref().is_some_and(Header::is_plausible);
                is_blob.then_some((at, header))
            });
            let end = hit
                .as_ref()
                .map_or(bytes.len().min(CHUNK as usize), |(at, _)| *at);
            if bytes[..end]
                .iter()
                .any(|byte| !matches!(byte, 0 | 0xff | b'\n'))
            {
                *foreign += end as u64;
            }
            if let Some((at, header)) = hit {
                return Ok(Some((base + at as u64, header)));
            }
        }
        Ok(None)
    }

    /// Adds a FIT's configurations, and the trees that none of them uses. Returns where its last
    /// image ends; nothing if it names no tree, though one may be appended to its kernel.
    fn list_fit(&self, fit: &Tree, at: &Place, contents: &mut Contents) -> Result<Option<u64>> {
        let children = |name| fit.root().child(name).into_iter().flat_map(Node::children);
        let images: HashMap<_, _> = children("images")
            .map(|image| (image.name(), self.image(image, &at.range)))
            .collect();
        let default = fit
            .find("/configurations")
            .and_then(|node| node.string("default"));
        let mut configurations: Vec<_> = children("configurations").collect();
        configurations.sort_by_key(|node| Some(node.name()) != default);

        let before = contents.choices.len();
        let mut unused: HashMap<_, _> = children("images")
            .filter(|image| image.string("type") == Some("flat_dt"))
            .map(|image| (image.name(), image.id()))
            .collect();
        for node in configurations.into_iter().filter(|node| node.has("fdt")) {
            let mut names: Vec<_> = node.strings("fdt").take(MAX_TREES + 1).collect();
            if names.is_empty() {
                names.push("");
            }
            let blobs = names.iter().map(|name| {
                unused.remove(name);
                let missing = || Place::closed(format!("the FIT has no image \"{name:.64}\""));
                images.get(name).cloned().unwrap_or_else(missing)
            });
            let blobs = blobs.collect();
            contents.add(
                node.name().into(),
                format!("{:.200}", names.join(" + ")),
                blobs,
            )?;
        }
        let mut unused: Vec<_> = unused.into_iter().collect();
        unused.sort_by_key(|&(_, id)| id);
        for (name, _) in unused {
            let blobs = images.get(name).cloned().into_iter().collect();
            contents.add(name.into(), "in no configuration".into(), blobs)?;
        }

        let end = images.values().map(|place| place.range.end).max();
        Ok((contents.choices.len() > before).then(|| at.range.end.max(end.unwrap_or(0))))
    }

    /// Finds an image's data, which is inside the FIT or after it.
    fn image(&self, image: Node<'_>, fit: &Range<u64>) -> Place {
        let cell = |name| image.cell(name).map(u64::from);
        let after = fit.start + (fit.end - fit.start).next_multiple_of(4);
        let start = cell("data-position").map(|position| fit.start + position);
        let start = start.or(cell("data-offset").map(|offset| after + offset));
        let range = match start.zip(cell("data-size")) {
            Some((start, size)) if start + size <= self.size => Ok(start..start + size),
            Some(_) => Err(anyhow!("the FIT is truncated: {image} lies past its end")),
            None => Err(anyhow!("the FIT is damaged: {image} has no data")),
        };
        let packing = match image.string("compression").unwrap_or("none") {
            _ if image.child("cipher").is_some() => Packing::Closed("it is encrypted".into()),
            "none" => Packing::Plain,
            "gzip" => Packing::Gzip,
            other => Packing::Closed(format!(
                "it is compressed with {other:.16}; extract it with `dumpimage`, and unpack it"
            )),
        };
        range.map_or_else(
            |error| Place::closed(error.to_string()),
            |range| Place { range, packing },
        )
    }
}

impl Place {
    fn closed(reason: String) -> Self {
        Self {
            range: 0..0,
            packing: Packing::Closed(reason),
        }
    }
}

fn is_fit(tree: &Tree) -> bool {
    let mut images = tree.find("/images").into_iter().flat_map(Node::children);
    images.any(|image| image.has("data-size"))
}
