//! A column for each signal, so that a recorded run is a stimulus file that tests itself.
//!
//! Cells are names and numbers, which hold no comma or quote and cannot begin a formula.

use std::io::{self, Write};

use super::Trace;
use crate::sim::{Cycle, SimModel, SimSignal};

enum CsvColumn<'a> {
    Number,
    Repeat,
    Vertex,
    Start,
    Signal(SimSignal<'a>),
    Stall,
}

pub struct Csv<'a> {
    model: SimModel<'a>,
    columns: Vec<(String, CsvColumn<'a>)>,
    /// Whether cycles that are alike take one row.
    folds: bool,
}

impl<'a> Csv<'a> {
    pub fn new(model: SimModel<'a>, has_starts: bool) -> Self {
        let graph = model.graph;
        let signals = SimSignal::all(graph);
        // A heading is a signal's before it is anything else, but only in the signal's own case.
        let own = |heading: &str, column| {
            let mut spellings = [heading.to_owned(), heading.to_uppercase()].into_iter();
            let free = spellings.find(|it| signals.iter().all(|signal| signal.name() != it));
            free.map(|heading| (heading, column))
        };
        let is_free = |heading| signals.iter().all(|it| !it.name().eq_ignore_ascii_case(heading));
        let mut columns = Vec::from_iter(own("cycle", CsvColumn::Number));
        columns.extend(own("vertex", CsvColumn::Vertex));
        if has_starts && is_free("start") {
            columns.push(("start".into(), CsvColumn::Start));
        }
        columns.extend(signals.iter().map(|&it| (it.name().into(), CsvColumn::Signal(it))));
        if model.unit.is_some_and(|unit| unit.layout.structure.has_extra_cycle()) {
            columns.extend(own("stall", CsvColumn::Stall));
        }
        let folds = is_free("repeat") && graph.operators().any(|(_, it)| it.cycles > 1);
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
                CsvColumn::Signal(it) => it.show_in(cycle),
                CsvColumn::Start => u8::from(cycle.inputs.start).to_string(),
                CsvColumn::Stall => u8::from(cycle.ports.stall).to_string(),
            });
            writeln!(out, "{}", cells.collect::<Vec<_>>().join(","))?;
        }
        Ok(())
    }
}
