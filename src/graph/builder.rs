//! Makes a graph without any text, for tests.

use smallvec::SmallVec;

use super::effects::{Effects, Level, Outputs};
use super::model::{
    Arm, Graph, Operator, Origin, Signal, SignalId, SignalKind, Target, Vertex, VertexId,
    VertexKind,
};
use super::registers::{Change, Probe, Purpose, Register, RegisterId, Status, StatusId, Update};
use super::variable::Variable;
use crate::diagnostic::Span;
use crate::logic::{Budget, Cube, Guard, Literal, cover};

/// Vertices are numbered as they are added, so [`to`] may name one that comes later. The first is
/// the start. Conditions come before statuses, and anything else is set in `graph` directly.
#[derive(Default)]
pub struct Builder {
    pub graph: Graph,
}

/// The vertex that is added at this position.
pub fn to(index: usize) -> Target {
    Target::Vertex(VertexId::new(index))
}

impl Builder {
    /// Gives its bit.
    pub fn microop(&mut self, name: &str) -> u32 {
        self.signal(name, SignalKind::Microop)
    }

    /// Gives the literal that holds when it is 1.
    pub fn condition(&mut self, name: &str) -> Literal {
        assert!(self.graph.statuses.is_empty(), "conditions come before statuses");
        Literal::new(self.signal(name, SignalKind::Condition), true)
    }

    fn signal(&mut self, name: &str, kind: SignalKind) -> u32 {
        let owners = match kind {
            SignalKind::Microop => &mut self.graph.microop_bits,
            SignalKind::Condition => &mut self.graph.condition_bits,
        };
        let bit = owners.len() as u32;
        owners.push(SignalId::new(self.graph.signals.len()));
        self.graph.signals.push(Signal {
            name: name.into(),
            kind,
            span: Span::default(),
            docs: None,
            bits: bit..bit + 1,
            is_field: false,
            values: [].into(),
            port: Default::default(),
            meaning: None,
        });
        bit
    }

    pub fn register(&mut self, name: &str, purpose: Purpose, width: u32) -> RegisterId {
        self.graph.registers.push(Register { name: name.into(), purpose, width, initial: 0 });
        RegisterId::new(self.graph.registers.len() - 1)
    }

    pub fn status(&mut self, name: &str, probe: Probe) -> Literal {
        self.graph.statuses.push(Status { name: name.into(), probe });
        let id = StatusId::new(self.graph.statuses.len() - 1);
        Literal::new(Variable::Status(id).number(&self.graph), true)
    }

    /// An operator vertex that raises these bits.
    pub fn operator(&mut self, name: &str, raised: &[u32], cycles: u64, next: Target) -> VertexId {
        let outputs = raised.iter().map(|&bit| (bit, Level::One)).collect();
        self.vertex(name, VertexKind::Operator(Operator { outputs, cycles, next }))
    }

    /// The first arm that holds wins.
    pub fn conditional(&mut self, name: &str, arms: impl Into<Vec<Arm>>) -> VertexId {
        self.vertex(name, VertexKind::Conditional(with_cubes(arms.into())))
    }

    pub fn whenever(&mut self, arms: impl Into<Vec<Arm>>) {
        self.graph.whenever = with_cubes(arms.into());
    }

    fn vertex(&mut self, name: &str, kind: VertexKind) -> VertexId {
        let id = VertexId::new(self.graph.vertices.len());
        let (name, span) = (name.into(), Span::default());
        self.graph.vertices.push(Vertex { name, origin: Origin::Named, span, docs: None, kind });
        self.graph.start.get_or_insert(id);
        id
    }
}

impl Arm {
    /// Taken when all these literals hold.
    pub fn when(literals: &[Literal], target: Target) -> Self {
        let tests = literals.iter().map(|&literal| Guard::Cube(Cube::of(literal)));
        Self { guard: Some(Guard::All(tests.collect())), ..Self::otherwise(target) }
    }

    pub fn otherwise(target: Target) -> Self {
        let effects = Effects::default();
        Self {
            span: Span::default(),
            guard: None,
            wide_guard: None,
            cubes: SmallVec::new(),
            effects,
            target,
        }
    }

    pub fn setting(self, bit: u32, level: Level) -> Self {
        let outputs = Outputs::from_iter([(bit, level)]);
        Self { effects: self.effects.then(&Effects { outputs, ..Effects::default() }), ..self }
    }

    pub fn updating(self, register: RegisterId, change: Change) -> Self {
        let updates = [Update { register, change }].into();
        Self { effects: self.effects.then(&Effects { updates, ..Effects::default() }), ..self }
    }
}

fn with_cubes(mut arms: Vec<Arm>) -> Vec<Arm> {
    let budget = &mut Budget::new(usize::MAX);
    let mut taken = Vec::new();
    for arm in &mut arms {
        let mut covers = Vec::from_iter(cover::complement(&taken, usize::MAX, budget));
        covers.extend(arm.guard.iter().flat_map(|guard| guard.cubes(budget)));
        arm.cubes = cover::product(covers, budget).into_iter().flatten().collect();
        taken.extend(arm.cubes.iter().cloned());
    }
    arms
}
