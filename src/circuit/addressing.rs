//! The addressing logic, built as multiplexers: it picks the block of the transition table by the
//! feedback code, and the row in that block by the conditions.

use rustc_hash::FxHashMap;

use super::expr::{Expr, NetId};
use super::module::{Lookup, Module, Noted};
use super::mux::choose;
use super::shell::Shell;
use super::vertex_names::stem;
use crate::analysis::Design;
use crate::logic::{Cube, Interval, Literal};
use crate::synth::{Feedback, Jump, Source, Subject};

/// Over more class codes, a tree of multiplexers takes fewer gates than a `case`.
const MOST_CLASS_CASES: usize = 16;

pub struct JumpLogic {
    /// The address that it forms.
    pub jump: NetId,
    /// The bits of the feedback code, lowest first; none if the table has only one block.
    pub code: Vec<Expr>,
}

/// Adds the logic; `None` if the table has no row.
pub fn build(
    module: &mut Module,
    shell: &Shell<'_>,
    design: &Design<'_>,
    address: NetId,
    word: NetId,
) -> Option<JumpLogic> {
    let unit = &design.unit;
    let (width, code_width) = (unit.layout.address_width, unit.layout.feedback_width);
    unit.rows().next()?;
    module.heading("Addressing logic: where each way out leads, given the conditions.");
    let mut exits = exits(module, shell, design);
    if exits.len() == 1 {
        let jump = module.mux("jump", Some(width), exits.swap_remove(0).1.into());
        return Some(JumpLogic { jump, code: Vec::new() });
    }
    let code = feedback(module, design, address, word);
    let are_points = exits.iter().all(|(codes, _)| codes.free_bits(code_width) == 0);
    if are_points && (unit.feedback == Feedback::Address || exits.len() <= MOST_CLASS_CASES) {
        let rows = exits.into_iter().map(|(codes, exit)| (codes.value, exit)).collect();
        let table = Lookup { key_width: code_width, rows, otherwise: Expr::Any(width) };
        let jump = module.case("jump", Some(width), code.into(), table);
        return Some(JumpLogic { jump, code: module.bits(code) });
    }
    let cube = |codes: Interval| {
        let literals = (0..code_width).filter_map(|bit| Some(Literal::new(bit, codes.bit(bit)?)));
        Cube::of_distinct(literals)
    };
    let rows: Vec<_> = exits.into_iter().map(|(codes, exit)| (cube(codes), exit)).collect();
    let bit = |test: &Literal| Expr::Bit(code, test.variable()).with_polarity(test.value());
    let test = |cube: &Cube| Expr::all(cube.literals().iter().rev().map(bit));
    Some(JumpLogic { jump: choose(module, "jump", width, rows, &test), code: module.bits(code) })
}

/// For each block of the table, its feedback codes and the address that it leads to.
fn exits(module: &mut Module, shell: &Shell<'_>, design: &Design<'_>) -> Vec<(Interval, Noted)> {
    let Design { graph, partition, unit, .. } = design;
    let mut shared = FxHashMap::default();
    let exit = |source: &Source| {
        let from = format!("from {}", source.subject.name(graph, partition));
        let value = match unit.jumps_of(source) {
            [] => return None,
            [only] => {
                let Noted { expr, remark } = destination(design, only);
                Noted::new(expr, from + " " + &remark.note)
            }
            jumps => {
                let wire = *shared.entry(source.jumps.start).or_insert_with(|| {
                    let name = format!("after_{}", exit_name(design, source.subject));
                    jump_address(module, shell, design, &name, jumps)
                });
                Noted::new(wire, from)
            }
        };
        Some((source.code, value))
    };
    unit.sources.iter().filter_map(exit).collect()
}

/// A new wire with the address of whichever of `jumps` holds.
pub fn jump_address(
    module: &mut Module,
    shell: &Shell<'_>,
    design: &Design<'_>,
    name: &str,
    jumps: &[Jump],
) -> NetId {
    let rows = jumps.iter().map(|jump| (jump.when.clone(), destination(design, jump))).collect();
    choose(module, name, design.unit.layout.address_width, rows, &|cube| shell.test(cube))
}

fn destination(design: &Design<'_>, jump: &Jump) -> Noted {
    let note = format!("to {}", jump.to.name(design.graph, design.partition));
    Noted::new(Expr::number(jump.address, design.unit.layout.address_width), note)
}

/// Names the rows of a block after the vertex that they leave, or after the conditional at which
/// the chains of a class meet.
pub fn exit_name(design: &Design<'_>, subject: Subject) -> String {
    let partition = design.partition;
    let class = match subject {
        Subject::Vertex(id) => partition.place(id).and_then(|place| partition[place.chain].class),
        Subject::Chain(chain) => partition[chain].class,
        Subject::Class(class) | Subject::ClassVertex(class) => Some(class),
    };
    let vertex = class.and_then(|class| match partition[class].chains[..] {
        [only] => Some(partition[only].output()),
        _ => partition[class].successor.vertex(),
    });
    vertex.map(|id| stem(&design.graph[id].name)).unwrap_or_default()
}

/// The net of the code that the logic reads.
fn feedback(module: &mut Module, design: &Design<'_>, address: NetId, word: NetId) -> NetId {
    let layout = &design.unit.layout;
    let width = layout.feedback_width;
    let chain_code = Expr::Slice(address, layout.component_width..layout.address_width);
    match &design.unit.feedback {
        Feedback::Address if width == layout.address_width => address,
        Feedback::Address => module.wire("chain_code", Some(width), chain_code),
        Feedback::Word => module.wire("class_code", Some(width), Expr::Slice(word, 0..width)),
        Feedback::Transformer(pairs) => {
            module.heading("Code transformer: from the code of a chain to that of its class.");
            let row = |&(chain, class)| (chain, Noted::plain(Expr::number(class, width)));
            let rows = pairs.iter().map(row).collect();
            let table = Lookup { key_width: layout.chain_width, rows, otherwise: Expr::Any(width) };
            let target = module.case("class_code", Some(width), chain_code, table);
            module.heading("Addressing logic: the way out of the current class.");
            target
        }
    }
}
