//! The test vectors of a bench: the levels to put on the input pins, and those to expect meanwhile.

use crate::analysis::Design;
use crate::circuit::expr::BitString;
use crate::diagnostic::{Code, Diagnostic, Span, limits};
use crate::graph::{Graph, Inputs, State, VertexId};
use crate::sim::{Cycle, Feed, InputSource, Runner};

/// One cycle, or several that are alike.
#[derive(Clone, PartialEq, Eq)]
pub struct TestVector {
    pub reset: bool,
    pub enable: bool,
    pub start: bool,
    /// Pin levels, like `microops`. Neither is empty, since no language has an empty vector.
    pub conditions: BitString,
    pub microops: BitString,
    /// The microoperation bits that may have either value.
    pub ignored: BitString,
    pub busy: bool,
    pub stall: bool,
    pub cycles: u64,
    vertex: Option<VertexId>,
}

/// Runs the graph, with the unit's stalls, and writes down what it shows.
pub struct Recorder<'a> {
    pub runner: Runner<'a>,
    pub steps: Vec<TestVector>,
    pub cycles: u64,
}

impl TestVector {
    pub fn describe(&self, graph: &Graph) -> String {
        let mut words = match self.vertex.filter(|_| self.busy) {
            Some(_) if self.stall => "stall".into(),
            Some(vertex) => format!("at {}", graph[vertex].name),
            None => "idle".into(),
        };
        for (cause, acts) in
            [("reset", self.reset), ("disabled", !self.enable), ("start", self.start)]
        {
            if acts {
                words = format!("{words}, {cause}");
            }
        }
        words
    }
}

impl<'a> Recorder<'a> {
    /// The unit has just been reset.
    pub fn new(design: &'a Design<'a>) -> Self {
        let feed = Feed::new(InputSource::Manual);
        let mut runner = Runner::new(design.graph, Some(&design.unit), feed);
        runner.cycle.state.control = design.graph.reset();
        Self { runner, steps: Vec::new(), cycles: 0 }
    }

    pub fn state(&self) -> &State {
        &self.runner.cycle.state.control
    }

    fn evaluate(&mut self, inputs: &Inputs) -> &mut Cycle {
        self.runner.cycle.inputs.clone_from(inputs);
        self.runner.evaluate()
    }

    /// Holds `inputs` for `cycles` cycles. They may lead to `never` only under reset.
    pub fn hold(&mut self, inputs: &Inputs, mut cycles: u64) -> Result<(), Box<Diagnostic>> {
        let graph = self.runner.graph;
        while cycles > 0 {
            // Outputs are not defined under conditions that lead to `never`, whatever else acts.
            let running = Inputs::running(inputs.conditions.clone());
            let is_undefined = *inputs != running && self.evaluate(&running).reaches_never;
            let cycle = self.evaluate(inputs);
            if cycle.reaches_never {
                return Err(lost());
            }
            if is_undefined {
                cycle.ports.microops.fill(None);
            }
            let length = cycle.length.min(cycles);
            cycle.length = length;
            self.steps.push(self.vector());
            self.runner.advance();
            (self.cycles, cycles) = (self.cycles.saturating_add(length), cycles - length);
            let width = graph.condition_bits.len().max(1) + graph.microop_bits.len().max(1);
            check_size(self.steps.len(), self.steps.len().saturating_mul(width), self.cycles)?;
        }
        Ok(())
    }

    fn vector(&self) -> TestVector {
        let Cycle { state, inputs, ports, length, .. } = &self.runner.cycle;
        let graph = self.runner.graph;
        let word = |width: usize, is_one: &dyn Fn(usize) -> bool| BitString {
            width: width.max(1) as u32,
            ones: (0..width).filter(|&bit| is_one(bit)).map(|bit| bit as u32).collect(),
        };
        let (conditions, microops) = (&inputs.conditions, &ports.microops);
        let is_high =
            |bit: usize| conditions[bit] != graph[graph.condition_bits[bit]].port.active_low;
        let shows_high = |bit: usize| microops[bit] == Some(!graph.port_of(bit as u32).active_low);
        TestVector {
            reset: inputs.reset,
            enable: inputs.enable,
            start: inputs.start,
            conditions: word(conditions.len(), &is_high),
            microops: word(microops.len(), &shows_high),
            ignored: word(microops.len(), &|bit| microops[bit].is_none()),
            busy: ports.busy,
            stall: ports.stall,
            cycles: *length,
            vertex: state.control.vertex,
        }
    }
}

/// Fails if a bench with so many steps, bits in them and cycles is past a limit.
pub fn check_size(steps: usize, bits: usize, cycles: u64) -> Result<(), Box<Diagnostic>> {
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
