//! Compares a cycle with a row of the stimulus.

use super::signals::{action_list, active_outputs, control_outputs, setting};
use super::values::Bits;
use super::{Cycle, SimModel, SimSignal};
use crate::diagnostic::{Code, Diagnostic, Span, quoted};
use crate::graph::{Graph, PortSignal};
use crate::text::{NameRange, normalized};

/// The message names every difference, and this many of their cells are marked too.
const MARKED_CELLS: usize = 8;

pub enum Expected {
    Signal(PortSignal, Bits),
    /// These values, in the order of the signals, and the default at all other outputs of the
    /// control unit.
    Microops(Vec<(PortSignal, Bits)>),
    Vertex(String),
    Busy(bool),
    Stall(bool),
}

/// One error for all the cells of a row that the cycle differs from.
pub fn differences(row: &[(Expected, Span)], cycle: &Cycle, model: SimModel) -> Option<Diagnostic> {
    let differs = |(expected, cell): &(Expected, Span)| {
        Some((expected.difference(cycle, model)?, *cell, expected.is_of_another_structure(model)))
    };
    let found: Vec<_> = row.iter().filter_map(differs).collect();
    let ((_, first, _), others) = found.split_first()?;
    let phrases: Vec<&str> = found.iter().map(|(phrase, ..)| phrase.as_str()).collect();
    let message = format!("in cycle {} {}", cycle.number, phrases.join("; "));
    let label = match cycle.role {
        Some(_) => format!("`{}` runs in this cycle", model.name_of(cycle.role)),
        None => "the algorithm has already ended".into(),
    };
    let mut error = Diagnostic::new(Code::UnexpectedOutput, *first, message).label(label);
    for (phrase, cell, _) in others.iter().take(MARKED_CELLS) {
        error = error.related(*cell, phrase.clone());
    }
    if found.iter().any(|&(.., is_of_another_structure)| is_of_another_structure) {
        error = error.help("replay a run with the `--structure` that it was recorded with");
    }
    Some(error)
}

impl Expected {
    fn difference(&self, cycle: &Cycle, model: SimModel) -> Option<String> {
        let graph = model.graph;
        let flag = |name: &str, found: bool, expected: bool| {
            (found != expected)
                .then(|| format!("`{name}` is {}, not {}", u8::from(found), u8::from(expected)))
        };
        match self {
            Self::Signal(id, expected) => {
                let signal = SimSignal::of(graph, *id);
                let found = signal.read(cycle);
                (!found.matches(expected, signal.width())).then(|| {
                    let [found, expected] = [&found, expected].map(|it| signal.show(it));
                    format!("`{}` is {found}, not {expected}", signal.name())
                })
            }
            Self::Microops(listed) => (!is_listed(graph, cycle, listed)).then(|| {
                let (mut found, mut expected) = (active_outputs(graph, cycle), Vec::new());
                for (id, bits) in listed {
                    let signal = SimSignal::of(graph, *id);
                    expected.push(setting(signal, bits));
                    if let SimSignal::Data(..) = signal {
                        found.push(format!("{} = {}", signal.name(), signal.show_in(cycle)));
                    }
                }
                let [found, expected] = [found, expected].map(|it| action_list(&it));
                format!("the microoperations are `{found}`, not `{expected}`")
            }),
            Self::Vertex(name) => {
                let found = model.name_of(cycle.role);
                (found != normalized(name))
                    .then(|| format!("the vertex is `{found}`, not {}", quoted(name)))
            }
            Self::Busy(busy) => flag("busy", cycle.ports.busy, *busy),
            Self::Stall(stall) => flag("stall", cycle.ports.stall, *stall),
        }
    }

    /// Whether this is about a cycle that only some structures add.
    fn is_of_another_structure(&self, model: SimModel) -> bool {
        match self {
            Self::Vertex(name) => {
                (NameRange::stem(name) == "MC" || name.starts_with('<'))
                    && model.graph.vertices.iter().all(|vertex| vertex.name != name)
            }
            Self::Stall(_) => true,
            Self::Signal(..) | Self::Microops(_) | Self::Busy(_) => false,
        }
    }
}

fn is_listed(graph: &Graph, cycle: &Cycle, listed: &[(PortSignal, Bits)]) -> bool {
    let shows =
        |signal: SimSignal<'_>, bits: &Bits| signal.read(cycle).matches(bits, signal.width());
    let is_named =
        |signal: SimSignal<'_>| listed.binary_search_by_key(&signal.id(), |it| it.0).is_ok();
    listed.iter().all(|(id, bits)| shows(SimSignal::of(graph, *id), bits))
        && control_outputs(graph).all(|(it, default)| is_named(it) || shows(it, &default.into()))
}
