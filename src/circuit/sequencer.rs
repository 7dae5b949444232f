//! The core that runs from a control memory: the address register, its counter and the next address.

use super::decode::{Decoder, IdleWord};
use super::drive::Drive;
use super::expr::{BitString, Expr, NetId};
use super::form::Rom;
use super::memory::{self, Address};
use super::module::{Item, Module, Mux, NetKind, Noted, Registers};
use super::rows::{Interruption, RowEffects};
use super::shell::Shell;
use super::vertex_names::VertexNames;
use super::{ICE40_RAM_NOTE, addressing, counter, header, sums};
use crate::analysis::Design;
use crate::diagnostic::Diagnostic;
use crate::graph::{Graph, Vertex};
use crate::synth::{ControlUnit, Destination};

/// A gate at each output hides the word that block RAM powers up with. For more outputs than this,
/// the gates would undo much of what the RAM saves, and the header asks for a reset instead.
const MOST_OUTPUTS_TO_GATE: usize = 8;

struct Sequencer<'a> {
    shell: &'a Shell<'a>,
    unit: &'a ControlUnit,
    /// None in a unit that is never idle.
    running: Option<NetId>,
    address: Option<Address>,
    /// Where the idle unit rests. The word there is blank, which saves a gate at every output.
    spare: Option<u64>,
    /// The word has cycles left, and nothing ends it early.
    waits: Option<NetId>,
}

/// What decides the next address, by falling priority.
struct NextAddress {
    ends: Expr,
    interruption: Interruption,
    counts: Expr,
    jump: Option<NetId>,
}

pub fn build(
    module: &mut Module,
    shell: &Shell<'_>,
    design: &Design<'_>,
    rom: Rom,
) -> Result<Drive, Box<Diagnostic>> {
    let unit = &design.unit;
    let sequencer = Sequencer::declare(module, shell, unit, rom);
    let (address, busy) =
        (sequencer.address, sequencer.running.map_or(Expr::Level(true), Expr::from));
    describe_vertices(module, design.graph, rom);
    let word = memory::build(module, shell, design, rom, address, &sequencer.advances())?;
    let y0 = Expr::from(module.wire("count", None, Expr::Bit(word, unit.y0_bit())));
    let ye = Expr::from(module.wire("finish", None, Expr::Bit(word, unit.ye_bit())));
    let decoder = Decoder { shell, unit, word, busy: busy.clone(), idle: sequencer.idle_word(rom) };
    if decoder.idle == IdleWord::BlankAfterFirstEdge {
        module.header.push(header::UNKNOWN_AT_POWER_UP.into());
    }
    if rom == Rom::Block && address.is_some() {
        module.header.push(ICE40_RAM_NOTE.into());
    }
    let is_jump_word = Expr::all([!y0.clone(), !ye.clone()]);

    let logic = match address {
        Some(at) if sums::are_better(unit, rom) => {
            sums::build(module, shell, design, at.now, word)?
        }
        Some(at) => addressing::build(module, shell, design, at.now, word),
        None => None,
    };
    let (jump, code) = logic.map(|logic| (logic.jump, logic.code)).unzip();
    for net in address.iter().flat_map(|it| [it.now, it.next]).chain(jump) {
        module[net].holds_address = true;
    }
    module.vertex_names = Some(VertexNames::of_sequencer(design, address.map(|it| it.now), &busy));
    let mut rows = RowEffects::new(shell, design);
    let interruption = rows.whenever(module, &busy);
    let no_whenever = !interruption.when.clone();
    if let Some(waits) = sequencer.waits {
        module.heading("Counts. The timer counts up, so its 1 bits are enough to compare.");
        let has_cycles_left = decoder.has_cycles_left(module);
        module.assign(waits, Expr::all([has_cycles_left, no_whenever.clone()]));
    }
    let timer_runs = sequencer.waits.map_or(Expr::Level(false), Expr::from);
    let jumps = [busy.clone(), is_jump_word.clone(), !timer_runs.clone(), no_whenever.clone()];
    rows.transitions(module, Expr::all(jumps), &code.unwrap_or_default());

    let RowEffects { mut overrides, ends, .. } = rows;
    let ends = Expr::any([Expr::all([ye, no_whenever])].into_iter().chain(ends));
    sequencer.registers(module, NextAddress { ends, interruption, counts: y0, jump });
    let is_stall = decoder.is_stall(module, is_jump_word, address.map(|address| address.now));
    let in_word = decoder.outputs(&is_stall);
    let outputs = overrides.outputs(module, |bit| in_word[bit as usize].clone());
    let stall = Expr::all([busy.clone(), is_stall]);
    Ok(Drive { outputs, timer_runs, updates: overrides.updates(module), busy, stall })
}

/// The comments on vertices that have no word in this module to stand above.
fn describe_vertices(module: &mut Module, graph: &Graph, rom: Rom) {
    let has_no_word = |vertex: &&Vertex| vertex.is_conditional() || rom == Rom::External;
    let described = graph.vertices.iter().filter(has_no_word).filter(|it| it.docs.is_some());
    for (position, vertex) in described.enumerate() {
        if position == 0 {
            module.heading("Notes from the source.");
        }
        module.add(Item::Aside(format!("On {}:", vertex.name), vertex.docs.clone()));
    }
}

impl<'a> Sequencer<'a> {
    fn declare(module: &mut Module, shell: &'a Shell<'a>, unit: &'a ControlUnit, rom: Rom) -> Self {
        let (interface, width) = (&shell.graph.interface, unit.layout.address_width);
        let mut jumps = unit.jumps.iter().chain(&unit.whenever.jumps);
        let can_idle = !interface.autostart
            || unit.cells.iter().any(|cell| cell.bit(unit.ye_bit()))
            || jumps.any(|jump| jump.to == Destination::End);
        // Reset and power-up must silence the outputs whatever an external memory holds, or block
        // RAM shows. With `autostart`, a multiplexer behind the RAM sees to that.
        let gates_outputs = match rom {
            Rom::Logic => false,
            Rom::External => true,
            Rom::Block if interface.autostart => false,
            Rom::Block => {
                interface.async_reset
                    || !interface.has_reset
                    || !shell.graph.datapath.roots().is_empty()
                    || unit.parameters.n <= MOST_OUTPUTS_TO_GATE
            }
        };
        let spare = memory::spare_address(unit).filter(|_| !gates_outputs);
        // Block RAM does not read the register, in which a 1 at power-up costs an iCE40 a gate.
        let first = spare.filter(|_| !interface.autostart && rom != Rom::Block).unwrap_or(0);
        let running = can_idle.then(|| shell.running_flag(module));
        let address = (width > 0).then(|| Address {
            now: module.register("address", Some(width), BitString::new(first, width).ones),
            next: module.net(NetKind::Wire, "next_address", Some(width)),
        });
        let waits =
            (unit.layout.word.counts.len() > 1).then(|| module.net(NetKind::Wire, "waits", None));
        Self { shell, unit, running, address, spare, waits }
    }

    /// The enable of the address register. Holding a word by this pin takes no gate for each bit.
    fn advances(&self) -> Expr {
        let moves_on = |waits: NetId| Expr::any([self.shell.start.clone(), !Expr::from(waits)]);
        self.waits.map_or(Expr::Level(true), moves_on)
    }

    fn idle_word(&self, rom: Rom) -> IdleWord {
        if self.spare.is_none() {
            IdleWord::Unknown
        } else if rom == Rom::Block && self.shell.ports.start.is_some() {
            IdleWord::BlankAfterFirstEdge
        } else {
            IdleWord::Blank
        }
    }

    fn registers(&self, module: &mut Module, choices: NextAddress) {
        let counting = self.address.filter(|_| self.unit.counter_width > 0);
        let counted = counting.map(|address| {
            module
                .heading("Counter: the next address in a chain. Gates pack tighter than an adder.");
            counter::in_gates(module, "counted", address.now, self.unit.counter_width)
        });
        module.heading("Registers.");
        // With `start`, reset is one more way to go idle, and so reaches the address of block RAM.
        let (start, has_start) = (self.shell.start.clone(), self.shell.ports.start.is_some());
        let reset = Expr::all([self.shell.sync_reset.clone(), Expr::Level(has_start)]);
        let (mut updates, mut runs) = (Vec::new(), Expr::Level(true));
        if let Some(running) = self.running {
            let goes_on = Expr::all([running.into(), !choices.ends]);
            let next = Expr::all([!reset, Expr::any([start.clone(), goes_on])]);
            runs = module.wire("next_running", None, next).into();
            updates.push((running, runs.clone()));
        }
        if let Some(address) = self.address {
            let at = |address| Expr::number(address, self.unit.layout.address_width);
            let rest = if self.spare.is_some() { "idle, at a blank word" } else { "idle" };
            let mut cases = vec![
                (!runs, Noted::new(at(self.spare.unwrap_or(0)), rest)),
                (start, Noted::new(at(0), "the first vertex")),
            ];
            let Interruption { when, address: to } = choices.interruption;
            for (when, address) in [(when, to), (choices.counts, counted)] {
                if let Some(address) = address {
                    cases.push((when, Noted::plain(address)));
                }
            }
            cases.retain(|(when, _)| *when != Expr::Level(false));
            let otherwise = (choices.jump.map(Noted::plain).or_else(|| Some(cases.pop()?.1)))
                .unwrap_or_else(|| Noted::new(at(0), "no way out can be taken"));
            let cases = cases.into_iter().map(|(when, value)| (when, value.into())).collect();
            module.add(Item::Assign(address.next.into(), Mux { cases, otherwise }));
            updates.push((address.now, address.next.into()));
        }
        let registers = Registers { enable: self.advances(), ..Registers::new(updates) };
        if has_start {
            let enable = self.shell.read_enable(registers.enable);
            module.add(Item::Registers(Registers { enable, ..registers }));
        } else {
            self.shell.clocked(module, registers);
        }
    }
}
