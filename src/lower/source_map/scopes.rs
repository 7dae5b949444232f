//! The loops and calls that enclose a vertex, which the graph has dissolved into conditionals.

use crate::diagnostic::Span;
use crate::graph::{RegisterId, Target};
use crate::index::typed_index;
use crate::text::Name;

typed_index!(ScopeId);

/// One copy of a body.
#[derive(Clone, Debug)]
pub struct Scope {
    pub kind: ScopeKind,
    /// `None` at the top of the file, and for a routine, whose `calls` say who runs it.
    pub parent: Option<ScopeId>,
    /// The shown name of the `repeat` or `call`, or the routine's name.
    pub name: Name,
    /// The label of the `repeat` or `call`, or the routine's name.
    pub span: Span,
    /// The index in the tree of the statement that holds `span`.
    pub statement: u32,
    /// Where running it begins; outside it if it is empty.
    pub entry: Target,
}

#[derive(Clone, Debug)]
pub enum ScopeKind {
    /// A `repeat` whose body stands once. The counter holds the passes that are finished.
    Loop { passes: u64, counter: RegisterId },
    /// One copy of the body of an unrolled `repeat`; `index` counts from 0.
    Pass { passes: u64, index: u64 },
    /// One call of a macro; `definition` is the macro's name where it is defined.
    Macro { name: Name, definition: Span },
    /// The running call is `calls[code]`, where the code is the register modulo the least power of
    /// two that is not below the number of calls. With one call or none there is no register.
    Routine { register: Option<RegisterId>, calls: Vec<RoutineCall> },
}

/// One call of a routine.
#[derive(Clone, Debug)]
pub struct RoutineCall {
    /// Its shown name.
    pub name: Name,
    /// Its label.
    pub span: Span,
    /// What encloses it.
    pub scope: Option<ScopeId>,
    /// Where its return leads.
    pub next: Target,
}
