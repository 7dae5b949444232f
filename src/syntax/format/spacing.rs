//! Which tokens of a statement have a space between them.

use crate::syntax::TokenKind as Kind;
use crate::syntax::tree::{Body, StatementKind};

/// It must see every token of its statement, since a `-`, `:` or `{` is spaced by what came before.
#[derive(Default)]
pub struct Spacing {
    /// `+`, `-`, `<` and `>` are parts of names, as in `latch+1`, `active-low` and `<end>`.
    has_compound_names: bool,
    /// A `(` after a name opens its arguments or parameters.
    has_arguments: bool,
    open: Vec<Opening>,
    /// The last token ended an operand.
    follows_operand: bool,
    /// No space follows the last token.
    is_tight: bool,
}

/// What a later token will close.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Opening {
    Bracket,
    Concatenation,
    Question,
}

impl Spacing {
    pub fn of(kind: &StatementKind) -> Self {
        use StatementKind::{Attribute, Chain, Definition, NoReset, Structure};
        Self {
            has_compound_names: matches!(kind, Structure(_) | Chain(_) | Attribute(..) | NoReset),
            has_arguments: match kind {
                StatementKind::Vertex(vertex) => matches!(vertex.body, Body::Call { .. }),
                _ => matches!(kind, Definition(_)),
            },
            ..Self::default()
        }
    }

    /// The target of the arm before is no operand of this one's guard.
    pub fn begin_arm(&mut self) {
        self.follows_operand = false;
    }

    /// Moves on to the token `right`, and tells whether a space stands before it.
    pub fn advance(&mut self, left: Option<Kind>, right: Kind) -> bool {
        use Kind::*;
        let (tight_before, tight_after) = match right {
            Plus | Minus if self.has_compound_names => (true, true),
            Less if self.has_compound_names => (false, true),
            Greater if self.has_compound_names => (true, false),
            Minus => (false, !self.follows_operand),
            Not | At | Clog2 => (false, true),
            Dot | DotDot => (true, true),
            Comma => (true, false),
            Question => self.open(Opening::Question, (false, false)),
            Colon if self.open.pop_if(|top| *top == Opening::Question).is_some() => (false, false),
            Colon => (true, !self.open.is_empty()),
            OpenBracket => self.open(Opening::Bracket, (true, true)),
            OpenParen => {
                self.open(Opening::Bracket, (left == Some(Name) && self.has_arguments, true))
            }
            OpenBrace if self.follows_operand || matches!(left, Some(Branch | Priority)) => {
                self.open(Opening::Bracket, (false, false))
            }
            OpenBrace => self.open(Opening::Concatenation, (false, true)),
            CloseParen | CloseBracket | CloseBrace => {
                let is_concatenation = self.open.pop() == Some(Opening::Concatenation);
                (right != CloseBrace || is_concatenation || left == Some(OpenBrace), false)
            }
            _ => (false, false),
        };
        // `--` would read as the comment of another language.
        let has_space = !(self.is_tight || tight_before) || (left, right) == (Some(Minus), Minus);
        self.is_tight = tight_after;
        self.follows_operand =
            matches!(right, Name | Number | CloseParen | CloseBracket | CloseBrace);
        has_space && left.is_some()
    }

    fn open(&mut self, opening: Opening, tightness: (bool, bool)) -> (bool, bool) {
        self.open.push(opening);
        tightness
    }
}
