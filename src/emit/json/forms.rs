//! The JSON keys that appear only if the source uses what they describe: counts, loops, routines,
//! special ports and named pins.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::analysis::Design;
use crate::graph::{Change, Graph, Interface, Level, Outputs, Pin, Port, Probe, Purpose, Update};
use crate::logic::{Cube, Interval};
use crate::synth::{ControlUnit, Field};

/// By the name of a bit or a register: what it is set to.
pub type Assignments = BTreeMap<String, String>;

#[derive(Serialize)]
pub struct FieldRecord<'a> {
    name: String,
    lowest: u32,
    width: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    cycles: Option<&'a [u64]>,
}

#[derive(Serialize)]
pub struct RegisterRecord<'a> {
    name: &'a str,
    purpose: &'static str,
    width: u32,
    initial: u64,
}

#[derive(Serialize)]
pub struct StatusRecord<'a> {
    name: &'a str,
    #[serde(flatten)]
    reading: Reading<'a>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Reading<'a> {
    Value { register: &'a str, equals: u64 },
    Bit { register: &'a str, bit: u32 },
    Output { output: String },
}

#[derive(Serialize)]
pub struct PortRecord<'a> {
    name: &'a str,
    active_low: bool,
    default: String,
    held: bool,
    registered: bool,
}

#[derive(Serialize, PartialEq)]
pub struct InterfaceRecord<'a> {
    clock: &'a str,
    falling_edge: bool,
    reset: Option<PinRecord<'a>>,
    async_reset: bool,
    enable: Option<PinRecord<'a>>,
    autostart: bool,
}

#[derive(Serialize, PartialEq)]
struct PinRecord<'a> {
    name: &'a str,
    active_low: bool,
}

/// Whether the microoperations that a word raises, y0, yE and a class code are all there is to it.
pub fn is_plain(unit: &ControlUnit) -> bool {
    let word = &unit.layout.word;
    word.first_flag() == word.y0_bit()
        && unit.blank.is_empty()
        && unit.periphery.active_low.is_empty()
}

pub fn outputs(graph: &Graph, outputs: &Outputs) -> Assignments {
    let value = |level| match level {
        Level::Zero => "0".into(),
        Level::One => "1".into(),
        Level::Any => "*".into(),
        Level::Follows(literal) => graph.literal_names(&Cube::of(literal)).concat(),
    };
    outputs.iter().map(|(bit, level)| (graph.microop_name(bit), value(level))).collect()
}

pub fn updates(graph: &Graph, updates: &[Update]) -> Assignments {
    let entry = |update: &Update| {
        let change = match update.change {
            Change::Load(value) => value.to_string(),
            Change::Increment => "+1".into(),
        };
        (graph.registers[update.register.index()].name.to_string(), change)
    };
    updates.iter().map(entry).collect()
}

pub fn fields<'a>(design: &'a Design<'_>) -> impl Iterator<Item = FieldRecord<'a>> {
    let word = &design.unit.layout.word;
    word.fields().map(|(field, bits)| FieldRecord {
        name: field.name(design.graph),
        lowest: bits.start,
        width: bits.end - bits.start,
        cycles: (field == Field::Count).then_some(&word.counts),
    })
}

pub fn registers(graph: &Graph) -> impl Iterator<Item = RegisterRecord<'_>> {
    graph.registers.iter().map(|register| RegisterRecord {
        name: &register.name,
        purpose: match register.purpose {
            Purpose::LoopCounter => "loop",
            Purpose::Return => "return",
        },
        width: register.width,
        initial: register.initial,
    })
}

pub fn statuses(graph: &Graph) -> impl Iterator<Item = StatusRecord<'_>> {
    let registers = &graph.registers;
    graph.statuses.iter().map(move |status| StatusRecord {
        name: &status.name,
        reading: match status.probe {
            Probe::Reached(id, equals) => {
                Reading::Value { register: &registers[id.index()].name, equals }
            }
            Probe::Bit(id, bit) => Reading::Bit { register: &registers[id.index()].name, bit },
            Probe::Shown(bit) => Reading::Output { output: graph.microop_name(bit) },
        },
    })
}

/// The signals whose ports are not plain.
pub fn ports(graph: &Graph) -> impl Iterator<Item = PortRecord<'_>> {
    graph.signals.iter().filter(|signal| signal.port != Port::default()).map(|signal| {
        let Port { active_low, default, default_any, held, registered } = signal.port;
        let default = Interval { value: default, mask: !default_any }.pattern(signal.width());
        PortRecord { name: &signal.name, active_low, default, held, registered }
    })
}

/// `None` if it is the usual one.
pub fn interface(graph: &Graph) -> Option<InterfaceRecord<'_>> {
    fn record(interface: &Interface) -> InterfaceRecord<'_> {
        fn pin(pin: &Pin) -> PinRecord<'_> {
            PinRecord { name: &pin.name, active_low: pin.active_low }
        }
        InterfaceRecord {
            clock: &interface.clock.name,
            falling_edge: interface.falling_edge,
            reset: interface.has_reset.then(|| pin(&interface.reset)),
            async_reset: interface.async_reset,
            enable: interface.enable.as_ref().map(pin),
            autostart: interface.autostart,
        }
    }
    Some(record(&graph.interface)).filter(|own| *own != record(&Interface::default()))
}
