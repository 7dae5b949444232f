//! The parser's error type.

use chumsky::DefaultExpected;
use chumsky::error::{Error, LabelError};
use chumsky::span::SimpleSpan;
use chumsky::util::MaybeRef;

use crate::syntax::token::{Token, TokenKind as Kind};

/// What a name stands for, as far as its place tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameRole {
    /// A name that the statement gives to something.
    New,
    NewSignal,
    NewValue,
    Microop,
    /// A microoperation or a group.
    Output,
    Condition,
    Value,
    Constant,
    /// Any signal that can be read, or a constant.
    Operand,
    /// What a transfer writes to.
    Register,
    /// What `signed` and `no-reset` list.
    Data,
    Vertex,
    /// A vertex in a chain.
    Member,
    Chain,
    Structure,
    Callee,
    Argument,
}

/// Every alternative that does not match makes one of these, so it must not allocate.
#[derive(Clone, Copy, Debug, Default)]
pub struct ParseError {
    /// The index of the offending token in its statement.
    pub at: usize,
    /// One bit for each kind of token that would have done, and for each role of a name.
    expected: u128,
}

const FIRST_ROLE: u32 = Kind::ALL.len() as u32;
const LINE_END: u128 = 1 << 127;

impl ParseError {
    pub const NOTHING: Self = Self { at: 0, expected: 0 };
    pub const TOO_DEEP: Self = Self { at: 0, expected: 1 << 126 };

    /// Expects these too.
    pub fn or(self, kinds: &[Kind]) -> Self {
        Self { expected: kinds.iter().fold(self.expected, |all, &it| all | 1 << it as u32), ..self }
    }

    pub fn moved_to(self, at: usize) -> Self {
        Self { at, ..self }
    }

    pub fn is_too_deep(self) -> bool {
        self.expected & Self::TOO_DEEP.expected != 0
    }

    pub fn expecting(kind: Kind, at: usize) -> Self {
        Self { at, expected: 1 << kind as u32 }
    }

    pub fn expecting_name(role: NameRole, at: usize) -> Self {
        Self { at, expected: 1 << Kind::Name as u32 | 1 << (FIRST_ROLE + role as u32) }
    }

    pub fn expects_name(self, role: NameRole) -> bool {
        self.expected >> (FIRST_ROLE + role as u32) & 1 == 1
    }

    pub fn expects_line_end(self) -> bool {
        self.expected & LINE_END != 0
    }

    pub fn expects(self, kind: Kind) -> bool {
        self.expected >> kind as u32 & 1 == 1
    }
}

impl<'t> Error<'t, &'t [Token]> for ParseError {
    fn merge(self, other: Self) -> Self {
        Self { at: self.at.max(other.at), expected: self.expected | other.expected }
    }
}

impl<'t> LabelError<'t, &'t [Token], DefaultExpected<'t, Token>> for ParseError {
    fn expected_found<E: IntoIterator<Item = DefaultExpected<'t, Token>>>(
        expected: E,
        _found: Option<MaybeRef<'t, Token>>,
        span: SimpleSpan,
    ) -> Self {
        let ends = expected.into_iter().any(|item| matches!(item, DefaultExpected::EndOfInput));
        Self { at: span.start, expected: if ends { LINE_END } else { 0 } }
    }
}
