//! Expands each conditional's guards into disjoint cubes, and checks that they cover every input once.
//!
//! Comparisons are judged by their meaning, so `a < b`, `a == b` and `a > b` cover every input.

use smallvec::SmallVec;

use super::VertexResolver;
use super::arm_errors::ArmErrors;
use crate::datapath::TestedBit;
use crate::diagnostic::{Code, Diagnostic, Span, limits};
use crate::graph::{Arm, GuardCubes, Probe, Target, VertexId};
use crate::logic::{Cube, Exhausted, Guard, Literal, cover};
use crate::lower::wide_guards::{WideGuards, make_last_arm_else};
use crate::syntax::tree::{Body, StatementKind};

/// An `if` with so few literals has its cubes written down at once, and is never a wide guard.
const MOST_SHORT_LITERALS: usize = 4;

impl VertexResolver<'_, '_> {
    /// Finds the cubes of a conditional's arms, unless a mistake makes its guards unfit for that.
    pub fn find_cubes(&mut self, id: VertexId, arms: &mut [Arm], is_readable: bool) {
        if let [test @ Arm { guard: Some(_), .. }, otherwise @ Arm { guard: None, .. }] = arms
            && is_readable
            && let Some(cube) = test.guard.as_ref().and_then(short_conjunction)
        {
            otherwise.cubes = complement(&cube);
            test.cubes = SmallVec::from_buf([cube]);
            return;
        }
        let span = self.names.graph[id].span;
        if self.exhausts_budget(arms, is_readable, |this, arms| this.check_partition(id, arms)) {
            let error =
                limits::GUARD_WORK.exceeded(&format!("`{}`", self.names.graph[id].name), span);
            self.names.report(error.help("split its guards over several conditional vertices"));
        }
    }

    /// Finds the cubes of the `whenever` arms, of which the first that holds wins.
    pub fn find_whenever_cubes(&mut self, arms: &mut [Arm], is_readable: bool) {
        let make_disjoint = |this: &mut Self, arms: &mut [Arm]| {
            GuardCubes::assign(arms, &mut this.names.cx.guard_budget).map(drop)
        };
        if self.exhausts_budget(arms, is_readable, make_disjoint) {
            self.names.report(limits::GUARD_WORK.exceeded("`whenever`", arms[0].span));
        }
    }

    /// Does `work` if the guards are readable, and tells whether it is what exhausts the budget.
    fn exhausts_budget(
        &mut self,
        arms: &mut [Arm],
        is_readable: bool,
        work: impl FnOnce(&mut Self, &mut [Arm]) -> Result<(), Exhausted>,
    ) -> bool {
        let was_spent =
            self.names.cx.guard_budget.left() == 0 && self.names.cx.diagnostics.has_errors();
        if is_readable {
            let (graph, statuses) = (self.names.graph, &*self.statuses);
            WideGuards { graph, data: self.names.data, statuses }
                .replace_if_wide(arms, &mut self.names.cx.guard_budget);
        }
        let outcome = if is_readable && !was_spent { Some(work(self, arms)) } else { None };
        if outcome != Some(Ok(())) {
            // One row for each unreadable arm keeps the editor's figures near the truth.
            arms.iter_mut().for_each(|arm| arm.cubes = SmallVec::from([Cube::default()]));
        }
        outcome == Some(Err(Exhausted)) && !arms.is_empty()
    }

    fn check_partition(&mut self, id: VertexId, arms: &mut [Arm]) -> Result<(), Exhausted> {
        let guards = GuardCubes::assign(arms, &mut self.names.cx.guard_budget)?;
        let has_priority = matches!(&self.statement(id).kind,
            StatementKind::Vertex(written) if matches!(written.body, Body::Priority(_)));
        let overlaps = !has_priority && self.check_overlaps(id, arms, &guards);
        let mut otherwise = (0..arms.len()).filter(|&at| arms[at].guard.is_none());
        if let Some(first) = otherwise.next() {
            for second in otherwise {
                let (first, second) = (&arms[first], &arms[second]);
                let describe = |errors: &ArmErrors<'_>| errors.second_else(first, second);
                self.report_on_arms(id, Code::OverlappingGuards, second.span, describe);
            }
        } else if !overlaps {
            // Beside an overlap, a gap is mostly where the guard at fault should have been.
            self.check_gaps(id, arms, &guards)?;
        }
        Ok(())
    }

    fn check_gaps(
        &mut self,
        id: VertexId,
        arms: &mut [Arm],
        guards: &GuardCubes,
    ) -> Result<(), Exhausted> {
        let most =
            if guards.cubes.iter().any(|cube| self.has_derived(cube)) { usize::MAX } else { 1 };
        let gaps = cover::complement(&guards.cubes, most, &mut self.names.cx.guard_budget)?;
        if let Some(gap) = gaps.iter().find(|gap| self.is_possible(gap) != Some(false)) {
            let span = self.names.graph[id].span;
            self.report_on_arms(id, Code::IncompleteBranch, span, |errors| errors.gap(arms, gap));
        } else if !gaps.is_empty() {
            make_last_arm_else(arms);
            GuardCubes::assign(arms, &mut self.names.cx.guard_budget)?;
        }
        Ok(())
    }

    fn has_derived(&self, cube: &Cube) -> bool {
        let pins = self.names.graph.condition_bits.len();
        cube.literals().iter().any(|it| self.names.data.derived(pins, it.variable()).is_some())
    }

    /// Whether some values of the signals satisfy a cube; `None` if that is too costly to tell.
    fn is_possible(&mut self, cube: &Cube) -> Option<bool> {
        if !self.has_derived(cube) {
            return Some(true);
        }
        let (pins, data) = (self.names.graph.condition_bits.len(), &mut *self.names.data);
        let tested = |variable| match (
            data.derived(pins, variable),
            self.statuses.get(variable).map(|it| it.probe),
        ) {
            (Some(condition), _) => TestedBit::Computed(condition.value),
            (_, Some(Probe::Shown(bit))) => TestedBit::Microop(bit),
            _ => TestedBit::Condition(variable),
        };
        let literals: Vec<_> =
            cube.literals().iter().map(|it| (tested(it.variable()), it.value())).collect();
        data.solver.get_or_insert_default().is_satisfiable(&data.datapath, &literals)
    }

    /// Tells whether two arms that do different things share an input.
    fn check_overlaps(&mut self, id: VertexId, arms: &[Arm], guards: &GuardCubes) -> bool {
        let mut blamed = vec![false; arms.len()];
        for &(earlier, later) in &guards.pairs {
            let involved = [guards.owners[earlier], guards.owners[later]];
            let [first, second] = involved.map(|index| &arms[index]);
            let resolved = first.target != Target::Unknown && second.target != Target::Unknown;
            // One guard that is too wide meets many others, and is still one mistake.
            if resolved
                && !involved.iter().any(|&arm| blamed[arm])
                && (first.target != second.target || first.effects != second.effects)
                && let Some(witness) = guards.cubes[earlier].and(&guards.cubes[later])
                && self.is_possible(&witness) == Some(true)
            {
                involved.iter().for_each(|&arm| blamed[arm] = true);
                let describe = |errors: &ArmErrors<'_>| errors.overlap([first, second], &witness);
                self.report_on_arms(id, Code::OverlappingGuards, second.span, describe);
            }
        }
        blamed.contains(&true)
    }

    fn report_on_arms(
        &mut self,
        id: VertexId,
        code: Code,
        span: Span,
        describe: impl FnOnce(&ArmErrors<'_>) -> Diagnostic,
    ) {
        let (text, tree, graph) = (self.names.cx.text, self.names.cx.tree, self.names.graph);
        let (statuses, statement) = (&*self.statuses, self.statement(id));
        let errors = ArmErrors {
            text,
            tree,
            graph,
            statuses,
            data: self.names.data,
            vertex: &graph[id],
            statement,
        };
        let is_dropped = self.names.cx.would_drop(code, span);
        self.names.report(if is_dropped {
            Diagnostic::new(code, span, "")
        } else {
            describe(&errors)
        });
    }
}

/// The cube of a guard that joins a few literals with `&`, as most guards do.
fn short_conjunction(guard: &Guard) -> Option<Cube> {
    match guard {
        Guard::All(parts) if parts.len() <= MOST_SHORT_LITERALS => {
            let mut literals = SmallVec::<[_; MOST_SHORT_LITERALS]>::new();
            for part in parts {
                literals.push(sole_literal(part)?);
            }
            Cube::new(literals)
        }
        _ => sole_literal(guard).map(Cube::of),
    }
}

fn sole_literal(guard: &Guard) -> Option<Literal> {
    match guard {
        Guard::Cube(cube) if let &[literal] = cube.literals() => Some(literal),
        Guard::Not(inner) => sole_literal(inner).map(Literal::negated),
        _ => None,
    }
}

/// The cubes that `cover::complement` gives: for `a & b` they are `!a` and `a & !b`.
fn complement(cube: &Cube) -> SmallVec<[Cube; 1]> {
    let (literals, mut cubes) = (cube.literals(), SmallVec::with_capacity(cube.len()));
    for (at, literal) in literals.iter().enumerate() {
        cubes.push(match at {
            0 => Cube::of(literal.negated()),
            _ => Cube::of_distinct(literals[..at].iter().copied().chain([literal.negated()])),
        });
    }
    cubes
}
