// SPDX-License-Identifier: GPL-2.0

//! Decides which of a file's signals is which lane.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use anyhow::{bail, ensure, Context, Result};
use wire::lvds::{Receiver, Word};

use super::bus::{self, Bus, Field};
use super::link::Link;
use super::name::Name;
use super::source::{Width, CLOCK, STROBE, VALID};
use crate::either;

/// The signals that were taken, slot by slot.
pub(super) struct Wiring {
    pub(super) fields: BTreeMap<usize, Field>,
    /// Whether the fields were dealt out in the file's order, the first to the clock lane if there
    /// is one to spare. Only their levels can tell which of them is the clock.
    pub(super) is_by_order: bool,
    /// The name that the clock's should resemble.
    kin: Option<Name>,
}

impl Wiring {
    /// Whether each lane is one wire, rather than the word of a whole clock.
    pub(super) fn has_wires(&self) -> bool {
        self.fields.get(&0).is_some_and(Field::is_wire)
    }

    fn new(fields: impl IntoIterator<Item = (usize, Field)>, kin: &Bus) -> Self {
        Self {
            fields: fields.into_iter().collect(),
            is_by_order: false,
            kin: Some(kin.name()),
        }
    }
}

/// Lanes whose names differ only in their number.
struct Family<'a> {
    doubt: usize,
    depth: usize,
    lanes: BTreeMap<usize, &'a Bus>,
}

struct Chooser<'a> {
    link: Link,
    buses: &'a [Bus],
    /// What the user chose. `None` stands for "there is none".
    given: BTreeMap<&'a str, Option<Bus>>,
}

/// Chooses the signals. `given` has the roles and the names of `--signal`.
pub(super) fn choose(buses: &[Bus], link: Link, given: &[(String, String)]) -> Result<Wiring> {
    let mut chooser = Chooser {
        link,
        buses,
        given: BTreeMap::new(),
    };
    for (role, name) in given {
        ensure!(
            link.roles().contains(&role.as_str()),
            "--signal {role}: for this format, the role must be {}",
            either(link.roles().into_iter())
        );
        let is_none = name == "none" && ["clk", "strobe"].contains(&role.as_str());
        let bus = (!is_none).then(|| bus::find(buses, name)).transpose();
        let bus = bus.with_context(|| format!("--signal {role}"))?;
        let earlier = chooser.given.insert(role, bus);
        ensure!(earlier.is_none(), "--signal {role} is given twice");
    }
    let mut wiring = chooser.data()?;
    chooser.add_clocks(&mut wiring)?;
    Ok(wiring)
}

/// Returns the one candidate with the least key, if there is any.
fn best<'a, K: Ord>(
    candidates: impl Iterator<Item = &'a Bus>,
    key: impl Fn(&Name) -> K,
    role: &str,
) -> Result<Option<&'a Bus>> {
    let mut ranked: Vec<_> = candidates.map(|bus| (key(&bus.name()), bus)).collect();
    ranked.sort_by(|a, b| a.0.cmp(&b.0));
    let Some((least, first)) = ranked.first() else {
        return Ok(None);
    };
    let equals = ranked
        .iter()
        .filter(|(key, _)| key == least)
        .map(|&(_, bus)| bus);
    ensure!(
        equals.clone().all(|bus| bus.is_same(first)),
        "{role} could be any of {}; choose with --signal {role}=NAME",
        bus::list(equals)
    );
    Ok(Some(first))
}

impl<'a> Chooser<'a> {
    fn given(&self, role: &str) -> Option<&Bus> {
        self.given.get(role)?.as_ref()
    }

    /// The buses that the user has not given a role, and that are not the N wire of a pair.
    fn free(&self) -> impl Iterator<Item = &'a Bus> + Clone + '_ {
        let is_taken = |bus: &Bus| self.given.values().flatten().any(|used| used.is_same(bus));
        let buses = self.buses.iter();
        buses.filter(move |bus| !is_taken(bus) && !bus.name().is_negative)
    }

    fn data(&self) -> Result<Wiring> {
        if let Some(bus) = self.given("word") {
            return self.packed(bus);
        } else if let Some(bus) = self.given("rxout") {
            return self.pins(bus);
        } else if let Some(bus) = self.given("pair") {
            return Ok(Wiring::new([(0, bus.widened(1).part(0, 1)?)], bus));
        } else if let Some(wiring) = self.by_names()? {
            return Ok(wiring);
        }
        let by_name = |name: &Name| (!name.is_pins(), !name.suggests_link(), name.depth());
        let is_whole = |bus: &&Bus| self.packing(bus).is_some() && !bus.name().is_clock();
        let wires = self
            .free()
            .filter(|bus| bus.is_wire() && !bus.name().is_clock());
        if let Some(bus) = best(self.free().filter(is_whole), by_name, "word")? {
            match self.link {
                Link::Lanes(_) if bus.name().is_pins() => self.pins(bus),
                _ => self.packed(bus),
            }
        } else if let Some(wiring) = self.by_order()? {
            Ok(wiring)
        } else if let (Link::Pair, true) = (self.link, wires.clone().next().is_some()) {
            let by_name = |name: &Name| {
                let is_pair = name.mentions(&["dout", "rin", "pair"]) || name.suggests_link();
                (!is_pair, name.depth())
            };
            let bus = best(wires, by_name, "pair")?.context("it has no wire")?;
            Ok(Wiring::new([(0, bus.widened(1).part(0, 1)?)], bus))
        } else {
            let (first, second) = (self.link.role(0), self.link.role(1));
            bail!(
                "it has no header like `{}`, but {}; say which is which with \
                 --signal {first}=NAME,{second}=NAME and so on, or --signal word=NAME",
                self.link.header(),
                bus::list(self.buses.iter())
            )
        }
    }

    fn families(&self) -> Vec<Family<'a>> {
        let mut families = BTreeMap::new();
        for bus in self
            .buses
            .iter()
            .filter(|bus| bus.is_wire() || bus.is_word())
        {
            let name = bus.name();
            let suits = |_: &_| matches!(self.link, Link::Lanes(_)) != name.has_word(&["q"]);
            if let Some(lane) = name.lane().filter(suits) {
                let family = families.entry(lane.family).or_insert_with(|| Family {
                    doubt: lane.doubt,
                    depth: name.depth(),
                    lanes: BTreeMap::new(),
                });
                family.lanes.entry(lane.number).or_insert(bus);
            }
        }
        families.into_values().collect()
    }

    /// Takes the lanes that the user named, and the others from the family that fits best.
    fn by_names(&self) -> Result<Option<Wiring>> {
        let all = self.link.all_lanes().into_iter();
        let mut lanes: BTreeMap<_, _> = all
            .filter_map(|lane| Some((lane, self.given(self.link.role(lane))?)))
            .collect();
        let missing = |lanes: &BTreeMap<usize, &Bus>| {
            self.link
                .lanes()
                .into_iter()
                .find(|lane| !lanes.contains_key(lane))
        };
        let is_taken = |bus: &Bus| self.given.values().flatten().any(|used| used.is_same(bus));

        let mut families = self.families();
        if missing(&lanes).is_none() {
            families.clear();
        } else if lanes.is_empty() {
            // An analyser's own `D0` to `D4` are no lane numbers: one of them is the clock.
            let has_clock = self.free().any(|bus| bus.name().is_clock());
            let needed = self.link.lanes().len();
            let has_words = |family: &Family<'_>| !family.lanes.values().all(|bus| bus.is_wire());
            families.retain(|family| match family.doubt {
                0 => family.lanes.len() > 1,
                1 => family.lanes.len() > 2 && family.lanes.contains_key(&0),
                _ => {
                    missing(&family.lanes).is_none()
                        && !family.lanes.values().any(|bus| is_taken(bus))
                        && (has_clock || (family.lanes.len() == needed && has_words(family)))
                }
            });
        }
        let rank = |family: &Family<'_>| {
            let is_chosen = family.lanes.values().any(|bus| is_taken(bus));
            (
                !is_chosen,
                missing(&family.lanes).is_some(),
                family.doubt,
                family.depth,
            )
        };
        let least = families.iter().map(rank).min();
        families.retain(|family| Some(rank(family)) == least);
        let firsts = families
            .iter()
            .filter_map(|family| family.lanes.values().next().copied());
        best(firsts, |_| (), self.link.role(0))?;

        if let Some(family) = families.first() {
            let all = self.link.all_lanes();
            ensure!(
                family.doubt > 1 || all.len() > 4 || !family.lanes.contains_key(&4),
                "it has the lanes of a second link; add --dual, or name the four to read with \
                 --signal"
            );
            for (&lane, &bus) in family.lanes.iter().filter(|(lane, _)| all.contains(lane)) {
                if !is_taken(bus) {
                    lanes.entry(lane).or_insert(bus);
                }
            }
        }
        let Some(&kin) = lanes.values().next() else {
            return Ok(None);
        };
        // A spreadsheet turns a word of zeros into one digit, but not the clock's.
        let has_clock_word =
            |bus: &Bus| matches!(bus.width, Width::Digits(2..)) && bus.name().is("clk");
        let are_wires = lanes.values().all(|bus| bus.is_wire()) && !self.free().any(has_clock_word);
        let fields = lanes
            .iter()
            .map(|(&lane, bus)| Ok((lane, field(bus, are_wires)?)));
        let wiring = Wiring::new(fields.collect::<Result<Vec<_>>>()?, kin);
        if let Some(lane) = missing(&lanes) {
            let cause = match (self.link, lane) {
                (Link::Lanes(_), 3) => "three lanes are jeida-18",
                (_, 4) => "for a single link, leave out --dual",
                _ => "name it with --signal",
            };
            bail!("it has no signal for {}; {cause}", self.link.role(lane));
        }
        Ok(Some(wiring))
    }

    /// Takes all of the signals in their order, if there are just enough.
    fn by_order(&self) -> Result<Option<Wiring>> {
        let has_clock = self.given("clk").is_some() || self.free().any(|bus| bus.name().is_clock());
        // A pair has no clock lane, so one that is there counts against the file.
        let is_lane = |bus: &&Bus| matches!(self.link, Link::Pair) && !bus.is_wire();
        let is_data = |bus: &&Bus| !bus.name().is_clock() || is_lane(bus);
        let mut buses: Vec<_> = self.free().filter(is_data).collect();
        let are_wires = buses.iter().all(|bus| bus.is_wire());
        if !are_wires {
            buses.retain(|bus| bus.is_word());
            // A column of zeros is a dark lane only if the link needs it.
            let wide = buses.iter().filter(|bus| !bus.is_wire()).count();
            if buses.len() > self.link.lanes().len() + 1 && self.slots(wide, has_clock).is_some() {
                buses.retain(|bus| !bus.is_wire());
            }
        }
        let Some(slots) = self.slots(buses.len(), has_clock) else {
            return Ok(None);
        };
        let fields = buses.iter().map(|bus| field(bus, are_wires));
        let fields = fields.collect::<Result<Vec<_>>>()?;
        Ok(Some(Wiring {
            is_by_order: true,
            ..Wiring::new(slots.into_iter().zip(fields), buses[0])
        }))
    }

    /// The slots for so many nameless fields.
    fn slots(&self, count: usize, has_clock: bool) -> Option<Vec<usize>> {
        let may_clock =
            matches!(self.link, Link::Lanes(_)) && !has_clock && !self.given.contains_key("clk");
        let choices = [self.link.lanes(), self.link.all_lanes()].into_iter();
        let mut choices = choices.flat_map(|lanes| {
            let clocked = may_clock.then(|| [&[CLOCK], &lanes[..]].concat());
            [Some(lanes), clocked].into_iter().flatten()
        });
        choices.find(|slots| slots.len() == count)
    }

    /// If a bus could hold all the lanes, returns their slots, and the bits of each.
    fn packing(&self, bus: &Bus) -> Option<(Vec<usize>, u32)> {
        let fitting = |fits: &dyn Fn(u32) -> bool| {
            let mut counts = (3..=9).filter(|&count| fits(count));
            // Four words are four lanes, even if the format reads only three.
            let slots = |count| self.slots(count, true).or_else(|| self.slots(count, false));
            counts.find_map(|count| slots(count as usize))
        };
        match bus.width {
            Width::Bits(bits) if bits < 21 => {
                let is_lanes = matches!(self.link, Link::Lanes(_))
                    && (bus.name().suggests_link() || bus.name().has_word(&["a", "d"]));
                let slots = self.slots(bits as usize, true).filter(|_| is_lanes)?;
                Some((slots, 1))
            }
            Width::Bits(bits) => Some((fitting(&|count| 7 * count == bits)?, 7)),
            Width::Digits(1) => None,
            Width::Digits(digits) => {
                let fits = |count: u32| [7 * count, (7 * count).div_ceil(4)].contains(&digits);
                let is_alone = self.buses.len() == 1 || bus.name().has_word(&["word"]);
                let slots = fitting(&fits).filter(|_| is_alone || bus.name().suggests_link());
                Some((slots.or_else(|| is_alone.then(|| self.link.lanes()))?, 7))
            }
        }
    }

    /// Splits one bus into the lanes, from its low end. A DS99R frame starts at the high end.
    fn packed(&self, bus: &Bus) -> Result<Wiring> {
        let (mut slots, each) = self.packing(bus).unwrap_or_else(|| match bus.width {
            Width::Bits(..=8) => (self.link.lanes(), 1),
            _ => (self.link.lanes(), 7),
        });
        if matches!(self.link, Link::Pair) {
            slots.reverse();
        }
        let bus = bus.widened(each * slots.len() as u32);
        let fields = (0..slots.len() as u32).map(|index| bus.part(each * index, each));
        let fields = fields.collect::<Result<Vec<_>>>()?;
        Ok(Wiring {
            is_by_order: slots.contains(&CLOCK),
            ..Wiring::new(slots.into_iter().zip(fields), &bus)
        })
    }

    /// Takes the lanes from the outputs of a DS90CR286A, or of a DS90CR216A if there are 21.
    fn pins(&self, bus: &Bus) -> Result<Wiring> {
        ensure!(
            self.link.all_lanes().len() == 4,
            "{} holds one link; leave out --dual",
            bus.label()
        );
        let bus = bus.widened(28);
        let (receiver, lanes) = match bus.width {
            Width::Bits(21) => (Receiver::Ds90cr216a, 3),
            _ => (Receiver::Ds90cr286a, 4),
        };
        ensure!(
            self.link.lanes().len() <= lanes,
            "{} has three lanes, which are jeida-18",
            bus.label()
        );
        let fields = (0..lanes).map(|lane| {
            let word = |bit: u32| Word::default().with_lane(lane, 1 << bit);
            let pins = (0..7).map(|bit| receiver.outputs(word(bit)).trailing_zeros());
            let mut field = bus.pick(pins)?;
            field.label += " as RxOUT pins";
            Ok((lane, field))
        });
        Ok(Wiring::new(fields.collect::<Result<Vec<_>>>()?, &bus))
    }

    fn add_clocks(&self, wiring: &mut Wiring) -> Result<()> {
        let (are_wires, kin) = (wiring.has_wires(), wiring.kin.take());
        let kin = kin.context("it has no lanes")?;
        let clocks = self.free().filter(|bus| bus.name().is_clock());
        let distance = |name: &Name| (name.scope != kin.scope, name.depth());
        let choose =
            |role: &str, found: &dyn Fn() -> Result<Option<&'a Bus>>| match self.given.get(role) {
                Some(given) => Ok(given.clone()),
                None => found().map(Option::<&Bus>::cloned),
            };

        let mut lane = None;
        if matches!(self.link, Link::Lanes(_)) && !wiring.fields.contains_key(&CLOCK) {
            let suits = |bus: &&Bus| match bus.width {
                _ if are_wires => bus.is_wire(),
                Width::Digits(1) => false,
                _ => bus.is_word(),
            };
            let key = |name: &Name| {
                let likeness = (name.shared_words(&kin), name.suggests_link() && are_wires);
                (distance(name), Reverse(likeness), !name.is("clk"))
            };
            lane = choose("clk", &|| best(clocks.clone().filter(suits), key, "clk"))?;
        }
        let mut strobe = None;
        if !are_wires {
            let key = |name: &Name| (distance(name), !name.mentions(&["pclk", "pix", "clkout"]));
            let wires = clocks.clone().filter(|bus| bus.is_wire());
            strobe = choose("strobe", &|| best(wires.clone(), key, "strobe"))?;
        }
        let valid = self.given("valid").cloned();
        ensure!(
            !are_wires || (valid.is_none() && self.given("strobe").is_none()),
            "the lanes are single wires, which have no strobe and no valid signal"
        );
        for (slot, bus) in [(CLOCK, lane), (STROBE, strobe), (VALID, valid)] {
            if let Some(bus) = bus {
                wiring
                    .fields
                    .insert(slot, field(&bus, are_wires || slot != CLOCK)?);
            }
        }
        Ok(())
    }
}

/// Takes a whole bus as one wire, or as one word.
fn field(bus: &Bus, is_wire: bool) -> Result<Field> {
    let (fits, width) = match is_wire {
        true => (bus.is_wire(), 1),
        false => (bus.is_word(), 7),
    };
    ensure!(
        fits,
        "{} is not {} wide; --signal can take a slice, such as NAME[6:0]",
        bus.label(),
        crate::count(width.into(), "bit")
    );
    bus.widened(width).part(0, width)
}
