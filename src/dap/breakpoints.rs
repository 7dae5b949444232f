//! Breakpoints on lines, with guards as their conditions.

use std::collections::BTreeSet;

use super::launch::Program;
use super::run::Moment;
use super::stack;
use crate::diagnostic::Span;
use crate::graph::{Graph, Origin, PortBit, Taken, Vertex};
use crate::logic::Guard;
use crate::lower::ScopeKind;

/// A breakpoint as the client set it. It outlives a restart, which may bring another text.
pub struct Request {
    pub id: u64,
    /// From 0.
    pub line: usize,
    pub condition: String,
}

pub struct Breakpoint {
    pub id: u64,
    pub line: usize,
    guard: Option<Guard>,
}

/// What a cycle does on the line of a breakpoint.
#[derive(Clone, Copy, PartialEq)]
pub enum Hit {
    /// It enters the loop or call at this depth.
    Level(usize),
    Vertex,
    /// It leaves through this conditional or arm.
    WayOut(Span),
}

/// Each moves down to the next line that a run can pass. An error says why it cannot be set.
pub fn resolve(program: &Program, requests: &[Request]) -> Vec<Result<Breakpoint, String>> {
    let (graph, scopes) = (&program.analysis.graph, &program.analysis.source_map.scopes);
    let vertices = || graph.vertices.iter().filter(|vertex| has_a_line(vertex));
    let arms = vertices().flat_map(Vertex::arms).chain(&graph.whenever).map(|arm| arm.span);
    let levels = scopes.iter().flat_map(|scope| match &scope.kind {
        ScopeKind::Routine { calls, .. } => calls.iter().map(|call| call.span).collect(),
        _ => vec![scope.span],
    });
    let spans = vertices().map(|vertex| vertex.span).chain(arms).chain(levels);
    let lines: BTreeSet<usize> = spans.map(|span| program.lines.line(span.start)).collect();
    let resolve = |Request { id, line, condition }: &Request| {
        let line = *lines.range(line..).next().ok_or("No vertex stands on or below this line.")?;
        let guard = (!condition.trim().is_empty()).then(|| program.guard(condition)).transpose()?;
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
    pub fn hit(&self, program: &Program, before: Option<&Moment>, now: &Moment) -> Option<Hit> {
        let holds = |moment: &Moment| {
            self.guard.as_ref().is_none_or(|it| holds(&program.analysis.graph, it, moment))
        };
        if !holds(now) {
            return None;
        }
        let (analysis, graph) = (&program.analysis, &program.analysis.graph);
        let is_here = |span: Span| program.lines.line(span.start) == self.line;
        let levels = stack::levels(analysis, &now.state);
        if let Some(depth) = levels.iter().position(|level| is_here(level.span)) {
            let earlier = before.map(|it| stack::levels(analysis, &it.state)).unwrap_or_default();
            if stack::kept(&earlier, &levels) <= depth {
                return Some(Hit::Level(depth));
            }
        }
        let vertex = &graph[now.state.vertex?];
        if has_a_line(vertex) && is_here(vertex.span) {
            return (now.state.elapsed == 0 || !before.is_some_and(holds)).then_some(Hit::Vertex);
        }
        let passed = now.taken.iter().flat_map(|taken| match *taken {
            Taken::Whenever(index) => vec![graph.whenever[index].span],
            Taken::Arm { conditional, index } if has_a_line(&graph[conditional]) => {
                vec![graph[conditional].span, graph[conditional].arms()[index].span]
            }
            Taken::Arm { .. } => Vec::new(),
        });
        passed.into_iter().find(|&span| is_here(span)).map(Hit::WayOut)
    }
}

/// The guard reads the conditions, then the microoperations.
pub fn holds(graph: &Graph, guard: &Guard, moment: &Moment) -> bool {
    guard.holds(&|variable| match graph.port_bit(variable) {
        PortBit::Condition(bit) => moment.conditions[bit as usize],
        PortBit::Microop(bit) => moment.ports.microops[bit as usize] == Some(true),
    })
}
