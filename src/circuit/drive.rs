//! The signals that a core gives the shell. All are active high, whatever the polarity of their pins.

use super::expr::Expr;
use crate::graph::Update;

pub struct Drive {
    /// By microoperation bit.
    pub outputs: Vec<OutputDrive>,
    /// The vertex will still run in the next cycle. Otherwise the timer returns to 0.
    pub timer_runs: Expr,
    /// When each is made. No two of one register hold together.
    pub updates: Vec<(Update, Expr)>,
    pub busy: Expr,
    pub stall: Expr,
}

#[derive(Clone, Debug)]
pub enum OutputDrive {
    /// The value in this cycle, also when idle. A held bit takes it only while `sets` is 1; for
    /// any other, `sets` is not read.
    Set { value: Expr, sets: Expr },
    /// What the port shows: the core has the flip-flop of this held or registered bit.
    Shown(Expr),
}
