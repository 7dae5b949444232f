//! Lowering: from the syntax tree to the graph. [`lower`] runs the stages in order.
//!
//! | Stage | Reads | Makes |
//! | --- | --- | --- |
//! | `declare::names` | the declarations | the graph's signals and ports, and the `SymbolTable` |
//! | `expand` | the vertices, loops and calls | a `FlowGraph` with no arcs, and its `Expansion` |
//! | `data::split` | how each signal is used | the signals and wires of the data path |
//! | `declare::behaviour` | the other lines outside vertices | groups, defaults, `always`, assertions |
//! | `connect` | each vertex's actions, guards and arrows | the outputs and arcs of the graph |
//! | `normalize` | the `FlowGraph` alone | a graph that a Moore machine can run |
//! | `data::assemble` | the transfers and tests in that graph | its internal signals and its data path |
//! | `partition` | the `chain`, `class` and `structure` lines | the `Declarations` |
//!
//! The stages look up names and lower expressions with `resolve`. All report to a `Context` and go
//! on after an error, so a faulty text still gives a graph.

mod bodies;
mod connect;
mod context;
mod data;
mod data_builder;
mod declare;
mod dependencies;
mod duplicates;
mod exclusive;
mod expand;
mod flow_graph;
mod name_index;
mod name_table;
mod normalize;
mod partition;
mod resolve;
mod source_map;
mod symbol_table;
#[cfg(test)]
mod tests;
mod undefined;
mod variables;
mod wide_guards;

use bodies::{Argument, Bodies, Expansion};
use context::Context;
use data_builder::DataBuilder;
pub use declare::Overrides;
use flow_graph::FlowGraph;
use name_index::Mention;
pub use name_index::Recording;
pub use partition::{
    ChainDeclaration, ChainMention, ClassDeclaration, Declaration, Declarations, DeclaredCode,
};
use resolve::{ActionLog, Readable, Resolver};
pub use source_map::{
    DataKind, Definition, DefinitionKind, NarrowInversion, Provenance, Reference, RoutineCall,
    Scope, ScopeId, ScopeKind, SourceMap, Symbol, Tainted,
};
use symbol_table::SymbolTable;
pub use undefined::{Namespace, Undefined};
use variables::StatusTable;

use crate::diagnostic::Diagnostics;
use crate::graph::Graph;
use crate::syntax::Tree;

/// Builds the graph. Names that do not resolve are gathered in `undefined` for one report each.
pub fn lower(
    text: &str,
    tree: &Tree,
    default_name: &str,
    overrides: &Overrides,
    recording: Recording,
    undefined: &mut Undefined,
    diagnostics: &mut Diagnostics,
) -> (Graph, SourceMap, Declarations) {
    let mut cx = Context::new(text, tree, recording, undefined, diagnostics);
    let (graph, mut symbols, mut data) = declare::names(&mut cx, default_name, overrides);
    let (mut flow, mut expansion) = expand::expand(&mut cx, &symbols, &mut data, graph);
    data::split(&mut cx, &mut flow.graph, &mut symbols, &mut data, &expansion.bodies);
    let (mut actions, affects) =
        declare::behaviour(&mut cx, &mut flow.graph, &mut symbols, &mut data);
    let (flow, statuses) =
        connect::connect(&mut cx, &symbols, &mut expansion, &mut data, &mut actions, flow);
    let (mut flow, passed_by_reset) = normalize::normalize(&mut cx, &expansion, flow);
    wide_guards::replace_in_sequences(&mut cx, &mut flow, &mut data, &statuses);
    data::assemble(&mut cx, &symbols, &expansion.bodies, &mut flow, data, statuses, &affects);
    exclusive::check(&mut cx, &symbols.exclusive, &actions, &flow, &expansion.bodies);
    let (graph, mut map) =
        normalize::compact(flow, &passed_by_reset, &mut expansion, &mut cx.index);
    let declarations = partition::declarations(&mut cx, &graph, &mut map, expansion);
    (map.references, map.definitions) = (cx.index.references, cx.index.definitions);
    (graph, map, declarations)
}
