//! Assembles the fuse map of a GAL22V10 from the equations of its macrocells.

use super::board::Board;
use super::device::{self, CELL_PINS, COLUMNS};
use crate::logic::Cube;

/// A row that is left intact reads each column with its complement, so it is never true.
pub fn of(board: &Board) -> Vec<bool> {
    let mut fuses = vec![false; device::FUSES];
    let mut program = |row: usize, term: &Cube| {
        let row = &mut fuses[row * COLUMNS..][..COLUMNS];
        row.fill(true);
        for literal in term.literals() {
            let cell = board.pin(literal.variable()).and_then(|pin| pin.cell.as_ref());
            let opposes_pin = cell.is_some_and(|cell| cell.is_registered && !cell.inverts);
            let is_complement = literal.value() == opposes_pin;
            row[device::column(literal.variable()) + usize::from(is_complement)] = false;
        }
    };
    board.async_reset.iter().for_each(|term| program(device::RESET_ROW, term));
    for (pin, cell) in board.cells() {
        let always = Cube::default();
        for (term, row) in
            [&always].into_iter().chain(&cell.terms).zip(device::enable_row(pin.number)..)
        {
            program(row, term);
        }
    }
    for pin in board.pins.iter().filter(|pin| CELL_PINS.contains(&pin.number)) {
        let (polarity, bypass) = device::mode_fuses(pin.number);
        fuses[polarity] = pin.cell.as_ref().is_some_and(|cell| !cell.inverts);
        fuses[bypass] = pin.cell.as_ref().is_none_or(|cell| !cell.is_registered);
    }
    let bits = |byte: u8| (0..8).rev().map(move |bit| byte >> bit & 1 == 1);
    for (fuse, bit) in
        fuses[device::SIGNATURE].iter_mut().zip(board.signature.bytes().flat_map(bits))
    {
        *fuse = bit;
    }
    fuses
}
