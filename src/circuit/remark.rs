//! The comments that go with a line of HDL.

use super::expr::Expr;
use crate::graph::Docs;

/// The comments on a line.
#[derive(Clone, Debug, Default)]
pub struct Remark {
    /// The user's, above the line.
    pub docs: Docs,
    /// After the line. It never begins with a user's name, which a tool could take for a pragma.
    pub note: String,
}

/// An expression with the comments on its line.
#[derive(Clone, Debug)]
pub struct Noted {
    pub expr: Expr,
    pub remark: Remark,
}

impl Remark {
    pub fn note(note: impl Into<String>) -> Self {
        Self { docs: None, note: note.into() }
    }
}

impl Noted {
    pub fn new(expr: impl Into<Expr>, note: impl Into<String>) -> Self {
        Self { expr: expr.into(), remark: Remark::note(note) }
    }

    pub fn plain(expr: impl Into<Expr>) -> Self {
        Self::new(expr, "")
    }
}
