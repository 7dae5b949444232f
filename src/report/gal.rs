//! How to wire a GAL22V10 and its EEPROMs.

use super::GENERATED;
use super::document::{Column, Document, Table};
use crate::device::gal::device::{self, GROUND_PIN, SUPPLY_PIN};
use crate::device::gal::{Board, Cell, Eeprom, Wire};
use crate::graph::{Graph, State};
use crate::logic::bit_string;

pub fn document(graph: &Graph, board: &Board) -> Document {
    let mut document = Document::new(&format!("Control unit of {} in a GAL22V10", graph.name));
    document.paragraph(&format!("{GENERATED}."));
    document.paragraph(&format!("This is {}. It is proven against the graph.", board.summary()));
    document.heading("Pins");
    document.paragraph(&format!("The numbers are those of the 24-pin DIP.{}", spare_pins(board)));
    document.table(pins(graph, board));
    add_others(&mut document, graph, board);
    if let Some(eeprom) = &board.eeprom {
        document.heading("EEPROMs");
        document.paragraph(
            "All share the address lines above. Tie their higher address lines, /CE and /OE to GND, \
             and /WE to VCC. Program them with the images of the same --target; --lanes writes one \
             for each. Their outputs glitch while the address changes, and a clock cycle must \
             allow for their access time.",
        );
        document.table(data_lines(graph, board, eeprom));
        document.heading("Words");
        document.table(words(graph, eeprom));
    }
    document
}

fn spare_pins(board: &Board) -> String {
    let advice = |pins: &mut dyn Iterator<Item = u32>, what: &str| {
        let spare = pins.filter(|&number| board.pin(number).is_none());
        let spare: Vec<String> = spare.map(|number| number.to_string()).collect();
        if spare.is_empty() { String::new() } else { format!(" {what}: {}.", spare.join(", ")) }
    };
    advice(&mut device::INPUT_PINS.into_iter(), "Tie these unused inputs to GND")
        + &advice(&mut { device::CELL_PINS }, "Leave these unused outputs open")
}

fn pins(graph: &Graph, board: &Board) -> Table {
    let mut table = Table::new([
        Column::number("pin"),
        Column::code("signal"),
        Column::code("in the PLD"),
        Column::words("use"),
        Column::number("terms"),
        Column::words("wire to"),
    ]);
    for number in 1..=SUPPLY_PIN {
        let Some(pin) = board.pin(number) else {
            if let GROUND_PIN | SUPPLY_PIN = number {
                let rail = rail(number == SUPPLY_PIN);
                table.push([number.to_string().as_str(), "", rail, "power", "", rail]);
            }
            continue;
        };
        let role = match pin.cell {
            None => "input",
            Some(Cell { is_registered: true, .. }) => "flip-flop",
            Some(_) => "gates",
        };
        let terms = |cell: &Cell| format!("{} of {}", cell.terms.len(), device::terms(number));
        let mut ends: Vec<String> = port(graph, pin.wire).into_iter().collect();
        if let Some(eeprom) = &board.eeprom {
            let line = eeprom.address.iter().position(|&it| it == number);
            ends.extend(line.map(|line| format!("EEPROM A{line}")));
            let bit = eeprom.data.iter().position(|&it| it == pin.wire);
            ends.extend(bit.map(|bit| format!("EEPROM {} D{}", bit / 8, bit % 8)));
        }
        table.push([
            number.to_string(),
            pin.wire.name(graph),
            pin.label.clone(),
            role.into(),
            pin.cell.as_ref().map(terms).unwrap_or_default(),
            if ends.is_empty() { "nothing".into() } else { ends.join(", ") },
        ]);
    }
    table
}

fn add_others(document: &mut Document, graph: &Graph, board: &Board) {
    let mut table = Table::new([Column::code("signal"), Column::words("wire to")]);
    let inputs = [Wire::Reset]
        .into_iter()
        .chain(graph.interface.enable.as_ref().map(|_| Wire::Enable))
        .chain((0..graph.condition_bits.len() as u32).map(Wire::Condition));
    for wire in inputs.filter(|&wire| board.pins.iter().all(|pin| pin.wire != wire)) {
        table.push([wire.name(graph).as_str(), "nothing"]);
    }
    for &(wire, level) in &board.ties {
        table.push([wire.name(graph).as_str(), rail(level)]);
    }
    if !table.is_empty() {
        document.heading("Ports with no pin");
        document.paragraph("These are inputs that change nothing, or outputs that never change.");
        document.table(table);
    }
}

fn data_lines(graph: &Graph, board: &Board, eeprom: &Eeprom) -> Table {
    let columns = [
        Column::number("EEPROM"),
        Column::code("line"),
        Column::code("signal"),
        Column::words("wire to"),
    ];
    let mut table = Table::new(columns);
    for (bit, &wire) in eeprom.data.iter().enumerate() {
        let on_gal = board.pins.iter().filter(|pin| pin.wire == wire);
        let end = on_gal.map(|pin| format!("GAL pin {}", pin.number)).chain(port(graph, wire));
        table.push([
            (bit / 8).to_string(),
            format!("D{}", bit % 8),
            wire.name(graph),
            end.collect(),
        ]);
    }
    table
}

fn words(graph: &Graph, eeprom: &Eeprom) -> Table {
    let mut table = Table::new(["address", "word", "state"].map(Column::code));
    for word in &eeprom.words {
        let digit = |bit: u32| if word.ones.binary_search(&bit).is_ok() { '1' } else { '0' };
        table.push([
            bit_string(word.address, eeprom.address.len() as u32),
            (0..eeprom.data.len() as u32).rev().map(digit).collect(),
            place(graph, &word.state),
        ]);
    }
    table
}

/// `send, cycle 2, loop1 = 3`.
fn place(graph: &Graph, state: &State) -> String {
    let mut parts = vec![state.vertex.map_or("<idle>".into(), |id| graph[id].name.to_string())];
    parts.extend((state.elapsed > 0).then(|| format!("cycle {}", state.elapsed + 1)));
    let registers = graph.registers.iter().zip(&state.registers).filter(|it| it.0.initial != *it.1);
    parts.extend(registers.map(|(register, value)| format!("{} = {value}", register.name)));
    parts.join(", ")
}

fn port(graph: &Graph, wire: Wire) -> Option<String> {
    let port = if wire.is_active_low(graph) { "port (active low)" } else { "port" };
    (!matches!(wire, Wire::State(_) | Wire::Lookup(_))).then(|| port.into())
}

fn rail(level: bool) -> &'static str {
    if level { "VCC" } else { "GND" }
}
