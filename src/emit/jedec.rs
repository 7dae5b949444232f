//! The fuse map of a GAL22V10, in the format of JESD3 that device programmers read.

use crate::device::gal::Board;
use crate::device::gal::device::{ARRAY, COLUMNS, FUSES, MODES, SIGNATURE};
use crate::report::GENERATED;

const START_OF_TEXT: char = '\x02';
const END_OF_TEXT: char = '\x03';

pub fn write(board: &Board) -> String {
    let mut text = format!("{START_OF_TEXT}\n{GENERATED}: {} for a GAL22V10.", board.signature);
    text += &format!("*\nQP24*\nQF{FUSES}*\nG0*\nF0*\n");
    let rows = ARRAY.step_by(COLUMNS).map(|first| first..first + COLUMNS);
    let blown = rows.filter(|row| board.fuses[row.clone()].contains(&true));
    for fuses in blown.chain([MODES, SIGNATURE]) {
        text += &format!("L{:04} ", fuses.start);
        text.extend(board.fuses[fuses].iter().map(|&fuse| if fuse { '1' } else { '0' }));
        text += "*\n";
    }
    // The fuses are summed as bytes, in which the first is the lowest bit.
    let weights = board.fuses.iter().enumerate().map(|(at, &fuse)| u16::from(fuse) << (at % 8));
    text += &format!("C{:04X}*\n{END_OF_TEXT}", weights.fold(0, u16::wrapping_add));
    let transmitted = text.bytes().map(u16::from).fold(0, u16::wrapping_add);
    format!("{text}{transmitted:04X}\n")
}
