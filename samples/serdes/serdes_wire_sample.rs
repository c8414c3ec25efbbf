// SPDX-License-Identifier: GPL-2.0

//! Uses `wire` from a module: sends a line over DC-balanced lanes, and then over a broken cable.
//!
//! Load it with `modprobe serdes_wire_sample`, and read the kernel's log.

use kernel::prelude::*;
use wire::lvds::{Coding, Decoder, Encoder, Format, Word};
use wire::{Links, Pattern, Pixel};

module! {
    type: Sample,
    name: "serdes_wire_sample",
    authors: ["The lvds-serdes project"],
    description: "Sample use of serdes_wire",
    license: "GPL",
}

const FORMAT: Format = Format::new(Coding::Balanced, Links::Dual);
const WIDTH: u32 = 1600;

/// Decodes `words`, and logs each violation and how much of `sent` arrived.
fn receive(cable: &str, words: &[Word], sent: &[Pixel]) -> Result {
    let mut seen = KVec::from_elem(Pixel::default(), sent.len(), GFP_KERNEL)?;
    Decoder::new(FORMAT).decode(words, &mut seen, &mut |violation| {
        pr_info!("{cable}: {violation}\n");
    });
    let right = seen.iter().zip(sent).filter(|(a, b)| a == b).count();
    pr_info!("{cable}: {right} of {} pixels are right\n", sent.len());
    Ok(())
}

struct Sample;

impl kernel::Module for Sample {
    fn init(_module: &'static ThisModule) -> Result<Self> {
        let mut line = KVec::new();
        for x in 0..WIDTH {
            line.push(Pixel::active(Pattern::Prbs7.pixel(x, 0, WIDTH)), GFP_KERNEL)?;
        }

        // A dual link carries two pixels a clock.
        let mut words = KVec::from_elem(Word::default(), line.len() / 2, GFP_KERNEL)?;
        Encoder::new(FORMAT).encode(&line, &mut words);
        receive("good cable", &words, &line)?;

        let hit = words.get_mut(100).ok_or(EINVAL)?;
        *hit = hit.with_lane(5, hit.lane(5) ^ 0b100_0000);
        receive("bad cable", &words, &line)?;
        Ok(Self)
    }
}
