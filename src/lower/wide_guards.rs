//! Turns guards that would multiply the rows of the table into conditions of their own.
//!
//! A row is a cube, and the complement of `r0 & m0 | r1 & m1 | …` over n pairs has 2^n of those. So
//! has a `priority` with one such pair in each arm, or a run of `if`s. Where the rows far outnumber
//! the literals that are written, the data path computes each guard, and the table tests one bit.

use rustc_hash::FxHashSet;

use super::{Context, DataBuilder, FlowGraph, StatusTable};
use crate::datapath::{Arithmetic, ExprId, Op};
use crate::diagnostic::limits;
use crate::graph::{Arm, Graph, GuardCubes, Origin, Probe, Target, VertexId};
use crate::logic::{Budget, Cube, Exhausted, Guard, Literal};

/// A table is left as it is up to so many rows, or so many for each literal that is written.
const FEW_ROWS: usize = 128;
const ROWS_FOR_A_LITERAL: usize = 4;
/// A unit with no more signal bits may be meant for a GAL, which has no data path.
const MOST_GAL_PINS: usize = 21;
/// The steps for finding out whether some guards are wide, besides those that grow with their size.
const TRIAL_STEPS: usize = 200_000;

/// The size of some guards as they are written.
#[derive(Default)]
struct WrittenSize {
    literals: usize,
    variables: FxHashSet<u32>,
}

impl WrittenSize {
    fn add(&mut self, arms: &[Arm]) {
        for guard in arms.iter().filter_map(|arm| arm.guard.as_ref()) {
            guard.for_each_variable(&mut |variable| {
                self.literals += 1;
                self.variables.insert(variable);
            });
        }
    }

    fn most_rows(&self) -> usize {
        FEW_ROWS.max(ROWS_FOR_A_LITERAL * self.literals)
    }

    /// An estimate of the rows is exact if no variable is read twice.
    fn surely_exceeds_limit(&self, estimate: usize) -> bool {
        estimate > limits::TABLE_ROWS.max && self.variables.len() == self.literals
    }
}

pub(super) struct WideGuards<'w> {
    pub graph: &'w Graph,
    pub data: &'w mut DataBuilder,
    pub statuses: &'w StatusTable,
}

fn may_have_wide_guards(graph: &Graph, data: &DataBuilder) -> bool {
    !data.signals.is_empty()
        || graph.condition_bits.len() + graph.microop_bits.len() > MOST_GAL_PINS
}

fn is_compound(arm: &Arm) -> bool {
    arm.guard.as_ref().is_some_and(|guard| guard.size() > 1)
}

/// For guards that cover every input by their meaning, which the control unit cannot know.
pub(super) fn make_last_arm_else(arms: &mut [Arm]) {
    if let Some(last) = arms.last_mut() {
        let written = last.guard.take().map(Box::new);
        last.wide_guard = last.wide_guard.take().or(written);
    }
}

impl WideGuards<'_> {
    /// Replaces the guards of one conditional, or of the `whenever` lines, if they are wide.
    pub fn replace_if_wide(&mut self, arms: &mut [Arm], budget: &mut Budget) {
        let (mut estimate, mut before) = (0_usize, 1_usize);
        for arm in arms.iter() {
            let (holds, fails) = arm.guard.as_ref().map_or((1, 1), cube_counts);
            estimate = estimate.saturating_add(before.saturating_mul(holds));
            before = before.saturating_mul(fails);
        }
        if estimate <= FEW_ROWS
            || !arms.iter().any(is_compound)
            || !may_have_wide_guards(self.graph, self.data)
        {
            return;
        }
        let mut size = WrittenSize::default();
        size.add(arms);
        if 1 << size.variables.len().min(31) <= size.most_rows() || estimate <= size.most_rows() {
            return;
        }
        if size.variables.len() < size.literals {
            let steps = budget.left().min(TRIAL_STEPS + 64 * size.literals * arms.len());
            let fits = GuardCubes::assign(arms, &mut Budget::new(steps)).is_ok();
            if fits && arms.iter().map(|arm| arm.cubes.len()).sum::<usize>() <= size.most_rows() {
                return;
            }
            // A text full of such guards must not take longer than any other.
            budget.spend(steps / 8).ok();
        }
        self.data.has_unbounded_guards |= size.surely_exceeds_limit(estimate);
        self.replace(arms);
    }

    fn replace(&mut self, arms: &mut [Arm]) {
        for arm in arms.iter_mut().filter(|arm| is_compound(arm)) {
            let Some(written) = arm.guard.take() else { continue };
            let (value, text) = (self.expression(&written), self.text(&written, false));
            arm.guard = Some(self.data.condition(
                self.graph.condition_bits.len(),
                value,
                arm.span,
                || text.into(),
            ));
            arm.wide_guard = Some(Box::new(written));
        }
    }

    fn expression(&mut self, guard: &Guard) -> ExprId {
        let (operation, operands): (_, Vec<_>) = match guard {
            Guard::Cube(cube) => {
                (Arithmetic::And, cube.literals().iter().map(|&it| self.literal(it)).collect())
            }
            Guard::Not(inner) => {
                let inner = self.expression(inner);
                return self.data.datapath.exprs.not(inner);
            }
            Guard::All(parts) => {
                (Arithmetic::And, parts.iter().map(|it| self.expression(it)).collect())
            }
            Guard::Any(parts) => {
                (Arithmetic::Or, parts.iter().map(|it| self.expression(it)).collect())
            }
        };
        let exprs = &mut self.data.datapath.exprs;
        let neutral = exprs.constant(operation == Arithmetic::And, 1);
        operands
            .into_iter()
            .fold(neutral, |joined, operand| exprs.arithmetic(operation, joined, operand))
    }

    fn literal(&mut self, literal: Literal) -> ExprId {
        let variable = literal.variable();
        let derived =
            self.data.derived(self.graph.condition_bits.len(), variable).map(|it| it.value);
        let exprs = &mut self.data.datapath.exprs;
        let bit = derived.unwrap_or_else(|| match self.statuses.get(variable).map(|it| it.probe) {
            Some(Probe::Shown(bit)) => exprs.add(1, Op::Microops(bit)),
            _ => exprs.add(1, Op::Conditions(variable)),
        });
        if literal.value() { bit } else { exprs.not(bit) }
    }

    /// `is_operand` brackets it if it has several parts.
    fn text(&self, guard: &Guard, is_operand: bool) -> String {
        let (operator, parts): (_, Vec<_>) = match guard {
            Guard::Cube(cube) => (
                " & ",
                cube.literals()
                    .iter()
                    .map(|&it| self.data.literal_text(self.graph, self.statuses, it))
                    .collect(),
            ),
            Guard::Not(inner) => return format!("!{}", self.text(inner, true)),
            Guard::All(parts) => (" & ", parts.iter().map(|it| self.text(it, true)).collect()),
            Guard::Any(parts) => (" | ", parts.iter().map(|it| self.text(it, false)).collect()),
        };
        match &parts[..] {
            [] => u8::from(!matches!(guard, Guard::Any(_))).to_string(),
            [_, _, ..] if is_operand => format!("({})", parts.join(operator)),
            _ => parts.join(operator),
        }
    }
}

/// How many disjoint cubes a guard has where it holds and where it fails, if no variable repeats.
fn cube_counts(guard: &Guard) -> (usize, usize) {
    let and = |(holds, fails): (usize, usize), next: (usize, usize)| {
        (holds.saturating_mul(next.0), fails.saturating_add(holds.saturating_mul(next.1)))
    };
    let not = |(holds, fails)| (fails, holds);
    match guard {
        Guard::Cube(cube) => (1, cube.len()),
        Guard::Not(inner) => not(cube_counts(inner)),
        Guard::All(parts) => parts.iter().map(cube_counts).fold((1, 0), and),
        Guard::Any(parts) => not(parts.iter().map(cube_counts).map(not).fold((1, 0), and)),
    }
}

/// Replaces the guards of conditionals that follow each other in one cycle, if they are wide together.
pub(super) fn replace_in_sequences(
    cx: &mut Context<'_>,
    flow: &mut FlowGraph,
    data: &mut DataBuilder,
    statuses: &StatusTable,
) {
    let graph = &flow.graph;
    let has_compound = |id: &VertexId| {
        graph[*id].origin != Origin::Control && graph[*id].arms().iter().any(is_compound)
    };
    if !may_have_wide_guards(graph, data)
        || cx.diagnostics.has_errors()
        || !flow.conditionals.iter().any(has_compound)
    {
        return;
    }
    let (counts, mut budget) = (path_counts(flow), Budget::new(limits::GUARD_WORK.max / 8));
    let mut wide = FxHashSet::default();
    // The first conditional of a sequence mostly stands first, and settles those behind it.
    for &root in &flow.conditionals {
        let (written, replaced) = counts[root.index()];
        if written <= FEW_ROWS || written / 4 < replaced || wide.contains(&root) {
            continue;
        }
        let Ok((members, size)) = sequence(graph, root, &mut budget) else { break };
        if has_more_paths(graph, root, size.most_rows(), &mut budget) == Ok(true) {
            data.has_unbounded_guards |= size.surely_exceeds_limit(written);
            wide.extend(members);
        }
    }
    let wide: Vec<_> = flow
        .conditionals
        .iter()
        .copied()
        .filter(|id| wide.contains(id) && has_compound(id))
        .collect();
    for id in wide {
        let mut arms = flow.graph[id].arms().to_vec();
        WideGuards { graph: &flow.graph, data, statuses }.replace(&mut arms);
        // The guards covered every input, which their conditions no longer show.
        if arms.iter().all(|arm| arm.guard.is_some()) {
            make_last_arm_else(&mut arms);
        }
        if GuardCubes::assign(&mut arms, &mut cx.guard_budget).is_ok() {
            flow.vertex_mut(id).arms_mut().clone_from_slice(&arms);
        }
    }
}

/// By vertex: for a conditional, bounds on the paths from it, as it is and with one cube for each arm.
fn path_counts(flow: &FlowGraph) -> Vec<(usize, usize)> {
    let (graph, is_conditional) = (&flow.graph, flow.conditional_marks());
    let (mut counts, mut is_due) = (vec![(0, 0); graph.vertices.len()], is_conditional.clone());
    let mut open = flow.conditionals.clone();
    while let Some(&id) = open.last() {
        if is_due[id.index()] {
            let (waiting, arms) = (open.len(), graph[id].arms());
            open.extend(
                arms.iter().filter_map(|arm| arm.target.vertex()).filter(|to| is_due[to.index()]),
            );
            if open.len() > waiting {
                continue;
            }
            let (mut written, mut replaced) = (0_usize, 0_usize);
            for arm in arms {
                let next = arm.target.vertex().filter(|to| is_conditional[to.index()]);
                let behind: (usize, usize) = next.map_or((1, 1), |to| counts[to.index()]);
                written = written.saturating_add(behind.0.saturating_mul(arm.cubes.len()));
                replaced = replaced.saturating_add(behind.1);
            }
            (counts[id.index()], is_due[id.index()]) = ((written, replaced), false);
        }
        open.pop();
    }
    counts
}

/// The conditionals that `root` leads to within a cycle.
fn sequence(
    graph: &Graph,
    root: VertexId,
    budget: &mut Budget,
) -> Result<(FxHashSet<VertexId>, WrittenSize), Exhausted> {
    let (mut members, mut size, mut open) =
        (FxHashSet::default(), WrittenSize::default(), vec![root]);
    while let Some(id) = open.pop() {
        if graph[id].is_conditional() && members.insert(id) {
            size.add(graph[id].arms());
            open.extend(graph[id].targets().filter_map(Target::vertex));
        }
    }
    budget.spend(size.literals + members.len())?;
    Ok((members, size))
}

/// Whether more than `most` paths from `root` do not contradict themselves.
fn has_more_paths(
    graph: &Graph,
    root: VertexId,
    most: usize,
    budget: &mut Budget,
) -> Result<bool, Exhausted> {
    let (mut paths, mut open) = (0, vec![(Target::Vertex(root), Cube::default())]);
    while let Some((target, tests)) = open.pop().filter(|_| paths <= most) {
        let arms = target.vertex().map_or(&[][..], |id| graph[id].arms());
        paths += usize::from(arms.is_empty());
        for arm in arms {
            budget.spend(arm.cubes.len() * tests.weight())?;
            open.extend(arm.cubes.iter().filter_map(|cube| Some((arm.target, tests.and(cube)?))));
        }
    }
    Ok(paths > most)
}
