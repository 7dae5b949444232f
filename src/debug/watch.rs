//! Expressions that the user types: watches, and the conditions of breakpoints.
//!
//! The expression is added to the source as a line of its own, and that text is analysed again, so
//! it means just what it would mean there. The new line may move a signal between the control unit
//! and the data path, so the values of a cycle are carried over to the new graph by name.

use rustc_hash::FxHashMap;

use crate::analysis::Analysis;
use crate::datapath::{DataInputs, DataSignalId, Driver, Evaluator};
use crate::graph::{Claim, Graph, PortSignal, SignalKind};
use crate::logic::Guard;
use crate::sim::{Cycle, SimSignal};

/// The name of the wire that holds a watched value.
const WATCHED: &str = "gsac_watched_value";

pub struct Watch {
    /// That of the longer text. All the signals that the user wrote are inputs of its data path.
    graph: Graph,
    /// Each signal of that graph, with its twin in the running one.
    twins: Vec<(PortSignal, PortSignal)>,
    root: WatchRoot,
}

enum WatchRoot {
    Guard(Guard),
    Wire(DataSignalId),
}

impl Watch {
    /// A guard, as in an assertion. Here and below, an error is a sentence for the user.
    pub fn guard(analysis: &Analysis, written: &str) -> Result<Self, String> {
        let extended = extend(analysis, "assert", written);
        let mut graph = extended.map_err(|why| format!("This is no guard: {why}."))?;
        let is_new = |start: u32| start as usize > analysis.text.len();
        let added = graph.assertions.drain(..).find(|it| is_new(it.span.start));
        match added.map(|assertion| assertion.claim) {
            Some(Claim::Always(guard)) => Ok(Self::new(analysis, graph, WatchRoot::Guard(guard))),
            _ => Err("This is no guard.".into()),
        }
    }

    /// An expression of any width.
    pub fn value(analysis: &Analysis, written: &str) -> Result<Self, String> {
        Self::guard(analysis, written).or_else(|why| {
            // What keeps it from being a wire has kept it from being a guard too.
            let extended = extend(analysis, &format!("wire {WATCHED} ="), written);
            let graph = extended.map_err(|_| why.replacen("is no guard", "has no value", 1))?;
            let wire = graph.datapath.signal_ids().find(|&id| graph.datapath[id].name == WATCHED);
            Ok(Self::new(analysis, graph, WatchRoot::Wire(wire.ok_or("This has no value.")?)))
        })
    }

    fn new(analysis: &Analysis, mut graph: Graph, root: WatchRoot) -> Self {
        let running = SimSignal::all(&analysis.graph);
        let running: FxHashMap<_, _> = running.iter().map(|it| (it.name(), it.id())).collect();
        let twin = |signal: SimSignal<'_>| Some((signal.id(), *running.get(signal.name())?));
        let twins: Vec<_> = SimSignal::all(&graph).into_iter().filter_map(twin).collect();
        for &(own, _) in &twins {
            if let PortSignal::Data(id) = own {
                graph.datapath.signals[id.index()].driver = Driver::Input;
            }
        }
        graph.datapath.transfers.clear();
        graph.datapath.tests.clear();
        Self { graph, twins, root }
    }

    /// Its value in a cycle of the `running` graph. An output that is `*` counts as 0.
    pub fn shown(&self, running: &Graph, cycle: &Cycle) -> String {
        let own = self.evaluate(running, cycle);
        match self.root {
            WatchRoot::Guard(_) => u8::from(self.is_true_in(&own)).to_string(),
            WatchRoot::Wire(id) => SimSignal::Data(id, &self.graph.datapath[id]).show_in(&own),
        }
    }

    pub fn holds(&self, running: &Graph, cycle: &Cycle) -> bool {
        self.is_true_in(&self.evaluate(running, cycle))
    }

    fn is_true_in(&self, own: &Cycle) -> bool {
        match &self.root {
            WatchRoot::Guard(guard) => {
                guard.holds(&|it| own.level(self.graph.port_bit(it)) == Some(true))
            }
            WatchRoot::Wire(id) => !own.data[id.index()].is_zero(),
        }
    }

    /// The same cycle in terms of its own graph.
    fn evaluate(&self, running: &Graph, cycle: &Cycle) -> Cycle {
        let (datapath, mut own) = (&self.graph.datapath, Cycle::first(&self.graph));
        own.ports.microops = vec![Some(false); self.graph.microop_bits.len()];
        own.state.data.memories.clone_from(&cycle.state.data.memories);
        for &(signal, twin) in &self.twins {
            let value = SimSignal::of(running, twin).read(cycle).value;
            match SimSignal::of(&self.graph, signal) {
                SimSignal::Control(_, output) if output.kind == SignalKind::Microop => {
                    for (bit, place) in output.bits.clone().zip(0..) {
                        own.ports.microops[bit as usize] = Some(value.bit(place));
                    }
                }
                signal => signal.write(&value, &mut own.inputs.conditions, &mut own.data),
            }
        }
        let (conditions, microops) = (&own.inputs.conditions, &own.ports.microops);
        let inputs =
            DataInputs { values: &own.data, conditions, microops, start: cycle.inputs.start };
        let mut evaluator = Evaluator::new(datapath);
        evaluator.settle(&own.state.data, inputs);
        own.observed = evaluator.observed().collect();
        evaluator.show_signals(&own.state.data, &mut own.data);
        own
    }
}

/// The graph of the source with one more line, or the error in that line.
fn extend(analysis: &Analysis, statement: &str, written: &str) -> Result<Graph, String> {
    let line = written.split_whitespace().collect::<Vec<_>>().join(" ");
    let extended = analysis.of_edited(format!("{}\n{statement} {line}", analysis.text));
    match extended.errors.iter().find(|error| error.span.end as usize > analysis.text.len()) {
        Some(error) => Err(error.message.clone()),
        None => Ok(extended.graph),
    }
}
