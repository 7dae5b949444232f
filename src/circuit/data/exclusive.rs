//! Shows that no two of some transfers ever happen in the same cycle, from the paths of the graph
//! or from their guards.

use rustc_hash::FxHashSet;

use crate::circuit::one_hot::successors_first;
use crate::datapath::{Arithmetic, ExprId, Op, Solver, TestedBit};
use crate::graph::{Arm, Graph, Level, Outputs, Target};
use crate::logic::Budget;

/// The vertices that all questions about one graph may visit. After that the answer is no.
const STEPS: usize = 50_000_000;

/// No more transfers than this are compared in pairs.
const MOST_PAIRED: usize = 16;

pub struct Exclusion<'a> {
    graph: &'a Graph,
    /// The conditionals, each after those that it leads to.
    conditionals: Vec<usize>,
    budget: Budget,
    solver: Solver,
}

impl<'a> Exclusion<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let mut conditionals = successors_first(graph);
        // Those that were left out have no arm to a vertex, and no arm leads to them.
        conditionals.extend(conditionals.len()..graph.vertices.len());
        conditionals.retain(|&index| graph.vertices[index].is_conditional());
        Self { graph, conditionals, budget: Budget::new(STEPS), solver: Solver::default() }
    }

    /// Whether at most one of these bits of the graph's data path is sure to be 1 in any cycle.
    pub fn holds(&mut self, enables: &[ExprId]) -> bool {
        if self.share_no_path(enables) {
            return true;
        }
        let mut pairs = (0..enables.len()).flat_map(|at| (0..at).map(move |other| [at, other]));
        enables.len() <= MOST_PAIRED
            && pairs.all(|pair| {
                let pair = pair.map(|at| enables[at]);
                let both = pair.map(|enable| (TestedBit::Computed(enable), true));
                self.share_no_path(&pair)
                    || self.solver.is_satisfiable(&self.graph.datapath, &both) == Some(false)
            })
    }

    /// Whether each needs a microoperation, and no vertex with its way out sets two of those.
    fn share_no_path(&mut self, enables: &[ExprId]) -> bool {
        let (graph, mut bits) = (self.graph, FxHashSet::default());
        for &enable in enables {
            if !self.needed_microop(enable).is_some_and(|bit| bits.insert(bit)) {
                return false;
            }
        }
        if self.budget.spend(graph.vertices.len()).is_err() {
            return false;
        }
        let count = |outputs: &Outputs| outputs.iter().filter(|(it, _)| bits.contains(it)).count();
        // By conditional: the most of the bits that a path from it sets.
        let mut most = vec![0; graph.vertices.len()];
        let from =
            |most: &[usize], target: Target| target.vertex().map_or(0, |id| most[id.index()]);
        let by_arms = |most: &[usize], arms: &[Arm]| {
            let counts = arms.iter().map(|it| count(&it.effects.outputs) + from(most, it.target));
            counts.max().unwrap_or(0)
        };
        for &index in &self.conditionals {
            most[index] = by_arms(&most, graph.vertices[index].arms());
        }
        let by_whenever = by_arms(&most, &graph.whenever);
        let mut operators = graph.operators();
        operators.all(|(_, it)| count(&it.outputs) + from(&most, it.next).max(by_whenever) <= 1)
    }

    /// A microoperation bit without which `enable` is 0, and which is 1 only where it is set.
    fn needed_microop(&self, enable: ExprId) -> Option<u32> {
        let exprs = &self.graph.datapath.exprs;
        let plain = |id: ExprId| match exprs[id].op {
            Op::Microops(bit)
                if self.graph.default_level(bit) == Some(Level::Zero)
                    && !self.graph.port_of(bit).registered =>
            {
                Some(bit)
            }
            _ => None,
        };
        match exprs[enable].op {
            Op::Arithmetic(Arithmetic::And, left, right) => plain(left).or(plain(right)),
            _ => plain(enable),
        }
    }
}
