//! A column for each signal, so that a recorded run is a stimulus file that tests itself.
//!
//! Cells are names and numbers, which hold no comma or quote and cannot begin a formula.

use std::io::{self, Write};

use super::Trace;
use crate::graph::{Signal, SignalKind};
use crate::sim::{Cycle, SimModel, values};

enum CsvColumn<'a> {
    Number,
    Repeat,
    Vertex,
    Signal(&'a Signal),
    Stall,
}

pub struct Csv<'a> {
    model: SimModel<'a>,
    columns: Vec<(String, CsvColumn<'a>)>,
    /// Whether cycles that are alike take one row.
    folds: bool,
}

impl<'a> Csv<'a> {
    pub fn new(model: SimModel<'a>) -> Self {
        let graph = model.graph;
        // A heading is a signal's before it is anything else, but only in the signal's own case.
        let own = |heading: &str, column| {
            let mut spellings = [heading.to_owned(), heading.to_uppercase()].into_iter();
            let free = spellings.find(|it| graph.signals.iter().all(|signal| signal.name != *it));
            free.map(|heading| (heading, column))
        };
        let signals =
            graph.signals_of(SignalKind::Condition).chain(graph.signals_of(SignalKind::Microop));
        let mut columns = Vec::new();
        columns.extend(
            own("cycle", CsvColumn::Number).into_iter().chain(own("vertex", CsvColumn::Vertex)),
        );
        columns.extend(signals.map(|signal| (signal.name.to_string(), CsvColumn::Signal(signal))));
        if model.unit.is_some_and(|unit| unit.layout.structure.has_extra_cycle()) {
            columns.extend(own("stall", CsvColumn::Stall));
        }
        let is_free = graph.signals.iter().all(|it| !it.name.eq_ignore_ascii_case("repeat"));
        let folds = is_free && graph.operators().any(|(_, operator)| operator.cycles > 1);
        if folds {
            columns.push(("repeat".into(), CsvColumn::Repeat));
        }
        Self { model, columns, folds }
    }
}

impl Trace for Csv<'_> {
    fn begin(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let headings: Vec<_> = self.columns.iter().map(|(heading, _)| heading.as_str()).collect();
        writeln!(out, "{}", headings.join(","))
    }

    fn cycle(&mut self, cycle: &Cycle, out: &mut dyn Write) -> io::Result<()> {
        for later in 0..if self.folds { 1 } else { cycle.length } {
            let cells = self.columns.iter().map(|(_, column)| match column {
                CsvColumn::Number => (cycle.number + later).to_string(),
                CsvColumn::Repeat => cycle.length.to_string(),
                CsvColumn::Vertex => self.model.name_of(cycle.role),
                CsvColumn::Signal(it) => values::shown_pattern(it, values::during(cycle, it)),
                CsvColumn::Stall => u8::from(cycle.ports.stall).to_string(),
            });
            writeln!(out, "{}", cells.collect::<Vec<_>>().join(","))?;
        }
        Ok(())
    }
}
