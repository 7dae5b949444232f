//! The state table of an incompletely specified Mealy machine, and a reachability analysis of its
//! output flip-flops.
//!
//! Some outputs are registered, and the logic may read those flip-flops like inputs. So it pays to
//! know which values they can hold in each state: all others are don't-cares.
//! [`StateTable::reachable_values`] over-approximates them by a fixed point over ternary vectors,
//! with widening where a state has too many.

use std::collections::VecDeque;

use super::bits::Ternary;
use crate::logic::{Budget, Cube, Exhausted, Literal};

/// A state with more reachable vectors than this keeps only their supercube.
const MOST_VECTORS: usize = 24;

#[derive(Clone, Debug, Default)]
pub struct StateTable {
    /// The number of primary inputs. The rows may also test flip-flops: see [`Operand`].
    pub inputs: usize,
    pub outputs: Vec<OutputKind>,
    /// The number of primary outputs, which come first. The others are internal flip-flops, which
    /// may be left out if nothing reads them.
    pub primary: usize,
    /// The rows of each state. Reset leads to state 0.
    pub states: Vec<Vec<TableRow>>,
    /// An input that leads from every state to the same one, and so may use the reset pins.
    pub restart: Option<u32>,
    /// An output that is 1 only while the state does not change. Its inverse is the clock enable of
    /// the state flip-flops, so their logic is free while it is 1.
    pub pause: Option<usize>,
    /// A registered output that its reset pin clears wherever a row with a next state says so. Only
    /// the other rows need logic.
    pub end_flag: Option<usize>,
    /// Outputs whose LUT also takes signals from outside the table, such as the reset, and how many.
    pub reserved_inputs: Vec<(usize, usize)>,
    /// By state, two fields that make good codes; empty if none are known.
    pub fields: Vec<(usize, usize)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutputKind {
    /// A combinational output port. No wire may lead to it from an input that it does not depend
    /// on, since the circuit around the unit could close a combinational loop.
    Port,
    /// A combinational signal that only flip-flops read.
    Control,
    /// A registered output, with its reset value. The rows give what it takes at the clock edge.
    Registered(bool),
    /// A Moore output that is computed a cycle early and registered, with its reset value. It
    /// shares the clock enable of the state, and its port need not come straight from it.
    Retimed(bool),
}

/// Rows of one state may overlap where they agree. What no row specifies is a don't-care.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TableRow {
    pub when: Cube,
    pub next: Option<usize>,
    pub outputs: Ternary,
}

/// What a variable of the logic stands for. Cubes and LUTs know it only by its number: the primary
/// inputs come first, then the flip-flops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Input(usize),
    /// The flip-flop of this output; after the outputs come the state bits.
    FlipFlop(usize),
}

impl Operand {
    pub fn numbered(number: u32, inputs: usize) -> Self {
        (number as usize).checked_sub(inputs).map_or(Self::Input(number as usize), Self::FlipFlop)
    }

    pub fn number(self, inputs: usize) -> u32 {
        match self {
            Self::Input(input) => input as u32,
            Self::FlipFlop(output) => (inputs + output) as u32,
        }
    }
}

impl OutputKind {
    pub fn reset(self) -> Option<bool> {
        match self {
            Self::Port | Self::Control => None,
            Self::Registered(reset) | Self::Retimed(reset) => Some(reset),
        }
    }
}

impl StateTable {
    /// Whether a flip-flop is a function of the state alone: a state bit or a retimed output.
    pub fn follows_state(&self, root: usize) -> bool {
        matches!(self.outputs.get(root), None | Some(OutputKind::Retimed { .. }))
    }

    /// What the output flip-flops hold after reset.
    pub fn reset_values(&self) -> Ternary {
        let values = self.outputs.iter().enumerate().filter_map(|(n, it)| Some((n, it.reset()?)));
        Ternary::of(self.outputs.len(), values)
    }

    /// The value of a literal when the output flip-flops hold `stored`, if that decides it.
    fn evaluate(&self, stored: &Ternary, literal: Literal) -> Option<bool> {
        match Operand::numbered(literal.variable(), self.inputs) {
            Operand::Input(_) => None,
            Operand::FlipFlop(output) => Some(stored.get(output)? == literal.value()),
        }
    }

    /// Whether a row with this cube can apply while the output flip-flops hold `stored`.
    pub fn allows(&self, stored: &Ternary, when: &Cube) -> bool {
        when.literals().iter().all(|&literal| self.evaluate(stored, literal) != Some(false))
    }

    /// By state, cubes that contain every value that the output flip-flops can hold there. A state
    /// that cannot be reached has none.
    pub fn reachable_values(&self, budget: &mut Budget) -> Result<Vec<Vec<Ternary>>, Exhausted> {
        let mut found: Vec<Vec<Ternary>> = vec![Vec::new(); self.states.len()];
        let mut is_widened = vec![false; self.states.len()];
        let mut arrivals = VecDeque::from([(0, self.reset_values())]);
        while let Some((state, mut stored)) = arrivals.pop_front() {
            let known = &mut found[state];
            budget.spend(1 + known.len())?;
            if known.iter().any(|it| it.contains(&stored)) {
                continue;
            }
            known.retain(|it| !stored.contains(it));
            is_widened[state] |= known.len() == MOST_VECTORS;
            if is_widened[state] {
                known.drain(..).for_each(|it| stored.widen(&it));
            }
            known.push(stored.clone());
            let rows = &self.states[state];
            let partial: Vec<&TableRow> = rows.iter().filter(|row| row.next.is_none()).collect();
            for row in rows.iter().filter(|row| self.allows(&stored, &row.when)) {
                budget.spend(1 + partial.len() + self.outputs.len() / 8)?;
                arrivals
                    .extend(row.next.map(|next| (next, self.stored_after(&stored, row, &partial))));
            }
        }
        Ok(found)
    }

    /// What is sure to be in the flip-flops after `row`.
    fn stored_after(&self, stored: &Ternary, row: &TableRow, partial: &[&TableRow]) -> Ternary {
        let is_implied = |&literal: &Literal| {
            self.evaluate(stored, literal) == Some(true) || row.when.literals().contains(&literal)
        };
        let mut outputs = row.outputs.clone();
        for other in partial.iter().filter(|it| it.when.literals().iter().all(is_implied)) {
            outputs.narrow(&other.outputs);
        }
        self.registered(&outputs)
    }

    /// The part of a row's outputs that goes to flip-flops.
    pub fn registered(&self, outputs: &Ternary) -> Ternary {
        let kept = outputs.fixed().filter(|&(n, _)| self.outputs[n].reset().is_some());
        Ternary::of(self.outputs.len(), kept)
    }
}
