//! Bounded model checking and k-induction, which both unroll the circuit one cycle at a time.
//!
//! The base case asks whether a run from reset is bad in cycle k. The step case asks the same of a
//! run from any state that was good for k cycles. If there is no such run, and the base case holds
//! for the first k cycles, the property always holds. The copies of the circuit are hashed into one
//! graph, so whatever does not depend on an input folds to a constant and never reaches the solver.

use super::EngineResult;
use super::system::TransitionSystem;
use crate::logic::{Aig, AigLiteral, Budget, Exhausted, SatSolver};

pub struct Unrolling<'a> {
    system: &'a TransitionSystem,
    solver: SatSolver,
    /// The latches after the last cycle that is unrolled.
    state: Vec<AigLiteral>,
    /// The inputs of each cycle that is unrolled.
    inputs: Vec<Vec<AigLiteral>>,
    /// Whether that last cycle is bad, as long as this has not been decided.
    open_question: Option<AigLiteral>,
    /// The next k for which the step case is tried.
    next_try: usize,
}

impl<'a> Unrolling<'a> {
    pub fn from_reset(system: &'a TransitionSystem) -> Self {
        let (solver, state) =
            (SatSolver::new(Aig::default()), vec![AigLiteral::FALSE; system.next.len()]);
        Self { system, solver, state, inputs: Vec::new(), open_question: None, next_try: 0 }
    }

    pub fn from_anywhere(system: &'a TransitionSystem) -> Self {
        let mut unrolling = Self::from_reset(system);
        unrolling.state.fill_with(|| unrolling.solver.aig.input());
        unrolling
    }

    /// The cycles that are known or assumed to be good.
    pub fn depth(&self) -> usize {
        self.inputs.len() - usize::from(self.open_question.is_some())
    }

    /// The base case: a shortest counterexample, if one has at most `cycles` cycles.
    pub fn refute(&mut self, cycles: usize, budget: &mut Budget) -> EngineResult {
        while self.depth() < cycles {
            let bad = self.next_question(budget)?;
            if self.solver.solve(&[bad], budget)? {
                let values =
                    |inputs: &Vec<_>| inputs.iter().map(|&it| self.solver.value(it)).collect();
                return Ok(Some(self.inputs.iter().map(values).collect()));
            }
            self.assume_good();
        }
        Ok(None)
    }

    /// The step case: whether the property is k-inductive for some k up to `most`. What holds for one
    /// k holds for all greater ones, so most are skipped.
    pub fn is_inductive(&mut self, most: usize, budget: &mut Budget) -> Result<bool, Exhausted> {
        while self.depth() <= most {
            let bad = self.next_question(budget)?;
            if self.depth() == self.next_try {
                if !self.solver.solve(&[bad], budget)? {
                    return Ok(true);
                }
                self.next_try += 1 + self.next_try / 4;
            }
            self.assume_good();
        }
        Ok(false)
    }

    /// Whether the first cycle that is not known to be good is bad.
    fn next_question(&mut self, budget: &mut Budget) -> Result<AigLiteral, Exhausted> {
        if let Some(bad) = self.open_question {
            return Ok(bad);
        }
        budget.spend(8 + 2 * self.system.aig.node_count())?;
        let bad = self.add_cycle();
        Ok(*self.open_question.insert(bad))
    }

    fn assume_good(&mut self) {
        if let Some(bad) = self.open_question.take() {
            self.solver.add_clause([!bad]);
        }
    }

    /// Returns whether the new cycle is bad.
    fn add_cycle(&mut self) -> AigLiteral {
        let (system, aig) = (self.system, &mut self.solver.aig);
        let inputs: Vec<_> = system.input_nodes().map(|_| aig.input()).collect();
        let mut copies = [&[AigLiteral::TRUE], &inputs[..], &self.state].concat();
        for [a, b] in system.gates() {
            copies.push(aig.and(a.value_in(&copies), b.value_in(&copies)));
        }
        self.inputs.push(inputs);
        self.state = system.next.iter().map(|next| next.value_in(&copies)).collect();
        self.solver.add_clause([system.constraint.value_in(&copies)]);
        system.bad.value_in(&copies)
    }
}
