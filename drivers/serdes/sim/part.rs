// SPDX-License-Identifier: GPL-2.0

//! What every soldered part has: pins, power, a cable, a PLL and perhaps a bus.

use crate::{
    bus::{Message, Port},
    command::{Words, YES_NO},
    decimal::Decimal,
    lines::{Line, LineId, Lines, Pull},
    log::{Event, Label, Log, Violation},
    model::{Context, Pin, Pll, Role},
    models::Kind,
    readings::{Reading, Unkind},
    signal::{Dark, Output, Signal, Time},
};
use core::{fmt, mem};
use kernel::prelude::*;
use wire::Micros;

/// What a pin is wired to.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Net {
    Open,
    Tied(bool),
    Line(LineId),
}

/// Ways in which a part loses its supply without the driver's knowing.
#[derive(Default)]
struct Outage {
    cut: bool,
    brown_out: bool,
    over_suspend: bool,
    suspended: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Power {
    Off,
    /// Powered, but in reset until then.
    Starting(Time),
    /// Running, but it will miss a transfer.
    Deaf,
    On,
}

impl Power {
    fn is_running(self) -> bool {
        matches!(self, Self::Deaf | Self::On)
    }
}

pub(crate) struct Part {
    pub(crate) label: Label,
    pub(crate) kind: Kind,
    /// The part that drives the input. It comes earlier on the board.
    pub(crate) feeder: Option<usize>,
    pub(crate) plugged: bool,
    pub(crate) supplied: bool,
    pub(crate) output: Output,
    pub(crate) wake: Option<Time>,
    /// The user interfered during this modeset or stream start.
    pub(crate) disturbed: bool,
    nets: KVec<Net>,
    port: Option<Port>,
    unkind: Unkind,
    pll: Pll,
    /// What commands have set in place of the model's own behaviour.
    lock_time: Option<Micros>,
    lock_drop: Option<[Micros; 2]>,
    outage: Outage,
    off_at_shutdown: bool,
    strapped_at_shutdown: bool,
    power: Power,
    power_ups: u64,
    /// The level on each pin, and the outputs that the model sets high, a bit for each pin.
    levels: u32,
    driven: u32,
}

impl Part {
    /// The drop of [`Reading::LockBounces`].
    const BOUNCE: [Micros; 2] = [Micros::from_millis(1), Micros::from_millis(15)];

    pub(crate) fn new(
        label: Label,
        kind: Kind,
        feeder: Option<usize>,
        nets: KVec<Net>,
        port: Option<Port>,
    ) -> Self {
        Self {
            unkind: Unkind::default(),
            pll: Pll::default(),
            lock_time: None,
            lock_drop: None,
            label,
            kind,
            feeder,
            plugged: true,
            supplied: false,
            output: Err(Dark::Off),
            wake: None,
            disturbed: false,
            nets,
            port,
            outage: Outage::default(),
            off_at_shutdown: false,
            strapped_at_shutdown: false,
            power: Power::Off,
            power_ups: 0,
            levels: 0,
            driven: 0,
        }
    }

    pub(crate) fn clashes_with(&self, other: &Self) -> bool {
        let place = |part: &Self| part.port.as_ref().map(|port| (port.bus, port.address));
        *self.label.name == *other.label.name
            || place(self).is_some() && place(self) == place(other)
    }

    /// Returns each pin with its bit in `levels`, and its net.
    fn pins(&self) -> impl Iterator<Item = (u32, &'static Pin, Net)> + '_ {
        let pins = self.kind.model().pins().iter().zip(&self.nets).enumerate();
        pins.map(|(number, (pin, &net))| (1 << number, pin, net))
    }

    fn lines<'a>(&'a self, lines: &'a Lines) -> impl Iterator<Item = &'a Line> {
        self.nets.iter().filter_map(|&net| match net {
            Net::Line(id) => lines.get(id),
            _ => None,
        })
    }

    pub(crate) fn pin_on(&self, line: LineId) -> Option<&'static Pin> {
        let mut pins = self.pins();
        pins.find_map(|(_, pin, net)| (net == Net::Line(line)).then_some(pin))
    }

    fn all_high(&self, roles: &[Role]) -> bool {
        self.pins()
            .all(|(bit, pin, _)| !roles.contains(&pin.role) || self.levels & bit != 0)
    }

    /// Returns whether an injected fault keeps the part from being as the driver left it.
    pub(crate) fn is_tampered(&self, lines: &Lines) -> bool {
        self.outage.cut
            || self.pll.time > self.kind.model().lock_time(self.unkind)
            || self.port.as_ref().is_some_and(Port::is_tampered)
            || self.lines(lines).any(Line::is_tampered)
    }

    /// Returns whether the part may still be locking when a patient driver has stopped waiting.
    pub(crate) fn is_slow(&self) -> bool {
        self.unkind.has(Reading::SlowLock) || self.pll.drop.is_some() || self.kind.model().is_slow()
    }

    pub(crate) fn suspend(&mut self, suspended: bool) {
        self.outage.suspended = suspended;
    }

    /// A part whose power no line controls has only to be quiet.
    pub(crate) fn check_shutdown(&self, log: &mut Log) {
        let switched = self.pins().any(|(_, pin, net)| {
            let power = matches!(pin.role, Role::Supply | Role::PowerUp | Role::PowerUpLast);
            power && matches!(net, Net::Line(_))
        });
        let powered = self.power != Power::Off;
        let changed = self
            .kind
            .model()
            .registers()
            .and_then(|chip| chip.changed());
        if let Some(index) = changed.filter(|_| self.strapped_at_shutdown) {
            log.violation(
                &self.label,
                Violation::LeftChanged,
                format_args!("register {index:#04x} is not as after a reset at shutdown"),
            );
        }
        if self.off_at_shutdown && powered && (switched || self.kind.model().is_driving()) {
            log.violation(
                &self.label,
                Violation::LeftOn,
                format_args!("it is still on at shutdown"),
            );
        }
    }

    /// Adds what the part's outputs do to their lines.
    pub(crate) fn pull(&self, pull: &mut Pull) {
        for (bit, pin, net) in self.pins() {
            let pulls =
                pin.role == Role::OpenDrain || pin.role == Role::Output && self.power.is_running();
            match (net, pulls, self.driven & bit != 0) {
                (Net::Line(line), true, true) => pull.high |= line.mask(),
                (Net::Line(line), true, false) => pull.low |= line.mask(),
                _ => {}
            }
        }
    }

    fn sample_pins(&mut self, lines: &Lines, log: &mut Log) {
        let mut levels = 0;
        for (bit, pin, net) in self.pins() {
            let high = match net {
                Net::Open => self.driven & bit != 0,
                Net::Tied(high) => high,
                Net::Line(line) => lines.is_high(line),
            };
            if high != (self.levels & bit != 0) && !matches!(net, Net::Tied(_)) {
                log.record(&self.label, Event::Pin(pin.name, high));
            }
            levels |= if high { bit } else { 0 };
        }
        self.levels = levels;
    }

    fn update_power(&mut self, lines: &Lines, log: &mut Log) {
        let had_rails = self.all_high(&[Role::Supply]);
        let early = self.pins().find(|&(bit, pin, net)| {
            pin.role == Role::PowerUpLast && self.levels & bit != 0 && matches!(net, Net::Line(_))
        });
        self.sample_pins(lines, log);
        let rails = self.all_high(&[Role::Supply]);
        if let Some((_, pin, _)) = early.filter(|_| rails && !had_rails) {
            if !self.is_tampered(lines) {
                log.violation(
                    &self.label,
                    Violation::PowerSequence,
                    format_args!("the supplies rose while {} was high", pin.name),
                );
            }
        }

        let outage = &mut self.outage;
        let lost = mem::take(&mut outage.brown_out)
            || outage.cut
            || outage.over_suspend && outage.suspended;
        self.supplied = rails && !lost;
        let powered = self.supplied && self.all_high(&[Role::PowerUp, Role::PowerUpLast]);
        if (self.power != Power::Off) != powered {
            self.power = match powered {
                true => Power::Starting(log.now + self.kind.model().start_time(self.unkind)),
                false => Power::Off,
            };
            self.power_ups += u64::from(powered);
            let text = if powered { "power on" } else { "power off" };
            if !self.nets.is_empty() {
                log.record(&self.label, Event::Text(text));
            }
        }
        if matches!(self.power, Power::Starting(end) if end <= log.now) {
            self.power = match self.unkind.has(Reading::MissesTransfer) {
                true => Power::Deaf,
                false => Power::On,
            };
        }
    }

    /// Brings the part up to date with its surroundings, and returns whether they have to follow.
    pub(crate) fn update(
        &mut self,
        input: Option<Signal>,
        sink_supplied: bool,
        lines: &Lines,
        log: &mut Log,
    ) -> bool {
        let before = (self.supplied, self.power, self.driven);
        self.update_power(lines, log);

        let bounce = self
            .unkind
            .has(Reading::LockBounces)
            .then_some(Self::BOUNCE);
        self.pll.drop = self.lock_drop.or(bounce);
        self.pll.time = self
            .lock_time
            .unwrap_or(self.kind.model().lock_time(self.unkind));

        let switched = self.pins().filter(|(.., net)| matches!(net, Net::Line(_)));
        let released = self
            .pins()
            .filter(|(_, pin, _)| pin.role == Role::OpenDrain);
        let mut context = Context {
            driven: released.fold(0, |mask, (bit, ..)| mask | bit),
            input: input.filter(|_| self.plugged).ok_or(Dark::NoInput),
            sink_supplied,
            switched: switched.fold(0, |mask, (bit, ..)| mask | bit),
            unkind: self.unkind,
            levels: self.levels,
            wake: None,
            last_pll: self.pll.stop(),
            pll: &mut self.pll,
            label: &self.label,
            log,
        };
        let model = self.kind.model_mut();
        self.output = match self.power {
            Power::Deaf | Power::On => model.update(&mut context),
            Power::Starting(end) => {
                model.reset(&mut context);
                context.has_come(end);
                Err(Dark::Starting)
            }
            Power::Off => {
                model.reset(&mut context);
                Err(Dark::Off)
            }
        };
        (self.driven, self.wake) = context.finish();

        before != (self.supplied, self.power, self.driven)
    }

    pub(crate) fn answers(&self, bus: u32, address: u16) -> bool {
        let chip = self.kind.model().registers();
        let soft = chip.and_then(|chip| chip.soft_address());
        let port = self.port.as_ref();
        port.is_some_and(|port| port.bus == bus && address == soft.unwrap_or(port.address).into())
    }

    /// Serves one message. `first` says whether it starts a transfer.
    pub(crate) fn serve(
        &mut self,
        message: Message<'_>,
        first: bool,
        lines: &Lines,
        log: &mut Log,
    ) -> Result {
        let tampered = self.is_tampered(lines);
        let chip = self.kind.model_mut().registers_mut();
        let (port, chip) = self.port.as_mut().zip(chip).ok_or(ENXIO)?;
        if first {
            port.begin().inspect_err(|_| {
                self.disturbed = true;
                log.record(&self.label, Event::Text("transfer-failed"));
            })?;
        }
        match self.power {
            Power::On => {
                port.serve(chip, message, &self.label, log);
                return Ok(());
            }
            Power::Deaf => self.power = Power::On,
            Power::Starting(_) | Power::Off => {}
        }
        if self.power != Power::Off {
            // A driver cannot know that the chip is not ready, except by asking.
            return Err(ENXIO);
        }
        if !tampered {
            let why = match self.supplied {
                true => "its power-down pin is low",
                false => "its supply is off",
            };
            log.violation(
                &self.label,
                Violation::PoweredDown,
                format_args!("bus access while {why}"),
            );
        }
        Err(ENXIO)
    }

    fn line<'a>(&self, words: &mut Words<'_>, lines: &'a mut Lines) -> Result<&'a mut Line> {
        let name = words.word()?;
        match self.pins().find(|(_, pin, _)| pin.name == name) {
            Some((_, _, Net::Line(line))) => lines.get_mut(line),
            _ => Err(EINVAL),
        }
    }

    pub(crate) fn command(&mut self, text: &str, lines: &mut Lines, now: Time) -> Result {
        let mut words = Words::new(text);
        match words.word()? {
            "cable" if self.feeder.is_some() => {
                self.plugged = words.choice(&[("in", true), ("out", false)])?;
            }
            "supply" => self.outage.cut = words.choice(&[("on", false), ("off", true)])?,
            "brown-out" => self.outage.brown_out = words.end().map(|()| true)?,
            "suspend-cuts-supply" => self.outage.over_suspend = words.choice(YES_NO)?,
            "off-at-shutdown" => self.off_at_shutdown = words.choice(YES_NO)?,
            "strapped-at-shutdown" if self.port.is_some() => {
                self.strapped_at_shutdown = words.choice(YES_NO)?;
            }
            "lock-time" => self.lock_time = words.numbers().map(|[time]| Some(Micros(time)))?,
            "lock-drop" => {
                let [after, length] = words.numbers()?;
                self.lock_drop = (length > 0).then_some([Micros(after), Micros(length)]);
            }
            "unkind" => {
                let unkind = Unkind::parse(words, self.kind.model().readings())?;
                // It is another chip from here on, and starts as one.
                self.outage.brown_out = mem::replace(&mut self.unkind, unkind) != unkind;
            }
            "stick" => {
                let line = self.line(&mut words, lines)?;
                let levels = [("low", Some(false)), ("high", Some(true)), ("free", None)];
                line.stuck = words.choice(&levels)?;
            }
            "flap" => {
                let line = self.line(&mut words, lines)?;
                let [edges, interval] = words.numbers()?;
                line.flap(now, edges, Micros(interval));
            }
            "pin-fail" => {
                let line = self.line(&mut words, lines)?;
                line.failures = words.failures()?;
            }
            "i2c-fail" => self.port.as_mut().ok_or(EINVAL)?.set_failures(words)?,
            "answer" => self.port.as_mut().ok_or(EINVAL)?.set_answer(words)?,
            name => self.kind.model_mut().command(name, words)?,
        }
        self.disturbed = true;
        Ok(())
    }

    pub(crate) fn show(&self, lines: &Lines, log: &Log, out: &mut dyn fmt::Write) -> fmt::Result {
        match self.output {
            Ok(_) => writeln!(out, "status ok")?,
            Err(why) => writeln!(out, "status {why}")?,
        }
        let violations = log.violations.get(self.label.index);
        writeln!(
            out,
            "violations {}",
            Decimal(violations.copied().unwrap_or(0))
        )?;

        if !self.nets.is_empty() {
            let bus_faults = self.port.as_ref().map_or(0, |port| port.faults);
            let sum = |count: fn(&Line) -> u64| self.lines(lines).map(count).sum::<u64>();
            writeln!(
                out,
                "power {}",
                if self.power == Power::Off {
                    "off"
                } else {
                    "on"
                }
            )?;
            writeln!(out, "power-ups {}", Decimal(self.power_ups))?;
            writeln!(
                out,
                "faults {}",
                Decimal(bus_faults + sum(|line| line.faults))
            )?;
            writeln!(out, "pin-reads {}", Decimal(sum(|line| line.reads)))?;
        }
        for (bit, pin, _) in self.pins() {
            writeln!(out, "{}", Event::Pin(pin.name, self.levels & bit != 0))?;
        }

        self.unkind.show(self.kind.model().readings(), out)?;
        self.kind.model().show(out)?;
        match self.port.as_ref().zip(self.kind.model().registers()) {
            Some((port, chip)) => port.show(chip, out),
            None => Ok(()),
        }
    }
}
