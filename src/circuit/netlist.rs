//! A finished module, with the meaning of its ports and registers.

use super::expr::{Expr, NetId};
use super::module::Module;
use super::ports::PortNets;
use crate::graph::{RegisterId, SignalId};

pub struct Netlist {
    pub module: Module,
    pub ports: PortNets,
    /// 1 while a vertex runs, whether or not a port shows it.
    #[allow(dead_code, reason = "read where a netlist is stepped, as tests do")]
    pub busy: Expr,
    /// The register correspondence: which state variable of the graph each of the shell's registers
    /// holds. The proof takes it as a hint, and checks it.
    pub correspondence: Vec<(NetId, StateVariable)>,
}

/// The part of the graph's state that a register holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StateVariable {
    /// The cycles that the vertex has lasted.
    Timer,
    Register(RegisterId),
    /// A held or registered output, in pin levels.
    Stored(SignalId),
}
