//! The order of the steps of lowering.

use super::declarations::Declarations;
use super::overrides::Overrides;
use super::recording::Recording;
use super::resolver::Resolver;
use super::source_map::SourceMap;
use super::undefined::Undefined;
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
    let mut resolver = Resolver::new(text, tree, recording, undefined, diagnostics);
    resolver.name_algorithm(default_name);
    resolver.define_constants(overrides);
    resolver.declare_signals();
    resolver.declare_ports();
    resolver.resolve_affects();
    let exclusive = resolver.declare_exclusive();
    resolver.define_groups();
    resolver.resolve_defaults();
    resolver.resolve_assertions();

    let calls = resolver.define_callables();
    resolver.lay_out(&calls);
    resolver.resolve_vertices();
    resolver.resolve_whenever();
    resolver.check_spare_arguments();
    resolver.check_free_values();
    resolver.link_loops_and_routines();
    resolver.note_tainted();

    resolver.add_shortcuts();
    resolver.add_vertices();
    resolver.break_condition_loops();
    resolver.check_exclusive(&exclusive);
    resolver.compact();
    let declarations = resolver.resolve_declarations();
    (resolver.graph, resolver.map, declarations)
}
