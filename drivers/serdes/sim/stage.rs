// SPDX-License-Identifier: GPL-2.0

//! What the parts of a display chain do to a row of pixels.

use core::{iter, mem};
use kernel::prelude::*;
pub(crate) use wire::lvds::Coding;
use wire::{
    ddr::{self, Edges},
    ds99r,
    lvds::{self, Format, Word},
    Control, Depth, Links, Mapping, Pixel, Rgb,
};

/// One thing that a part does to each clock's signals.
#[derive(Clone, Copy)]
pub(crate) enum Stage {
    /// Parallel pins, which may lack the low bits or invert control signals.
    Pins {
        depth: Depth,
        invert: Control,
    },
    /// Parallel pins sampled as they change, when half of them still hold the clock before.
    WrongEdge,
    ToDdr(Links),
    FromDdr {
        ports: Links,
        /// Each pixel is made of the second half of one clock and the first of the next.
        wrong_edge: bool,
        wiring: Mapping,
        invert: Control,
        /// The control signals that are not held low.
        pass: Control,
    },
    ToLanes(Coding, Links),
    FromLanes(Coding, Links),
    ToSerial,
    FromSerial,
}

/// Clocks of each sync and of plain blanking before a row. An even number suits a dual link.
const BLANK: usize = 4;

/// One row in each form that it takes. A stage reads one and fills another.
pub(crate) struct Row {
    /// How many entries of the latest form are in use.
    length: usize,
    pixels: KVVec<Pixel>,
    edges: KVVec<(Edges, Control)>,
    words: KVVec<Word>,
    frames: KVVec<ds99r::Frame>,
}

/// Fills the start of `to` from `from`, and returns how many entries that was.
pub(crate) fn fill<T>(to: &mut [T], from: impl Iterator<Item = T>) -> usize {
    to.iter_mut().zip(from).map(|(to, from)| *to = from).count()
}

impl Row {
    pub(crate) fn new(width: usize) -> Result<Self> {
        // A dual-link receiver doubles the pixels of a transmitter that is set for one.
        let room = 2 * (width + 4 * BLANK);
        let idle = (Edges::one_port(Rgb::BLACK), Control::NONE);
        Ok(Self {
            length: 0,
            pixels: KVVec::from_elem(Pixel::default(), room, GFP_KERNEL)?,
            edges: KVVec::from_elem(idle, room, GFP_KERNEL)?,
            words: KVVec::from_elem(Word::new(0, &[]), room, GFP_KERNEL)?,
            frames: KVVec::from_elem(ds99r::Frame::from_bits(0), room, GFP_KERNEL)?,
        })
    }

    /// Sends a row of XRGB pixels through `stages`, and returns what comes out.
    pub(crate) fn send(&mut self, stages: &[Stage], first: bool, xrgb: &[u32]) -> &[Pixel] {
        let vsync = Control::new(false, first, false);
        let blank = |control| iter::repeat_n(Pixel::blank(control), BLANK);
        let lead = [vsync, Control::HSYNC, Control::NONE]
            .into_iter()
            .flat_map(blank);
        let active = xrgb.iter().map(|&xrgb| Pixel::active(Rgb::from_xrgb(xrgb)));

        self.length = fill(&mut self.pixels, lead);
        self.length += fill(
            self.pixels.get_mut(self.length..).unwrap_or(&mut []),
            active,
        );
        let rest = self.pixels.get_mut(self.length..).unwrap_or(&mut []);
        self.length += fill(rest, blank(Control::NONE));

        for &stage in stages {
            self.length = self.apply(stage).unwrap_or(0);
        }
        self.pixels.get(..self.length).unwrap_or(&[])
    }

    /// Returns the length of the form that `stage` makes.
    fn apply(&mut self, stage: Stage) -> Option<usize> {
        let length = self.length;
        let pixels = self.pixels.get_mut(..length)?;
        Some(match stage {
            Stage::Pins { depth, invert } => {
                for pixel in pixels {
                    *pixel = Pixel::new(pixel.rgb().truncate(depth), pixel.control() ^ invert);
                }
                length
            }
            Stage::WrongEdge => {
                let mut last = 0;
                for pixel in pixels {
                    let now = pixel.rgb().xrgb();
                    let mixed = now & 0xaa_aaaa | mem::replace(&mut last, now) & 0x55_5555;
                    *pixel = Pixel::new(Rgb::from_xrgb(mixed), pixel.control());
                }
                length
            }
            Stage::ToDdr(Links::Single) => {
                let edges = pixels
                    .iter()
                    .map(|p| (Edges::one_port(p.rgb()), p.control()));
                fill(&mut self.edges, edges)
            }
            Stage::ToDdr(Links::Dual) => {
                let edges = pixels.chunks_exact(2).filter_map(|pair| match pair {
                    [odd, even] => Some((Edges::two_ports(odd.rgb(), even.rgb()), odd.control())),
                    _ => None,
                });
                fill(&mut self.edges, edges)
            }
            Stage::FromDdr {
                ports,
                wrong_edge,
                wiring,
                invert,
                pass,
            } => {
                let (clocks, ports) = (self.edges.get(..length)?, ports.count() as usize);
                let mut last = 0;
                for (&(mut edges, control), out) in clocks.iter().zip(self.pixels.chunks_mut(ports))
                {
                    if wrong_edge {
                        let first = mem::replace(&mut last, edges.second);
                        (edges.first, edges.second) = (first, edges.first);
                    }
                    let passes =
                        |signal| (control ^ invert).contains(signal) && pass.contains(signal);
                    let [hsync, vsync, de] =
                        [Control::HSYNC, Control::VSYNC, Control::DE].map(passes);
                    for (pixel, rgb) in out.iter_mut().zip(edges.pixels()) {
                        *pixel =
                            Pixel::new(ddr::permute(wiring, rgb), Control::new(hsync, vsync, de));
                    }
                }
                length * ports
            }
            Stage::ToLanes(coding, links) => {
                lvds::Encoder::new(Format::new(coding, links)).encode(pixels, &mut self.words)
            }
            Stage::FromLanes(coding, links) => {
                // A receiver makes pixels of whatever comes, so broken rules show in the picture.
                let mut decoder = lvds::Decoder::new(Format::new(coding, links));
                let length =
                    decoder.decode(self.words.get(..length)?, &mut self.pixels, &mut |_| ());
                // It has one set of control signals, from the first link.
                let pairs = self.pixels.get_mut(..length)?.chunks_exact_mut(2);
                for pair in pairs.take_while(|_| links == Links::Dual) {
                    if let [odd, even] = pair {
                        *even = Pixel::new(even.rgb(), odd.control());
                    }
                }
                length
            }
            Stage::ToSerial => {
                let mut encoder = ds99r::Encoder::new();
                fill(
                    &mut self.frames,
                    pixels.iter().map(|p| encoder.encode(p.to_pins18())),
                )
            }
            Stage::FromSerial => {
                let frames = self.frames.get(..length)?.iter();
                fill(pixels, frames.map(|frame| Pixel::from_pins18(frame.data())))
            }
        })
    }
}
