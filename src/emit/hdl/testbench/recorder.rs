//! Runs the graph with the unit's stalls, and writes down a test vector for each step.

use super::lines::{TestVector, TourLine};
use super::pins::PinVector;
use crate::analysis::Design;
use crate::diagnostic::{Code, Diagnostic, Span, limits};
use crate::graph::{Inputs, State};
use crate::sim::{Cycle, Direction, Feed, InputSource, Runner};

pub type Recorded = Result<(), Box<Diagnostic>>;

pub struct Recorder<'a> {
    pub runner: Runner<'a>,
    pub inputs: PinVector<'a>,
    pub outputs: PinVector<'a>,
    /// The levels before the first line. They reset the unit, if it has a reset.
    pub opening: TestVector,
    pub lines: Vec<TourLine>,
    pub cycles: u64,
    /// Those in loops included.
    vectors: usize,
}

/// A point to which a recording can be cut back.
pub struct Checkpoint {
    cycle: Cycle,
    lines: usize,
    /// It may grow longer.
    last_line: Option<TourLine>,
    cycles: u64,
    vectors: usize,
}

impl<'a> Recorder<'a> {
    /// The unit has powered up, and had one edge with reset if it has one.
    pub fn new(design: &'a Design<'a>) -> Self {
        let graph = design.graph;
        let mut runner = Runner::new(graph, Some(&design.unit), Feed::new(InputSource::Manual));
        runner.cycle.state.control = graph.reset();
        runner.cycle.inputs.reset = graph.interface.has_reset;
        runner.evaluate().length = 1;
        let [inputs, outputs] =
            [Direction::Input, Direction::Output].map(|it| PinVector::new(graph, it));
        let opening = vector(&runner.cycle, &inputs, &outputs);
        if graph.interface.has_reset {
            runner.advance();
        }
        Self { runner, inputs, outputs, opening, lines: Vec::new(), cycles: 0, vectors: 0 }
    }

    pub fn state(&self) -> &State {
        &self.runner.cycle.state.control
    }

    fn evaluate(&mut self, inputs: &Inputs) -> &mut Cycle {
        self.runner.cycle.inputs.clone_from(inputs);
        self.runner.evaluate()
    }

    /// Holds `inputs`, and the data inputs of the runner's cycle, for `cycles` cycles. They may lead
    /// to `never` only under reset, and only without a data path, which would keep what happened.
    pub fn hold(&mut self, inputs: &Inputs, mut cycles: u64) -> Recorded {
        let has_data = self.runner.graph.datapath.is_built();
        while cycles > 0 {
            // Outputs are not defined under conditions that lead to `never`, whatever else acts.
            let running = Inputs::running(inputs.conditions.clone());
            let is_undefined = *inputs != running && self.evaluate(&running).reaches_never;
            let cycle = self.evaluate(inputs);
            if cycle.reaches_never || (is_undefined && has_data) {
                return Err(lost());
            }
            if is_undefined {
                cycle.ports.microops.fill(None);
            }
            let length = cycle.length.min(cycles);
            cycle.length = length;
            let vector = vector(&self.runner.cycle, &self.inputs, &self.outputs);
            match self.lines.last_mut() {
                // The pins may stay as they are while a register inside counts.
                Some(TourLine::Vector(last))
                    if has_data
                        && *last == (TestVector { cycles: last.cycles, ..vector.clone() }) =>
                {
                    last.cycles = last.cycles.saturating_add(length);
                }
                _ => {
                    self.lines.push(TourLine::Vector(vector));
                    self.vectors += 1;
                }
            }
            self.runner.advance();
            cycles -= length;
            self.count(length)?;
        }
        Ok(())
    }

    /// Has what was recorded since the checkpoint run so many `times` in all. The caller brings the
    /// runner's state up to date.
    pub fn repeat_since(&mut self, checkpoint: &Checkpoint, times: u64) -> Recorded {
        let body = self.lines.split_off(checkpoint.lines);
        self.lines.push(TourLine::Loop(body, times));
        self.count((self.cycles - checkpoint.cycles).saturating_mul(times - 1))
    }

    fn count(&mut self, cycles: u64) -> Recorded {
        self.cycles = self.cycles.saturating_add(cycles);
        let width = (self.inputs.width() + self.outputs.width()) as usize;
        check_size(self.vectors, self.vectors.saturating_mul(width), self.cycles)
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            cycle: self.runner.cycle.clone(),
            lines: self.lines.len(),
            last_line: self.lines.last().cloned(),
            cycles: self.cycles,
            vectors: self.vectors,
        }
    }

    pub fn restore(&mut self, checkpoint: Checkpoint) {
        self.lines.truncate(checkpoint.lines.saturating_sub(1));
        self.lines.extend(checkpoint.last_line);
        self.runner.cycle = checkpoint.cycle;
        (self.cycles, self.vectors) = (checkpoint.cycles, checkpoint.vectors);
    }
}

fn vector(cycle: &Cycle, inputs: &PinVector<'_>, outputs: &PinVector<'_>) -> TestVector {
    let ([conditions, _], [microops, ignored]) = (inputs.levels(cycle), outputs.levels(cycle));
    TestVector {
        reset: cycle.inputs.reset,
        enable: cycle.inputs.enable,
        start: cycle.inputs.start,
        conditions,
        microops,
        ignored,
        busy: cycle.ports.busy,
        stall: cycle.ports.stall,
        cycles: cycle.length,
        vertex: cycle.state.control.vertex,
    }
}

/// Fails if a bench with so many steps, bits in them and cycles is past a limit.
pub fn check_size(steps: usize, bits: usize, cycles: u64) -> Recorded {
    let sizes = [
        (steps as u64, limits::BENCH_STEPS),
        (bits as u64, limits::BENCH_SIZE),
        (cycles, limits::BENCH_TIME),
    ];
    let Some((_, limit)) = sizes.into_iter().find(|&(size, limit)| size > limit.max as u64) else {
        return Ok(());
    };
    let error = limit.exceeded("a tour of every transition", Span::default());
    Err(error.help("give long loops and delays a `const`, and shorten them with `-D`").into())
}

/// The error for a tour that does not go as it was planned.
pub fn lost() -> Box<Diagnostic> {
    let error =
        Diagnostic::new(Code::InternalError, Span::default(), "the test bench lost its way");
    error.help("this is a fault in gsac; please report it with this file").into()
}
