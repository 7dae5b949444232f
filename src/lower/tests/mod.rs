//! Lowered graphs, run by the interpreter. Every expected trace is worked out from the manual.

mod ports;
mod reuse;
mod shapes;
mod spellings;

use crate::analysis::Analysis;
use crate::graph::{Graph, Inputs};

const SIGNALS: &str = "microops a, b, c, d\nconditions x, y\n";

/// `source` may use the outputs `a` to `d` and the conditions `x` and `y`.
fn analysed(source: &str) -> Analysis {
    let analysis = Analysis::new(format!("{SIGNALS}{source}"), "test");
    assert_eq!(analysis.errors, [], "{source}");
    analysis
}

fn lowered(source: &str) -> Graph {
    analysed(source).graph
}

/// Each word of `inputs` names the conditions that are 1 in one cycle. Each word of the result names
/// the output bits that are 1, in capitals if they do not matter; it is `-` for none, and ends in
/// `.` when the unit is idle.
fn trace(source: &str, inputs: &str) -> String {
    let graph = lowered(source);
    let mut state = graph.started();
    let words = inputs.split(' ').map(|word| {
        let is_set = |bit| word.contains(&graph.condition_name(bit));
        let conditions = (0..graph.condition_bits.len() as u32).map(is_set).collect();
        let cycle = graph.step(&state, &Inputs::running(conditions));
        state = cycle.next.unwrap();
        let names = cycle.ports.microops.iter().zip(0..).map(|(level, bit)| match level {
            Some(true) => graph.microop_name(bit),
            Some(false) => String::new(),
            None => graph.microop_name(bit).to_uppercase(),
        });
        let shown = names.chain((!cycle.ports.busy).then(|| ".".into())).collect::<String>();
        if shown.is_empty() { "-".into() } else { shown }
    });
    words.collect::<Vec<_>>().join(" ")
}

/// Runs with all conditions at 0 for as many cycles as `expected` has words.
#[track_caller]
fn assert_runs(source: &str, expected: &str) {
    let inputs = vec!["-"; expected.split(' ').count()].join(" ");
    assert_eq!(trace(source, &inputs), expected);
}
