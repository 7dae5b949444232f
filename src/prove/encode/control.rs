//! The control unit as latches and gates: a binary code for its position, its timer, its loop
//! counters and return registers, and its stored outputs.

use std::collections::BTreeMap;

use super::builder::{CircuitBuilder, Literals, StateKey, StateRegister, bits_of, constant};
use crate::graph::{Change, Probe};
use crate::logic::{AigLiteral, Bdd, Bdds, Exhausted, bits_for, set_bits};
use crate::prove::bit_level::BddImporter;
use crate::prove::model::{LazyVariables, Position, Successor, SymbolicModel};

/// Something that a transition does. Each becomes one function of the state and the conditions.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    /// This bit of the next position's code is 1.
    CodeBit(usize),
    Stay,
    Never,
    Increment(usize),
    Load(usize, u64),
    /// A microoperation bit becomes 1, becomes `*`, or keeps its value.
    Raise(u32),
    Star(u32),
    Keep(u32),
}

/// A microoperation bit. Where it is `*`, `value` is 0.
#[derive(Clone, Copy)]
pub struct OutputBit {
    pub value: AigLiteral,
    pub is_star: AigLiteral,
}

pub struct ControlCircuit<'a> {
    model: &'a SymbolicModel<'a>,
    bdds: &'a Bdds,
    importer: BddImporter,
    /// The positions in which each event happens, with the inputs that cause it there.
    events: BTreeMap<Event, Vec<(usize, Bdd)>>,
    /// The variable of guards that each BDD variable but the first stands for.
    numbers: Vec<u32>,
    /// Each variable of guards; a derived condition is `None` until its test has been built.
    pub variables: Vec<Option<AigLiteral>>,
    /// In the order of their codes. Idle is the first.
    positions: Vec<Position>,
    is_at: Literals,
    code: StateRegister,
    timer: StateRegister,
    registers: Vec<StateRegister>,
    /// For each stored bit, its value and whether it is `*`.
    stored: BTreeMap<u32, [StateRegister; 2]>,
    is_last: AigLiteral,
    /// True where a count that is not modelled ends.
    pub ends_free_count: AigLiteral,
}

impl<'a> ControlCircuit<'a> {
    /// `microops` are the bits that will be asked for. A count longer than `longest_count` may end
    /// in any cycle.
    pub fn new(
        (builder, bdds): (&mut CircuitBuilder, &'a mut Bdds),
        model: &'a SymbolicModel<'a>,
        (initial, longest_count): (Position, u64),
        mut microops: Vec<u32>,
    ) -> Result<Self, Exhausted> {
        let graph = model.graph;
        microops.extend(model.tested_outputs());
        microops.sort_unstable();
        microops.dedup();
        let positions = model.positions();
        let mut collector = EventCollector::new(bdds, model, &positions);
        for code in 0..positions.len() {
            collector.add_position(code, &microops)?;
        }
        let EventCollector { events, variables: lazy, .. } = collector;

        let first = bits_of(code_of(&positions, initial), bits_for(positions.len()));
        let code = builder.register(StateKey::Position(positions.len()), first, true);
        let is_at: Literals =
            (0..positions.len()).map(|it| builder.has_value(&code.value, it as u64)).collect();
        let counts = positions.iter().map(|&it| model.cycles(it)).filter(|&it| it <= longest_count);
        let width = u64::BITS - (counts.max().unwrap_or(1) - 1).leading_zeros();
        let timer = builder.register(StateKey::Timer, bits_of(0, width), true);
        let (mut is_last, mut in_free_count) = (AigLiteral::FALSE, AigLiteral::FALSE);
        for (&position, &is_here) in positions.iter().zip(&is_at) {
            builder.check_size()?;
            if model.cycles(position) > longest_count {
                builder.is_abstract = true;
                in_free_count = builder.aig.or(in_free_count, is_here);
            } else if model.cycles(position) > 1 {
                let has_lasted = builder.at_least(&timer.value, model.cycles(position) - 1);
                let ends = builder.aig.and(is_here, has_lasted);
                is_last = builder.aig.or(is_last, ends);
            }
        }
        let ends = builder.aig.input();
        let ends_free_count = builder.aig.and(in_free_count, ends);
        let is_last = builder.aig.or(is_last, ends_free_count);

        let mut registers = Vec::new();
        for it in &graph.registers {
            let key = StateKey::Counter(it.name.to_string());
            registers.push(builder.register(key, bits_of(it.initial, it.width), true));
        }
        let mut stored = BTreeMap::new();
        for bit in microops.into_iter().filter(|&bit| model.is_stored(bit)) {
            let name = graph.microop_name(bit);
            let value =
                builder.register(StateKey::Stored(name.clone()), vec![graph.idle_level(bit)], true);
            let may_be_star = events.contains_key(&Event::Star(bit));
            let star = builder.register(StateKey::Star(name), bits_of(0, may_be_star.into()), true);
            stored.insert(bit, [value, star]);
        }
        let mut variables = vec![None; graph.condition_bits.len()];
        for status in &graph.statuses {
            variables.push(Some(match status.probe {
                Probe::Reached(id, value) => builder.has_value(&registers[id.index()].value, value),
                Probe::Bit(id, bit) => registers[id.index()].value[bit as usize],
                Probe::Shown(bit) => {
                    stored.get(&bit).map_or(AigLiteral::FALSE, |it| it[0].value[0])
                }
            }));
        }
        Ok(Self {
            model,
            numbers: lazy.in_order(bdds),
            bdds,
            importer: BddImporter::default(),
            events,
            variables,
            positions,
            is_at,
            code,
            timer,
            registers,
            stored,
            is_last,
            ends_free_count,
        })
    }

    pub fn is_idle(&self) -> AigLiteral {
        self.is_at[0]
    }

    pub fn is_stall(&self, builder: &mut CircuitBuilder) -> AigLiteral {
        let stalls = self.positions.iter().zip(&self.is_at).filter(|it| it.0.is_stall());
        builder.aig.or_all(stalls.map(|it| *it.1))
    }

    pub fn reaches_never(&mut self, builder: &mut CircuitBuilder) -> Result<AigLiteral, Exhausted> {
        self.event(builder, Event::Never)
    }

    /// It fails if it needs a derived condition that is not built yet, which lowering rules out.
    fn event(
        &mut self,
        builder: &mut CircuitBuilder,
        event: Event,
    ) -> Result<AigLiteral, Exhausted> {
        let variable = |variable: u32| match variable.checked_sub(1) {
            None => Some(self.is_last),
            Some(index) => self.variables[self.numbers[index as usize] as usize],
        };
        let mut happens = AigLiteral::FALSE;
        for &(code, when) in self.events.get(&event).into_iter().flatten() {
            builder.check_size()?;
            let when = self.importer.import((self.bdds, &mut builder.aig), when, variable)?;
            let here = builder.aig.and(self.is_at[code], when);
            happens = builder.aig.or(happens, here);
        }
        Ok(happens)
    }

    fn flip_flop(&self, bit: u32) -> OutputBit {
        let [value, is_star] = [0, 1].map(|part| {
            let literal = self.stored.get(&bit).and_then(|it| it[part].value.first());
            literal.copied().unwrap_or(AigLiteral::FALSE)
        });
        OutputBit { value, is_star }
    }

    /// The value that this cycle gives a bit, which a registered port shows in the next.
    fn assigned(&mut self, builder: &mut CircuitBuilder, bit: u32) -> Result<OutputBit, Exhausted> {
        let (before, keeps) = (self.flip_flop(bit), self.event(builder, Event::Keep(bit))?);
        let mut part = |event, before| {
            let (is_set, is_kept) = (self.event(builder, event)?, builder.aig.and(keeps, before));
            Ok(builder.aig.or(is_set, is_kept))
        };
        let value = part(Event::Raise(bit), before.value)?;
        Ok(OutputBit { value, is_star: part(Event::Star(bit), before.is_star)? })
    }

    pub fn port(&mut self, builder: &mut CircuitBuilder, bit: u32) -> Result<OutputBit, Exhausted> {
        if self.model.graph.port_of(bit).registered {
            return Ok(self.flip_flop(bit));
        }
        self.assigned(builder, bit)
    }

    /// Gives all registers their next values.
    pub fn connect(
        mut self,
        builder: &mut CircuitBuilder,
        start: AigLiteral,
    ) -> Result<(), Exhausted> {
        let graph = self.model.graph;
        let mut next_of_registers = Vec::new();
        for (index, register) in graph.registers.iter().enumerate() {
            let present = self.registers[index].value.clone();
            let (counts, more) =
                (self.event(builder, Event::Increment(index))?, builder.increment(&present));
            let mut next = builder.select(counts, &more, &present);
            let loads = self.events.range(Event::Load(index, 0)..=Event::Load(index, u64::MAX));
            for event in loads.map(|it| *it.0).collect::<Vec<_>>() {
                let Event::Load(_, value) = event else { continue };
                let loads = self.event(builder, event)?;
                next = builder.select(loads, &constant(&bits_of(value, register.width)), &next);
            }
            let initial = constant(&bits_of(register.initial, register.width));
            next_of_registers.push(builder.select(start, &initial, &next));
        }
        let mut next_of_stored = Vec::new();
        for bit in self.stored.keys().copied().collect::<Vec<_>>() {
            next_of_stored.push(self.assigned(builder, bit)?);
        }
        let width = self.code.value.len();
        let code = (0..width).map(|bit| self.event(builder, Event::CodeBit(bit)));
        let code = code.collect::<Result<Literals, _>>()?;
        let first = bits_of(code_of(&self.positions, self.model.first()), width as u32);
        let code = builder.select(start, &constant(&first), &code);
        let stays = self.event(builder, Event::Stay)?;
        let (stays, later) = (builder.aig.and(stays, !start), builder.increment(&self.timer.value));
        let timer: Literals = later.into_iter().map(|bit| builder.aig.and(stays, bit)).collect();

        builder.connect(self.code, &code);
        builder.connect(self.timer, &timer);
        for (register, next) in self.registers.into_iter().zip(next_of_registers) {
            builder.connect(register, &next);
        }
        for ([value, star], next) in self.stored.into_values().zip(next_of_stored) {
            builder.connect(value, &[next.value]);
            builder.connect(star, &[next.is_star]);
        }
        Ok(())
    }
}

/// `positions` are ascending.
fn code_of(positions: &[Position], position: Position) -> u64 {
    positions.partition_point(|&it| it < position) as u64
}

/// Sorts the transitions of the symbolic model by what they do.
struct EventCollector<'a> {
    bdds: &'a mut Bdds,
    model: &'a SymbolicModel<'a>,
    positions: &'a [Position],
    /// The first BDD variable, which tells that a count ends.
    is_last: Bdd,
    variables: LazyVariables,
    events: BTreeMap<Event, Vec<(usize, Bdd)>>,
}

impl<'a> EventCollector<'a> {
    fn new(bdds: &'a mut Bdds, model: &'a SymbolicModel<'a>, positions: &'a [Position]) -> Self {
        let (is_last, variables) =
            (bdds.new_variable(), LazyVariables::new(model.graph.variable_count()));
        Self { bdds, model, positions, is_last, variables, events: BTreeMap::new() }
    }

    fn add_position(&mut self, code: usize, microops: &[u32]) -> Result<(), Exhausted> {
        let (model, position) = (self.model, self.positions[code]);
        let is_last = if model.cycles(position) > 1 { self.is_last } else { Bdd::TRUE };
        let variable = &mut |bdds: &mut Bdds, number| Ok(self.variables.get(bdds, number));
        for transition in model.transitions(self.bdds, position, is_last, variable)? {
            self.bdds.budget.spend(8 + microops.len())?;
            let mut happenings = Vec::new();
            let next = match transition.successor {
                Successor::To(next) => next,
                Successor::Stay => {
                    happenings.push((Event::Stay, Bdd::TRUE));
                    position
                }
                Successor::Never => {
                    happenings.push((Event::Never, Bdd::TRUE));
                    Position::Idle
                }
            };
            for bit in set_bits(code_of(self.positions, next)) {
                happenings.push((Event::CodeBit(bit), Bdd::TRUE));
            }
            for update in &transition.effects.updates {
                let event = match update.change {
                    Change::Increment => Event::Increment(update.register.index()),
                    Change::Load(value) => Event::Load(update.register.index(), value),
                };
                happenings.push((event, Bdd::TRUE));
            }
            for &bit in microops {
                let effects = &*transition.effects;
                let condition = |number| self.variables.get(self.bdds, number);
                let is_kept =
                    effects.outputs.level(bit).or(model.graph.default_level(bit)).is_none();
                happenings.push(match model.value((position, effects), bit, None, condition) {
                    Some(value) => (Event::Raise(bit), value),
                    None if is_kept => (Event::Keep(bit), Bdd::TRUE),
                    None => (Event::Star(bit), Bdd::TRUE),
                });
            }
            for (event, condition) in happenings.into_iter().filter(|it| it.1.is_sat()) {
                let when = self.bdds.and(transition.when, condition)?;
                let cases = self.events.entry(event).or_default();
                match cases.last_mut().filter(|last| last.0 == code) {
                    Some((_, before)) => *before = self.bdds.or(*before, when)?,
                    None => cases.push((code, when)),
                }
            }
        }
        Ok(())
    }
}
