//! The control memory: in gates, in block RAM or outside the unit.

use super::expr::{BitString, Expr, NetId};
use super::form::Rom;
use super::module::{Item, Lookup, Module, Mux, NetKind, Noted, Registers, Remark};
use super::netlist::Netlist;
use super::shell::Shell;
use crate::analysis::Design;
use crate::diagnostic::{Diagnostic, Span, limits};
use crate::graph::{Graph, Level, Outputs};
use crate::synth::{Cell, ControlUnit, Layout};

/// The address register. A unit of one word has none.
#[derive(Clone, Copy)]
pub struct Address {
    pub now: NetId,
    pub next: NetId,
}

/// Adds the memory, and gives the net that holds the current word. The address changes only at an
/// edge with `advances`.
pub fn build(
    module: &mut Module,
    shell: &Shell<'_>,
    design: &Design<'_>,
    rom: Rom,
    address: Option<Address>,
    advances: &Expr,
) -> Result<NetId, Box<Diagnostic>> {
    let layout = &design.unit.layout;
    let width = Some(layout.word_width);
    let mut fields: Vec<_> = layout.word.fields().map(|(it, _)| it.name(design.graph)).collect();
    fields.reverse();
    module.heading(format!("Control memory. From the highest bit: {}.", fields.join(", ")));
    if let Some((rom_address, rom_data)) = shell.ports.rom {
        module.assign(rom_address, address.map_or(Expr::zeros(1), |address| address.now.into()));
        return Ok(module.wire("word", width, rom_data.into()));
    }
    let (now, next) = address.map(|address| (address.now, address.next)).unzip();
    let Some(address) = next.filter(|_| rom == Rom::Block) else {
        return in_logic(module, design, now);
    };
    let table = table(design, 1 << layout.address_width)?;
    let first = shell.graph.interface.autostart.then(|| table.rows[0].1.expr.clone());
    let read = module.register(if first.is_some() { "read" } else { "word" }, width, []);
    let enable = if first.is_some() {
        Expr::all([shell.enable.clone(), advances.clone()])
    } else {
        shell.read_enable(advances.clone())
    };
    module.add(Item::BlockRom { target: read, address, clear: Expr::Level(false), enable, table });
    let Some(first) = first else { return Ok(read) };

    module.heading("Block RAM shows no word before its first edge, so the first stands here too.");
    let has_read = module.register("has_read", None, []);
    let updates = vec![(has_read, Expr::Level(true))];
    shell.clocked(module, Registers { enable: advances.clone(), ..Registers::new(updates) });
    Ok(module.mux("word", width, Mux::two_way(has_read.into(), read, first)))
}

/// Makes the words drive the data port of an external memory, so that the netlist can be run.
pub fn attach(netlist: &mut Netlist, design: &Design<'_>) -> Result<(), Box<Diagnostic>> {
    if let Some((address, target)) = netlist.ports.rom {
        let mut table = table(design, design.unit.cells.len() as u64)?;
        table.key_width = table.key_width.max(1);
        netlist.module[target].kind = NetKind::Variable;
        netlist.module.add(Item::Case { target, selector: address.into(), table });
    }
    netlist.module.check()
}

/// An external memory as a module of its own, for a test bench.
pub fn model(design: &Design<'_>, name: String) -> Result<Module, Box<Diagnostic>> {
    let Layout { address_width, word_width, .. } = design.unit.layout;
    let header = vec!["A model of the external memory.".into()];
    let mut module = Module::new(name, header);
    let address = module.net(NetKind::Input, "address", Some(address_width.max(1)));
    let data = module.net(NetKind::Output, "data", Some(word_width));
    let word = in_logic(&mut module, design, (address_width > 0).then_some(address))?;
    module.assign(data, word.into());
    module.check().and(Ok(module))
}

fn in_logic(
    module: &mut Module,
    design: &Design<'_>,
    address: Option<NetId>,
) -> Result<NetId, Box<Diagnostic>> {
    let mut table = table(design, design.unit.cells.len() as u64)?;
    let width = Some(design.unit.layout.word_width);
    Ok(match address {
        Some(address) => module.case("word", width, address.into(), table),
        None => module.mux("word", width, table.rows.swap_remove(0).1.into()),
    })
}

/// The used cells of a memory that will take room for so many `words`.
fn table(design: &Design<'_>, words: u64) -> Result<Lookup, Box<Diagnostic>> {
    let Layout { address_width, word_width, .. } = design.unit.layout;
    if words * u64::from(word_width) > limits::MEMORY_SIZE.max as u64 {
        return Err(limits::MEMORY_SIZE.exceeded("the control memory", Span::default()).into());
    }
    let rows = design.unit.cells.iter().map(|cell| (cell.address, content(design, cell))).collect();
    let blank = BitString { width: word_width, ones: design.unit.blank.iter().copied().collect() };
    Ok(Lookup { key_width: address_width, rows, otherwise: Expr::Constant(blank) })
}

fn content(design: &Design<'_>, cell: &Cell) -> Noted {
    let Design { graph, partition, unit, .. } = design;
    let mut note = format!("at {}", cell.role.name(graph, partition));
    if unit.cycles(cell) > 1 {
        note += &format!(" for {}", unit.cycles(cell));
    }
    for (position, setting) in output_phrases(graph, &unit.settings(cell)).iter().enumerate() {
        note += if position == 0 { ": " } else { ", " };
        note += setting;
    }
    Noted {
        expr: Expr::Constant(BitString { width: unit.layout.word_width, ones: cell.ones.clone() }),
        remark: Remark { docs: cell.role.vertex().and_then(|id| graph[id].docs.clone()), note },
    }
}

/// The outputs as the source would write them: `rd`, `cs = 0`, `alu = 5` or `tx = !data`.
fn output_phrases(graph: &Graph, outputs: &Outputs) -> Vec<String> {
    let mut levels: Vec<(u32, Level)> = outputs.iter().collect();
    levels.sort_by_key(|&(bit, _)| bit);
    let signal_of = |&(bit, _): &(u32, Level)| graph.microop_bits[bit as usize];
    let alone = |&(bit, level): &(u32, Level)| match level {
        Level::Follows(literal) => {
            let sign = if literal.value() { "" } else { "!" };
            let followed = graph.condition_name(literal.variable());
            format!("{} = {sign}{followed}", graph.microop_name(bit))
        }
        Level::Zero => graph.microop_name(bit) + " = 0",
        Level::One | Level::Any => graph.microop_name(bit),
    };
    let mut words = Vec::new();
    for bits in levels.chunk_by(|a, b| signal_of(a) == signal_of(b)) {
        let signal = &graph[signal_of(&bits[0])];
        let digit = |bit: u32| match outputs.level(bit).or_else(|| graph.default_level(bit))? {
            Level::Follows(_) => None,
            level => Some(u64::from(level == Level::One) << (bit - signal.bits.start)),
        };
        match signal.bits.clone().map(digit).sum::<Option<u64>>().filter(|_| signal.is_field) {
            Some(value) => words.push(format!("{} = {value}", signal.name)),
            None => words.extend(bits.iter().map(alone)),
        }
    }
    words
}

/// The unused address with the fewest 1s, each of which costs a gate. The word there is blank.
pub fn spare_address(unit: &ControlUnit) -> Option<u64> {
    // Clearing any 1 of that address gives one in use, so only their neighbours need be tried.
    let width = unit.layout.address_width;
    let neighbours = unit.cells.iter().flat_map(|it| (0..width).map(|bit| it.address | 1 << bit));
    let mut best: Option<(u32, u64)> = None;
    for address in neighbours {
        let rank = (address.count_ones(), address);
        if best.is_none_or(|best| rank < best) && unit.cell_at(address).is_none() {
            best = Some(rank);
        }
    }
    best.map(|(_, address)| address)
}
