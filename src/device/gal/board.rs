//! A programmed GAL22V10, the EEPROMs beside it, and the wires between them.

use super::device;
use crate::diagnostic::counted;
use crate::graph::{Graph, State};
use crate::logic::Cube;

pub struct Board {
    /// Up to eight letters and digits, which the device stores.
    pub signature: String,
    /// Those in use, by number.
    pub pins: Vec<Pin>,
    /// The term that clears all flip-flops at once.
    pub async_reset: Option<Cube>,
    /// `false` connects a column to a row.
    pub fuses: Vec<bool>,
    pub eeprom: Option<Eeprom>,
    /// The outputs that never change and found no free pin, with their levels.
    pub ties: Vec<(BoardNet, bool)>,
    pub states: usize,
}

pub struct Pin {
    pub number: u32,
    pub wire: BoardNet,
    /// Its name in the PLD source.
    pub label: String,
    /// `None` for an input.
    pub cell: Option<Macrocell>,
}

/// A macrocell that drives its pin.
#[derive(Clone)]
pub struct Macrocell {
    pub is_registered: bool,
    /// The pin shows the complement of the sum, or of the flip-flop that took it.
    pub inverts: bool,
    /// Once it has a pin, the variables are the levels of pins.
    pub terms: Vec<Cube>,
}

/// All the 8-bit memories as one.
pub struct Eeprom {
    /// The pins that drive its address, from A0.
    pub address: Vec<u32>,
    /// What its data lines drive, from bit 0.
    pub data: Vec<BoardNet>,
    /// The bits that are 1 at an address that no state has.
    pub blank: Vec<u32>,
    /// By address.
    pub words: Vec<EepromWord>,
}

pub struct EepromWord {
    pub address: u64,
    pub ones: Vec<u32>,
    /// One of the graph's states that it stands for.
    pub state: State,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BoardNet {
    Clock,
    Reset,
    Enable,
    Start,
    Condition(u32),
    Microop(u32),
    Busy,
    Stall,
    /// A flip-flop that is no port.
    State(usize),
    /// From the EEPROM: the part of a sum that depends on the state alone.
    Lookup(usize),
}

impl BoardNet {
    pub fn name(self, graph: &Graph) -> String {
        let interface = &graph.interface;
        match self {
            Self::Clock => interface.clock.name.to_string(),
            Self::Reset => interface.reset.name.to_string(),
            Self::Enable => interface.enable.iter().map(|pin| pin.name.as_str()).collect(),
            Self::Start => "start".into(),
            Self::Condition(bit) => graph.condition_name(bit),
            Self::Microop(bit) => graph.microop_name(bit),
            Self::Busy => "busy".into(),
            Self::Stall => "stall".into(),
            Self::State(bit) => format!("<state {bit}>"),
            Self::Lookup(sum) => format!("<lookup {sum}>"),
        }
    }

    pub fn is_active_low(self, graph: &Graph) -> bool {
        match self {
            Self::Reset => graph.interface.reset.active_low,
            Self::Enable => graph.interface.enable.as_ref().is_some_and(|pin| pin.active_low),
            Self::Condition(bit) => graph[graph.condition_bits[bit as usize]].port.active_low,
            Self::Microop(bit) => graph.port_of(bit).active_low,
            _ => false,
        }
    }
}

impl Eeprom {
    pub fn chips(&self) -> usize {
        self.data.len().div_ceil(8)
    }
}

impl Board {
    pub fn pin(&self, number: u32) -> Option<&Pin> {
        self.pins.iter().find(|pin| pin.number == number)
    }

    pub fn cells(&self) -> impl Iterator<Item = (&Pin, &Macrocell)> {
        self.pins.iter().filter_map(|pin| Some((pin, pin.cell.as_ref()?)))
    }

    /// The line that tells the user what was chosen.
    pub fn summary(&self) -> String {
        let build = self.eeprom.as_ref().map_or("the whole unit in one GAL22V10".into(), |it| {
            let (chips, depth) = (counted(it.chips(), "EEPROM"), 1 << it.address.len());
            format!("the sequencer in a GAL22V10, beside {chips} of {depth} x 8 bits")
        });
        format!(
            "{build}: {}, {} of {} macrocells, {}",
            counted(self.states, "state"),
            self.pins.iter().filter(|pin| device::CELL_PINS.contains(&pin.number)).count(),
            device::CELLS,
            counted(self.cells().map(|(_, cell)| cell.terms.len()).sum(), "product term"),
        )
    }
}
