// SPDX-License-Identifier: GPL-2.0

//! The pins of the SoC's display controller, and a camera's source subdevice.

use crate::{
    bindings::{serdes_sim_bus::*, serdes_sim_image, serdes_sim_video},
    command::{yes_no, Words, YES_NO},
    decimal::Decimal,
    log::Event,
    model::{require, Context, Model},
    signal::{Dark, Edge, Form, Output, Signal, Size},
    stage::{Coding, Stage},
};
use core::{fmt, mem};
use kernel::prelude::*;
use wire::{Control, Depth, Hertz, Links, Mapping};

#[derive(Default)]
pub(crate) struct Controller {
    pub(crate) video: Option<serdes_sim_video>,
}

impl Controller {
    pub(crate) fn size(&self) -> Option<Size> {
        let video = self.video?;
        Size::new(video.width.into(), video.height.into())
    }

    /// Returns what turns the pixels into the bus, unless that is plain parallel lines.
    fn encoder(&self) -> Option<Stage> {
        let lanes = |mapping| Some(Stage::ToLanes(Coding::Plain(mapping), Links::Single));
        match self.video?.bus {
            SERDES_SIM_RGB666 | SERDES_SIM_RGB888 | SERDES_SIM_OTHER => None,
            SERDES_SIM_DDR => Some(Stage::ToDdr(Links::Single)),
            SERDES_SIM_DUAL_DDR => Some(Stage::ToDdr(Links::Dual)),
            SERDES_SIM_JEIDA_18 => lanes(Mapping::Jeida18),
            SERDES_SIM_JEIDA_24 => lanes(Mapping::Jeida24),
            SERDES_SIM_VESA_24 => lanes(Mapping::Vesa24),
        }
    }

    fn signal(&self) -> Output {
        let video = self.video.ok_or(Dark::Stopped)?;
        let edge = Edge::rising_if(video.valid_on_rising);
        let clock = Hertz::from_khz(video.clock_khz);
        let (clock, form) = match self.encoder() {
            None => (clock, Form::Parallel(edge)),
            Some(Stage::ToDdr(ports)) => (ports.link_clock(clock), Form::Ddr(edge)),
            Some(_) => (clock, Form::Lanes),
        };
        Ok(Signal { clock, form })
    }
}

impl Model for Controller {
    fn update(&mut self, _context: &mut Context<'_>) -> Output {
        let is_other = |video: serdes_sim_video| matches!(video.bus, SERDES_SIM_OTHER);
        require(!self.video.is_some_and(is_other), Dark::WrongInput)?;
        self.signal()
    }

    fn stages(&self) -> [Option<Stage>; 2] {
        let pins = self.video.map(|video| Stage::Pins {
            depth: match video.bus {
                SERDES_SIM_RGB666 => Depth::Rgb666,
                _ => Depth::Rgb888,
            },
            invert: Control::new(false, false, video.de_low),
        });
        [pins, self.encoder()]
    }

    fn show(&self, out: &mut dyn fmt::Write) -> fmt::Result {
        let Some((video, signal)) = self.video.zip(self.signal().ok()) else {
            return writeln!(out, "mode none");
        };
        let bus = match video.bus {
            SERDES_SIM_RGB666 => "rgb666",
            SERDES_SIM_RGB888 => "rgb888",
            SERDES_SIM_DDR => "ddr",
            SERDES_SIM_DUAL_DDR => "dual-ddr",
            SERDES_SIM_JEIDA_18 => "jeida-18",
            SERDES_SIM_JEIDA_24 => "jeida-24",
            SERDES_SIM_VESA_24 => "vesa-24",
            SERDES_SIM_OTHER => "other",
        };
        let edge = if video.valid_on_rising {
            "rising"
        } else {
            "falling"
        };
        writeln!(out, "mode {}x{}", video.width, video.height)?;
        writeln!(out, "clock-hz {}", Decimal(signal.clock.0))?;
        writeln!(out, "bus {bus}\nedge {edge}")?;
        writeln!(out, "de {}", if video.de_low { "low" } else { "high" })?;
        writeln!(
            out,
            "setup-ps {}\nhold-ps {}",
            video.setup_ps, video.hold_ps
        )
    }
}

#[derive(Default)]
pub(crate) struct Source {
    pub(crate) image: Option<serdes_sim_image>,
    wanted: bool,
    streaming: bool,
    start_fails: bool,
}

impl Source {
    pub(crate) fn run(&mut self, on: bool) -> Result {
        if on && self.start_fails {
            return Err(EIO);
        }
        self.wanted = on;
        Ok(())
    }
}

impl Model for Source {
    fn update(&mut self, context: &mut Context<'_>) -> Output {
        if mem::replace(&mut self.streaming, self.wanted) != self.wanted {
            context.record(Event::Text(if self.wanted { "start" } else { "stop" }));
        }
        require(self.streaming, Dark::Stopped)?;
        Ok(Signal {
            clock: Hertz(0),
            form: Form::Run(self.image),
        })
    }

    fn command(&mut self, name: &str, words: Words<'_>) -> Result {
        match name {
            "start-fails" => words.choice(YES_NO).map(|yes| self.start_fails = yes),
            _ => Err(EINVAL),
        }
    }

    fn show(&self, out: &mut dyn fmt::Write) -> fmt::Result {
        writeln!(out, "streaming {}", yes_no(self.streaming))
    }
}
