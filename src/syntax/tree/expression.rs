//! Expressions. Constants, guards and the values of outputs share this one tree.
//!
//! A run of operators is a list, so only nesting deepens the tree, and the limit on nesting bounds
//! the depth of any recursion over it.

use crate::diagnostic::Span;
use crate::syntax::token::TokenKind;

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
    /// `x[7:4]`: the operand, its highest bit and its lowest.
    Slice(Box<[Expression; 3]>),
    /// `{a, b}`, the highest part first.
    Concatenation(Box<[Expression]>),
    /// Its operand is a `Binary` only in `!name == value` and `!name != value`. The `!` covers the
    /// comparison if the value is constant, and otherwise only the name.
    Not(Box<Expression>),
    Negate(Box<Expression>),
    /// An operand, and one or more operations of one precedence that apply from the left.
    Binary(Box<Expression>, Box<[Operation]>),
    /// `a ? b : c ? d : e`: each test with its value, and the value if none holds.
    Conditional(Box<[(Expression, Expression)]>, Box<Expression>),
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
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    And,
    Xor,
    Or,
}

/// From the loosest binding to the tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Or,
    Xor,
    And,
    Comparison,
    Shift,
    Sum,
    Product,
    Unary,
}

impl Precedence {
    pub fn tighter(self) -> Self {
        use Precedence::*;
        [Xor, And, Comparison, Shift, Sum, Product, Unary, Unary][self as usize]
    }
}

impl Operator {
    pub fn of(token: TokenKind) -> Option<Self> {
        Some(match token {
            TokenKind::Star => Self::Multiply,
            TokenKind::Slash => Self::Divide,
            TokenKind::Percent => Self::Remainder,
            TokenKind::Plus => Self::Add,
            TokenKind::Minus => Self::Subtract,
            TokenKind::ShiftLeft => Self::ShiftLeft,
            TokenKind::ShiftRight => Self::ShiftRight,
            TokenKind::Equal => Self::Equal,
            TokenKind::NotEqual => Self::NotEqual,
            TokenKind::Less => Self::Less,
            TokenKind::LessEqual => Self::LessEqual,
            TokenKind::Greater => Self::Greater,
            TokenKind::GreaterEqual => Self::GreaterEqual,
            TokenKind::And => Self::And,
            TokenKind::Xor => Self::Xor,
            TokenKind::Or => Self::Or,
            _ => return None,
        })
    }

    pub fn precedence(self) -> Precedence {
        use Operator::*;
        match self {
            Multiply | Divide | Remainder => Precedence::Product,
            Add | Subtract => Precedence::Sum,
            ShiftLeft | ShiftRight => Precedence::Shift,
            Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual => Precedence::Comparison,
            And => Precedence::And,
            Xor => Precedence::Xor,
            Or => Precedence::Or,
        }
    }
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
    #[inline]
    pub fn operands(&self) -> impl Iterator<Item = &Self> {
        use ExpressionKind::*;
        let operand = move |at: usize| match &self.kind {
            Number | Name | DontCare | Unreadable => None,
            Parenthesized(inner) | Clog2(inner) | Not(inner) | Negate(inner) => {
                (at == 0).then_some(&**inner)
            }
            Index(base, index) => [&**base, index].get(at).copied(),
            Slice(parts) => parts.get(at),
            Concatenation(parts) => parts.get(at),
            Binary(first, _) if at == 0 => Some(&**first),
            Binary(_, operations) => operations.get(at - 1).map(|it| &it.operand),
            Conditional(cases, otherwise) if at == 2 * cases.len() => Some(&**otherwise),
            Conditional(cases, _) => cases.get(at / 2).map(|(test, value)| [test, value][at % 2]),
        };
        (0..).map_while(operand)
    }

    pub fn visit_names(&self, visit: &mut impl FnMut(Span)) {
        match &self.kind {
            ExpressionKind::Name => visit(self.span),
            ExpressionKind::Number => {}
            _ => self.operands().for_each(|operand| operand.visit_names(visit)),
        }
    }
}
