//! The copies of bodies (of loops, macros and routines), and the labels in and outside them.

use std::ops::{Index, Range};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::name_table::NameTable;
use super::{Scope, ScopeId, Symbol};
use crate::diagnostic::Span;
use crate::graph::{Change, RegisterId, Update, VertexId};
use crate::logic::Pattern;
use crate::text::Name;

/// Where expansion has put the bodies and labels of the text.
#[derive(Default)]
pub(super) struct Expansion {
    pub bodies: Bodies,
    /// The labels outside all bodies.
    pub vertices: NameTable<VertexId>,
    /// The definitions of those among them that have no vertex of their own, such as a call's.
    pub defined_labels: FxHashMap<Name, u32>,
    /// The number of vertices before those of the routines.
    pub main_end: usize,
    /// The indices of the definitions of the macros and routines, which are in source order.
    pub callables: Range<usize>,
    /// The loop counters, from the outermost.
    pub counters: Vec<RegisterId>,
}

/// Both lists are by scope. The first goes into the source map, and the second only serves lowering.
#[derive(Default)]
pub(super) struct Bodies {
    pub scopes: Vec<Scope>,
    pub instances: Vec<BodyInstance>,
}

/// One copy of a body.
pub(super) struct BodyInstance {
    /// The statement that opens the body.
    pub header: usize,
    pub names: Rc<BodyNames>,
    /// The first vertex of each statement that stands directly in it.
    pub members: Vec<VertexId>,
    /// Its vertices run from `first` to `exit`, the conditional that the last member falls into.
    pub first: VertexId,
    pub exit: VertexId,
    /// The one-armed conditionals that lead in; for a routine its calls, by code.
    pub entries: Vec<VertexId>,
    /// The macro or routine in whose text it stands, which may be itself.
    pub owner: Option<ScopeId>,
    pub arguments: Vec<Argument>,
    pub live: LiveRegisters,
    /// Nothing runs it: it is expanded to find its mistakes, and then removed.
    pub is_check_only: bool,
}

/// The names that a body defines, each with its position and its index among the definitions.
#[derive(Default)]
pub(super) struct BodyNames {
    pub labels: FxHashMap<Name, (usize, u32)>,
    pub parameters: FxHashMap<Name, (usize, u32)>,
}

/// How many registers of each kind may be in use. They are allocated like a stack, so two that are
/// never live together are shared.
#[derive(Clone, Copy, Default)]
pub(super) struct LiveRegisters {
    pub counters: usize,
    pub returns: usize,
}

/// What a name stands for once parameters are replaced.
#[derive(Clone, Copy)]
pub(super) enum Argument {
    Number(Pattern, Span),
    /// To be looked up where it is written, as whatever its use asks for.
    Name(Span, Option<ScopeId>),
    /// One that reads a signal, or is a constant that is negative or very large. It is lowered
    /// where it is written, once the data path has its signals.
    Expression(Span, Option<ScopeId>),
    /// In a macro that nothing calls, or after an error.
    Unknown,
}

#[derive(Clone, Copy)]
pub(super) struct ResolvedLabel {
    pub vertex: VertexId,
    pub symbol: Symbol,
    /// The copy of the body that defines it.
    pub scope: Option<ScopeId>,
}

impl Index<ScopeId> for Bodies {
    type Output = BodyInstance;

    fn index(&self, id: ScopeId) -> &BodyInstance {
        &self.instances[id.index()]
    }
}

impl Bodies {
    pub const NONE: &Self = &Self { scopes: Vec::new(), instances: Vec::new() };

    pub fn scope(&self, id: ScopeId) -> &Scope {
        &self.scopes[id.index()]
    }

    /// A scope and its parents, from the inside out.
    pub fn enclosing(&self, scope: Option<ScopeId>) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(scope, |&id| self.scope(id).parent)
    }

    pub fn live(&self, scope: Option<ScopeId>) -> LiveRegisters {
        scope.map_or_else(LiveRegisters::default, |scope| self[scope].live)
    }

    pub fn is_check_only(&self, scope: Option<ScopeId>) -> bool {
        scope.is_some_and(|scope| self[scope].is_check_only)
    }

    /// Looks in the bodies around `scope`, as far as the macro or routine that holds it.
    pub fn label(&self, name: &str, mut scope: Option<ScopeId>) -> Option<ResolvedLabel> {
        loop {
            let body = &self[scope?];
            if let Some(&(position, index)) = body.names.labels.get(name) {
                let (vertex, symbol) = (body.members[position], Symbol::Defined(index));
                return Some(ResolvedLabel { vertex, symbol, scope });
            }
            scope = self.scope(scope?).parent.filter(|_| body.owner != scope);
        }
    }
}

impl Expansion {
    /// A label outside all bodies.
    pub fn label(&self, name: &str) -> Option<ResolvedLabel> {
        let vertex = self.vertices.get(name)?;
        let defined = self.defined_labels.get(name);
        let symbol = defined.map_or(Symbol::Vertex(vertex), |&index| Symbol::Defined(index));
        Some(ResolvedLabel { vertex, symbol, scope: None })
    }
}

/// The updates that clear these loop counters.
pub(super) fn clearing(counters: &[RegisterId]) -> Box<[Update]> {
    counters.iter().map(|&register| Update { register, change: Change::Load(0) }).collect()
}
