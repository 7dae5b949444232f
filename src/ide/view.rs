//! What the side panel shows: the flow chart and the unit's two tables.

use super::{SourceFile, lens};
use crate::analysis::Design;
use crate::diagnostic::{Diagnostic, Span};
use crate::graph::{Taken, VertexId};
use crate::report::document::ReportTable;
use crate::report::{chart, unit};

const MOST_ROWS: usize = 2_000;

pub struct View {
    pub title: String,
    pub summary: String,
    pub svg: Option<String>,
    /// The errors of the source, or the one reason why it cannot be drawn.
    pub problems: Vec<Diagnostic>,
    /// By vertex, if there is a picture: its statement, unless lowering added it.
    pub statements: Vec<Option<Span>>,
    pub memory: ReportTable,
    pub transitions: ReportTable,
}

/// A faulty text has a chart of what can be read, and empty tables.
/// `open_calls` names the macro calls whose bodies are drawn.
pub fn view(source: &SourceFile, open_calls: &[String]) -> View {
    let graph = &source.analysis.graph;
    let design = Design::new(&source.analysis, None);
    let built = design.as_ref().ok();
    let svg = chart::live(&source.analysis, built, open_calls);
    let table = |rows: fn(&Design<'_>, usize) -> ReportTable| {
        built.map_or_else(|| ReportTable::new([]), |design| rows(design, MOST_ROWS))
    };
    let statement = |id: VertexId| (!graph[id].is_added()).then(|| source.statement_of(id).span);
    let statements = graph.vertex_ids().filter(|_| svg.is_ok()).map(statement).collect();
    let problems = match (&design, &svg) {
        (Err(errors), _) => errors.clone(),
        (_, Err(too_large)) => vec![(**too_large).clone()],
        _ => Vec::new(),
    };
    View {
        title: graph.name.clone(),
        summary: built.map(|it| lens::figures(it.choice, &it.unit)).unwrap_or_default(),
        statements,
        memory: table(unit::memory_table),
        transitions: table(unit::transition_table),
        problems,
        svg: svg.ok(),
    }
}

/// What to highlight in the chart when the operator vertices `left` ran and `arms` were taken: the
/// `data-vertex` of each shape, and the `data-arc` of each route.
pub fn chart_marks(left: &[VertexId], arms: &[Taken]) -> (Vec<usize>, Vec<String>) {
    let mut vertices: Vec<usize> = left.iter().map(|id| id.index()).collect();
    let mut arcs: Vec<String> = vertices.iter().map(usize::to_string).collect();
    for arm in arms {
        arcs.push(match *arm {
            Taken::Whenever(index) => format!("w.{index}"),
            Taken::Arm { conditional, index } => {
                vertices.push(conditional.index());
                format!("{}.{index}", conditional.index())
            }
        });
    }
    vertices.sort_unstable();
    vertices.dedup();
    arcs.sort_unstable();
    (vertices, arcs)
}
