// SPDX-License-Identifier: GPL-2.0

//! The DS90C387R: one or two 12-bit DDR ports to OpenLDI.

use crate::{
    bus::{store, Registers},
    command::{Words, LOW_HIGH},
    model::{pins, require, Context, Model, Pin},
    node::Node,
    readings::{
        Reading::{self, *},
        Unkind,
    },
    signal::{Dark, Edge, Form, Output, Signal},
    stage::{Coding, Stage},
};
use core::{fmt, mem};
use kernel::prelude::*;
use wire::{Control, Links, Mapping, Micros};

pins!(
    VCC = "vcc": Supply,
    PD = "pd": PowerUp,
    BAL = "bal": PulledDown,
    RFDE = "r-fde": PulledUp,
    MSEN = "msen": OpenDrain,
    PLLSEL = "pllsel": PulledUp,
    TST1 = "tst1": PulledUp,
    DUAL = "dual": PulledDown,
    RFB = "r-fb": PulledUp,
    // With I2CSEL high, these two are the bus.
    DSEL = "dsel": PulledUp,
    DDREN = "ddren": PulledUp,
);

// Tables 4 and 5.
const IDENTITY: [u8; 8] = [0x05, 0x13, 0x24, 0x67, 0x00, 0x00, 0x19, 0x55];

const MODE_DEFINED: u8 = 0x3f;
const VEN: u8 = 1 << 5;
const HEN: u8 = 1 << 4;
const DSEL_SINGLE_ENDED: u8 = 1 << 3;
const BSEL_TWO_PORTS: u8 = 1 << 2;
const EDGE_FALLING: u8 = 1 << 1;
const PD_RUNNING: u8 = 1 << 0;

const VLOW: u8 = 1 << 7;
const MSEL: u8 = 0b111 << 4;
const MSEL_MDI: u8 = 0b001 << 4;
const MSEL_RSEN: u8 = 0b010 << 4;
const MSEL_HTPLG: u8 = 0b011 << 4;
const TSEL_HTPLG: u8 = 1 << 3;
const RSEN: u8 = 1 << 2;
const MDI_UNCHANGED: u8 = 1 << 0;

const CTL: u8 = 0b111 << 1;

/// What a power-down forgets.
struct State {
    /// Registers 0x08 to 0x0a, less the read-only bits.
    mode: u8,
    detect: u8,
    general: u8,
    /// Registers 0x0c to 0x0f.
    reserved: u8,
    receiver: bool,
    outputs_on: bool,
}

const RESET: State = State {
    mode: VEN | HEN | DSEL_SINGLE_ENDED | EDGE_FALLING | PD_RUNNING,
    detect: MSEL_MDI | MDI_UNCHANGED,
    general: 0,
    reserved: 0,
    receiver: false,
    outputs_on: false,
};

pub(crate) struct Ds90c387r {
    on_bus: bool,
    differential_clock: bool,
    low_swing: bool,
    ac_coupled: bool,
    unkind: Unkind,
    wiring: Mapping,
    state: State,
    stages: [Option<Stage>; 2],
}

impl Ds90c387r {
    pub(crate) fn new(node: &dyn Node) -> Result<Self> {
        let wirings = [("jeida-24", Mapping::Jeida24), ("vesa-24", Mapping::Vesa24)];
        Ok(Self {
            on_bus: node.has(c"on-bus"),
            differential_clock: node.has(c"differential-clock"),
            low_swing: node.has(c"differential-clock"),
            unkind: Unkind::default(),
            ac_coupled: node.has(c"ac-coupled"),
            wiring: node
                .choice(c"input-wiring", &wirings)?
                .unwrap_or(Mapping::Jeida24),
            state: RESET,
            stages: [None, None],
        })
    }

    fn detect_receiver(&mut self, context: &mut Context<'_>) {
        let state = &mut self.state;
        let blind =
            self.ac_coupled || self.unkind.has(NoRsenWhenOff) && state.mode & PD_RUNNING == 0;
        let receiver = context.sink_supplied && !blind;
        if mem::replace(&mut state.receiver, receiver) != receiver && state.detect & TSEL_HTPLG == 0
        {
            state.detect &= !MDI_UNCHANGED;
        }
        let msen = match state.detect & MSEL {
            MSEL_MDI => state.detect & MDI_UNCHANGED != 0,
            MSEL_RSEN => receiver,
            MSEL_HTPLG => false,
            _ => true,
        };
        context.set(Pins::MSEN, msen);
    }

    /// Returns register 0x08, or what the straps of Table 2 amount to.
    fn mode(&self, context: &Context<'_>) -> u8 {
        let strap = |pin, bit| if context.is_high(pin) { bit } else { 0 };
        let straps = strap(Pins::DUAL, BSEL_TWO_PORTS) | strap(Pins::RFB, EDGE_FALLING);
        if !self.on_bus {
            VEN | HEN | PD_RUNNING | strap(Pins::DSEL, DSEL_SINGLE_ENDED) | straps
        } else if self.unkind.has(StrapsWin) {
            self.state.mode & !(BSEL_TWO_PORTS | EDGE_FALLING) | straps
        } else {
            self.state.mode
        }
    }
}

impl Model for Ds90c387r {
    fn pins(&self) -> &'static [Pin] {
        match PINS.split_at_checked(Pins::DSEL as usize) {
            Some((common, _)) if self.on_bus => common,
            _ => PINS,
        }
    }

    fn readings(&self) -> &'static [Reading] {
        match self.on_bus {
            true => &[
                SlowAnswer,
                MissesTransfer,
                StrapsWin,
                ReservedBits,
                MdiWritable,
                NoRsenWhenOff,
                DeNotInverted,
                ClockNeedsLowSwing,
            ],
            false => &[DeNotInverted, ClockNeedsLowSwing],
        }
    }

    /// TPLLS.
    fn lock_time(&self, _unkind: Unkind) -> Micros {
        Micros::from_millis(10)
    }

    /// The datasheet has no such time, so this is the only one that it gives for starting.
    fn start_time(&self, unkind: Unkind) -> Micros {
        Micros::from_millis(if unkind.has(SlowAnswer) { 10 } else { 0 })
    }

    fn update(&mut self, context: &mut Context<'_>) -> Output {
        self.detect_receiver(context);
        let mode = self.mode(context);
        let is_set = |bit| mode & bit != 0;
        self.state.outputs_on = is_set(PD_RUNNING);

        let Signal { clock, form } = context.input?;
        let Form::Ddr(edge) = form else {
            return Err(Dark::WrongInput);
        };
        let ddr = self.on_bus || context.is_high(Pins::DDREN);
        require(
            ddr && context.is_high(Pins::PLLSEL) && context.is_high(Pins::TST1),
            Dark::WrongStrap,
        )?;
        let differential =
            self.differential_clock && (self.low_swing || !self.unkind.has(ClockNeedsLowSwing));
        require(is_set(DSEL_SINGLE_ENDED) || differential, Dark::NoClock)?;
        // Register bit PD stops only the LVDS drivers, so the PLL runs regardless.
        let locked = context.lock(clock, [25, if is_set(DSEL_SINGLE_ENDED) { 65 } else { 85 }]);
        require(is_set(PD_RUNNING), Dark::OutputsOff)?;
        locked?;

        let links = match is_set(BSEL_TWO_PORTS) {
            true => Links::Dual,
            false => Links::Single,
        };
        let input = Stage::FromDdr {
            ports: links,
            wrong_edge: edge != Edge::rising_if(!is_set(EDGE_FALLING)),
            wiring: self.wiring,
            invert: Control::new(
                false,
                false,
                !context.is_high(Pins::RFDE) && !self.unkind.has(DeNotInverted),
            ),
            pass: Control::new(is_set(HEN), is_set(VEN), true),
        };
        let coding = match context.is_high(Pins::BAL) {
            true => Coding::Balanced,
            false => Coding::Plain(Mapping::Jeida24),
        };
        self.stages = [Some(input), Some(Stage::ToLanes(coding, links))];
        Ok(Signal {
            clock,
            form: Form::Lanes,
        })
    }

    fn reset(&mut self, context: &mut Context<'_>) {
        (self.state, self.unkind) = (RESET, context.unkind);
        if self.unkind.has(ReservedBits) {
            self.state.mode |= !MODE_DEFINED;
            (self.state.general, self.state.reserved) = (!CTL, u8::MAX);
        }
    }

    fn stages(&self) -> [Option<Stage>; 2] {
        self.stages
    }

    fn is_driving(&self) -> bool {
        self.on_bus && self.state.outputs_on
    }

    fn registers(&self) -> Option<&dyn Registers> {
        Some(self)
    }

    fn registers_mut(&mut self) -> Option<&mut dyn Registers> {
        Some(self)
    }

    fn command(&mut self, name: &str, words: Words<'_>) -> Result {
        match name {
            "input-swing" => words.choice(LOW_HIGH).map(|high| self.low_swing = !high),
            _ => Err(EINVAL),
        }
    }

    fn show(&self, out: &mut dyn fmt::Write) -> fmt::Result {
        writeln!(
            out,
            "outputs {}",
            if self.state.outputs_on { "on" } else { "off" }
        )
    }
}

impl Registers for Ds90c387r {
    fn addresses(&self) -> &'static [u8] {
        &[0x38, 0x39, 0x3a, 0x3b, 0x3c, 0x3d, 0x3e, 0x3f]
    }

    fn takes_bursts(&self) -> bool {
        false
    }

    fn count(&self) -> u8 {
        0x10
    }

    /// The NS2501's device ID.
    fn other_id(&self) -> (u8, u8) {
        (0x02, 0x26)
    }

    fn read(&self, index: u8) -> Option<u8> {
        let flag = |set, bit| if set { bit } else { 0 };
        let state = &self.state;
        match index {
            0x08 => Some(state.mode),
            0x09 => Some(state.detect | flag(self.low_swing, VLOW) | flag(state.receiver, RSEN)),
            0x0a => Some(state.general),
            0x0b => Some(0),
            0x0c..=0x0f => Some(state.reserved),
            _ => IDENTITY.get(usize::from(index)).copied(),
        }
    }

    fn write(&mut self, index: u8, value: u8) -> Result<(), &'static str> {
        let state = &mut self.state;
        match index {
            0x08 => store(&mut state.mode, value, MODE_DEFINED),
            0x09 => {
                // Writing 1 to MDI clears the event. Assumed: writing 0 leaves it.
                let old = if self.unkind.has(MdiWritable) {
                    0
                } else {
                    state.detect
                };
                state.detect = value & (MSEL | TSEL_HTPLG) | (old | value) & MDI_UNCHANGED;
                match value & MSEL > MSEL_HTPLG {
                    true => Err("selects a reserved source for MSEN"),
                    false => Ok(()),
                }
            }
            0x0a => store(&mut state.general, value, CTL),
            0x0c..=0x0f => store(&mut state.reserved, value, 0),
            0x00..=0x07 | 0x0b => Err("is a write to a read-only register"),
            _ => Err("is a write to a register that does not exist"),
        }
    }

    fn changed(&self) -> Option<u8> {
        let differs = |now: u8, reset: u8, bits: u8| (now ^ reset) & bits != 0;
        let mode = differs(self.state.mode, RESET.mode, MODE_DEFINED);
        let detect = differs(self.state.detect, RESET.detect, MSEL | TSEL_HTPLG);
        mode.then_some(0x08).or(detect.then_some(0x09))
    }
}
