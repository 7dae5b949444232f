//! Proves that a unit follows its graph, from every vertex and on every input.
//!
//! It shares no step with synthesis: it reads the unit as hardware does and the guards as they are
//! written. Statuses are inputs like any other, and both sides must make the same updates and wait
//! the same counts. So their registers and timers stay equal, and no count is ever run through.

mod fault;
mod rows;
mod words;

use rustc_hash::FxHashSet;

use super::decode::Next;
use super::unit::{Cell, ControlUnit, Jump};
use crate::diagnostic::Diagnostic;
use crate::graph::{Graph, Operator, Outputs, Target, VertexId};
use fault::{UnitFault, require};
use rows::RowProver;

pub fn against_graph(unit: &ControlUnit, graph: &Graph) -> Result<(), Box<Diagnostic>> {
    let span = graph.start_span();
    words::check_periphery(unit, graph).map_err(|fault| fault.at(&graph.name, span))?;
    let mut prover =
        Prover { unit, graph, rows: RowProver::new(unit, graph), proven: FxHashSet::default() };
    let span = graph.whenever.first().map_or(span, |arm| arm.span);
    prover.rows.whenever().map_err(|fault| fault.at("whenever", span))?;
    for (id, operator) in graph.operators() {
        prover.vertex(id, operator).map_err(|fault| fault.at(&graph[id].name, graph[id].span))?;
    }
    Ok(())
}

struct Prover<'a> {
    unit: &'a ControlUnit,
    graph: &'a Graph,
    rows: RowProver<'a>,
    /// Blocks of rows, by their range, with the vertex whose paths they were shown to be.
    proven: FxHashSet<(u32, u32, Target)>,
}

impl<'a> Prover<'a> {
    fn cell(&self, address: Option<u64>) -> Result<&'a Cell, UnitFault> {
        let fits = address.filter(|address| address >> self.unit.layout.address_width == 0);
        fits.and_then(|address| self.unit.cell_at(address))
            .ok_or(UnitFault::Mismatch("a cell is missing"))
    }

    fn vertex(&mut self, id: VertexId, operator: &Operator) -> Result<(), UnitFault> {
        let unit = self.unit;
        let cell = self.cell(unit.address_of(id))?;
        require(cell.role.vertex() == Some(id), "its cell belongs to another vertex")?;
        require(
            Some(id) != self.graph.start || cell.address == 0,
            "it is first, but not at address 0",
        )?;
        require(!unit.stalls(cell), "its cell stalls")?;
        words::check_word(unit, self.graph, cell, &operator.outputs, operator.cycles)?;
        let cell = match self.stall_after(cell) {
            Some(stall) => {
                require(unit.layout.structure.has_extra_cycle(), "a stall follows it")?;
                require(operator.next != Target::End, "a stall follows the last vertex")?;
                words::check_word(unit, self.graph, stall, &Outputs::default(), 1)?;
                stall
            }
            None => cell,
        };
        match unit.next(cell) {
            Next::Stop => require(operator.next == Target::End, "it stops too early"),
            Next::Count(address) => {
                let expected = operator.next.vertex().and_then(|next| unit.address_of(next));
                require(expected == Some(address), "it counts to the wrong address")
            }
            Next::Jump(code) => {
                let sources = unit.sources_reading(code);
                require(!sources.is_empty(), "no row reads its code")?;
                // The hardware joins all that match, so each must be right on its own.
                for source in sources {
                    if self.proven.insert((source.jumps.start, source.jumps.end, operator.next)) {
                        self.rows.follow(unit.jumps_of(source), operator.next)?;
                    }
                }
                Ok(())
            }
        }
    }

    /// The added cycle that follows a cell whatever the input.
    fn stall_after(&self, cell: &Cell) -> Option<&'a Cell> {
        let address = match self.unit.next(cell) {
            Next::Stop => return None,
            Next::Count(address) => address,
            Next::Jump(code) => match self.unit.sources_reading(code).as_slice() {
                [source] => match self.unit.jumps_of(source) {
                    [Jump { when, effects, to, address }]
                        if when.is_empty() && effects.is_empty() =>
                    {
                        to.role().and(Some(*address))?
                    }
                    _ => return None,
                },
                _ => return None,
            },
        };
        self.unit.cell_at(address).filter(|next| self.unit.stalls(next))
    }
}

#[cfg(test)]
mod tests;
