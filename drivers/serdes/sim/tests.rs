// SPDX-License-Identifier: GPL-2.0

//! KUnit tests of the models, on boards with a clock of their own.
//!
//! Register values and times are written out from the datasheets.

mod camera;
mod common;
mod display;
mod readings;

use crate::{
    bindings::{serdes_sim_bus, serdes_sim_step, serdes_sim_video},
    board::{Board, Host},
    bus::Message,
    files,
    lines::LineId,
    models::Kind,
    netlist,
    node::Node,
    picture::Contents,
    signal::Time,
};
use core::{cell::Cell, fmt};
use kernel::{prelude::*, str::CString};

/// A node as a line of text: its name, then flags and `property=value,value`. `&name` is a phandle.
struct Text<'a> {
    line: &'a str,
    board: &'a str,
}

impl Text<'_> {
    fn value(&self, property: &CStr) -> Option<&str> {
        let mut words = self.line.split_whitespace();
        let name = words.next()?;
        if property == c"phandle" {
            // As from dtc, only a node that something points to has one.
            let mut targets = self.board.split('&').skip(1);
            return targets
                .any(|rest| rest.split_whitespace().next() == Some(name))
                .then_some(name);
        }
        let mut words = words.map(|word| word.split_once('=').unwrap_or((word, "")));
        words.find_map(|(key, value)| (key.as_bytes() == property.to_bytes()).then_some(value))
    }

    fn cell(&self, text: &str) -> Option<u32> {
        let mut names = self
            .board
            .lines()
            .map(|line| line.split_whitespace().next());
        let node = names.position(|name| name == Some(text.trim_start_matches('&')));
        match text {
            "low" => Some(0x100),
            "high" => Some(0x101),
            _ => node
                .map(|node| node as u32 + 1)
                .or_else(|| match text.strip_prefix("0x") {
                    Some(hex) => u32::from_str_radix(hex, 16).ok(),
                    None => text.parse().ok(),
                }),
        }
    }
}

impl Node for Text<'_> {
    fn name(&self) -> Result<CString> {
        CString::try_from_fmt(fmt!(
            "{}",
            self.line.split_whitespace().next().ok_or(EINVAL)?
        ))
    }

    fn has(&self, property: &CStr) -> bool {
        self.value(property).is_some()
    }

    fn read_cells(&self, property: &CStr, cells: &mut [u32]) -> bool {
        let mut values = self
            .value(property)
            .into_iter()
            .flat_map(|value| value.split(','));
        let mut next = |cell: &mut u32| self.cell(values.next()?).map(|value| *cell = value);
        cells.iter_mut().all(|cell| next(cell).is_some()) && values.next().is_none()
    }

    fn string(&self, property: &CStr) -> Option<CString> {
        CString::try_from_fmt(fmt!("{}", self.value(property)?)).ok()
    }

    fn reject(&self, _fault: fmt::Arguments<'_>) -> Error {
        EINVAL
    }
}

#[derive(Default)]
struct Clock {
    now: Cell<Time>,
    wake: Cell<Time>,
    levels: Cell<u64>,
    edges: Cell<u32>,
}

impl Host for Clock {
    fn now(&self) -> Time {
        self.now.get()
    }

    fn wake_at(&self, time: Time) {
        self.wake.set(time);
    }

    fn set_levels(&self, levels: u64) {
        let changed = self.levels.replace(levels) ^ levels;
        self.edges.set(self.edges.get() + changed.count_ones());
    }

    fn read_row(&self, _part: usize, _y: usize, _row: &mut [u32]) {}
}

struct Bench {
    board: Board,
    clock: Clock,
}

impl Bench {
    /// Builds a board from a node on each line.
    fn new(description: fmt::Arguments<'_>) -> Result<Self> {
        let text = CString::try_from_fmt(fmt!(
            "i2c-0\ndisplay compatible=linux,serdes-sim-display\n\
             csi compatible=linux,serdes-sim-csi\n{}",
            description
        ))?;
        let (board, mut nodes) = (text.to_str()?, KVec::new());
        for line in board.lines() {
            nodes.push(Text { line, board }, GFP_KERNEL)?;
        }
        let mut bench = Self {
            board: Board::new(netlist::build(&nodes)?)?,
            clock: Clock::default(),
        };
        bench.board.log.quiet = true;
        bench.act(|_| ());
        Ok(bench)
    }

    fn act<R>(&mut self, action: impl FnOnce(&mut Board) -> R) -> R {
        self.board.act(&self.clock, action)
    }

    fn part(&self, name: &str) -> usize {
        let mut names = self
            .board
            .parts
            .iter()
            .map(|part| part.label.name.to_bytes());
        names
            .position(|found| found == name.as_bytes())
            .unwrap_or(usize::MAX)
    }

    /// Lets time pass, with the timer firing whenever the board asked for it.
    fn wait(&mut self, micros: u64) {
        let end = Time(self.clock.now().0 + micros);
        while self.clock.now() < self.clock.wake.get() && self.clock.wake.get() <= end {
            self.clock.now.set(self.clock.wake.get());
            self.act(|_| ());
        }
        self.clock.now.set(end);
    }

    fn is_idle(&self) -> bool {
        self.clock.wake.get() <= self.clock.now()
    }

    fn set(&mut self, part: &str, command: &str) -> Result {
        let part = self.part(part);
        self.act(|board| board.command(part, command))
    }

    /// Returns whether the part's state has this line.
    fn is(&mut self, part: &str, line: &str) -> bool {
        let (part, mut state) = (self.part(part), Contents::default());
        let mut lines = match self.act(|board| files::state(board, part, &mut state)) {
            Ok(()) => state.0.split(|&byte| byte == b'\n'),
            Err(_) => return false,
        };
        lines.any(|found| found == line.as_bytes())
    }

    fn drive(&mut self, line: u32, high: bool) -> Result {
        self.act(|board| board.drive_line(LineId::new(line).ok_or(EINVAL)?, Some(high)))
    }

    /// Returns the level that the GPIO chip was last told of.
    fn is_high(&self, line: u32) -> bool {
        self.clock.levels.get() >> line & 1 != 0
    }

    fn write(&mut self, address: u16, bytes: &[u8]) -> Result {
        self.act(|board| board.message(0, address, Message::Write(bytes), true))
    }

    fn read<const N: usize>(&mut self, address: u16, index: u8) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        self.act(|board| {
            board.message(0, address, Message::Write(&[index]), true)?;
            board.message(0, address, Message::Read(&mut bytes), false)
        })?;
        Ok(bytes)
    }

    fn report(&mut self, part: &str, step: serdes_sim_step) {
        let part = self.part(part);
        self.act(|board| board.report(part, step));
    }

    /// Starts the display controller on a picture of 4x1.
    fn scan_out(&mut self, bus: serdes_sim_bus, clock_khz: u32, valid_on_rising: bool) {
        let part = self.part("display");
        self.act(|board| {
            if let Ok(Kind::Controller(controller)) = board.kind_mut(part) {
                controller.video = Some(serdes_sim_video {
                    bus,
                    clock_khz,
                    width: 4,
                    height: 1,
                    valid_on_rising,
                    de_low: false,
                    setup_ps: 0,
                    hold_ps: 0,
                });
            }
        });
    }

    /// Returns whether the violations since the last call were these, each `PART KIND`.
    fn violated(&mut self, expected: &[&str]) -> bool {
        let mut events = Contents::default();
        let shown = self.board.show_events(&mut events);
        self.board.log.clear();
        let found = core::str::from_utf8(&events.0).unwrap_or("").lines();
        let found = found.filter_map(|line| line.split_once(' ')?.1.split_once(" violation "));
        shown.is_ok() && found.eq(expected.iter().filter_map(|line| line.split_once(' ')))
    }
}
