//! The call stack of a state: the loops and calls that it is inside.

use crate::analysis::Analysis;
use crate::diagnostic::Span;
use crate::graph::State;
use crate::lower::ScopeKind;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StackFrame<'a> {
    /// The label of the `repeat` or `call`, and its shown name.
    pub span: Span,
    pub name: &'a str,
    pub kind: FrameKind<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FrameKind<'a> {
    /// `pass` counts from 1.
    Loop {
        pass: u64,
        passes: u64,
    },
    Call {
        callee: &'a str,
    },
}

impl StackFrame<'_> {
    pub fn is_call(&self) -> bool {
        matches!(self.kind, FrameKind::Call { .. })
    }

    pub fn title(&self) -> String {
        match self.kind {
            FrameKind::Loop { pass, passes } => format!("{}: pass {pass} of {passes}", self.name),
            FrameKind::Call { callee } => format!("{}: call {callee}", self.name),
        }
    }
}

/// From the outside in.
pub fn frames<'a>(analysis: &'a Analysis, state: &State) -> Vec<StackFrame<'a>> {
    let map = &analysis.source_map;
    let (mut frames, mut inner) = (Vec::new(), state.vertex.and_then(|id| map.scope(id)));
    while let Some(scope) = inner.map(|id| &map[id]) {
        let (mut span, mut name) = (scope.span, scope.name.as_str());
        inner = scope.parent;
        let kind = match &scope.kind {
            &ScopeKind::Loop { passes, counter } => {
                FrameKind::Loop { pass: state.registers[counter.index()] + 1, passes }
            }
            &ScopeKind::Pass { passes, index } => FrameKind::Loop { pass: index + 1, passes },
            ScopeKind::Macro { name, .. } => FrameKind::Call { callee: name },
            ScopeKind::Routine { register, calls } => {
                let code = register.map_or(0, |register| state.registers[register.index()]);
                let Some(call) = calls.get(code as usize % calls.len().next_power_of_two()) else {
                    break;
                };
                (span, name, inner) = (call.span, &call.name, call.scope);
                FrameKind::Call { callee: &scope.name }
            }
        };
        frames.push(StackFrame { span, name, kind });
    }
    frames.reverse();
    frames
}

/// How many of the outer frames of `after` were not left on the way from `before`. A new pass
/// keeps its loop, but leaves all that is inside.
pub fn kept(before: &[StackFrame<'_>], after: &[StackFrame<'_>]) -> usize {
    let same = before.iter().zip(after).take_while(|(one, other)| one == other).count();
    let next = before.get(same).zip(after.get(same));
    same + usize::from(next.is_some_and(|(one, other)| one.span == other.span))
}
