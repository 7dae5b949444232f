//! Incremental SAT solving over an and-inverter graph, on a budget.
//!
//! The solver is batsat. A node gets its Tseitin clauses when a clause or an assumption first
//! reaches it, so a query costs only the cones that have been asked about.

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, lbool};

use super::{Aig, AigLiteral, Budget, Exhausted};

/// The steps charged for the clauses of a node, which bounds memory as well as time.
const NODE_STEPS: usize = 8;
/// The fewest steps that a conflict is taken to cost.
const CONFLICT_STEPS: usize = 100;

/// The solver tells its propagations only after a query, so during one its conflicts are counted.
struct ConflictsLeft(usize);

impl Callbacks for ConflictsLeft {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) {
            self.0 = self.0.saturating_sub(1);
        }
    }

    fn stop(&self) -> bool {
        self.0 == 0
    }
}

pub struct SatSolver {
    /// It may grow between queries.
    pub aig: Aig,
    solver: Solver<ConflictsLeft>,
    /// The solver's literal for each node that has its clauses.
    encoded: Vec<Option<Lit>>,
    /// The variables and propagations that a budget has paid for, in steps.
    paid: usize,
}

impl SatSolver {
    pub fn new(aig: Aig) -> Self {
        let mut solver = Solver::new(SolverOpts::default(), ConflictsLeft(0));
        let truth = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![truth]);
        Self { aig, solver, encoded: vec![Some(truth)], paid: 0 }
    }

    fn find(&self, literal: AigLiteral) -> Option<Lit> {
        let node = (*self.encoded.get(literal.node())?)?;
        Some(if literal.is_positive() { node } else { !node })
    }

    fn encode(&mut self, root: AigLiteral) -> Lit {
        self.encoded.resize(self.aig.node_count(), None);
        let mut pending = Vec::new();
        loop {
            if let Some(found) = self.find(root) {
                return found;
            }
            let node = pending.pop().unwrap_or(root.node());
            let fanins = self.aig.fanins()[node];
            if let Some(missing) = fanins.iter().flatten().find(|&&it| self.find(it).is_none()) {
                pending.extend([node, missing.node()]);
                continue;
            }
            let output = Lit::new(self.solver.new_var_default(), true);
            self.encoded[node] = Some(output);
            if let Some([Some(a), Some(b)]) = fanins.map(|it| it.map(|fanin| self.find(fanin))) {
                for mut clause in [vec![!output, a], vec![!output, b], vec![output, !a, !b]] {
                    self.solver.add_clause_reuse(&mut clause);
                }
            }
        }
    }

    pub fn add_clause(&mut self, literals: impl IntoIterator<Item = AigLiteral>) {
        let mut clause = literals.into_iter().map(|literal| self.encode(literal)).collect();
        self.solver.add_clause_reuse(&mut clause);
    }

    /// Whether the clauses and all `assumptions` can hold together.
    pub fn solve(
        &mut self,
        assumptions: &[AigLiteral],
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let assumptions: Vec<Lit> = assumptions.iter().map(|&it| self.encode(it)).collect();
        loop {
            budget.spend(4 + assumptions.len() / 2)?;
            // A conflict costs more in a larger problem.
            let variables = self.solver.num_vars() as usize;
            let conflicts = budget.left() / CONFLICT_STEPS.max(variables / 4);
            self.solver.cb_mut().0 = conflicts.max(CONFLICT_STEPS / 10);
            let before = self.solver.num_conflicts();
            let answer = self.solver.solve_limited(&assumptions);
            let conflicts = (self.solver.num_conflicts() - before) as usize;
            let total = NODE_STEPS * variables + self.solver.num_propagations() as usize;
            let steps = (total - self.paid).max(CONFLICT_STEPS * conflicts);
            self.paid = total;
            let payment = budget.spend(steps);
            // An answer is kept even if it overdrew the budget: the next query will stop.
            if answer != lbool::UNDEF {
                return Ok(answer == lbool::TRUE);
            }
            payment?;
        }
    }

    /// A literal's value after a satisfiable query. An input that no query has reached is 0.
    pub fn value(&self, literal: AigLiteral) -> bool {
        match self.find(literal) {
            Some(found) => self.solver.value_lit(found) == lbool::TRUE,
            None => !literal.is_positive(),
        }
    }

    /// Whether an unsatisfiable query needed this assumption.
    pub fn is_in_core(&self, assumption: AigLiteral) -> bool {
        self.find(assumption).is_some_and(|it| self.solver.unsat_core_contains_lit(!it))
    }
}
