//! The text inside the shapes, wrapped and cut to a size that a chart can hold.

use super::model::Caption;
use crate::graph::{Arm, Graph, VertexId};
use crate::logic::{Budget, Guard};
use crate::report::document::wrap;
use crate::report::notation::comparisons;
use crate::report::picture::clipped;

const LINE_WIDTH: usize = 18;
/// A transfer, a comparison or a call is easier to read in one piece than a list of names is.
const EXPRESSION_WIDTH: usize = 32;
const MOST_LINES: usize = 8;
/// For finding out whether the guards of one conditional overlap.
const OVERLAP_STEPS: usize = 20_000;

/// Each paragraph starts a line.
pub fn lines(paragraphs: &[String]) -> Vec<String> {
    let width = |text: &str| {
        let has_expression = text.contains(['<', '>', ',']) || text.contains("= ");
        if has_expression { EXPRESSION_WIDTH } else { LINE_WIDTH }
    };
    let all = paragraphs.iter().flat_map(|paragraph| wrap(paragraph, width(paragraph)));
    let mut lines: Vec<String> = all.take(MOST_LINES + 1).map(clipped).collect();
    if lines.len() > MOST_LINES {
        lines.truncate(MOST_LINES - 1);
        lines.push("…".into());
    }
    lines
}

/// The caption of a vertex, with no lines of text yet.
pub fn caption(graph: &Graph, id: VertexId) -> Caption {
    let vertex = &graph[id];
    Caption {
        name: clipped(&vertex.name),
        docs: vertex.docs.as_deref().map(String::from),
        offset: Some(vertex.span.start),
        vertices: vec![id],
        whole_name: vertex.name.to_string(),
        ..Caption::default()
    }
}

/// Whether an arm can lose to an earlier one that does something else.
pub fn has_priority(arms: &[Arm]) -> bool {
    let mut budget = Budget::new(OVERLAP_STEPS);
    let guarded = || arms.iter().filter_map(|arm| Some((arm, arm.guard.as_ref()?)));
    for (index, (arm, guard)) in guarded().enumerate() {
        for (earlier, other) in guarded().take(index) {
            if earlier.target == arm.target && earlier.effects == arm.effects {
                continue;
            }
            let both = budget.spend(1 + guard.size() + other.size());
            let both = both
                .and_then(|()| Guard::All(vec![guard.clone(), other.clone()]).cubes(&mut budget));
            // Once the budget is spent, assume an overlap: needless numbers on the arms do no harm.
            if !both.is_ok_and(|cubes| cubes.is_empty()) {
                return true;
            }
        }
    }
    false
}

/// The operands of a guard's outermost "or".
pub fn alternatives(graph: &Graph, guard: Option<&Guard>) -> Vec<String> {
    match guard {
        None => vec!["else".into()],
        Some(Guard::Any(parts)) if !parts.is_empty() => {
            parts.iter().map(|part| formula(graph, part)).collect()
        }
        Some(single) => vec![formula(graph, single)],
    }
}

/// A guard in the notation of logic. The parser limits its depth, which bounds this recursion.
pub fn formula(graph: &Graph, guard: &Guard) -> String {
    let joined = |parts: &[Guard], sign: &str| {
        let operand = |part: &Guard| match part {
            Guard::Any(_) => format!("({})", formula(graph, part)),
            _ => formula(graph, part),
        };
        parts.iter().map(operand).collect::<Vec<_>>().join(sign)
    };
    match guard {
        Guard::Cube(cube) if cube.is_empty() => "1".into(),
        Guard::Cube(cube) => comparisons(graph, cube).join(" ∧ "),
        Guard::Not(inner) => match formula(graph, inner) {
            compound if compound.contains(' ') => format!("¬({compound})"),
            equation if equation.contains('=') => equation.replace('=', "≠"),
            negated if negated.contains('≠') => negated.replace('≠', "="),
            plain => plain.strip_prefix('¬').map_or_else(|| format!("¬{plain}"), String::from),
        },
        // What lowering leaves of a guard that it could not read.
        Guard::Any(parts) if parts.is_empty() => "?".into(),
        Guard::All(parts) => joined(parts, " ∧ "),
        Guard::Any(parts) => joined(parts, " ∨ "),
    }
}
