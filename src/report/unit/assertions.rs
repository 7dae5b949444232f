//! The report's table of assertions and their verdicts.

use crate::analysis::Design;
use crate::diagnostic::LineIndex;
use crate::graph::AssertionKind;
use crate::prove;
use crate::report::document::{Heading, Report, ReportTable};
use crate::report::notation::one_line;

pub fn add_assertions(report: &mut Report, design: &Design<'_>) {
    let Design { analysis, graph, .. } = design;
    if graph.assertions.is_empty() {
        return;
    }
    let lines = LineIndex::new(&analysis.text);
    let columns = [Heading::number("Line"), Heading::code("Statement"), Heading::words("Verdict")];
    let mut table = ReportTable::new(columns);
    for (assertion, &verdict) in graph.assertions.iter().zip(prove::verdicts(design)) {
        if assertion.kind == AssertionKind::Exclusive {
            continue;
        }

        let line = (lines.line(assertion.span.start) + 1).to_string();
        table.push([&line, &one_line(assertion.span.of(&analysis.text)), verdict]);
    }
    report.section("Assertions", "", table);
}
