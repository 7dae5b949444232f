//! The forms that a structure with stalls refuses, since a stall would change what they mean.

use crate::diagnostic::{Code, Diagnostic, Span};
use crate::graph::{Graph, Level, Origin, Probe};
use crate::logic::Literal;

pub struct StallConflict {
    form: &'static str,
    reason: &'static str,
    span: Span,
}

impl StallConflict {
    /// The first such form in the graph.
    pub fn find(graph: &Graph) -> Option<Self> {
        if let Some(arm) = graph.whenever.first() {
            let reason = "this would have to act in a stall too, or miss a pulse there";
            return Some(Self { form: "`whenever`", reason, span: arm.span });
        }
        let conditional = |span| Self {
            form: "a conditional output",
            reason: "this belongs to the cycle of a vertex, but conditions are read in its stall",
            span,
        };
        let is_shown = |literal: &Literal| {
            graph.status(literal.variable()).is_some_and(|it| matches!(it.probe, Probe::Shown(_)))
        };
        for vertex in &graph.vertices {
            let mut levels = vertex.operator().into_iter().flat_map(|it| it.outputs.iter());
            if levels.any(|(_, level)| matches!(level, Level::Follows(_))) {
                return Some(conditional(vertex.span));
            }
            // Only the test of a count does something while its vertex stays.
            if let (Origin::Until, [_, stay]) = (vertex.origin, vertex.arms())
                && !stay.effects.is_empty()
            {
                let reason = "this is counted in the cycles of its vertex, but tested in its stall";
                let form = "a `for` whose count is not constant";
                return Some(Self { form, reason, span: stay.span });
            }
            for arm in vertex.arms() {
                if vertex.is_added() && !arm.effects.outputs.is_empty() {
                    return Some(Self {
                        form: "the actions after `then`",
                        ..conditional(arm.span)
                    });
                }
                let mut bits = arm.effects.outputs.iter().map(|(bit, _)| bit as usize);
                if bits.any(|bit| graph[graph.microop_bits[bit]].is_internal()) {
                    let form = "an action on a way out";
                    return Some(Self { form, ..conditional(arm.span) });
                }
                if !arm.effects.outputs.is_empty() {
                    return Some(conditional(arm.span));
                }
                if arm.cubes.iter().flat_map(|cube| cube.literals()).any(is_shown) {
                    let reason = "after a stall this would see the output of another cycle";
                    let form = "a test of a registered output";
                    return Some(Self { form, reason, span: arm.span });
                }
            }
        }
        None
    }

    pub fn refusal(&self, structure: &str) -> Diagnostic {
        let message = format!("`{structure}` adds cycles, so it cannot hold {}", self.form);
        Diagnostic::new(Code::UnsupportedForm, self.span, message)
            .label(self.reason)
            .help("use `auto`, or another structure that adds no cycle")
    }
}
