//! Sequential equivalence checking of a netlist against its graph: from power-up, for all inputs,
//! with reset, `enable` and `start`. It shares no step with synthesis.
//!
//! The proof traverses the product machine of the graph (`specification`) and the netlist
//! (`implementation`). The position and the netlist's state flip-flops are enumerated, so the
//! netlist may encode its states in any way. Inputs and counters are BDD variables.
//!
//! Counters and stored outputs are handled by register correspondence. The netlist says which of
//! its registers holds which part of the graph's state, and that hint is proven, never trusted.
//! Each product state has an invariant for each counter: which bits of the register equal those of
//! the graph's value plus a constant, and an upper bound. The invariant starts as strong as the
//! first arrival allows, and is weakened until every transition keeps it. At that fixed point the
//! product states and their invariants cover all that is reachable, and the ports agree in each.
//!
//! For example, `for 1000000` gives four product states: the timer at 0, anywhere from 1 to 999997,
//! at 999998 and at 999999. A timer register that the netlist starts at 48576 has the invariant
//! `register = timer + 48576` in all four, which one symbolic step proves for the whole range.

mod bit_vector;
mod correspondence;
mod evaluator;
mod implementation;
mod product;
mod specification;

use super::model::{Position, SymbolicModel};
use crate::circuit::Netlist;
use crate::diagnostic::{Code, Diagnostic, Span, limits};
use crate::graph::Graph;
use crate::logic::Budget;
use product::{NetlistFault, ProductMachine};
use specification::OutputPort;

/// The limit grows by this for each vertex.
const STEPS_PER_VERTEX: usize = 10_000;
/// The limit for an optional proof, which takes some hundredths of a second.
const CHEAP_STEPS: usize = 1_000_000;

/// Proves a netlist equivalent to its graph. A difference is an `internal-error`, and a proof that
/// runs out of steps is a `limit-exceeded`.
pub fn netlist(model: &SymbolicModel<'_>, netlist: &Netlist) -> Result<(), Box<Diagnostic>> {
    netlist_on_share_of_budget(model, netlist, 1)
}

/// Works like [`netlist`], but divides the fixed part of the step limit by `divisor`. The steps
/// that are allowed for each vertex stay the same.
pub fn netlist_on_share_of_budget(
    model: &SymbolicModel<'_>,
    netlist: &Netlist,
    divisor: usize,
) -> Result<(), Box<Diagnostic>> {
    netlist.module.check()?;
    let for_size = STEPS_PER_VERTEX.saturating_mul(model.graph.vertices.len());
    let steps = for_size.saturating_add(limits::NETLIST_PROOF.max / divisor);
    compare(model, netlist, steps).map_err(|fault| describe(model.graph, fault).into())
}

/// Looks for a fault within a small step limit, in a netlist whose tables are proven already. `Ok`
/// means only that none was found.
pub fn look_for_netlist_fault(
    model: &SymbolicModel<'_>,
    netlist: &Netlist,
) -> Result<(), Box<Diagnostic>> {
    match compare(model, netlist, CHEAP_STEPS) {
        Ok(()) | Err(NetlistFault::Exhausted) => Ok(()),
        Err(fault) => Err(describe(model.graph, fault).into()),
    }
}

fn compare(model: &SymbolicModel<'_>, netlist: &Netlist, steps: usize) -> Result<(), NetlistFault> {
    let mut product = ProductMachine::new(model, netlist, true);
    match product.run(Budget::new(steps)) {
        // Correspondence lets a stored output have any value, even an unreachable one that the
        // netlist treats as a don't-care. Enumerating them tells whether the fault is real.
        Err(fault @ NetlistFault::Output(..)) if product.has_symbolic_outputs() => {
            let again = ProductMachine::new(model, netlist, false).run(Budget::new(steps));
            again.map_err(|it| if matches!(it, NetlistFault::Exhausted) { fault } else { it })
        }
        result => result,
    }
}

fn describe(graph: &Graph, fault: NetlistFault) -> Diagnostic {
    let (position, what) = match fault {
        NetlistFault::Exhausted => {
            let error = limits::NETLIST_PROOF.exceeded("proving the netlist", Span::default());
            return error.help("leave out `--target` and `--encoding`, so that tables are proven");
        }
        NetlistFault::Output(at, OutputPort::Microop(bit)) => (at, graph.microop_name(bit)),
        NetlistFault::Output(at, OutputPort::Busy) => (at, "busy".into()),
        NetlistFault::Output(at, OutputPort::Stall) => (at, "stall".into()),
    };
    let (place, span) = match position {
        Position::Idle => ("when idle".into(), Span::default()),
        Position::At(id) => (format!("at `{}`", graph[id].name), graph[id].span),
        Position::StallAfter(id) => (format!("after `{}`", graph[id].name), graph[id].span),
    };
    Diagnostic::new(Code::InternalError, span, format!("the netlist has `{what}` wrong {place}"))
        .help("this is a fault in gsac, so nothing was written; please report it with this file")
}

#[cfg(test)]
mod tests;
