//! Breakpoints on lines, with guards as their conditions.

use std::collections::BTreeSet;

use super::program::Program;
use super::stack;
use super::watch::Watch;
use crate::diagnostic::Span;
use crate::graph::{Origin, Taken, Vertex};
use crate::lower::ScopeKind;
use crate::sim::Cycle;

/// A breakpoint as the client set it. It outlives a restart, which may bring another text.
pub struct BreakpointRequest {
    pub id: u64,
    /// From 0.
    pub line: usize,
    pub condition: String,
}

pub struct Breakpoint {
    pub id: u64,
    pub line: usize,
    guard: Option<Watch>,
}

/// What a cycle does on the line of a breakpoint.
#[derive(Clone, Copy, PartialEq)]
pub enum Hit {
    /// It enters the loop or call at this depth.
    Frame(usize),
    Vertex,
    /// It leaves through this conditional or arm.
    WayOut(Span),
}

/// Each moves down to the next line that a run can pass. An error says why it cannot be set.
pub fn resolve(
    program: &Program,
    requests: &[BreakpointRequest],
) -> Vec<Result<Breakpoint, String>> {
    let (graph, scopes) = (&program.analysis.graph, &program.analysis.source_map.scopes);
    let vertices = || graph.vertices.iter().filter(|vertex| has_a_line(vertex));
    let arms = vertices().flat_map(Vertex::arms).chain(&graph.whenever).map(|arm| arm.span);
    let frames = scopes.iter().flat_map(|scope| match &scope.kind {
        ScopeKind::Routine { calls, .. } => calls.iter().map(|call| call.span).collect(),
        _ => vec![scope.span],
    });
    let spans = vertices().map(|vertex| vertex.span).chain(arms).chain(frames);
    let lines: BTreeSet<usize> = spans.map(|span| program.lines.line(span.start)).collect();
    let resolve = |BreakpointRequest { id, line, condition }: &BreakpointRequest| {
        let line = *lines.range(line..).next().ok_or("No vertex stands on or below this line.")?;
        let guard = (!condition.trim().is_empty())
            .then(|| Watch::guard(&program.analysis, condition))
            .transpose()?;
        Ok(Breakpoint { id: *id, line, guard })
    };
    requests.iter().map(resolve).collect()
}

/// One `<end>` serves all conditionals, and a conditional that counts or calls is not the user's.
fn has_a_line(vertex: &Vertex) -> bool {
    !matches!(vertex.origin, Origin::End | Origin::Control)
}

impl Breakpoint {
    /// A count is hit in its first cycle, and again whenever the guard comes true in it.
    pub fn hit(&self, program: &Program, before: Option<&Cycle>, now: &Cycle) -> Option<Hit> {
        let holds = |cycle: &Cycle| {
            self.guard.as_ref().is_none_or(|it| it.holds(&program.analysis.graph, cycle))
        };
        if !holds(now) {
            return None;
        }
        let (analysis, graph) = (&program.analysis, &program.analysis.graph);
        let is_here = |span: Span| program.lines.line(span.start) == self.line;
        let frames = stack::frames(analysis, &now.state.control);
        if let Some(depth) = frames.iter().position(|frame| is_here(frame.span)) {
            let earlier =
                before.map(|it| stack::frames(analysis, &it.state.control)).unwrap_or_default();
            if stack::kept(&earlier, &frames) <= depth {
                return Some(Hit::Frame(depth));
            }
        }
        let vertex = &graph[now.state.control.vertex?];
        if !now.state.stalls && has_a_line(vertex) && is_here(vertex.span) {
            return (now.state.control.elapsed == 0 || !before.is_some_and(holds))
                .then_some(Hit::Vertex);
        }
        let passed = now.taken.iter().flat_map(|taken| match *taken {
            Taken::Whenever(_) => vec![graph[*taken].span],
            Taken::Arm { conditional, .. } if has_a_line(&graph[conditional]) => {
                vec![graph[conditional].span, graph[*taken].span]
            }
            Taken::Arm { .. } => Vec::new(),
        });
        passed.into_iter().find(|&span| is_here(span)).map(Hit::WayOut)
    }
}
