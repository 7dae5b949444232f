//! Visits the expressions of a statement.

use super::{Action, Actions, Body, Duration, Expression, SignalItem, StatementKind, Window};

/// What a statement does with an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExpressionUse {
    Guard,
    Other,
}

impl StatementKind {
    /// Like `Tree::visit_expressions`, without the repeated ones in an [`Actions::Tokens`].
    pub fn visit_stored_expressions(&self, visit: &mut impl FnMut(&Expression, ExpressionUse)) {
        use ExpressionUse::{Guard, Other};
        match self {
            Self::Signals(_, items) | Self::Registers(items) => {
                for SignalItem { width, values, .. } in items {
                    for expression in width.iter().chain(values.iter().map(|(_, number)| number)) {
                        visit(expression, Other);
                    }
                }
            }
            Self::Wires(items) => {
                for expression in items.iter().flat_map(|it| it.width.iter().chain([&it.value])) {
                    visit(expression, Other);
                }
            }
            Self::Memories(items) => {
                for size in items.iter().flat_map(|it| [&it.words, &it.width]) {
                    visit(size, Other);
                }
            }
            Self::Const { value, .. } => visit(value, Other),
            Self::Cover(guard) => visit(guard, Guard),
            Self::Default(actions) | Self::OutputGroup { actions, .. } => {
                Action::visit_expressions(actions, visit)
            }
            Self::Always(always) => {
                if let Some(guard) = &always.guard {
                    visit(guard, Guard);
                }
                Action::visit_expressions(&always.actions, visit);
            }
            Self::Assertion(assertion) => {
                visit(&assertion.first, Guard);
                let Some((response, window)) = &assertion.then else { return };
                visit(response, Guard);
                match window {
                    Window::For(count) | Window::Within(count) => visit(count, Other),
                    Window::Until(guard) => visit(guard, Guard),
                }
            }
            Self::Vertex(vertex) => match &vertex.body {
                Body::Operator { actions, duration, then, .. } => {
                    if let Actions::Listed(actions) = actions {
                        Action::visit_expressions(actions, visit);
                    }
                    match duration.as_deref() {
                        Some(Duration::For(count)) => visit(count, Other),
                        Some(Duration::Until(_, guard)) => visit(guard, Guard),
                        None => {}
                    }
                    Action::visit_expressions(then, visit);
                }
                Body::Repeat { count: Some(count), .. } => visit(count, Other),
                Body::Call { call, .. } => {
                    for argument in &call.arguments {
                        visit(argument, Other);
                    }
                }
                _ => {}
            },
            _ => {}
        }
        for arm in self.arms() {
            if let Some(guard) = &arm.guard {
                visit(guard, Guard);
            }
            Action::visit_expressions(&arm.actions, visit);
        }
    }
}

impl Action {
    pub fn visit_expressions(actions: &[Self], visit: &mut impl FnMut(&Expression, ExpressionUse)) {
        for action in actions {
            let expressions = match action {
                Self::Set(assignment) => [None, assignment.value.as_ref()],
                Self::Transfer(transfer) => [Some(&transfer.target), Some(&transfer.value)],
            };
            for expression in expressions.into_iter().flatten() {
                visit(expression, ExpressionUse::Other);
            }
        }
    }
}
