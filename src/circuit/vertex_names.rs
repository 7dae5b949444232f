//! The names of vertices in a module: in the names of nets, and as the value of a signal that a
//! waveform can show.

use super::expr::{Expr, NetId};
use crate::analysis::Design;
use crate::graph::{Effects, Graph, Target};

pub const IDLE: &str = "<idle>";

/// How to tell from the flip-flops which vertex is running.
#[derive(Clone)]
pub struct VertexNames {
    /// The address register, and the name of each address in use.
    pub addresses: Option<(NetId, Vec<(u64, String)>)>,
    /// While one of these bits is 1, its name holds whatever the address is.
    pub flags: Vec<(Expr, String)>,
    pub otherwise: String,
}

impl VertexNames {
    pub(super) fn of_sequencer(design: &Design<'_>, address: Option<NetId>, busy: &Expr) -> Self {
        let cells = design.unit.cells.iter();
        let rows: Vec<_> =
            cells.map(|it| (it.address, it.role.name(design.graph, design.partition))).collect();
        let mut flags = Vec::new();
        if *busy != Expr::Level(true) {
            flags.push((!busy.clone(), IDLE.into()));
        }
        match address {
            Some(net) => Self { addresses: Some((net, rows)), flags, otherwise: "<unused>".into() },
            None => Self { addresses: None, flags, otherwise: rows[0].1.clone() },
        }
    }

    /// Every name that the signal can show.
    pub fn all(&self) -> impl Iterator<Item = &str> {
        let by_address = self.addresses.iter().flat_map(|(_, rows)| rows).map(|(_, name)| name);
        let by_flag = self.flags.iter().map(|(_, name)| name);
        [&self.otherwise].into_iter().chain(by_flag).chain(by_address).map(String::as_str)
    }
}

/// A vertex's name as a part of an identifier: `wait_poll` for `<wait poll>`.
pub fn stem(name: &str) -> String {
    let is_mark = |letter: char| letter.is_ascii() && !letter.is_ascii_alphanumeric();
    name.split(is_mark).filter(|part| !part.is_empty()).collect::<Vec<_>>().join("_")
}

/// `_with_load`, to tell an arc from another between the same vertices.
pub(super) fn effect_suffix(graph: &Graph, effects: &Effects) -> String {
    let first = effects.outputs.iter().next();
    first.map(|(bit, _)| format!("_with_{}", stem(&graph.microop_name(bit)))).unwrap_or_default()
}

/// `poll_to_send`, for the wire that is 1 when that arc is taken.
pub(super) fn arc_name(graph: &Graph, from: &str, to: Target) -> String {
    let to = match to {
        Target::Vertex(id) => &graph[id].name,
        Target::End => "end",
        Target::Never | Target::Unknown => "never",
    };
    format!("{}_to_{}", stem(from), stem(to))
}
