//! The GAL22V10 in its 24-pin package, from Lattice's data sheet.

use std::ops::{Range, RangeInclusive};

pub const CLOCK_PIN: u32 = 1;
pub const GROUND_PIN: u32 = 12;
pub const SUPPLY_PIN: u32 = 24;
pub const INPUT_PINS: [u32; 11] = [2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 13];
pub const CELL_PINS: RangeInclusive<u32> = 14..=23;
/// From the most product terms to the fewest.
pub const CELLS_BY_SIZE: [u32; CELLS] = [19, 18, 20, 17, 21, 16, 22, 15, 23, 14];
pub const CELLS: usize = 10;
/// All but the clock and the power.
pub const SIGNAL_PINS: usize = INPUT_PINS.len() + CELLS;

/// The fuses of a row, which is one product term.
pub const COLUMNS: usize = 44;
pub const RESET_ROW: usize = 0;
pub const PRESET_ROW: usize = 131;
pub const ARRAY: Range<usize> = 0..(PRESET_ROW + 1) * COLUMNS;
pub const MODES: Range<usize> = ARRAY.end..ARRAY.end + 2 * CELLS;
pub const SIGNATURE: Range<usize> = MODES.end..MODES.end + 64;
pub const FUSES: usize = SIGNATURE.end;

/// The product terms in the sum of a macrocell.
pub fn terms(pin: u32) -> usize {
    8 + 2 * (pin - CELL_PINS.start()).min(CELL_PINS.end() - pin) as usize
}

/// The row that enables the output of a macrocell. The terms of its sum follow.
pub fn enable_row(pin: u32) -> usize {
    1 + (pin + 1..=*CELL_PINS.end()).map(|above| 1 + terms(above)).sum::<usize>()
}

/// The column with the level of a pin; the next has its complement. A registered macrocell feeds
/// back the complement of its flip-flop instead, whatever its polarity.
pub fn column(pin: u32) -> usize {
    let pin = pin as usize;
    if pin < GROUND_PIN as usize { 4 * (pin - 1) } else { 2 + 4 * (23 - pin) }
}

/// S0, which is 1 for an output that does not invert, and S1, which is 1 for one with no flip-flop.
pub fn mode_fuses(pin: u32) -> (usize, usize) {
    let first = MODES.start + 2 * (CELL_PINS.end() - pin) as usize;
    (first, first + 1)
}
