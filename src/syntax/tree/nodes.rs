//! What each statement says. Names and numbers are spans into the text.

use std::ops::Range;

use super::Expression;
use crate::diagnostic::Span;
pub use crate::graph::SignalKind;

#[derive(Clone, Debug)]
pub struct Statement {
    pub span: Span,
    pub tokens: Range<u32>,
    /// It has a syntax error, and `kind` holds only what could be read.
    pub damaged: bool,
    pub kind: StatementKind,
}

#[derive(Clone, Debug)]
pub enum StatementKind {
    Algorithm(Span),
    Structure(Span),
    Start(Span),
    Signals(SignalKind, Vec<SignalItem>),
    Registers(Vec<SignalItem>),
    Wires(Vec<WireItem>),
    Memories(Vec<MemoryItem>),
    /// `no-reset` alone. With names it is an attribute.
    NoReset,
    Always(Box<Always>),
    Cover(Box<Expression>),
    Exclusive(Box<[Names]>),
    Affects {
        microops: Box<[Names]>,
        conditions: Box<[Names]>,
    },
    Vertex(Vertex),
    Chain(Box<Group<ChainItem>>),
    Class(Box<Group<Names>>),
    Clock {
        name: Span,
        falling: bool,
    },
    Reset {
        name: Span,
        asynchronous: bool,
    },
    Enable(Span),
    Autostart,
    Attribute(Attribute, Box<[Names]>),
    /// It holds no transfers.
    Default(Box<[Action]>),
    /// The arm always has a guard.
    Whenever(Box<Arm>),
    Const {
        name: Span,
        value: Expression,
    },
    OutputGroup {
        name: Span,
        actions: Box<[Action]>,
    },
    /// The header of a macro or routine, up to its `{`.
    Definition(Definition),
    /// The `}` of a body. The target after it is kept in the `repeat` that it closes.
    Close(Option<Jump>),
    Assertion(Box<Assertion>),
    Unreadable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attribute {
    ActiveLow,
    Held,
    Registered,
    Signed,
    NoReset,
}

/// `always [GUARD /] ACTIONS`
#[derive(Clone, Debug)]
pub struct Always {
    pub guard: Option<Expression>,
    pub actions: Box<[Action]>,
}

/// `near = a - b < 2` or `address[8] = pc[7:0]`.
#[derive(Clone, Debug)]
pub struct WireItem {
    pub span: Span,
    pub name: Span,
    pub width: Option<Expression>,
    pub value: Expression,
}

/// `m[256][20]`
#[derive(Clone, Debug)]
pub struct MemoryItem {
    pub span: Span,
    pub name: Span,
    pub words: Expression,
    pub width: Expression,
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub is_routine: bool,
    pub name: Span,
    pub parameters: Box<[Span]>,
}

/// `assert A`, or `assert A then B …`.
#[derive(Clone, Debug)]
pub struct Assertion {
    pub is_assumption: bool,
    pub first: Expression,
    pub then: Option<(Expression, Window)>,
}

/// The cycles that the second guard of an assertion speaks of.
#[derive(Clone, Debug)]
pub enum Window {
    For(Expression),
    Within(Expression),
    Until(Expression),
}

/// One name, or the range `first..last`.
#[derive(Clone, Copy, Debug)]
pub struct Names {
    pub first: Span,
    pub last: Option<Span>,
}

/// `y1`, `y1..y4` or `alu[2] { pass = 0 }`.
#[derive(Clone, Debug)]
pub struct SignalItem {
    pub span: Span,
    pub names: Names,
    pub width: Option<Expression>,
    /// Each value's name and number.
    pub values: Vec<(Span, Expression)>,
}

#[derive(Clone, Debug)]
pub struct Vertex {
    /// The name, or the `_` of a nameless vertex.
    pub label: Span,
    pub named: bool,
    pub body: Body,
}

#[derive(Clone, Debug)]
pub enum Body {
    /// `nop` has no actions.
    Operator {
        actions: Actions,
        duration: Option<Box<Duration>>,
        /// What follows `then`, which only a vertex with a duration has.
        then: Box<[Action]>,
        next: Option<Jump>,
    },
    /// One arm, or two with `else`.
    If(Box<[Arm]>),
    Branch(Box<[Arm]>),
    Priority(Box<[Arm]>),
    /// The header of a loop. Only a damaged one has no count.
    Repeat {
        count: Option<Box<Expression>>,
        next: Option<Jump>,
    },
    Call {
        call: Box<Call>,
        next: Option<Jump>,
    },
}

/// How long an operator vertex lasts, if not one cycle.
#[derive(Clone, Debug)]
pub enum Duration {
    For(Expression),
    /// The span runs from `until` to the end of the guard.
    Until(Span, Expression),
}

#[derive(Clone, Debug)]
pub struct Call {
    pub name: Span,
    /// A lone name may mean anything, `nop`, `end` and `never` included.
    pub arguments: Box<[Expression]>,
}

/// What an operator vertex lists, which `Tree::actions` spells out.
#[derive(Clone, Debug)]
pub enum Actions {
    /// Most lines of a large file keep only the tokens of their actions. Each of these actions is
    /// a bare name, or has the text of one that a vertex above holds `Listed`. Both vertices stand
    /// outside all bodies, so the two actions mean the same.
    Tokens(Range<u32>),
    Listed(Box<[Action]>),
}

#[derive(Clone, Debug)]
pub enum Action {
    Set(Assignment),
    Transfer(Box<Transfer>),
}

/// `target := value`
#[derive(Clone, Debug)]
pub struct Transfer {
    /// A name with up to two indices or slices, or a concatenation of targets.
    pub target: Expression,
    pub value: Expression,
}

/// `y1`, `y1..y3` or `alu = add`.
#[derive(Clone, Debug)]
pub struct Assignment {
    pub names: Names,
    pub value: Option<Expression>,
}

#[derive(Clone, Debug)]
pub struct Arm {
    /// From the guard, or `else`, to the target.
    pub span: Span,
    /// `None` for `else`.
    pub guard: Option<Expression>,
    /// What stands after `/`.
    pub actions: Box<[Action]>,
    pub target: Jump,
}

#[derive(Clone, Copy, Debug)]
pub struct Jump {
    pub span: Span,
    pub kind: JumpKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JumpKind {
    Vertex,
    End,
    Never,
    /// Only inside a body, like `Return`; elsewhere these words name vertices.
    Continue,
    Return,
}

/// `NAME [@code] = members`.
#[derive(Clone, Debug)]
pub struct Group<M> {
    pub name: Span,
    /// The digits after `@`.
    pub code: Option<Span>,
    pub members: Vec<M>,
}

/// A member, or `first to last`, neither of which is then a range.
#[derive(Clone, Copy, Debug)]
pub struct ChainItem {
    pub first: Member,
    pub last: Option<Member>,
}

/// A vertex of a chain, spelled as gsac shows it.
#[derive(Clone, Copy, Debug)]
pub enum Member {
    Names(Names),
    /// `latch+1`
    Nameless {
        base: Span,
        offset: Span,
    },
    /// `bits[2].low+1`, a vertex inside a body.
    Path(Span),
    /// `<start>` or `<end>`
    Terminal {
        span: Span,
        is_start: bool,
    },
    /// `<wait poll>`, where the conditional may be a path.
    Wait {
        span: Span,
        conditional: Span,
    },
}

impl Names {
    pub fn span(self) -> Span {
        self.first.to(self.last.unwrap_or(self.first))
    }
}

impl Action {
    pub fn assignment(&self) -> Option<&Assignment> {
        match self {
            Self::Set(assignment) => Some(assignment),
            Self::Transfer(_) => None,
        }
    }

    pub fn span(&self) -> Span {
        match self {
            Self::Set(assignment) => assignment.span(),
            Self::Transfer(transfer) => transfer.target.span.to(transfer.value.span),
        }
    }
}

impl Assignment {
    pub fn span(&self) -> Span {
        self.names.first.to(self.value.as_ref().map_or(self.names.span(), |value| value.span))
    }
}

impl StatementKind {
    /// Those of a conditional, or the one of a `whenever`.
    pub fn arms(&self) -> &[Arm] {
        match self {
            Self::Vertex(vertex) => vertex.body.arms(),
            Self::Whenever(arm) => std::slice::from_ref(arm),
            _ => &[],
        }
    }
}

impl Body {
    /// Empty unless the vertex is conditional.
    pub fn arms(&self) -> &[Arm] {
        match self {
            Self::If(arms) | Self::Branch(arms) | Self::Priority(arms) => arms,
            Self::Operator { .. } | Self::Repeat { .. } | Self::Call { .. } => &[],
        }
    }

    /// What stands after the arrow of a vertex that is not conditional.
    pub fn next(&self) -> Option<Jump> {
        match self {
            Self::Operator { next, .. } | Self::Repeat { next, .. } | Self::Call { next, .. } => {
                *next
            }
            Self::If(_) | Self::Branch(_) | Self::Priority(_) => None,
        }
    }
}

impl Member {
    pub fn span(self) -> Span {
        match self {
            Self::Names(names) => names.span(),
            Self::Nameless { base, offset } => base.to(offset),
            Self::Path(span) | Self::Terminal { span, .. } | Self::Wait { span, .. } => span,
        }
    }
}
