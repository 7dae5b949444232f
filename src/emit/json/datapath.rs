//! The JSON keys that describe a data path.

use serde::Serialize;

use crate::datapath::Driver;
use crate::graph::{Graph, SignalKind};

#[derive(Serialize)]
pub struct SignalRecord<'a> {
    name: &'a str,
    kind: &'static str,
    width: u32,
    signed: bool,
    port: bool,
    active_low: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    initial: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    resets: Option<bool>,
}

#[derive(Serialize)]
pub struct MemoryRecord<'a> {
    name: &'a str,
    words: u64,
    width: u32,
    signed: bool,
}

#[derive(Serialize)]
pub struct MeaningRecord<'a> {
    name: &'a str,
    text: &'a str,
}

/// Those that the source declares.
pub fn signals(graph: &Graph) -> impl Iterator<Item = SignalRecord<'_>> {
    graph.datapath.signals.iter().filter(|signal| !signal.is_hidden).map(|signal| {
        let width = signal.width as usize;
        let (kind, initial, resets) = match &signal.driver {
            Driver::Input => ("input", None, None),
            Driver::Wire(_) => ("wire", None, None),
            Driver::Register { initial, resets } => {
                let resets = *resets && graph.interface.has_reset;
                ("register", Some(format!("{initial:0width$b}")), Some(resets))
            }
        };
        SignalRecord {
            name: &signal.name,
            kind,
            width: signal.width,
            signed: signal.is_signed,
            port: signal.port.is_some(),
            active_low: signal.port.is_some_and(|port| port.active_low),
            initial,
            resets,
        }
    })
}

pub fn memories(graph: &Graph) -> impl Iterator<Item = MemoryRecord<'_>> {
    graph.datapath.memories.iter().map(|memory| MemoryRecord {
        name: &memory.name,
        words: memory.words,
        width: memory.width,
        signed: memory.is_signed,
    })
}

/// The microoperations or the conditions that have no pin.
pub fn meanings(graph: &Graph, kind: SignalKind) -> impl Iterator<Item = MeaningRecord<'_>> {
    let signals = graph.signals_of(kind);
    signals.filter_map(|it| Some(MeaningRecord { name: &it.name, text: it.meaning.as_ref()? }))
}
