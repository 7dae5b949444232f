//! Lowering: from the syntax tree to the graph. [`lower`] runs the stages in order.
//!
//! | Stage | Reads | Makes |
//! | --- | --- | --- |
//! | `declare` | the declarations | the graph's signals and ports, and the `SymbolTable` |
//! | `expand` | the vertices, loops and calls | a `FlowGraph` with no arcs, and its `Expansion` |
//! | `connect` | each vertex's actions, guards and arrows | the outputs and arcs of that graph |
//! | `normalize` | the `FlowGraph` alone | a graph that a Moore machine can run |
//! | `partition` | the `chain`, `class` and `structure` lines | the `Declarations` |
//!
//! The first three look up names and evaluate expressions with `resolve`. All report to a
//! `Context` and go on after an error, so a faulty text still gives a graph.

mod bodies;
mod connect;
mod context;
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

use bodies::{Argument, Bodies, Expansion};
use context::Context;
pub use declare::Overrides;
use flow_graph::FlowGraph;
use name_index::Mention;
pub use name_index::Recording;
pub use partition::{
    ChainDeclaration, ChainMention, ClassDeclaration, Declaration, Declarations, DeclaredCode,
};
use resolve::{ActionLog, Readable, Resolver};
pub use source_map::{
    Definition, DefinitionKind, Provenance, Reference, RoutineCall, Scope, ScopeId, ScopeKind,
    SourceMap, Symbol, Tainted,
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
    let (graph, symbols, mut actions) = declare::declare(&mut cx, default_name, overrides);
    let (flow, mut expansion) = expand::expand(&mut cx, &symbols, graph);
    let flow = connect::connect(&mut cx, &symbols, &mut expansion, &mut actions, flow);
    let (flow, passed_by_reset) = normalize::normalize(&mut cx, &expansion, flow);
    exclusive::check(&mut cx, &symbols.exclusive, &actions, &flow, &expansion.bodies);
    let (graph, mut map) =
        normalize::compact(flow, &passed_by_reset, &mut expansion, &mut cx.index);
    let declarations = partition::declarations(&mut cx, &graph, &mut map, expansion);
    (map.references, map.definitions) = (cx.index.references, cx.index.definitions);
    (graph, map, declarations)
}
