//! The equations of a GAL22V10, in the syntax of GALasm and Galette.

use crate::device::gal::Board;
use crate::device::gal::device::{GROUND_PIN, SUPPLY_PIN};
use crate::graph::Graph;
use crate::logic::{Cube, Literal};
use crate::report::GENERATED;
use crate::text::ascii;

const INVERTED_FEEDBACK: &str = "\
; Galette 0.3 and older GALasm invert the feedback of an equation that begins /NAME.R.
; Do not assemble this file with them: program the JEDEC file of gsac.
";

pub fn write(graph: &Graph, board: &Board) -> String {
    let label = |number: u32| match number {
        GROUND_PIN => "GND",
        SUPPLY_PIN => "VCC",
        _ => board.pin(number).map_or("NC", |pin| &pin.label),
    };
    let literal = |it: &Literal| format!("{}{}", sign(!it.value()), label(it.variable()));
    let product = |term: &Cube| joined(term.literals().iter().map(literal), " * ", "VCC");

    let mut text = format!("GAL22V10\n{}\n\n", board.signature);
    text += &format!("; {GENERATED}. A name stands for the level on its pin.\n");
    if board.cells().any(|(_, cell)| cell.is_registered && cell.inverts) {
        text += INVERTED_FEEDBACK;
    }
    text.push('\n');
    for side in [1..=GROUND_PIN, GROUND_PIN + 1..=SUPPLY_PIN] {
        text += &(side.map(label).collect::<Vec<_>>().join(" ") + "\n");
    }
    for (pin, cell) in board.cells() {
        let suffix = if cell.is_registered { ".R" } else { "" };
        // Galette 0.3 takes an equation only on one line.
        let sum = joined(cell.terms.iter().map(product), "  +  ", "GND");
        text += &format!("\n{}{}{suffix} = {sum}\n", sign(cell.inverts), pin.label);
    }
    text.extend(board.async_reset.iter().map(|term| format!("\nAR = {}\n", product(term))));
    text += &format!("\nDESCRIPTION\n\nThis is {}.\n\n", board.summary());
    for pin in &board.pins {
        let name = ascii::spell(&pin.wire.name(graph));
        text += &format!("{:2}  {:8}  {name}\n", pin.number, pin.label);
    }
    text
}

fn sign(is_negated: bool) -> &'static str {
    if is_negated { "/" } else { "" }
}

fn joined(parts: impl Iterator<Item = String>, operator: &str, neutral: &str) -> String {
    parts.reduce(|all, part| all + operator + &part).unwrap_or_else(|| neutral.into())
}
