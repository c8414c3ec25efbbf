// SPDX-License-Identifier: GPL-2.0

//! A camera with an FPD-Link II serializer.

use crate::{
    command::{Words, LOW_HIGH, YES_NO},
    model::{pins, Context, Model, Pin},
    node::Node,
    picture::{Scene, Upload},
    signal::{Form, FpdLink, Output, Raster, Serializer, Signal, Size},
};
use core::fmt;
use kernel::prelude::*;
use wire::Hertz;

pins!(BISTEN = "bisten": PulledDown);

/// 1024x768 at 60 Hz, as in the DS90UR910Q's Table 7.
const DEFAULT_MODE: [u32; 5] = [64_995_840, 1024, 1344, 768, 806];

fn mode([clock, raster @ ..]: [u32; 5]) -> Option<(Hertz, Raster)> {
    (clock > 0).then_some((Hertz(clock.into()), Raster::new(raster)?))
}

pub(crate) struct Camera {
    pub(crate) scene: Scene,
    upload: Upload,
    has_source: bool,
    clock: Hertz,
    link: FpdLink,
}

impl Camera {
    pub(crate) fn new(node: &dyn Node) -> Result<Self> {
        let cells = node.cells(c"sends-mode")?.unwrap_or(DEFAULT_MODE);
        let (clock, raster) = mode(cells).ok_or_else(|| {
            node.reject(fmt!(
                "sends-mode is {:?}; it needs a clock, sizes of 1 to 4096, and larger totals",
                cells
            ))
        })?;
        let serializer = node.choice(c"serializer-type", Serializer::NAMES)?;
        Ok(Self {
            scene: Scene::BuiltIn,
            upload: Upload::default(),
            has_source: node.has(c"run-by"),
            clock,
            link: FpdLink {
                raster,
                serializer: serializer.unwrap_or(Serializer::Normal),
                vsync_high: node.has(c"vsync-high"),
                de_low: node.has(c"de-low"),
                timing_fault: false,
                bist: false,
            },
        })
    }

    pub(crate) fn size(&self) -> Size {
        self.link.raster.size
    }

    /// Takes the next piece of a PPM file. The scene changes when the file is whole.
    pub(crate) fn upload(&mut self, piece: &[u8], first: bool) -> Result {
        if let Some(scene) = self.upload.push(piece, first)? {
            self.scene = scene;
        }
        Ok(())
    }
}

impl Model for Camera {
    fn pins(&self) -> &'static [Pin] {
        PINS
    }

    fn update(&mut self, context: &mut Context<'_>) -> Output {
        if self.has_source {
            context.input?;
        }
        self.link.bist = context.is_high(Pins::BISTEN);
        Ok(Signal {
            clock: self.clock,
            form: Form::FpdLink(self.link),
        })
    }

    fn command(&mut self, name: &str, words: Words<'_>) -> Result {
        let link = &mut self.link;
        match name {
            "mode" => (self.clock, link.raster) = mode(words.numbers()?).ok_or(EINVAL)?,
            "serializer" => link.serializer = words.choice(Serializer::NAMES)?,
            "vsync" => link.vsync_high = words.choice(LOW_HIGH)?,
            "de" => link.de_low = !words.choice(LOW_HIGH)?,
            "timing-fault" => link.timing_fault = words.choice(YES_NO)?,
            _ => return Err(EINVAL),
        }
        Ok(())
    }

    fn show(&self, out: &mut dyn fmt::Write) -> fmt::Result {
        let picture = match self.scene {
            _ if self.upload.is_under_way() => "incomplete",
            Scene::File(_) => "file",
            _ => "built-in",
        };
        let Size { width, height } = self.size();
        writeln!(out, "mode {width}x{height}\nclock-hz {}", self.clock.0)?;
        writeln!(out, "picture {picture}")
    }
}
