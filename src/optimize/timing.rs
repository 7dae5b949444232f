//! Keeps the search from adding or removing a stall that the algorithm can notice.

use crate::analysis::{Analysis, Design};
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::graph::VertexId;
use crate::lint;
use crate::synth::{Choice, ControlUnit};

/// For each vertex that affects a condition which it tests next: whether a stall follows it.
///
/// With the stall the test sees the effect, and without it not, so this must stay as it is.
pub struct StaleTests(Vec<(VertexId, bool)>);

impl StaleTests {
    pub fn of(design: &Design<'_>) -> Self {
        let stale = lint::stale_vertices(design.graph).into_iter();
        Self(stale.map(|vertex| (vertex, design.unit.stalls_after(vertex))).collect())
    }

    pub fn relies_on_a_stall(&self) -> bool {
        self.0.iter().any(|&(_, stalls)| stalls)
    }

    pub fn first_vertex(&self) -> Option<VertexId> {
        self.0.first().map(|&(vertex, _)| vertex)
    }

    pub fn first_changed(&self, unit: &ControlUnit) -> Option<VertexId> {
        let changed = self.0.iter().find(|&&(vertex, stalls)| unit.stalls_after(vertex) != stalls);
        changed.map(|&(vertex, _)| vertex)
    }
}

pub fn refusal(analysis: &Analysis, vertex: VertexId, choice: Choice) -> Diagnostic {
    let vertex = &analysis.graph[vertex];
    let message = format!(
        "`{}` affects a condition that it tests next, so `{}` would change the behaviour",
        vertex.name,
        choice.name()
    );
    let mut error = Diagnostic::new(Code::StaleCondition, vertex.span, message);
    error.severity = Severity::Error;
    error.help("put a `nop` before the test, which then behaves alike in every structure")
}
