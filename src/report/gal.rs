//! How to wire a GAL22V10 and its EEPROMs.

use super::GENERATED;
use super::document::{Heading, Report, ReportTable};
use crate::device::gal::device::{self, GROUND_PIN, SUPPLY_PIN};
use crate::device::gal::{Board, BoardNet, Eeprom, Macrocell};
use crate::graph::{Graph, State};
use crate::logic::bit_string;

pub fn document(graph: &Graph, board: &Board) -> Report {
    let mut report = Report::new(&format!("Control unit of {} in a GAL22V10", graph.name));
    report.paragraph(&format!("{GENERATED}."));
    report.paragraph(&format!("This is {}. It is proven against the graph.", board.summary()));
    report.heading("Pins");
    report.paragraph(&format!("The numbers are those of the 24-pin DIP.{}", spare_pins(board)));
    report.table(pins(graph, board));
    add_others(&mut report, graph, board);
    if let Some(eeprom) = &board.eeprom {
        report.heading("EEPROMs");
        report.paragraph(
            "All share the address lines above. Tie their higher address lines, /CE and /OE to GND, \
             and /WE to VCC. Program them with the images of the same --target; --lanes writes one \
             for each. Their outputs glitch while the address changes, and a clock cycle must \
             allow for their access time.",
        );
        report.table(data_lines(graph, board, eeprom));
        report.heading("Words");
        report.table(words(graph, eeprom));
    }
    report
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

fn pins(graph: &Graph, board: &Board) -> ReportTable {
    let mut table = ReportTable::new([
        Heading::number("pin"),
        Heading::code("signal"),
        Heading::code("in the PLD"),
        Heading::words("use"),
        Heading::number("terms"),
        Heading::words("wire to"),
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
            Some(Macrocell { is_registered: true, .. }) => "flip-flop",
            Some(_) => "gates",
        };
        let terms = |cell: &Macrocell| format!("{} of {}", cell.terms.len(), device::terms(number));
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

fn add_others(report: &mut Report, graph: &Graph, board: &Board) {
    let mut table = ReportTable::new([Heading::code("signal"), Heading::words("wire to")]);
    let inputs = [BoardNet::Reset]
        .into_iter()
        .chain(graph.interface.enable.as_ref().map(|_| BoardNet::Enable))
        .chain((0..graph.condition_bits.len() as u32).map(BoardNet::Condition));
    for wire in inputs.filter(|&wire| board.pins.iter().all(|pin| pin.wire != wire)) {
        table.push([wire.name(graph).as_str(), "nothing"]);
    }
    for &(wire, level) in &board.ties {
        table.push([wire.name(graph).as_str(), rail(level)]);
    }
    report.section(
        "Ports with no pin",
        "These are inputs that change nothing, or outputs that never change.",
        table,
    );
}

fn data_lines(graph: &Graph, board: &Board, eeprom: &Eeprom) -> ReportTable {
    let columns = [
        Heading::number("EEPROM"),
        Heading::code("line"),
        Heading::code("signal"),
        Heading::words("wire to"),
    ];
    let mut table = ReportTable::new(columns);
    for (bit, &wire) in eeprom.data.iter().enumerate() {
        let on_gal = board.pins.iter().filter(|pin| pin.wire == wire);
        let end = on_gal.map(|pin| format!("GAL pin {}", pin.number)).chain(port(graph, wire));
        let (chip, line) = ((bit / 8).to_string(), format!("D{}", bit % 8));
        table.push([chip, line, wire.name(graph), end.collect()]);
    }
    table
}

fn words(graph: &Graph, eeprom: &Eeprom) -> ReportTable {
    let mut table = ReportTable::new(["address", "word", "state"].map(Heading::code));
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
    if state.elapsed > 0 {
        parts.push(format!("cycle {}", state.elapsed + 1));
    }
    let registers = graph.registers.iter().zip(&state.registers).filter(|it| it.0.initial != *it.1);
    parts.extend(registers.map(|(register, value)| format!("{} = {value}", register.name)));
    parts.join(", ")
}

fn port(graph: &Graph, wire: BoardNet) -> Option<String> {
    let port = if wire.is_active_low(graph) { "port (active low)" } else { "port" };
    (!matches!(wire, BoardNet::State(_) | BoardNet::Lookup(_))).then(|| port.into())
}

fn rail(level: bool) -> &'static str {
    if level { "VCC" } else { "GND" }
}
