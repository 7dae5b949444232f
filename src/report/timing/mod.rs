//! A run as a timing diagram: a lane for the clock, the vertex and each signal.

mod draw;

use super::notation::{FieldValues, grouped, one_line};
use super::picture::clipped_to;
use crate::datapath::{DataSignal, Value};
use crate::graph::{Graph, Ports};
use crate::sim::{SimSignal, control_value};

/// A picture has at most this many cells of lanes by columns; the run's end is then left out.
const MOST_CELLS: usize = 200_000;
const MOST_COLUMNS: usize = 2_000;
const MOST_LANES: usize = 200;
const LONGEST_CAPTION: usize = 100;
/// A wider value of the data path is shown in hexadecimal, where its bits can be told apart.
const WIDEST_DECIMAL: u32 = 32;

/// One cycle, with values as asserted.
#[derive(Clone, Copy)]
pub struct Sample<'a> {
    pub vertex: &'a str,
    pub conditions: &'a [bool],
    pub ports: &'a Ports,
    /// By signal of the data path.
    pub data: &'a [Value],
}

pub struct TimingDiagram<'a> {
    graph: &'a Graph,
    value_names: FieldValues<'a>,
    /// The inputs, the outputs, and then the registers and wires that have no port.
    signals: Vec<SimSignal<'a>>,
    /// The number of the first cycle.
    first: u64,
    stretches: Vec<Stretch>,
    omitted_cycles: u64,
    omitted_signals: usize,
    /// A line above the lanes, which names an assertion.
    caption: String,
    marks: Vec<CycleMark>,
}

/// Equal cycles in a row.
struct Stretch {
    /// The vertex, and then each signal.
    waves: Vec<Wave>,
    cycles: u64,
}

/// What a lane shows in one cycle.
#[derive(PartialEq)]
enum Wave {
    Level(bool),
    Bus(String),
}

/// A cycle that is shaded, with a word under it.
#[derive(Clone, Copy)]
struct CycleMark {
    cycle: u64,
    word: &'static str,
    is_trigger: bool,
}

impl<'a> TimingDiagram<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let mut signals = SimSignal::all(graph);
        let omitted_signals = signals.len().saturating_sub(MOST_LANES);
        signals.truncate(MOST_LANES);
        Self {
            graph,
            value_names: FieldValues::new(graph),
            signals,
            first: 1,
            stretches: Vec::new(),
            omitted_cycles: 0,
            omitted_signals,
            caption: String::new(),
            marks: Vec::new(),
        }
    }

    /// For a later part of a run.
    pub fn starting_at(self, first: u64) -> Self {
        Self { first, ..self }
    }

    /// Names an assertion, given as `text`, and marks its trigger and the cycle that decides it.
    /// `outcome` is a word such as `fails`.
    pub fn mark_assertion(
        &mut self,
        text: &str,
        trigger: Option<u64>,
        cycle: u64,
        outcome: &'static str,
    ) {
        let text = one_line(text);
        self.caption = format!(
            "{}: {outcome} in cycle {}",
            clipped_to(&text, LONGEST_CAPTION),
            grouped(cycle)
        );
        self.marks = vec![CycleMark { cycle, word: outcome, is_trigger: false }];
        if let Some(cycle) = trigger {
            self.caption += &format!(", triggered in cycle {}", grouped(cycle));
            self.marks.push(CycleMark { cycle, word: "trigger", is_trigger: true });
        }
    }

    /// Adds `cycles` cycles that all look like `sample`.
    pub fn push(&mut self, sample: Sample<'_>, cycles: u64) {
        if self.omitted_cycles > 0 {
            self.omitted_cycles = self.omitted_cycles.saturating_add(cycles);
            return;
        }
        let mut waves = vec![Wave::Bus(sample.vertex.into())];
        waves.extend(self.signals.iter().map(|&signal| self.wave(signal, sample)));
        let is_full = self.stretches.len() >= MOST_COLUMNS.min(MOST_CELLS / (waves.len() + 1));
        match self.stretches.last_mut() {
            Some(last) if last.waves == waves => last.cycles = last.cycles.saturating_add(cycles),
            _ if is_full => self.omitted_cycles = cycles,
            _ => self.stretches.push(Stretch { waves, cycles }),
        }
    }

    fn wave(&self, signal: SimSignal<'_>, sample: Sample<'_>) -> Wave {
        let signal = match signal {
            SimSignal::Control(_, signal) => signal,
            SimSignal::Data(id, signal) => return data_wave(signal, sample.data.get(id.index())),
        };
        let pattern = control_value(signal, sample.conditions, sample.ports);
        if pattern.any == 0 && !signal.is_field {
            return Wave::Level(pattern.value == 1);
        }
        Wave::Bus(self.value_names.shown(signal, pattern))
    }
}

fn data_wave(signal: &DataSignal, value: Option<&Value>) -> Wave {
    let Some(value) = value else { return Wave::Bus("?".into()) };
    match signal.values.iter().find(|(_, named)| named == value) {
        _ if !signal.is_vector => Wave::Level(!value.is_zero()),
        Some((name, _)) => Wave::Bus(name.to_string()),
        None if signal.width > WIDEST_DECIMAL && !signal.is_signed => {
            Wave::Bus(format!("{value:#x}"))
        }
        None => Wave::Bus(value.number(signal.width, signal.is_signed).to_string()),
    }
}
