//! Draws a simulation as it runs.

use std::io::{self, Write};

use super::timing::{Sample, TimingDiagram};
use crate::sim::trace::Trace;
use crate::sim::{AssertionEvent, Cycle, SimModel};

/// A timing diagram, written when the run is over.
pub struct Diagram<'a> {
    model: SimModel<'a>,
    timing: TimingDiagram<'a>,
}

impl<'a> Diagram<'a> {
    pub fn new(model: SimModel<'a>) -> Self {
        Self { model, timing: TimingDiagram::new(model.graph) }
    }
}

impl Trace for Diagram<'_> {
    fn begin(&mut self, _: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }

    fn cycle(&mut self, cycle: &Cycle, _: &mut dyn Write) -> io::Result<()> {
        let vertex = &self.model.name_of(cycle.role);
        let Cycle { inputs, ports, data, length, .. } = cycle;
        self.timing.push(Sample { vertex, conditions: &inputs.conditions, ports, data }, *length);
        Ok(())
    }

    fn mark_failure(&mut self, text: &str, failure: AssertionEvent) {
        self.timing.mark_assertion(text, failure.trigger, failure.cycle, "fails");
    }

    fn end(&mut self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(self.timing.svg(None).as_bytes())
    }
}
