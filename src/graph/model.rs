//! The graph-scheme of an algorithm: its signals, its operator and conditional vertices, and the
//! arcs between them.

use std::ops::{Index, Range};
use std::sync::Arc;

use smallvec::SmallVec;

use super::assertion::Assertion;
use super::effects::{Effects, Level, Outputs};
use super::interface::{Interface, Port};
use super::registers::{Register, Status};
use crate::datapath::DataPath;
use crate::diagnostic::Span;
use crate::index::typed_index;
use crate::logic::{Cube, Guard, Literal, Pattern};
use crate::text::Name;

typed_index!(VertexId);
typed_index!(SignalId);

/// An algorithm. It is built from faulty text too: what could not be resolved is left out or
/// [`Target::Unknown`], and conditionals never form a loop.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub name: String,
    pub docs: Docs,
    pub interface: Interface,
    /// In order of declaration, both kinds together.
    pub signals: Vec<Signal>,
    /// The signal of each of the N microoperation bits.
    pub microop_bits: Vec<SignalId>,
    /// The signal of each of the L condition bits, the first variables of guards and cubes.
    pub condition_bits: Vec<SignalId>,
    /// What guards can ask of the registers; see [`super::Variable`].
    pub statuses: Vec<Status>,
    pub registers: Vec<Register>,
    /// In source order, each copy of a body where it is called; then `<start>`, `<end>` and the
    /// like.
    pub vertices: Vec<Vertex>,
    /// The first operator vertex; `None` only with errors.
    pub start: Option<VertexId>,
    /// In every running cycle the first of these whose guard holds replaces the way out, and ends
    /// a count. Each has a guard, and its updates clear the loop counters.
    pub whenever: Vec<Arm>,
    pub assertions: Vec<Assertion>,
    pub affects: Vec<Affects>,
    /// Empty if the source describes only a control unit.
    pub datapath: DataPath,
    /// All that the data path does is to compute wide guards, and a table might hold those as they
    /// are written. The addresses are then the ones that this table would have.
    pub has_only_wide_guards: bool,
    /// The `always` statements as written, for reports. What they do is in the data path.
    pub always: Vec<(Span, Arc<str>)>,
}

/// The text of `///` comments, lines joined by `\n`.
pub type Docs = Option<Arc<str>>;

#[derive(Clone, Debug)]
pub struct Signal {
    pub name: Name,
    pub kind: SignalKind,
    /// The name where it is declared, or the whole range that holds it.
    pub span: Span,
    pub docs: Docs,
    /// Its bits among those of its kind, least significant first.
    pub bits: Range<u32>,
    /// Declared with a width, even of 1.
    pub is_field: bool,
    pub values: Arc<[NamedValue]>,
    pub port: Port,
    /// An internal signal joins the control unit to the data path and has no pin. This is what it
    /// stands for, such as `a := a - b` or `a > b`. Internal signals come after all others.
    pub meaning: Option<Arc<str>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SignalKind {
    Microop,
    Condition,
}

#[derive(Clone, Debug)]
pub struct NamedValue {
    pub name: Name,
    pub span: Span,
    pub pattern: Pattern,
}

#[derive(Clone, Debug)]
pub struct Affects {
    pub span: Span,
    pub microops: Vec<SignalId>,
    pub conditions: Vec<SignalId>,
    /// No line says so: the microoperations write the register at `span`, which the conditions read.
    pub is_derived: bool,
}

#[derive(Clone, Debug)]
pub struct Vertex {
    /// As shown: `latch`, `latch+1`, `<wait poll>`.
    pub name: Name,
    pub origin: Origin,
    /// Its label; for an added vertex, that of the conditional that needs it.
    pub span: Span,
    pub docs: Docs,
    pub kind: VertexKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Named,
    Nameless,
    Start,
    End,
    Wait,
    /// The test of `until` or of a count that is not constant, whose first arm leaves and whose second leads back.
    Until,
    /// A conditional that counts a loop, calls, returns, abandons or holds a `then`. It reads no
    /// condition.
    Control,
}

#[derive(Clone, Debug)]
pub enum VertexKind {
    Operator(Operator),
    Conditional(Vec<Arm>),
}

#[derive(Clone, Debug)]
pub struct Operator {
    pub outputs: Outputs,
    /// How long it lasts, at least 1. Its way out is taken in the last of these cycles.
    pub cycles: u64,
    /// Never [`Target::Never`].
    pub next: Target,
}

/// The first arm whose guard holds is taken, or else the one without a guard.
#[derive(Clone, Debug)]
pub struct Arm {
    pub span: Span,
    /// `None` for `else`.
    pub guard: Option<Guard>,
    /// The guard as it is written, if the data path computes it or this arm serves as `else`.
    pub wide_guard: Option<Box<Guard>>,
    /// When this arm is taken and no earlier one is. All cubes of a conditional are disjoint.
    pub cubes: SmallVec<[Cube; 1]>,
    pub effects: Effects,
    /// [`Target::End`] only on a way through [`Origin::Control`] conditionals and the test of a count
    /// alone, which stops the unit at once. Any other arm leads to the added `<end>`.
    pub target: Target,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    Vertex(VertexId),
    End,
    Never,
    /// Only in a graph with errors.
    Unknown,
}

impl Index<VertexId> for Graph {
    type Output = Vertex;

    fn index(&self, id: VertexId) -> &Vertex {
        &self.vertices[id.index()]
    }
}

impl Index<SignalId> for Graph {
    type Output = Signal;

    fn index(&self, id: SignalId) -> &Signal {
        &self.signals[id.index()]
    }
}

impl Graph {
    /// Appends a signal, whose `bits` need only have the right length.
    pub fn add_signal(&mut self, signal: Signal) -> SignalId {
        let id = SignalId::new(self.signals.len());
        let owners = match signal.kind {
            SignalKind::Microop => &mut self.microop_bits,
            SignalKind::Condition => &mut self.condition_bits,
        };
        let first = owners.len() as u32;
        owners.extend(signal.bits.clone().map(|_| id));
        self.signals.push(Signal { bits: first..owners.len() as u32, ..signal });
        id
    }

    pub fn vertex_ids(&self) -> impl Iterator<Item = VertexId> + use<> {
        (0..self.vertices.len()).map(VertexId::new)
    }

    /// Where a message about the whole graph points.
    pub fn start_span(&self) -> Span {
        self.start.map_or(Span::default(), |start| self[start].span)
    }

    pub fn operators(&self) -> impl Iterator<Item = (VertexId, &Operator)> {
        self.vertex_ids().filter_map(|id| Some((id, self[id].operator()?)))
    }

    /// Whether each vertex is a conditional. A walk over a large graph reads this compact list
    /// faster than it reads the vertices.
    pub fn conditional_marks(&self) -> Vec<bool> {
        self.vertices.iter().map(Vertex::is_conditional).collect()
    }

    pub fn signals_of(&self, kind: SignalKind) -> impl Iterator<Item = &Signal> {
        self.signals.iter().filter(move |signal| signal.kind == kind)
    }

    /// Where the arc of an operator vertex leads.
    pub fn way_out(&self, vertex: VertexId) -> Target {
        self[vertex].operator().map_or(Target::Unknown, |operator| operator.next)
    }

    pub fn microop_range(&self) -> Range<u32> {
        0..self.microop_bits.len() as u32
    }

    /// The microoperation bits that have a flip-flop: those that are held or registered.
    pub fn stored_bits(&self) -> impl Iterator<Item = u32> {
        self.microop_range().filter(|&bit| self.port_of(bit).held || self.port_of(bit).registered)
    }

    pub fn port_of(&self, microop_bit: u32) -> Port {
        self[self.microop_bits[microop_bit as usize]].port
    }

    /// A microoperation bit after reset, and when idle unless it is held.
    pub fn idle_level(&self, bit: u32) -> bool {
        let signal = &self[self.microop_bits[bit as usize]];
        signal.port.default >> (bit - signal.bits.start) & 1 == 1
    }

    /// A microoperation bit in a cycle that does not set it; `None` if it is held.
    pub fn default_level(&self, bit: u32) -> Option<Level> {
        let signal = &self[self.microop_bits[bit as usize]];
        let is_free = signal.port.default_any >> (bit - signal.bits.start) & 1 == 1;
        let fixed = if self.idle_level(bit) { Level::One } else { Level::Zero };
        (!signal.port.held).then_some(if is_free { Level::Any } else { fixed })
    }

    /// `rd`, or `alu[1]` for a bit of a field.
    pub fn microop_name(&self, bit: u32) -> String {
        self[self.microop_bits[bit as usize]].bit_name(bit)
    }

    /// A cube's literals as people read them: in order of declaration, a field's high bit first.
    pub fn reading_order(&self, cube: &Cube) -> Vec<Literal> {
        let mut literals = cube.literals().to_vec();
        let signal = |literal: &Literal| self.condition_bits.get(literal.variable() as usize);
        for field in literals.chunk_by_mut(|a, b| signal(a).is_some() && signal(a) == signal(b)) {
            field.reverse();
        }
        literals
    }

    /// A cube's literals as the language writes them: `x1`, `!op[2]`.
    pub fn literal_names(&self, cube: &Cube) -> Vec<String> {
        let name = |literal: Literal| {
            let sign = if literal.value() { "" } else { "!" };
            format!("{sign}{}", self.condition_name(literal.variable()))
        };
        self.reading_order(cube).into_iter().map(name).collect()
    }
}

impl SignalKind {
    pub fn other(self) -> Self {
        match self {
            Self::Microop => Self::Condition,
            Self::Condition => Self::Microop,
        }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Microop => "microoperation",
            Self::Condition => "condition",
        }
    }
}

impl Signal {
    pub fn is_internal(&self) -> bool {
        self.meaning.is_some()
    }

    pub fn width(&self) -> u32 {
        self.bits.end - self.bits.start
    }

    pub(super) fn bit_name(&self, bit: u32) -> String {
        match self.is_field {
            true => format!("{}[{}]", self.name, bit - self.bits.start),
            false => self.name.to_string(),
        }
    }
}

impl Vertex {
    pub fn operator(&self) -> Option<&Operator> {
        match &self.kind {
            VertexKind::Operator(operator) => Some(operator),
            VertexKind::Conditional(_) => None,
        }
    }

    /// Empty for an operator vertex.
    pub fn arms(&self) -> &[Arm] {
        match &self.kind {
            VertexKind::Operator(_) => &[],
            VertexKind::Conditional(arms) => arms,
        }
    }

    pub fn arms_mut(&mut self) -> &mut [Arm] {
        match &mut self.kind {
            VertexKind::Operator(_) => &mut [],
            VertexKind::Conditional(arms) => arms,
        }
    }

    pub fn is_conditional(&self) -> bool {
        self.operator().is_none()
    }

    pub fn is_added(&self) -> bool {
        !matches!(self.origin, Origin::Named | Origin::Nameless)
    }

    /// Where each outgoing arc leads.
    pub fn targets(&self) -> impl Iterator<Item = Target> {
        let next = self.operator().map(|operator| operator.next);
        next.into_iter().chain(self.arms().iter().map(|arm| arm.target))
    }

    pub fn targets_mut(&mut self) -> impl Iterator<Item = &mut Target> {
        let (next, arms) = match &mut self.kind {
            VertexKind::Operator(operator) => (Some(&mut operator.next), &mut [][..]),
            VertexKind::Conditional(arms) => (None, &mut arms[..]),
        };
        next.into_iter().chain(arms.iter_mut().map(|arm| &mut arm.target))
    }
}

impl Target {
    pub fn vertex(self) -> Option<VertexId> {
        match self {
            Self::Vertex(id) => Some(id),
            _ => None,
        }
    }
}
