//! The clocked block of one register or memory of the data path.

use super::expr::{Expr, NetId};
use super::remark::Noted;

#[derive(Clone)]
pub struct Process {
    pub target: NetId,
    /// It also runs when the module's asynchronous reset begins, which its body tests first.
    pub has_async_reset: bool,
    /// Of two writes to one bit, the later wins.
    pub body: Vec<Statement>,
}

#[derive(Clone)]
pub enum Statement {
    /// Writes the target or a part of it.
    Write(Expr, Noted),
    /// Runs the first branch whose bit is 1. Only the last bit may be constant, as an `else`.
    If(Vec<(Expr, Vec<Statement>)>),
}

impl Statement {
    /// `if when then … else …`, without nesting where an `else if` will do.
    pub fn branch(when: Expr, then: Vec<Self>, mut otherwise: Vec<Self>) -> Vec<Self> {
        if let Expr::Level(level) = when {
            return if level { then } else { otherwise };
        }
        let mut branches = vec![(when, then)];
        match otherwise.as_mut_slice() {
            [] => {}
            [Self::If(others)] => branches.append(others),
            _ => branches.push((Expr::Level(true), otherwise)),
        }
        vec![Self::If(branches)]
    }

    pub fn for_each_operand(&self, visit: &mut impl FnMut(&Expr)) {
        match self {
            Self::Write(target, value) => {
                for index in target.operation().iter().flat_map(|it| it.operands()) {
                    visit(index);
                }
                visit(&value.expr);
            }
            Self::If(branches) => {
                for (when, body) in branches {
                    visit(when);
                    body.iter().for_each(|statement| statement.for_each_operand(visit));
                }
            }
        }
    }
}
