//! Gives the actions of a statement, also those of which the tree keeps only the tokens.

use std::borrow::Cow;
use std::ops::Range;

use super::grammar::known_actions;
use super::token::{Token, TokenKind};
use super::tree::{Action, Actions, Body, Expression, ExpressionUse, StatementKind, Tree, Vertex};

impl Tree {
    /// The tokens of each action in an [`Actions::Tokens`].
    pub fn action_tokens(&self, range: &Range<u32>) -> impl Iterator<Item = &[Token]> + use<'_> {
        let tokens = &self.tokens[range.start as usize..range.end as usize];
        tokens.split(|token| token.kind == TokenKind::Comma)
    }

    pub fn actions<'a>(&self, actions: &'a Actions) -> Cow<'a, [Action]> {
        match actions {
            Actions::Tokens(range) => {
                known_actions(&self.tokens[range.start as usize..range.end as usize]).into()
            }
            Actions::Listed(listed) => Cow::Borrowed(listed),
        }
    }

    /// Every list of actions in a statement.
    pub fn action_lists<'a>(&self, kind: &'a StatementKind) -> Vec<Cow<'a, [Action]>> {
        let own = match kind {
            StatementKind::Vertex(Vertex {
                body: Body::Operator { actions, then, .. }, ..
            }) => {
                return vec![self.actions(actions), Cow::Borrowed(then)];
            }
            StatementKind::Always(always) => Some(Cow::Borrowed(&*always.actions)),
            StatementKind::Default(actions) | StatementKind::OutputGroup { actions, .. } => {
                Some(Cow::Borrowed(&**actions))
            }
            _ => None,
        };
        own.into_iter().chain(kind.arms().iter().map(|arm| Cow::Borrowed(&*arm.actions))).collect()
    }

    /// Visits each outermost expression of a statement, the targets of transfers included.
    pub fn visit_expressions(
        &self,
        kind: &StatementKind,
        visit: &mut impl FnMut(&Expression, ExpressionUse),
    ) {
        if let StatementKind::Vertex(Vertex { body: Body::Operator { actions, .. }, .. }) = kind
            && let Actions::Tokens(_) = actions
        {
            Action::visit_expressions(&self.actions(actions), visit);
        }
        kind.visit_stored_expressions(visit);
    }
}
