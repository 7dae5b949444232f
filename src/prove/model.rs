//! The transition relation of a graph, one position at a time, with BDDs for the inputs that take
//! each transition.
//!
//! It reads the guards as written and never their cubes, so it shares no step with synthesis.

use std::rc::Rc;

use crate::analysis::Analysis;
use crate::graph::{Arm, Effects, Graph, Level, Probe, Target, VertexId};
use crate::logic::{Bdd, Bdds, Exhausted, Guard};
use crate::synth::{Choice, ControlUnit};

/// What a unit does at its ports: its graph, and where it stalls. `synth::verify` proves that
/// the tables add nothing else.
pub struct SymbolicModel<'a> {
    pub graph: &'a Graph,
    /// The vertices that an added cycle follows, ascending.
    stalls: Vec<VertexId>,
    /// Its structure is one that adds cycles, even if it adds none here.
    may_stall: bool,
}

/// Where a unit is during a cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Position {
    Idle,
    At(VertexId),
    /// In the added cycle, at whose end the conditions are read.
    StallAfter(VertexId),
}

/// One path from a position to the next, and the inputs that take it.
pub struct SymbolicTransition {
    pub when: Bdd,
    /// Those of the vertex and of the arms.
    pub effects: Rc<Effects>,
    pub successor: Successor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Successor {
    /// The count of the vertex goes on.
    Stay,
    To(Position),
    /// The source promises that these inputs do not occur.
    Never,
}

/// Gives the BDD to substitute for a variable of a guard.
pub type Substitution<'v> = dyn FnMut(&mut Bdds, u32) -> Result<Bdd, Exhausted> + 'v;

impl Position {
    /// The vertex that runs, or that the stall follows.
    pub fn vertex(self) -> Option<VertexId> {
        match self {
            Self::Idle => None,
            Self::At(vertex) | Self::StallAfter(vertex) => Some(vertex),
        }
    }

    pub fn is_stall(self) -> bool {
        matches!(self, Self::StallAfter(_))
    }
}

impl<'a> SymbolicModel<'a> {
    /// For any structure that adds no cycle.
    pub fn without_stalls(graph: &'a Graph) -> Self {
        Self { graph, stalls: Vec::new(), may_stall: false }
    }

    pub fn of_unit(graph: &'a Graph, unit: &ControlUnit) -> Self {
        let vertices = graph.operators().map(|(id, _)| id);
        let may_stall = unit.layout.structure.has_extra_cycle();
        let stalls = vertices.filter(|&id| may_stall && unit.stalls_after(id)).collect();
        Self { graph, stalls, may_stall }
    }

    /// `None` if the source has errors, or if its stalls matter and the unit cannot be built.
    pub(super) fn of_source(analysis: &'a Analysis, choice: Choice) -> Option<Self> {
        match choice {
            _ if !analysis.errors.is_empty() => None,
            _ if choice.has_extra_cycle() => {
                let unit = analysis.synthesizer().and_then(|it| it.unverified(choice)).ok()?;
                Some(Self::of_unit(&analysis.graph, &unit))
            }
            _ => Some(Self::without_stalls(&analysis.graph)),
        }
    }

    pub(super) fn may_stall(&self) -> bool {
        self.may_stall
    }

    pub(super) fn stalls_like(&self, other: &Self) -> bool {
        self.stalls == other.stalls
    }

    pub(super) fn stalls_after(&self, vertex: VertexId) -> bool {
        self.stalls.binary_search(&vertex).is_ok()
    }

    /// Ascending.
    pub(super) fn positions(&self) -> Vec<Position> {
        let vertices = self.graph.operators().map(|(id, _)| Position::At(id));
        let stalls = self.stalls.iter().map(|&id| Position::StallAfter(id));
        [Position::Idle].into_iter().chain(vertices).chain(stalls).collect()
    }

    /// What `busy` and `stall` show. A unit with `autostart` has no `busy`.
    pub(super) fn status_ports(&self, position: Position) -> (bool, bool) {
        (position != Position::Idle || self.graph.interface.autostart, position.is_stall())
    }

    /// Whether some arc leads to `end`.
    pub(super) fn can_end(&self) -> bool {
        let targets = self.graph.vertices.iter().flat_map(|vertex| vertex.targets());
        targets.chain(self.graph.whenever.iter().map(|arm| arm.target)).any(|it| it == Target::End)
    }

    /// The registered microoperation bits that guards read.
    pub(super) fn tested_outputs(&self) -> impl Iterator<Item = u32> {
        self.graph.statuses.iter().filter_map(|status| match status.probe {
            Probe::Shown(bit) => Some(bit),
            Probe::Reached(..) | Probe::Bit(..) => None,
        })
    }

    pub(super) fn first(&self) -> Position {
        self.graph.start.map_or(Position::Idle, Position::At)
    }

    pub(super) fn after_reset(&self) -> Position {
        if self.graph.interface.autostart { self.first() } else { Position::Idle }
    }

    pub(super) fn cycles(&self, position: Position) -> u64 {
        match position {
            Position::At(id) => self.graph[id].operator().map_or(1, |operator| operator.cycles),
            Position::Idle | Position::StallAfter(_) => 1,
        }
    }

    /// The bits that the cycles spent in any vertex fit in.
    pub(super) fn timer_width(&self) -> u32 {
        let counts = self.graph.operators().map(|(_, operator)| width_for(operator.cycles - 1));
        counts.max().unwrap_or(0)
    }

    /// Whether a flip-flop keeps this microoperation bit.
    pub(super) fn is_stored(&self, bit: u32) -> bool {
        let port = self.graph.port_of(bit);
        port.held || port.registered
    }

    /// The transitions out of `position`, whose inputs are disjoint. `is_last` holds if the count of
    /// the vertex ends in this cycle.
    pub(super) fn transitions(
        &self,
        bdds: &mut Bdds,
        position: Position,
        is_last: Bdd,
        variables: &mut Substitution<'_>,
    ) -> Result<Vec<SymbolicTransition>, Exhausted> {
        let graph = self.graph;
        let mut transitions = Vec::new();
        let mut add = |when: Bdd, effects: &Rc<Effects>, successor| {
            if when.is_sat() {
                transitions.push(SymbolicTransition { when, effects: effects.clone(), successor });
            }
        };
        let mut pending = Vec::new();
        let mut effects = Effects::default();
        if let Position::At(id) = position
            && let Some(operator) = graph[id].operator()
        {
            effects.outputs = operator.outputs.clone();
        }
        let effects = Rc::new(effects);
        match position {
            Position::Idle => pending.push((Bdd::TRUE, effects, Target::End)),
            Position::StallAfter(id) => pending.push((Bdd::TRUE, effects, graph.way_out(id))),
            Position::At(id) => {
                let all = (Bdd::TRUE, &effects);
                let undisturbed = take_arms(bdds, &graph.whenever, all, variables, &mut pending)?;
                add(bdds.and(undisturbed, !is_last)?, &effects, Successor::Stay);
                let leaves = bdds.and(undisturbed, is_last)?;
                if self.stalls_after(id) {
                    add(leaves, &effects, Successor::To(Position::StallAfter(id)));
                } else if leaves.is_sat() {
                    pending.push((leaves, effects, graph.way_out(id)));
                }
            }
        }
        while let Some((when, effects, target)) = pending.pop() {
            bdds.budget.spend(1)?;
            match target {
                Target::Vertex(id) if graph[id].is_conditional() => {
                    let arms = graph[id].arms();
                    let rest = take_arms(bdds, arms, (when, &effects), variables, &mut pending)?;
                    match arms.iter().find(|arm| arm.guard.is_none()) {
                        Some(arm) if rest.is_sat() => {
                            pending.push(extend_path(arm, rest, &effects))
                        }
                        _ => add(rest, &effects, Successor::Never),
                    }
                }
                Target::Vertex(id) => add(when, &effects, Successor::To(Position::At(id))),
                Target::End => add(when, &effects, Successor::To(Position::Idle)),
                Target::Never | Target::Unknown => add(when, &effects, Successor::Never),
            }
        }
        Ok(transitions)
    }

    /// The value that a cycle gives a microoperation bit, which a registered port shows in the next.
    /// `before` is what its flip-flop holds, and `None` is `*`.
    pub(super) fn value(
        &self,
        (position, effects): (Position, &Effects),
        bit: u32,
        before: Option<Bdd>,
        condition: impl FnOnce(u32) -> Bdd,
    ) -> Option<Bdd> {
        match effects.outputs.level(bit).or_else(|| self.graph.default_level(bit)) {
            None => before,
            Some(Level::Zero) => Some(Bdd::FALSE),
            Some(Level::One) => Some(Bdd::TRUE),
            Some(Level::Any) if position == Position::Idle => Some(Bdd::FALSE),
            Some(Level::Any) => None,
            Some(Level::Follows(test)) => {
                Some(condition(test.variable()).with_polarity(test.value()))
            }
        }
    }

    /// Like [`Self::value`], for what the port shows.
    pub(super) fn port_value(
        &self,
        cycle: (Position, &Effects),
        bit: u32,
        before: Option<Bdd>,
        condition: impl FnOnce(u32) -> Bdd,
    ) -> Option<Bdd> {
        let is_late = self.graph.port_of(bit).registered;
        if is_late { before } else { self.value(cycle, bit, before, condition) }
    }
}

pub(super) fn width_for(largest: u64) -> u32 {
    u64::BITS - largest.leading_zeros()
}

/// A path that has not reached an operator vertex yet: its inputs, its effects and its next target.
type PartialPath = (Bdd, Rc<Effects>, Target);

/// Extends a path by each guarded arm in order of priority, and returns the inputs that take none.
fn take_arms(
    bdds: &mut Bdds,
    arms: &[Arm],
    (mut rest, effects): (Bdd, &Rc<Effects>),
    variables: &mut Substitution<'_>,
    pending: &mut Vec<PartialPath>,
) -> Result<Bdd, Exhausted> {
    for arm in arms {
        let Some(guard) = arm.guard.as_ref().filter(|_| rest.is_sat()) else { continue };
        let holds = guard_bdd(bdds, guard, variables)?;
        let taken = bdds.and(rest, holds)?;
        if taken.is_sat() {
            pending.push(extend_path(arm, taken, effects));
        }
        rest = bdds.and(rest, !holds)?;
    }
    Ok(rest)
}

fn extend_path(arm: &Arm, when: Bdd, before: &Rc<Effects>) -> PartialPath {
    let effects =
        if arm.effects.is_empty() { before.clone() } else { Rc::new(before.then(&arm.effects)) };
    (when, effects, arm.target)
}

pub(super) fn guard_bdd(
    bdds: &mut Bdds,
    guard: &Guard,
    variables: &mut Substitution<'_>,
) -> Result<Bdd, Exhausted> {
    let mut parts = Vec::new();
    let is_conjunction = matches!(guard, Guard::Cube(_) | Guard::All(_));
    match guard {
        Guard::Not(inner) => return Ok(!guard_bdd(bdds, inner, variables)?),
        Guard::Cube(cube) => {
            for literal in cube.literals() {
                parts.push(variables(bdds, literal.variable())?.with_polarity(literal.value()));
            }
        }
        Guard::All(operands) | Guard::Any(operands) => {
            for operand in operands {
                parts.push(guard_bdd(bdds, operand, variables)?.with_polarity(is_conjunction));
            }
        }
    }
    bdds.budget.spend(parts.len())?;
    Ok(bdds.and_all(parts)?.with_polarity(is_conjunction))
}

/// BDD variables that are created on first use, which keeps those of one guard close in the order.
pub struct LazyVariables(Vec<Option<Bdd>>);

impl LazyVariables {
    pub fn new(count: usize) -> Self {
        Self(vec![None; count])
    }

    pub fn get(&mut self, bdds: &mut Bdds, index: u32) -> Bdd {
        *self.0[index as usize].get_or_insert_with(|| bdds.new_variable())
    }

    /// Makes one of them a function of others.
    pub fn define(&mut self, index: u32, function: Bdd) {
        self.0[index as usize] = Some(function);
    }

    /// The indices of those that have been created, in the order of the variables.
    pub fn in_order(&self, bdds: &Bdds) -> Vec<u32> {
        let mut indices: Vec<u32> =
            (0..).zip(&self.0).filter(|it| it.1.is_some()).map(|it| it.0).collect();
        indices.sort_by_key(|&index| self.0[index as usize].map(|it| bdds.top_variable(it)));
        indices
    }

    /// Their values in an assignment from [`Bdds::sat_one`].
    pub fn values(&self, bdds: &Bdds, ones: &[u32]) -> Vec<bool> {
        self.0.iter().map(|variable| variable.is_some_and(|it| bdds.eval_at(it, ones))).collect()
    }
}
