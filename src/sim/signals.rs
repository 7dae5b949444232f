//! The signals that a run shows, whether they belong to the control unit or to the data path.

use super::Cycle;
use super::values::{self, Bits};
use crate::datapath::{DataSignal, DataSignalId, Driver, Value};
use crate::graph::{Graph, PortSignal, Ports, Signal, SignalId, SignalKind};
use crate::logic::Pattern;
use crate::text::normalized;

/// A pin of the control unit, or a signal of the data path that the source names.
#[derive(Clone, Copy)]
pub enum SimSignal<'a> {
    Control(SignalId, &'a Signal),
    Data(DataSignalId, &'a DataSignal),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Input,
    Output,
    /// A register or a wire that has no port.
    Inner,
}

impl<'a> SimSignal<'a> {
    pub fn of(graph: &'a Graph, id: PortSignal) -> Self {
        match id {
            PortSignal::Control(id) => Self::Control(id, &graph[id]),
            PortSignal::Data(id) => Self::Data(id, &graph.datapath[id]),
        }
    }

    /// The inputs, the outputs, and then the other registers and wires.
    pub fn all(graph: &'a Graph) -> Vec<Self> {
        let datapath = &graph.datapath;
        let is_inner = |&id: &DataSignalId| datapath[id].port.is_none() && !datapath[id].is_hidden;
        let inner = datapath.signal_ids().filter(is_inner).map(PortSignal::Data);
        graph.ports().into_iter().chain(inner).map(|id| Self::of(graph, id)).collect()
    }

    pub fn inputs(graph: &'a Graph) -> Vec<Self> {
        Self::all(graph).into_iter().filter(|it| it.direction() == Direction::Input).collect()
    }

    pub fn named(graph: &'a Graph, name: &str) -> Option<Self> {
        let name = normalized(name.trim());
        Self::all(graph).into_iter().find(|signal| signal.name() == name)
    }

    pub fn id(self) -> PortSignal {
        match self {
            Self::Control(id, _) => PortSignal::Control(id),
            Self::Data(id, _) => PortSignal::Data(id),
        }
    }

    pub fn name(self) -> &'a str {
        match self {
            Self::Control(_, signal) => &signal.name,
            Self::Data(_, signal) => &signal.name,
        }
    }

    pub fn width(self) -> u32 {
        match self {
            Self::Control(_, signal) => signal.width(),
            Self::Data(_, signal) => signal.width,
        }
    }

    pub fn is_vector(self) -> bool {
        match self {
            Self::Control(_, signal) => signal.is_field,
            Self::Data(_, signal) => signal.is_vector,
        }
    }

    pub fn is_signed(self) -> bool {
        matches!(self, Self::Data(_, signal) if signal.is_signed)
    }

    pub fn direction(self) -> Direction {
        match self {
            Self::Control(_, signal) if signal.kind == SignalKind::Condition => Direction::Input,
            Self::Data(_, signal) if signal.driver == Driver::Input => Direction::Input,
            Self::Data(_, signal) if signal.port.is_none() => Direction::Inner,
            _ => Direction::Output,
        }
    }

    /// The names that the source gives to its values.
    pub fn named_values(self) -> impl Iterator<Item = (&'a str, Bits)> {
        let (patterns, values) = match self {
            Self::Control(_, signal) => (&signal.values[..], &[][..]),
            Self::Data(_, signal) => (&[][..], &signal.values[..]),
        };
        let values = values.iter().map(|(name, value)| (name.as_str(), value.clone().into()));
        patterns.iter().map(|named| (named.name.as_str(), named.pattern.into())).chain(values)
    }

    /// Its value during a cycle.
    pub fn read(self, cycle: &Cycle) -> Bits {
        match self {
            Self::Data(id, _) => cycle.data[id.index()].clone().into(),
            Self::Control(_, it) => {
                control_value(it, &cycle.inputs.conditions, &cycle.ports).into()
            }
        }
    }

    /// Gives an input a value, among the condition bits or the values of the data signals.
    pub fn write(self, value: &Value, conditions: &mut [bool], data: &mut [Value]) {
        match self {
            Self::Data(id, _) => data[id.index()].clone_from(value),
            Self::Control(_, signal) => {
                for (bit, place) in signal.bits.clone().zip(0..) {
                    conditions[bit as usize] = value.bit(place);
                }
            }
        }
    }

    /// The value's name if it has one of its own, or else as [`values::shown`] writes it.
    pub fn show(self, bits: &Bits) -> String {
        match self.named_values().find(|(_, named)| named == bits && bits.any.is_zero()) {
            Some((name, _)) => name.into(),
            None => values::shown(bits, self.width(), self.is_signed()),
        }
    }

    pub fn show_in(self, cycle: &Cycle) -> String {
        self.show(&self.read(cycle))
    }

    /// What a text gives it; `None` is "any value". The error says what to write instead.
    pub fn parse(self, text: &str) -> Result<Option<Bits>, String> {
        let name = normalized(text);
        if let Some((_, bits)) = self.named_values().find(|&(named, _)| named == name) {
            return Ok(Some(bits));
        }
        values::parse(text, self.width(), self.is_signed()).map_err(|help| {
            let names: Vec<_> = self.named_values().take(16).map(|(name, _)| name).collect();
            match names.is_empty() {
                true => help,
                false => format!("{help}; its named values are {}", names.join(", ")),
            }
        })
    }
}

/// The value of a signal of the control unit, given a cycle's condition bits and ports.
pub fn control_value(signal: &Signal, conditions: &[bool], ports: &Ports) -> Pattern {
    let mut pattern = Pattern { value: 0, any: 0 };
    for (place, bit) in signal.bits.clone().enumerate() {
        let level = match signal.kind {
            SignalKind::Condition => Some(conditions[bit as usize]),
            SignalKind::Microop => ports.microops[bit as usize],
        };
        pattern.value |= u64::from(level == Some(true)) << place;
        pattern.any |= u64::from(level.is_none()) << place;
    }
    pattern
}

/// The outputs of the control unit that have a pin, each with its default.
pub fn control_outputs(graph: &Graph) -> impl Iterator<Item = (SimSignal<'_>, Pattern)> {
    let signals = graph.signals.iter().enumerate();
    let pins = signals.filter(|(_, it)| it.kind == SignalKind::Microop && !it.is_internal());
    pins.map(|(index, signal)| {
        let default = Pattern { value: signal.port.default, any: signal.port.default_any };
        (SimSignal::Control(SignalId::new(index), signal), default)
    })
}

/// The outputs of the control unit that are not at their defaults, as a vertex writes them.
pub fn active_outputs(graph: &Graph, cycle: &Cycle) -> Vec<String> {
    let mut items = Vec::new();
    for (signal, default) in control_outputs(graph) {
        // A `*` by default is 0 when no vertex runs.
        let any = if cycle.ports.busy && !cycle.ports.stall { default.any } else { 0 };
        let bits = signal.read(cycle);
        if bits != (Pattern { any, ..default }).into() {
            items.push(setting(signal, &bits));
        }
    }
    items
}

/// The transfers and computed values that the control unit chooses in a cycle.
pub fn chosen_actions<'a>(graph: &'a Graph, cycle: &Cycle) -> impl Iterator<Item = &'a str> {
    let is_raised = |it: &&Signal| cycle.ports.microops[it.bits.start as usize] == Some(true);
    graph.signals_of(SignalKind::Microop).filter(is_raised).filter_map(|it| it.meaning.as_deref())
}

/// `rd`, or `alu = add`.
pub fn setting(signal: SimSignal<'_>, bits: &Bits) -> String {
    if !signal.is_vector() && !bits.value.is_zero() {
        return signal.name().into();
    }
    format!("{} = {}", signal.name(), signal.show(bits))
}

/// `rd, alu = add`, or `nop`.
pub fn action_list(items: &[String]) -> String {
    if items.is_empty() { "nop".into() } else { items.join(", ") }
}
