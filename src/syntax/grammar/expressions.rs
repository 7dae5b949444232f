//! The grammar of expressions, parsed by precedence climbing: read an operand, then take every
//! operator that binds at least as tightly as the caller asks, and read each right operand with the
//! next tighter precedence. So `a + b * c - d` becomes one list, `a`, `+ (b * c)`, `- d`.
//!
//! Every place takes every operator. A place only decides what a `/` means, and what an error
//! lists as expected, which is what is usual there and not all that is possible.

use chumsky::prelude::*;

use super::error::{NameRole, ParseError};
use super::terminals::{ParserState, Rule, TokenInput, between, position};
use crate::diagnostic::{Span, limits};
use crate::syntax::token::{Token, TokenKind as Kind};
use crate::syntax::tree::{Expression, ExpressionKind, Operation, Operator, Precedence};

/// Where an expression stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ExpressionSite {
    Constant,
    /// The number of a field's value: one operand, since no comma need follow it.
    NamedValue,
    Argument,
    /// After `for`, or in the brackets of `x[i]`.
    Count,
    Guard,
    /// A guard that `/` and actions may follow.
    ArmGuard,
    /// After `=` or `:=`.
    Value,
    /// Before `:=`.
    Target,
}

pub fn constant<'t>() -> Rule<'t, Expression> {
    expression(ExpressionSite::Constant)
}

pub fn guard<'t>() -> Rule<'t, Expression> {
    expression(ExpressionSite::Guard)
}

/// `[N]` in a declaration.
pub fn size<'t>() -> Rule<'t, Expression> {
    between(Kind::OpenBracket, constant(), Kind::CloseBracket)
}

pub fn expression<'t>(place: ExpressionSite) -> Rule<'t, Expression> {
    let read = custom(move |input: &mut TokenInput<'t, '_>| {
        let (cursor, start) = (input.cursor(), position(input));
        let tokens = input.slice_from(&cursor..);
        let mut parser = Climber { tokens, at: 0, state: input.state(), depth: 0, brackets: 0 };
        let result = parser.whole(place);
        let (length, is_complete) = (parser.at, result.is_ok());
        let expected = result.as_ref().map_or_else(|error| *error, |_| Climber::operators(place));
        input.state().after_expression = (expected.moved_to(start + length), is_complete);
        for _ in 0..length {
            input.skip();
        }
        Ok(result.ok())
    });
    // chumsky ranks an error by where its parser began, so these two begin where reading stopped.
    let note =
        custom(|input: &mut TokenInput<'t, '_>| Err::<(), _>(input.state().after_expression.0));
    let check = custom(|input: &mut TokenInput<'t, '_>| match input.state().after_expression {
        (_, true) => Ok(()),
        (error, false) => Err(error),
    });
    let unreadable = || Expression { span: Span::default(), kind: ExpressionKind::Unreadable };
    read.then_ignore(check)
        .then_ignore(note.or_not())
        .map(move |it| it.unwrap_or_else(unreadable))
        .boxed()
}

/// The expression that `tokens` begins with and how many it takes, unless it has a mistake.
pub fn leading_expression(
    tokens: &[Token],
    place: ExpressionSite,
    state: &mut ParserState<'_>,
) -> Option<(Expression, usize)> {
    let mut parser = Climber { tokens, at: 0, state, depth: 0, brackets: 0 };
    Some((parser.whole(place).ok()?, parser.at))
}

type Parsed = Result<Expression, ParseError>;

struct Climber<'a, 't> {
    tokens: &'a [Token],
    at: usize,
    state: &'a mut ParserState<'t>,
    /// How deep operators nest without brackets, as in `a ? b ? …` and `!-!-…`.
    depth: usize,
    /// How many are open. Statements are split off only within the limit on nesting.
    brackets: usize,
}

impl Climber<'_, '_> {
    fn whole(&mut self, place: ExpressionSite) -> Parsed {
        match place {
            ExpressionSite::NamedValue => self.atom(ExpressionSite::Constant),
            ExpressionSite::Target => self.target(),
            _ => self.conditional(place),
        }
    }

    fn peek(&self, ahead: usize) -> Option<Kind> {
        self.tokens.get(self.at + ahead).map(|token| token.kind)
    }

    fn previous(&self) -> Option<Kind> {
        Some(self.tokens[self.at.checked_sub(1)?].kind)
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let is_next = self.peek(0) == Some(kind);
        self.at += usize::from(is_next);
        is_next
    }

    /// Takes the token that must follow an operand.
    fn expect(&mut self, kind: Kind, place: ExpressionSite) -> Result<(), ParseError> {
        if self.eat(kind) { Ok(()) } else { Err(Self::operators(place).or(&[kind])) }
    }

    /// The expression from the token `start` to the last one read.
    fn node(&self, start: usize, kind: ExpressionKind) -> Expression {
        Expression { span: Token::span_of(&self.tokens[start..self.at]), kind }
    }

    fn nested(&mut self, read: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        if self.depth == limits::NESTING.max {
            return Err(ParseError::TOO_DEEP);
        }
        self.depth += 1;
        let inner = read(self);
        self.depth -= 1;
        inner
    }

    fn conditional(&mut self, place: ExpressionSite) -> Parsed {
        let start = self.at;
        let mut last = self.binary(Precedence::Or, place)?;
        if self.peek(0) != Some(Kind::Question) {
            return Ok(last);
        }
        let mut cases = Vec::new();
        while self.eat(Kind::Question) {
            let chosen = self.nested(|this| this.conditional(place))?;
            self.expect(Kind::Colon, place)?;
            cases.push((last, chosen));
            last = self.binary(Precedence::Or, place)?;
        }
        Ok(self.node(start, ExpressionKind::Conditional(cases.into(), Box::new(last))))
    }

    /// The binary operator that comes next.
    #[inline]
    fn operator(&self, place: ExpressionSite) -> Option<Operator> {
        let operator = Operator::of(self.peek(0)?)?;
        (operator != Operator::Divide || !self.slash_begins_actions(place)).then_some(operator)
    }

    /// Only constants are divided, so `until g / y` is left for an error with advice. In a body a
    /// parameter may hide the signal, and a count must then stay a division.
    fn slash_begins_actions(&self, place: ExpressionSite) -> bool {
        let precedes_signal =
            || self.tokens.get(self.at + 1).is_some_and(|it| self.state.is_signal(*it));
        self.brackets == 0
            && match place {
                ExpressionSite::ArmGuard => true,
                ExpressionSite::Guard => precedes_signal(),
                ExpressionSite::Count => !self.state.in_body && precedes_signal(),
                _ => false,
            }
    }

    /// A name or a number with no bracket after it. Most operands are no more.
    #[inline]
    fn leaf(&mut self) -> Option<Expression> {
        let token = *self.tokens.get(self.at)?;
        let kind = match (token.kind, self.peek(1)) {
            (Kind::Number, _) => ExpressionKind::Number,
            (_, Some(Kind::OpenParen | Kind::OpenBracket)) => return None,
            (Kind::Name, _) => ExpressionKind::Name,
            _ => return None,
        };
        self.at += 1;
        Some(Expression { span: self.state.read(token, token.kind), kind })
    }

    fn binary(&mut self, loosest: Precedence, place: ExpressionSite) -> Parsed {
        let start = self.at;
        let mut left = match self.leaf() {
            Some(leaf) => leaf,
            None => self.unary(loosest <= Precedence::Comparison, place)?,
        };
        while let Some(level) =
            self.operator(place).map(Operator::precedence).filter(|&it| it >= loosest)
        {
            let mut operations = Vec::with_capacity(1);
            while let Some(operator) = self.operator(place).filter(|it| it.precedence() == level) {
                operations.push(self.operation(operator, place)?);
            }
            left = self.node(start, ExpressionKind::Binary(Box::new(left), operations.into()));
        }
        Ok(left)
    }

    #[inline]
    fn operation(
        &mut self,
        operator: Operator,
        place: ExpressionSite,
    ) -> Result<Operation, ParseError> {
        let mark = self.tokens[self.at].span;
        self.at += 1;
        let operand = self.binary(operator.precedence().tighter(), place)?;
        Ok(Operation { operator, span: mark.to(operand.span), operand })
    }

    /// `may_compare` lets a `!` cover the comparison in `!name == value`.
    fn unary(&mut self, may_compare: bool, place: ExpressionSite) -> Parsed {
        let Some(sign @ (Kind::Not | Kind::Minus)) = self.peek(0) else {
            return self.postfix(place);
        };
        let start = self.at;
        while self.eat(sign) {}
        let first = self.at;
        let mut operand = match self.peek(0) {
            Some(Kind::Not | Kind::Minus) => self.nested(|this| this.unary(false, place))?,
            _ => self.postfix(place)?,
        };
        if may_compare
            && sign == Kind::Not
            && matches!(operand.kind, ExpressionKind::Name)
            && let Some(operator @ (Operator::Equal | Operator::NotEqual)) = self.operator(place)
        {
            let comparison = Box::new([self.operation(operator, place)?]);
            operand = self.node(first, ExpressionKind::Binary(Box::new(operand), comparison));
        }
        // Three of a kind mean the same as one, so a long run stays shallow.
        let wrap = if sign == Kind::Not { ExpressionKind::Not } else { ExpressionKind::Negate };
        if (first - start).is_multiple_of(2) {
            operand = self.node(start + 1, wrap(Box::new(operand)));
        }
        Ok(self.node(start, wrap(Box::new(operand))))
    }

    fn postfix(&mut self, place: ExpressionSite) -> Parsed {
        let start = self.at;
        let atom = self.atom(place)?;
        match atom.kind {
            ExpressionKind::Name | ExpressionKind::Parenthesized(_) => self.selections(start, atom),
            _ => Ok(atom),
        }
    }

    /// `[i]` and `[7:4]`. The most that make sense are those of `m[i][7:4]`.
    fn selections(&mut self, start: usize, mut base: Expression) -> Parsed {
        for _ in 0..2 {
            if !self.eat(Kind::OpenBracket) {
                break;
            }
            let index = self.bracketed(ExpressionSite::Count)?;
            let kind = match self.eat(Kind::Colon) {
                true => ExpressionKind::Slice(Box::new([
                    base,
                    index,
                    self.bracketed(ExpressionSite::Constant)?,
                ])),
                false => ExpressionKind::Index(Box::new(base), Box::new(index)),
            };
            if !self.eat(Kind::CloseBracket) {
                return Err(ParseError::NOTHING.or(&[Kind::CloseBracket, Kind::Colon, Kind::Plus]));
            }
            base = self.node(start, kind);
        }
        Ok(base)
    }

    fn bracketed(&mut self, place: ExpressionSite) -> Parsed {
        self.brackets += 1;
        let inner = self.conditional(place)?;
        self.brackets -= 1;
        Ok(inner)
    }

    fn parenthesized(&mut self, place: ExpressionSite) -> Result<Box<Expression>, ParseError> {
        self.at += 1;
        let inner = self.bracketed(place)?;
        self.expect(Kind::CloseParen, place)?;
        Ok(Box::new(inner))
    }

    fn concatenation(
        &mut self,
        part: fn(&mut Self) -> Parsed,
    ) -> Result<ExpressionKind, ParseError> {
        self.at += 1;
        let mut parts = vec![part(self)?];
        while self.eat(Kind::Comma) {
            parts.push(part(self)?);
        }
        if !self.eat(Kind::CloseBrace) {
            return Err(ParseError::NOTHING.or(&[Kind::Comma, Kind::CloseBrace, Kind::Plus]));
        }
        Ok(ExpressionKind::Concatenation(parts.into()))
    }

    fn atom(&mut self, place: ExpressionSite) -> Parsed {
        let (start, role) = (self.at, self.role(place));
        let Some(&token) = self.tokens.get(start) else { return Err(operands(role)) };
        let kind = match token.kind {
            Kind::Number => {
                self.at += 1;
                ExpressionKind::Number
            }
            Kind::OpenParen => ExpressionKind::Parenthesized(self.parenthesized(place)?),
            // A `{` at the end opens the body of a `repeat`.
            Kind::OpenBrace if self.peek(1).is_some() => {
                self.concatenation(|this| this.bracketed(ExpressionSite::Value))?
            }
            Kind::Name
                if self.peek(1) == Some(Kind::OpenParen)
                    && token.spells(self.state.text, &[Kind::Clog2]) =>
            {
                self.state.read(token, Kind::Clog2);
                self.at += 1;
                ExpressionKind::Clog2(self.parenthesized(ExpressionSite::Constant)?)
            }
            _ => return self.name(role).ok_or_else(|| operands(role)),
        };
        Ok(self.node(start, kind))
    }

    fn name(&mut self, role: NameRole) -> Option<Expression> {
        let token = *self.tokens.get(self.at).filter(|it| self.state.may_name(**it, role))?;
        self.at += 1;
        Some(Expression::name(self.state.read(token, Kind::Name)))
    }

    /// A register, a part of one, a word of a memory, or several of these in braces.
    fn target(&mut self) -> Parsed {
        let start = self.at;
        if self.peek(0) == Some(Kind::OpenBrace) {
            let parts = self.concatenation(Self::target)?;
            return Ok(self.node(start, parts));
        }
        let name = self
            .name(NameRole::Register)
            .ok_or(ParseError::expecting_name(NameRole::Register, 0))?;
        self.selections(start, name)
    }

    /// What a name would stand for as the next operand.
    fn role(&self, place: ExpressionSite) -> NameRole {
        use Kind::*;
        match (place, self.previous()) {
            (ExpressionSite::Constant, _) => NameRole::Constant,
            (ExpressionSite::Argument, _) => NameRole::Argument,
            (ExpressionSite::Value, None) => NameRole::Value,
            (ExpressionSite::Count, None | Some(OpenBracket)) => NameRole::Operand,
            (
                _,
                Some(
                    Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual | Question | Colon,
                ),
            ) => NameRole::Value,
            (
                ExpressionSite::Guard | ExpressionSite::ArmGuard,
                None | Some(And | Or | Xor | Not | OpenParen),
            ) => NameRole::Condition,
            _ => NameRole::Operand,
        }
    }

    /// What may go on after an operand.
    fn operators(place: ExpressionSite) -> ParseError {
        ParseError::NOTHING.or(match place {
            ExpressionSite::Guard | ExpressionSite::ArmGuard => &[Kind::And],
            ExpressionSite::NamedValue | ExpressionSite::Target => &[],
            _ => &[Kind::Plus],
        })
    }
}

/// What may begin an operand.
fn operands(role: NameRole) -> ParseError {
    ParseError::expecting_name(role, 0).or(match role {
        NameRole::Condition => &[Kind::Not, Kind::OpenParen],
        NameRole::Value => &[Kind::Number, Kind::OpenParen],
        _ => &[Kind::Number, Kind::OpenParen, Kind::Clog2],
    })
}
