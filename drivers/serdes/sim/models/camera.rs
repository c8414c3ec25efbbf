// SPDX-License-Identifier: GPL-2.0

//! A camera with an FPD-Link II serializer, or with a parallel bus.

mod bus;

pub(crate) use bus::Bus;

use crate::{
    bindings::serdes_sim_image,
    command::{Words, LOW_HIGH, YES_NO},
    decimal::Decimal,
    imaging::Format,
    model::{pins, require, Context, Model, Pin},
    node::Node,
    picture::{Scene, Upload},
    signal::{Dark, Form, FpdLink, Output, Raster, Serializer, Signal, Size, Time},
};
use core::fmt;
use kernel::prelude::*;
use wire::{Hertz, Micros};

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
    /// How long it takes to send once it may, and when that will be.
    start_time: Micros,
    starts_at: Option<Time>,
    inputs_low: bool,
    clock: Hertz,
    link: FpdLink,
    /// Takes the place of the serializer, and leaves only the raster of `link` in use.
    bus: Option<Bus>,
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
            start_time: Micros(0),
            starts_at: None,
            inputs_low: false,
            clock,
            link: FpdLink {
                raster,
                serializer: serializer.unwrap_or(Serializer::Normal),
                front_porch: 0,
                vsync_high: node.has(c"vsync-high"),
                de_low: node.has(c"de-low"),
                timing_fault: false,
                bist: false,
            },
            bus: None,
        })
    }

    pub(crate) fn with_bus(node: &dyn Node, bus: Bus) -> Result<Self> {
        Ok(Self {
            bus: Some(bus),
            ..Self::new(node)?
        })
    }

    pub(crate) fn bus(&self) -> Option<Bus> {
        self.bus
    }

    /// Does what a sensor's driver has asked for.
    fn follow(&mut self, image: serdes_sim_image) -> Option<()> {
        self.bus.as_mut()?.format = Format::new(image.pattern, image.lines)?;
        self.link.raster.size = Size::new(image.width, image.height)?;
        self.clock = Hertz(image.clock_hz.into());
        Some(())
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
        self.bus.map_or(PINS, |_| &[])
    }

    fn is_slow(&self) -> bool {
        self.start_time.0 > 0
    }

    fn update(&mut self, context: &mut Context<'_>) -> Output {
        let starts_at = self.starts_at.take();
        if self.has_source {
            if let Form::Run(Some(image)) = context.input?.form {
                self.follow(image).ok_or(Dark::WrongInput)?;
            }
        }
        let starts_at = starts_at.unwrap_or(context.now() + self.start_time);
        self.starts_at = Some(starts_at);
        require(context.has_come(starts_at), Dark::Starting)?;
        if let Some(bus) = &self.bus {
            return Ok(Signal {
                clock: self.clock,
                form: bus.form(),
            });
        }

        // The DS90C241 is the one serializer of its family.
        let too_fast = self.link.serializer == Serializer::Gen1 && self.clock > Hertz::from_mhz(35);
        require(!too_fast, Dark::ClockRange(self.clock))?;
        self.link.bist = match self.link.serializer {
            Serializer::Normal => context.is_high(Pins::BISTEN),
            Serializer::Gen2 | Serializer::Gen1 => self.inputs_low,
        };
        Ok(Signal {
            clock: self.clock,
            form: Form::FpdLink(self.link),
        })
    }

    fn reset(&mut self, _context: &mut Context<'_>) {
        self.starts_at = None;
    }

    fn command(&mut self, name: &str, words: Words<'_>) -> Result {
        let link = &mut self.link;
        match (name, &mut self.bus) {
            ("mode", _) => (self.clock, link.raster) = mode(words.numbers()?).ok_or(EINVAL)?,
            ("start-time", _) => [self.start_time.0] = words.numbers()?,
            (_, Some(bus)) => bus.command(name, words)?,
            ("serializer", _) => link.serializer = words.choice(Serializer::NAMES)?,
            ("vsync", _) => link.vsync_high = words.choice(LOW_HIGH)?,
            ("de", _) => link.de_low = !words.choice(LOW_HIGH)?,
            ("front-porch", _) => [link.front_porch] = words.numbers()?,
            ("data-inputs", _) => {
                self.inputs_low = words.choice(&[("low", true), ("video", false)])?;
            }
            ("timing-fault", _) => link.timing_fault = words.choice(YES_NO)?,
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
        writeln!(out, "mode {width}x{height}")?;
        writeln!(out, "clock-hz {}", Decimal(self.clock.0))?;
        if let Some((pattern, lines)) = self.bus.map(|bus| bus.format.name()) {
            writeln!(out, "format {pattern} {lines}")?;
        }
        writeln!(out, "picture {picture}")
    }
}
