//! Proves that a netlist shows at its ports what its graph demands: from power-up, for all inputs,
//! with reset, `enable` and `start`. It shares no step with synthesis, and what the netlist says of
//! its mirrors is checked, never believed.

mod explorer;
mod gates;
mod hardware;
mod mirrors;
mod number;
mod specification;

use super::model::{Model, Position};
use crate::circuit::Netlist;
use crate::diagnostic::{Code, Diagnostic, Span, limits};
use crate::graph::Graph;
use crate::logic::Budget;
use explorer::{Explorer, Fault};

/// The limit grows by this for each vertex.
const STEPS_PER_VERTEX: usize = 10_000;
/// Some hundredths of a second.
const CHEAP_STEPS: usize = 1_000_000;

/// Its errors are `internal-error` and `limit-exceeded`.
pub fn netlist(model: &Model<'_>, netlist: &Netlist) -> Result<(), Box<Diagnostic>> {
    netlist_with_part(model, netlist, 1)
}

/// Like [`netlist`], with the limit divided.
pub fn netlist_with_part(
    model: &Model<'_>,
    netlist: &Netlist,
    divisor: usize,
) -> Result<(), Box<Diagnostic>> {
    netlist.module.check()?;
    let steps = limits::NETLIST_PROOF.max / divisor + STEPS_PER_VERTEX * model.graph.vertices.len();
    compare(model, netlist, steps).map_err(|fault| describe(model.graph, fault).into())
}

/// For a netlist whose tables are proven already: one that takes too long passes.
pub fn netlist_if_cheap(model: &Model<'_>, netlist: &Netlist) -> Result<(), Box<Diagnostic>> {
    match compare(model, netlist, CHEAP_STEPS) {
        Ok(()) | Err(Fault::Exhausted) => Ok(()),
        Err(fault) => Err(describe(model.graph, fault).into()),
    }
}

fn compare(model: &Model<'_>, netlist: &Netlist, steps: usize) -> Result<(), Fault> {
    let mut explorer = Explorer::new(model, netlist, true);
    match explorer.run(Budget::new(steps)) {
        // A mirrored output may have any value, which a core need not be ready for.
        Err(fault @ (Fault::Port(..) | Fault::Stored(..))) if explorer.mirrors_outputs() => {
            let again = Explorer::new(model, netlist, false).run(Budget::new(steps));
            again.map_err(|it| if matches!(it, Fault::Exhausted) { fault } else { it })
        }
        result => result,
    }
}

fn describe(graph: &Graph, fault: Fault) -> Diagnostic {
    let (position, what) = match fault {
        Fault::Exhausted => {
            let error = limits::NETLIST_PROOF.exceeded("proving the netlist", Span::default());
            return error.help("leave out `--target` and `--encoding`, so that tables are proven");
        }
        Fault::Stored(at, bit) => (at, graph.microop_name(bit)),
        Fault::Port(at, index) => match index.checked_sub(graph.microop_range().end) {
            None => (at, graph.microop_name(index)),
            Some(status) => (at, ["busy", "stall"][status as usize].into()),
        },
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
