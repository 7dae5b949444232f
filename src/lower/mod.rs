//! From the syntax tree to a graph: names, constants, expansion, fall-through and added vertices.
//!
//! `pipeline` gives the order of the steps. Each body is laid out between one-armed conditionals,
//! so that every label has a vertex and every vertex falls into the next; `compaction` removes
//! those that do nothing.

mod added;
mod arguments;
mod arm_errors;
mod arms;
mod assertions;
mod call_graph;
mod compaction;
mod constants;
mod control;
mod declarations;
mod dependencies;
mod duplicates;
mod exclusive;
mod expansion;
mod frames;
mod guards;
mod jumps;
mod labels;
mod landings;
mod loops;
mod members;
mod name_table;
mod outputs;
mod overrides;
mod pipeline;
mod placing;
mod ports;
mod recording;
mod resolver;
mod scopes;
mod settings;
mod shortcuts;
mod signals;
mod source_map;
mod successors;
mod symbols;
mod taint;
mod tainted;
#[cfg(test)]
mod tests;
mod undefined;
mod values;
mod vertices;

pub use declarations::{
    ChainDeclaration, ChainMention, ClassDeclaration, Declaration, Declarations, DeclaredCode,
};
pub use overrides::Overrides;
pub use pipeline::lower;
pub use recording::Recording;
pub use scopes::{Scope, ScopeKind};
pub use source_map::{Provenance, SourceMap};
pub use symbols::{Definition, DefinitionKind, Reference, Symbol};
pub use tainted::Tainted;
pub use undefined::{Namespace, Undefined};
