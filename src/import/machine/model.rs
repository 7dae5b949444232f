//! The state table that KISS2 and every layout of a spreadsheet are read into.

use crate::diagnostic::Span;
use crate::import::signals::Signals;
use crate::logic::Cube;

pub struct StateTable<'a> {
    /// The file that the spans lie in.
    pub text: &'a str,
    pub origin: Origin,
    pub inputs: Signals,
    pub outputs: Signals,
    pub states: Vec<TableState>,
    pub reset: usize,
    /// The state that stands for `end`; it has no rows.
    pub end: Option<usize>,
    pub rows: Vec<StateRow>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Kiss2,
    Yosys,
    Table,
}

pub struct TableState {
    pub name: String,
    pub remarks: Vec<String>,
}

impl TableState {
    pub fn new(name: &str) -> Self {
        Self { name: name.to_owned(), remarks: Vec::new() }
    }
}

#[derive(Clone)]
pub struct StateRow {
    pub inputs: Cube,
    /// `None` stands for every state.
    pub state: Option<usize>,
    /// `None` leaves it unspecified.
    pub next: Option<usize>,
    /// The outputs that the row specifies.
    pub outputs: Cube,
    pub span: Span,
}

impl StateTable<'_> {
    /// The reset state, then the others in their order.
    pub fn states_from_reset(&self) -> impl Iterator<Item = usize> {
        let others = (0..self.states.len()).filter(|&state| state != self.reset);
        [self.reset].into_iter().chain(others)
    }
}
