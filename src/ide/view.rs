//! What the side panel shows: the flow chart and the unit's two tables.

use serde_json::{Value, json};

use super::{SourceFile, lens, message};
use crate::analysis::Design;
use crate::diagnostic::LineIndex;
use crate::graph::{SignalKind, Taken, VertexId};
use crate::report::document::ReportTable;
use crate::report::{chart, unit};

const MOST_ROWS: usize = 2_000;

/// The `View` of editors/vscode/src/view.ts, without its `version` and `trial`. `open_calls` names
/// the macro calls whose bodies are drawn. A faulty text has a chart of what can be read, and empty
/// tables.
pub fn view(source: &SourceFile, open_calls: &[String]) -> Value {
    let graph = &source.analysis.graph;
    let design = Design::new(&source.analysis, None);
    let built = design.as_ref().ok();
    let svg = chart::live(&source.analysis, built, open_calls);
    let notice = match (&design, &svg) {
        (Err(errors), _) => Some(message::why_not(source, errors)),
        (_, Err(too_large)) => Some(message::why_not(source, std::slice::from_ref(too_large))),
        _ => None,
    };
    let index = LineIndex::new(&source.analysis.text);
    let lines_of = |id: VertexId| {
        let span = source.statement_of(id).span;
        (!graph[id].is_added()).then(|| [index.line(span.start), index.line(span.end)])
    };
    let lines: Vec<_> = graph.vertex_ids().filter(|_| svg.is_ok()).map(lines_of).collect();
    let table = |rows: fn(&Design<'_>, usize) -> ReportTable| {
        table_json(&built.map_or_else(|| ReportTable::new([]), |design| rows(design, MOST_ROWS)))
    };
    let mut legend = unit::meanings(graph, SignalKind::Condition);
    legend.extend(unit::meanings(graph, SignalKind::Microop));
    legend.truncate(MOST_ROWS);
    json!({
        "title": graph.name,
        "summary": built.map(|it| lens::figures(it.choice, &it.unit)).unwrap_or_default(),
        "notice": notice,
        "svg": svg.ok(),
        "lines": lines,
        "memory": table(unit::memory_table),
        "transitions": table(unit::transition_table),
        "legend": legend,
    })
}

fn table_json(table: &ReportTable) -> Value {
    let rows = table
        .rows()
        .map(|row| json!({ "cells": row.cells().collect::<Vec<_>>(), "offset": row.offset }));
    json!({
        "columns": table.columns.iter().map(|column| &column.title).collect::<Vec<_>>(),
        "rows": rows.collect::<Vec<_>>(),
        "omitted": table.omitted,
    })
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
