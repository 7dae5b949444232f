//! Expressions. Constants, guards and the values of outputs share this one tree.
//!
//! A run of operators is a list, so only brackets deepen the tree, and the limit on nesting bounds
//! the depth of any recursion over it.

use crate::diagnostic::Span;

#[derive(Clone, Debug)]
pub struct Expression {
    pub span: Span,
    pub kind: ExpressionKind,
}

#[derive(Clone, Debug)]
pub enum ExpressionKind {
    /// The span holds its digits.
    Number,
    /// The span holds a signal, a constant, a parameter or a value of a field.
    Name,
    /// The `*` in `y = *`.
    DontCare,
    Parenthesized(Box<Expression>),
    Clog2(Box<Expression>),
    /// `x[i]`
    Index(Box<Expression>, Box<Expression>),
    Not(Box<Expression>),
    /// An operand, and one or more operations of one precedence that apply from the left.
    Binary(Box<Expression>, Box<[Operation]>),
    /// It stands for a guard with a syntax error.
    Unreadable,
}

#[derive(Clone, Debug)]
pub struct Operation {
    pub operator: Operator,
    /// From the operator to the end of its operand.
    pub span: Span,
    pub operand: Expression,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Multiply,
    Divide,
    Remainder,
    Add,
    Subtract,
    ShiftLeft,
    ShiftRight,
    Equal,
    NotEqual,
    And,
    Or,
}

impl Expression {
    pub fn name(span: Span) -> Self {
        Self { span, kind: ExpressionKind::Name }
    }

    pub fn without_parentheses(&self) -> &Self {
        match &self.kind {
            ExpressionKind::Parenthesized(inner) => inner.without_parentheses(),
            _ => self,
        }
    }

    /// The expressions directly inside, in the order of the text.
    pub fn operands(&self) -> impl Iterator<Item = &Self> {
        use ExpressionKind::*;
        let (first, operations): ([Option<&Self>; 2], &[Operation]) = match &self.kind {
            Number | Name | DontCare | Unreadable => ([None, None], &[]),
            Parenthesized(inner) | Clog2(inner) | Not(inner) => ([Some(inner), None], &[]),
            Index(base, index) => ([Some(base), Some(index)], &[]),
            Binary(first, operations) => ([Some(first), None], operations),
        };
        first.into_iter().flatten().chain(operations.iter().map(|it| &it.operand))
    }

    pub fn visit_names(&self, visit: &mut dyn FnMut(Span)) {
        if matches!(self.kind, ExpressionKind::Name) {
            visit(self.span);
        }
        for operand in self.operands() {
            operand.visit_names(visit);
        }
    }
}
