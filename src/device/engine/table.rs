//! A Mealy machine with don't-cares, and what its output flip-flops can hold in each state.

use std::collections::VecDeque;

use super::bits::Ternary;
use crate::logic::{Budget, Cube, Exhausted, Literal};

/// A state that is entered in more ways than this keeps only what they have in common.
const MOST_SITUATIONS: usize = 24;

#[derive(Clone, Debug)]
pub struct Table {
    /// The variables from outside. Variable `inputs + n` reads the flip-flop of output `n`.
    pub inputs: usize,
    pub outputs: Vec<Output>,
    /// The outputs after this many are flip-flops that may be left out if nothing needs them.
    pub shown: usize,
    /// The rows of each state. Reset leads to state 0.
    pub states: Vec<Vec<Row>>,
    /// An input that leads from every state to one, and that may clear flip-flops as reset does.
    pub restart: Option<u32>,
    /// An output that is 1 only while the state stays, and then disables its flip-flops.
    pub pause: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    /// A port in gates. No wire may lead to it from an input that it does not depend on, since the
    /// circuit around the unit may lead it back there.
    Port,
    /// A signal in gates that only flip-flops read.
    Control,
    /// The rows give what the flip-flop takes at the clock edge.
    Registered { reset: bool },
    /// The same for an output that depends on the state alone, and is worked out a cycle early. It
    /// pauses with the state, and its port need not come straight from the flip-flop.
    Early { reset: bool },
}

/// Rows of one state may overlap where they agree. What no row says does not matter.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Row {
    pub when: Cube,
    pub next: Option<usize>,
    pub outputs: Ternary,
}

impl Output {
    pub fn reset(self) -> Option<bool> {
        match self {
            Self::Port | Self::Control => None,
            Self::Registered { reset } | Self::Early { reset } => Some(reset),
        }
    }
}

impl Table {
    /// The variable that reads the flip-flop of an output.
    pub fn feedback(&self, output: usize) -> u32 {
        (self.inputs + output) as u32
    }

    /// Whether the flip-flop of an output, or of a state bit after those, is the state's alone.
    pub fn follows_state(&self, root: usize) -> bool {
        matches!(self.outputs.get(root), None | Some(Output::Early { .. }))
    }

    /// What the output flip-flops hold after reset.
    pub fn reset_values(&self) -> Ternary {
        let values = self.outputs.iter().enumerate().filter_map(|(n, it)| Some((n, it.reset()?)));
        Ternary::of(self.outputs.len(), values)
    }

    /// What `stored` says of a literal.
    pub fn settles(&self, stored: &Ternary, literal: Literal) -> Option<bool> {
        let output = (literal.variable() as usize).checked_sub(self.inputs)?;
        Some(stored.get(output)? == literal.value())
    }

    pub fn allows(&self, stored: &Ternary, when: &Cube) -> bool {
        when.literals().iter().all(|&literal| self.settles(stored, literal) != Some(false))
    }

    /// By state, the values with which the output flip-flops may be found there: its situations.
    /// A state that cannot be reached has none.
    pub fn situations(&self, budget: &mut Budget) -> Result<Vec<Vec<Ternary>>, Exhausted> {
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
            is_widened[state] |= known.len() == MOST_SITUATIONS;
            if is_widened[state] {
                known.drain(..).for_each(|it| stored.widen(&it));
            }
            known.push(stored.clone());
            let rows = &self.states[state];
            let partial: Vec<&Row> = rows.iter().filter(|row| row.next.is_none()).collect();
            for row in rows.iter().filter(|row| self.allows(&stored, &row.when)) {
                budget.spend(1 + partial.len() + self.outputs.len() / 8)?;
                arrivals.extend(row.next.map(|next| (next, self.stores(&stored, row, &partial))));
            }
        }
        Ok(found)
    }

    /// What is sure to be in the flip-flops after `row`.
    fn stores(&self, stored: &Ternary, row: &Row, partial: &[&Row]) -> Ternary {
        let is_implied = |&literal: &Literal| {
            self.settles(stored, literal) == Some(true) || row.when.literals().contains(&literal)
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
