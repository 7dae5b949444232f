//! What the numbered variables of guards and cubes stand for.
//!
//! `logic` knows a variable only by its number. The condition bits come first. After them come the
//! statuses in the guard of an arm, and in the guard of an assertion the microoperation bits and
//! then the expressions that it observes.

use super::model::Graph;
use super::registers::{Status, StatusId};

/// A variable in the guard of an arm, or in a cube made from one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variable {
    /// An index into [`Graph::condition_bits`].
    Condition(u32),
    Status(StatusId),
}

/// A variable in the guard of an assertion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PortBit {
    /// An index into [`Graph::condition_bits`].
    Condition(u32),
    /// An index into [`Graph::microop_bits`]: the bit as its port shows it.
    Microop(u32),
    /// An index into `DataPath::observed`.
    Observed(u32),
}

impl Variable {
    pub fn number(self, graph: &Graph) -> u32 {
        match self {
            Self::Condition(bit) => bit,
            Self::Status(id) => (graph.condition_bits.len() + id.index()) as u32,
        }
    }
}

impl PortBit {
    pub fn number(self, graph: &Graph) -> u32 {
        match self {
            Self::Condition(bit) => bit,
            Self::Microop(bit) => graph.condition_bits.len() as u32 + bit,
            Self::Observed(index) => Self::Microop(graph.microop_range().end).number(graph) + index,
        }
    }
}

impl Graph {
    /// How many variables the guards of arms have: the condition bits and the statuses.
    pub fn variable_count(&self) -> usize {
        self.condition_bits.len() + self.statuses.len()
    }

    /// What a variable in the guard of an arm stands for.
    pub fn variable(&self, number: u32) -> Variable {
        match (number as usize).checked_sub(self.condition_bits.len()) {
            None => Variable::Condition(number),
            Some(index) => Variable::Status(StatusId::new(index)),
        }
    }

    /// The status that a variable in the guard of an arm stands for; `None` for a condition bit.
    pub fn status(&self, number: u32) -> Option<&Status> {
        match self.variable(number) {
            Variable::Condition(_) => None,
            Variable::Status(id) => self.statuses.get(id.index()),
        }
    }

    /// `ready`, `op[2]` for a bit of a field, or the name of a status.
    pub fn condition_name(&self, variable: u32) -> String {
        match self.variable(variable) {
            Variable::Status(id) => self.statuses[id.index()].name.to_string(),
            Variable::Condition(bit) => self[self.condition_bits[bit as usize]].bit_name(bit),
        }
    }

    /// What a variable in the guard of an assertion stands for.
    pub fn port_bit(&self, number: u32) -> PortBit {
        match number.checked_sub(self.condition_bits.len() as u32) {
            None => PortBit::Condition(number),
            Some(bit) if bit >= self.microop_range().end => {
                PortBit::Observed(bit - self.microop_range().end)
            }
            Some(bit) => PortBit::Microop(bit),
        }
    }
}
